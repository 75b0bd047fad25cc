//! Generators of those automorphisms of a graph that pass a check.
//!
//! Vertices are singled out one after another until all colours differ. Any other choice of vertices
//! that ends in the same colours is a candidate, and choices that known generators join are skipped.

use super::SignedPermutation;
use super::graph::{Colour, Graph};
use crate::Monitor;
use rustc_hash::FxHashMap;

/// The search may make this many passes over the graph, or this many steps if that is more.
const PASSES: usize = 80;
const STEPS: usize = 3_000_000;

/// One choice on the first path.
struct Level {
    /// Before the choice.
    colours: Vec<Colour>,
    chosen: usize,
    /// The sum of the colours after it.
    invariant: u64,
}

struct Search<'a, F> {
    graph: &'a Graph,
    check: F,
    monitor: &'a Monitor,
    passes_left: usize,
    path: Vec<Level>,
    /// The colours at the end of the first path.
    leaf: Vec<Colour>,
}

/// The generators, those of the deepest stabiliser first, and the vertex that is singled out first.
/// `check` gets each vertex's image, and returns the symmetry if there is one.
pub(super) fn search(
    graph: &Graph,
    check: impl Fn(&[usize]) -> Option<SignedPermutation>,
    monitor: &Monitor,
) -> (Vec<SignedPermutation>, Option<usize>) {
    let passes_left = PASSES.max(STEPS / graph.size());
    let mut search =
        Search { graph, check, monitor, passes_left, path: Vec::new(), leaf: Vec::new() };
    let mut generators = Vec::new();
    if search.follow_first_path().is_none() {
        return (generators, None);
    }
    let mut orbits = Orbits((0..graph.colours.len()).collect());
    for depth in (0..search.path.len()).rev() {
        let (colours, chosen) = (search.path[depth].colours.clone(), search.path[depth].chosen);
        let mut tried = vec![chosen];
        for vertex in cell(&colours, colours[chosen]) {
            if search.passes_left == 0
                || tried.iter().any(|&other| orbits.are_joined(other, vertex))
            {
                continue;
            }
            match search.descend(depth, &colours, vertex) {
                Some((generator, images)) => {
                    images.iter().enumerate().for_each(|(from, &to)| orbits.join(from, to));
                    generators.push(generator);
                }
                None => tried.push(vertex),
            }
        }
    }
    (generators, search.path.first().map(|level| level.chosen))
}

impl<F: Fn(&[usize]) -> Option<SignedPermutation>> Search<'_, F> {
    fn follow_first_path(&mut self) -> Option<()> {
        let graph = self.graph;
        let (mut colours, mut distinct) = (self.refine(&graph.colours, &[])?, 0);
        // Sweeps from the rarest vertices, such as a grid's corners, tell the others apart.
        for _ in 0..3 {
            let sizes = cell_sizes(&colours);
            if std::mem::replace(&mut distinct, sizes.len()) == sizes.len()
                || distinct == colours.len()
            {
                break;
            }
            let ordinary = || (0..colours.len()).filter(|&vertex| !graph.is_hub(vertex));
            let rarest = ordinary().map(|vertex| sizes[&colours[vertex]]).min();
            let sources = ordinary().filter(|&vertex| Some(sizes[&colours[vertex]]) == rarest);
            colours = self.refine(&colours, &Vec::from_iter(sources))?;
        }
        loop {
            let sizes = cell_sizes(&colours);
            let shared = (0..colours.len()).map(|vertex| (sizes[&colours[vertex]], vertex));
            let shared = shared.filter(|&(size, _)| size > 1);
            let Some((_, chosen)) = shared.min_by_key(|&(size, v)| (v >= graph.unknowns, size))
            else {
                self.leaf = colours;
                return Some(());
            };
            let refined = self.refine(&colours, &[chosen])?;
            let invariant = sum(&refined);
            self.path.push(Level {
                colours: std::mem::replace(&mut colours, refined),
                chosen,
                invariant,
            });
        }
    }

    /// A symmetry that takes the first path's vertex at this depth to `vertex`, with all its images.
    fn descend(
        &mut self,
        depth: usize,
        colours: &[Colour],
        vertex: usize,
    ) -> Option<(SignedPermutation, Vec<usize>)> {
        let colours =
            self.refine(colours, &[vertex]).filter(|c| sum(c) == self.path[depth].invariant)?;
        if let Some(next) = self.path.get(depth + 1) {
            let choices = cell(&colours, next.colours[next.chosen]);
            return choices
                .into_iter()
                .find_map(|vertex| self.descend(depth + 1, &colours, vertex));
        }
        let mut vertex_of: FxHashMap<Colour, usize> = colours.into_iter().zip(0..).collect();
        let images: Vec<usize> =
            self.leaf.iter().map(|c| vertex_of.remove(c)).collect::<Option<_>>()?;
        self.passes_left = self.passes_left.saturating_sub(2);
        Some(((self.check)(&images)?, images))
    }

    fn refine(&mut self, colours: &[Colour], sources: &[usize]) -> Option<Vec<Colour>> {
        self.passes_left =
            self.passes_left.checked_sub(1).filter(|_| !self.monitor.should_stop())?;
        Some(self.graph.refine(colours, sources))
    }
}

fn cell(colours: &[Colour], colour: Colour) -> Vec<usize> {
    (0..colours.len()).filter(|&vertex| colours[vertex] == colour).collect()
}

fn cell_sizes(colours: &[Colour]) -> FxHashMap<Colour, u32> {
    let mut sizes = FxHashMap::with_capacity_and_hasher(colours.len(), Default::default());
    colours.iter().for_each(|&colour| *sizes.entry(colour).or_default() += 1);
    sizes
}

fn sum(colours: &[Colour]) -> u64 {
    colours.iter().copied().fold(0, u64::wrapping_add)
}

/// Disjoint sets of vertices, each vertex pointing towards the least of its set.
struct Orbits(Vec<usize>);

impl Orbits {
    fn least(&mut self, mut vertex: usize) -> usize {
        while self.0[vertex] != vertex {
            self.0[vertex] = self.0[self.0[vertex]];
            vertex = self.0[vertex];
        }
        vertex
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.least(a), self.least(b));
        self.0[a.max(b)] = a.min(b);
    }

    fn are_joined(&mut self, a: usize, b: usize) -> bool {
        self.least(a) == self.least(b)
    }
}
