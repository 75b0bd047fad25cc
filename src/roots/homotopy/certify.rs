//! Proofs that an endpoint is a regular root of the exact system, and of whether it is real.
//!
//! A box about a real point is its own conjugate, so the one root of a real system in it is real.
//!
//! The test is `certify`'s wherever floats suffice. Its intervals and its inverse are of `f64`, so
//! past that a root is proved in 384 bits by a bound on norms, which needs no intervals.
//!
//! P. Breiding, K. Rose and S. Timme, "Certifying zeros of polynomial systems using interval
//! arithmetic", ACM Trans. Math. Software 49 (2023).

use super::arithmetic::{Lu, Wide, rounded, size, widened, worst};
use super::endpoint::{Certificate, Endpoint};
use crate::certify::{ComplexInterval, Interval, Krawczyk};
use crate::poly::{Evaluator, Polynomial, System};
use crate::roots::{Complex64, ComplexRational};
use num_complex::Complex;
use num_traits::{One, Zero};
use std::iter::zip;

/// The box of floats around an exact number.
pub(super) fn enclosing(z: &ComplexRational) -> ComplexInterval {
    ComplexInterval { re: Interval::enclosing(&z.re), im: Interval::enclosing(&z.im) }
}

/// A system compiled for Krawczyk's test in two precisions.
#[derive(Debug)]
pub(super) struct Certifier {
    floats: Krawczyk<ComplexInterval>,
    wide: System<Complex<Wide>>,
    /// The equations with each coefficient replaced by its size.
    majorants: Evaluator<Wide>,
    degree: f64,
    /// The relative error of an evaluation and a matrix product in [`Wide`] numbers.
    rounding: f64,
    real: bool,
    floor: f64,
}

impl Certifier {
    /// Coordinates are measured against their own size, or against `floor` if they are smaller.
    pub(super) fn new(equations: &[Polynomial<ComplexRational>], floor: f64) -> Self {
        let n = equations.len();
        let intervals: Vec<_> = equations.iter().map(|p| p.map(enclosing)).collect();
        let wide: Vec<_> = equations.iter().map(|p| p.map(widened)).collect();
        let degree = equations.iter().map(Polynomial::degree).max().unwrap_or(0);
        let terms = equations.iter().map(|p| p.terms().len()).max().unwrap_or(0);
        Self {
            floats: Krawczyk::new(&intervals),
            majorants: Evaluator::new(wide.iter().map(|p| p.map(|&c| wide_size(c))), n),
            wide: System::new(&wide, n),
            degree: degree as f64,
            rounding: 8.0 * Wide::ERROR * (terms + degree + n + 32) as f64,
            real: equations.iter().flat_map(Polynomial::terms).all(|(_, c)| c.im.is_zero()),
            floor,
        }
    }

    /// The test in interval arithmetic, for a point with this relative error before rounding.
    pub(super) fn in_floats(&self, mut point: Vec<Complex64>, error: f64) -> Option<Endpoint> {
        /// Wider boxes could meet although their roots are distinct.
        const MAX_RADIUS: f64 = 1e-9;
        let weights: Vec<f64> = point.iter().map(|&x| size(x).max(self.floor)).collect();
        let real = zip(&point, &weights).all(|(x, weight)| x.im.abs() <= error * weight);
        if real {
            point.iter_mut().for_each(|x| x.im = 0.0);
        }
        let enclosure = self.floats.test(&point)?.enclosure;
        let narrow = zip(&enclosure, &weights)
            .all(|(x, weight)| x.re.radius().max(x.im.radius()) <= MAX_RADIUS * weight);
        let decided = real || enclosure.iter().any(|x| !x.im.contains(0.0));
        let certificate = Some(Certificate { enclosure, real });
        (narrow && decided).then(|| Endpoint::new(point, error, certificate))
    }

    /// The test in 384 bits, which reaches condition numbers of about 10⁵⁴.
    pub(super) fn in_wide(&self, mut point: Vec<Complex<Wide>>) -> Option<Endpoint> {
        let weight = |x: Complex<Wide>| rounded(x).norm().max(self.floor) * (1.0 + 1e-9);
        let weights: Vec<f64> = point.iter().map(|&x| weight(x)).collect();
        let mut error = self.radius(&point, &weights)?;
        let real = zip(&point, &weights).all(|(x, w)| x.im.rounded().abs() <= 2.0 * error * w);
        if real && self.real {
            point.iter_mut().for_each(|x| x.im = Wide::zero());
            error = self.radius(&point, &weights)?;
        }
        let point: Vec<Complex64> = point.into_iter().map(rounded).collect();
        let enclose = |(x, weight): (&Complex64, &f64)| {
            let [re, im] = [x.re, x.im].map(|part| {
                let radius = 2.0 * (error * weight + f64::EPSILON * part.abs());
                Interval::around(part, radius + f64::MIN_POSITIVE)
            });
            ComplexInterval { re, im }
        };
        let enclosure = zip(&point, &weights).map(enclose).collect();
        Some(Endpoint::new(point, error, Some(Certificate { enclosure, real })))
    }

    /// A ρ such that the discs of radii ρ·w about x hold exactly one root, for weights w ≥ |x|.
    ///
    /// Let Y ≈ F′(x)⁻¹, let m be the majorants at w, and K = ‖|Y|·m‖ in the maximum norm scaled by
    /// w. Rounding adds at most γK to ‖Y·F(x)‖ and γdK to ‖I − Y·F′(x)‖, and moving within the
    /// discs adds at most 2d²ρK to the latter. If these sum to δ and ¼, z − Y·F(z) contracts the
    /// discs of ρ = 4δ into themselves, with a factor of 2 to spare for the sums taken in floats.
    fn radius(&self, point: &[Complex<Wide>], weights: &[f64]) -> Option<f64> {
        let n = point.len();
        let weights: Vec<Wide> = weights.iter().map(|&weight| Wide::of(weight)).collect();
        let mut majorants = vec![Wide::zero(); n];
        self.majorants.evaluate(&weights, &mut Vec::new(), &mut majorants);
        let (values, jacobian) = self.linearize(point);

        // The factors of the transpose give Y row by row.
        let mut lu = Lu::new(n);
        for (entry, value) in lu.entries.iter_mut().enumerate() {
            *value = jacobian[entry % n * n + entry / n];
        }
        lu.factor(&weights.iter().map(|weight| weight.rounded().recip()).collect::<Vec<_>>());
        let (mut step, mut defect, mut condition) = (0.0, 0.0, 1.0);
        for (k, &weight) in weights.iter().enumerate() {
            let mut row = vec![Complex::zero(); n];
            row[k] = Complex::one();
            let mut remainder = row.clone();
            lu.solve(&mut row);
            for (&y, gradient) in zip(&row, jacobian.chunks_exact(n)) {
                zip(&mut remainder, gradient).for_each(|(sum, &entry)| *sum = *sum - y * entry);
            }
            let norm = |vector: &[Complex<Wide>], scales: &[Wide]| {
                let sizes = zip(vector, scales).map(|(&entry, &scale)| wide_size(entry) * scale);
                (sizes.fold(Wide::zero(), |sum, size| sum + size) / weight).rounded()
            };
            let moved = zip(&row, &values).map(|(y, value)| y * value).sum();
            step = worst(step, norm(&[moved], &[Wide::one()]));
            defect = worst(defect, norm(&remainder, &weights));
            condition = worst(condition, norm(&row, &majorants));
        }
        let radius = 4.0 * (step + self.rounding * condition);
        let drift = self.degree * condition * (self.rounding + 2.0 * self.degree * radius);
        (defect + drift <= 0.25).then_some(radius)
    }

    /// The values at a point, and the Jacobian row by row.
    pub(super) fn linearize(
        &self,
        point: &[Complex<Wide>],
    ) -> (Vec<Complex<Wide>>, Vec<Complex<Wide>>) {
        let n = point.len();
        let zeros = |count| vec![Complex::zero(); count];
        let (mut values, mut nonzeros) = (zeros(n), zeros(self.wide.jacobian.len()));
        let (mut jacobian, mut table) = (zeros(n * n), Vec::new());
        self.wide.values.evaluate(point, &mut table, &mut values);
        self.wide.jacobian.evaluate(point, &mut table, &mut nonzeros);
        for ([row, column], value) in zip(self.wide.pattern.entries(), nonzeros) {
            jacobian[row * n + column] = value;
        }
        (values, jacobian)
    }
}

pub(super) fn wide_size(z: Complex<Wide>) -> Wide {
    z.re.abs() + z.im.abs()
}
