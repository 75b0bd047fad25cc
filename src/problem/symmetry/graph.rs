//! A coloured graph that has every symmetry of a problem, and the refinement of its colours.
//!
//! Its vertices are the unknowns and then the polynomials. Colours are hashes. Ordinary colour
//! refinement carries news one edge a round, and a grid is hundreds of edges wide, so a breadth-first
//! sweep carries it across the graph in one pass.

use super::terms::{ROUNDING, Terms};
use crate::Bounds;
use crate::poly::Monomial;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) type Colour = u64;

/// A sweep does not pass through a vertex with more edges, which would make all others neighbours.
const HUB: usize = 200;

#[derive(Clone, Copy, Default)]
struct Edge {
    to: u32,
    label: u32,
}

pub(super) struct Graph {
    pub(super) unknowns: usize,
    pub(super) colours: Vec<Colour>,
    starts: Vec<usize>,
    edges: Vec<Edge>,
}

impl Graph {
    pub(super) fn new(terms: &Terms) -> Self {
        let (unknowns, sizes) = (terms.bounds.len(), size_classes(terms));
        let mut colours: Vec<Colour> = terms.bounds.iter().map(|&range| unsigned(range)).collect();
        let mut links: Vec<(u32, Edge)> = Vec::new();
        let mut link = |[a, b]: [usize; 2], label: u64| {
            links.push((a as u32, Edge { to: b as u32, label: label as u32 }));
        };
        for (index, row) in terms.rows.iter().enumerate() {
            let (vertex, mut colour) = (unknowns + index, row.role.colour());
            for (monomial, coefficient) in terms.of(row) {
                let term = mix(sizes[&coefficient.abs().to_bits()], shape(monomial));
                colour = colour.wrapping_add(term);
                let mut previous = None;
                for power in monomial.powers() {
                    let label = mix(term, power.exponent.into());
                    link([vertex, power.variable], label);
                    link([power.variable, vertex], label);
                    // The factors of a long product are told apart by the check, not by the graph.
                    if let Some(other) = previous.replace(power.variable)
                        && monomial.powers().count() == 2
                    {
                        link([power.variable, other], label);
                        link([other, power.variable], mix(term, monomial.exponent(other).into()));
                    }
                }
            }
            colours.push(colour);
        }
        let mut starts = vec![0; colours.len() + 1];
        links.iter().for_each(|(from, _)| starts[*from as usize + 1] += 1);
        (0..colours.len()).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
        let (mut next, mut edges) = (starts.clone(), vec![Edge::default(); links.len()]);
        for (from, edge) in links {
            edges[next[from as usize]] = edge;
            next[from as usize] += 1;
        }
        Self { unknowns, colours, starts, edges }
    }

    /// The steps of one pass over the graph.
    pub(super) fn size(&self) -> usize {
        self.colours.len() + self.edges.len()
    }

    pub(super) fn is_hub(&self, vertex: usize) -> bool {
        self.edges_of(vertex).len() > HUB
    }

    /// Marks the `sources`, and recolours each vertex by the paths from them, and then by its neighbours.
    pub(super) fn refine(&self, colours: &[Colour], sources: &[usize]) -> Vec<Colour> {
        const UNSEEN: u32 = u32::MAX;
        let mut colours = colours.to_vec();
        let (mut depths, mut layer) = (vec![UNSEEN; colours.len()], sources.to_vec());
        for &source in sources {
            (depths[source], colours[source]) = (0, mix(colours[source], 1));
        }
        for depth in 1.. {
            let mut next = Vec::new();
            for &vertex in layer.iter().filter(|&&vertex| !self.is_hub(vertex)) {
                for edge in self.edges_of(vertex) {
                    let to = edge.to as usize;
                    if depths[to] == UNSEEN {
                        depths[to] = depth;
                        next.push(to);
                    }
                    if depths[to] == depth {
                        colours[to] =
                            colours[to].wrapping_add(mix(colours[vertex], edge.label.into()));
                    }
                }
            }
            if next.is_empty() {
                break;
            }
            layer = next;
        }
        let recolour = |(vertex, &colour): (usize, &Colour)| {
            let around =
                self.edges_of(vertex).iter().map(|e| mix(colours[e.to as usize], e.label.into()));
            mix(colour, around.fold(0, u64::wrapping_add))
        };
        colours.iter().enumerate().map(recolour).collect()
    }

    fn edges_of(&self, vertex: usize) -> &[Edge] {
        &self.edges[self.starts[vertex]..self.starts[vertex + 1]]
    }
}

/// A number for each size of a coefficient, by its bits, that sizes within rounding share.
fn size_classes(terms: &Terms) -> FxHashMap<u64, u64> {
    let all = terms.rows.iter().flat_map(|row| terms.of(row)).map(|(_, c)| c.abs().to_bits());
    let mut sizes = Vec::from_iter(all.collect::<FxHashSet<u64>>());
    sizes.sort_unstable();
    let classes =
        sizes.chunk_by(|&a, &b| f64::from_bits(a) >= (1.0 - ROUNDING) * f64::from_bits(b));
    classes.flat_map(|class| class.iter().map(|&size| (size, class[0]))).collect()
}

/// A hash of the exponents, whatever their variables.
fn shape(monomial: &Monomial) -> u64 {
    monomial.powers().map(|power| mix(power.exponent.into(), 0)).fold(0, u64::wrapping_add)
}

/// A hash that a range shares with its mirror image.
fn unsigned(Bounds { lower, upper }: Bounds) -> Colour {
    let hash = |a: f64, b: f64| mix(mix((a + 0.0).to_bits(), 0), (b + 0.0).to_bits());
    hash(lower, upper).min(hash(-upper, -lower))
}

fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b ^ 0xd1b5_4a32_d192_ed03);
    (product >> 64) as u64 ^ product as u64
}
