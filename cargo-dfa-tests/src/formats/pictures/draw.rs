//! The curves, boxes and text that an SVG is made of.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::layout::{Extent, Place};
use super::picture::{Edge, INK};
use crate::text::printable;

/// How flat an edge may meet a node.
const MAX_SLOPE: f64 = 1.4;
const ARROW_LENGTH: f64 = 9.0;
pub(super) const LABEL_SIZE: f64 = 13.0;
pub(super) const LINE_HEIGHT: f64 = 16.0;

pub(super) type Point = (f64, f64);

/// Draws an edge, or the start arrow, as a smooth curve through its slots.
pub(super) fn draw_link(
    out: &mut dyn Write,
    edge: Option<&Edge>,
    [tail, tip]: [Point; 2],
    slots: &[Place],
) -> io::Result<()> {
    let down = (tip.1 - tail.1).signum();
    let mut knots = vec![tail];
    for column in slots.chunk_by(|a, b| a.x == b.x) {
        knots.push((column[0].x, column[0].y));
        knots.extend(column[1..].last().map(|slot| (slot.x, slot.y)));
    }
    // Slopes are of x against y. These never let the curve swing out beyond a knot.
    let slope = |a: Point, b: Point| (b.0 - a.0) / (b.1 - a.1);
    let at_end = |slope: f64| (1.2 * slope).clamp(-MAX_SLOPE, MAX_SLOPE);
    let between = |a: f64, b: f64| {
        if a * b > 0.0 {
            2.0 * a * b / (a + b)
        } else {
            0.0
        }
    };

    let last = at_end(slope(knots[knots.len() - 1], tip));
    let rise = down * ARROW_LENGTH / last.hypot(1.0);
    let neck = (tip.0 - last * rise, tip.1 - rise);
    knots.push(neck);
    let mut slopes = vec![at_end(slope(tail, knots[1]))];
    slopes.extend(
        knots
            .array_windows()
            .map(|&[a, b, c]| between(slope(a, b), slope(b, c))),
    );
    slopes.push(last);

    let mut path = format!("M{:.1} {:.1}", tail.0, tail.1);
    for (&[a, b], &[from, to]) in knots.array_windows().zip(slopes.array_windows()) {
        let dy = (b.1 - a.1) / 2.5;
        let points = [(a.0 + from * dy, a.1 + dy), (b.0 - to * dy, b.1 - dy), b];
        path += &format!("C{}", coordinates(points));
    }
    draw_arrow(out, edge, &path, neck, tip)
}

fn coordinates(points: [Point; 3]) -> String {
    points.map(|(x, y)| format!("{x:.1},{y:.1}")).join(" ")
}

/// Draws `path`, which ends at `neck`, and an arrowhead from there to `tip`.
pub(super) fn draw_arrow(
    out: &mut dyn Write,
    edge: Option<&Edge>,
    path: &str,
    neck: Point,
    tip: Point,
) -> io::Result<()> {
    let colour = edge.map_or(INK, Edge::colour);
    let pen = pen(
        colour,
        edge.is_some_and(|edge| edge.mark.is_some()),
        edge.is_some_and(|edge| edge.is_error),
    );
    writeln!(out, r#"<path d="{path}" fill="none" {pen}/>"#)?;
    let (dx, dy) = (0.45 * (tip.1 - neck.1), 0.45 * (neck.0 - tip.0));
    let corners = [tip, (neck.0 + dx, neck.1 + dy), (neck.0 - dx, neck.1 - dy)];
    let corners = coordinates(corners);
    writeln!(out, r#"<polygon points="{corners}" fill="{colour}"/>"#)
}

pub(super) fn draw_label(
    out: &mut dyn Write,
    (x, y): Point,
    lines: &[String],
    colour: &str,
) -> io::Result<()> {
    let Extent { left, height, .. } = extent(lines);
    draw_box(out, (x, y), (left, height / 2.0), 4.0, r#"fill="white""#)?;
    let top = y - (lines.len() as f64 - 1.0) * LINE_HEIGHT / 2.0;
    for (i, line) in (0..).zip(lines) {
        draw_text(
            out,
            (x, top + f64::from(i) * LINE_HEIGHT),
            line,
            LABEL_SIZE,
            colour,
        )?;
    }
    Ok(())
}

pub(super) fn draw_box(
    out: &mut dyn Write,
    centre: Point,
    half: Point,
    corner: f64,
    style: &str,
) -> io::Result<()> {
    let (x, y, w, h) = (
        centre.0 - half.0,
        centre.1 - half.1,
        2.0 * half.0,
        2.0 * half.1,
    );
    writeln!(
        out,
        r#"<rect x="{x:.1}" y="{y:.1}" width="{w:.1}" height="{h:.1}" rx="{corner}" {style}/>"#
    )
}

pub(super) fn draw_text(
    out: &mut dyn Write,
    (x, y): Point,
    text: &str,
    size: f64,
    colour: &str,
) -> io::Result<()> {
    let (baseline, text) = (y + 0.35 * size, escape(text));
    writeln!(
        out,
        r#"<text x="{x:.1}" y="{baseline:.1}" font-size="{size}" fill="{colour}">{text}</text>"#
    )
}

pub(super) fn pen(colour: &str, is_bold: bool, is_dashed: bool) -> String {
    let width = if is_bold { 2.2 } else { 1.3 };
    let dashes = if is_dashed {
        r#" stroke-dasharray="5 4""#
    } else {
        ""
    };
    format!(r#"stroke="{colour}" stroke-width="{width}"{dashes}"#)
}

pub(super) fn extent(label: &[String]) -> Extent {
    let half = label.iter().map(|line| width(line, LABEL_SIZE) / 2.0 + 3.0);
    let half = half.fold(0.0, f64::max);
    Extent {
        left: half,
        right: half,
        height: label.len() as f64 * LINE_HEIGHT + 2.0,
    }
}

/// An estimate, on the wide side: the viewer chooses the font.
pub(super) fn width(text: &str, size: f64) -> f64 {
    let text = printable(text);
    let capitals = text
        .chars()
        .filter(|c| c.is_uppercase() || "mw@%".contains(*c));
    size * (0.54 * text.width() as f64 + 0.2 * capitals.count() as f64)
}

pub(super) fn escape(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}
