//! The square system that a problem's solutions satisfy where no inequality is active.

use super::Nature;
use super::conditions::Smooth;
use crate::Monitor;
use crate::interval::Interval;
use crate::linalg::Pattern;
use crate::linalg::dense::{Llt, product};
use crate::poly::{Polynomial, Rational};
use crate::problem::{Bounds, Elliptic, Functions, Presolved};
use faer::Mat;
use std::iter::zip;

/// With more equalities, unless there is one for each unknown, estimating the multipliers is dense work.
const MAX_MULTIPLIERS: usize = 8;

/// G = 0: the equalities if there is one for each unknown, and else the gradient of the Lagrangian.
///
/// In an elliptic system, row i belongs to unknown i and is its rate of change, reversed.
#[derive(Debug)]
pub(crate) struct Equations<'a> {
    pub(crate) functions: &'a Functions<Rational>,
    pub(crate) bounds: &'a [Bounds],
    pub(crate) exact: Vec<Polynomial<Rational>>,
    pub(crate) rows: Vec<Smooth>,
    pub(crate) cost: Smooth,
    /// Whether only the minimisers among the roots are solutions. Multipliers then follow the unknowns.
    pub(crate) is_stationarity: bool,
    /// Whether the negative eigenvalues of G′, if factors on its rows make it symmetric, are the index.
    pub(super) has_index: bool,
}

impl<'a> Equations<'a> {
    /// `None` for another number of equalities, or if the model cannot be expanded exactly.
    pub(crate) fn new(
        presolved: &'a Presolved,
        elliptic: Option<&Elliptic>,
        monitor: &Monitor,
    ) -> Option<Self> {
        Self::fit(presolved).then_some(())?;
        let (functions, bounds) = (presolved.exact(monitor)?, presolved.problem.bounds());
        let (n, equalities) = (bounds.len(), &functions.equalities);
        let is_stationarity = equalities.len() < n;
        let exact: Vec<Polynomial<Rational>> = if is_stationarity {
            let terms = (n..).zip(equalities).map(|(k, h)| -(Polynomial::variable(k) * h));
            let lagrangian = terms.fold(functions.objective.clone(), |sum, term| sum + term);
            let slopes = lagrangian.check().ok().map(|()| lagrangian.gradient())?;
            (slopes.len() == n + equalities.len()).then_some(())?;
            slopes.into_iter().map(|(_, slope)| slope).collect()
        } else if let Some(elliptic) = elliptic {
            let signed = |(row, sign): (usize, f64)| match sign > 0.0 {
                true => -&equalities[row],
                false => equalities[row].clone(),
            };
            elliptic.rates().map(signed).collect()
        } else {
            equalities.clone()
        };
        let enclose = |p: &Polynomial<Rational>| {
            let enclosed = || p.map(Interval::enclosing).with_numbers();
            (!monitor.should_stop()).then(|| Smooth::new((&enclosed(), None)))
        };
        Some(Self {
            rows: exact.iter().map(enclose).collect::<Option<_>>()?,
            cost: enclose(&functions.objective)?,
            has_index: is_stationarity || elliptic.is_some_and(|e| e.constraints == Some(0)),
            functions,
            bounds,
            exact,
            is_stationarity,
        })
    }

    /// Whether a problem has a number of equalities for which there are such equations.
    pub(crate) fn fit(presolved: &Presolved) -> bool {
        let (n, count) = (presolved.kept.len(), presolved.problem.equalities().len());
        n > 0 && (count == n || count < n.min(MAX_MULTIPLIERS + 1))
    }

    pub(crate) fn unknowns(&self) -> usize {
        self.bounds.len()
    }

    /// The Jacobian's nonzeros, their mirror images and the diagonal.
    pub(crate) fn symmetric_pattern(&self) -> Pattern {
        let mut entries = Vec::new();
        for (i, row) in self.rows.iter().enumerate() {
            entries.push([i, i]);
            entries.extend(row.gradient.iter().flat_map(|&(j, _)| [[i, j], [j, i]]));
        }
        entries.sort_unstable();
        entries.dedup();
        Pattern::from_sorted(self.rows.len(), self.rows.len(), entries)
    }

    /// Holds the Jacobian on a box, in a pattern that has all its nonzeros.
    pub(super) fn jacobian(&self, pattern: &Pattern, region: &[Interval]) -> Vec<Interval> {
        let mut entries = vec![Interval::ZERO; pattern.columns.len()];
        for (i, row) in self.rows.iter().enumerate() {
            for (j, slope) in &row.gradient {
                let at = pattern.find(i, *j).expect("the pattern has every nonzero");
                entries[at] = Interval::range_of(slope, region);
            }
        }
        entries
    }

    /// A point of the problem, followed by the multipliers that fit it best.
    pub(super) fn with_multipliers(&self, point: &[f64]) -> Option<Vec<f64>> {
        let (n, count) = (point.len(), self.rows.len() - point.len());
        if count == 0 {
            return Some(point.to_vec());
        }
        let thin = Vec::from_iter(point.iter().map(|&x| Interval::from(x)));
        let all = Vec::from_iter(self.rows[n..].iter().map(|row| row.middle_slopes(&thin)));
        let (normals, slopes) =
            (Mat::from_fn(n, count, |i, k| all[k][i]), self.cost.middle_slopes(&thin));
        let gram = Llt::of(product(normals.transpose(), normals.as_ref()).as_ref())?;
        let fitted = gram
            .solve(product(normals.transpose(), Mat::from_fn(n, 1, |i, _| -slopes[i]).as_ref()));
        Some(point.iter().chain(fitted.col_as_slice(0)).copied().collect())
    }

    /// Whether the root in a box is a solution. `index` is the verified number of its unstable directions.
    pub(crate) fn judge(&self, enclosure: &[Interval], index: Option<usize>) -> Nature {
        let ends = zip(enclosure, self.bounds).flat_map(|(&x, &Bounds { lower, upper })| {
            [
                lower.is_finite().then(|| x - lower.into()),
                upper.is_finite().then(|| -x + upper.into()),
            ]
        });
        let inequalities = self.functions.inequalities.iter().map(|g| g.range(enclosure));
        let slacks: Vec<Interval> = ends.flatten().chain(inequalities).collect();
        let least = slacks.iter().map(|slack| slack.lower()).fold(f64::INFINITY, f64::min);
        let domain = &self.functions.domain;
        if slacks.iter().any(|slack| slack.upper() < 0.0) || domain.misses(enclosure) {
            return Nature::NoSolution;
        } else if least < 0.0 || !domain.is_smooth_on(enclosure) {
            return Nature::Undecided;
        }
        match index {
            _ if !self.is_stationarity => Nature::Solution,
            Some(0) => Nature::Solution,
            Some(_) if least > 0.0 => Nature::NoSolution,
            _ => Nature::Undecided,
        }
    }
}
