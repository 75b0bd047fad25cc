//! The cavity's equations.

use super::{Cavity, Scheme};
use crate::pde::{Axis, Boundary, Dirichlet, Discretization, Field, Grid, Point, Wall};
use crate::{Model, Polynomial, Problem, Result};

/// From this many points a side, a grid of half as many still resolves something of the flow.
const COARSENED_FROM: usize = 24;

/// A model that has the cavity's unknowns and no equations yet.
pub(super) struct Unknowns {
    pub(super) model: Model,
    pub(super) psi: Field,
    pub(super) omega: Field,
}

impl Cavity {
    /// The grid.
    ///
    /// # Errors
    /// If a side has under 3 points, or there are over 2²¹ in all.
    pub fn grid(&self) -> Result<Grid> {
        let density = self.columns as f64 - 1.0;
        Grid::rectangle(
            Axis::with_density(self.columns, density),
            Axis::with_density(self.rows, density),
        )
    }

    /// The problem: minimise the kinetic energy over the steady flows.
    ///
    /// It offers the search continuation from R = 0 and, on fine grids, coarser ones. A proof
    /// covers |ψ| ≤ |v| by default.
    ///
    /// # Errors
    /// As for [`grid`](Self::grid), or if R or v is not finite.
    pub fn problem(&self) -> Result<Problem> {
        Ok(self.discretization()?.problem().clone())
    }

    /// The [`problem`](Self::problem) with its fields, `psi` and `omega`.
    ///
    /// # Errors
    /// As for [`problem`](Self::problem).
    pub fn discretization(&self) -> Result<Discretization> {
        let Unknowns { mut model, psi, omega } = self.equations()?;
        if self.columns.min(self.rows) >= COARSENED_FROM {
            let (columns, rows) = (self.columns.div_ceil(2), self.rows.div_ceil(2));
            let coarse = Self { columns, rows, ..*self }.discretization()?;
            model.refine_fields_from(&coarse, &[&psi, &omega]);
        }
        Discretization::new(model, [psi, omega])
    }

    /// The fields with their wall values: ψ = 0, and Thom's formula for ω.
    pub(super) fn unknowns(&self) -> Result<Unknowns> {
        let grid = self.grid()?;
        let density = grid.x().density();
        let mut model = Model::new();
        let velocity = model.parameter(Self::VELOCITY, self.velocity);
        let psi = model.field("psi", &grid, Dirichlet(0.0));
        let no_slip = Wall::ALL.into_iter().fold(Boundary::new(), |boundary, wall| {
            let (psi, speed) = (&psi, f64::from(wall == Wall::Top) * velocity);
            let thom =
                move |p: Point| -2.0 * density * (density * psi.at(p.away_from(wall)) + &speed);
            boundary.on(wall, Dirichlet(thom))
        });
        let omega = model.field("omega", &grid, no_slip);
        Ok(Unknowns { model, psi, omega })
    }

    /// The model without coarse grids. Rows are scaled so that each coefficient is a whole number
    /// of quarters times a product of R and v: rounding does not change the system's structure.
    pub(super) fn equations(&self) -> Result<Unknowns> {
        let Unknowns { mut model, psi, omega } = self.unknowns()?;
        let grid = psi.grid();
        let per_cell = grid.x().density().powi(2);
        let reynolds = model.parameter(Self::REYNOLDS, self.reynolds);
        for p in grid.interior() {
            model.equal(psi.laplacian(p) + omega.at(p), 0.0);
        }
        for p in grid.interior() {
            let advection = match self.scheme {
                Scheme::Central => psi.jacobian(&omega, p),
                Scheme::Arakawa => psi.jacobian_forms(&omega, p).into_iter().sum(),
            };
            let transport = self.forms() * omega.laplacian(p) + reynolds * advection;
            model.equal(transport / per_cell, 0.0);
        }
        let speed_squared = grid.interior().map(|p| psi.dx(p).pow(2) + psi.dy(p).pow(2));
        model.minimize(speed_squared.sum::<Polynomial>() / per_cell);
        model.continue_from(reynolds, 0.0);
        if self.velocity.is_finite() {
            for &unknown in psi.unknowns() {
                model.prove_within(unknown, -self.velocity.abs(), self.velocity.abs());
            }
        }
        Ok(Unknowns { model, psi, omega })
    }

    /// How many forms of the Jacobian are summed: the factor on the transport equation.
    pub(super) fn forms(&self) -> f64 {
        match self.scheme {
            Scheme::Central => 1.0,
            Scheme::Arakawa => 3.0,
        }
    }
}
