//! A result together with its problem.

use crate::enumerate::{Enumeration, merge};
use crate::{Error, Problem, Result};

/// A result and the problem that it is for: what a saved file holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    problem: Problem,
    result: Enumeration,
}

impl Run {
    /// Pairs a problem with its result.
    ///
    /// # Errors
    /// If the result is for another problem, if only by the value of a parameter.
    pub fn new(problem: Problem, result: Enumeration) -> Result<Self> {
        let fits = result.fingerprint == problem.fingerprint()
            && result.solutions().iter().all(|solution| *solution.names == *problem.names());
        Error::require(fits, "result", "for this problem")?;
        Ok(Self { problem, result })
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The result, as it was saved. [`Enumeration::check`] tests it again.
    pub fn result(&self) -> &Enumeration {
        &self.result
    }

    /// Whether `problem` has exactly this run's unknowns, bounds, constraints and objective. Its
    /// hints to the search may differ, and so may what rounding hides of how it was written.
    pub fn is_for(&self, problem: &Problem) -> bool {
        self.problem.names() == problem.names()
            && self.problem.bounds() == problem.bounds()
            && self.problem.sense() == problem.sense()
            && self.problem.functions() == problem.functions()
    }

    /// One run for each distinct problem, in order of first appearance, with the solutions
    /// that all runs for that problem found. See [`Enumeration::merge`].
    ///
    /// # Errors
    /// As for [`Enumeration::merge`].
    pub fn merge(
        runs: impl IntoIterator<Item = Self>,
        options: merge::Options,
    ) -> Result<Vec<Self>> {
        let mut groups: Vec<(Problem, Vec<Enumeration>)> = Vec::new();
        for run in runs {
            match groups.iter_mut().find(|(problem, results)| {
                run.is_for(problem) && results[0].fingerprint == run.result.fingerprint
            }) {
                Some((_, results)) => results.push(run.result),
                None => groups.push((run.problem, vec![run.result])),
            }
        }
        options.control.run(|monitor| {
            let merge = |(problem, results)| {
                let result = merge::merge(&problem, results, &options, monitor)?;
                Ok(Self { problem, result })
            };
            groups.into_iter().map(merge).collect()
        })
    }
}
