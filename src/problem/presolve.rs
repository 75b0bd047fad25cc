//! A smaller problem with the same solutions, and the way back.

use super::eliminate::{Definition, Eliminator};
use super::{Elimination, Functions, Problem, natural_sizes};
use crate::Monitor;
use crate::poly::{Coefficient, Polynomial, Rational, nearest};

/// A problem without its fixed and defined variables, as a minimisation.
///
/// The reduction is done in exact arithmetic: the feasible points of `exact` within the bounds of
/// `problem` correspond one to one to the user's, and its objective is the user's cost.
#[derive(Clone, Debug)]
pub(crate) struct Presolved {
    /// `exact`, rounded to floats. It may have no variables left.
    pub(crate) problem: Problem,
    pub(crate) exact: Functions<Rational>,
    /// The user's index of each variable that is left, ascending.
    pub(crate) kept: Vec<usize>,
    /// In the order of elimination, and in the user's numbering.
    pub(crate) definitions: Vec<Definition>,
    /// The [natural sizes](natural_sizes) of the user's variables.
    pub(crate) user_sizes: Vec<f64>,
}

impl Presolved {
    pub(crate) fn new(problem: &Problem, elimination: Elimination) -> Self {
        Self::watched(problem, elimination, &Monitor::default()).expect("nothing stops it")
    }

    /// `None` if it is told to stop.
    pub(crate) fn watched(
        problem: &Problem,
        elimination: Elimination,
        monitor: &Monitor,
    ) -> Option<Self> {
        let go_on = || (!monitor.should_stop()).then_some(());
        let mut eliminator = Eliminator::new(problem, elimination, monitor)?;
        eliminator.run();
        go_on()?;
        let mut is_kept = vec![true; problem.variable_count()];
        eliminator.definitions.iter().for_each(|gone| is_kept[gone.variable] = false);
        let kept: Vec<usize> = (0..is_kept.len()).filter(|&i| is_kept[i]).collect();
        let exact = eliminator.take_functions().map(|polynomial| renumber(polynomial, &kept));
        go_on()?;
        let bounds = kept.iter().map(|&i| eliminator.bounds[i]).collect();
        let problem = Problem::derived(bounds, exact.map(|polynomial| polynomial.map(nearest)));
        go_on()?;
        Some(Self {
            problem,
            exact,
            kept,
            definitions: eliminator.definitions,
            user_sizes: eliminator.sizes,
        })
    }

    /// The [natural sizes](natural_sizes) of the variables that are left.
    pub(crate) fn natural_sizes(&self) -> Vec<f64> {
        /// Elimination leaves tiny coefficients between distant variables, which say nothing of
        /// their sizes. So it may change a size by at most this factor.
        const MAX_DRIFT: f64 = 1e3;
        let before = self.reduce(&self.user_sizes);
        if self.definitions.is_empty() {
            return before;
        }
        let near =
            |(size, before): (f64, f64)| size.max(before / MAX_DRIFT).min(before * MAX_DRIFT);
        natural_sizes(&self.problem).into_iter().zip(before).map(near).collect()
    }

    /// Whether a constraint has become a false statement about constants, which proves that the
    /// problem is infeasible.
    pub(crate) fn is_contradictory(&self) -> bool {
        self.exact.iter().skip(1).any(|constraint| constraint.degree() == 0)
    }

    /// The reduced point for one in the user's variables.
    pub(crate) fn reduce(&self, point: &[f64]) -> Vec<f64> {
        self.kept.iter().map(|&i| point[i]).collect()
    }

    /// The user's point for a reduced one.
    pub(crate) fn restore(&self, point: &[f64]) -> Vec<f64> {
        if !self.kept.is_empty() {
            return self.restore_with(point, nearest);
        }
        // The definitions are then one linear solve, which is worth doing without rounding.
        self.restore_with(&[], Rational::clone).iter().map(nearest).collect()
    }

    /// [`restore`](Self::restore) in any arithmetic, into which `convert` takes the coefficients.
    pub(crate) fn restore_with<T: Coefficient>(
        &self,
        point: &[T],
        convert: impl Fn(&Rational) -> T,
    ) -> Vec<T> {
        let mut full = vec![T::zero(); self.kept.len() + self.definitions.len()];
        self.kept.iter().zip(point).for_each(|(&i, value)| full[i] = value.clone());
        for Definition { variable, value } in self.definitions.iter().rev() {
            full[*variable] = value.map(&convert).value_at(&full);
        }
        full
    }
}

fn renumber(polynomial: &Polynomial<Rational>, kept: &[usize]) -> Polynomial<Rational> {
    polynomial.renumber(|i| kept.partition_point(|&earlier| earlier < i))
}
