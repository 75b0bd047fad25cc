//! Linear stability of a steady state: the rightmost eigenvalues of Jv = λMv.
//!
//! A problem's equalities Fᵢ = 0 are read as the dynamics mᵢ·duᵢ/dt = Fᵢ(u), so equality i must
//! belong to unknown i, and its sign matters. An equality with mᵢ = 0 is a constraint.
//!
//! ```
//! use polyrank::Model;
//! use polyrank::pde::{Dirichlet, Grid, stability};
//!
//! // u_t = u_xx + 12u: the first mode grows, at about 12 − π².
//! let grid = Grid::unit_interval(101)?;
//! let mut model = Model::new();
//! let u = model.field("u", &grid, Dirichlet(0.0));
//! for p in grid.interior() {
//!     model.equal(u.dxx(p) + 12.0 * u.at(p), 0.0);
//! }
//! let spectrum = stability::spectrum(&model.build()?, &[0.0; 99], stability::Options::new())?;
//! assert_eq!(spectrum.unstable_count(), 1);
//! assert!((spectrum.max_real().unwrap() - 2.131).abs() < 1e-3);
//! # Ok::<(), polyrank::Error>(())
//! ```

pub use num_complex::Complex64;

use crate::control::{Control, control_methods};
use crate::linalg::{Pencil, cutoff, rightmost};
use crate::poly::System;
use crate::refine::continuation::check_square;
use crate::{Error, Polynomial, Problem, Result, Stop};

/// The most unknowns with a time derivative that [`Method::Dense`] takes.
const MAX_DENSE: usize = 3000;

/// Up to this many unknowns with a time derivative, [`Method::Auto`] is dense.
const DENSE_BY_DEFAULT: usize = 400;

/// How the eigenvalues are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Dense up to 400 unknowns with a time derivative, and sparse beyond.
    #[default]
    Auto,
    /// All eigenvalues, by the QR algorithm. It cannot be interrupted.
    Dense,
    /// The rightmost ones, by shift-and-invert Arnoldi at a ladder of shifts that spans the
    /// spectrum. A multiple eigenvalue is listed as often as it counts. Like any Krylov method it can miss one.
    Sparse,
}

/// Options of [`spectrum`].
#[derive(Clone, Debug)]
pub struct Options {
    masses: Option<Vec<f64>>,
    count: usize,
    method: Method,
    pub(crate) control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self { masses: None, count: 1, method: Method::Auto, control: Control::default() }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The factor mᵢ on each unknown's time derivative. By default all are 1.
    #[must_use]
    pub fn masses(self, masses: Vec<f64>) -> Self {
        Self { masses: Some(masses), ..self }
    }

    /// How many of the rightmost eigenvalues to list, 1 by default. The unstable ones are listed in
    /// any case, and conjugates are kept together.
    #[must_use]
    pub fn count(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// Chooses the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    control_methods!();
}

/// The rightmost eigenvalues of a steady state.
#[derive(Clone, Debug, PartialEq)]
pub struct Spectrum {
    eigenvalues: Vec<Complex64>,
    converged: bool,
    stop: Stop,
}

impl Spectrum {
    /// The eigenvalues, by descending real part.
    pub fn eigenvalues(&self) -> &[Complex64] {
        &self.eigenvalues
    }

    /// The largest real part, unless no eigenvalue was found.
    pub fn max_real(&self) -> Option<f64> {
        self.eigenvalues.first().map(|eigenvalue| eigenvalue.re)
    }

    /// How many eigenvalues have a positive real part.
    pub fn unstable_count(&self) -> usize {
        self.eigenvalues.iter().filter(|eigenvalue| eigenvalue.re > 0.0).count()
    }

    /// Whether the method converged and every real part is negative.
    pub fn is_stable(&self) -> bool {
        self.converged && self.max_real().is_none_or(|real| real < 0.0)
    }

    /// Whether the method ended with no candidate left in doubt. If not, those listed are
    /// eigenvalues still, but others may lie to their right.
    pub fn is_converged(&self) -> bool {
        self.converged
    }

    /// Whether a time limit or cancellation cut the run short.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

/// The rightmost eigenvalues of the problem's equalities, linearised at `point`.
///
/// Equality i is the rate of unknown i. So with several fields, write all equations of the first
/// field, then all of the second: one loop over the points for all fields gives another spectrum.
///
/// # Errors
/// If the system is not square, the point or the masses have the wrong length or are not finite,
/// the count is 0, or the dense method is asked for with over 3000 unknowns whose mass is not 0.
pub fn spectrum(problem: &Problem, point: &[f64], options: Options) -> Result<Spectrum> {
    let Options { masses, count, method, control } = options;
    problem.require_real("the analysis of stability")?;
    check_square(problem)?;
    Error::check_point(point, problem.variable_count())?;
    Error::require(count > 0, "count", "at least 1")?;
    let masses = masses.unwrap_or_else(|| vec![1.0; point.len()]);
    if masses.len() != point.len() {
        let (expected, found) = (point.len(), masses.len());
        return Err(Error::WrongLength { what: "the list of masses", expected, found });
    }
    Error::require(masses.iter().all(|&m| m == 0.0 || m.is_normal()), "masses", "finite")?;
    let dynamic = masses.iter().filter(|&&mass| mass != 0.0).count();
    if method == Method::Dense {
        Error::check_size("the size of a dense eigenproblem", dynamic as u64, MAX_DENSE as u64)?;
    }
    let lacks_its_own = |(i, equality): (usize, &Polynomial)| {
        masses[i] != 0.0
            && equality.terms().all(|(monomial, _)| monomial.variables().all(|j| j != i))
    };
    if let Some(i) = problem.equalities().iter().enumerate().position(lacks_its_own) {
        let name = &problem.names()[i];
        log::warn!("equality {i} is taken as the rate of `{name}`, which it does not hold");
    }
    control.run(|monitor| {
        let System { jacobian, pattern, .. } = System::new(problem.equalities(), point.len());
        let mut values = vec![0.0; jacobian.len()];
        jacobian.evaluate(point, &mut Vec::new(), &mut values);
        let mut pencil = Pencil::new(&pattern, &values, masses).ok_or(Error::InvalidArgument {
            name: "point",
            requirement: "small enough for the Jacobian to be finite",
        })?;
        let (mut eigenvalues, converged) = match method {
            _ if dynamic == 0 => (Vec::new(), true),
            Method::Dense => pencil.all_eigenvalues(monitor),
            Method::Auto if dynamic <= DENSE_BY_DEFAULT => pencil.all_eigenvalues(monitor),
            _ => rightmost(&mut pencil, count, monitor),
        };
        let limit = cutoff(&mut eigenvalues, count);
        eigenvalues.retain(|eigenvalue| eigenvalue.re >= limit);
        Ok(Spectrum {
            eigenvalues,
            converged,
            stop: if converged { Stop::Done } else { monitor.stop() },
        })
    })
}
