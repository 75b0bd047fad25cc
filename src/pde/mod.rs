//! Finite differences that read like the mathematics: grids, fields, stencils and integrals.
//!
//! A [`Field`] has one unknown at each interior point of its [`Grid`], and its boundary conditions
//! give the values on the walls. Derivatives are polynomials in those unknowns. A mistake, such as
//! a stencil that leaves the grid, travels with the expression to [`Model::build`](crate::Model::build).
//!
//! ```
//! use polyrank::Model;
//! use polyrank::pde::{Dirichlet, Grid};
//!
//! // Δu + u² = 12800 x(1 − x) y(1 − y), with u = 0 on the walls, ranked by ∫u².
//! let grid = Grid::unit_square(9, 9)?;
//! let mut model = Model::new();
//! let u = model.field("u", &grid, Dirichlet(0.0));
//! for p in grid.interior() {
//!     let forcing = 12800.0 * p.x * (1.0 - p.x) * p.y * (1.0 - p.y);
//!     model.equal(u.laplacian(p) + u.at(p).pow(2), forcing);
//! }
//! model.minimize(grid.integrate(|p| u.at(p).pow(2)));
//! assert_eq!(model.build()?.variable_count(), 49);
//! # Ok::<(), polyrank::Error>(())
//! ```

mod boundary;
mod discretization;
mod field;
mod function;
mod grid;
mod point;
mod refinement;
pub mod stability;
mod stencil;

pub use crate::error::wall::Wall;
pub use boundary::{Boundary, Condition, Dirichlet, Neumann, Periodic, WallValue};
pub use discretization::Discretization;
pub use field::Field;
pub use function::GridFunction;
pub use grid::{Axis, Grid};
pub use point::Point;
pub use refinement::{Level, Limit, Refinement, Verdict, refine_grids};
pub use stencil::Stencil;
