//! The signed permutations of the unknowns that keep a problem's solutions and its objective.
//!
//! Candidates are the automorphisms of a coloured graph, found by individualisation and refinement
//! (B. D. McKay and A. Piperno, "Practical graph isomorphism, II", J. Symbolic Comput. 60 (2014), 94–112).
//! Each is then checked term by term, which also gives its signs. Coefficients need agree only to
//! rounding, as those of sin πx do at x and 1 − x.

mod automorphisms;
mod graph;
mod group;
mod permutation;
mod signs;
mod terms;

pub(crate) use group::Group;
pub(crate) use permutation::SignedPermutation;

use super::Problem;
use crate::Monitor;
use graph::Graph;
use terms::Terms;

/// Generators of a problem's symmetries. The work is bounded, so with very many they may generate
/// only a subgroup.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symmetry {
    /// Those that fix `base` come first, and generate its stabiliser.
    pub(crate) generators: Vec<SignedPermutation>,
    pub(crate) base: Option<usize>,
}

impl Symmetry {
    pub(crate) fn of(problem: &Problem, monitor: &Monitor) -> Self {
        if monitor.should_stop() {
            return Self::default();
        }
        let terms = Terms::new(problem);
        let (mut generators, (permuting, base)) = rayon::join(
            || signs::flips(&terms),
            || automorphisms::search(&Graph::new(&terms), |map| signs::of(&terms, map), monitor),
        );
        generators.extend(permuting);
        generators.retain(|generator| !generator.is_identity());
        log::debug!("{} generators of symmetries", generators.len());
        Self { generators, base: base.filter(|&vertex| vertex < problem.variable_count()) }
    }

    /// The symmetries that permute the `unknowns` among themselves, which are renumbered by their
    /// places in that list.
    pub(crate) fn restricted(&self, unknowns: &[usize]) -> Self {
        let mut places = vec![None; self.generators.first().map_or(0, SignedPermutation::len)];
        if !places.is_empty() {
            unknowns.iter().enumerate().for_each(|(place, &unknown)| places[unknown] = Some(place));
        }
        let restrict = |generator: &SignedPermutation| {
            let image = |&unknown: &usize| {
                Some((places[generator.image(unknown)]?, generator.flips(unknown)))
            };
            unknowns.iter().map(image).collect::<Option<SignedPermutation>>()
        };
        Self {
            generators: self.generators.iter().filter_map(restrict).collect(),
            base: self.base.and_then(|base| *places.get(base)?),
        }
    }
}
