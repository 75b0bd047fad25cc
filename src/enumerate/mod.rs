//! The main job: the k best solutions of a problem, and what is known about that list.

pub mod check;
pub mod cuts;
mod integer;
pub mod merge;
mod options;
pub mod proof;
mod result;
pub(crate) mod run;

pub use crate::claim::Status;
pub use crate::search::{Statistics, Support};
pub use options::{Options, Strategy};
pub use result::{Enumeration, Solution};

use crate::{Problem, Result};

/// Lists the k distinct solutions with the lowest objective, or the highest when maximising.
///
/// # Errors
/// If an option is out of range, or the strategy asked for cannot take the problem.
/// A hard problem is no error: see [`Status`].
///
/// ```
/// use polyrank::{Model, Options, enumerate_k_smallest};
///
/// let mut model = Model::new();
/// let x = model.variable("x");
/// model.equal(x.pow(3), 4.0 * x);
/// model.minimize((x - 1.5).pow(2));
/// let found = enumerate_k_smallest(&model.build()?, Options::new(2))?;
/// let values: Vec<f64> = found.solutions().iter().map(|s| s[x].round()).collect();
/// assert_eq!(values, [2.0, 0.0]);
/// # Ok::<(), polyrank::Error>(())
/// ```
pub fn enumerate_k_smallest(problem: &Problem, options: Options) -> Result<Enumeration> {
    options.check(problem)?;
    let run = if integer::applies(problem, &options)? { integer::run } else { run::run };
    options.control.run(|monitor| run(problem, &options, monitor))
}
