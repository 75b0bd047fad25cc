//! The certificate that a solution exists near a point.

use super::conditions::Conditions;
use super::critical::{CLOSE, Critical, Nature, SMALLEST_SIZE};
use super::equations::Equations;
use super::kantorovich::Kantorovich;
use crate::interval::Interval;
use crate::linalg::vector::max_norm;
use crate::problem::{Bounds, Elimination, Elliptic, Enclosed, Presolved};
use crate::{Error, Monitor, Problem, Result};
use std::iter::zip;

/// The most unknowns plus multipliers for the test whose matrices are dense.
pub(crate) const MAX_UNKNOWNS: usize = 6000;
/// With more unknowns, the sparse test comes first.
const FEW_UNKNOWNS: usize = 200;

/// Why a certified point is a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// It is a regular root of the equalities, and so an isolated feasible point.
    Root,
    /// It is feasible, and meets the second-order conditions for a strict local optimum.
    LocalOptimum,
}

/// A proof that a narrow box holds a solution.
#[derive(Clone, Debug, PartialEq)]
pub struct Certificate {
    kind: Kind,
    enclosure: Vec<Interval>,
    objective: Interval,
}

impl Certificate {
    /// Why it is a solution.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// A range for each variable that holds the solution's exact value.
    pub fn enclosure(&self) -> &[Interval] {
        &self.enclosure
    }

    /// A range that holds the solution's exact objective value.
    pub fn objective(&self) -> Interval {
        self.objective
    }
}

/// Proves that a solution lies near `point`, which a local solver should have converged to.
///
/// `None` says only that no proof was found, as at a singular solution. Integer variables are held at
/// the nearest whole numbers within their bounds.
///
/// ```
/// use polyrank::{Model, certify::certify};
///
/// let mut model = Model::new();
/// let x = model.variable("x");
/// model.equal(x * x, 2.0);
/// let problem = model.build()?;
///
/// let certificate = certify(&problem, &[1.414213562373])?.expect("the root is regular");
/// assert!(certificate.enclosure()[0].radius() < 1e-14);
/// assert_eq!(certify(&problem, &[0.1])?, None);
/// # Ok::<(), polyrank::Error>(())
/// ```
///
/// # Errors
/// If the point has the wrong length or is not finite, or the problem has over 6000 unknowns and
/// multipliers and needs the dense test: it has over 8 equalities, and not one for each unknown.
pub fn certify(problem: &Problem, point: &[f64]) -> Result<Option<Certificate>> {
    Error::check_point(point, problem.variable_count())?;
    let (point, problem) = &problem.slice_near(point);
    let size = Certifier::unknowns(problem) as u64;
    if problem.variable_count() > FEW_UNKNOWNS {
        let presolved = Presolved::new(problem, Elimination::Sparse);
        let certificate = sparse(problem, &presolved, point);
        if certificate.is_some() || (Equations::fit(&presolved) && size > MAX_UNKNOWNS as u64) {
            return Ok(certificate);
        }
    }
    Error::check_size("the number of unknowns to certify", size, MAX_UNKNOWNS as u64)?;
    Ok(Certifier::new(problem).and_then(|certifier| certifier.certify(point)))
}

/// The certificate by sparse linear algebra.
fn sparse(problem: &Problem, presolved: &Presolved, point: &[f64]) -> Option<Certificate> {
    let elliptic = Equations::fit(presolved).then(|| Elliptic::of(&presolved.problem))?;
    let test =
        Kantorovich::new(Equations::new(presolved, elliptic.as_ref(), &Monitor::default())?)?;
    let root = test.at(&presolved.reduce(point)).filter(|root| root.nature == Nature::Solution)?;
    let (enclosure, reach) =
        (presolved.restore_box(&root.enclosure), CLOSE * max_norm(point).max(SMALLEST_SIZE));
    zip(&enclosure, point)
        .all(|(range, &x)| range.is_subset_of(Interval::around(x, reach)))
        .then_some(())?;
    let Equations { cost, is_stationarity, .. } = &test.equations;
    Some(Certificate {
        kind: if *is_stationarity { Kind::LocalOptimum } else { Kind::Root },
        objective: cost.narrow_range(&root.enclosure) * problem.sense().sign().into(),
        enclosure,
    })
}

/// A problem made ready for certifying points.
#[derive(Clone, Debug)]
pub(crate) struct Certifier {
    conditions: Conditions,
    sign: Interval,
}

impl Certifier {
    fn new(problem: &Problem) -> Option<Self> {
        let written = problem.minimization();
        let enclosed = Enclosed::new(&written.expand(&Monitor::default())?, &written);
        let conditions = Conditions::new(&enclosed, problem.bounds());
        Some(Self { conditions, sign: problem.sense().sign().into() })
    }

    /// Roughly the floating-point operations for one point.
    pub(crate) fn flops(problem: &Problem) -> f64 {
        let is_square = problem.equalities().len() == problem.variable_count();
        let terms: usize = problem.functions().iter().map(|p| p.terms().len()).sum();
        let size = Self::unknowns(problem) as f64;
        (if is_square { 2.0 } else { 60.0 }) * size.powi(3) + (100.0 * size + 1e4) * terms as f64
    }

    /// The certificate for a finite point of the right length.
    pub(crate) fn certify(&self, point: &[f64]) -> Option<Certificate> {
        let critical = Critical::at(&self.conditions, point)?;
        (critical.nature == Nature::Solution).then(|| Certificate {
            kind: if critical.is_root() { Kind::Root } else { Kind::LocalOptimum },
            objective: self.sign * self.conditions.cost.narrow_range(&critical.enclosure),
            enclosure: critical.enclosure,
        })
    }

    /// The most unknowns that the equations to be tested can have.
    pub(crate) fn unknowns(problem: &Problem) -> usize {
        let (n, equalities) = (problem.variable_count(), problem.equalities().len());
        let bounded = problem.bounds().iter().filter(|&&b| b != Bounds::FREE);
        let constraints = equalities + problem.inequalities().len() + bounded.count();
        if equalities >= n { n } else { n + constraints.min(n) }
    }
}
