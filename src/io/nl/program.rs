//! What the segments of a file have said, and the problem that it amounts to.

use super::header::Header;
use super::input::Input;
use crate::io::{ReadCause, quote};
use crate::problem::{Bounds, Sense};
use crate::{Error, Model, Polynomial, Problem, Result};
use rustc_hash::FxHashSet;

/// The lines of the `.col` and `.row` files. The rows are the constraints, and then the objectives.
#[derive(Debug, Default)]
pub(super) struct Names {
    pub(super) variables: Vec<String>,
    pub(super) rows: Vec<String>,
}

impl Names {
    /// A constraint or an objective, for a message.
    pub(super) fn row(&self, header: &Header, row: usize) -> String {
        let (kind, index) = match row.checked_sub(header.constraints) {
            None => ("constraint", row),
            Some(index) => ("objective", index),
        };
        let name = self
            .rows
            .get(row)
            .filter(|_| self.rows.len() == header.constraints + header.objectives);
        format!("{kind} {}", name.map_or(index.to_string(), |name| quote(name)))
    }

    /// A list that does not fit was left by another model.
    fn of_variables(&self, count: usize) -> Vec<String> {
        if self.variables.len() == count && FxHashSet::from_iter(&self.variables).len() == count {
            return self.variables.clone();
        } else if !self.variables.is_empty() {
            log::warn!("the .col file is not used: it does not hold {count} distinct names");
        }
        (0..count).map(|index| format!("v{index}")).collect()
    }
}

/// A constraint's body or an objective.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub(super) nonlinear: Option<Polynomial>,
    pub(super) linear: Option<Polynomial>,
}

#[derive(Debug, Default)]
pub(super) struct Program {
    /// The constraints, and then the objectives.
    pub(super) rows: Vec<Row>,
    /// Of the first objective.
    pub(super) sense: Sense,
    /// One more than the highest variable in the expression of an objective.
    pub(super) reach: usize,
    /// Those of the constraints and of the variables, each with its offset.
    pub(super) ranges: Option<Vec<(Bounds, usize)>>,
    pub(super) bounds: Option<Vec<(Bounds, usize)>>,
    pub(super) starts: Vec<(usize, f64)>,
    pub(super) linear_terms: usize,
}

impl Program {
    pub(super) fn into_problem(
        self,
        header: &Header,
        names: &Names,
        input: &Input<'_>,
    ) -> Result<Problem> {
        let missing = |what: String| input.error_at(input.len(), ReadCause::Missing { what });
        if let Some(row) = self.rows.iter().position(|row| row.nonlinear.is_none()) {
            return Err(missing(format!("the expression of {}", names.row(header, row))));
        }
        let [ranges, bounds] = [self.ranges, self.bounds].map(Option::unwrap_or_default);
        if ranges.len() < header.constraints {
            return Err(missing("the segment `r` of ranges".to_owned()));
        } else if bounds.len() < header.variables {
            return Err(missing("the segment `b` of bounds".to_owned()));
        } else if self.linear_terms < header.linear_terms {
            return Err(missing("a segment `J` or `G` of linear terms".to_owned()));
        }
        let integers = header.integers(self.reach).ok_or_else(|| {
            let (what, range) =
                ("a count of integers".to_owned(), "within its group of variables".to_owned());
            input.error_in_header(header.integers_at, ReadCause::OutOfRange { what, range })
        })?;

        let mut model = Model::new();
        let mut rows =
            self.rows.into_iter().map(|row| row.nonlinear.into_iter().chain(row.linear).sum());
        for (&(Bounds { lower, upper }, _), body) in ranges.iter().zip(&mut rows) {
            let body: Polynomial = body;
            if lower == upper {
                model.equal(body, lower);
                continue;
            }
            if lower > f64::NEG_INFINITY {
                model.at_least(&body, lower);
            }
            if upper < f64::INFINITY {
                model.at_most(body, upper);
            }
        }
        match (rows.next(), self.sense) {
            (Some(objective), Sense::Minimize) => model.minimize(objective),
            (Some(objective), Sense::Maximize) => model.maximize(objective),
            (None, _) => {}
        }
        if header.objectives > 1 {
            log::warn!("only the first of {} objectives is used", header.objectives);
        }
        let mut variables = Vec::with_capacity(header.variables);
        for (name, (mut range, offset)) in
            names.of_variables(header.variables).into_iter().zip(bounds)
        {
            let group = integers.iter().position(|group| group.contains(&variables.len()));
            if group == Some(0) {
                range = Bounds::new(range.lower.max(0.0), range.upper.min(1.0));
            }
            let declared = model.declare(&name, range, group.is_some());
            variables.push(declared.map_err(|cause: Error| input.error_at(offset, cause))?);
        }
        self.starts.into_iter().for_each(|(index, value)| model.start_at(variables[index], value));
        model.build().map_err(|cause| input.error_at(input.len(), cause))
    }
}
