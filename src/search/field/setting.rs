//! What is known of a problem before any start: its units, its rates and its symmetries.

use super::diffusion::{Diffusion, Modes};
use super::{translations, units};
use crate::linalg::DiagonalLu;
use crate::linalg::vector::max_norm;
use crate::problem::{Elliptic, Group, SignedPermutation, Symmetry};
use std::collections::BTreeSet;
use std::ops::Range;

pub(super) struct Setting<'a> {
    pub(super) elliptic: &'a Elliptic,
    pub(super) diffusion: Diffusion,
    /// With the symbolic work done.
    pub(super) lu: DiagonalLu,
    pub(super) symmetry: Symmetry,
    pub(super) group: Group,
    /// Those that one or two elements generate.
    pub(super) subgroups: Vec<Vec<usize>>,
    /// The symmetries that move each unknown to a neighbour.
    pub(super) translations: Vec<SignedPermutation>,
    pub(super) parts: Vec<Range<usize>>,
    /// Of each part.
    pub(super) sizes: Vec<f64>,
    /// The masses of a flow, which moves each scalar that no constraint fixes.
    pub(super) masses: Vec<f64>,
    /// The rate at which such a flow changes a smooth state.
    pub(super) rate: f64,
    /// By how much the cost differs between smooth states.
    pub(super) cost_scale: f64,
    /// For each unknown, one of the first field at the same place.
    pub(super) sites: Vec<Option<usize>>,
}

impl<'a> Setting<'a> {
    pub(super) fn new(
        elliptic: &'a Elliptic,
        diffusion: Diffusion,
        lu: DiagonalLu,
        symmetry: Symmetry,
        group: Group,
        modes: &Modes,
    ) -> Self {
        let (parts, sizes) = (elliptic.layout.parts(), units::sizes(elliptic, modes));
        let mut state = units::smooth_state(elliptic, modes);
        for (part, size) in parts.iter().zip(&sizes) {
            state[part.clone()].iter_mut().for_each(|x| *x *= size);
        }
        let cost = |share: f64| {
            let point = elliptic.to_problem(&Vec::from_iter(state.iter().map(|x| share * x)));
            let value = |point: &[f64]| elliptic.problem.objective().value_at(point);
            let folded = || value(&Vec::from_iter(point.iter().map(|x| x.abs())));
            [value(&point), folded()].into_iter().find(|value| value.is_finite()).unwrap_or(0.0)
        };
        let [origin, half, whole] = [0.0, 0.5, 1.0].map(cost);
        let low = modes.columns.iter().map(|columns| modes.decays[columns.clone()].iter().take(3));
        let mut masses = elliptic.masses.clone();
        let weight = masses[parts[0].clone()].iter().sum::<f64>() * sizes[0].powi(2);
        for (part, size) in
            parts.iter().zip(&sizes).skip(parts.len() - elliptic.layout.scalars.len())
        {
            if elliptic.constraints.is_some() && elliptic.is_dynamic(part.start) {
                masses[part.start] = weight / size.powi(2);
            }
        }
        let pairs = (0..group.order()).flat_map(|a| (0..=a).map(move |b| [a, b]));
        let subgroups: BTreeSet<Vec<usize>> = pairs.map(|pair| group.subgroup(&pair)).collect();
        Self {
            rate: low.flatten().chain(&diffusion.reactions).fold(0.0, |rate, x| x.abs().max(rate)),
            cost_scale: max_norm(&[half - origin, whole - origin]),
            translations: translations::find(elliptic, &symmetry, &group),
            subgroups: subgroups.into_iter().skip(1).collect(),
            sites: sites(elliptic),
            elliptic,
            diffusion,
            lu,
            symmetry,
            group,
            parts,
            sizes,
            masses,
        }
    }

    pub(super) fn part_of(&self, unknown: usize) -> usize {
        self.parts.partition_point(|part| part.end <= unknown)
    }

    /// How much a state bends from one unknown to the next, as a share of its size. A wave with m
    /// points to its length has about 20/m².
    pub(super) fn roughness(&self, state: &[f64]) -> f64 {
        let Elliptic { pattern, constant, masses, layout, .. } = self.elliptic;
        let bend = |i: usize| {
            let terms =
                pattern.row(i).map(|at| self.diffusion.values[at] * state[pattern.columns[at]]);
            (terms.sum::<f64>() + constant[i]).abs() / masses[i]
        };
        let of_field = |(field, size): (&Range<usize>, &f64)| {
            field.clone().map(bend).fold(0.0, f64::max) / max_norm(&state[field.clone()]).max(*size)
        };
        layout.fields.iter().zip(&self.sizes).map(of_field).fold(0.0, f64::max)
    }
}

/// Unknowns of different fields are at one place if an equation couples them.
fn sites(elliptic: &Elliptic) -> Vec<Option<usize>> {
    let layout = &elliptic.layout;
    let mut sites =
        Vec::from_iter((0..elliptic.size()).map(|i| layout.fields[0].contains(&i).then_some(i)));
    let others = layout.fields[0].end..layout.scalars.start;
    for _ in 1..layout.parts().len() - layout.scalars.len() {
        let known = sites.clone();
        for [i, j] in elliptic.pattern.entries().flat_map(|[i, j]| [[i, j], [j, i]]) {
            if others.contains(&i) {
                sites[i] = sites[i].or(known[j]);
            }
        }
    }
    sites
}
