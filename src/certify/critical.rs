//! What can be proven about the root or the stationary point near an approximate solution.

use super::conditions::{Conditions, Constraint};
use super::krawczyk::{Isolated, Krawczyk};
use super::matrix::{Curvature, IntervalMatrix, Span};
use crate::Monitor;
use crate::interval::{Interval, is_inside};
use crate::linalg::vector::max_norm;
use crate::poly::{Monomial, Polynomial};
use std::iter::zip;

/// An inequality may be active at a point this near its boundary, relative to the point's size.
const ACTIVE: f64 = 1e-8;
/// A point approximates a critical point that is this near, relative to its size.
pub(super) const CLOSE: f64 = 1e-6;
/// A point that is smaller has this size for the two purposes above.
pub(super) const SMALLEST_SIZE: f64 = 1e-3;
/// Gradients at a smaller angle than this are taken as dependent.
const DEPENDENT: f64 = 1e-9;

/// Up to this many equations, enclosures are sharpened by the written forms and by exact coordinates.
const FEW_EQUATIONS: usize = 100;

/// Whether a critical point is a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nature {
    /// It is feasible, and isolated or a strict local minimiser.
    Solution,
    /// It is infeasible, or feasible points of lower cost come arbitrarily close to it.
    NoSolution,
    Undecided,
}

/// The one regular root, near a given point, of n of the equalities or, where they are too few, of
/// the Karush-Kuhn-Tucker equations on a set of active constraints.
#[derive(Clone, Debug)]
pub(crate) struct Critical {
    /// A narrow box that holds it.
    pub(crate) enclosure: Vec<Interval>,
    pub(crate) nature: Nature,
    /// The constraints that it meets with equality, ascending.
    active: Vec<usize>,
    equations: Krawczyk<Interval>,
    /// The given point, followed by multipliers if the equations have any.
    centre: Vec<f64>,
    /// Of the equations at the centre.
    values: Vec<Interval>,
    isolated: Isolated<Interval>,
}

impl Critical {
    /// The critical point of which `point` is a close approximation.
    pub(crate) fn at(conditions: &Conditions, point: &[f64]) -> Option<Self> {
        let size = max_norm(point).max(SMALLEST_SIZE);
        let this = Self::near(conditions, point, ACTIVE * size)?;
        let close: Vec<_> = point.iter().map(|&x| Interval::around(x, CLOSE * size)).collect();
        is_inside(&this.enclosure, &close).then_some(this)
    }

    /// A critical point that Newton's method leads to from `point`. Inequalities whose boundary is
    /// within `reach` may be taken as active.
    pub(crate) fn near(conditions: &Conditions, point: &[f64], reach: f64) -> Option<Self> {
        let n = point.len();
        let thin: Vec<Interval> = point.iter().map(|&x| x.into()).collect();
        let count = conditions.equality_count();
        let equalities: Vec<usize> = (0..count).collect();
        let mut active =
            if count == n { equalities } else { independent(conditions, &equalities, &thin) };
        let mut centre = point.to_vec();
        let equations = if active.len() == n {
            active.iter().map(|&j| conditions.constraints[j].function.polynomial.clone()).collect()
        } else {
            centre.extend(add_inequalities(conditions, &mut active, &thin, reach)?);
            stationarity(conditions, &active, n)
        };
        let forms = (n <= FEW_EQUATIONS)
            .then(|| conditions.written_equations(&active, centre.len() == n && active.len() == n));
        let forms = forms.flatten().unwrap_or_default();
        let test = Krawczyk::new(&equations).with_forms(forms.clone());
        let mut values: Vec<_> = equations.iter().map(|f| Interval::value_of(f, &centre)).collect();
        let at: Vec<Interval> = centre.iter().map(|&x| x.into()).collect();
        zip(&mut values, &forms)
            .for_each(|(value, form)| *value = value.sharpened(form.range(&at)));
        let isolated = test.at(&centre, &values).isolate()?;
        conditions.domain.is_smooth_on(&isolated.alone_in[..n]).then_some(())?;
        let (enclosure, nature) = (isolated.enclosure[..n].to_vec(), Nature::Undecided);
        let mut this =
            Self { enclosure, nature, active, equations: test, centre, values, isolated };
        this.sharpen(conditions);
        this.nature = this.classify(conditions, &equations);
        Some(this)
    }

    /// Whether the equalities alone make it isolated.
    pub(crate) fn is_root(&self) -> bool {
        self.centre.len() == self.enclosure.len() && self.active.len() == self.enclosure.len()
    }

    /// A wide box about it that holds no other solution and, if it [is a root](Self::is_root), no
    /// other feasible point.
    pub(crate) fn surroundings(
        &self,
        conditions: &Conditions,
        monitor: &Monitor,
    ) -> Option<Vec<Interval>> {
        let n = self.enclosure.len();
        let centred = self.equations.at(&self.centre, &self.values);
        let largest = max_norm(&self.centre[..n]);
        let typical = if largest > 1e-9 { largest } else { 1.0 };
        (0..28).take_while(|_| !monitor.should_stop()).find_map(|attempt| {
            let share = if attempt < 27 { 0.25_f64.powi(attempt) } else { 0.0 };
            let mut radii: Vec<f64> = self.isolated.alone_in.iter().map(|x| x.radius()).collect();
            for (radius, x) in zip(&mut radii[..n], &self.centre) {
                *radius = radius.max(share * (x.abs() + 0.25 * typical));
            }
            if !self.is_root() {
                self.cover_multipliers(conditions, &mut radii)?;
            }
            // Multipliers that hardly vary get radii too small for the test, and may have more.
            let passed = centred.within(&radii).or_else(|reach| {
                zip(&mut radii, reach).skip(n).for_each(|(r, reach)| *r = r.max(2.0 * reach));
                centred.within(&radii)
            });
            Some(passed.ok()?.alone_in[..n].to_vec())
                .filter(|all| conditions.domain.is_smooth_on(all))
        })
    }

    /// A lower bound on the cost of every feasible point, if the Lagrangian at this point's
    /// multipliers is a strictly convex quadratic. This is weak duality: there the cost is at least
    /// the Lagrangian, whose least value is L − ½gᵀH⁻¹g.
    pub(crate) fn convex_bound(&self, conditions: &Conditions) -> Option<f64> {
        let n = self.enclosure.len();
        let (point, multipliers) = self.centre.split_at(n);
        (multipliers.len() == self.active.len() && conditions.cost.polynomial.degree() <= 2)
            .then_some(())?;
        let (mut lagrangian, mut value) =
            (conditions.cost.polynomial.clone(), conditions.cost.value(point));
        for (&j, &multiplier) in zip(&self.active, multipliers) {
            let Constraint { function, is_equality, .. } = &conditions.constraints[j];
            (*is_equality || multiplier >= 0.0).then_some(())?;
            lagrangian -= function.polynomial.scaled(&multiplier.into());
            value -= function.value(point) * multiplier.into();
        }
        (lagrangian.degree() == 2).then_some(())?;
        let hessian = IntervalMatrix::from_fn(n, n, |i, j| {
            lagrangian.coefficient(&Monomial::product([i, j])) * (1.0 + f64::from(i == j)).into()
        });
        (hessian.curvature() == Curvature::Positive).then_some(())?;
        let thin: Vec<Interval> = point.iter().map(|&x| x.into()).collect();
        let slopes = lagrangian_slopes(conditions, &self.active, multipliers, &thin);
        let step = hessian.solve(&IntervalMatrix::from_fn(n, 1, |i, _| slopes[i]))?;
        let fall: Interval = (0..n).map(|i| slopes[i] * step.at(i, 0)).sum();
        Some((value - fall * 0.5.into()).lower())
    }

    /// Proves that every local minimiser within the radii solves the equations, and widens the
    /// multipliers' radii to hold its multipliers.
    fn cover_multipliers(&self, conditions: &Conditions, radii: &mut [f64]) -> Option<()> {
        let n = self.enclosure.len();
        let region: Vec<_> =
            zip(&self.centre, &radii[..n]).map(|(&x, &r)| Interval::around(x, r)).collect();
        if conditions.possibly_active(&region) != self.active {
            return None;
        }
        let multipliers = conditions.multipliers(&self.active, &region)?;
        for (position, (&j, &multiplier)) in zip(&self.active, &multipliers).enumerate() {
            if !conditions.constraints[j].is_equality && multiplier.lower() <= 0.0 {
                return None;
            }
            let distance = (multiplier - self.centre[n + position].into()).magnitude();
            radii[n + position] = radii[n + position].max(distance);
        }
        Some(())
    }

    /// Puts each variable whose bound is active exactly on it.
    fn sharpen(&mut self, conditions: &Conditions) {
        for end in self.active.iter().filter_map(|&j| conditions.constraints[j].bound) {
            self.enclosure[end.variable] = end.value.into();
        }
    }

    /// Where an equation pins a variable to a short float, such as x² = x does, finds that float.
    /// Only so can a constraint be verified that holds with equality and is not among the equations.
    fn pin(&mut self, equations: &[Polynomial<Interval>]) {
        let mut trial = self.isolated.alone_in.clone();
        for (trial, range) in zip(&mut trial, &self.isolated.enclosure) {
            let short = if range.contains(0.0) { 0.0 } else { (range.midpoint() as f32).into() };
            if range.contains(short) {
                *trial = short.into();
            }
        }
        // If p variables at their floats make p equations vanish whatever the others are, the
        // remaining equations are a square system in those others, and its root is the root.
        let is_pinned = |i: usize| trial[i].width() == 0.0;
        let free: Vec<usize> = (0..trial.len()).filter(|&i| !is_pinned(i)).collect();
        if free.len() == trial.len() {
            return;
        }
        let rest: Vec<_> = (equations.iter())
            .map(|equation| equation.fix(|i| is_pinned(i).then(|| trial[i])))
            .filter(|equation| !equation.is_zero())
            .map(|equation| equation.renumber(|i| free.partition_point(|&other| other < i)))
            .collect();
        if rest.len() != free.len() {
            return;
        }
        let start: Vec<f64> = free.iter().map(|&i| self.isolated.enclosure[i].midpoint()).collect();
        let Some(root) = Krawczyk::new(&rest).test(&start) else { return };
        zip(&free, root.enclosure).for_each(|(&i, range)| trial[i] = range);
        if is_inside(&trial, &self.isolated.alone_in) {
            let n = self.enclosure.len();
            self.enclosure.copy_from_slice(&trial[..n]);
        }
    }

    fn classify(&mut self, conditions: &Conditions, equations: &[Polynomial<Interval>]) -> Nature {
        let is_met =
            |c: &Constraint, at: &[Interval]| c.function.range(at).is_subset_of(c.allowed());
        let others: Vec<&Constraint> = (0..conditions.constraints.len())
            .filter(|j| self.active.binary_search(j).is_err())
            .map(|j| &conditions.constraints[j])
            .collect();
        if equations.len() <= FEW_EQUATIONS || !others.iter().all(|c| is_met(c, &self.enclosure)) {
            self.pin(equations);
            self.sharpen(conditions);
        }
        let at = &self.enclosure;
        // A further equality that is missed is as a rule redundant but for the rounding of its data.
        let is_broken = |c: &&Constraint| !c.is_equality && c.function.range(at).upper() < 0.0;
        if self.is_root() && others.iter().any(is_broken) {
            return Nature::NoSolution;
        } else if !others.iter().all(|c| is_met(c, at)) {
            return Nature::Undecided;
        } else if self.is_root() {
            return Nature::Solution;
        }
        let mut multipliers = zip(&self.active, &self.isolated.enclosure[at.len()..]);
        let signs_hold = multipliers
            .all(|(&j, value)| conditions.constraints[j].is_equality || value.lower() > 0.0);
        match self.curvature(conditions) {
            Some(Curvature::Positive) if signs_hold => Nature::Solution,
            Some(Curvature::SomewhereNegative) if conditions.possibly_active(at) == self.active => {
                Nature::NoSolution
            }
            _ => Nature::Undecided,
        }
    }

    /// The curvature of the Lagrangian along the active constraints.
    fn curvature(&self, conditions: &Conditions) -> Option<Curvature> {
        let (n, tied) = (self.enclosure.len(), self.active.len());
        let last_axes = |i, j| Interval::from(f64::from(i == tied + j));
        let normals = conditions.normals(&self.active, &self.enclosure)?.transpose();
        let tangents = normals.solve(&IntervalMatrix::from_fn(n, n - tied, last_axes))?;
        let mut hessian = vec![Interval::ZERO; n * n];
        for ([i, j], second) in self.equations.entries(&self.isolated.enclosure) {
            if i < n && j < n {
                hessian[i * n + j] = second;
            }
        }
        let hessian = IntervalMatrix::from_fn(n, n, |i, j| hessian[i * n + j]);
        Some(tangents.transpose().times(&hessian.times(&tangents)).curvature())
    }
}

/// The constraints whose gradients are independent of those before them.
fn independent(conditions: &Conditions, candidates: &[usize], point: &[Interval]) -> Vec<usize> {
    let mut span = Span::default();
    let gradient = |j: usize| conditions.constraints[j].function.middle_slopes(point);
    candidates.iter().copied().filter(|&j| span.extend(gradient(j), DEPENDENT)).collect()
}

/// Adds the inequalities that seem to hold the point in place, and estimates all multipliers.
fn add_inequalities(
    conditions: &Conditions,
    active: &mut Vec<usize>,
    point: &[Interval],
    reach: f64,
) -> Option<Vec<f64>> {
    let seems_active = |&j: &usize| {
        let function = &conditions.constraints[j].function;
        let slope: f64 = function.slopes(point).iter().map(|slope| slope.magnitude()).sum();
        function.range(point).lower() <= slope * reach
    };
    let inequalities = conditions.equality_count()..conditions.constraints.len();
    let mut candidates: Vec<_> =
        active.iter().copied().chain(inequalities.filter(seems_active)).collect();
    loop {
        *active = independent(conditions, &candidates, point);
        let multipliers = conditions.multipliers(active, point)?;
        let weakest = zip(&*active, &multipliers)
            .filter(|(j, value)| !conditions.constraints[**j].is_equality && value.lower() <= 0.0)
            .min_by(|a, b| a.1.lower().total_cmp(&b.1.lower()));
        match weakest {
            Some((weakest, _)) => candidates.retain(|j| j != weakest),
            None => {
                return Some(multipliers[..active.len()].iter().map(|m| m.midpoint()).collect());
            }
        }
    }
}

/// ∇f − Σ λⱼ∇cⱼ on a box.
fn lagrangian_slopes(
    conditions: &Conditions,
    active: &[usize],
    multipliers: &[f64],
    region: &[Interval],
) -> Vec<Interval> {
    let mut slopes = conditions.cost.slopes(region);
    for (&j, &multiplier) in zip(active, multipliers) {
        let normal = conditions.constraints[j].function.slopes(region);
        zip(&mut slopes, normal).for_each(|(slope, entry)| *slope -= entry * multiplier.into());
    }
    slopes
}

/// ∇f − Σ λⱼ∇cⱼ and then each cⱼ, with λⱼ as variable n + j.
fn stationarity(conditions: &Conditions, active: &[usize], n: usize) -> Vec<Polynomial<Interval>> {
    let mut equations = vec![Polynomial::zero(); n];
    for (variable, derivative) in &conditions.cost.gradient {
        equations[*variable] += derivative;
    }
    for (position, &j) in active.iter().enumerate() {
        let function = &conditions.constraints[j].function;
        for (variable, derivative) in &function.gradient {
            equations[*variable] -= derivative * Polynomial::variable(n + position);
        }
        equations.push(function.polynomial.clone());
    }
    equations
}
