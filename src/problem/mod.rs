//! Polynomial problems: named variables, bounds, parameters, constraints and an objective.
//!
//! ```
//! use polyrank::Model;
//!
//! let mut model = Model::new();
//! let x = model.bounded("x", -2.0, 2.0);
//! let y = model.variable("y");
//! let radius = model.parameter("radius", 1.0);
//! model.equal(x * x + y * y, radius.pow(2));
//! model.at_least(y, 0.0);
//! model.minimize(x + y);
//! let problem = model.build()?;
//!
//! assert_eq!(problem.residual(&[0.0, 1.0])?, 0.0);
//! assert_eq!(problem.with_parameter("radius", 2.0)?.residual(&[0.0, 2.0])?, 0.0);
//! # Ok::<(), polyrank::Error>(())
//! ```

mod bounds;
mod definition;
mod eliminate;
mod elliptic;
pub(crate) mod enclosed;
mod fingerprint;
mod hints;
mod integers;
mod lifted;
mod model;
mod presolve;
mod scaling;
mod symmetry;

pub use bounds::Bounds;
pub use definition::{Parameter, Problem, Sense};
pub use model::Model;

pub(crate) use definition::Functions;
pub(crate) use eliminate::Elimination;
pub(crate) use elliptic::{Elliptic, Goal, Scratch};
pub(crate) use enclosed::Enclosed;
pub(crate) use fingerprint::Fingerprint;
pub(crate) use hints::{Coarse, Hints, Ramp};
pub(crate) use lifted::{Lifted, Link};
pub(crate) use presolve::Presolved;
pub(crate) use scaling::{Scaling, natural_sizes};
pub(crate) use symmetry::{Group, SignedPermutation, Symmetry};
