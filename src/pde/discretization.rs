//! A problem together with its fields, and the way from one grid to another.

use super::field::fix_parameters;
use super::{Field, GridFunction};
use crate::{Error, Model, PdeError, Problem, Result};

/// A problem that remembers its fields, so that solutions can be carried between grids.
///
/// Fields are matched by name, and points by their fractions of the domain's width and height.
#[derive(Clone, Debug)]
pub struct Discretization {
    problem: Problem,
    fields: Vec<Field>,
}

impl Discretization {
    /// Builds `model`, whose fields these are.
    ///
    /// # Errors
    /// As for [`Model::build`], or if a field is not the model's.
    pub fn new(model: Model, fields: impl IntoIterator<Item = Field>) -> Result<Self> {
        let (problem, fields) = (model.build()?, Vec::from_iter(fields));
        Error::require(!fields.is_empty(), "fields", "at least one field")?;
        fields.iter().try_for_each(|field| field.check_in(&problem))?;
        Ok(Self { problem, fields })
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The fields.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The field of this name where the unknowns have the values `point`.
    ///
    /// # Errors
    /// If there is no such field, or the point has the wrong length or is not finite.
    pub fn values(&self, name: &str, point: &[f64]) -> Result<GridFunction> {
        self.field(name)?.values(&self.problem, point)
    }

    /// Interpolates `point` onto the grid of `other`. An unknown outside the fields takes the value
    /// of its namesake, or else 0.
    ///
    /// # Errors
    /// If `other` has a field that this lacks, or the point has the wrong length or is not finite.
    pub fn carry(&self, point: &[f64], other: &Self) -> Result<Vec<f64>> {
        let mut carried = vec![None; other.problem.variable_count()];
        for field in &other.fields {
            let source = self.values(field.name(), point)?;
            for (p, unknown) in field.grid().interior().zip(field.unknowns()) {
                carried[unknown.index()] = Some(source.at_fractions(p.fractions()));
            }
        }
        let namesake = |name: &String| self.problem.names().iter().position(|own| own == name);
        let rest = |name| namesake(name).map_or(0.0, |index| point[index]);
        let named = carried.into_iter().zip(other.problem.names());
        Ok(named.map(|(value, name)| value.unwrap_or_else(|| rest(name))).collect())
    }

    fn field(&self, name: &str) -> Result<&Field> {
        let field = self.fields.iter().find(|field| field.name() == name);
        field.ok_or_else(|| PdeError::UnknownField { field: name.to_owned() }.into())
    }
}

impl Model {
    /// Offers the search the same PDE on a coarser grid: [`refine_from`](Self::refine_from) with
    /// bilinear interpolation. An unknown outside the `fields` takes the value of its namesake, or else 0.
    pub fn refine_fields_from(&mut self, coarse: &Discretization, fields: &[&Field]) {
        let mut known = Vec::new();
        for field in fields {
            let source = match coarse.field(field.name()) {
                Ok(source) => source,
                Err(error) => return self.fail(error),
            };
            for (p, unknown) in field.grid().interior().zip(field.unknowns()) {
                let value = source.combine(source.grid().bilinear(p.fractions()));
                known.push((unknown.index(), fix_parameters(&value, &coarse.problem)));
            }
        }
        self.refine_partly_from(coarse.problem.clone(), known);
    }
}
