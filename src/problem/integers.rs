//! Integer variables, and the slices of a problem in which each has one value.
//!
//! Whole numbers are isolated, so the solutions of a problem are those of all its slices.

use super::{Bounds, Functions, Problem};
use crate::interval::Interval;
use crate::poly::Polynomial;
use crate::{Error, Result};
use std::sync::Arc;

impl Problem {
    pub(crate) fn is_integer(&self, variable: usize) -> bool {
        self.integers.binary_search(&variable).is_ok()
    }

    /// Refuses integer variables on behalf of a `method`.
    pub(crate) fn require_real(&self, method: &'static str) -> Result<()> {
        let refusal = |&i: &usize| Error::IntegerVariable { name: self.names[i].clone(), method };
        self.integers.first().map(refusal).map_or(Ok(()), Err)
    }

    /// The same problem, in which each variable that an equality x² = x confines is an integer too.
    pub(crate) fn with_binaries_as_integers(&self) -> Self {
        let (mut integers, mut bounds) = (self.integers.to_vec(), self.bounds.to_vec());
        for equality in self.equalities().iter().filter(|h| h.is_plain() && h.terms().len() == 2) {
            let &[i] = &equality.variables()[..] else { continue };
            let (x, Bounds { lower, upper }) = (Polynomial::variable(i), bounds[i]);
            let range = Bounds::new(lower.max(0.0), upper.min(1.0)).whole();
            if range.lower <= range.upper && [x.pow(2) - &x, &x - x.pow(2)].contains(equality) {
                bounds[i] = range;
                integers.push(i);
            }
        }
        integers.sort_unstable();
        integers.dedup();
        Self { integers: integers.into(), bounds: bounds.into(), ..self.clone() }
    }

    /// For each integer variable, the value nearest to that at a finite point.
    pub(crate) fn assignment(&self, point: &[f64]) -> Vec<f64> {
        self.integers.iter().map(|&i| self.bounds[i].clamp(point[i].round()) + 0.0).collect()
    }

    /// A point with its [assignment](Self::assignment) put in, and the problem in real variables that
    /// this leaves. Constraints that the assignment alone meets are dropped.
    pub(crate) fn slice_near(&self, point: &[f64]) -> (Vec<f64>, Self) {
        if self.integers.is_empty() {
            return (point.to_vec(), self.clone());
        }
        let (mut moved, mut bounds) = (point.to_vec(), self.bounds.to_vec());
        let mut ranges = vec![Interval::ENTIRE; point.len()];
        for (&i, value) in self.integers.iter().zip(self.assignment(point)) {
            (moved[i], bounds[i], ranges[i]) = (value, Bounds::new(value, value), value.into());
        }
        let open = |rows: &[Polynomial], allowed: Interval| {
            let is_met = |row: &Polynomial| {
                let range = row.value_in(|i| ranges[i], &mut Vec::new());
                !row.names_functions() && range.is_bounded() && range.is_subset_of(allowed)
            };
            rows.iter().filter(|row| !is_met(row)).cloned().collect()
        };
        let functions = Arc::new(Functions {
            objective: self.objective().clone(),
            equalities: open(self.equalities(), Interval::ZERO),
            inequalities: open(self.inequalities(), Interval::NONNEGATIVE),
            ..Functions::default()
        });
        let (bounds, integers) = (bounds.into(), Arc::default());
        (moved, Self { bounds, integers, functions, ..self.clone() })
    }

    /// Sorts items into the slices of their points, which come by descending assignment.
    pub(crate) fn slices<T>(
        &self,
        items: Vec<(&[f64], T)>,
    ) -> impl Iterator<Item = (Self, Vec<T>)> {
        let keyed = items.into_iter().map(|(point, item)| (self.assignment(point), point, item));
        let mut keyed = Vec::from_iter(keyed);
        keyed.sort_by(|a, b| b.0.partial_cmp(&a.0).expect("the points are finite"));
        let mut keyed = keyed.into_iter().peekable();
        std::iter::from_fn(move || {
            let (assignment, point, first) = keyed.next()?;
            let others = std::iter::from_fn(|| keyed.next_if(|next| next.0 == assignment));
            let items = std::iter::once(first).chain(others.map(|(.., item)| item));
            Some((self.slice_near(point).1, items.collect()))
        })
    }
}
