//! Unknown functions on a grid.

use super::boundary::Kind;
use super::{Boundary, Grid, GridFunction, Point, Wall};
use crate::poly::FIRST_PARAMETER;
use crate::{Error, Model, PdeError, Polynomial, Problem, Result, Variable};
use std::sync::Arc;

/// An unknown function on a grid, made by [`Model::field`]. Clones share their data.
///
/// Its unknowns are named `name_i_j`, or `name_i` in one dimension.
#[derive(Clone, Debug)]
pub struct Field {
    name: Arc<str>,
    grid: Grid,
    unknowns: Arc<[Variable]>,
    /// The value at each point of the grid, walls included.
    values: Arc<Vec<Polynomial>>,
}

impl Model {
    /// Adds an unknown at each interior point of `grid`. `boundary` gives the values on the walls.
    pub fn field<'a>(
        &mut self,
        name: &str,
        grid: &Grid,
        boundary: impl Into<Boundary<'a>>,
    ) -> Field {
        let label = |p: Point| match grid.dimension() {
            1 => format!("{name}_{}", p.i),
            _ => format!("{name}_{}_{}", p.i, p.j),
        };
        let unknowns: Arc<[Variable]> = grid.interior().map(|p| self.variable(label(p))).collect();
        let mut inside = unknowns.iter();
        let values = grid.points().map(|p| {
            let on_wall = Wall::ALL.iter().any(|&wall| p.is_on(wall));
            if on_wall { None } else { inside.next() }.map(Polynomial::from).unwrap_or_default()
        });
        let values = Arc::new(values.collect());
        let mut field = Field { name: name.into(), grid: *grid, unknowns, values };
        if let Err(error) = field.impose(&boundary.into()) {
            self.fail(error);
        }
        field
    }
}

impl Field {
    /// The name given to [`Model::field`].
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The grid that the field lives on.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The unknowns, in the order of [`Grid::interior`].
    pub fn unknowns(&self) -> &[Variable] {
        &self.unknowns
    }

    /// The value at a point: an unknown, or on a wall what the boundary condition gives.
    pub fn at(&self, p: Point) -> Polynomial {
        self.value(p).map_or_else(Polynomial::faulty, Clone::clone)
    }

    /// The field, walls included, where the unknowns of `problem` have the values `point`.
    ///
    /// # Errors
    /// If the field is not one of the problem's, or the point has the wrong length or is not finite.
    pub fn values(&self, problem: &Problem, point: &[f64]) -> Result<GridFunction> {
        self.check_in(problem)?;
        Error::check_point(point, problem.variable_count())?;
        let values = self.values.iter().map(|value| fix_parameters(value, problem).evaluate(point));
        GridFunction::new(&self.name, &self.grid, values.collect::<Result<_>>()?)
    }

    /// Refuses a problem whose unknowns, at this field's indices, are not this field's.
    pub(super) fn check_in(&self, problem: &Problem) -> Result<()> {
        let named = |(p, unknown): (Point, &Variable)| {
            let name = problem.names().get(unknown.index());
            let indices = name.and_then(|name| name.strip_prefix(&*self.name));
            indices.is_some_and(|indices| {
                let indices = indices.split('_').skip(1).map(|index| index.parse().ok());
                indices.eq([Some(p.i), Some(p.j)].into_iter().take(self.grid.dimension()))
            })
        };
        if self.grid.interior().zip(self.unknowns()).all(named) {
            Ok(())
        } else {
            Err(PdeError::UnknownField { field: self.name.to_string() }.into())
        }
    }

    /// The sum of weighted values.
    pub(super) fn combine(&self, weights: impl IntoIterator<Item = (Point, f64)>) -> Polynomial {
        let weighted = |(p, weight)| match self.value(p) {
            Ok(value) => value.multiple(weight),
            Err(error) => Polynomial::faulty(error),
        };
        weights.into_iter().map(weighted).sum()
    }

    fn value(&self, p: Point) -> Result<&Polynomial> {
        let (field, Point { i, j, .. }) = (|| self.name.to_string(), p);
        if p.grid != self.grid {
            return Err(PdeError::DifferentGrids { field: field(), i, j }.into());
        }
        let position = self.grid.position(i, j);
        Ok(&self.values[position.ok_or_else(|| PdeError::OffGrid { field: field(), i, j })?])
    }

    /// Fills in the walls, and then the corners, whose Neumann formulas read the walls.
    fn impose(&mut self, boundary: &Boundary) -> Result<()> {
        Wall::ALL.into_iter().try_for_each(|wall| self.check_condition(boundary, wall))?;
        let grid = self.grid;
        for meeting in [1, 2] {
            for p in Wall::ALL.into_iter().flat_map(|wall| grid.wall(wall)) {
                let walls: Vec<Wall> = Wall::ALL.into_iter().filter(|&w| p.is_on(w)).collect();
                if let Some(position) = grid.position(p.i, p.j).filter(|_| walls.len() == meeting) {
                    let value = self.wall_value(boundary, &walls, p)?;
                    Arc::make_mut(&mut self.values)[position] = value;
                }
            }
        }
        Ok(())
    }

    fn check_condition(&self, boundary: &Boundary, wall: Wall) -> Result<(), PdeError> {
        let field = self.name.to_string();
        match (self.grid.wall(wall).next(), boundary.condition(wall)) {
            (None, _) if boundary.names(wall) => Err(PdeError::NoSuchWall { field, wall }),
            (Some(Point { i, j, .. }), None) => {
                Err(PdeError::MissingCondition { field, wall, i, j })
            }
            (Some(_), Some(condition))
                if condition.kind == Kind::Neumann && self.grid.across(wall).points() < 4 =>
            {
                Err(PdeError::TooNarrow { field, wall })
            }
            _ => Ok(()),
        }
    }

    fn wall_value(&self, boundary: &Boundary, walls: &[Wall], p: Point) -> Result<Polynomial> {
        let conditions = walls.iter().filter_map(|&wall| Some((wall, boundary.condition(wall)?)));
        let ruling = conditions.clone().map(|(_, condition)| condition.kind).min();
        let conditions = conditions.filter(|(_, condition)| Some(condition.kind) == ruling);
        let count = conditions.clone().count() as f64;
        let values = conditions.map(|(wall, condition)| match condition.kind {
            Kind::Dirichlet => condition.value.at(p),
            Kind::Neumann => {
                let (next, h) = (p.away_from(wall), self.grid.across(wall).spacing());
                let flux = 2.0 * h * condition.value.at(p);
                (4.0 * self.at(next) - self.at(next.away_from(wall)) + flux) / 3.0
            }
        });
        let value = values.sum::<Polynomial>() / count;
        value.check()?;
        if !value.is_finite() {
            let field = self.name.to_string();
            return Err(PdeError::NonFiniteCondition { field, i: p.i, j: p.j }.into());
        }
        Ok(value)
    }
}

/// A polynomial of the model behind `problem`, with the parameters' present values put in.
pub(super) fn fix_parameters(polynomial: &Polynomial, problem: &Problem) -> Polynomial {
    polynomial.fix(|i| Some(problem.parameters().get(i.checked_sub(FIRST_PARAMETER)?)?.value))
}
