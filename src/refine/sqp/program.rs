//! A problem compiled for SQP, and its derivatives at one point.

use super::lens::Lens;
use super::pieces::Pieces;
use crate::linalg::vector::{dot, max_norm};
use crate::poly::{Hessian, Monomial, Polynomial, System};
use crate::problem::{Bounds, Problem};
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::iter::zip;
use std::sync::Arc;

/// What a constraint row c(x) demands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Equality,
    Inequality,
    /// An inequality that no iterate may violate.
    Bound,
}

impl Kind {
    pub(super) fn violation(self, value: f64) -> f64 {
        if self == Self::Equality { value.abs() } else { -value.min(0.0) }
    }
}

/// Minimise a cost subject to rows c(x) = 0 or c(x) ≥ 0. Bounds are rows too.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    /// Without its constant, which would only add rounding.
    cost: Arc<System>,
    pub(super) rows: Arc<System>,
    pub(super) kinds: Vec<Kind>,
    /// Of the cost, then the rows.
    pub(super) hessian: Arc<Hessian>,
    pub(super) bounds: Vec<Bounds>,
    /// If given, the program is in its variables, and the compiled functions are not.
    pub(super) lens: Option<Lens>,
    /// The variables within functions that are not defined everywhere, ascending.
    edged: Vec<usize>,
    pub(super) pieces: Option<Arc<Pieces>>,
}

impl Program {
    pub(crate) fn new(problem: &Problem) -> Self {
        let cost = problem.cost();
        let varying = cost.factored().map(|written| written.without_constant());
        let mut all = vec![(&cost - cost.coefficient(&Monomial::one())).with_written(varying)];
        let mut kinds = vec![Kind::Equality; problem.equalities().len()];
        kinds.resize(kinds.len() + problem.inequalities().len(), Kind::Inequality);
        all.extend(problem.functions().iter().skip(1).cloned());
        for (index, &Bounds { lower, upper }) in problem.bounds().iter().enumerate() {
            let x = Polynomial::variable(index);
            all.extend(lower.is_finite().then(|| &x - lower));
            all.extend(upper.is_finite().then(|| upper - &x));
        }
        kinds.resize(all.len() - 1, Kind::Bound);
        let variables = problem.variable_count();
        let calls = problem.functions().iter().flat_map(Polynomial::all_calls);
        let calls = Vec::from_iter(calls.filter(|call| call.function.is_partial()));
        let edged =
            BTreeSet::from_iter(calls.iter().flat_map(|call| call.variables().iter().copied()));
        Self {
            cost: System::as_written(&all[..1], variables).into(),
            rows: System::as_written(&all[1..], variables).into(),
            kinds,
            hessian: Hessian::as_written(&all, variables).into(),
            bounds: problem.bounds().to_vec(),
            lens: None,
            edged: edged.into_iter().collect(),
            pieces: Pieces::of(problem).map(Arc::new),
        }
    }

    /// Moves each variable within such a function at least `margin` inside its bounds. Returns those
    /// that moved.
    pub(super) fn leave_edges(&self, x: &mut [f64], margin: f64) -> Vec<usize> {
        let moves = |&i: &usize| {
            let Bounds { lower, upper } = self.bounds[i];
            let margin = margin.min(0.25 * (upper - lower));
            let inside = x[i].max(lower + margin).min(upper - margin);
            std::mem::replace(&mut x[i], inside) != inside
        };
        self.edged.iter().copied().filter(moves).collect()
    }

    /// The program in units that fit `x`, at which `model` was formed.
    pub(super) fn magnified(&self, x: &[f64], model: &Model) -> Option<Self> {
        let mut curvatures = vec![0.0; x.len()];
        for (entry, value) in zip(&self.hessian.entries, &model.hessian) {
            curvatures[entry.row] += if entry.row == entry.column { *value } else { 0.0 };
        }
        let mut lens = Lens::new(x, &model.gradient, &curvatures)?;
        let pattern = &self.rows.pattern;
        for row in 0..self.kinds.len() {
            let slopes =
                pattern.row(row).map(|at| model.jacobian[at] * lens.units[pattern.columns[at]]);
            let gain = slopes.map(f64::abs).fold(0.0, f64::max).recip();
            lens.gains.push(if gain < 1e100 { gain } else { 1.0 });
        }
        Some(Self { bounds: lens.bounds(&self.bounds), lens: Some(lens), ..self.clone() })
    }

    /// The point at which the compiled functions are evaluated.
    fn argument<'a>(&self, x: &'a [f64]) -> Cow<'a, [f64]> {
        self.lens.as_ref().map_or(x.into(), |lens| lens.point(x).into())
    }

    /// The entries that the rows add to the condensed matrix, counted with repeats.
    pub(crate) fn fill(&self) -> u64 {
        let lengths = (0..self.kinds.len()).map(|row| self.rows.pattern.row(row).len() as u64);
        lengths.map(|length| length * (length + 1) / 2).sum()
    }

    /// About how many floating-point operations an iteration of SQP takes, with the several
    /// factorisations that it needs.
    pub(crate) fn flops(&self) -> f64 {
        let (unknowns, rows) = (self.bounds.len() as f64, self.kinds.len() as f64);
        let assembly =
            20.0 * (self.fill() as f64 + self.hessian.entries.len() as f64) + 400.0 * rows;
        8.0 * (assembly + unknowns * unknowns.min(100.0) * (20.0 + 0.3 * unknowns.min(100.0)))
    }

    /// aᵢᵀd for the Jacobian's row i.
    pub(super) fn row_times(&self, jacobian: &[f64], row: usize, d: &[f64]) -> f64 {
        let pattern = &self.rows.pattern;
        pattern.row(row).map(|at| jacobian[at] * d[pattern.columns[at]]).sum()
    }

    /// `target ← target + factor · aᵢ`.
    pub(super) fn add_row(&self, jacobian: &[f64], row: usize, factor: f64, target: &mut [f64]) {
        let pattern = &self.rows.pattern;
        pattern.row(row).for_each(|at| target[pattern.columns[at]] += factor * jacobian[at]);
    }
}

/// The cost and the rows at a point.
#[derive(Clone, Debug, Default)]
pub(super) struct Values {
    pub(super) cost: f64,
    pub(super) rows: Vec<f64>,
    table: Vec<f64>,
}

impl Values {
    pub(super) fn evaluate(&mut self, program: &Program, x: &[f64]) {
        let x = &*program.argument(x);
        self.rows.resize(program.kinds.len(), 0.0);
        program.cost.values.evaluate(x, &mut self.table, std::slice::from_mut(&mut self.cost));
        program.rows.values.evaluate(x, &mut self.table, &mut self.rows);
        if let Some(lens) = &program.lens {
            let values = std::iter::once(&mut self.cost).chain(&mut self.rows);
            zip(values, &lens.gains).for_each(|(value, gain)| *value *= gain);
        }
    }
}

/// The quadratic model at a point: min gᵀd + ½dᵀHd subject to c + A·d, with H the Lagrangian's.
#[derive(Clone, Debug, Default)]
pub(super) struct Model {
    pub(super) values: Values,
    pub(super) gradient: Vec<f64>,
    pub(super) jacobian: Vec<f64>,
    /// One value for each entry of the program's Hessian, times its polynomial's multiplier.
    pub(super) hessian: Vec<f64>,
    /// The largest term of the cost and of each row, which set the level of their rounding.
    pub(super) cost_size: f64,
    pub(super) row_sizes: Vec<f64>,
    /// The largest entry of g and H.
    pub(super) scale: f64,
    partials: Vec<f64>,
}

impl Model {
    /// Forms the model of the Lagrangian f − λᵀc. Returns whether it is finite.
    pub(super) fn update(&mut self, program: &Program, x: &[f64], multipliers: &[f64]) -> bool {
        self.values.evaluate(program, x);
        let (given, x) = (x, &*program.argument(x));
        self.partials.resize(program.cost.jacobian.len(), 0.0);
        self.jacobian.resize(program.rows.jacobian.len(), 0.0);
        self.hessian.resize(program.hessian.entries.len(), 0.0);
        self.row_sizes.resize(program.kinds.len(), 0.0);
        let table = &mut self.values.table;
        program.cost.jacobian.evaluate(x, table, &mut self.partials);
        program.rows.jacobian.evaluate(x, table, &mut self.jacobian);
        program.hessian.values.evaluate(x, table, &mut self.hessian);
        program.cost.values.largest_terms(x, table, std::slice::from_mut(&mut self.cost_size));
        program.rows.values.largest_terms(x, table, &mut self.row_sizes);

        if !program.edged.is_empty() {
            self.tame(program, given);
        }

        self.gradient.resize(x.len(), 0.0);
        for (&variable, &partial) in program.cost.pattern.columns.iter().zip(&self.partials) {
            self.gradient[variable] = partial;
        }
        for (value, entry) in self.hessian.iter_mut().zip(&program.hessian.entries) {
            *value *= entry.polynomial.checked_sub(1).map_or(1.0, |row| -multipliers[row]);
        }
        if let Some(lens) = &program.lens {
            self.magnify(program, lens);
        }
        let sizes = [max_norm(&self.gradient), max_norm(&self.hessian), 1e-12];
        self.scale = max_norm(&sizes);
        (self.scale
            + max_norm(&self.jacobian)
            + self.values.cost
            + dot(&self.values.rows, &self.values.rows))
        .is_finite()
    }

    /// At the end of its domain a power such as √x has infinite derivatives. This takes the slopes from
    /// just inside the bounds, and leaves out the curvature.
    fn tame(&mut self, program: &Program, x: &[f64]) {
        const MARGIN: f64 = 1e-9;
        const STEEP: f64 = 1e7;
        let is_tame = |value: &f64| value.abs() <= STEEP;
        if self.partials.iter().chain(&self.jacobian).chain(&self.hessian).all(is_tame) {
            return;
        }
        let mut inside = x.to_vec();
        let moved = program.leave_edges(&mut inside, MARGIN);
        let (inside, table) = (program.argument(&inside), &mut self.values.table);
        for (system, slopes) in
            [(&program.cost, &mut self.partials), (&program.rows, &mut self.jacobian)]
        {
            let mut nearby = slopes.clone();
            system.jacobian.evaluate(&inside, table, &mut nearby);
            for ((slope, nearby), column) in zip(zip(slopes, nearby), &system.pattern.columns) {
                if !slope.is_finite() || moved.contains(column) {
                    *slope = nearby;
                }
            }
        }
        for (value, entry) in zip(&mut self.hessian, &program.hessian.entries) {
            if !value.is_finite() || moved.contains(&entry.row) || moved.contains(&entry.column) {
                *value = 0.0;
            }
        }
    }

    /// Turns the derivatives and the sizes into the lens's units.
    fn magnify(&mut self, program: &Program, Lens { units, gains, .. }: &Lens) {
        zip(&mut self.gradient, units).for_each(|(slope, unit)| *slope *= gains[0] * unit);
        for (slope, [row, column]) in zip(&mut self.jacobian, program.rows.pattern.entries()) {
            *slope *= gains[1 + row] * units[column];
        }
        for (value, entry) in zip(&mut self.hessian, &program.hessian.entries) {
            *value *= gains[entry.polynomial] * units[entry.row] * units[entry.column];
        }
        let sizes = std::iter::once(&mut self.cost_size).chain(&mut self.row_sizes);
        zip(sizes, gains).for_each(|(size, gain)| *size *= gain);
    }

    /// Leaves only the linearised rows.
    pub(super) fn forget_cost(&mut self) {
        self.gradient.fill(0.0);
        self.hessian.fill(0.0);
        self.scale = 0.0;
    }

    /// `target ← g + (H + shift·I)·d − Aᵀλ`.
    pub(super) fn stationarity(&self, program: &Program, step: &Step, target: &mut [f64]) {
        let d = &step.direction;
        for ((target, g), d) in target.iter_mut().zip(&self.gradient).zip(d) {
            *target = g + step.shift * d;
        }
        for (value, entry) in self.hessian.iter().zip(&program.hessian.entries) {
            target[entry.row] += value * d[entry.column];
            if entry.row != entry.column {
                target[entry.column] += value * d[entry.row];
            }
        }
        for (row, multiplier) in step.multipliers.iter().enumerate() {
            program.add_row(&self.jacobian, row, -multiplier, target);
        }
    }

    /// cᵢ + aᵢᵀd.
    pub(super) fn linearised(&self, program: &Program, row: usize, d: &[f64]) -> f64 {
        self.values.rows[row] + program.row_times(&self.jacobian, row, d)
    }

    /// How far the point is from meeting its rows, to first order and beyond their rounding. Where
    /// a gradient vanishes this is far more than the violation.
    pub(super) fn distance_to_rows(&self, program: &Program) -> f64 {
        let distance = |(row, kind): (usize, &Kind)| {
            let excess = kind.violation(self.values.rows[row]) - 1e-14 * self.row_sizes[row];
            excess / max_norm(&self.jacobian[program.rows.pattern.row(row)]).max(1e-9)
        };
        program.kinds.iter().enumerate().map(distance).fold(0.0, f64::max)
    }

    /// The worst violation of a row, relative to the larger of 1 and its largest term.
    pub(super) fn infeasibility(&self, program: &Program) -> f64 {
        let rows = program.kinds.iter().zip(&self.values.rows).zip(&self.row_sizes);
        rows.map(|((kind, &value), size)| kind.violation(value) / size.max(1.0)).fold(0.0, f64::max)
    }
}

/// A solution of the model, with H shifted to make it convex.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub(super) direction: Vec<f64>,
    pub(super) multipliers: Vec<f64>,
    pub(super) shift: f64,
}
