//! A problem read as a discretised elliptic system, from its structure alone.
//!
//! Each equation is paired with the unknown that dominates its linear part, and signed so that it is
//! that unknown's rate of change in a flow that smooths. Unknowns that the linear part couples
//! strongly form *fields*. No grid is needed, and neither the order nor the scale of the equations
//! matters. An energy with a few constraints, or none, is read through its Lagrangian's gradient.

mod degree;
mod layout;
mod pairing;
mod weights;

pub(crate) use layout::Layout;

use super::{Bounds, Problem, SignedPermutation, Symmetry};
use crate::linalg::Pattern;
use crate::linalg::vector::irregular;
use crate::poly::{Polynomial, System};

/// The most unknowns that belong to no point of the grid, multipliers included.
const MAX_SCALARS: usize = 8;

/// Which roots of the equations are solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Roots,
    /// The stable ones: the equations are an energy's gradient, reversed.
    Minimisers,
}

/// F(x) = 0, where equation i belongs to unknown i. Unknowns are numbered as the [`Layout`] has them.
#[derive(Debug)]
pub(crate) struct Elliptic {
    pub(crate) problem: Problem,
    pub(crate) goal: Goal,
    pub(crate) layout: Layout,
    /// Of the Jacobian, with all of the diagonal.
    pub(crate) pattern: Pattern,
    /// The Jacobian at a plain state, which stands for the linear part.
    pub(crate) linear: Vec<f64>,
    /// F less its linear part, at that state.
    pub(crate) constant: Vec<f64>,
    /// The factor on each of the given equations: it makes diffusion symmetric where that can be.
    pub(crate) weights: Vec<f64>,
    /// Of about the size of the diagonal, and zero for the scalars.
    pub(crate) masses: Vec<f64>,
    /// If the equations are an energy's gradient, up to a positive factor on each, how many of them
    /// are constraints. Each of those adds a positive eigenvalue to the Jacobian.
    pub(crate) constraints: Option<usize>,
    /// Whether an equation has a function that is undefined on a whole side, as a root is.
    pub(crate) has_edge: bool,
    /// The equations, unless they are the problem's. Like `system`, they are in its numbering.
    descent: Option<Vec<Polynomial>>,
    system: System,
    /// The equation that belongs to each unknown.
    rows: Vec<usize>,
    /// Where each entry of `pattern` lies in the system's Jacobian, or else just past its end.
    sources: Vec<u32>,
}

/// Room for evaluating an [`Elliptic`] system.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    point: Vec<f64>,
    table: Vec<f64>,
    results: Vec<f64>,
}

impl Elliptic {
    /// `None` if the problem has no such structure.
    pub(crate) fn of(problem: &Problem) -> Option<Self> {
        let (unknowns, count) = (problem.variable_count(), problem.equalities().len());
        let (goal, descent) = if count == unknowns {
            (Goal::Roots, None)
        } else if count <= MAX_SCALARS && count < unknowns {
            (Goal::Minimisers, Some(descent(problem)?))
        } else {
            return None;
        };
        let equations = descent.as_deref().unwrap_or(problem.equalities());
        let system = System::new(equations, equations.len());
        // A diffusivity may vanish with the field, and a function may be undefined there.
        let (level, rows, layout) = [0.0, 1.0].into_iter().find_map(|level| {
            let mut linear = vec![0.0_f64; system.jacobian.len()];
            system.jacobian.evaluate(&vec![level; equations.len()], &mut Vec::new(), &mut linear);
            linear.iter().all(|slope| slope.is_finite()).then_some(())?;
            let rows = match goal {
                Goal::Roots => pairing::rows_by_unknown(&system.pattern, &linear, MAX_SCALARS)?,
                Goal::Minimisers => pairing::in_order(&system.pattern, unknowns),
            };
            let layout = Layout::new(&system.pattern, &linear, &rows, MAX_SCALARS)?;
            Some((level, Vec::from_iter(layout.order.iter().map(|&i| rows[i].equation)), layout))
        })?;
        let (pattern, sources) = layout.renumbered(&system.pattern, &rows);
        let (size, entries) = (rows.len(), sources.len());
        let has_edge = |h: &Polynomial| h.all_calls().iter().any(|c| c.function.is_one_sided());
        let mut this = Self {
            linear: vec![0.0; entries],
            constant: vec![0.0; size],
            weights: vec![1.0; size],
            masses: vec![0.0; size],
            constraints: Some(size - unknowns),
            has_edge: equations.iter().any(has_edge),
            problem: problem.clone(),
            goal,
            layout,
            pattern,
            descent,
            system,
            rows,
            sources,
        };
        this.weigh(&vec![level; size])?;
        Some(this)
    }

    /// The number of unknowns, multipliers included.
    pub(crate) fn size(&self) -> usize {
        self.rows.len()
    }

    /// Whether bounds or inequalities may rule out some roots.
    pub(crate) fn is_constrained(&self) -> bool {
        !self.problem.inequalities().is_empty()
            || self.problem.bounds().iter().any(|&range| range != Bounds::FREE)
    }

    /// The multiplications in one evaluation of F and its Jacobian.
    pub(crate) fn cost(&self) -> usize {
        self.system.values.cost() + self.system.jacobian.cost()
    }

    /// Writes F(x).
    pub(crate) fn values(&self, x: &[f64], scratch: &mut Scratch, values: &mut [f64]) {
        self.layout.scatter(x, &mut scratch.point);
        scratch.results.resize(self.size().max(scratch.results.len()), 0.0);
        self.system.values.evaluate(&scratch.point, &mut scratch.table, &mut scratch.results);
        for ((value, &row), weight) in values.iter_mut().zip(&self.rows).zip(&self.weights) {
            *value = weight * scratch.results[row];
        }
    }

    /// Writes the Jacobian's nonzeros.
    pub(crate) fn jacobian(&self, x: &[f64], scratch: &mut Scratch, values: &mut [f64]) {
        self.layout.scatter(x, &mut scratch.point);
        let end = self.system.jacobian.len();
        scratch.results.resize((end + 1).max(scratch.results.len()), 0.0);
        self.system.jacobian.evaluate(&scratch.point, &mut scratch.table, &mut scratch.results);
        scratch.results[end] = 0.0;
        for (ends, weight) in self.pattern.row_starts.windows(2).zip(&self.weights) {
            for (value, &source) in
                values[ends[0]..ends[1]].iter_mut().zip(&self.sources[ends[0]..])
            {
                *value = weight * scratch.results[source as usize];
            }
        }
    }

    /// Fᵢ.
    pub(crate) fn equation(&self, i: usize) -> Polynomial {
        self.given(i).renumber(|j| self.layout.places[j]).scaled(&self.weights[i])
    }

    /// For each of the problem's unknowns, its equation and the factor that makes that its rate.
    pub(crate) fn rates(&self) -> impl Iterator<Item = (usize, f64)> {
        self.layout.places.iter().map(|&place| (self.rows[place], self.weights[place]))
    }

    /// The problem's point for x.
    pub(crate) fn to_problem(&self, x: &[f64]) -> Vec<f64> {
        self.layout.places[..self.problem.variable_count()].iter().map(|&place| x[place]).collect()
    }

    /// x for the problem's point, with multipliers of zero.
    pub(crate) fn to_own(&self, point: &[f64]) -> Vec<f64> {
        self.layout.order.iter().map(|&i| point.get(i).copied().unwrap_or(0.0)).collect()
    }

    /// Whether a scalar moves in a flow, and is not the multiplier of a constraint.
    pub(crate) fn is_dynamic(&self, i: usize) -> bool {
        self.goal == Goal::Minimisers && self.layout.order[i] < self.problem.variable_count()
    }

    /// The Jacobian's nonzeros, but for the scalars'.
    pub(crate) fn local_entries(&self) -> usize {
        self.pattern.entries().filter(|&[i, j]| i.max(j) < self.layout.scalars.start).count()
    }

    /// Whether fields meet only point by point, so that each equation can be read as a rate. Where one
    /// holds another's derivatives, as vorticity does the stream function's, some may be constraints.
    pub(crate) fn is_reaction_diffusion(&self) -> bool {
        let meets_once = |i: usize, field: &std::ops::Range<usize>| {
            let columns = self.pattern.columns[self.pattern.row(i)].iter();
            field.contains(&i) || columns.filter(|&column| field.contains(column)).count() <= 1
        };
        self.layout.scalars.is_empty()
            && (0..self.size()).all(|i| self.layout.fields.iter().all(|field| meets_once(i, field)))
    }

    /// The problem's symmetries in this numbering. Each multiplier goes where its constraint does.
    pub(crate) fn adopt(&self, symmetry: &Symmetry) -> Symmetry {
        let (unknowns, Layout { order, places, scalars, .. }) =
            (self.problem.variable_count(), &self.layout);
        let constraints = &self.problem.equalities()[..self.size() - unknowns];
        let anywhere =
            Vec::from_iter((0..unknowns).filter(|_| !constraints.is_empty()).map(irregular));
        let adopt = |generator: &SignedPermutation| {
            let image = |&i: &usize| {
                let Some(k) = i.checked_sub(unknowns) else {
                    let target = places[generator.image(i)];
                    let is_alike = scalars.contains(&target) == scalars.contains(&places[i]);
                    return is_alike.then_some((target, generator.flips(i)));
                };
                let (before, moved) =
                    (constraints[k].value_at(&anywhere), generator.apply(&anywhere));
                let mut ratios =
                    (unknowns..).zip(constraints.iter().map(|h| h.value_at(&moved) / before));
                let (target, ratio) = ratios.find(|(_, ratio)| (ratio.abs() - 1.0).abs() < 1e-9)?;
                Some((places[target], ratio < 0.0))
            };
            order.iter().map(image).collect::<Option<SignedPermutation>>()
        };
        Symmetry {
            generators: symmetry.generators.iter().filter_map(adopt).collect(),
            base: symmetry.base.map(|base| places[base]),
        }
    }

    /// The equation of an unknown, without its weight and in the problem's numbering.
    fn given(&self, i: usize) -> &Polynomial {
        &self.descent.as_deref().unwrap_or(self.problem.equalities())[self.rows[i]]
    }
}

/// −∇(cost − Σ λₖhₖ), with the multipliers λₖ as further unknowns.
fn descent(problem: &Problem) -> Option<Vec<Polynomial>> {
    let size = problem.variable_count() + problem.equalities().len();
    let terms = (problem.variable_count()..).zip(problem.equalities());
    let reversed = terms.map(|(k, h)| Polynomial::variable(k) * h).chain([-problem.cost()]);
    let gradient = reversed.sum::<Polynomial>().gradient();
    (gradient.len() == size).then(|| gradient.into_iter().map(|(_, slope)| slope).collect())
}
