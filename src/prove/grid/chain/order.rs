//! The order in which the equations give one unknown after another.

use super::super::univariate::as_variable;
use super::ellipsoid::MAX_SLOTS;
use super::jet::MAX_SEEDS;
use super::wide::Wide;
use crate::certify::Equations;
use crate::interval::Interval;
use crate::poly::{Monomial, Polynomial, Rational};
use std::collections::VecDeque;

/// Given the seeds, each step but as many as there are seeds gives a further unknown.
#[derive(Debug)]
pub(in crate::prove::grid) struct Order {
    pub(super) seeds: Vec<usize>,
    pub(super) steps: Vec<Step>,
    /// Where each unknown is kept while it is needed.
    pub(super) slots: Vec<usize>,
    /// The number of slots. The last is for the equations that are left over.
    pub(super) width: usize,
}

/// A function of known unknowns: the next unknown, or else what must vanish.
#[derive(Debug)]
pub(super) struct Step {
    pub(super) target: Option<usize>,
    /// The terms without functions, and those with.
    pub(super) plain: Vec<(Monomial, Interval, Wide)>,
    pub(super) others: Vec<(Monomial, Interval)>,
    pub(super) slopes: Vec<(usize, Polynomial<Interval>)>,
}

impl Order {
    /// `None` if that takes too many seeds, or too many unknowns at once.
    pub(in crate::prove::grid) fn new(equations: &Equations<'_>) -> Option<Self> {
        let (rows, n) = (&equations.exact, equations.exact.len());
        let names = Vec::from_iter(rows.iter().map(Polynomial::variables));
        let mut readers = vec![Vec::new(); n];
        names
            .iter()
            .enumerate()
            .for_each(|(row, names)| names.iter().for_each(|&j| readers[j].push(row)));
        let mut missing = Vec::from_iter(names.iter().map(Vec::len));
        let (mut is_known, mut is_used) = (vec![false; n], vec![false; n]);
        let (mut seeds, mut plan) = (Vec::new(), Vec::new());
        let mut due = VecDeque::from_iter(0..n);
        while plan.len() < n {
            let new = match due.pop_front() {
                Some(row) if is_used[row] || missing[row] > 1 => continue,
                Some(row) => {
                    let target = names[row].iter().copied().find(|&j| !is_known[j]);
                    if target.is_some_and(|j| !is_linear_in(&rows[row], j)) {
                        continue;
                    }
                    is_used[row] = true;
                    plan.push((row, target));
                    target
                }
                None => {
                    let seed = (0..n).filter(|&i| !is_known[i]).min_by_key(|&i| missing[i])?;
                    (seeds.len() < MAX_SEEDS).then(|| seeds.push(seed))?;
                    Some(seed)
                }
            };
            if let Some(j) = new {
                is_known[j] = true;
                readers[j].iter().for_each(|&row| missing[row] -= 1);
                due.extend(&readers[j]);
            }
        }
        (!seeds.is_empty() && is_known.iter().all(|&is_known| is_known)).then_some(())?;

        let mut uses = Vec::from_iter(readers.iter().map(Vec::len));
        let (mut slots, mut free, mut width) = (vec![0; n], Vec::new(), seeds.len());
        seeds.iter().enumerate().for_each(|(slot, &seed)| slots[seed] = slot);
        for &(row, target) in &plan {
            names[row].iter().for_each(|&j| uses[j] -= 1);
            free.extend(
                names[row]
                    .iter()
                    .filter(|&&j| uses[j] == 0 && Some(j) != target)
                    .map(|&j| slots[j]),
            );
            if let Some(j) = target {
                slots[j] = free.pop().unwrap_or(width);
                width = width.max(slots[j] + 1);
                free.extend((uses[j] == 0).then_some(slots[j]));
            }
        }
        (width < MAX_SLOTS).then_some(())?;
        let steps = plan.into_iter().map(|(row, target)| Step::new(&rows[row], target)).collect();
        Some(Self { seeds, steps, slots, width: width + 1 })
    }

    pub(in crate::prove::grid) fn seeds(&self) -> usize {
        self.seeds.len()
    }
}

/// Whether a variable occurs only in a term of its own.
fn is_linear_in(row: &Polynomial<Rational>, variable: usize) -> bool {
    row.terms()
        .all(|(m, _)| as_variable(m) == Some(variable) || m.variables().all(|j| j != variable))
}

impl Step {
    /// An equation that is left over is divided by its largest linear coefficient.
    fn new(row: &Polynomial<Rational>, target: Option<usize>) -> Self {
        let linear = row
            .terms()
            .filter(|(m, _)| as_variable(m).is_some_and(|j| target.is_none_or(|t| t == j)));
        let pivot =
            linear.map(|(_, c)| c).max_by_key(|c| *c * *c).cloned().unwrap_or(Rational::ONE);
        let rest = row.terms().filter(|(m, _)| target.is_none() || as_variable(m) != target);
        let function = Polynomial::from_terms(rest.map(|(m, c)| (m.clone(), -c / &pivot)));
        let (others, plain): (Vec<_>, Vec<_>) =
            function.terms().partition(|(m, _)| m.has_functions());
        Self {
            target,
            plain: plain
                .into_iter()
                .map(|(m, c)| (m.clone(), Interval::enclosing(c), Wide::of_fraction(c)))
                .collect(),
            others: others.into_iter().map(|(m, c)| (m.clone(), Interval::enclosing(c))).collect(),
            slopes: function
                .gradient()
                .into_iter()
                .map(|(j, slope)| (j, slope.map(Interval::enclosing)))
                .collect(),
        }
    }
}
