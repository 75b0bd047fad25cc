//! Problems with absolute values, as the smooth pieces on which each argument keeps its sign.
//!
//! A point at which some arguments vanish, with independent gradients, is a local minimiser if it is
//! one on two opposite pieces (A. Griewank and A. Walther, "First- and second-order optimality
//! conditions for piecewise smooth objective functions", Optim. Methods Softw. 31, 2016, 904-930).

use crate::Problem;
use crate::expr::{Function, Rounded};
use crate::poly::{Call, Coefficient, Monomial, Polynomial, nearest};
use crate::problem::Functions;

/// With more absolute values, compiling each piece costs too much.
const MAX_CORNERS: usize = 500;
/// An argument vanishes if it is at most this share of the larger of 1 and its terms.
const VANISHING: f64 = 1e-9;

/// A problem and its absolute values.
#[derive(Debug)]
pub(super) struct Pieces {
    problem: Problem,
    /// Ascending.
    corners: Vec<Call>,
}

impl Pieces {
    /// `None` if the problem has no absolute value, or too many.
    pub(super) fn of(problem: &Problem) -> Option<Self> {
        let calls = problem.functions().iter().flat_map(Polynomial::all_calls);
        let mut corners: Vec<Call> = calls.filter(|call| call.function == Function::Abs).collect();
        corners.sort_unstable();
        corners.dedup();
        let is_wanted = (1..=MAX_CORNERS).contains(&corners.len());
        is_wanted.then(|| Self { problem: problem.clone(), corners })
    }

    /// The sign of each argument at a point, or `None` where it vanishes.
    pub(super) fn signs(&self, point: &[f64]) -> Vec<Option<bool>> {
        let sign = |call: &Call| {
            let Rounded { value, scale } = call.argument_in(&|i| point[i].into());
            (value.abs() > VANISHING * scale.max(1.0)).then_some(value > 0.0)
        };
        self.corners.iter().map(sign).collect()
    }

    /// The smooth problem on which each argument is positive, or else negative.
    pub(super) fn piece(&self, is_positive: &[bool]) -> Problem {
        let smooth = |p: &Polynomial| self.resolve(p, is_positive, &|p| p.map(nearest));
        let mut functions: Functions = self.problem.minimization().map(smooth);
        let side = |corner: &Call| smooth(&Polynomial::from_terms([(corner.clone().into(), 1.0)]));
        functions.inequalities.extend(self.corners.iter().map(side));
        Problem::derived(self.problem.bounds().to_vec(), functions)
    }

    /// The terms with ±a for each |a|. `convert` makes their coefficients of exact ones.
    fn resolve<T: Coefficient>(
        &self,
        polynomial: &Polynomial<T>,
        is_positive: &[bool],
        convert: &dyn Fn(&Polynomial<crate::poly::Rational>) -> Polynomial<T>,
    ) -> Polynomial<T> {
        let factor = |call: &Call| {
            let argument = self.resolve(call.argument(), is_positive, &Polynomial::clone);
            convert(&match self.corners.binary_search(call) {
                Ok(corner) if is_positive[corner] => argument,
                Ok(_) => -argument,
                Err(_) => {
                    let call = Call::new(call.function, argument);
                    Polynomial::from_terms([(Monomial::from(call), 1.into())])
                }
            })
        };
        let term = |(monomial, c): (&Monomial, &T)| {
            let first = Polynomial::from_terms([(monomial.with_calls([]), c.clone())]);
            monomial.calls().iter().fold(first, |product, call| product * factor(call))
        };
        polynomial.terms().map(term).sum()
    }
}
