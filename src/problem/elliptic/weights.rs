//! The factors on the equations that make diffusion dissipative and, where they can, symmetric.

use super::{Elliptic, Goal, Scratch};
use crate::linalg::symmetriser;
use crate::linalg::vector::irregular;

/// Weights that span more than this, beside the diagonal, come from a strong drift, and would hide a
/// part of the domain.
const WIDEST_WEIGHTS: f64 = 1e3;
/// Diagonal entries within this factor are those of one stencil, and share one mass.
const ONE_STENCIL: f64 = 5.0;

impl Elliptic {
    /// Sets the weights, the masses, and the linear part at `state`. `None` unless each field diffuses.
    pub(super) fn weigh(&mut self, state: &[f64]) -> Option<()> {
        let (mut scratch, mut linear) = (Scratch::default(), self.linear.clone());
        self.jacobian(state, &mut scratch, &mut linear);
        let pattern = &self.pattern;
        let diagonal = |i: usize| pattern.find(i, i).map_or(0.0, |at| linear[at]);
        let local = 0..self.layout.scalars.start;
        local.clone().all(|i| diagonal(i).is_normal()).then_some(())?;
        let mut weights = vec![1.0; self.size()];
        for i in local {
            self.masses[i] = diagonal(i).abs();
            if self.goal == Goal::Roots {
                weights[i] = -diagonal(i).signum();
            }
        }
        if self.goal == Goal::Roots {
            self.constraints = self.count_constraints(&mut weights);
        }
        for field in &self.layout.fields {
            let pull = |i: usize| {
                let others = pattern.row(i).filter(|&at| pattern.columns[at] != i);
                others
                    .filter(|&at| field.contains(&pattern.columns[at]))
                    .map(|at| linear[at])
                    .sum::<f64>()
            };
            let diffusing = field.clone().filter(|&i| weights[i] * pull(i) >= 0.2 * self.masses[i]);
            (2 * diffusing.count() >= field.len()).then_some(())?;
            let masses = &mut self.masses[field.clone()];
            if spread(masses.iter().copied()) <= ONE_STENCIL {
                masses.fill(masses.iter().copied().fold(0.0, f64::max));
            }
            if self.goal == Goal::Roots {
                let symmetric = symmetriser(pattern, &linear, field.clone()).map(|factors| {
                    Vec::from_iter(
                        factors.iter().zip(&*masses).map(|(factor, mass)| factor.abs() * mass),
                    )
                });
                let modest = symmetric.filter(|new| spread(new.iter().copied()) <= WIDEST_WEIGHTS);
                let new = modest.unwrap_or_else(|| vec![1.0; field.len()]);
                let mean = new.iter().sum::<f64>() / new.len() as f64;
                for ((weight, mass), new) in weights[field.clone()].iter_mut().zip(masses).zip(new)
                {
                    (*weight, *mass) = (*weight * new / mean / *mass, new / mean);
                }
            }
        }
        self.weights = weights;
        let mut constant = self.constant.clone();
        self.jacobian(state, &mut scratch, &mut linear);
        self.values(state, &mut scratch, &mut constant);
        self.pattern.entries().zip(&linear).for_each(|([i, j], a)| constant[i] -= a * state[j]);
        let is_finite = linear.iter().chain(&constant).all(|value| value.is_finite());
        (self.linear, self.constant) = (linear, constant);
        is_finite.then_some(())
    }

    /// For a gradient, the number of scalar equations, whose signs this sets to suit the others'.
    fn count_constraints(&self, signs: &mut [f64]) -> Option<usize> {
        let anywhere = Vec::from_iter(
            (0..self.size()).map(irregular).map(|x| if self.has_edge { x.abs() } else { x }),
        );
        let mut jacobian = self.linear.clone();
        self.jacobian(&anywhere, &mut Scratch::default(), &mut jacobian);
        self.pattern.entries().zip(&mut jacobian).for_each(|([i, _], value)| *value *= signs[i]);
        let factors = symmetriser(&self.pattern, &jacobian, 0..self.size())?;
        let scalars = self.layout.scalars.clone();
        let is_constraint = |i| self.pattern.find(i, i).is_none_or(|at| jacobian[at] == 0.0);
        let is_gradient = factors[..scalars.start].iter().all(|&factor| factor > 0.0);
        (is_gradient && scalars.clone().all(is_constraint)).then_some(())?;
        scalars.clone().for_each(|i| signs[i] = factors[i].signum());
        Some(scalars.len())
    }
}

/// The largest of some positive numbers over the least.
fn spread(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(0.0, f64::max) / values.fold(f64::INFINITY, f64::min)
}
