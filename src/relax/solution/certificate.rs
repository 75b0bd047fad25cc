//! The dual solution, and the polynomial identity that it stands for.

use crate::linalg::dense::{Llt, Spectrum, product};
use crate::poly::{Monomial, Polynomial};
use crate::relax::forms::form::CONSTANT;
use crate::relax::forms::tableau::Tableau;
use crate::relax::program::linear::{Block, Linearized};
use crate::relax::program::outcome::Dual;
use crate::relax::shape::generators::Factor;
use crate::relax::shape::layout::Frame;
use faer::Mat;

/// `g·(basis' gram basis)`, where g is the product of the factors and `gram` is semidefinite.
#[derive(Clone, Debug)]
pub(crate) struct Square {
    pub(crate) factors: Vec<Factor>,
    pub(crate) basis: Vec<Monomial>,
    pub(crate) gram: Mat<f64>,
}

/// The identity `cost − bound = Σ squares + Σ multipliersᵢ·hᵢ`, which holds up to a small residual.
/// The bound is the constant that is left when the right side is taken from the cost.
#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    /// Whether the cost is left out and the bound is 1, which shows that nothing is feasible.
    pub(crate) ray: bool,
    pub(crate) squares: Vec<Square>,
    /// One for each equality.
    pub(crate) multipliers: Vec<Polynomial>,
}

/// `cost − Σ gram•block − Σ multiplier·equation`, moment by moment. Its constant is the raw bound.
#[derive(Clone, Debug)]
pub(crate) struct Residual {
    pub(crate) values: Vec<f64>,
    /// The sum of the sizes of each value's summands, which bounds its rounding error.
    pub(crate) sizes: Vec<f64>,
}

impl Residual {
    fn subtract(&mut self, moment: usize, value: f64) {
        self.values[moment] -= value;
        self.sizes[moment] += value.abs();
    }

    fn subtract_equations(&mut self, linear: &Linearized, multipliers: &[f64]) {
        for (equation, multiplier) in linear.equations.iter().zip(multipliers) {
            equation.iter().for_each(|&(moment, value)| self.subtract(moment, multiplier * value));
        }
    }
}

impl Dual {
    /// Makes the Gram matrices semidefinite, whatever the backend returned, finds the multipliers
    /// of the eliminated equations, and returns what is left of the identity. For a `ray` the cost
    /// is left out.
    pub(crate) fn complete(
        &mut self,
        linear: &Linearized,
        tableau: &Tableau,
        ray: bool,
    ) -> Residual {
        /// The second round refines the first.
        const ROUNDS: usize = 2;
        let values = if ray { vec![0.0; linear.cost.len()] } else { linear.cost.clone() };
        let mut residual = Residual { sizes: values.iter().map(|c| c.abs()).collect(), values };
        for (block, gram) in linear.blocks.iter().zip(&mut self.grams) {
            make_semidefinite(gram);
            for term in &block.terms {
                let weight = term.multiplicity() * gram[(term.row, term.column)];
                residual.subtract(term.moment, weight * term.value);
            }
        }
        residual.subtract_equations(linear, &self.multipliers);
        for _ in 0..ROUNDS {
            let step = tableau.multipliers(&residual.values);
            residual.subtract_equations(linear, &step);
            self.multipliers
                .iter_mut()
                .zip(step)
                .for_each(|(multiplier, step)| *multiplier += step);
        }
        residual
    }

    pub(crate) fn certificate(
        &self,
        frame: &Frame,
        linear: &Linearized,
        residual: &Residual,
        ray: bool,
    ) -> Certificate {
        let constant = residual.values[CONSTANT];
        let scale = if ray && constant > 0.0 { constant.recip() } else { 1.0 };
        let mut terms = vec![Vec::new(); frame.problem.equalities().len()];
        for (multiple, &value) in linear.multiples.iter().zip(&self.multipliers) {
            terms[multiple.equality].push((multiple.monomial.clone(), scale * value));
        }
        let square = |(block, gram): (&Block, &Mat<f64>)| Square {
            factors: frame.generators[block.generator].factors.clone(),
            basis: block.basis.clone(),
            gram: gram * (scale / block.divisor),
        };
        let mut certificate = Certificate {
            ray,
            squares: linear.blocks.iter().zip(&self.grams).map(square).collect(),
            multipliers: terms.into_iter().map(Polynomial::from_terms).collect(),
        };
        if frame.rules.equalities().next().is_some() {
            certificate.add_rule_multipliers(frame, linear);
        }
        certificate
    }
}

impl Certificate {
    /// The identity holds for reduced monomials. The rules' multipliers are what reduces it.
    fn add_rule_multipliers(&mut self, frame: &Frame, linear: &Linearized) {
        let mut quotients = vec![Vec::new(); self.multipliers.len()];
        let mut divide = |polynomial: &Polynomial, monomial: &Monomial, weight: f64| {
            for (term, value) in polynomial.terms() {
                frame.rules.divide(term * monomial, weight * value, |equality, monomial, value| {
                    quotients[equality].push((monomial.clone(), value));
                });
            }
        };
        if !self.ray {
            divide(&frame.problem.cost(), &Monomial::one(), 1.0);
        }
        for (block, Square { basis, gram, .. }) in linear.blocks.iter().zip(&self.squares) {
            let g = &frame.generators[block.generator].polynomial;
            for (row, a) in basis.iter().enumerate() {
                for (column, b) in basis.iter().enumerate() {
                    divide(g, &(a * b), -gram[(row, column)]);
                }
            }
        }
        for (h, multiplier) in frame.problem.equalities().iter().zip(&self.multipliers) {
            multiplier.terms().for_each(|(monomial, value)| divide(h, monomial, -value));
        }
        for (multiplier, terms) in self.multipliers.iter_mut().zip(quotients) {
            *multiplier += Polynomial::from_terms(terms);
        }
    }
}

/// Sets negative eigenvalues to zero.
fn make_semidefinite(gram: &mut Mat<f64>) {
    if Llt::of(gram.as_ref()).is_some() {
        return;
    }
    let size = gram.nrows();
    *gram = Spectrum::of(gram.as_ref()).map_or(Mat::zeros(size, size), |eigen| {
        let root = eigen.scaled_vectors(|value| value.max(0.0).sqrt());
        product(root.as_ref(), root.transpose())
    });
}
