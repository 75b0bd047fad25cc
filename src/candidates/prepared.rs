//! The user's problem in the form that every strategy works on.

use crate::Monitor;
use crate::certify::Conditions;
use crate::poly::{System, is_factored};
use crate::problem::{Elimination, Elliptic, Presolved, Problem, Scaling, Symmetry};
use crate::refine::{MAX_FILL, Program};
use std::sync::{Arc, OnceLock};

/// Up to this many unknowns, a dense system without the linear equalities factors faster than the
/// sparse one with them.
const DENSE_UNKNOWNS: usize = 150;
/// A range this many times a variable's natural size is a formality, and does not set its unit.
const LOOSE_BOUND: f64 = 100.0;

/// A problem, presolved and scaled, with its compiled polynomials.
#[derive(Debug)]
pub(crate) struct Prepared<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) presolved: Presolved,
    /// Of the presolved problem.
    pub(crate) scaling: Scaling,
    system: OnceLock<Arc<System>>,
    symmetry: OnceLock<Symmetry>,
    elliptic: OnceLock<Option<Elliptic>>,
    written_system: OnceLock<Option<Arc<System>>>,
    conditions: OnceLock<Option<Conditions>>,
    program: OnceLock<Option<Arc<Program>>>,
}

impl<'a> Prepared<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        Self::watched(problem, &Monitor::default()).expect("nothing stops it")
    }

    /// `None` if it is told to stop.
    pub(crate) fn watched(problem: &'a Problem, monitor: &Monitor) -> Option<Self> {
        let linear = problem.equalities().iter().filter(|h| h.degree() == 1).count();
        let small = problem.variable_count() <= DENSE_UNKNOWNS + linear.min(DENSE_UNKNOWNS);
        let elimination = if small { Elimination::Full } else { Elimination::Sparse };
        let presolved = Presolved::watched(problem, elimination, monitor)?;
        let mut sizes = presolved.natural_sizes();
        for (size, bounds) in sizes.iter_mut().zip(presolved.problem.bounds()) {
            *size = size.max(bounds.clamp(0.0).abs());
            *size *= if bounds.is_finite() { LOOSE_BOUND } else { 1.0 };
        }
        let scaling = Scaling::with_sizes(&presolved.problem, &sizes);
        (!monitor.should_stop()).then_some(())?;
        let (system, symmetry, elliptic, written_system, conditions, program) = Default::default();
        Some(Self {
            problem,
            presolved,
            scaling,
            system,
            symmetry,
            elliptic,
            written_system,
            conditions,
            program,
        })
    }

    /// The presolved and scaled problem, a minimisation.
    pub(crate) fn scaled(&self) -> &Problem {
        &self.scaling.problem
    }

    /// The number of unknowns of the scaled problem.
    pub(crate) fn unknowns(&self) -> usize {
        self.scaled().variable_count()
    }

    /// Whether there are as many equations as unknowns, so that solutions are as a rule roots.
    pub(crate) fn is_determined(&self) -> bool {
        self.scaled().equalities().len() >= self.unknowns()
    }

    /// The symmetries of the user's problem, or as many as are found before the first caller is stopped.
    pub(crate) fn symmetry(&self, monitor: &Monitor) -> &Symmetry {
        self.symmetry.get_or_init(|| Symmetry::of(self.problem, monitor))
    }

    /// The presolved problem as an elliptic system, if it is one.
    pub(crate) fn elliptic(&self) -> Option<&Elliptic> {
        self.elliptic.get_or_init(|| Elliptic::of(&self.presolved.problem)).as_ref()
    }

    /// The scaled equalities.
    pub(crate) fn system(&self) -> Arc<System> {
        let compile = || Arc::new(System::new(self.scaled().equalities(), self.unknowns()));
        self.system.get_or_init(compile).clone()
    }

    /// The scaled equalities as they were written, if expanding them may bring in a cancellation.
    pub(crate) fn written_system(&self) -> Option<Arc<System>> {
        let equalities = self.scaled().equalities();
        let compile = || Arc::new(System::as_written(equalities, self.unknowns()));
        self.written_system.get_or_init(|| is_factored(equalities).then(compile)).clone()
    }

    /// The presolved problem in intervals, unless it cannot be expanded exactly. It takes a while
    /// on a large problem.
    pub(crate) fn conditions(&self) -> Option<&Conditions> {
        let Self { presolved, conditions, .. } = self;
        let enclosed = || presolved.enclosed(&Monitor::default());
        conditions
            .get_or_init(|| Some(Conditions::new(&enclosed()?, presolved.problem.bounds())))
            .as_ref()
    }

    /// The scaled problem compiled for SQP, unless it is too large for that.
    pub(crate) fn program(&self) -> Option<Arc<Program>> {
        let compile =
            || Some(Arc::new(Program::new(self.scaled()))).filter(|p| p.fill() <= MAX_FILL);
        self.program.get_or_init(compile).clone()
    }

    /// The scaled point for one in the user's variables.
    pub(crate) fn to_scaled(&self, point: &[f64]) -> Vec<f64> {
        self.scaling.scale(&self.presolved.reduce(point))
    }

    /// The user's point for a scaled one.
    pub(crate) fn to_user(&self, scaled: &[f64]) -> Vec<f64> {
        self.presolved.restore(&self.scaling.unscale(scaled))
    }
}
