//! Bounds on all solutions, by the discrete maximum principle (R. S. Varga, "On a discrete maximum
//! principle", SIAM J. Numer. Anal. 3, 1966, 355-359).
//!
//! Let row i be Σ aᵢⱼuⱼ + gᵢ(uᵢ), with each aᵢⱼ ≤ 0, and let φ > 0. Where u/φ is greatest, uⱼ ≤ uᵢφⱼ/φᵢ,
//! so that (Σ aᵢⱼφⱼ/φᵢ)·uᵢ + gᵢ(uᵢ) ≤ 0. That is a condition on one number.

use super::univariate::{Univariate, as_variable, is_only_in};
use crate::Monitor;
use crate::certify::Smooth;
use crate::interval::Interval;
use crate::interval::rounding::{div_up, mul_up};
use crate::linalg::{DiagonalLu, Pattern};
use crate::poly::{Monomial, Polynomial};
use std::iter::zip;

/// An equation, as its linear terms in the other unknowns of its field and the rest.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) couplings: Vec<(usize, Interval)>,
    /// The rest, with the ranges of any other unknowns put in.
    pub(super) reaction: Univariate,
    /// Whether there were none.
    pub(super) is_pointwise: bool,
}

impl Row {
    pub(super) fn new(
        equation: &Polynomial<Interval>,
        own: usize,
        is_coupled: impl Fn(usize) -> bool,
        ranges: &[Interval],
    ) -> Self {
        let (mut couplings, mut rest, mut is_pointwise) = (Vec::new(), Vec::new(), true);
        for (monomial, &c) in equation.terms() {
            if is_only_in(monomial, own) {
                rest.push((monomial.clone(), c));
            } else if let Some(j) = as_variable(monomial).filter(|&j| is_coupled(j)) {
                couplings.push((j, c));
            } else {
                let others = monomial.with_factors(monomial.factors().filter(|&j| j != own));
                let power =
                    monomial.with_calls([]).with_factors(monomial.factors().filter(|&j| j == own));
                rest.push((power, others.times_in(c, |j| ranges[j])));
                is_pointwise = false;
            }
        }
        Self { couplings, reaction: Univariate::new(Polynomial::from_terms(rest)), is_pointwise }
    }

    /// All its terms, where `own` is its unknown.
    pub(super) fn terms(&self, own: usize) -> Polynomial<Interval> {
        let couplings = self.couplings.iter().map(|&(j, a)| (Monomial::product([j]), a));
        Polynomial::from_terms(couplings.chain(self.reaction.terms(own)))
    }

    /// Σ aᵢⱼuⱼ.
    pub(super) fn pull(&self, value: impl Fn(usize) -> Interval) -> Interval {
        self.couplings.iter().map(|&(j, a)| a * value(j)).sum()
    }
}

/// Shrinks a box without losing a root. Each field is a list of unknowns, ascending. `None` if no root
/// is left.
pub(super) fn confine(
    equations: &[Smooth],
    fields: &[Vec<usize>],
    ranges: &mut [Interval],
    monitor: &Monitor,
) -> Option<()> {
    for field in fields.iter().cycle().take(fields.len().pow(2).min(3 * fields.len())) {
        let is_coupled = |j: usize| field.binary_search(&j).is_ok();
        let go_on = |_: &&usize| !monitor.should_stop();
        let row = |&i: &usize| Row::new(&equations[i].polynomial, i, is_coupled, ranges);
        let rows = Vec::from_iter(field.iter().take_while(go_on).map(row));
        if rows.len() < field.len() {
            break;
        }
        if rows.iter().flat_map(|row| &row.couplings).all(|(_, a)| a.upper() <= 0.0) {
            let barriers =
                [Some(vec![1.0; ranges.len()]), torsion(&rows, field, ranges.len(), monitor)];
            for barrier in barriers.iter().flatten() {
                for sign in [1.0, -1.0].into_iter().take_while(|_| !monitor.should_stop()) {
                    compare(&rows, field, barrier, sign, ranges)?;
                }
            }
        }
        // With one side bounded, each equation may bound its own unknown on the other.
        for (row, &i) in zip(&rows, field).take_while(|_| !monitor.should_stop()) {
            let pull = row.pull(|j| ranges[j]);
            if !ranges[i].is_bounded() && pull != Interval::ENTIRE {
                ranges[i] = row.reaction.trim(ranges[i], -pull)?;
            }
        }
    }
    Some(())
}

/// Bounds `sign`·u by a multiple of the barrier φ.
fn compare(
    rows: &[Row],
    field: &[usize],
    barrier: &[f64],
    sign: f64,
    ranges: &mut [Interval],
) -> Option<()> {
    let allowed = -Interval::NONNEGATIVE * sign.into();
    let mut multiple = f64::NEG_INFINITY;
    for (row, &i) in zip(rows, field) {
        let beyond = Interval::between(-mul_up(-multiple, barrier[i]), f64::INFINITY) * sign.into();
        let tilted = row.reaction.tilted(row.pull(|j| barrier[j].into()) / barrier[i].into());
        let furthest =
            beyond.intersection(ranges[i]).and_then(|x| tilted.furthest(sign, x, allowed));
        if let Some(x) = furthest {
            // With a little to spare, the next rows seldom raise it.
            multiple = multiple.max(div_up(x + 4e-3 * x.abs(), barrier[i]));
        }
        if multiple == f64::INFINITY {
            return Some(());
        }
    }
    for &i in field {
        let below = Interval::new(f64::NEG_INFINITY, mul_up(multiple, barrier[i]))?;
        ranges[i] = ranges[i].intersection(below * sign.into())?;
    }
    Some(())
}

/// The solution of −Δφ = 1, if the field has a fixed wall. It bounds what a bounded reaction can do.
/// Any positive vector would be valid, so nothing here is verified.
fn torsion(rows: &[Row], field: &[usize], size: usize, monitor: &Monitor) -> Option<Vec<f64>> {
    let pulls = Vec::from_iter(rows.iter().map(|row| -row.pull(|_| Interval::ONE).midpoint()));
    let excess = |(row, pull): (&Row, &f64)| row.reaction.linear_coefficient() - pull;
    let excesses = Vec::from_iter(zip(rows, &pulls).map(excess));
    let usual = *excesses.clone().select_nth_unstable_by(rows.len() / 5, f64::total_cmp).1;
    let mut entries = Vec::new();
    for (place, row) in rows.iter().enumerate() {
        let wall = Some(excesses[place] - usual).filter(|&wall| wall > 0.1 * pulls[place]);
        entries.push(([place, place], pulls[place] + wall.unwrap_or(0.0)));
        let places = row.couplings.iter().map(|&(j, a)| (field.partition_point(|&k| k < j), a));
        entries.extend(places.map(|(column, a)| ([place, column], a.midpoint())));
    }
    entries.sort_by_key(|&(at, _)| at);
    let (places, values): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
    let mut lu = DiagonalLu::new(&Pattern::from_sorted(rows.len(), rows.len(), places));
    let (mut heights, mut barrier) = (vec![1.0; rows.len()], vec![1.0; size]);
    lu.factor(&values, monitor).then(|| lu.solve(&mut heights))?;
    zip(field, heights).for_each(|(&i, height)| barrier[i] = height);
    barrier.iter().all(|height| height.is_normal() && *height > 0.0).then_some(barrier)
}
