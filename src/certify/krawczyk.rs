//! Krawczyk's test: a box that holds exactly one root of a square system.
//!
//! Let X be the box of radii r about x, and Y any matrix. If |Y·F(x)| + |I − Y·F′(X)|·r < r, then
//! z ↦ z − Y·F(z) contracts X into itself, so F has exactly one root in X, and that root is regular.
//! The matrix products are taken in floating point, with a bound on their rounding error.

use crate::expr::Expression;
use crate::interval::rounding::{TINY, add_up, gamma, sum_up};
use crate::interval::{ComplexInterval, Interval};
use crate::poly::{Coefficient, Domain, Polynomial, System};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::{factor, inverse};
use faer::{Mat, Par};
use num_complex::Complex64;
use num_traits::{One, Zero};
use std::iter::zip;

/// A real or complex interval.
pub(crate) trait Enclosure: Coefficient + Copy + From<Self::Point> + 'static {
    type Point: Coefficient + Copy + faer::traits::ComplexField;

    /// The numbers whose real and imaginary parts are each within `radius` of `centre`'s.
    fn around(centre: Self::Point, radius: f64) -> Self;
    fn centre(self) -> Self::Point;
    /// An upper bound on the [`weight`](Self::weight) of a member minus the centre.
    fn spread(self) -> f64;
    /// |re| + |im|: how far a product with `value` can stretch a square.
    fn weight(value: Self::Point) -> f64;
    fn meet(self, other: Self) -> Option<Self>;
    /// Holds an expression's partial derivatives on a box, where they can be had.
    fn slopes(_form: &Expression, _region: &[Self]) -> Option<Vec<Self>> {
        None
    }
    /// Whether a box lies where the equations are proven to be smooth.
    fn is_within(domain: &Domain, _region: &[Self]) -> bool {
        domain.is_whole()
    }
}

impl Enclosure for Interval {
    type Point = f64;

    fn around(centre: f64, radius: f64) -> Self {
        Self::around(centre, radius)
    }

    fn centre(self) -> f64 {
        self.midpoint()
    }

    fn spread(self) -> f64 {
        self.radius()
    }

    fn weight(value: f64) -> f64 {
        value.abs()
    }

    fn slopes(form: &Expression, region: &[Self]) -> Option<Vec<Self>> {
        Some(form.slopes(region))
    }

    fn is_within(domain: &Domain, region: &[Self]) -> bool {
        domain.is_smooth_on(region)
    }

    fn meet(self, other: Self) -> Option<Self> {
        self.intersection(other)
    }
}

impl Enclosure for ComplexInterval {
    type Point = Complex64;

    fn around(centre: Complex64, radius: f64) -> Self {
        Self { re: Interval::around(centre.re, radius), im: Interval::around(centre.im, radius) }
    }

    fn centre(self) -> Complex64 {
        Complex64::new(self.re.midpoint(), self.im.midpoint())
    }

    fn spread(self) -> f64 {
        add_up(self.re.radius(), self.im.radius())
    }

    fn weight(value: Complex64) -> f64 {
        value.l1_norm()
    }

    fn meet(self, other: Self) -> Option<Self> {
        self.intersection(other)
    }
}

/// One regular root, for every choice of coefficients from their intervals.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Isolated<E> {
    /// A narrow box that holds the root.
    pub(crate) enclosure: Vec<E>,
    /// A box around it and around the point tested, which holds no other root.
    pub(crate) alone_in: Vec<E>,
}

/// n polynomials in n variables, compiled for Krawczyk's test.
#[derive(Clone, Debug)]
pub(crate) struct Krawczyk<E> {
    system: System<E>,
    /// The same equations as they were written, or none.
    forms: Vec<Expression>,
    domain: Domain,
}

impl<E: Enclosure> Krawczyk<E> {
    /// The equations are in as many variables as there are of them.
    pub(crate) fn new(equations: &[Polynomial<E>]) -> Self {
        let domain = equations.iter().flat_map(Polynomial::all_calls).collect();
        Self { system: System::new(equations, equations.len()), forms: Vec::new(), domain }
    }

    /// Sharpens the Jacobian by the equations as they were written. The test then speaks only of
    /// those, not of every choice of coefficients.
    pub(crate) fn with_forms(self, forms: Vec<Expression>) -> Self {
        Self { forms, ..self }
    }

    /// Proves that a root lies near `point`, which Newton's method should have converged to.
    pub(crate) fn test(&self, point: &[E::Point]) -> Option<Isolated<E>> {
        let thin: Vec<E> = point.iter().map(|&x| x.into()).collect();
        let mut values = vec![E::zero(); point.len()];
        self.system.values.evaluate(&thin, &mut Vec::new(), &mut values);
        self.at(point, &values).isolate()
    }

    /// Does the part of the test that is the same for every box about `point`. `values` encloses
    /// the equations' values there.
    pub(crate) fn at(&self, point: &[E::Point], values: &[E]) -> Centred<'_, E> {
        let n = point.len();
        let thin: Vec<E> = point.iter().map(|&x| x.into()).collect();
        let mut jacobian = Mat::zeros(n, n);
        for ([row, column], entry) in self.entries(&thin) {
            jacobian[(row, column)] = entry.centre();
        }
        let inverse = approximate_inverse(jacobian);
        let (mut step, mut error) = (vec![E::Point::zero(); n], vec![0.0; n]);
        for (k, value) in values.iter().enumerate() {
            let (centre, doubt) = (value.centre(), doubt(*value, n));
            for (i, &y) in inverse.col_as_slice(k).iter().enumerate() {
                step[i] += y * centre;
                error[i] += E::weight(y) * doubt;
            }
        }
        error.iter_mut().for_each(|error| *error = sum_up(*error, n));
        Centred { test: self, point: point.to_vec(), inverse, step, error }
    }

    /// The row, the column and the range on a box of each entry of the Jacobian.
    pub(super) fn entries(&self, region: &[E]) -> impl Iterator<Item = ([usize; 2], E)> {
        zip(self.system.pattern.entries(), self.jacobian(region))
    }

    fn jacobian(&self, region: &[E]) -> Vec<E> {
        let mut entries = vec![E::zero(); self.system.jacobian.len()];
        self.system.jacobian.evaluate(region, &mut Vec::new(), &mut entries);
        let pattern = &self.system.pattern;
        for (row, form) in self.forms.iter().enumerate() {
            let Some(slopes) = E::slopes(form, region) else { break };
            for at in pattern.row(row) {
                entries[at] = entries[at].meet(slopes[pattern.columns[at]]).unwrap_or(entries[at]);
            }
        }
        entries
    }
}

/// The test about one point x.
#[derive(Debug)]
pub(crate) struct Centred<'a, E: Enclosure> {
    test: &'a Krawczyk<E>,
    point: Vec<E::Point>,
    /// Y, close to the inverse of F′(x).
    inverse: Mat<E::Point>,
    /// Y·F(x), to within `error`.
    step: Vec<E::Point>,
    error: Vec<f64>,
}

impl<E: Enclosure> Centred<'_, E> {
    /// Looks for radii that pass, by inflating those of the Newton step.
    pub(crate) fn isolate(&self) -> Option<Isolated<E>> {
        const INFLATIONS: usize = 12;
        /// Keeps the products of radii clear of the subnormal numbers, which are slow.
        const LEAST_RADIUS: f64 = 1e-100;
        let mut reach = self.reach(&self.error);
        for _ in 0..INFLATIONS {
            let radii: Vec<f64> = zip(&reach, &self.point)
                .map(|(reach, &x)| 1.5 * reach + 4.0 * f64::EPSILON * E::weight(x) + LEAST_RADIUS)
                .collect();
            if !radii.iter().all(|radius| radius.is_finite()) {
                return None;
            }
            match self.within(&radii) {
                Ok(isolated) => return Some(isolated),
                Err(wider) => reach = wider,
            }
        }
        None
    }

    /// The test on the box of these radii. Where it fails, the radii of the box's image.
    pub(crate) fn within(&self, radii: &[f64]) -> Result<Isolated<E>, Vec<f64>> {
        let region: Vec<E> = zip(&self.point, radii).map(|(&x, &r)| E::around(x, r)).collect();
        if !E::is_within(&self.test.domain, &region) {
            return Err(vec![f64::INFINITY; radii.len()]);
        }
        // Outward rounding makes the box a little larger than asked, and the claim covers it all.
        let outer: Vec<f64> = zip(&self.point, radii)
            .map(|(&x, &r)| sum_up(r + f64::EPSILON * E::weight(x), 2))
            .collect();
        let mut slack = self.contraction(&region, &outer);
        zip(&mut slack, &self.error).for_each(|(slack, &error)| *slack = add_up(*slack, error));
        let reach = self.reach(&slack);
        if !zip(&reach, radii).all(|(reach, radius)| reach < radius) {
            return Err(reach);
        }
        let image = |i: usize| E::from(self.point[i]) - E::around(self.step[i], slack[i]);
        let enclosure = (0..radii.len()).map(|i| image(i).meet(region[i]).unwrap_or(region[i]));
        Ok(Isolated { enclosure: enclosure.collect(), alone_in: region })
    }

    fn reach(&self, slack: &[f64]) -> Vec<f64> {
        zip(&self.step, slack).map(|(&step, slack)| sum_up(E::weight(step) + slack, 2)).collect()
    }

    /// An upper bound on |I − Y·F′(region)|·radii.
    fn contraction(&self, region: &[E], radii: &[f64]) -> Vec<f64> {
        let n = radii.len();
        let mut defect =
            Mat::from_fn(n, n, |i, j| if i == j { E::Point::one() } else { E::Point::zero() });
        let mut doubts = vec![0.0; n];
        for ([k, j], entry) in self.test.entries(region) {
            let centre = entry.centre();
            for (defect, &y) in zip(defect.col_as_slice_mut(j), self.inverse.col_as_slice(k)) {
                *defect -= y * centre;
            }
            doubts[k] += doubt(entry, n) * radii[j];
        }
        let mut bound: Vec<f64> = radii.iter().map(|radius| gamma(2 * n) * radius).collect();
        for j in 0..n {
            let doubt = sum_up(doubts[j], n);
            let columns = zip(defect.col_as_slice(j), self.inverse.col_as_slice(j));
            for (bound, (&defect, &y)) in zip(&mut bound, columns) {
                *bound += (E::weight(defect) + TINY) * radii[j] + E::weight(y) * doubt;
            }
        }
        bound.into_iter().map(|bound| sum_up(bound, 2 * n)).collect()
    }
}

/// What a factor adds to the error of a sum of `terms` products that uses its centre.
fn doubt<E: Enclosure>(factor: E, terms: usize) -> f64 {
    sum_up(factor.spread() + gamma(2 * terms) * E::weight(factor.centre()), 2)
}

/// Not finite if the matrix is singular, and then every test fails.
pub(crate) fn approximate_inverse<T: faer::traits::ComplexField>(mut matrix: Mat<T>) -> Mat<T> {
    let (n, par) = (matrix.nrows(), Par::Seq);
    let (mut forward, mut backward) = (vec![0_usize; n], vec![0_usize; n]);
    let scratch = factor::lu_in_place_scratch::<usize, T>(n, n, par, Default::default())
        .or(inverse::inverse_scratch::<usize, T>(n, par));
    let mut buffer = MemBuffer::new(scratch);
    let stack = MemStack::new(&mut buffer);
    let (lu, params) = (matrix.as_mut(), Default::default());
    let (_, rows) = factor::lu_in_place(lu, &mut forward, &mut backward, par, stack, params);
    let mut result = Mat::zeros(n, n);
    inverse::inverse(result.as_mut(), matrix.as_ref(), matrix.as_ref(), rows, par, stack);
    result
}
