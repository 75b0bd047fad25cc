//! Existence and local uniqueness of a root of a large sparse system, by the Newton-Kantorovich argument
//! (M. T. Nakao, M. Plum and Y. Watanabe, *Numerical Verification Methods and Computer-Assisted Proofs for
//! Partial Differential Equations*, Springer, 2019).
//!
//! Let M be a matrix with no singular value below σ, and let ‖G′(x) − M‖₂ ≤ δ < σ throughout a box. Then G
//! has at most one root in the box. It has one within ‖G(y)‖₂/(σ − δ) of y, if that ball lies in the box,
//! since x ↦ x − M⁻¹G(x) contracts the ball. σ comes from the [inertia](super::inertia) of M ± σI where M is
//! symmetric, and otherwise of MᵀM − σ²I.

use super::critical::{CLOSE, Nature, SMALLEST_SIZE};
use super::equations::Equations;
use super::inertia::{count_below, distance, norm_bound, symmetric_part};
use crate::interval::rounding::{add_down, div_up, gamma, mul_up, sum_up};
use crate::interval::{Interval, is_inside};
use crate::linalg::vector::{dot, irregular, max_norm, norm, scale};
use crate::linalg::{Ldl, LdlFactors, Pattern, symmetriser};
use crate::poly::{Polynomial, Rational, exact};
use std::iter::zip;
use std::sync::OnceLock;

/// The most products in forming MᵀM.
const MAX_PRODUCTS: usize = 30_000_000;

/// One regular root.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    /// A narrow box of the problem's unknowns that holds it.
    pub(crate) enclosure: Vec<Interval>,
    /// A box in which the equations have no other root. It includes the multipliers.
    pub(crate) alone_in: Vec<Interval>,
    /// The verified number of its unstable directions.
    pub(crate) index: Option<usize>,
    pub(crate) nature: Nature,
}

/// The test, with its symbolic work.
#[derive(Debug)]
pub(crate) struct Kantorovich<'a> {
    pub(crate) equations: Equations<'a>,
    direct: Ldl,
    /// For MᵀM.
    normal: OnceLock<Option<Ldl>>,
}

/// M, close to the Jacobian with these factors on its rows and columns.
struct Linearisation {
    rows: Vec<f64>,
    columns: Vec<f64>,
    middle: Vec<f64>,
    /// No singular value of M is smaller.
    sigma: f64,
    /// The number of its negative eigenvalues, if it is symmetric.
    negatives: Option<usize>,
}

impl<'a> Kantorovich<'a> {
    /// `None` if the factors would be too large.
    pub(crate) fn new(equations: Equations<'a>) -> Option<Self> {
        Some(Self {
            direct: Ldl::new(equations.symmetric_pattern())?,
            normal: OnceLock::new(),
            equations,
        })
    }

    /// For symmetric matrices in the Jacobian's pattern.
    pub(crate) fn ldl(&self) -> &Ldl {
        &self.direct
    }

    /// The root of which `point` is a close approximation.
    pub(crate) fn at(&self, point: &[f64]) -> Option<Root> {
        let Equations { rows, exact: fractions, functions, .. } = &self.equations;
        let centre = self.equations.with_multipliers(point)?;
        let values =
            Vec::from_iter(rows.iter().map(|row| Interval::value_of(&row.polynomial, &centre)));
        let size = max_norm(point).max(SMALLEST_SIZE);
        let close = Vec::from_iter(point.iter().map(|&x| Interval::around(x, CLOSE * size)));
        let (linear, solve) = self.linearise(&centre)?;
        let (alone_in, margin) = self.surroundings(&linear, &centre)?;
        let enclose = |values: &[Interval]| {
            let enclosure = self.enclose(&linear, &solve, &centre, values, margin);
            (is_inside(&enclosure, &alone_in) && is_inside(&enclosure, &close)).then_some(enclosure)
        };
        // Where the Jacobian is nearly singular, the rounding of the coefficients is too much.
        let mut enclosure = enclose(&values).or_else(|| {
            let at = Vec::from_iter(centre.iter().map(|&x| exact(x)));
            let value = |h: &Polynomial<Rational>| Interval::enclosing(&h.value_at(&at));
            enclose(
                &functions.is_polynomial().then(|| Vec::from_iter(fractions.iter().map(value)))?,
            )
        })?;
        let index = self.index(&linear, &enclosure);
        let mut nature = self.equations.judge(&enclosure[..point.len()], index);
        if nature == Nature::Undecided
            && let Some(short) = self.short_root(&enclosure)
        {
            (nature, enclosure) = (self.equations.judge(&short[..point.len()], index), short);
        }
        enclosure.truncate(point.len());
        Some(Root { enclosure, alone_in, index, nature })
    }

    /// M with its bound, and an approximate solver for it.
    fn linearise(&self, centre: &[f64]) -> Option<(Linearisation, Solver<'_>)> {
        let pattern = &self.direct.pattern;
        let jacobian = self.equations.jacobian(pattern, &around(centre, |_| 0.0));
        let middle = Vec::from_iter(jacobian.iter().map(|entry| entry.midpoint()));
        let weights = match self.equations.is_stationarity {
            true => Some(vec![1.0; centre.len()]),
            false => symmetriser(pattern, &middle, 0..centre.len()),
        };
        let attempt = |weights: Option<&Vec<f64>>| {
            let (rows, columns) = equilibrate(pattern, &middle, weights);
            let (sigma, negatives) = (0.0, None);
            let mut linear = Linearisation { rows, columns, middle: Vec::new(), sigma, negatives };
            let scaled = linear.scaled(pattern, jacobian.clone());
            if weights.is_some() {
                linear.middle = symmetric_part(pattern, &scaled);
                let factors = self.direct.factor(&linear.middle)?;
                let (sigma, negatives) = gap(&self.direct, &linear.middle, &factors)?;
                let linear = Linearisation { sigma, negatives: Some(negatives), ..linear };
                return Some((linear, Solver { factors, is_normal: false }));
            }
            linear.middle = scaled.iter().map(|entry| entry.midpoint()).collect();
            let ldl = self.normal.get_or_init(|| Ldl::new(self.normal_pattern()?)).as_ref()?;
            let gram = gram(pattern, &linear.middle, &ldl.pattern);
            let factors = ldl.factor(&gram)?;
            let (least, _) = gap(ldl, &gram, &factors).filter(|&(_, negatives)| negatives == 0)?;
            let longest = (0..pattern.width).map(|i| pattern.row(i).len()).max()?;
            let rounding =
                gamma(longest) * norm_bound(pattern, linear.middle.iter().copied()).powi(2);
            linear.sigma = add_down(least, -rounding).sqrt().next_down();
            (linear.sigma > 0.0).then_some((linear, Solver { factors, is_normal: true }))
        };
        weights.and_then(|weights| attempt(Some(&weights))).or_else(|| attempt(None))
    }

    /// The pattern of MᵀM, unless it is too large.
    fn normal_pattern(&self) -> Option<Pattern> {
        let (rows, n) = (&self.equations.rows, self.equations.rows.len());
        (rows.iter().map(|row| row.gradient.len().pow(2)).sum::<usize>() <= MAX_PRODUCTS)
            .then_some(())?;
        let mut entries = Vec::from_iter((0..n).map(|i| [i, i]));
        for row in rows {
            let columns = || row.gradient.iter().map(|&(j, _)| j);
            entries.extend(columns().flat_map(|i| columns().map(move |j| [i, j])));
        }
        entries.sort_unstable();
        entries.dedup();
        Some(Pattern::from_sorted(n, n, entries))
    }

    /// δ on a box.
    fn variation(&self, linear: &Linearisation, region: &[Interval]) -> f64 {
        let pattern = &self.direct.pattern;
        if !self.equations.functions.domain.is_smooth_on(region) {
            return f64::INFINITY;
        }
        let scaled = linear.scaled(pattern, self.equations.jacobian(pattern, region));
        distance(pattern, &scaled, &linear.middle)
    }

    /// A wide box on which δ < σ, and σ − δ.
    fn surroundings(&self, linear: &Linearisation, centre: &[f64]) -> Option<(Vec<Interval>, f64)> {
        let sizes = Vec::from_iter(
            zip(centre, &linear.columns).map(|(x, unit)| (x.abs() + SMALLEST_SIZE) / unit),
        );
        let mut radius = 0.1 * max_norm(&sizes);
        for _ in 0..8 {
            let region = around(centre, |i| radius * linear.columns[i]);
            let variation = self.variation(linear, &region);
            if variation <= 0.75 * linear.sigma {
                return Some((region, add_down(linear.sigma, -variation)));
            }
            radius *= if variation.is_finite() {
                (0.5 * linear.sigma / variation).max(1e-8)
            } else {
                0.03
            };
        }
        None
    }

    /// The box about the ball of the theorem, where y is one Newton step from the centre. That step is
    /// never added in floating point, since the residual of a rounded point is too large on a fine grid.
    fn enclose(
        &self,
        linear: &Linearisation,
        solver: &Solver<'_>,
        centre: &[f64],
        values: &[Interval],
        margin: f64,
    ) -> Vec<Interval> {
        let pattern = &self.direct.pattern;
        let mut step =
            Vec::from_iter(zip(values, &linear.rows).map(|(value, row)| -row * value.midpoint()));
        if solver.is_normal {
            let rhs = std::mem::replace(&mut step, vec![0.0; centre.len()]);
            zip(pattern.entries(), &linear.middle).for_each(|([i, j], a)| step[j] += a * rhs[i]);
        }
        solver.factors.solve(&mut step);
        zip(&mut step, &linear.columns).for_each(|(step, unit)| *step *= unit);
        let slopes = self.equations.jacobian(pattern, &around(centre, |i| step[i].abs()));
        let mut residuals = values.to_vec();
        zip(pattern.entries(), slopes)
            .for_each(|([i, j], slope)| residuals[i] += slope * step[j].into());
        let sizes = Vec::from_iter(
            zip(residuals, &linear.rows).map(|(r, row)| mul_up(r.magnitude(), row.abs())),
        );
        let radius = div_up(length(&sizes), margin);
        let range = |i: usize| {
            Interval::around(step[i], mul_up(radius, linear.columns[i])) + centre[i].into()
        };
        (0..centre.len()).map(range).collect()
    }

    /// The eigenvalues of G′ are those of a positive diagonal matrix times its scaled form. None crosses
    /// the imaginary axis on the way from M to that, if δ times the diagonal's spread is below σ.
    fn index(&self, linear: &Linearisation, enclosure: &[Interval]) -> Option<usize> {
        let Equations { has_index, is_stationarity, .. } = self.equations;
        let negatives = linear.negatives.filter(|_| has_index)?;
        if is_stationarity {
            return negatives.checked_sub(enclosure.len() - self.equations.unknowns());
        }
        let diagonal =
            Vec::from_iter(zip(&linear.rows, &linear.columns).map(|(row, column)| row * column));
        let least = diagonal.iter().copied().fold(f64::INFINITY, f64::min);
        let spread = 2.0 * max_norm(&diagonal) / least;
        (least > 0.0 && spread * self.variation(linear, enclosure) < linear.sigma)
            .then_some(negatives)
    }

    /// The root exactly, if its coordinates are short floats such as 0 and 1. It may then rest on a bound.
    fn short_root(&self, enclosure: &[Interval]) -> Option<Vec<Interval>> {
        let short = |range: &Interval| {
            let x = if range.contains(0.0) { 0.0 } else { f64::from(range.midpoint() as f32) };
            (x.is_finite() && range.contains(x)).then_some(x)
        };
        let point: Vec<f64> = enclosure.iter().map(short).collect::<Option<_>>()?;
        let is_zero = |h: &Polynomial<Rational>| h.fix(|i| Some(exact(point[i]))).is_zero();
        self.equations.exact.iter().all(is_zero).then(|| around(&point, |_| 0.0))
    }
}

/// The factors of M, or else of MᵀM.
struct Solver<'a> {
    factors: LdlFactors<'a>,
    is_normal: bool,
}

impl Linearisation {
    fn scaled(&self, pattern: &Pattern, mut entries: Vec<Interval>) -> Vec<Interval> {
        for ([i, j], entry) in zip(pattern.entries(), &mut entries) {
            *entry = *entry * self.rows[i].into() * self.columns[j].into();
        }
        entries
    }
}

fn around(centre: &[f64], radius: impl Fn(usize) -> f64) -> Vec<Interval> {
    centre.iter().enumerate().map(|(i, &x)| Interval::around(x, radius(i))).collect()
}

/// An upper bound on a vector's Euclidean length.
pub(crate) fn length(vector: &[f64]) -> f64 {
    sum_up(dot(vector, vector), vector.len()).sqrt().next_up()
}

/// Factors on the rows and columns that bring the largest entry of each near 1 (D. Ruiz, report
/// RAL-TR-2001-034, 2001). With `weights` on the rows that make the matrix symmetric, it stays so.
fn equilibrate(
    pattern: &Pattern,
    values: &[f64],
    weights: Option<&Vec<f64>>,
) -> (Vec<f64>, Vec<f64>) {
    let ones = vec![1.0; pattern.width];
    let (mut rows, mut columns) = (weights.unwrap_or(&ones).clone(), ones);
    for _ in 0..6 {
        let (mut across, mut down) = (vec![0.0_f64; rows.len()], vec![0.0_f64; rows.len()]);
        for ([i, j], value) in zip(pattern.entries(), values) {
            let size = (rows[i] * value * columns[j]).abs();
            (across[i], down[j]) = (across[i].max(size), down[j].max(size));
        }
        let down = if weights.is_some() { &across } else { &down };
        for (factor, size) in zip(&mut rows, &across).chain(zip(&mut columns, down)) {
            *factor /= if size.is_normal() { size.sqrt() } else { 1.0 };
        }
    }
    (rows, columns)
}

/// MᵀM in floating point. Mirrored entries are the same sums.
fn gram(pattern: &Pattern, values: &[f64], target: &Pattern) -> Vec<f64> {
    let mut sums = vec![0.0; target.columns.len()];
    for row in (0..pattern.height()).map(|row| pattern.row(row)) {
        let nonzero = Vec::from_iter(row.filter(|&at| values[at] != 0.0));
        for (&a, &b) in nonzero.iter().flat_map(|a| nonzero.iter().map(move |b| (a, b))) {
            let at = target.find(pattern.columns[a], pattern.columns[b]);
            sums[at.expect("the pattern has every product")] += values[a] * values[b];
        }
    }
    sums
}

/// A lower bound on the size of a symmetric matrix's eigenvalues, and how many are negative.
fn gap(ldl: &Ldl, entries: &[f64], factors: &LdlFactors<'_>) -> Option<(f64, usize)> {
    let mut vector = Vec::from_iter((0..ldl.pattern.width).map(irregular));
    for _ in 0..6 {
        let factor = norm(&vector).recip();
        scale(&mut vector, factor);
        factors.solve(&mut vector);
    }
    [0.4, 0.04].into_iter().find_map(|share| {
        let level = share / norm(&vector);
        let upper = count_below(ldl, entries, level)?;
        let lower = if upper.below == 0 { upper } else { count_below(ldl, entries, -level)? };
        let bound = add_down(level, -upper.slack.max(lower.slack));
        (lower.below == upper.below && bound > 0.0).then_some((bound, upper.below))
    })
}
