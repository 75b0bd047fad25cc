//! From a rough point to a checked solution, and the kind of solution that it is.

mod probe;
mod sharpen;

pub(crate) use probe::probe_radius;

use super::prepared::Prepared;
use crate::Monitor;
use crate::refine::{Effort, Limits, Newton, Outcome, Sqp};
use probe::Probe;

/// The largest scaled residual of a listed solution.
pub(crate) const MAX_RESIDUAL: f64 = 1e-10;

/// How a solution lies among the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Isolation {
    /// A regular root or a strict minimiser: known to nearly full precision.
    Regular,
    /// Isolated, but a multiple root or a flat minimiser, and so less precise.
    Singular,
    /// One point of a continuum of minimisers.
    Continuum,
}

/// A solution of the scaled problem.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub(crate) scaled: Vec<f64>,
    pub(crate) isolation: Isolation,
}

/// The local solvers of one thread. All its points are scaled ones.
pub(crate) struct Polisher<'a> {
    prepared: &'a Prepared<'a>,
    /// On the expansions, which is the faster.
    pub(crate) newton: Newton,
    /// On the equalities as they were written, which has the last word on a root.
    written_newton: Option<Newton>,
    sqp: Option<Sqp>,
    /// Whether the cost is evaluated as it was written, and so stays accurate near its minima.
    is_factored: bool,
    /// Whether the last descent ended at a strict minimiser, if that has been asked.
    is_strict: Option<bool>,
    /// The Newton and SQP iterations so far.
    pub(crate) newton_steps: usize,
    pub(crate) sqp_steps: usize,
}

impl<'a> Polisher<'a> {
    pub(crate) fn new(prepared: &'a Prepared<'a>) -> Self {
        let newton = Newton::new(prepared.system());
        let is_factored = prepared.scaled().objective().factored().is_some();
        Self {
            prepared,
            newton,
            written_newton: None,
            sqp: None,
            is_factored,
            is_strict: None,
            newton_steps: 0,
            sqp_steps: 0,
        }
    }

    /// The solution that a start leads to: by Newton's method where solutions are roots, and by SQP
    /// where they are not or that fails.
    pub(crate) fn polish(&mut self, start: &[f64], monitor: &Monitor) -> Option<Candidate> {
        let mut x = start.to_vec();
        if self.prepared.is_determined() && self.find_root(&mut x, monitor) {
            return self.classify_root(x, monitor);
        }
        self.minimize(start.to_vec(), Limits::THOROUGH, monitor)
    }

    /// The solution at a root of the equalities, or on the continuum that the root belongs to.
    pub(crate) fn classify_root(
        &mut self,
        mut x: Vec<f64>,
        monitor: &Monitor,
    ) -> Option<Candidate> {
        self.newton_steps += 1;
        if self.prepared.written_system().is_some() {
            // Where this fails, the pool's enclosures decide.
            self.find_root(&mut x, monitor);
        }
        if self.is_regular(&x, monitor) {
            Some(Candidate { scaled: x, isolation: Isolation::Regular })
        } else if self.root_comes_back(&x, monitor) {
            Some(Candidate { scaled: x, isolation: Isolation::Singular })
        } else {
            self.minimize(x, Limits::THOROUGH, monitor)
        }
    }

    /// The local minimiser that SQP reaches from `x`.
    pub(crate) fn minimize(
        &mut self,
        mut x: Vec<f64>,
        limits: Limits,
        monitor: &Monitor,
    ) -> Option<Candidate> {
        let outcome = self.descend(&mut x, limits, monitor)?;
        self.classify_minimum(x, outcome, limits, monitor)
    }

    /// The solution at the point where [`descend`](Self::descend) has just ended. That may be a
    /// saddle, from which the descent goes on.
    pub(crate) fn classify_minimum(
        &mut self,
        mut x: Vec<f64>,
        mut outcome: Outcome,
        limits: Limits,
        monitor: &Monitor,
    ) -> Option<Candidate> {
        const MAX_SADDLES: usize = 3;
        for _ in 0..MAX_SADDLES {
            if !is_settled(outcome) {
                break;
            }
            if self.prepared.is_determined() {
                let mut root = x.clone();
                if self.find_root(&mut root, monitor) && self.is_regular(&root, monitor) {
                    return Some(Candidate { scaled: root, isolation: Isolation::Regular });
                }
            }
            if outcome == Outcome::Converged && (self.ended_strictly() || self.is_certified(&x)) {
                return Some(Candidate { scaled: x, isolation: Isolation::Regular });
            }
            if self.falls_in_own_units(&x, monitor) {
                break;
            }
            match self.probe_minimum(&x, monitor)? {
                Probe::Minimum(isolation, scaled) => return Some(Candidate { scaled, isolation }),
                Probe::Lower(point) => x = point,
            }
            outcome = self.descend(&mut x, limits, monitor)?;
        }
        None
    }

    /// Runs SQP alone, with no check of where it ends. None if the problem is too large for it.
    pub(crate) fn descend(
        &mut self,
        x: &mut [f64],
        limits: Limits,
        monitor: &Monitor,
    ) -> Option<Outcome> {
        Some(match self.run_sqp(x, limits, monitor)? {
            Outcome::Converged if !self.is_factored || self.ended_strictly() => Outcome::Converged,
            Outcome::Stalled | Outcome::Degenerate if self.snap(x) => Outcome::Degenerate,
            outcome @ (Outcome::Converged | Outcome::IterationLimit) if self.is_factored => {
                self.magnify(x, outcome, limits, monitor)
            }
            outcome => outcome,
        })
    }

    fn ended_strictly(&mut self) -> bool {
        let Self { sqp, is_strict, .. } = self;
        *is_strict.get_or_insert_with(|| sqp.as_mut().is_some_and(Sqp::found_strict_minimum))
    }

    fn run_sqp(&mut self, x: &mut [f64], limits: Limits, monitor: &Monitor) -> Option<Outcome> {
        self.is_strict = None;
        if self.sqp.is_none() {
            self.sqp = Some(Sqp::new(self.prepared.program()?));
        }
        let run = self.sqp.as_mut()?.solve(x, limits, &monitor.for_task());
        self.sqp_steps += run.iterations;
        Some(run.outcome)
    }

    /// Runs Newton's method on the equalities alone. Returns whether it reached a root.
    pub(crate) fn find_root(&mut self, x: &mut [f64], monitor: &Monitor) -> bool {
        let run = self.exact_newton().solve(x, Effort::THOROUGH, monitor);
        self.newton_steps += run.iterations;
        run.converged()
    }

    /// Whether a root is regular.
    pub(crate) fn is_regular(&mut self, x: &[f64], monitor: &Monitor) -> bool {
        self.exact_newton().is_regular(x, monitor.par())
    }

    fn exact_newton(&mut self) -> &mut Newton {
        match self.prepared.written_system() {
            Some(system) => self.written_newton.get_or_insert_with(|| Newton::new(system)),
            None => &mut self.newton,
        }
    }
}

/// Whether SQP ended at a point that may be a minimiser.
pub(crate) fn is_settled(outcome: Outcome) -> bool {
    matches!(outcome, Outcome::Converged | Outcome::Degenerate)
}
