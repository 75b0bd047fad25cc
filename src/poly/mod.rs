//! Sparse polynomials over any `num-traits` scalar, and their fast evaluation.
//!
//! ```
//! use polyrank::poly::Polynomial;
//!
//! let (x, y) = (Polynomial::variable(0), Polynomial::variable(1));
//! let p = (&x + 2.0 * &y).pow(2) - 1.0;
//! assert_eq!(p.degree(), 2);
//! assert_eq!(p.evaluate(&[1.0, 1.0])?, 8.0);
//! assert_eq!(p.derivative(0), 2.0 * x + 4.0 * y);
//! # Ok::<(), polyrank::Error>(())
//! ```

mod call;
mod calls;
mod circuit;
mod coefficient;
mod compiled;
mod derivatives;
mod display;
mod domain;
mod elementary;
mod elimination;
mod enclosure;
mod expansion;
mod lifter;
mod monomial;
mod ops;
mod polynomial;
mod real;
mod record;
mod table;
mod variable;
mod written;

pub use coefficient::{Coefficient, Rational};
pub use monomial::{Monomial, Power};
pub use polynomial::Polynomial;
pub use variable::Variable;

pub(crate) use call::Call;
pub(crate) use coefficient::{exact, nearest};
pub(crate) use compiled::Evaluator;
pub(crate) use derivatives::{Hessian, System, is_factored};
pub(crate) use domain::Domain;
pub(crate) use expansion::{Expander, expand_all};
pub(crate) use lifter::Lifter;
pub(crate) use polynomial::{MAX_DEGREE, MAX_TERMS};
pub(crate) use table::{Table, TableBuilder};
pub(crate) use variable::{FIRST_PARAMETER, ModelId, Origin};
