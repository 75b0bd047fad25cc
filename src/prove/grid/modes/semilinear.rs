//! Equations of the form (B + Δ)u + p(u) = 0, where B is symmetric, Δ is tiny, and each pᵢ increases.

use super::super::barrier::Row;
use crate::Monitor;
use crate::certify::Equations;
use crate::certify::inertia::{distance, norm_bound, symmetric_part};
use crate::interval::Interval;
use crate::interval::rounding::{gamma, sum_up};
use crate::linalg::{Pattern, symmetriser};
use crate::poly::{Monomial, Polynomial};
use crate::prove::Obstacle;
use rayon::prelude::*;
use std::iter::zip;

/// The pieces into which each unknown's domain is cut.
const PIECES: usize = 64;

#[derive(Debug)]
pub(super) struct Semilinear {
    /// The equations, each times a positive factor.
    pub(super) rows: Vec<Row>,
    pub(super) nodes: Vec<Node>,
    pub(super) pattern: Pattern,
    /// B, and the place of each of its diagonal entries.
    pub(super) entries: Vec<f64>,
    pub(super) diagonal: Vec<usize>,
    /// Bounds on the spectral norms of Δ, and of B with its entries' sizes.
    pub(super) doubt: f64,
    pub(super) norm: f64,
}

/// What is known of one unknown's reaction g(u) = Bᵢᵢu + p(u).
#[derive(Debug)]
pub(super) struct Node {
    /// Holds the unknown at every root that matters.
    pub(super) range: Interval,
    /// A wider range, in which p increases and all else here holds.
    pub(super) domain: Interval,
    /// For a v in each piece, a lower bound on every difference quotient (p(u) − p(v))/(u − v).
    secants: [f32; PIECES],
    /// Bounds on |g″| in the range, and on |g⁗| in the domain.
    pub(super) curvature: f64,
    pub(super) fourth: f64,
}

/// The rows with factors that make their couplings symmetric.
pub(super) fn symmetric_rows(
    equations: &Equations<'_>,
    ranges: &[Interval],
) -> Result<(Vec<Row>, Pattern), Obstacle> {
    let (n, polynomials) = (ranges.len(), equations.rows.iter().map(|row| &row.polynomial));
    let pattern = equations.symmetric_pattern();
    let coupling =
        |[i, j]: [usize; 2]| equations.rows[i].polynomial.coefficient(&Monomial::product([j]));
    let couplings = Vec::from_iter(pattern.entries().map(|at| coupling(at).midpoint()));
    let weights =
        symmetriser(&pattern, &couplings, 0..n).filter(|all| all.iter().all(|&w| w > 0.0));
    let row = |(i, (polynomial, weight)): (usize, (&Polynomial<Interval>, f64))| {
        Some(Row::new(&polynomial.scaled(&weight.into()), i, |_| true, ranges))
            .filter(|row| row.is_pointwise)
    };
    let rows = zip(polynomials, weights.ok_or(Obstacle::Structure)?).enumerate().map(row);
    Ok((rows.collect::<Option<_>>().ok_or(Obstacle::Structure)?, pattern))
}

impl Semilinear {
    /// Each domain reaches beyond its range by `margin` times the widest range. `None` if a reaction is not
    /// smooth there, or after a stop.
    pub(super) fn new(
        rows: Vec<Row>,
        pattern: Pattern,
        ranges: &[Interval],
        margin: f64,
        monitor: &Monitor,
    ) -> Option<Self> {
        let widest = ranges
            .iter()
            .map(|range| range.width().max(0.01 * range.magnitude()))
            .fold(1e-30, f64::max);
        let node = |(row, &range): (&Row, &Interval)| {
            (!monitor.should_stop()).then(|| Node::new(row, range, margin * widest))?
        };
        let (nodes, least_slopes): (Vec<Node>, Vec<f64>) =
            rows.par_iter().zip(ranges).map(node).collect::<Option<Vec<_>>>()?.into_iter().unzip();
        let entry = |[i, j]: [usize; 2]| match i == j {
            true => least_slopes[i].into(),
            false => rows[i]
                .couplings
                .iter()
                .find(|&&(other, _)| other == j)
                .map_or(Interval::ZERO, |c| c.1),
        };
        let members = Vec::from_iter(pattern.entries().map(entry));
        let entries = symmetric_part(&pattern, &members);
        Some(Self {
            diagonal: (0..rows.len()).map(|i| pattern.find(i, i)).collect::<Option<_>>()?,
            doubt: distance(&pattern, &members, &entries),
            norm: norm_bound(&pattern, entries.iter().copied()),
            rows,
            nodes,
            pattern,
            entries,
        })
    }

    /// The equations' values in floating point.
    pub(super) fn values(&self, u: &[f64]) -> Vec<f64> {
        let value = |(row, &own): (&Row, &f64)| {
            row.couplings
                .iter()
                .fold(row.reaction.value(0, own), |sum, &(j, a)| sum + a.midpoint() * u[j])
        };
        zip(&self.rows, u).map(value).collect()
    }

    /// Holds the equations' values.
    pub(super) fn enclosures(&self, u: &[f64]) -> Vec<Interval> {
        let value = |(row, &own): (&Row, &f64)| {
            let terms = || row.couplings.iter().map(|&(j, a)| (a, u[j]));
            let doubt = terms()
                .map(|(a, u)| (a.width() + gamma(row.couplings.len()) * a.magnitude()) * u.abs());
            let pull = terms().map(|(a, u)| a.lower() * u).sum();
            Interval::around(pull, sum_up(doubt.sum(), 4 * row.couplings.len()))
                + row.reaction.range(0, own.into())
        };
        zip(&self.rows, u).map(value).collect()
    }

    /// B with another diagonal.
    pub(super) fn with_diagonal(&self, diagonal: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut entries = self.entries.clone();
        zip(&self.diagonal, diagonal).for_each(|(&at, value)| entries[at] = value);
        entries
    }
}

impl Node {
    /// Also returns a lower bound on g′, which is Bᵢᵢ.
    fn new(Row { reaction, .. }: &Row, range: Interval, margin: f64) -> Option<(Self, f64)> {
        let domain = range + Interval::around(0.0, margin);
        reaction.is_smooth_on(domain).then_some(())?;
        let (mut curvature, mut fourth) = (0.0_f64, 0.0_f64);
        // The pieces overlap a little, so that rounding cannot put a point in the wrong one.
        let slopes: [f64; PIECES] = std::array::from_fn(|k| {
            let end = |k: f64| domain.clamp(domain.lower() + k * domain.width() / PIECES as f64);
            let piece = Interval::between(end(k as f64 - 1e-6), end(k as f64 + 1.0 + 1e-6));
            if piece.intersection(range).is_some() {
                curvature = curvature.max(reaction.range(2, piece).magnitude());
            }
            fourth = fourth.max(reaction.range(4, piece).magnitude());
            let centre = Interval::from(piece.midpoint());
            let centred = reaction.range(1, centre) + reaction.range(2, piece) * (piece - centre);
            reaction.range(1, piece).sharpened(centred).lower()
        });
        let least = slopes.into_iter().fold(f64::INFINITY, f64::min);
        // A difference quotient is the mean of p′, over whole pieces and over parts of the two at its ends.
        let rises = slopes.map(|slope| slope - least);
        let mut secants = rises;
        for a in 0..PIECES {
            let mut between = 0.0;
            for b in a + 1..PIECES {
                let count = (b - a) as f64;
                let inner = if b > a + 1 { between / (count - 1.0) } else { f64::INFINITY };
                let one_end = (between + rises[a].min(rises[b])) / count;
                let mean = inner.min(one_end).min((between + rises[a] + rises[b]) / (count + 1.0));
                (secants[a], secants[b]) = (secants[a].min(mean), secants[b].min(mean));
                between += rises[b];
            }
        }
        let secants =
            secants.map(|mean| if mean > 1e-30 { (0.9999 * mean).min(1e30) as f32 } else { 0.0 });
        (least + curvature + fourth)
            .is_finite()
            .then_some((Self { range, domain, secants, curvature, fourth }, least))
    }

    /// A lower bound on (p(u) − p(v))/(u − v), for u and v in the domain.
    pub(super) fn secant(&self, v: f64) -> f64 {
        let piece = (v - self.domain.lower()) / self.domain.width() * PIECES as f64;
        self.secants[(piece as usize).min(PIECES - 1)].into()
    }
}
