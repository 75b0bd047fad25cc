//! From an endpoint to a root in the user's variables.

use super::Root;
use super::arithmetic::{Wide, extended, rounded, size, widened};
use super::certify::{enclosing, wide_size};
use super::endpoint::Endpoint;
use super::reduce::Exact;
use crate::certify::ComplexInterval;
use crate::poly::{Polynomial, Table, TableBuilder};
use crate::roots::Complex64;
use num_complex::Complex;
use num_traits::{One, Zero};

#[derive(Debug)]
pub(super) struct Restorer {
    /// The terms of each of the user's equations: a coefficient and a place in `monomials`.
    equations: Vec<Vec<(Complex<Wide>, u32)>>,
    monomials: Table,
    originals: Vec<Polynomial<Complex<Wide>>>,
    original_boxes: Vec<Polynomial<ComplexInterval>>,
    /// Whether the user's coefficients are real. Then so are those of the way back.
    real: bool,
    floor: f64,
}

impl Restorer {
    pub(super) fn new(equations: &[Exact], originals: &[Exact], floor: f64) -> Self {
        let mut table = TableBuilder::new(originals.len());
        let terms = |p: &Exact| p.terms().map(|(m, c)| (widened(c), table.slot(m))).collect();
        Self {
            equations: equations.iter().map(terms).collect(),
            monomials: table.build(),
            originals: originals.iter().map(|p| p.map(widened)).collect(),
            original_boxes: originals.iter().map(|p| p.map(enclosing)).collect(),
            real: equations.iter().flat_map(Polynomial::terms).all(|(_, c)| c.im.is_zero()),
            floor,
        }
    }

    pub(super) fn root(&self, endpoint: &Endpoint, multiplicity: usize) -> Root {
        let mut values: Vec<_> = self.originals.iter().map(|p| self.value(p, endpoint)).collect();
        let certificate = endpoint.certificate.as_ref();
        let real = match certificate {
            Some(certificate) if self.real => certificate.real,
            _ => values.iter().all(|value| value.im == 0.0),
        };
        if real {
            values.iter_mut().for_each(|value| value.im = 0.0);
        }
        let enclosure = certificate.map(|certificate| {
            self.original_boxes.iter().map(|p| p.value_at(&certificate.enclosure)).collect()
        });
        Root { residual: self.residual(&values), values, enclosure, real, multiplicity }
    }

    /// An affine function's value, with zero for a part that is smaller than its own error.
    fn value(&self, original: &Polynomial<Complex<Wide>>, endpoint: &Endpoint) -> Complex64 {
        let (mut sum, mut doubt) = (Complex::<Wide>::zero(), Complex64::ZERO);
        for (monomial, &coefficient) in original.terms() {
            let x = monomial.factors().next().map_or(Complex64::ONE, |i| endpoint.point[i]);
            let term = coefficient * extended(x);
            let error = 2.0 * endpoint.error * size(coefficient) * size(x).max(self.floor);
            let part = |part: Wide| error + f64::EPSILON * part.rounded().abs();
            sum = sum + term;
            doubt += Complex64::new(part(term.re), part(term.im));
        }
        let Complex64 { re, im } = rounded(sum);
        let keep = |part: f64, doubt: f64| {
            if part.abs() <= doubt && doubt.is_finite() { 0.0 } else { part }
        };
        Complex64::new(keep(re, doubt.re), keep(im, doubt.im))
    }

    fn residual(&self, values: &[Complex64]) -> f64 {
        let point: Vec<Complex<Wide>> = values.iter().map(|&value| extended(value)).collect();
        let mut table = Vec::new();
        self.monomials.fill(Complex::one(), &point, &mut table);
        let scaled = |equation: &Vec<(Complex<Wide>, u32)>| {
            let (mut sum, mut largest) = (Complex::zero(), Wide::one());
            for &(coefficient, slot) in equation {
                let term = coefficient * table[slot as usize];
                sum = sum + term;
                if (wide_size(term) - largest).rounded() > 0.0 {
                    largest = wide_size(term);
                }
            }
            (wide_size(sum) / largest).rounded()
        };
        self.equations.iter().map(scaled).fold(0.0, f64::max)
    }
}
