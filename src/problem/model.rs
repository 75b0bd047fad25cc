//! The builder of problems.

use super::{Bounds, Coarse, Functions, Hints, Parameter, Problem, Ramp, Sense};
use crate::expr::{Builder, Step};
use crate::poly::{FIRST_PARAMETER, MAX_DEGREE, ModelId, Origin, Polynomial, Variable};
use crate::{Error, Place, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A problem being written down.
///
/// No method fails: mistakes are kept, and [`build`](Self::build) returns the first. Without an
/// objective, every solution has the value 0.
#[derive(Clone, Debug)]
pub struct Model {
    id: ModelId,
    names: Vec<String>,
    bounds: Vec<Bounds>,
    integers: Vec<usize>,
    parameters: Vec<Parameter>,
    sense: Sense,
    functions: Functions,
    hints: Hints,
    /// The unknowns that the prolongation gives so far, if the others are to follow their namesakes.
    prolonged: Option<FxHashSet<usize>>,
    mistake: Option<Error>,
    /// The workspace in which each function is compiled as it is given.
    builder: Builder,
}

impl Default for Model {
    fn default() -> Self {
        Self::new()
    }
}

/// Opens a problem for changes. [`Model::find`] gives its variables.
///
/// ```
/// use polyrank::{Model, cavity::Cavity};
///
/// let problem = Cavity::new(4000.0, 1.0, 5).problem()?;
/// let mut model = Model::from(&problem);
/// assert_eq!(model.clone().build()?, problem);
/// let centre = model.find("psi_2_2").expect("the grid has that point");
/// model.at_least(centre, 0.0);
/// assert_eq!(model.build()?.inequalities().len(), 1);
/// # Ok::<(), polyrank::Error>(())
/// ```
impl From<&Problem> for Model {
    fn from(problem: &Problem) -> Self {
        let unknowns = problem.variable_count();
        let index = |i: usize| i.checked_sub(unknowns).map_or(i, |k| FIRST_PARAMETER + k);
        Self {
            names: problem.names.to_vec(),
            bounds: problem.bounds.to_vec(),
            integers: problem.integers.to_vec(),
            parameters: problem.parameters.clone(),
            sense: problem.sense,
            functions: problem.parametric().clone().renumber(index),
            hints: problem.hints.clone(),
            ..Self::new()
        }
    }
}

impl Model {
    /// A model with nothing in it.
    pub fn new() -> Self {
        Self {
            id: ModelId::fresh(),
            names: Vec::new(),
            bounds: Vec::new(),
            integers: Vec::new(),
            parameters: Vec::new(),
            sense: Sense::Minimize,
            functions: Functions::default(),
            hints: Hints::default(),
            prolonged: None,
            mistake: None,
            builder: Builder::default(),
        }
    }

    /// Adds an unknown with no bounds.
    pub fn variable(&mut self, name: impl Into<String>) -> Variable {
        self.bounded(name, f64::NEG_INFINITY, f64::INFINITY)
    }

    /// Adds an unknown with `lower` ≤ x ≤ `upper`. Either bound may be infinite.
    pub fn bounded(&mut self, name: impl Into<String>, lower: f64, upper: f64) -> Variable {
        self.names.push(name.into());
        self.bounds.push(Bounds { lower, upper });
        Variable { model: self.id, index: self.names.len() - 1 }
    }

    /// Adds an unknown that is 0 or 1, by the equality x² = x.
    pub fn binary(&mut self, name: impl Into<String>) -> Variable {
        let x = self.bounded(name, 0.0, 1.0);
        self.equal(x * x, x);
        x
    }

    /// Adds an unknown that takes the whole numbers from `lower` to `upper`.
    ///
    /// A bound may be infinite, but a proof then needs the constraints or the objective to supply one.
    ///
    /// ```
    /// use polyrank::{Model, Options, Status, enumerate_k_smallest};
    ///
    /// let mut model = Model::new();
    /// let (m, n) = (model.integer("m", 1.0, 99.0), model.integer("n", 1.0, 99.0));
    /// model.equal(m * m - 2.0 * n * n, 1.0);
    /// model.minimize(m);
    /// let found = enumerate_k_smallest(&model.build()?, Options::new(5))?;
    /// let pairs: Vec<_> = found.solutions().iter().map(|s| [s[m], s[n]]).collect();
    /// assert_eq!(pairs, [[3.0, 2.0], [17.0, 12.0], [99.0, 70.0]]);
    /// assert_eq!(found.status(), Status::Proven);
    /// # Ok::<(), polyrank::Error>(())
    /// ```
    pub fn integer(&mut self, name: impl Into<String>, lower: f64, upper: f64) -> Variable {
        self.integers.push(self.names.len());
        self.bounded(name, lower, upper)
    }

    /// Adds a named number that [`Problem::with_parameter`] and continuation can change.
    pub fn parameter(&mut self, name: impl Into<String>, value: f64) -> Variable {
        self.parameters.push(Parameter { name: name.into(), value });
        Variable { model: self.id, index: FIRST_PARAMETER + self.parameters.len() - 1 }
    }

    /// The unknown or parameter with this name.
    pub fn find(&self, name: &str) -> Option<Variable> {
        let unknown = self.names.iter().position(|other| other == name);
        let parameter = self.parameters.iter().position(|parameter| parameter.name == name);
        let index = unknown.or(parameter.map(|k| FIRST_PARAMETER + k))?;
        Some(Variable { model: self.id, index })
    }

    /// Replaces the bounds of an unknown.
    pub fn set_bounds(&mut self, variable: Variable, lower: f64, upper: f64) {
        if let Some(index) = self.unknown(variable) {
            self.bounds[index] = Bounds { lower, upper };
        }
    }

    /// Requires `left` = `right`.
    pub fn equal(&mut self, left: impl Into<Polynomial>, right: impl Into<Polynomial>) {
        self.functions.equalities.push((left.into() - right).compiled(&mut self.builder));
    }

    /// Requires `left` ≥ `right`.
    pub fn at_least(&mut self, left: impl Into<Polynomial>, right: impl Into<Polynomial>) {
        self.functions.inequalities.push((left.into() - right).compiled(&mut self.builder));
    }

    /// Requires `left` ≤ `right`.
    pub fn at_most(&mut self, left: impl Into<Polynomial>, right: impl Into<Polynomial>) {
        self.at_least(right, left);
    }

    /// Ranks the solutions by `objective`, lowest first, in place of any earlier objective.
    pub fn minimize(&mut self, objective: impl Into<Polynomial>) {
        (self.sense, self.functions.objective) =
            (Sense::Minimize, objective.into().compiled(&mut Builder::default()));
    }

    /// Ranks the solutions by `objective`, highest first, in place of any earlier objective.
    pub fn maximize(&mut self, objective: impl Into<Polynomial>) {
        (self.sense, self.functions.objective) =
            (Sense::Maximize, objective.into().compiled(&mut Builder::default()));
    }

    /// Offers the search a value to try for an unknown.
    pub fn start_at(&mut self, variable: Variable, value: f64) {
        if let Some(index) = self.unknown(variable) {
            self.hints.start.insert(index, value);
        }
    }

    /// Sets the range of an unknown that a proof covers. Unlike a bound, it excludes no solution.
    pub fn prove_within(&mut self, variable: Variable, lower: f64, upper: f64) {
        if let Some(index) = self.unknown(variable) {
            self.hints.proof_bounds.insert(index, Bounds { lower, upper });
        }
    }

    /// Offers the search a value of a parameter at which the problem is easy, to continue from.
    pub fn continue_from(&mut self, parameter: Variable, value: f64) {
        match parameter.index.checked_sub(FIRST_PARAMETER) {
            _ if parameter.model != self.id => {
                self.fail(Error::ForeignVariable { place: Place::Hint });
            }
            _ if !value.is_finite() => self.fail(Error::NonFinite { place: Place::Hint }),
            Some(parameter) => self.hints.ramp = Some(Ramp { parameter, from: value }),
            None => {
                self.fail(Error::UnknownParameter { name: self.names[parameter.index].clone() })
            }
        }
    }

    /// Offers the search a smaller problem whose solutions lie near this one's. `prolongation`
    /// gives each unknown of this model, by index, as a polynomial in the unknowns of `coarse`.
    pub fn refine_from(&mut self, coarse: Problem, prolongation: Vec<Polynomial>) {
        self.hints.coarse = Some(Arc::new(Coarse { problem: coarse, prolongation }));
        self.prolonged = None;
    }

    /// [`refine_from`](Self::refine_from) with the prolongation of some unknowns, by index. Each other
    /// one, even if it is declared later, takes the value of its namesake, or else 0.
    pub(crate) fn refine_partly_from(&mut self, coarse: Problem, known: Vec<(usize, Polynomial)>) {
        let indices: FxHashSet<usize> = known.iter().map(|(index, _)| *index).collect();
        let mut prolongation =
            vec![Polynomial::zero(); indices.iter().max().map_or(0, |last| last + 1)];
        known.into_iter().for_each(|(index, value)| prolongation[index] = value);
        self.refine_from(coarse, prolongation);
        self.prolonged = Some(indices);
    }

    /// Checks the model and turns it into a problem.
    ///
    /// # Errors
    /// On a NaN or infinite coefficient, crossed bounds, a name used twice, a variable from
    /// another model, or an expression that was faulty.
    pub fn build(mut self) -> Result<Problem> {
        self.integers.iter().for_each(|&i| self.bounds[i] = self.bounds[i].whole());
        self.check_variables()?;
        self.prolong_by_name();
        self.check_hints()?;
        for (polynomial, place) in self.functions.iter().zip(self.functions.places()) {
            self.check_polynomial(polynomial, place)?;
        }
        let unknowns = self.names.len();
        let count = unknowns + self.parameters.len();
        let index = |i: usize| match i.checked_sub(FIRST_PARAMETER) {
            Some(k) => unknowns + k,
            None if i < unknowns => i,
            None => count,
        };
        let parametric = Arc::new(self.functions.renumber(index));
        // What cancels in the expansion has not been checked yet.
        for (polynomial, place) in parametric.iter().zip(parametric.places()) {
            let Some(written) = polynomial.written() else { continue };
            if written.variables().any(|i| i >= count) {
                return Err(Error::ForeignVariable { place });
            } else if !written.steps().all(Step::is_finite) {
                return Err(Error::NonFinite { place });
            }
        }
        let problem = Problem {
            names: self.names.into(),
            bounds: self.bounds.into(),
            integers: self.integers.into(),
            sense: self.sense,
            parameters: self.parameters,
            functions: parametric.clone(),
            parametric,
            hints: self.hints,
        };
        problem.instantiate()
    }

    /// Adds an unknown as a file states it. An integer from 0 to 1 is [binary](Self::binary).
    pub(crate) fn declare(
        &mut self,
        name: &str,
        bounds: Bounds,
        is_integer: bool,
    ) -> Result<Variable> {
        let bounds @ Bounds { lower, upper } = if is_integer { bounds.whole() } else { bounds };
        bounds.check(name)?;
        Ok(match is_integer && lower < upper {
            true if (lower, upper) == (0.0, 1.0) => self.binary(name),
            true => self.integer(name, lower, upper),
            false => self.bounded(name, lower, upper),
        })
    }

    /// Keeps `error` for [`build`](Self::build), unless an earlier one waits.
    pub(crate) fn fail(&mut self, error: Error) {
        self.mistake.get_or_insert(error);
    }

    /// The index of one of this model's unknowns. Anything else is kept as a mistake.
    fn unknown(&mut self, variable: Variable) -> Option<usize> {
        if variable.model == self.id && variable.index < self.names.len() {
            return Some(variable.index);
        }
        self.fail(if variable.model == self.id && variable.index >= FIRST_PARAMETER {
            Error::InvalidArgument { name: "variable", requirement: "an unknown, not a parameter" }
        } else {
            Error::ForeignVariable { place: Place::Hint }
        });
        None
    }

    fn prolong_by_name(&mut self) {
        let (Some(known), Some(coarse)) = (&self.prolonged, &mut self.hints.coarse) else { return };
        let Coarse { problem, prolongation } = Arc::make_mut(coarse);
        let namesakes: FxHashMap<&String, usize> = problem.names().iter().zip(0..).collect();
        prolongation.resize(prolongation.len().max(self.names.len()), Polynomial::zero());
        for (index, name) in
            self.names.iter().enumerate().filter(|(index, _)| !known.contains(index))
        {
            prolongation[index] =
                namesakes.get(name).map_or_else(Polynomial::zero, |&i| Polynomial::variable(i));
        }
    }

    fn check_variables(&self) -> Result<()> {
        self.mistake.clone().map_or(Ok(()), Err)?;
        let mut seen = FxHashSet::default();
        let mut names = self.names.iter().chain(self.parameters.iter().map(|p| &p.name));
        if let Some(name) = names.find(|&name| !seen.insert(name)) {
            return Err(Error::DuplicateName { name: name.clone() });
        }
        self.names.iter().zip(&self.bounds).try_for_each(|(name, bounds)| bounds.check(name))
    }

    fn check_hints(&self) -> Result<()> {
        for (&index, bounds) in &self.hints.proof_bounds {
            bounds.check(&self.names[index])?;
        }
        if let Some((&index, _)) = self.hints.start.iter().find(|(_, value)| !value.is_finite()) {
            return Err(Error::NonFinite { place: Place::Variable(self.names[index].clone()) });
        }
        let Some(coarse) = &self.hints.coarse else { return Ok(()) };
        let (expected, found) = (self.names.len(), coarse.prolongation.len());
        if expected != found {
            return Err(Error::WrongLength { what: "the prolongation", expected, found });
        }
        for polynomial in &coarse.prolongation {
            polynomial.check()?;
            polynomial.require_polynomial(coarse.problem.names())?;
            if polynomial.span() > coarse.problem.variable_count() {
                return Err(Error::ForeignVariable { place: Place::Hint });
            } else if !polynomial.is_finite() {
                return Err(Error::NonFinite { place: Place::Hint });
            }
        }
        Ok(())
    }

    fn check_polynomial(&self, polynomial: &Polynomial, place: Place) -> Result<()> {
        polynomial.check()?;
        let degree = polynomial.degree() as u64;
        Error::check_size("the degree of a polynomial", degree, MAX_DEGREE as u64)?;
        let ours = match polynomial.origin() {
            Origin::Anonymous => true,
            Origin::Model(id) => *id == self.id,
            Origin::Mixed | Origin::Faulty(_) => false,
        };
        let parameters = FIRST_PARAMETER..FIRST_PARAMETER + self.parameters.len();
        let declared = |i: usize| i < self.names.len() || parameters.contains(&i);
        if !ours || !polynomial.terms().all(|(monomial, _)| monomial.variables().all(declared)) {
            Err(Error::ForeignVariable { place })
        } else if !polynomial.is_finite() {
            Err(Error::NonFinite { place })
        } else {
            Ok(())
        }
    }
}
