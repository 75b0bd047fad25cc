//! The ranked list, and what is known about it.

use crate::candidates::polish::Isolation;
use crate::candidates::pool::Member;
use crate::claim::Status;
use crate::problem::{Problem, Sense};
use crate::prove::Proof;
use crate::search::Statistics;
use crate::{Stop, Variable};
use std::fmt;
use std::ops::Index;
use std::sync::Arc;

/// An isolated feasible point or, where the feasible set is a continuum, a local optimum.
///
/// Index it with a [`Variable`] of its model: `solution[x]`. That goes by position, so for a
/// variable of another model use [`value`](Self::value), which goes by name.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(crate) names: Arc<[String]>,
    pub(crate) values: Vec<f64>,
    pub(crate) objective: f64,
    pub(crate) residual: f64,
    pub(crate) certified: bool,
    pub(crate) isolated: bool,
    pub(crate) index: Option<usize>,
    pub(crate) index_verified: bool,
    pub(crate) multiplicity: Option<usize>,
}

impl Solution {
    pub(super) fn new(problem: &Problem, member: &Member, by_class: bool) -> Self {
        Self {
            names: problem.shared_names(),
            values: member.point.clone(),
            objective: problem.sense().sign() * member.cost + 0.0,
            residual: member.residual,
            certified: member.certified,
            isolated: member.isolation != Isolation::Continuum,
            index: member.index,
            index_verified: member.index.is_some() && member.index == member.verified_index,
            multiplicity: member.kin.filter(|_| by_class).and_then(|kin| kin.size),
        }
    }

    /// The objective's value.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The unknowns' values, in the order of [`Problem::names`].
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The value of the unknown with this name.
    pub fn value(&self, name: &str) -> Option<f64> {
        self.names.iter().position(|other| other == name).map(|index| self.values[index])
    }

    /// The [scaled feasibility error](Problem::residual), at most 10⁻¹⁰.
    pub fn residual(&self) -> f64 {
        self.residual
    }

    /// Whether interval arithmetic has shown that an exact solution lies here.
    pub fn is_certified(&self) -> bool {
        self.certified
    }

    /// False for one point that stands for a continuum of optima with this objective value.
    pub fn is_isolated(&self) -> bool {
        self.isolated
    }

    /// The number of unstable directions: for the critical point of an energy, its Morse index.
    ///
    /// It is `None` where it has no meaning, or rounding leaves it open. The manual's page on listing
    /// solutions says how the equations are read.
    pub fn index(&self) -> Option<usize> {
        self.index
    }

    /// Whether the [`index`](Self::index) is proven of the exact solution, and not merely computed in
    /// floating point.
    pub fn is_index_verified(&self) -> bool {
        self.index_verified
    }

    /// In a list [up to symmetry](crate::Options::up_to_symmetry), how many solutions this one stands
    /// for, itself included. `None` in any other list, or if they are too many to count.
    pub fn multiplicity(&self) -> Option<usize> {
        self.multiplicity
    }
}

impl Index<Variable> for Solution {
    type Output = f64;

    /// # Panics
    /// If the variable is a parameter, or its index lies past this solution's values.
    fn index(&self, variable: Variable) -> &f64 {
        &self.values[variable.index()]
    }
}

/// The result of [`enumerate_k_smallest`](crate::enumerate_k_smallest). It prints as a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Enumeration {
    pub(crate) solutions: Vec<Solution>,
    pub(crate) k: usize,
    pub(crate) up_to_symmetry: bool,
    pub(crate) status: Status,
    pub(crate) stop: Stop,
    pub(crate) sense: Sense,
    /// Of the problem that the status and the bound speak of.
    pub(crate) fingerprint: u64,
    /// On the objective: from below when minimising, from above when maximising.
    pub(crate) bound: Option<f64>,
    pub(crate) assumes_scale: bool,
    pub(crate) proof: Option<Proof>,
    pub(crate) statistics: Statistics,
}

impl Enumeration {
    /// A result that has found nothing and claims nothing.
    pub(super) fn empty(problem: &Problem, k: usize, stop: Stop) -> Self {
        Self {
            solutions: Vec::new(),
            k,
            up_to_symmetry: false,
            status: Status::BestFound,
            stop,
            sense: problem.sense(),
            fingerprint: problem.fingerprint(),
            bound: None,
            assumes_scale: false,
            proof: None,
            statistics: Statistics::default(),
        }
    }

    /// At most k distinct solutions, the best first. Ties come in a fixed order.
    pub fn solutions(&self) -> &[Solution] {
        &self.solutions
    }

    /// How many solutions were asked for.
    pub fn k(&self) -> usize {
        self.k
    }

    /// Whether each solution stands for all that the problem's symmetries take it to.
    pub fn is_up_to_symmetry(&self) -> bool {
        self.up_to_symmetry
    }

    /// Whether the best solutions are the lowest or the highest.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// Whether it is proven that the proof's region holds no solution but those listed.
    pub fn is_exhaustive(&self) -> bool {
        self.status == Status::Infeasible
            || (self.status == Status::Proven && self.solutions.len() < self.k)
    }

    /// What has been shown about the list.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// When minimising, a value that no solution outside the list is below, if one is known.
    ///
    /// It is verified in interval arithmetic if there is a [`proof`](Self::proof) or the status is
    /// [`Proven`](Status::Proven). Otherwise it is a relaxation's, computed in floating point with
    /// an allowance for the solver's residual, and may [assume a scale](Self::assumes_scale).
    pub fn lower_bound(&self) -> Option<f64> {
        self.bound.filter(|_| self.sense == Sense::Minimize)
    }

    /// When maximising, the counterpart of [`lower_bound`](Self::lower_bound).
    pub fn upper_bound(&self) -> Option<f64> {
        self.bound.filter(|_| self.sense == Sense::Maximize)
    }

    /// Whether the bound leaves out solutions at which an unknown without a finite range lies far
    /// beyond its size in the relaxation, or beyond a proof's assumed box.
    pub fn assumes_scale(&self) -> bool {
        self.assumes_scale
    }

    /// The region and gap of the proof, if one was asked for. The status and the bound hold within
    /// that region.
    pub fn proof(&self) -> Option<&Proof> {
        self.proof.as_ref()
    }

    /// How much work the search did, and how well that supports the list.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }
}

impl<'a> IntoIterator for &'a Enumeration {
    type Item = &'a Solution;
    type IntoIter = std::slice::Iter<'a, Solution>;

    fn into_iter(self) -> Self::IntoIter {
        self.solutions.iter()
    }
}

impl fmt::Display for Enumeration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_indices = self.solutions.iter().any(|solution| solution.index.is_some());
        let cell = |is_shown: bool, width: usize, text: Option<String>| match is_shown {
            true => format!("{:>width$}  ", text.as_deref().unwrap_or("?")),
            false => String::new(),
        };
        let counts = |index, multiplicity| {
            cell(has_indices, 5, index) + &cell(self.up_to_symmetry, 12, multiplicity)
        };
        if self.solutions.is_empty() {
            writeln!(f, "no solution found")?;
        } else {
            let counts = counts(Some("index".into()), Some("multiplicity".into()));
            writeln!(f, "rank  {:>16}  {counts}residual  certified", "objective")?;
        }
        for (rank, solution) in (1..).zip(&self.solutions) {
            let Solution { objective, residual, certified, isolated, .. } = solution;
            let certified = match certified {
                true if solution.index_verified => "yes, with its index",
                true => "yes",
                false => "no",
            };
            let note = if *isolated { "" } else { ", not isolated" };
            let [index, multiplicity] =
                [solution.index, solution.multiplicity].map(|n| n.map(|n| n.to_string()));
            let counts = counts(index, multiplicity);
            writeln!(
                f,
                "{rank:>4}  {objective:>16.9e}  {counts}{residual:>8.1e}  {certified}{note}"
            )?;
        }
        if let Some(bound) = self.bound {
            let side = if self.sense == Sense::Minimize { "lower" } else { "upper" };
            let scope = if self.assumes_scale { " near the problem's scale" } else { "" };
            writeln!(f, "{side} bound on all others{scope}: {bound:.9e}")?;
        }
        if let Statistics { starts, fewest_hits, support: Some(support), .. } = self.statistics
            && self.status == Status::BestFound
        {
            write!(f, "support: {support} ({starts} starts")?;
            if !self.solutions.is_empty() {
                write!(f, ", at least {fewest_hits} of them to each solution")?;
            }
            writeln!(f, ")")?;
        }
        if let Some(proof) = &self.proof {
            writeln!(f, "{proof}")?;
        }
        write!(f, "status: {}", self.status)?;
        match self.stop {
            Stop::Done => Ok(()),
            stop => write!(f, " ({stop})"),
        }
    }
}
