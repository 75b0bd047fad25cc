//! Testing a result, such as a saved one, against its problem: see [`Enumeration::check`].

use super::merge::candidate;
use super::{Enumeration, Solution, Status};
use crate::candidates::polish::{Candidate, MAX_RESIDUAL};
use crate::candidates::pool::Pool;
use crate::candidates::prepared::Prepared;
use crate::control::{Control, control_methods};
use crate::linalg::vector::{max_distance, max_norm};
use crate::{Monitor, Problem, Result, Stop};
use std::fmt;

/// The share of an objective's largest term, or of a point's size, that rounding accounts for.
const ROUNDING: f64 = 1e-10;

/// The share of the objective by which polishing may improve a flat minimiser.
const IMPROVEMENT: f64 = 1e-6;

/// Options of [`Enumeration::check`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    control: Control,
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    control_methods!();
}

/// A claim of a result that does not hold. Ranks are counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// The solution of this rank violates a constraint or a bound.
    Infeasible(usize),
    /// Its objective is not the value at its point.
    WrongObjective(usize),
    /// A local solver finds a better point next to it.
    NotOptimal(usize),
    /// It is better than the one before it.
    OutOfOrder(usize),
    /// It is an earlier solution again.
    Repeated(usize),
    /// The status is [`Infeasible`](Status::Infeasible), but solutions are listed.
    WrongStatus,
    /// The result was computed for another problem, so its status and bound say nothing of this one.
    OtherProblem,
}

impl Fault {
    fn rank(self) -> Option<usize> {
        match self {
            Self::Infeasible(rank)
            | Self::WrongObjective(rank)
            | Self::NotOptimal(rank)
            | Self::OutOfOrder(rank)
            | Self::Repeated(rank) => Some(rank),
            Self::WrongStatus | Self::OtherProblem => None,
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Infeasible(rank) => write!(f, "solution {rank} is not feasible"),
            Self::WrongObjective(rank) => write!(f, "solution {rank} has another objective value"),
            Self::NotOptimal(rank) => write!(f, "solution {rank} is not a local optimum"),
            Self::OutOfOrder(rank) => write!(f, "solution {rank} is out of order"),
            Self::Repeated(rank) => write!(f, "solution {rank} is listed twice"),
            Self::WrongStatus => write!(f, "the status is infeasible, but solutions are listed"),
            Self::OtherProblem => write!(f, "the result is for another problem"),
        }
    }
}

/// What [`Enumeration::check`] found.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    faults: Vec<Fault>,
    recertified: usize,
    stop: Stop,
}

impl Check {
    /// Whether every solution was tested, and no claim failed.
    pub fn has_passed(&self) -> bool {
        self.faults.is_empty() && self.stop == Stop::Done
    }

    /// Every claim that failed.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// How many of the solutions that are marked certified were certified again. One that is not is
    /// no fault: the exact method certifies multiple roots, which this test cannot.
    pub fn recertified(&self) -> usize {
        self.recertified
    }

    /// Why the check ended. Unless it is done, some solutions were not tested.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

impl Enumeration {
    /// Tests each listed solution afresh: its feasibility, objective, local optimality, rank and
    /// certificate. That no solution is missing is not tested: only a new proof can show that.
    ///
    /// ```
    /// use polyrank::{Options, cavity::Cavity, enumerate::check, enumerate_k_smallest};
    ///
    /// let problem = Cavity::new(100.0, 1.0, 4).problem()?;
    /// let found = enumerate_k_smallest(&problem, Options::new(1))?;
    /// assert!(found.check(&problem, check::Options::new())?.has_passed());
    /// let other = problem.with_parameter("reynolds", 200.0)?;
    /// assert!(found.check(&other, check::Options::new())?.faults().contains(&check::Fault::Infeasible(1)));
    /// # Ok::<(), polyrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the solutions have another number of unknowns than the problem.
    pub fn check(&self, problem: &Problem, options: Options) -> Result<Check> {
        options.control.run(|monitor| self.check_with(problem, monitor))
    }

    fn check_with(&self, problem: &Problem, monitor: &Monitor) -> Result<Check> {
        let (mut faults, mut recertified) = (Vec::new(), 0);
        if self.fingerprint != problem.fingerprint() {
            faults.push(Fault::OtherProblem);
        }
        if self.status == Status::Infeasible && !self.solutions.is_empty() {
            faults.push(Fault::WrongStatus);
        }
        let mut feasible = Vec::new();
        for (index, solution) in self.solutions.iter().enumerate() {
            match problem.residual(solution.values())? <= MAX_RESIDUAL {
                true => feasible.push((solution.values(), index)),
                false => faults.push(Fault::Infeasible(index + 1)),
            }
        }
        for (slice, indices) in problem.slices(feasible).take_while(|_| !monitor.should_stop()) {
            recertified += self.check_slice(&slice, &indices, &mut faults, monitor);
        }
        faults.sort_by_key(|fault| fault.rank());
        Ok(Check { faults, recertified, stop: monitor.stop() })
    }

    /// Tests the solutions that lie in one slice. Returns how many are certified again.
    fn check_slice(
        &self,
        problem: &Problem,
        indices: &[usize],
        faults: &mut Vec<Fault>,
        monitor: &Monitor,
    ) -> usize {
        let (prepared, sign) = (Prepared::new(problem), problem.sense().sign());
        let mut claimed = Pool::new(&prepared);
        for (position, &index) in indices.iter().enumerate().take_while(|_| !monitor.should_stop())
        {
            let (earlier, solution) = (&self.solutions[..index], &self.solutions[index]);
            let (rank, point) = (index + 1, solution.values());
            let value = problem.objective().written_value(point);
            let size = problem.objective().rounded_value(point, &mut Vec::new()).scale;
            let size = size.max(prepared.scaling.cost_unit.min(1.0));
            let candidate = candidate(&prepared, solution, monitor);
            let polished = prepared.to_user(&candidate.scaled);
            let gain = sign * (value - problem.objective().written_value(&polished));
            let lead =
                earlier.last().map_or(0.0, |last| sign * (last.objective - solution.objective));
            let tests = [
                ((value - solution.objective).abs() > ROUNDING * size, Fault::WrongObjective(rank)),
                (
                    gain > IMPROVEMENT * size && !is_certified(problem, point),
                    Fault::NotOptimal(rank),
                ),
                (lead > ROUNDING * size, Fault::OutOfOrder(rank)),
                (
                    indices[..position].iter().any(|&i| is_same(&prepared, &earlier[i], solution)),
                    Fault::Repeated(rank),
                ),
            ];
            faults.extend(tests.into_iter().filter_map(|(failed, fault)| failed.then_some(fault)));
            if solution.certified {
                claimed
                    .insert_distinct(Candidate { scaled: prepared.to_scaled(point), ..candidate });
            }
        }
        crate::prove::certify_listed(&mut claimed, usize::MAX, true, monitor);
        claimed.members().iter().filter(|member| member.certified).count()
    }
}

/// A local solver may leave a true solution for another, by a long step.
fn is_certified(problem: &Problem, point: &[f64]) -> bool {
    crate::certify::certify(problem, point).is_ok_and(|certificate| certificate.is_some())
}

fn is_same(prepared: &Prepared<'_>, a: &Solution, b: &Solution) -> bool {
    let (a, b) = (prepared.to_scaled(&a.values), prepared.to_scaled(&b.values));
    max_distance(&a, &b) <= ROUNDING * max_norm(&a)
}
