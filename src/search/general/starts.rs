//! Where local solvers start: fresh samples, and moves from the best solutions so far.
//!
//! The moves are those of R. Storn and K. Price, "Differential evolution: a simple and efficient
//! heuristic for global optimization over continuous spaces", J. Global Optim. 11 (1997), 341–359,
//! and others for patches of a grid.

use super::noise::{Noise, root_mean_square};
use crate::candidates::pool::Member;
use crate::linalg::vector::{advance, scale};
use crate::problem::Bounds;
use crate::search::estimate::Estimate;
use crate::search::random::{Random, choose, log_uniform};
use rand::Rng;

/// A way to make a start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    /// From the normal distribution that has the relaxation's moments.
    Relaxed,
    /// Noise of a size near that of the best solutions or, failing those, the relaxation's.
    Near,
    /// Noise of any size within many orders of the problem's natural one.
    Far,
    /// Uniform within the bounds.
    Uniform,
    /// The mean of two solutions, plus part of the difference of two more.
    Blend,
    /// One solution, plus part of the difference of two others.
    Shift,
    /// One solution on a patch, and another elsewhere.
    Splice,
    /// One solution, with noise in its place on a patch.
    Redraw,
    /// One solution, mirrored within its bounds or about zero, on a patch or everywhere.
    Flip,
    /// Just beside a solution, which is then deflated with its nearest neighbours.
    Deflate,
}

/// The share of each kind of fresh sample.
const FRESH: [(Move, f64); 4] =
    [(Move::Relaxed, 0.2), (Move::Near, 0.4), (Move::Far, 0.4), (Move::Uniform, 1.0)];

/// The share of each move. Those that combine solutions meet good ones several times as often as
/// noise does, since they stay in the subspace where the good ones lie.
const DERIVED: [(Move, f64); 6] = [
    (Move::Blend, 0.35),
    (Move::Shift, 0.22),
    (Move::Splice, 0.2),
    (Move::Redraw, 0.12),
    (Move::Flip, 0.07),
    (Move::Deflate, 0.04),
];

#[derive(Clone, Debug)]
pub(super) struct Start {
    pub(super) point: Vec<f64>,
    pub(super) made_by: Move,
    /// The ranks of the solutions it was made from. Falling back on one of them shows nothing.
    pub(super) parents: Vec<usize>,
}

/// Draws starts in scaled variables.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sampler<'a> {
    pub(super) noise: &'a Noise,
    pub(super) estimate: Option<&'a Estimate>,
    pub(super) bounds: &'a [Bounds],
    /// The best solutions so far, by rank.
    pub(super) elite: &'a [Member],
}

impl Sampler<'_> {
    pub(super) fn draw(&self, random: &mut Random) -> Start {
        // A few solutions span too little to search in, so moves gain their share as the elite grows.
        let derived_share = 0.9 * self.elite.len() as f64 / (self.elite.len() as f64 + 10.0);
        if random.random_bool(derived_share) {
            // Within ranges, as for binary variables, the near neighbours are a mirror image away.
            let ranged = self.bounds.iter().any(|bounds| bounds.is_finite());
            let extra = ranged.then_some((Move::Flip, 0.5));
            let made_by =
                choose(random, DERIVED.iter().copied().chain(extra)).unwrap_or(Move::Blend);
            return self.derive(made_by, random);
        }
        let applies = |&(kind, _): &(Move, f64)| match kind {
            Move::Relaxed => self.estimate.is_some(),
            Move::Uniform => self.bounds.iter().any(|&bounds| bounds != Bounds::FREE),
            _ => true,
        };
        let made_by = choose(random, FRESH.iter().copied().filter(applies)).unwrap_or(Move::Far);
        Start { point: self.fresh(made_by, random), made_by, parents: Vec::new() }
    }

    fn fresh(&self, kind: Move, random: &mut Random) -> Vec<f64> {
        if let (Move::Relaxed, Some(estimate)) = (kind, self.estimate) {
            let stretch = log_uniform(random, 0.3, 3.0);
            return estimate.sample(stretch, random);
        }
        let size = match kind {
            Move::Far if random.random_bool(0.2) => log_uniform(random, 1e-4, 1e6),
            Move::Far => log_uniform(random, 1e-1, 1e2),
            _ => self.typical_size(random) * log_uniform(random, 0.3, 3.0),
        };
        let smooth = random.random_bool(0.5);
        let mut point = if smooth { self.noise.smooth(random) } else { self.noise.rough(random) };
        for (x, &Bounds { lower, upper }) in point.iter_mut().zip(self.bounds) {
            *x *= size;
            if kind == Move::Uniform && (upper - lower).is_finite() {
                *x = lower + (upper - lower) * random.random::<f64>();
            } else if *x < lower {
                *x = (lower + x.abs()).min(upper);
            } else if *x > upper {
                *x = (upper - x.abs()).max(lower);
            }
        }
        point
    }

    fn derive(&self, made_by: Move, random: &mut Random) -> Start {
        // Moves among the very best meet their like most often, and those among all reach furthest.
        let horizon = (self.elite.len() as f64 * log_uniform(random, 0.2, 1.2)).max(10.0);
        let ranks =
            [(); 4].map(|()| random.random_range(0..self.elite.len().min(horizon as usize)));
        let [a, b, c, d] = ranks.map(|rank| &self.elite[rank].scaled[..]);
        let size = self.typical_size(random);
        let mut point = a.to_vec();
        let mut add_difference = |weight: f64, plus: &[f64], minus: &[f64]| {
            advance(&mut point, weight, plus);
            advance(&mut point, -weight, minus);
        };
        match made_by {
            Move::Blend => {
                add_difference(0.5, b, a);
                add_difference(random.random_range(0.25..0.7), c, d);
            }
            Move::Shift => add_difference(random.random_range(0.4..1.1), c, d),
            Move::Flip if random.random_bool(0.1) => scale(&mut point, -1.0),
            Move::Splice | Move::Redraw | Move::Flip => {
                let least = if made_by == Move::Flip { 0.0 } else { 0.1 };
                let share = random.random_range(least..least + 0.35);
                let (patch, noise) = (self.noise.patch(random, share), self.noise.rough(random));
                for i in (0..point.len()).filter(|&i| patch[i]) {
                    let Bounds { lower, upper } = self.bounds[i];
                    let ranged = (upper - lower).is_finite();
                    point[i] = match made_by {
                        Move::Splice => b[i],
                        Move::Redraw if ranged => lower + (upper - lower) * random.random::<f64>(),
                        Move::Redraw => 0.6 * size * noise[i],
                        _ if ranged => lower + upper - a[i],
                        _ => -a[i],
                    };
                }
            }
            _ => {}
        }
        advance(&mut point, size * log_uniform(random, 0.01, 0.15), &self.noise.rough(random));
        let parents = if matches!(made_by, Move::Blend | Move::Splice) { 2 } else { 1 };
        Start { point, made_by, parents: ranks[..parents].to_vec() }
    }

    /// A random rank of the elite, with a leaning to the best.
    fn rank(&self, random: &mut Random) -> usize {
        (random.random::<f64>().powf(1.3) * self.elite.len() as f64) as usize
    }

    /// The size of an entry of a random good solution.
    fn typical_size(&self, random: &mut Random) -> f64 {
        let size = match self.estimate {
            _ if !self.elite.is_empty() => root_mean_square(&self.elite[self.rank(random)].scaled),
            Some(estimate) => estimate.size(),
            None => 1.0,
        };
        if size > 1e-6 { size } else { 1.0 }
    }
}
