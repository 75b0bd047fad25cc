//! Compiled Jacobians and Hessians, with their sparsity patterns.

use super::{Coefficient, Evaluator, Polynomial};
use crate::expr::Builder;
use crate::linalg::Pattern;

/// A map from n variables to m polynomials, with its Jacobian.
#[derive(Clone, Debug)]
pub(crate) struct System<T = f64> {
    pub(crate) values: Evaluator<T>,
    /// The Jacobian's nonzeros, in the order of `pattern`.
    pub(crate) jacobian: Evaluator<T>,
    pub(crate) pattern: Pattern,
}

impl<T: Coefficient + Copy + 'static> System<T> {
    pub(crate) fn new(polynomials: &[Polynomial<T>], variables: usize) -> Self {
        let mut pattern = Pattern { width: variables, row_starts: vec![0], columns: vec![] };
        let derivatives = polynomials.iter().flat_map(|polynomial| {
            let gradient = polynomial.gradient();
            pattern.columns.extend(gradient.iter().map(|(variable, _)| variable));
            pattern.row_starts.push(pattern.columns.len());
            gradient.into_iter().map(|(_, derivative)| derivative)
        });
        let jacobian = Evaluator::new(derivatives, variables);
        Self { values: Evaluator::new(polynomials, variables), jacobian, pattern }
    }
}

impl System {
    /// Evaluates the polynomials as they were written, if any [is factored](is_factored).
    pub(crate) fn as_written(polynomials: &[Polynomial], variables: usize) -> Self {
        if !is_factored(polynomials) {
            return Self::new(polynomials, variables);
        }
        let mut pattern = Pattern { width: variables, row_starts: vec![0], columns: vec![] };
        let (mut builder, mut values, mut partials) = (Builder::default(), Vec::new(), Vec::new());
        for polynomial in polynomials {
            let value = polynomial.write(&mut builder);
            for (variable, partial) in builder.gradient(value) {
                pattern.columns.push(variable);
                partials.push(partial);
            }
            pattern.row_starts.push(pattern.columns.len());
            values.push(value);
        }
        let [values, jacobian] =
            [values, partials].map(|ids| Evaluator::of_program(&builder, &ids));
        Self { values, jacobian, pattern }
    }
}

/// Whether multiplying out any of the polynomials may bring in a cancellation.
pub(crate) fn is_factored(polynomials: &[Polynomial]) -> bool {
    polynomials.iter().any(|polynomial| polynomial.factored().is_some())
}

/// One second derivative of one polynomial, on or below the diagonal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HessianEntry {
    pub(crate) polynomial: usize,
    pub(crate) row: usize,
    pub(crate) column: usize,
}

/// The second derivatives of a list of polynomials, from which a Lagrangian's Hessian is summed.
#[derive(Clone, Debug)]
pub(crate) struct Hessian {
    /// The value of each of `entries`.
    pub(crate) values: Evaluator,
    pub(crate) entries: Vec<HessianEntry>,
}

impl Hessian {
    /// Differentiates the polynomials as they were written, if any [is factored](is_factored).
    pub(crate) fn as_written(polynomials: &[Polynomial], variables: usize) -> Self {
        if !is_factored(polynomials) {
            return Self::new(polynomials, variables);
        }
        let (mut builder, mut entries, mut seconds) = (Builder::default(), Vec::new(), Vec::new());
        for (polynomial, source) in polynomials.iter().enumerate() {
            let value = source.write(&mut builder);
            for (row, first) in builder.gradient(value) {
                for (column, second) in builder.gradient(first).into_iter().filter(|s| s.0 <= row) {
                    entries.push(HessianEntry { polynomial, row, column });
                    seconds.push(second);
                }
            }
        }
        Self { values: Evaluator::of_program(&builder, &seconds), entries }
    }

    pub(crate) fn new(polynomials: &[Polynomial], variables: usize) -> Self {
        let (mut entries, mut derivatives) = (Vec::new(), Vec::new());
        for (polynomial, source) in polynomials.iter().enumerate() {
            for (row, first) in source.gradient() {
                for (column, second) in first.gradient().into_iter().filter(|(c, _)| *c <= row) {
                    entries.push(HessianEntry { polynomial, row, column });
                    derivatives.push(second);
                }
            }
        }
        Self { values: Evaluator::new(derivatives, variables), entries }
    }
}
