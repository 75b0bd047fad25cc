//! Random vectors, from rough to smooth.

use crate::Problem;
use crate::linalg::vector::{norm, scale};
use crate::search::random::Random;
use rand::Rng;
use rand_distr::StandardNormal;
use std::collections::BTreeSet;

/// A polynomial in more variables than this says nothing about which of them are neighbours.
const MAX_GROUP: usize = 64;
/// Smoothing takes at most this many operations on a vector's entry.
const MAX_SWEEPS: f64 = 200.0;

/// Makes noise that is smooth on the graph of a problem, which for a PDE is its grid.
#[derive(Debug)]
pub(super) struct Noise {
    /// The variables of each constraint and of each product in the objective.
    groups: Vec<Vec<usize>>,
    /// One over the number of groups that each variable is in, counting itself as one.
    shares: Vec<f64>,
    /// About how many sweeps carry a value across the whole graph.
    max_sweeps: f64,
}

impl Noise {
    pub(super) fn new(problem: &Problem) -> Self {
        let products = problem
            .objective()
            .terms()
            .map(|(m, _)| Vec::from_iter(BTreeSet::from_iter(m.variables())));
        let constraints = problem.functions().iter().skip(1).map(|p| p.variables());
        let groups: Vec<Vec<usize>> = constraints
            .chain(products)
            .filter(|group| (2..=MAX_GROUP).contains(&group.len()))
            .collect();
        let mut counts = vec![1.0; problem.variable_count()];
        groups.iter().flatten().for_each(|&variable| counts[variable] += 1.0);
        let widest = groups.iter().map(Vec::len).max().unwrap_or(MAX_GROUP);
        let max_sweeps = (counts.len() as f64 / widest as f64).powi(2).clamp(1.0, MAX_SWEEPS);
        Self { groups, shares: counts.into_iter().map(f64::recip).collect(), max_sweeps }
    }

    /// Independent standard normal entries.
    pub(super) fn rough(&self, random: &mut Random) -> Vec<f64> {
        self.shares.iter().map(|_| random.sample(StandardNormal)).collect()
    }

    /// Rough noise after a random amount of diffusion, with mean square 1.
    pub(super) fn smooth(&self, random: &mut Random) -> Vec<f64> {
        let mut field = self.rough(random);
        let mut sums = field.clone();
        for _ in 0..self.max_sweeps.powf(random.random()).round() as usize {
            for group in &self.groups {
                let mean = group.iter().map(|&i| field[i]).sum::<f64>() / group.len() as f64;
                group.iter().for_each(|&i| sums[i] += mean);
            }
            sums.iter_mut().zip(&self.shares).for_each(|(sum, share)| *sum *= share);
            field.copy_from_slice(&sums);
        }
        let size = root_mean_square(&field);
        scale(&mut field, size.recip());
        field
    }

    /// Marks about `share` of the variables, in connected patches.
    pub(super) fn patch(&self, random: &mut Random, share: f64) -> Vec<bool> {
        let field = self.smooth(random);
        let count = ((share * field.len() as f64) as usize).min(field.len() - 1);
        let level = *field.clone().select_nth_unstable_by(count, f64::total_cmp).1;
        field.into_iter().map(|height| height <= level).collect()
    }
}

pub(super) fn root_mean_square(vector: &[f64]) -> f64 {
    norm(vector) / (vector.len() as f64).sqrt()
}
