//! The amplitudes that have to be searched: those that the ranges allow, and one image of each.

use super::basis::Basis;
use super::constraint::{Constraint, Sample};
use super::semilinear::{Node, Semilinear};
use crate::certify::length;
use crate::interval::Interval;
use crate::interval::rounding::sum_up;
use crate::linalg::tall;
use crate::linalg::vector::{advance, dot};
use crate::problem::SignedPermutation;
use crate::prove::attest::middle;
use std::iter::zip;

#[derive(Debug)]
pub(super) struct Fence {
    /// Holds the amplitudes of every root that matters.
    pub(super) first: Vec<Interval>,
    /// Linear functions of the amplitudes that are not negative at some image of each.
    walls: Vec<Constraint>,
    /// None of them is longer.
    size: f64,
}

impl Fence {
    pub(super) fn new(basis: &Basis, ranges: &[Interval], group: &[SignedPermutation]) -> Self {
        let size = length(&Vec::from_iter(ranges.iter().map(|range| range.magnitude())));
        let amplitude = |k: usize| {
            let sum: Interval =
                zip(basis.vectors.col_as_slice(k), ranges).map(|(&q, &u)| u * q.into()).sum();
            sum + Interval::around(0.0, sum_up(basis.error * size, 1))
        };
        Self {
            first: (0..basis.active).map(amplitude).collect(),
            walls: walls(basis, group, size),
            size,
        }
    }

    /// The part of a box of amplitudes within the walls.
    pub(super) fn within_walls(&self, amplitudes: &mut [Interval]) -> Option<()> {
        let sample = Sample::new(&[&[Interval::ONE], &*amplitudes].concat());
        self.walls
            .iter()
            .try_for_each(|wall| wall.narrow(&sample, Interval::NONNEGATIVE, amplitudes))
    }

    /// The part of a box of amplitudes on the near side of a plane that all the ranges lie behind. A few
    /// steps of Frank and Wolfe's method look for the plane that is furthest from the box's centre.
    pub(super) fn within_ranges(
        &self,
        system: &Semilinear,
        basis: &Basis,
        amplitudes: &mut [Interval],
    ) -> Option<()> {
        let (modes, centre) = (basis.active_vectors(), middle(amplitudes));
        let mut normal = centre.clone();
        advance(&mut normal, -1.0, &middle(&self.first));
        let ends =
            |(node, w): (&Node, f64)| if w > 0.0 { node.range.upper() } else { node.range.lower() };
        let corner = |normal: &[f64]| {
            Vec::from_iter(zip(&system.nodes, tall::combination(modes, normal)).map(ends))
        };
        for _ in 0..8 {
            let mut step = tall::combination(modes.transpose(), &corner(&normal));
            advance(&mut step, -1.0, &centre);
            advance(&mut step, 1.0, &normal);
            let share = dot(&normal, &step) / dot(&step, &step);
            advance(&mut normal, -if share > 0.0 { share.min(1.0) } else { 0.0 }, &step);
        }
        let (weights, corner) = (tall::combination(modes, &normal), corner(&normal));
        let error = sum_up(2.0 * basis.error * length(&normal) * self.size, 2);
        let support = Interval::around(dot(&weights, &corner), error);
        let coefficients = [support].into_iter().chain(normal.iter().map(|&y| Interval::from(-y)));
        let sample = Sample::new(&[&[Interval::ONE], &*amplitudes].concat());
        Constraint::new(&Vec::from_iter(coefficients)).narrow(
            &sample,
            Interval::NONNEGATIVE,
            amplitudes,
        )
    }
}

/// For any vector w, each class has a member at which w·u is greatest, so that (w − gw)·u ≥ 0 for every
/// symmetry g: Dirichlet's fundamental domain. `size` bounds ‖u‖.
fn walls(basis: &Basis, group: &[SignedPermutation], size: f64) -> Vec<Constraint> {
    let weights = Vec::from_iter((0..basis.active).map(|k| 0.125_f64.powi(k as i32)));
    let w = tall::combination(basis.active_vectors(), &weights);
    let wall = |map: &SignedPermutation| {
        let mut normal = w.clone();
        advance(&mut normal, -1.0, &map.apply(&w));
        let slopes = middle(&basis.amplitudes(&normal));
        advance(&mut normal, -1.0, &tall::combination(basis.active_vectors(), &slopes));
        // What the modes leave of the normal, and the rounding of it and of them.
        let leak = sum_up((length(&normal) + 8.0 * basis.error * length(&w)) * size, 4);
        let coefficients =
            [Interval::around(0.0, leak)].into_iter().chain(slopes.into_iter().map(Interval::from));
        Constraint::new(&Vec::from_iter(coefficients))
    };
    group.iter().filter(|map| !map.is_identity()).map(wall).collect()
}
