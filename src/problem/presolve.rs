//! A smaller problem with the same solutions, and the way back.

use super::eliminate::{Definition, Eliminator};
use super::scaling::MAX_WRITTEN;
use super::{Elimination, Enclosed, Functions, Problem, natural_sizes};
use crate::Monitor;
use crate::expr::Builder;
use crate::interval::Interval;
use crate::linalg::vector::max_norm;
use crate::poly::{Polynomial, Rational, nearest};
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

/// A problem without its fixed and defined variables, as a minimisation.
///
/// The reduction is done in exact arithmetic: the feasible points of `exact` within the bounds of
/// `problem` correspond one to one to the user's, and its objective is the user's cost.
#[derive(Clone, Debug)]
pub(crate) struct Presolved {
    /// `exact` in floats, with its written forms if it is small. It may have no variables left.
    pub(crate) problem: Problem,
    /// Where nothing was eliminated, it is expanded from `original` only when it is needed.
    exact: OnceLock<Option<Functions<Rational>>>,
    original: Problem,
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
        let user_sizes = natural_sizes(problem);
        let is_small = problem.variable_count() <= MAX_WRITTEN;
        if !is_small && !Eliminator::may_pay(problem, elimination) {
            return Some(Self::unchanged(problem, user_sizes, OnceLock::new()));
        }
        let written = problem.minimization();
        let Some(exact) = written.expand(monitor) else {
            return go_on().map(|()| Self::unchanged(problem, user_sizes, None.into()));
        };
        let mut eliminator =
            Eliminator::new(problem, (&written, exact), user_sizes, elimination, monitor)?;
        drop(written);
        eliminator.run();
        go_on()?;
        let mut is_kept = vec![true; problem.variable_count()];
        eliminator.definitions.iter().for_each(|gone| is_kept[gone.variable] = false);
        let kept: Vec<usize> = (0..is_kept.len()).filter(|&i| is_kept[i]).collect();
        let (exact, forms) = eliminator.take_functions();
        let position = |i: usize| kept.partition_point(|&earlier| earlier < i);
        let domain = exact.domain.map(|call| call.renumber(&position));
        let exact = Functions { domain, ..exact.map(|polynomial| polynomial.renumber(position)) };
        go_on()?;
        let bounds = kept.iter().map(|&i| eliminator.bounds[i]).collect();
        // An eliminated variable that a form still names cancels there, so any value in the domain
        // will do. One that the domain depends on is a number.
        let numbers = eliminator.definitions.iter().filter(|gone| gone.value.degree() == 0);
        let numbers: FxHashMap<_, _> = numbers.map(|gone| (gone.variable, &gone.value)).collect();
        let image = |builder: &mut Builder, i| match kept.binary_search(&i) {
            Ok(position) => builder.variable(position),
            Err(_) if let Some(number) = numbers.get(&i) => number.write_near(builder),
            Err(_) => builder.number(0.0),
        };
        let mut forms = forms.into_iter().map(|form| Some(form?.substitute(image)));
        let rounded =
            exact.map(|p| p.map(nearest).with_numbers().with_written(forms.next().flatten()));
        let mut rounded = Functions { domain: Default::default(), ..rounded };
        // A number such as exp(3 log 2) − 8 may be zero, and its rounding must not say otherwise.
        let constraints = rounded.equalities.iter_mut().chain(&mut rounded.inequalities);
        for (row, exact) in constraints.zip(exact.iter().skip(1)) {
            if exact.has_functions() && exact.span() == 0 && exact.range(&[]).contains(0.0) {
                *row = Polynomial::zero();
            }
        }
        if !rounded.iter().all(Polynomial::is_finite) {
            return Some(Self::unchanged(problem, eliminator.sizes, OnceLock::new()));
        }
        go_on()?;
        Some(Self {
            problem: Problem::derived(bounds, rounded),
            exact: Some(exact).into(),
            original: problem.clone(),
            kept,
            definitions: eliminator.definitions,
            user_sizes: eliminator.sizes,
        })
    }

    fn unchanged(
        problem: &Problem,
        user_sizes: Vec<f64>,
        exact: OnceLock<Option<Functions<Rational>>>,
    ) -> Self {
        let is_small = problem.variable_count() <= MAX_WRITTEN;
        let mut functions = problem.functions().map(|polynomial| {
            polynomial.clone().with_written(is_small.then(|| polynomial.factored()).flatten())
        });
        functions.objective = functions.objective.multiple(problem.sense().sign());
        functions.objective = functions.objective.compiled(&mut Builder::default());
        Self {
            problem: Problem::derived(problem.bounds().to_vec(), functions),
            exact,
            original: problem.clone(),
            kept: (0..problem.variable_count()).collect(),
            definitions: Vec::new(),
            user_sizes,
        }
    }

    /// The reduced functions without any rounding. `None` if expanding the model exactly is too much
    /// work, or the monitor says to stop first: nothing can then be proven.
    pub(crate) fn exact(&self, monitor: &Monitor) -> Option<&Functions<Rational>> {
        if self.exact.get().is_none() {
            let exact = self.original.minimization().expand(monitor);
            (exact.is_some() || !monitor.should_stop()).then_some(())?;
            self.exact.get_or_init(|| exact);
        }
        self.exact.get()?.as_ref()
    }

    /// The [exact](Self::exact) functions in intervals.
    pub(crate) fn enclosed(&self, monitor: &Monitor) -> Option<Enclosed> {
        Some(Enclosed::new(self.exact(monitor)?, self.problem.functions()))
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
        let Some(Some(exact)) = self.exact.get() else { return false };
        let constant = |p: &Polynomial<Rational>| (p.span() == 0).then(|| p.range(&[]));
        let ranges = || Vec::from_iter(self.problem.bounds().iter().map(|&range| range.into()));
        let is_nonzero = |h: &Polynomial<Rational>| h.degree() == 0 && !h.is_zero();
        let is_negative =
            |g: &Polynomial<Rational>| g.degree() == 0 && g.value_at(&[]) < Rational::ZERO;
        exact
            .equalities
            .iter()
            .any(|h| is_nonzero(h) || constant(h).is_some_and(|h| !h.contains(0.0)))
            || exact
                .inequalities
                .iter()
                .any(|g| is_negative(g) || constant(g).is_some_and(|g| g.upper() < 0.0))
            || (!exact.domain.is_whole() && exact.domain.misses(&ranges()))
    }

    /// Holds the cost, if no variable is left and the one point is proven to be feasible.
    pub(crate) fn only_cost(&self) -> Option<Interval> {
        let exact = self.exact(&Monitor::default()).filter(|_| self.kept.is_empty())?;
        let is_feasible = exact.domain.holds(&[])
            && exact.equalities.iter().all(Polynomial::is_zero)
            && exact.inequalities.iter().all(|g| g.range(&[]).lower() >= 0.0);
        is_feasible.then(|| exact.objective.range(&[]))
    }

    /// The positions of the user's integer variables among those that are left.
    pub(crate) fn integers(&self) -> impl Iterator<Item = usize> {
        self.original.integers().iter().filter_map(|i| self.kept.binary_search(i).ok())
    }

    /// The reduced point for one in the user's variables.
    pub(crate) fn reduce(&self, point: &[f64]) -> Vec<f64> {
        self.kept.iter().map(|&i| point[i]).collect()
    }

    /// Whether floats give the eliminated variables of a user's point to about six digits. They do not give
    /// sin(x + 10¹⁶).
    pub(crate) fn restores_closely(&self, point: &[f64]) -> bool {
        !self.definitions.iter().any(|gone| gone.value.has_functions()) || {
            let thin = Vec::from_iter(self.kept.iter().map(|&i| Interval::from(point[i])));
            let size = max_norm(point).max(1e-3);
            let is_close =
                |(range, &x): (Interval, &f64)| (range - x.into()).magnitude() <= 1e-6 * size;
            self.restore_box(&thin).into_iter().zip(point).all(is_close)
        }
    }

    /// Holds the user's points for a reduced box.
    pub(crate) fn restore_box(&self, ranges: &[Interval]) -> Vec<Interval> {
        let mut full = vec![Interval::ENTIRE; self.kept.len() + self.definitions.len()];
        self.kept.iter().zip(ranges).for_each(|(&i, &range)| full[i] = range);
        for definition in self.definitions.iter().rev() {
            full[definition.variable] = definition.value.range(&full);
        }
        full
    }

    /// The user's point for a reduced one.
    pub(crate) fn restore(&self, point: &[f64]) -> Vec<f64> {
        if self.kept.is_empty() && !self.definitions.iter().any(|gone| gone.value.has_functions()) {
            // The definitions are then one linear solve, which is worth doing without rounding.
            let mut full = vec![Rational::ZERO; self.definitions.len()];
            for definition in self.definitions.iter().rev() {
                full[definition.variable] = definition.value.value_at(&full);
            }
            return full.iter().map(nearest).collect();
        }
        let mut full = vec![0.0; self.kept.len() + self.definitions.len()];
        self.kept.iter().zip(point).for_each(|(&i, &value)| full[i] = value);
        for definition in self.definitions.iter().rev() {
            full[definition.variable] = definition.value_at(&full);
        }
        full
    }
}
