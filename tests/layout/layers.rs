use crate::imports;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type Graph = BTreeMap<String, BTreeSet<String>>;

/// Imports from a later layer that remain to be removed, as (importer, imported).
const UPWARD: &[(&str, &str)] = &[];

/// Layers in which some files form a circle. In `error` it must stay: an `Error` may hold a
/// `ReadError`, whose cause may be an `Error`.
const CIRCULAR: &[&str] = &["error", "candidates", "pde", "poly", "problem"];

fn graph() -> Graph {
    imports::graph(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"))
}

fn layer(module: &str) -> &str {
    module.split("::").next().unwrap()
}

/// The row of each layer in the table of the manual.
fn rows() -> BTreeMap<&'static str, usize> {
    let lines = include_str!("../../docs/architecture.md").lines();
    let table = lines.skip_while(|line| !line.starts_with("| `"));
    let cells = table.map_while(|line| line.split('|').nth(1)).enumerate();
    cells
        .flat_map(|(row, cell)| cell.split('`').skip(1).step_by(2).map(move |n| (n, row)))
        .collect()
}

/// The sets of modules that all reach one another.
fn circles(graph: &Graph) -> BTreeSet<BTreeSet<&str>> {
    let reach = |start: &String| {
        let (mut seen, mut open) = (BTreeSet::new(), Vec::from_iter(&graph[start]));
        while let Some(module) = open.pop() {
            if seen.insert(module.as_str()) {
                open.extend(&graph[module]);
            }
        }
        seen
    };
    let reached: BTreeMap<_, _> = graph.keys().map(|m| (m.as_str(), reach(m))).collect();
    let circle = |(module, seen): (&&str, &BTreeSet<_>)| -> BTreeSet<_> {
        seen.iter().copied().filter(|other| reached[other].contains(module)).collect()
    };
    reached.iter().map(circle).filter(|circle| !circle.is_empty()).collect()
}

#[test]
fn imports_are_followed_through_re_exports() {
    let graph = graph();
    // By `crate::Monitor`, by `crate::Error` from a glob, and by `super::Sdp`.
    assert!(graph["relax::solve"].contains("control") && graph["relax::solve"].contains("error"));
    assert!(graph["sdp::builder"].contains("sdp::program") && graph["sdp"].is_empty());

    let edge = |(from, to): (&str, &str)| (from.to_owned(), BTreeSet::from([to.to_owned()]));
    let looped = [("a", "b"), ("b", "c"), ("c", "b")].map(edge).into();
    assert_eq!(circles(&looped), [["b", "c"].into()].into());
}

#[test]
fn a_layer_imports_only_from_those_above_it() {
    let rows = rows();
    let row = |module: &str| {
        let row = rows.get(layer(module));
        *row.unwrap_or_else(|| panic!("`{module}` is in no layer of docs/architecture.md"))
    };
    let mut wrong = Vec::new();
    for (module, used) in &graph() {
        for other in used.iter().filter(|other| layer(other) != layer(module)) {
            let is_allowed = row(other) <= row(module) && layer(other) != "cavity";
            if !is_allowed && !UPWARD.contains(&(layer(module), layer(other))) {
                wrong.push(format!("{module} imports {other}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut graph = graph();
    for (module, used) in &mut graph {
        used.retain(|other| !UPWARD.contains(&(layer(module), layer(other))));
    }
    let mut circles = circles(&graph);
    circles.retain(|circle| !circle.iter().all(|module| CIRCULAR.contains(&layer(module))));
    assert!(circles.is_empty(), "{circles:#?}");
}
