//! A picture as SVG: plain shapes and text, with no script, style sheet or link.

use std::io::{self, Write};

use super::draw::{LABEL_SIZE, LINE_HEIGHT, Point, escape, extent, pen, width};
use super::draw::{draw_arrow, draw_box, draw_label, draw_link, draw_text};
use super::layout::{Extent, Link, Place, layout};
use super::picture::{Edge, FAINT, INK, Node, PATH, Picture};
use crate::error::{Error, Result};

const MAX_NODES: usize = 200;
const MAX_EDGES: usize = 1_000;

const MARGIN: f64 = 20.0;
const TITLE_SIZE: f64 = 15.0;
const REMARK_SIZE: f64 = 11.0;
/// The room between two edges where they meet a node.
const PORT_GAP: f64 = 18.0;
const CORNER: f64 = 18.0;
/// How far an edge from a node to itself swings out.
const LOOP_WIDTH: f64 = 28.0;
/// The least height that such an edge takes beside its node.
const LOOP_HEIGHT: f64 = 36.0;
const START_RADIUS: f64 = 5.0;

pub(crate) fn check_size(picture: &Picture) -> Result<()> {
    let states = picture.nodes.iter().flat_map(|node| &node.name).count();
    let edges = picture.edges.len();
    if states > MAX_NODES || edges > MAX_EDGES {
        return Err(Error::usage(format!(
            "{states} states and {edges} edges are past the limits of an SVG ({MAX_NODES} states, \
             {MAX_EDGES} edges); use `--format dot` and Graphviz's `sfdp`"
        )));
    }
    Ok(())
}

/// A node with its size, and the edges that lead back to it.
struct Shape<'p> {
    node: &'p Node,
    half_width: f64,
    half_height: f64,
    /// Those on its right and those on its left, from the top down.
    loops: [Vec<&'p Edge>; 2],
}

impl<'p> Shape<'p> {
    fn new(picture: &'p Picture, index: usize) -> Self {
        let node = &picture.nodes[index];
        let edges = picture
            .edges
            .iter()
            .filter(|e| e.from == index || e.to == index);
        let (loops, links): (Vec<_>, Vec<_>) = edges.partition(|edge| edge.from == edge.to);
        let remarks = node.remarks.iter().map(|remark| width(remark, REMARK_SIZE));
        let text = remarks.fold(width(&node.title(), TITLE_SIZE), f64::max);
        let ports = links.len() as f64 * PORT_GAP / 2.0;
        let loops: [Vec<&Edge>; 2] =
            [0, 1].map(|side| loops.iter().copied().skip(side).step_by(2).collect());
        // A node grows until each of several loops on a side can start from it.
        let stacks = loops.iter().filter(|side| side.len() > 1);
        let stack = stacks.map(|side| stack_height(side)).fold(0.0, f64::max);
        Self {
            node,
            half_width: (text / 2.0 + 14.0).max(ports / 2.0 + 8.0).max(CORNER + 4.0),
            half_height: (CORNER + node.remarks.len() as f64 * LINE_HEIGHT / 2.0).max(stack / 2.0),
            loops,
        }
    }

    fn extent(&self) -> Extent {
        let labels = |side: usize| self.loops[side].iter().map(|edge| extent(&edge.label));
        let room = |side: usize| {
            labels(side)
                .map(|label| LOOP_WIDTH + 2.0 * label.left)
                .fold(0.0, f64::max)
        };
        let heights = (0..2).flat_map(labels).map(|label| label.height);
        Extent {
            left: self.half_width + room(1),
            right: self.half_width + room(0),
            height: heights.fold(2.0 * self.half_height, f64::max),
        }
    }

    /// How far the outline lies above or below the centre, at `dx` from it.
    fn rim(&self, dx: f64) -> f64 {
        let into_corner = (dx.abs() - (self.half_width - CORNER)).max(0.0);
        self.half_height - CORNER + (CORNER * CORNER - into_corner * into_corner).sqrt()
    }
}

fn loop_height(edge: &Edge) -> f64 {
    LOOP_HEIGHT.max(extent(&edge.label).height + 6.0)
}

fn stack_height(loops: &[&Edge]) -> f64 {
    loops.iter().map(|edge| loop_height(edge)).sum()
}

pub(crate) fn write(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    let shapes: Vec<Shape> = (0..picture.nodes.len())
        .map(|i| Shape::new(picture, i))
        .collect();
    let edges: Vec<&Edge> = picture.edges.iter().filter(|e| e.from != e.to).collect();

    // The tail of the start arrow is one more node, and the arrow one more link.
    let start = shapes.len();
    let dot = Extent {
        left: START_RADIUS,
        right: START_RADIUS,
        height: 2.0 * START_RADIUS,
    };
    let extents: Vec<Extent> = shapes.iter().map(Shape::extent).chain([dot]).collect();
    let link = |from, to, label: &[String]| Link {
        from,
        to,
        label: extent(label),
    };
    let links = edges.iter().map(|e| link(e.from, e.to, &e.label));
    let arrow = link(start, picture.initial, &[]);
    let links: Vec<Link> = links.chain([arrow]).collect();
    let layout = layout(&extents, &links, start);

    let caption = picture.caption.as_deref();
    let inner = layout
        .width
        .max(caption.map_or(0.0, |c| width(c, LABEL_SIZE)));
    let footer = caption.map_or(0.0, |_| 2.0 * LINE_HEIGHT);
    let (w, h) = (inner + 2.0 * MARGIN, layout.height + footer + 2.0 * MARGIN);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{w:.0}" height="{h:.0}" viewBox="0 0 {w:.0} {h:.0}" font-family="Helvetica, Arial, sans-serif" text-anchor="middle">
<title>{}</title>
<rect width="100%" height="100%" rx="8" fill="white"/>
<g transform="translate({:.1} {MARGIN})">"#,
        escape(&picture.name),
        (w - layout.width) / 2.0,
    )?;

    // Each end of each link, with the slot that it makes for.
    let ends = links.iter().zip(&layout.routes).flat_map(|(link, route)| {
        let places = &route.places;
        [(link.from, places[0]), (link.to, places[places.len() - 1])]
    });
    let ports = ports(&ends.collect::<Vec<_>>(), &shapes, &layout.nodes);
    for (i, route) in layout.routes.iter().enumerate() {
        let ends = [ports[2 * i], ports[2 * i + 1]];
        draw_link(out, edges.get(i).copied(), ends, &route.places)?;
    }
    for (edge, route) in edges.iter().zip(&layout.routes) {
        draw_label(
            out,
            (route.label.x, route.label.y),
            &edge.label,
            edge.colour(),
        )?;
    }
    for (shape, &place) in shapes.iter().zip(&layout.nodes) {
        draw_loops(out, shape, place)?;
        draw_node(out, shape, place)?;
    }
    let Place { x, y } = layout.nodes[start];
    writeln!(
        out,
        r#"<circle cx="{x:.1}" cy="{y:.1}" r="{START_RADIUS}" fill="{INK}"/>"#
    )?;
    if let Some(caption) = caption {
        let at = (
            layout.width / 2.0,
            layout.height + footer - LINE_HEIGHT / 2.0,
        );
        draw_text(out, at, caption, LABEL_SIZE, PATH)?;
    }
    writeln!(out, "</g>\n</svg>")
}

/// Spreads the ends of links over the top and the bottom of their nodes, so that none cross there.
fn ports(ends: &[(usize, Place)], shapes: &[Shape], places: &[Place]) -> Vec<Point> {
    let port = |&(node, next): &(usize, Place)| {
        let centre = places[node];
        let Some(shape) = shapes.get(node) else {
            return (centre.x, centre.y);
        };
        let side = ends
            .iter()
            .filter(|(other, slot)| *other == node && slot.y == next.y);
        let before = side.clone().filter(|(_, slot)| slot.x < next.x).count() as f64;
        let all = side.count() as f64;
        let gap = ((2.0 * shape.half_width - 12.0) / all).min(2.0 * PORT_GAP);
        let dx = (before - (all - 1.0) / 2.0) * gap;
        (
            centre.x + dx,
            centre.y + shape.rim(dx).copysign(next.y - centre.y),
        )
    };
    ends.iter().map(port).collect()
}

fn draw_loops(out: &mut dyn Write, shape: &Shape, Place { x, y }: Place) -> io::Result<()> {
    let mut places: Vec<(&Edge, f64, f64)> = Vec::new();
    for (loops, side) in shape.loops.iter().zip([1.0, -1.0]) {
        let mut top = -stack_height(loops) / 2.0;
        for edge in loops {
            places.push((edge, side, y + (top + loop_height(edge) / 2.0)));
            top += loop_height(edge);
        }
    }
    for (edge, side, y) in places {
        let label = &edge.label;
        let out_by = |distance: f64| x + side * (shape.half_width + distance);
        let (neck, tip) = ((out_by(6.5), y + 11.0), (out_by(-2.0), y + 8.0));
        let (rim, far) = (tip.0, out_by(LOOP_WIDTH + 3.0));
        let path = format!(
            "M{rim:.1} {:.1}C{far:.1} {:.1} {far:.1} {:.1} {:.1} {:.1}",
            y - 8.0,
            y - 22.0,
            y + 20.0,
            neck.0,
            neck.1,
        );
        draw_arrow(out, Some(edge), &path, neck, tip)?;
        draw_label(
            out,
            (out_by(LOOP_WIDTH + extent(label).left), y),
            label,
            edge.colour(),
        )?;
    }
    Ok(())
}

fn draw_node(out: &mut dyn Write, shape: &Shape, Place { x, y }: Place) -> io::Result<()> {
    let node = shape.node;
    let pen = pen(node.colour(), node.mark.is_some(), node.is_unreachable);
    let style = format!(r#"fill="{}" {pen}"#, node.fill);
    for inset in [0.0].into_iter().chain(node.accepts.then_some(4.0)) {
        let half = (shape.half_width - inset, shape.half_height - inset);
        draw_box(out, (x, y), half, CORNER - inset, &style)?;
    }
    let top = y - node.remarks.len() as f64 * LINE_HEIGHT / 2.0;
    draw_text(out, (x, top), &node.title(), TITLE_SIZE, node.colour())?;
    for (line, remark) in (1..).zip(&node.remarks) {
        draw_text(
            out,
            (x, top + f64::from(line) * LINE_HEIGHT),
            remark,
            REMARK_SIZE,
            FAINT,
        )?;
    }
    Ok(())
}
