//! The state of a solve.
//!
//! Vectors are indexed by place in the Newton system, and hold `y` and `−λ` side by side. With
//! `B = [0 A'; A 0]`, both sets of linear equations read `(Fᵢ•Z)ᵢ − B x = (c, −b)`.

use super::algebra::SafeNorm;
use super::cone::{Cones, Pair, Quantity};
use super::progress::Measures;
use super::schur::NewtonSystem;
use super::setup::{Scales, Setup, is_diagonal};
use super::team::Team;
use crate::control::Monitor;
use crate::error::Result;
use crate::sdp::{BlockMatrix, Iterate, Sdp, Settings, Status};

/// All of an iterate but its matrices, which the [`Cones`] hold.
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub(super) x: Vec<f64>,
    /// The share θ that remains of the starting point's primal residual.
    pub(super) infeasibility: f64,
}

#[derive(Debug)]
pub(super) struct Solver<'a> {
    pub(super) cones: Cones<'a>,
    pub(super) system: NewtonSystem<'a>,
    pub(super) scales: Scales,
    pub(super) right_side: Vec<f64>,
    pub(super) is_equality: Vec<bool>,
    pub(super) krylov: Krylov,
    pub(super) team: Team<'a>,
    pub(super) tolerance: f64,
    pub(super) point: Point,
    pub(super) best: Point,
    /// The residual of the linear equations.
    pub(super) residual: Vec<f64>,
    /// The step in `x`.
    pub(super) direction: Vec<f64>,
    /// `S•Z`.
    pub(super) complementarity: f64,
    /// The products `Fᵢ•Z`, `Fᵢ•W`, and `Fᵢ•(W (F₀ + S₀) Z)`.
    pub(super) dual_products: Vec<f64>,
    pub(super) inverse_products: Vec<f64>,
    pub(super) residual_products: Vec<f64>,
    /// Products or a trial point, passed from one part of a step to the next.
    pub(super) scratch: Vec<f64>,
    pub(super) last_steps: Pair<f64>,
}

/// The vectors of iterative refinement, allocated when they are first needed.
#[derive(Debug, Default)]
pub(super) struct Krylov {
    pub(super) weights: Vec<f64>,
    pub(super) defect: Vec<f64>,
    pub(super) change: Vec<f64>,
    pub(super) searches: Vec<f64>,
    /// The weighted images of the `searches`, which are orthonormal.
    pub(super) images: Vec<f64>,
}

impl<'a> Solver<'a> {
    /// `None` if not even the starting point can be factored, for lack of time or of range.
    pub(super) fn new(
        sdp: &Sdp,
        settings: &Settings,
        monitor: &'a Monitor,
    ) -> Result<Option<Self>> {
        let team = Team::new(monitor);
        let Some(Setup { layout, cones, equalities, right_side, scales }) =
            Setup::new(sdp, settings.memory_limit, team)?
        else {
            return Ok(None);
        };
        let zeros = vec![0.0; layout.order()];
        let mut is_equality = vec![false; layout.order()];
        equalities.places.iter().for_each(|&place| is_equality[place] = true);
        let point = Point { x: zeros.clone(), infeasibility: 1.0 };
        let Some(system) = NewtonSystem::new(&cones, equalities, layout, team) else {
            return Ok(None);
        };
        let mut solver = Self {
            system,
            cones,
            scales,
            right_side,
            is_equality,
            krylov: Krylov::default(),
            team,
            tolerance: settings.tolerance,
            best: point.clone(),
            point,
            residual: zeros.clone(),
            direction: zeros.clone(),
            complementarity: 0.0,
            dual_products: zeros.clone(),
            inverse_products: zeros.clone(),
            residual_products: zeros.clone(),
            scratch: zeros,
            last_steps: Pair::both(0.0),
        };
        Ok(solver.advance(Pair::both(0.0), 0.0).then_some(solver))
    }

    /// Computes the residual, and judges the iterate.
    pub(super) fn measure(&mut self) -> Measures {
        let with_constant = self.cones.measure(Quantity::Dual, &mut self.dual_products);
        let (Point { x, infeasibility }, scales) = (&self.point, &self.scales);
        self.residual.copy_from_slice(&self.dual_products);
        self.system.equalities.add_product(&mut self.residual, -1.0, x);

        let mut objective = Pair { primal: 0.0, dual: with_constant };
        let mut squares =
            Pair { primal: (infeasibility * scales.start_residual).powi(2), dual: 0.0 };
        let (mut bound_error, mut dual_gap) = (0.0, 0.0);
        let [mut ray_residual, mut y_norm] = [SafeNorm::default(); 2];
        for (place, (&x, entry)) in x.iter().zip(&mut self.residual).enumerate() {
            let (left_side, side, norm) = (*entry, self.right_side[place], scales.norms[place]);
            let residual = side - left_side;
            *entry = residual;
            if self.is_equality[place] {
                objective.dual += side * x;
                squares.primal += residual * residual;
            } else {
                objective.primal += side * x;
                squares.dual += residual * residual;
                dual_gap += residual * x;
                bound_error += residual.abs() * x.abs().max(1.0);
                ray_residual.add(1.0, left_side / norm);
                y_norm.add(1.0, x * norm);
            }
        }
        let residuals = squares.map(f64::sqrt);
        let infeasibility = residuals.zip(scales.dimacs, |residual, size| residual / size);
        // A feasible y has F₀•Z + b'λ ≤ Σ yᵢ (Fᵢ•Z + (A'λ)ᵢ), and a feasible Z bounds −c'y alike.
        let y_size = scales.natural.primal.max(1e-4 * y_norm.value());
        let ratio = |error: f64, gain: f64, infeasibility: f64| {
            if gain > 0.0 && infeasibility > self.tolerance { error / gain } else { f64::INFINITY }
        };
        let violation = (scales.natural.primal + residuals.primal) * scales.natural.dual;
        Measures {
            objective,
            infeasibility,
            complementarity: self.complementarity,
            gap_of_residual: Pair {
                primal: objective.primal - objective.dual - self.complementarity - dual_gap,
                dual: dual_gap,
            },
            bound_error,
            ray_error: Pair {
                primal: ratio(ray_residual.value() * y_size, objective.dual, infeasibility.primal),
                dual: ratio(violation, -objective.primal, infeasibility.dual),
            },
        }
    }

    pub(super) fn keep_as_best(&mut self) {
        self.best.x.copy_from_slice(&self.point.x);
        self.best.infeasibility = self.point.infeasibility;
        self.cones.keep_as_best();
    }

    pub(super) fn factorize(&mut self) {
        self.cones.measure(Quantity::Inverse, &mut self.inverse_products);
        self.system.factorize(&self.cones);
    }

    /// The iterate last kept, in the program's own terms. For an infeasible side it is the ray.
    pub(super) fn into_best(self, sdp: &Sdp, status: Status) -> Iterate {
        let Self { cones, system, best, .. } = self;
        let places = system.into_places();
        let (places, equality_places) = places.split_at(sdp.variable_count());
        let y: Vec<_> = places.iter().map(|&place| best.x[place]).collect();
        let multipliers: Vec<_> = equality_places.iter().map(|&p| 0.0 - best.x[p]).collect();
        let (mut dual, mut slack) =
            (BlockMatrix::zeros(sdp.blocks()), sdp.combination(&y, best.infeasibility - 1.0));
        let (mut inequalities, mut semidefinite) =
            (cones.linear.inequalities.iter(), cones.semidefinite.into_iter());
        for (index, &block) in sdp.blocks().iter().enumerate() {
            let (dual, slack) = (dual.block_mut(index), slack.block_mut(index));
            if is_diagonal(block) {
                for ((dual, slack), inequality) in dual.iter_mut().zip(slack).zip(&mut inequalities)
                {
                    *dual = inequality.best_dual;
                    *slack += best.infeasibility * inequality.start;
                }
            } else if let Some(cone) = semidefinite.next() {
                dual.copy_from_slice(cone.best_dual());
                let diagonal = slack.iter_mut().step_by(block.order() + 1);
                diagonal.for_each(|slack| *slack += best.infeasibility * cone.start);
            }
        }
        Iterate { y, slack, dual, multipliers }.into_ray(sdp, status)
    }
}
