//! Finds the circles among the files and folders of a crate.
//!
//! Each folder has a graph of its own, whose nodes are its `mod.rs`, its other files and its
//! subfolders. An import is an edge in the graph of the innermost folder that holds both its ends.
//! So every circle between files shows in one graph, and so does a circle between two folders that
//! no circle of files accounts for.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::modules::{self, Segments};
use crate::resolve::dependencies;

/// Modules that all import each other, directly or not.
pub(crate) struct Circle {
    pub(crate) members: Vec<String>,
    /// An import for each edge between them.
    pub(crate) evidence: Vec<String>,
}

type Graph = BTreeMap<(Segments, Segments), String>;

/// The circles of the crate with this root file.
pub(crate) fn find(root: &Path) -> Vec<Circle> {
    let modules = modules::read(root);
    let mut graphs: BTreeMap<&[String], Graph> = BTreeMap::new();
    for (name, module) in &modules {
        for (used, path) in dependencies(&modules, name) {
            let (from, to) = (&module.home, &modules[&used].home);
            let depth = from.iter().zip(to).take_while(|(a, b)| a == b).count();
            let node = |home: &Segments| home.iter().take(depth + 1).cloned().collect();
            if from != to {
                let (file, used) = (module.file.display(), title(&used));
                let graph = graphs.entry(&from[..depth]).or_default();
                let edge = graph.entry((node(from), node(to)));
                edge.or_insert_with(|| format!("{file} uses `{path}` of {used}"));
            }
        }
    }
    graphs.values().flat_map(components).collect()
}

/// The strongly connected components that have more than one node.
fn components(graph: &Graph) -> Vec<Circle> {
    let reach = |start: &Segments| {
        let (mut pending, mut seen) = (vec![start.clone()], BTreeSet::new());
        while let Some(node) = pending.pop() {
            let edges = graph.keys().filter(|(from, _)| *from == node);
            let next = edges.map(|(_, to)| to.clone());
            pending.extend(next.filter(|to| seen.insert(to.clone())));
        }
        seen
    };
    let component = |(node, _): &(Segments, Segments)| {
        let mut members = reach(node);
        members.retain(|other| reach(other).contains(node));
        members
    };
    let circle = |members: BTreeSet<Segments>| {
        let edges = graph.iter();
        let edges = edges.filter(|((from, to), _)| members.contains(from) && members.contains(to));
        Circle {
            members: members.iter().map(|member| title(member)).collect(),
            evidence: edges.map(|(_, import)| import.clone()).collect(),
        }
    };
    let components: BTreeSet<_> = graph.keys().map(component).collect();
    let components = components.into_iter().filter(|it| !it.is_empty());
    components.map(circle).collect()
}

fn title(module: &[String]) -> String {
    match module {
        [] => "crate".into(),
        _ => module.join("::"),
    }
}
