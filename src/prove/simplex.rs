//! Small dense linear programs within the unit cube, with bounds that hold in spite of rounding.
//!
//! The simplex method only proposes multipliers. Any multipliers give a true bound, which is
//! computed in interval arithmetic, so a poor pivot or an early exit costs strength, not truth.

use crate::interval::Interval;
use crate::linalg::vector::advance;
use std::iter::zip;
use std::ops::Range;

const FEASIBILITY: f64 = 1e-11;
const OPTIMALITY: f64 = 1e-10;
const SMALLEST_PIVOT: f64 = 1e-9;

/// `range` holds the sum of the entries times their columns.
#[derive(Clone, Debug)]
struct Row {
    entries: Range<usize>,
    range: Interval,
    /// The reciprocal of the entries' norm.
    scale: f64,
}

/// One of the rows that meet in the present vertex.
#[derive(Clone, Copy, Debug)]
struct Tight {
    row: usize,
    at_upper: bool,
}

/// A proof that on the polytope a linear cost is at least a constant plus Σ reducedⱼ·wⱼ.
#[derive(Clone, Debug)]
pub(super) struct Dual {
    pub(super) reduced: Vec<Interval>,
    /// That sum's least value in the columns' ranges.
    pub(super) bound: f64,
}

/// A polytope and one of its vertices. The first rows are the columns' own ranges.
#[derive(Clone, Debug)]
pub(super) struct Simplex {
    columns: usize,
    entries: Vec<(usize, f64)>,
    rows: Vec<Row>,
    tight: Vec<Tight>,
    /// The inverse of the tight rows' matrix: a row for each column, an entry for each tight row.
    inverse: Vec<f64>,
    /// The multiplier of each tight row, while the dual method runs.
    prices: Vec<f64>,
    pub(super) point: Vec<f64>,
    /// Roughly the arithmetic operations so far.
    pub(super) work: f64,
}

impl Simplex {
    pub(super) fn new(ranges: &[Interval]) -> Self {
        let columns = ranges.len();
        let (entries, rows, tight, inverse, prices, point) = Default::default();
        let mut this = Self { columns, entries, rows, tight, inverse, prices, point, work: 0.0 };
        this.inverse.resize(columns * columns, 0.0);
        for (j, &range) in ranges.iter().enumerate() {
            this.entries.push((j, 1.0));
            this.rows.push(Row { entries: j..j + 1, range, scale: 1.0 });
            this.tight.push(Tight { row: j, at_upper: false });
            this.inverse[j * columns + j] = 1.0;
            this.point.push(range.lower());
        }
        this
    }

    /// Adds a row whose entries are at most about 1.
    pub(super) fn require(&mut self, entries: &[(usize, f64)], range: Interval) {
        let first = self.entries.len();
        self.entries.extend(entries.iter().filter(|(_, value)| *value != 0.0));
        let norm = entries.iter().map(|(_, value)| value * value).sum::<f64>().sqrt();
        self.rows.push(Row { entries: first..self.entries.len(), range, scale: norm.recip() });
    }

    /// Minimises from the first vertex, by the dual method. `None` if the polytope is proven empty.
    pub(super) fn minimize_first(&mut self, cost: &[(usize, f64)]) -> Option<Dual> {
        self.start(cost);
        self.regain_feasibility()?;
        Some(self.dual(cost))
    }

    /// Moves from the first vertex to the corner of the columns' ranges where a cost is least.
    pub(super) fn start(&mut self, cost: &[(usize, f64)]) {
        // Ties among the ratios would stall the method, so each cost moves by its own small step.
        let nudge = |j: usize| 1e-10 * (1.0 + (j as f64 * 0.618_034).fract());
        let mut prices: Vec<f64> = (0..self.columns).map(nudge).collect();
        cost.iter().for_each(|&(j, value)| prices[j] += value);
        for (j, price) in prices.iter().enumerate() {
            self.tight[j].at_upper = *price < 0.0;
            self.point[j] = self.side(self.tight[j]);
        }
        self.prices = prices;
    }

    /// The dual method, after [`start`](Self::start) or itself: rows may have been added since. `None`
    /// if the polytope is proven empty.
    pub(super) fn regain_feasibility(&mut self) -> Option<()> {
        let mut prices = std::mem::take(&mut self.prices);
        for _ in 0..self.pivot_limit() {
            let Some((entering, shortfall)) = self.most_violated() else { break };
            let shares = self.in_tight_rows(self.entries_of(entering.row));
            let sign = if entering.at_upper { -1.0 } else { 1.0 };
            let Some(leaving) = self.dual_ratio_test(&prices, &shares, sign) else {
                let mut ray = self.on_tight_rows(shares.iter().map(|share| -sign * share));
                ray.push((entering.row, sign));
                if self.verify(&[], &ray).bound > 0.0 {
                    return None;
                }
                break;
            };
            let price = prices[leaving] / shares[leaving];
            advance(&mut prices, -price, &shares);
            prices[leaving] = price;
            let edge = self.edge(leaving);
            advance(&mut self.point, sign * shortfall / shares[leaving], &edge);
            self.exchange(leaving, entering, &shares);
        }
        self.prices = prices;
        Some(())
    }

    /// The number of rows, which is also the index of the next.
    pub(super) fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The tight rows, with the multipliers that make up a cost.
    pub(super) fn multipliers(&self, cost: &[(usize, f64)]) -> Vec<(usize, f64)> {
        self.on_tight_rows(self.in_tight_rows(cost).into_iter())
    }

    /// Minimises from the present vertex, by the primal method with the steepest edges.
    fn minimize(&mut self, cost: &[(usize, f64)]) -> Dual {
        for _ in 0..self.pivot_limit() {
            let Some(leaving) = self.steepest_edge(&self.in_tight_rows(cost)) else { break };
            let mut edge = self.edge(leaving);
            if self.tight[leaving].at_upper {
                edge.iter_mut().for_each(|entry| *entry = -*entry);
            }
            let Some((entering, length)) = self.first_blocking(&edge) else { break };
            advance(&mut self.point, length, &edge);
            let shares = self.in_tight_rows(self.entries_of(entering.row));
            self.exchange(leaving, entering, &shares);
        }
        self.dual(cost)
    }

    /// Half-lines that hold some columns, from minimising and maximising each until it is `stopped`.
    pub(super) fn extents(
        &mut self,
        columns: &[usize],
        stopped: impl Fn() -> bool,
    ) -> Vec<(usize, Interval)> {
        /// An end that a vertex has come this near cannot move far enough to pay for a solve.
        const REACHED: f64 = 0.96;
        let mut seen: Vec<Interval> = self.point.iter().map(|&u| u.into()).collect();
        let mut extents = Vec::new();
        for sign in [1.0, -1.0] {
            for &j in columns {
                if (seen[j] * sign.into()).lower() < -REACHED || stopped() {
                    continue;
                }
                let bound = self.minimize(&[(j, sign)]).bound;
                extents.push((j, Interval::between(bound, f64::INFINITY) * sign.into()));
                zip(&mut seen, &self.point).for_each(|(s, &u)| *s = s.hull(u.into()));
            }
        }
        extents
    }

    fn pivot_limit(&self) -> usize {
        50 + 10 * self.columns
    }

    fn entries_of(&self, row: usize) -> &[(usize, f64)] {
        &self.entries[self.rows[row].entries.clone()]
    }

    fn activity(&self, row: usize, point: &[f64]) -> f64 {
        self.entries_of(row).iter().map(|&(j, value)| value * point[j]).sum()
    }

    fn side(&self, Tight { row, at_upper }: Tight) -> f64 {
        if at_upper { self.rows[row].range.upper() } else { self.rows[row].range.lower() }
    }

    /// The direction that raises one tight row by 1 and keeps the others.
    fn edge(&self, position: usize) -> Vec<f64> {
        self.inverse.iter().skip(position).step_by(self.columns).copied().collect()
    }

    /// A sparse vector as a combination of the tight rows.
    fn in_tight_rows(&self, vector: &[(usize, f64)]) -> Vec<f64> {
        let mut shares = vec![0.0; self.columns];
        for &(j, value) in vector {
            advance(&mut shares, value, &self.inverse[j * self.columns..][..self.columns]);
        }
        shares
    }

    fn on_tight_rows(&self, weights: impl Iterator<Item = f64>) -> Vec<(usize, f64)> {
        zip(&self.tight, weights).map(|(tight, weight)| (tight.row, weight)).collect()
    }

    fn most_violated(&self) -> Option<(Tight, f64)> {
        let (mut worst, mut found) = (FEASIBILITY, None);
        for (row, Row { range, scale, .. }) in self.rows.iter().enumerate() {
            let activity = self.activity(row, &self.point);
            let excess = activity - range.clamp(activity);
            if excess.abs() * scale > worst {
                worst = excess.abs() * scale;
                found = Some((Tight { row, at_upper: excess > 0.0 }, excess.abs()));
            }
        }
        found
    }

    /// The tight row whose price reaches zero first, with Harris's preference for large pivots.
    fn dual_ratio_test(&self, prices: &[f64], shares: &[f64], sign: f64) -> Option<usize> {
        let candidates = (0..self.columns).filter_map(|k| {
            let orientation = if self.tight[k].at_upper { -1.0 } else { 1.0 };
            let pivot = orientation * sign * shares[k];
            (pivot > SMALLEST_PIVOT).then(|| (k, (orientation * prices[k]).max(0.0), pivot))
        });
        let ratios = candidates.clone().map(|(_, price, pivot)| (price + 1e-13) / pivot);
        let limit = ratios.fold(f64::INFINITY, f64::min);
        let near = candidates.filter(|(_, price, pivot)| *price <= limit * pivot);
        near.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(k, ..)| k)
    }

    fn steepest_edge(&self, prices: &[f64]) -> Option<usize> {
        let mut squares = vec![0.0; self.columns];
        for row in self.inverse.chunks_exact(self.columns) {
            zip(&mut squares, row).for_each(|(square, entry)| *square += entry * entry);
        }
        let slopes = (0..self.columns).filter_map(|k| {
            let Tight { row, at_upper } = self.tight[k];
            let gain = if at_upper { prices[k] } else { -prices[k] };
            let can_move = gain * self.rows[row].range.width().min(1.0) > OPTIMALITY;
            can_move.then(|| (k, gain * gain / squares[k]))
        });
        slopes.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(k, _)| k)
    }

    /// The first side that a step along `edge` meets, and the step's length.
    fn first_blocking(&self, edge: &[f64]) -> Option<(Tight, f64)> {
        let (mut shortest, mut found) = (f64::INFINITY, None);
        let least_rate = SMALLEST_PIVOT * crate::linalg::vector::max_norm(edge);
        for row in 0..self.rows.len() {
            let rate = self.activity(row, edge);
            if rate.abs() > least_rate {
                let side = Tight { row, at_upper: rate > 0.0 };
                let length = ((self.side(side) - self.activity(row, &self.point)) / rate).max(0.0);
                // Among near ties this prefers the largest pivot.
                let padded = length + FEASIBILITY / rate.abs();
                if padded < shortest {
                    (shortest, found) = (padded, Some((side, length)));
                }
            }
        }
        found
    }

    fn exchange(&mut self, position: usize, entering: Tight, shares: &[f64]) {
        for row in self.inverse.chunks_exact_mut(self.columns) {
            if row[position] != 0.0 {
                let factor = row[position] / shares[position];
                advance(row, -factor, shares);
                row[position] = factor;
            }
        }
        self.tight[position] = entering;
        self.work += (2 * self.inverse.len() + 12 * self.entries.len()) as f64;
    }

    /// The bound on a cost that the present vertex's multipliers prove.
    pub(super) fn dual(&self, cost: &[(usize, f64)]) -> Dual {
        self.verify(cost, &self.multipliers(cost))
    }

    /// cost·w = Σ yᵢ·(aᵢ·w) + (cost − Σ yᵢaᵢ)·w, and each aᵢ·w lies in its row's range.
    fn verify(&self, cost: &[(usize, f64)], multipliers: &[(usize, f64)]) -> Dual {
        let (mut rest, mut reduced) = (Interval::ZERO, vec![Interval::ZERO; self.columns]);
        cost.iter().for_each(|&(j, value)| reduced[j] += value.into());
        for &(row, weight) in multipliers.iter().filter(|(row, _)| *row >= self.columns) {
            let part = Interval::from(weight) * self.rows[row].range;
            if weight.abs() > 1e-15 && part.lower().is_finite() {
                rest += part;
                for &(j, value) in self.entries_of(row) {
                    reduced[j] -= Interval::from(weight) * value.into();
                }
            }
        }
        let sum: Interval = zip(&reduced, &self.rows).map(|(&r, row)| r * row.range).sum();
        Dual { bound: (rest + sum).lower(), reduced }
    }
}
