//! The continued flow, its stability, and what it says about other solutions.

use super::Cavity;
use crate::pde::stability::{self, Spectrum};
use crate::refine::continuation::{self, Branch};
use crate::{Error, Problem, Result};
use std::time::Instant;

/// Which eigenvalues decide stability. Both are in the paper's units, with every equation
/// multiplied by h².
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stability {
    /// The paper's: those of the whole Jacobian, which treats the Poisson equation as dynamics too.
    Jacobian,
    /// The flow's own: ψ follows ω at every instant. Divide by h²R for a growth rate in the time
    /// that a lid of unit speed takes to cross.
    Dynamic,
}

/// The outcome of the paper's non-optimality test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Optimality {
    /// The continued flow is lower, so the solution is not the minimum.
    #[non_exhaustive]
    NotMinimal {
        /// The energy of the continued flow.
        continued: f64,
    },
    /// The continued flow is no lower, or was not reached. That proves nothing.
    Inconclusive,
}

impl Cavity {
    /// The branch that starts at the one solution for R = 0, followed up to this case's R. Building the
    /// equations counts towards the time limit, but is not interrupted.
    ///
    /// ```
    /// use polyrank::{cavity::Cavity, refine::continuation::Options};
    ///
    /// let branch = Cavity::new(100.0, 1.0, 10).continued(Options::new())?;
    /// assert!((branch.solution().unwrap().objective - 0.016905).abs() < 1e-6);
    /// # Ok::<(), polyrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`problem`](Self::problem), or if an option is out of range.
    pub fn continued(&self, mut options: continuation::Options) -> Result<Branch> {
        let began = Instant::now();
        Error::require(self.reynolds.is_finite(), Self::REYNOLDS, "finite")?;
        let stokes = Self { reynolds: 0.0, ..*self }.bare_problem()?;
        let rest = vec![0.0; stokes.variable_count()];
        options.control.count_from(began);
        continuation::follow(&stokes, &rest, Self::REYNOLDS, self.reynolds, options)
    }

    /// The rightmost eigenvalues of the solution `point`. The options' masses are replaced.
    ///
    /// ```
    /// use polyrank::cavity::{Cavity, Stability};
    ///
    /// let cavity = Cavity::new(10.0, 1.0, 8);
    /// let branch = cavity.continued(Default::default())?;
    /// let point = &branch.solution().unwrap().values;
    /// assert!(cavity.flow(point)?.psi.min() < 0.0);
    /// assert!(cavity.stability(point, Stability::Dynamic, Default::default())?.is_stable());
    /// # Ok::<(), polyrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`problem`](Self::problem) and [`stability::spectrum`].
    pub fn stability(
        &self,
        point: &[f64],
        kind: Stability,
        mut options: stability::Options,
    ) -> Result<Spectrum> {
        let began = Instant::now();
        let problem = self.bare_problem()?;
        let poisson = match kind {
            Stability::Jacobian => self.grid()?.x().density().powi(2),
            Stability::Dynamic => 0.0,
        };
        let masses = [poisson, self.forms()].map(|mass| vec![mass; problem.variable_count() / 2]);
        options.control.count_from(began);
        stability::spectrum(&problem, point, options.masses(masses.concat()))
    }

    /// The paper's test: a solution whose `energy` is above that of the [continued](Self::continued)
    /// flow, by more than a millionth, is not the minimum.
    ///
    /// # Errors
    /// As for [`continued`](Self::continued), or if the energy is not finite.
    pub fn test_optimality(
        &self,
        energy: f64,
        options: continuation::Options,
    ) -> Result<Optimality> {
        Error::require(energy.is_finite(), "energy", "finite")?;
        Ok(match self.continued(options)?.solution().map(|flow| flow.objective) {
            Some(continued) if energy > continued * (1.0 + 1e-6) => {
                Optimality::NotMinimal { continued }
            }
            _ => Optimality::Inconclusive,
        })
    }

    /// The problem without its coarse grids.
    pub(super) fn bare_problem(&self) -> Result<Problem> {
        self.equations()?.model.build()
    }
}
