//! A minimisation as linear rows over columns, each of which is a variable or one operation on
//! earlier columns.

use super::curve::Curve;
use super::lattice::Lattice;
use crate::interval::Interval;
use std::iter::zip;

/// A sum of multiples of columns, and a constant. Each interval holds the exact number.
#[derive(Clone, Debug)]
pub(super) struct Form {
    pub(super) terms: Vec<(usize, Interval)>,
    pub(super) constant: Interval,
}

impl Form {
    pub(super) fn number(constant: Interval) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub(super) fn column(column: usize) -> Self {
        Self { terms: vec![(column, Interval::ONE)], constant: Interval::ZERO }
    }

    pub(super) fn times(mut self, factor: Interval) -> Self {
        self.terms.iter_mut().for_each(|(_, c)| *c = *c * factor);
        Self { constant: self.constant * factor, ..self }
    }

    /// The sum, whose like terms are not yet [collected](Self::collected).
    pub(super) fn plus(self, other: Self) -> Self {
        let is_longer = self.terms.len() >= other.terms.len();
        let (mut long, short) = if is_longer { (self, other) } else { (other, self) };
        long.terms.extend(short.terms);
        Self { constant: long.constant + short.constant, ..long }
    }

    /// The same form with one term for each column, ascending.
    pub(super) fn collected(mut self) -> Self {
        self.terms.sort_by_key(|&(column, _)| column);
        let runs = self.terms.chunk_by(|a, b| a.0 == b.0);
        let sums = runs.map(|run| (run[0].0, run.iter().map(|&(_, c)| c).sum()));
        Self { terms: sums.filter(|&(_, c)| c != Interval::ZERO).collect(), ..self }
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().map(|&(column, _)| column)
    }

    pub(super) fn range(&self, ranges: &[Interval]) -> Interval {
        self.terms.iter().fold(self.constant, |sum, &(j, c)| sum + c * ranges[j])
    }

    pub(super) fn value(&self, values: &[f64]) -> f64 {
        let terms = self.terms.iter().map(|&(j, c)| c.midpoint() * values[j]);
        self.constant.midpoint() + terms.sum::<f64>()
    }
}

/// What a column stands for.
#[derive(Clone, Debug)]
pub(super) enum Node {
    Variable,
    Sum(Form),
    Product(usize, usize),
    Curve(Curve, usize),
    /// The sum of the squares of linear combinations of some columns, each given by its weights.
    Bowl {
        columns: Vec<usize>,
        axes: Vec<Vec<f64>>,
    },
}

impl Node {
    pub(super) fn operands(&self) -> Vec<usize> {
        match self {
            Self::Variable => Vec::new(),
            Self::Sum(form) => form.columns().collect(),
            Self::Product(a, b) => vec![*a, *b],
            Self::Curve(_, a) => vec![*a],
            Self::Bowl { columns, .. } => columns.clone(),
        }
    }

    /// Holds its values on a box of the earlier columns. `None` if it has none.
    pub(super) fn range(&self, ranges: &[Interval]) -> Option<Interval> {
        Some(match self {
            Self::Variable => Interval::ENTIRE,
            Self::Sum(form) => form.range(ranges),
            Self::Product(a, b) => ranges[*a] * ranges[*b],
            Self::Curve(curve, a) => curve.range(ranges[*a])?,
            Self::Bowl { columns, axes } => {
                let along = |axis: &Vec<f64>| -> Interval {
                    zip(axis, columns).map(|(&weight, &j)| ranges[j] * weight.into()).sum()
                };
                axes.iter().map(|axis| along(axis).pow(2)).sum()
            }
        })
    }

    /// Its value where the earlier columns have theirs. A variable has none of its own.
    pub(super) fn value(&self, values: &[f64]) -> Option<f64> {
        Some(match self {
            Self::Variable => return None,
            Self::Sum(form) => form.value(values),
            Self::Product(a, b) => values[*a] * values[*b],
            Self::Curve(curve, a) => curve.value(values[*a]),
            Self::Bowl { columns, axes } => {
                axes.iter().map(|axis| component(axis, columns, values).powi(2)).sum()
            }
        })
    }
}

/// The value of one of a bowl's linear combinations.
pub(super) fn component(axis: &[f64], columns: &[usize], values: &[f64]) -> f64 {
    zip(axis, columns).map(|(weight, &j)| weight * values[j]).sum()
}

/// A form whose value must lie in a range.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) form: Form,
    pub(super) allowed: Interval,
    /// Whether it is the cost in some form, which must also be below the cutoff.
    pub(super) is_cost: bool,
    pub(super) is_propagated: bool,
    pub(super) is_relaxed: bool,
}

impl Row {
    pub(super) fn new(form: Form, allowed: Interval) -> Self {
        Self { form, allowed, is_cost: false, is_propagated: true, is_relaxed: true }
    }

    /// Its range, if the cost is to be at most `most`.
    pub(super) fn allowed(&self, most: f64) -> Interval {
        if self.is_cost { Interval::between(f64::NEG_INFINITY, most) } else { self.allowed }
    }
}

/// The problem's variables are the first columns.
#[derive(Debug, Default)]
pub(super) struct Graph {
    pub(super) variables: usize,
    pub(super) nodes: Vec<Node>,
    /// Whether each column takes whole values only.
    pub(super) is_whole: Vec<bool>,
    /// The first is the cost that the relaxation minimises.
    pub(super) rows: Vec<Row>,
    /// Variables that were solved for, each in columns that were not.
    pub(super) definitions: Vec<(usize, Form)>,
    /// The values that the cost can take, if they are evenly spaced.
    pub(super) lattice: Option<Lattice>,
    /// For each column, what propagation must look at when it shrinks: nodes by their columns, and
    /// rows after those.
    pub(super) readers: Vec<Vec<usize>>,
    /// Whether a row of the relaxation depends on each column.
    pub(super) is_relaxed: Vec<bool>,
    /// Whether a nonlinear column of the relaxation depends on each column.
    pub(super) is_curved: Vec<bool>,
}

impl Graph {
    pub(super) fn cost(&self) -> &Form {
        &self.rows[0].form
    }

    /// The integer variables.
    pub(super) fn integers(&self) -> impl Iterator<Item = usize> {
        (0..self.variables).filter(|&j| self.is_whole[j])
    }

    /// The problem's variables at a point of the columns.
    pub(super) fn point(&self, values: &[f64]) -> Vec<f64> {
        let mut values = values.to_vec();
        for (variable, form) in &self.definitions {
            values[*variable] = Some(form.value(&values)).filter(|x| x.is_finite()).unwrap_or(0.0);
        }
        values.truncate(self.variables);
        values
    }

    /// Adds a column.
    pub(super) fn push(&mut self, node: Node) -> usize {
        let is_whole = |c: Interval| c.width() == 0.0 && c.lower().fract() == 0.0;
        let keeps_whole = match &node {
            Node::Variable | Node::Bowl { .. } => false,
            Node::Sum(form) => is_whole(form.constant) && form.terms.iter().all(|t| is_whole(t.1)),
            Node::Product(..) => true,
            Node::Curve(curve, _) => curve.keeps_whole(),
        };
        self.is_whole.push(keeps_whole && node.operands().iter().all(|&j| self.is_whole[j]));
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Works out what depends on what, once all columns and rows are there.
    pub(super) fn index(&mut self) {
        let count = self.nodes.len();
        self.readers = (0..count).map(|j| vec![j]).collect();
        (self.is_relaxed, self.is_curved) = (vec![false; count], vec![false; count]);
        for (index, row) in self.rows.iter().enumerate() {
            for j in row.form.columns() {
                self.readers[j].extend(row.is_propagated.then_some(count + index));
                self.is_relaxed[j] |= row.is_relaxed;
            }
        }
        for (column, node) in self.nodes.iter().enumerate().rev() {
            let is_curved = self.is_curved[column] || !matches!(node, Node::Sum(_));
            for j in node.operands() {
                self.readers[j].push(column);
                self.is_curved[j] |= self.is_relaxed[column] && is_curved;
                self.is_relaxed[j] |= self.is_relaxed[column];
            }
        }
    }
}
