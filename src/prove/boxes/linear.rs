//! The linear relaxation of a box: each monomial is a column, tied to its factors by McCormick's
//! inequalities. Its error shrinks with the square of the box's width. The result of a function is
//! tied to its argument by tangents and chords.

use super::lifting::{Expansion, Lifting, Product};
use super::propagate::allowed;
use crate::Monitor;
use crate::expr::Strip;
use crate::interval::Interval;
use crate::linalg::vector::max_norm;
use crate::problem::{Functions, Link};
use crate::prove::simplex::{Dual, Simplex};
use std::iter::zip;

/// The most columns. Past it, the smallest terms are replaced by their ranges.
pub(super) const MAX_COLUMNS: usize = 400;
/// A product this small beside the largest term of each polynomial is replaced by its range.
const NEGLIGIBLE: f64 = 1e-6;

/// A polynomial as unit·(entries·w) + constant.
#[derive(Debug)]
struct Form {
    entries: Vec<(usize, f64)>,
    unit: f64,
    constant: Interval,
}

/// The relaxation of one box, in variables u with x = centre + radius·u.
#[derive(Debug)]
pub(super) struct Linear<'a> {
    lifting: &'a Lifting,
    centre: Vec<f64>,
    radii: Vec<f64>,
    /// The cost first, then the requirements.
    expansions: Vec<Expansion>,
    /// The column of each monomial that has one.
    columns: Vec<Option<usize>>,
    pub(super) simplex: Simplex,
}

impl<'a> Linear<'a> {
    /// `lifting` is that of `functions`. `None` if a constraint or the cutoff cannot be met.
    pub(super) fn new(
        lifting: &'a Lifting,
        functions: &Functions<Interval>,
        cutoff: f64,
        ranges: &[Interval],
    ) -> Option<Self> {
        let centre: Vec<f64> = ranges.iter().map(|range| range.midpoint()).collect();
        let radii: Vec<f64> = ranges.iter().map(|range| range.radius()).collect();
        let mut expansions = lifting.expand(&centre, &radii);
        // Near a root the constant is all cancellation, and its rounding would blur close roots.
        for (expansion, polynomial) in zip(&mut expansions, functions.iter()) {
            if let Some((_, constant)) = expansion.iter_mut().find(|(p, _)| *p == lifting.one()) {
                *constant = Interval::value_of(polynomial, &centre);
            }
        }
        let kept = significant(lifting, &expansions);
        let mut columns = vec![None; lifting.monomials.len()];
        kept.iter().enumerate().for_each(|(column, &position)| columns[position] = Some(column));
        let unit_ranges: Vec<_> =
            kept.iter().map(|&position| lifting.unit_range(position)).collect();
        let simplex = Simplex::new(&unit_ranges);
        let mut this = Self { lifting, centre, radii, expansions, columns, simplex };
        for (index, allowed) in allowed(functions, cutoff).enumerate() {
            let Form { entries, unit, constant } = this.form(index);
            let range = (allowed - constant) / unit.into();
            let reach: Interval = entries.iter().map(|&(j, a)| unit_ranges[j] * a.into()).sum();
            range.intersection(reach)?;
            if !reach.is_subset_of(range) {
                this.simplex.require(&entries, range);
            }
        }
        for (column, &position) in kept.iter().enumerate().skip(ranges.len()) {
            let Product { left, right } = lifting.factors(position);
            if let (Some(left), Some(right)) = (this.columns[left], this.columns[right]) {
                envelop(&mut this.simplex, &unit_ranges, column, Product { left, right });
            }
        }
        Some(this)
    }

    /// Ties a link's variables together, most tightly where its argument is `near`. `ranges` is the
    /// box that was relaxed.
    pub(super) fn link(&mut self, link: &Link, ranges: &[Interval], near: Option<f64>) {
        let (t, w) = (link.argument, link.result);
        if !(ranges[t].is_bounded() && ranges[w].is_bounded()) {
            return;
        }
        let cube = Interval::around(0.0, 1.0);
        for Strip { slope, offsets } in link.function.strips(ranges[t], near) {
            let unit = self.radii[w].max(slope.abs() * self.radii[t]);
            let (mut range, mut entries) = (offsets, Vec::new());
            for (i, factor) in [(w, 1.0), (t, -slope)] {
                let entry = factor * self.radii[i] / unit;
                let error = Interval::from(factor) * self.radii[i].into()
                    - Interval::from(entry) * unit.into();
                range -= Interval::from(factor) * self.centre[i].into() + error * cube;
                entries.push((i, entry));
            }
            if unit.is_normal() {
                self.simplex.require(&entries, range / unit.into());
            }
        }
    }

    /// A lower bound on the cost. Also shrinks the box to where the cost may be at most `cutoff`.
    /// `None` if there is no such point.
    pub(super) fn bound_cost(&mut self, cutoff: f64, ranges: &mut [Interval]) -> Option<f64> {
        let Form { entries, unit, constant } = self.form(0);
        let dual = self.simplex.minimize_first(&entries)?;
        let least = Interval::between(dual.bound, f64::INFINITY) * unit.into() + constant;
        let most = (Interval::between(f64::NEG_INFINITY, cutoff) - constant) / unit.into();
        self.price(&dual, most.upper(), ranges)?;
        Some(least.lower())
    }

    /// Minimises and maximises each of `variables` over the relaxation. `None` if it is empty.
    pub(super) fn tighten(
        &mut self,
        variables: &[usize],
        ranges: &mut [Interval],
        monitor: &Monitor,
    ) -> Option<()> {
        let extents = self.simplex.extents(variables, || monitor.should_stop());
        extents.into_iter().try_for_each(|(i, unit)| self.restrict(i, unit, ranges))
    }

    /// The present vertex in the box's own variables.
    pub(super) fn point(&self) -> Vec<f64> {
        let unit = self.simplex.point.iter().map(|&u| Interval::around(0.0, 1.0).clamp(u));
        zip(&self.centre, &self.radii)
            .zip(unit)
            .map(|((&c, r), u)| if r.is_finite() { c + r * u } else { c })
            .collect()
    }

    /// For each variable, how much of the relaxation's error at the present vertex is its doing.
    /// What the result of a link is blamed for, and the link's own error, go to its argument.
    pub(super) fn blame(&self, links: &[Link]) -> Vec<f64> {
        /// The weight of a term that has no bound.
        const UNBOUNDED: f64 = 1e3;
        /// Makes a term count a little even where the vertex happens to have it right.
        const SUSPICION: f64 = 0.01;
        let vertex = &self.simplex.point;
        let mut blame = vec![0.0; self.centre.len()];
        let weighed = if links.is_empty() { 0 } else { blame.len() };
        let mut weights = vec![0.0; weighed];
        for expansion in &self.expansions {
            let unit = largest(self.lifting, expansion);
            for &(position, c) in expansion.iter().take_while(|(p, _)| *p < weighed) {
                weights[position] += (c.magnitude() / unit).min(UNBOUNDED);
            }
            for &(position, c) in expansion.iter().filter(|(p, _)| *p > self.lifting.one()) {
                let monomial = &self.lifting.monomials[position];
                let exact: f64 = monomial.factors().map(|i| vertex[i]).product();
                let error = self.columns[position].map_or(1.0, |j| (vertex[j] - exact).abs());
                let share = ((error + SUSPICION) * c.magnitude() / unit).min(UNBOUNDED);
                monomial.factors().for_each(|i| blame[i] += share);
            }
        }
        let point = if links.is_empty() { Vec::new() } else { self.point() };
        for &Link { function, argument, result, ref definition } in links.iter().rev() {
            let miss = (point[result] - function.value(point[argument])).abs() / self.radii[result];
            let error = if self.radii[result] > 0.0 { miss.min(1.0) + SUSPICION } else { 0.0 };
            let error = if self.radii[result].is_finite() { error } else { 1.0 };
            blame[argument] += std::mem::take(&mut blame[result]) + error * weights[result];
            weights[argument] += weights[result];
            // An argument without bounds cannot be split.
            if let Some(definition) =
                definition.as_ref().filter(|_| self.radii[argument].is_infinite())
            {
                let share = blame[argument];
                definition.variables().into_iter().for_each(|i| blame[i] += share);
            }
        }
        blame
    }

    fn form(&self, index: usize) -> Form {
        let unit = largest(self.lifting, &self.expansions[index]);
        let (mut entries, mut constant) = (Vec::new(), Interval::ZERO);
        for &(position, mut coefficient) in &self.expansions[index] {
            let entry = coefficient.midpoint() / unit;
            if let Some(column) = self.columns[position].filter(|_| entry.abs() > 1e-13) {
                entries.push((column, entry));
                coefficient -= Interval::from(entry) * unit.into();
            }
            constant += coefficient * self.lifting.unit_range(position);
        }
        Form { entries, unit, constant }
    }

    /// A column with a reduced cost cannot stray far from its cheap end if the cost is at most `most`.
    fn price(&self, dual: &Dual, most: f64, ranges: &mut [Interval]) -> Option<()> {
        let room = Interval::new(0.0, (Interval::from(most) - dual.bound.into()).upper())?;
        for (i, &reduced) in dual.reduced[..ranges.len()].iter().enumerate() {
            let least = (reduced * Interval::around(0.0, 1.0)).lower();
            let most = (room + least.into()).upper();
            self.restrict(i, Interval::between(f64::NEG_INFINITY, most) / reduced, ranges)?;
        }
        Some(())
    }

    fn restrict(&self, i: usize, unit: Interval, ranges: &mut [Interval]) -> Option<()> {
        let range = Interval::from(self.centre[i]) + unit * self.radii[i].into();
        ranges[i] = ranges[i].intersection(range)?;
        Some(())
    }
}

/// The size of the largest coefficient but the constant; 1 if that is not an ordinary number.
fn largest(lifting: &Lifting, expansion: &Expansion) -> f64 {
    let varying = expansion.iter().filter(|(position, _)| *position != lifting.one());
    let size = max_norm(&varying.map(|(_, c)| c.midpoint()).collect::<Vec<_>>());
    if size.is_normal() { size } else { 1.0 }
}

/// The monomials that get columns, ascending: the variables, and products with their factors.
fn significant(lifting: &Lifting, expansions: &[Expansion]) -> Vec<usize> {
    let (one, count) = (lifting.one(), lifting.monomials.len());
    let mut weights = vec![0.0_f64; count];
    for expansion in expansions {
        let unit = largest(lifting, expansion);
        for &(position, c) in expansion {
            weights[position] = weights[position].max(c.midpoint().abs() / unit);
        }
    }
    for position in (one + 1..count).rev() {
        let Product { left, right } = lifting.factors(position);
        weights[left] = weights[left].max(weights[position]);
        weights[right] = weights[right].max(weights[position]);
    }
    let mut products: Vec<usize> = (one + 1..count).filter(|&p| weights[p] > NEGLIGIBLE).collect();
    // The sort is stable, so a factor stays ahead of its products.
    products.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    products.truncate(MAX_COLUMNS.saturating_sub(one));
    products.sort_unstable();
    (0..one).chain(products).collect()
}

/// Adds the inequalities that tie a column to the product of two others. All their numbers are
/// exact, since ranges end in 0 or ±1.
fn envelop(simplex: &mut Simplex, ranges: &[Interval], column: usize, factors: Product) {
    let Product { left, right } = factors;
    let at_least = |value: f64| Interval::between(value, f64::INFINITY);
    let (a, b) = (ranges[left].lower(), ranges[right].lower());
    if left == right {
        for t in [-1.0, -0.5, 0.5, 1.0].into_iter().filter(|&t| t > a) {
            simplex.require(&[(column, 1.0), (left, -2.0 * t)], at_least(-t * t));
        }
        if a == 0.0 {
            simplex.require(&[(column, -1.0), (left, 1.0)], at_least(0.0));
        }
        return;
    }
    // sign·(left − p)(right − q) ≥ 0 at each corner (p, q).
    for (p, q, sign) in [(a, b, 1.0), (1.0, 1.0, 1.0), (a, 1.0, -1.0), (1.0, b, -1.0)] {
        let entries = [(column, sign), (left, -sign * q), (right, -sign * p)];
        simplex.require(&entries, at_least(-sign * p * q));
    }
}
