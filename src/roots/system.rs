//! The input of both root finders.

use crate::poly::{Polynomial, Rational, exact, expand_all};
use crate::{Error, Place, Problem, Result, RootsError};
use num_complex::Complex;
use rustc_hash::FxHashSet;
use std::sync::Arc;

pub use num_complex::Complex64;

/// An exact complex number: a fraction for each part.
pub type ComplexRational = Complex<Rational>;

/// Polynomial equations p = 0 with exact coefficients, at least as many as their named unknowns.
///
/// Only the exact method takes more equations than unknowns: see
/// [`solve_system`](super::groebner::solve_system).
#[derive(Clone, Debug, PartialEq)]
pub struct System {
    names: Arc<[String]>,
    equations: Arc<[Polynomial<ComplexRational>]>,
}

impl System {
    /// The system in which variable `i` of each polynomial is the `i`th name.
    ///
    /// # Errors
    /// If there are no unknowns or more than equations, a name repeats, a variable has no name, or a
    /// polynomial is faulty.
    pub fn new(
        names: impl IntoIterator<Item = impl Into<String>>,
        equations: impl IntoIterator<Item = Polynomial<ComplexRational>>,
    ) -> Result<Self> {
        let names = names.into_iter().map(Into::into).collect();
        let system = Self::unnamed(names, equations.into_iter().collect())?;
        let mut seen = FxHashSet::default();
        match system.names.iter().find(|&name| !seen.insert(name)) {
            Some(name) => Err(Error::DuplicateName { name: name.clone() }),
            None => Ok(system),
        }
    }

    fn unnamed(
        names: Arc<[String]>,
        equations: Arc<[Polynomial<ComplexRational>]>,
    ) -> Result<Self> {
        let variables = names.len();
        for (equation, polynomial) in equations.iter().enumerate() {
            polynomial.check()?;
            polynomial.require_polynomial(&names)?;
            if polynomial.span() > variables {
                let variable = polynomial.span() - 1;
                return Err(RootsError::UnnamedVariable { equation, variable, variables }.into());
            }
        }
        match equations.len() {
            0 if variables == 0 => Err(RootsError::Empty.into()),
            count if (1..=count).contains(&variables) => Ok(Self { names, equations }),
            equations => Err(Error::NotSquare { equations, variables }),
        }
    }

    /// The unknowns' names, by index.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Each p with p = 0, in the order given.
    pub fn equations(&self) -> &[Polynomial<ComplexRational>] {
        &self.equations
    }

    pub(super) fn rational_equations(&self) -> Result<Vec<Polynomial<Rational>>> {
        match self.equations.iter().position(|p| !is_real(p)) {
            Some(equation) => Err(RootsError::ComplexCoefficient { equation }.into()),
            None => Ok(self.equations.iter().map(|p| p.map(|c| c.re.clone())).collect()),
        }
    }
}

impl TryFrom<System> for SquareSystem {
    type Error = Error;

    fn try_from(system: System) -> Result<Self> {
        let (equations, variables) = (system.equations.len(), system.names.len());
        if equations == variables {
            Ok(Self(system))
        } else {
            Err(Error::NotSquare { equations, variables })
        }
    }
}

/// As many polynomial equations p = 0 as named unknowns, with exact coefficients.
///
/// ```
/// use polyrank::{Polynomial, roots::SquareSystem};
///
/// let (x, y) = (Polynomial::variable(0), Polynomial::variable(1));
/// let system = SquareSystem::from_real(["x", "y"], [&x * &x + &y * &y - 1.0, x - y])?;
/// assert_eq!(system.variable_count(), 2);
/// assert_eq!(system.total_degree(), 2);
/// # Ok::<(), polyrank::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct SquareSystem(System);

impl SquareSystem {
    /// The system in which variable `i` of each polynomial is the `i`th name.
    ///
    /// # Errors
    /// If it is empty or not square, a name repeats, a variable has no name, or a polynomial is
    /// faulty.
    pub fn new(
        names: impl IntoIterator<Item = impl Into<String>>,
        equations: impl IntoIterator<Item = Polynomial<ComplexRational>>,
    ) -> Result<Self> {
        System::new(names, equations)?.try_into()
    }

    /// A system whose coefficients are fractions.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_rational(
        names: impl IntoIterator<Item = impl Into<String>>,
        equations: impl IntoIterator<Item = Polynomial<Rational>>,
    ) -> Result<Self> {
        Self::new(names, equations.into_iter().map(|p| p.map(|c| Complex::from(c.clone()))))
    }

    /// The system as it was written, in which each literal is exactly its float: 0.1 is not 1/10.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or if a coefficient is not finite.
    pub fn from_real(
        names: impl IntoIterator<Item = impl Into<String>>,
        equations: impl IntoIterator<Item = Polynomial>,
    ) -> Result<Self> {
        let equations: Vec<Polynomial> = equations.into_iter().collect();
        if let Some(index) = equations.iter().position(|equation| !equation.is_finite()) {
            return Err(Error::NonFinite { place: Place::Equality(index) });
        }
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let equations = expand_all(&equations, &names)?;
        Self::from_rational(names, equations)
    }

    /// A system whose coefficients are exactly these complex floats.
    ///
    /// # Errors
    /// As for [`from_real`](Self::from_real).
    pub fn from_complex(
        names: impl IntoIterator<Item = impl Into<String>>,
        equations: impl IntoIterator<Item = Polynomial<Complex64>>,
    ) -> Result<Self> {
        let convert = |(index, equation): (usize, Polynomial<Complex64>)| {
            if equation.terms().any(|(_, coefficient)| !coefficient.is_finite()) {
                return Err(Error::NonFinite { place: Place::Equality(index) });
            }
            Ok(equation.map(|c| Complex::new(exact(c.re), exact(c.im))))
        };
        let equations: Result<Vec<_>> = equations.into_iter().enumerate().map(convert).collect();
        Self::new(names, equations?)
    }

    /// A problem's equalities. Its objective, inequalities and bounds play no part.
    ///
    /// # Errors
    /// If there are not as many equalities as unknowns, or none, one is no true polynomial, or a
    /// variable is an integer.
    pub fn from_problem(problem: &Problem) -> Result<Self> {
        problem.require_real("a root finder")?;
        let equations = expand_all(problem.equalities(), problem.names())?;
        let equations = equations.iter().map(|p| p.map(|c| Complex::from(c.clone())));
        Self::unnamed(problem.shared_names(), equations.collect())
    }

    /// Checks all but the names, which a derived problem leaves blank.
    pub(crate) fn unnamed(
        names: Arc<[String]>,
        equations: Arc<[Polynomial<ComplexRational>]>,
    ) -> Result<Self> {
        System::unnamed(names, equations)?.try_into()
    }

    pub(super) fn as_system(&self) -> &System {
        &self.0
    }

    /// The number of unknowns, which is also that of the equations.
    pub fn variable_count(&self) -> usize {
        self.0.names.len()
    }

    /// The unknowns' names, by index.
    pub fn names(&self) -> &[String] {
        &self.0.names
    }

    /// Each p with p = 0, in the order given.
    pub fn equations(&self) -> &[Polynomial<ComplexRational>] {
        &self.0.equations
    }

    /// Whether every coefficient is real.
    pub fn is_real(&self) -> bool {
        self.equations().iter().all(is_real)
    }

    /// The product of the degrees, Bézout's bound on the isolated roots. It saturates.
    pub fn total_degree(&self) -> u64 {
        self.equations().iter().fold(1, |product, p| product.saturating_mul(p.degree() as u64))
    }

    /// The equations over the rationals.
    ///
    /// # Errors
    /// If a coefficient is not real.
    pub fn rational_equations(&self) -> Result<Vec<Polynomial<Rational>>> {
        self.0.rational_equations()
    }
}

fn is_real(polynomial: &Polynomial<ComplexRational>) -> bool {
    polynomial.terms().all(|(_, coefficient)| coefficient.im.is_zero())
}
