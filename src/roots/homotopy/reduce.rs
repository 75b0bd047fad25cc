//! Exact changes of a system that keep its roots: linear equations are used up, and units chosen.

use super::arithmetic::{Wide, widened};
use super::certify::wide_size;
use crate::poly::{Monomial, Polynomial, Rational};
use crate::problem::{Bounds, Functions, natural_sizes};
use crate::roots::ComplexRational;
use crate::{Error, Monitor, Problem, Result};
use dashu_int::UBig;
use num_complex::Complex;
use num_traits::Zero;

pub(super) type Exact = Polynomial<ComplexRational>;

/// A square system with the same roots as the user's, and the way back. In each polynomial the
/// variable after the last unknown is the parameter, if there is one.
#[derive(Clone, Debug)]
pub(super) struct Reduction {
    pub(super) equations: Vec<Exact>,
    /// Each of the user's unknowns, as an affine function.
    pub(super) originals: Vec<Exact>,
}

impl Reduction {
    pub(super) fn identity(equations: Vec<Exact>) -> Self {
        Self { originals: (0..equations.len()).map(Polynomial::variable).collect(), equations }
    }

    /// Solves linear equations for one unknown each, while the rest stay sparse. The coefficients
    /// then cancel where they would not in a random system, which can lower the mixed volume.
    pub(super) fn without_linear_equations(&self, monitor: &Monitor) -> Self {
        let max_terms = 3 * term_count(&self.equations);
        let mut reduced = self.clone();
        for row in (0..self.equations.len()).rev() {
            if reduced.equations.len() > 1
                && !monitor.should_stop()
                && let Some(smaller) = reduced.without(row, max_terms, monitor)
            {
                reduced = smaller;
            }
        }
        reduced
    }

    fn without(&self, row: usize, max_terms: usize, monitor: &Monitor) -> Option<Self> {
        let equation = Some(&self.equations[row]).filter(|equation| equation.degree() == 1)?;
        let unknowns = equation.variables().into_iter().filter(|&i| i < self.equations.len());
        // A power of a sum has at most this many terms.
        let growth = |p: &Exact, variable: usize| -> f64 {
            let exponents = p.terms().map(|(monomial, _)| monomial.exponent(variable) as i32);
            exponents
                .filter(|&e| e > 0)
                .map(|e| (equation.terms().len() as f64 - 1.0).powi(e))
                .sum()
        };
        let fill = |variable: usize| {
            let linear = self.equations.iter().filter(|p| p.degree() == 1);
            let all: f64 = self.equations.iter().map(|p| growth(p, variable)).sum();
            (linear.filter(|p| growth(p, variable) > 0.0).count(), all as usize, variable)
        };
        let (_, expanded, variable) = unknowns.map(fill).min()?;
        if expanded > 4 * max_terms {
            return None;
        }
        let value = equation.solved_for(variable);
        let substitute = |p: &Exact| {
            if monitor.should_stop() {
                return None;
            }
            let sum = p.replace(variable, &value);
            sum.check().ok().map(|()| sum.renumber(|i| i - usize::from(i > variable)))
        };
        let others = self.equations.iter().enumerate().filter(|&(other, _)| other != row);
        let equations: Vec<_> = others.map(|(_, p)| substitute(p)).collect::<Option<_>>()?;
        let originals = self.originals.iter().map(substitute).collect::<Option<_>>()?;
        (term_count(&equations) <= max_terms).then_some(Self { equations, originals })
    }

    /// The system at one value of the parameter.
    pub(super) fn at(&self, parameter: &ComplexRational) -> Self {
        let n = self.equations.len();
        let fix = |p: &Exact| p.fix(|i| (i == n).then(|| parameter.clone()));
        Self {
            equations: self.equations.iter().map(fix).collect(),
            originals: self.originals.iter().map(fix).collect(),
        }
    }

    /// Scales by powers of two so that, at `parameter`, the terms of an equation are alike and the
    /// largest coefficient of its highest degree is near 1.
    ///
    /// # Errors
    /// If the coefficients of an equation are too far apart for floats.
    pub(super) fn scaled(&self, parameter: &ComplexRational) -> Result<Self> {
        let n = self.equations.len();
        let sizes: Vec<Polynomial<Wide>> =
            self.at(parameter).equations.iter().map(|p| p.map(|c| wide_size(widened(c)))).collect();
        let mut equalities = Vec::new();
        for equation in &sizes {
            let exponents = || equation.terms().map(|(_, size)| size.exponent());
            let (low, high) = (exponents().min().unwrap_or(0), exponents().max().unwrap_or(0));
            Error::check_size(
                "the span of an equation's coefficients in bits",
                high.abs_diff(low),
                2000,
            )?;
            equalities.push(equation.map(|size| size.shifted(-low.midpoint(high)).rounded()));
        }
        let functions = Functions { equalities, ..Functions::default() };
        let natural = natural_sizes(&Problem::derived(vec![Bounds::FREE; n], functions));
        let units: Vec<i64> =
            natural.iter().map(|size| size.log2().clamp(-1e3, 1e3).round() as i64).collect();

        let unit =
            |monomial: &Monomial| monomial.factors().filter_map(|i| units.get(i)).sum::<i64>();
        let rescale = |p: &Exact, shift: i64| {
            Exact::from_terms(p.terms().map(|(m, c)| (m.clone(), shifted(c, unit(m) + shift))))
        };
        let normalize = |(equation, sizes): (&Exact, &Polynomial<Wide>)| {
            let degree = sizes.degree();
            let leading = sizes.terms().filter(|(monomial, _)| monomial.degree() == degree);
            rescale(equation, 1 - leading.map(|(m, c)| c.exponent() + unit(m)).max().unwrap_or(1))
        };
        Ok(Self {
            equations: self.equations.iter().zip(&sizes).map(normalize).collect(),
            originals: self.originals.iter().map(|p| rescale(p, 0)).collect(),
        })
    }

    /// Whether an equation is a constant other than zero, so that there is no root.
    pub(super) fn is_contradictory(&self) -> bool {
        self.equations.iter().any(|p| p.degree() == 0 && !p.is_zero())
    }
}

fn term_count(equations: &[Exact]) -> usize {
    equations.iter().map(|p| p.terms().len()).sum()
}

/// The product with 2^`power`.
fn shifted(z: &ComplexRational, power: i64) -> ComplexRational {
    let factor = Rational::from(UBig::ONE << power.unsigned_abs() as usize);
    let factor = if power < 0 { Rational::ONE / factor } else { factor };
    let scale = |part: &Rational| if Zero::is_zero(part) { Rational::ZERO } else { part * &factor };
    Complex::new(scale(&z.re), scale(&z.im))
}
