//! A checked problem, ready for the solvers.

use super::{Bounds, Coarse, Fingerprint, Hints};
use crate::expr::{Arithmetic, Builder, Residue};
use crate::interval::Interval;
use crate::poly::{Coefficient, Domain, Expander, Polynomial, Rational};
use crate::{Error, Monitor, Place, Result};
use std::sync::Arc;

/// Which end of the objective is wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Sense {
    /// The lowest values.
    #[default]
    Minimize,
    /// The highest values.
    Maximize,
}

impl Sense {
    /// The factor that turns the objective into a cost to minimise, and back.
    pub(crate) fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// A named number in a problem that can change without the model being built again.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// Its present value.
    pub value: f64,
}

/// A problem's polynomials: the objective, each h = 0 and each g ≥ 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Functions<T = f64> {
    pub(crate) objective: Polynomial<T>,
    pub(crate) equalities: Vec<Polynomial<T>>,
    pub(crate) inequalities: Vec<Polynomial<T>>,
    /// Set by [`expand`](Functions::expand). In floats, the records of the functions hold it.
    pub(crate) domain: Domain,
}

impl<T: Coefficient> Functions<T> {
    pub(crate) fn map<U>(
        &self,
        mut convert: impl FnMut(&Polynomial<T>) -> Polynomial<U>,
    ) -> Functions<U> {
        Functions {
            objective: convert(&self.objective),
            equalities: self.equalities.iter().map(&mut convert).collect(),
            inequalities: self.inequalities.iter().map(&mut convert).collect(),
            domain: self.domain.clone(),
        }
    }

    /// Whether they are true polynomials, and were not written with a function that has a domain.
    pub(crate) fn is_polynomial(&self) -> bool {
        self.domain.is_whole() && !self.iter().any(Polynomial::has_functions)
    }

    /// The objective, the equalities and the inequalities, in that order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Polynomial<T>> {
        std::iter::once(&self.objective).chain(&self.equalities).chain(&self.inequalities)
    }

    /// The place of each polynomial that [`iter`](Self::iter) yields.
    pub(super) fn places(&self) -> impl Iterator<Item = Place> {
        std::iter::once(Place::Objective)
            .chain((0..self.equalities.len()).map(Place::Equality))
            .chain((0..self.inequalities.len()).map(Place::Inequality))
    }
}

impl Functions {
    /// The functions as they were written, with each variable `i` renumbered `index(i)`.
    pub(super) fn renumber(self, index: impl Fn(usize) -> usize) -> Self {
        let renumber = |polynomial: Polynomial| polynomial.renumber_written(&index);
        Self {
            objective: renumber(self.objective),
            equalities: self.equalities.into_iter().map(renumber).collect(),
            inequalities: self.inequalities.into_iter().map(renumber).collect(),
            domain: Domain::default(),
        }
    }

    /// Their exact expansions. `None` if that is too much work, or the monitor says to stop.
    pub(crate) fn expand(&self, monitor: &Monitor) -> Option<Functions<Rational>> {
        let mut expander = Expander::new(monitor);
        let mut all = self.iter().map(|polynomial| expander.expand(polynomial));
        Some(Functions {
            objective: all.next()??,
            equalities: all.by_ref().take(self.equalities.len()).collect::<Option<_>>()?,
            inequalities: all.collect::<Option<_>>()?,
            domain: expander.into_domain(),
        })
    }
}

/// Minimise or maximise an objective subject to equalities, inequalities and bounds.
///
/// A [`Model`](super::Model) builds one. It cannot be changed, and clones share their polynomials.
/// The problem is the model as it was written, though `==` compares the rounded expansions.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub(super) names: Arc<[String]>,
    pub(super) bounds: Arc<[Bounds]>,
    pub(super) integers: Arc<[usize]>,
    pub(super) sense: Sense,
    pub(super) parameters: Vec<Parameter>,
    /// In the n variables, followed by the parameters as variables n, n + 1, …
    pub(super) parametric: Arc<Functions>,
    /// `parametric` with the parameters' values put in.
    pub(super) functions: Arc<Functions>,
    pub(super) hints: Hints,
}

impl Problem {
    /// A minimisation that a solver derives from a checked problem. Its variables have no names.
    pub(crate) fn derived(bounds: Vec<Bounds>, mut functions: Functions) -> Self {
        let Functions { objective, equalities, inequalities, .. } = &mut functions;
        let all = std::iter::once(objective).chain(equalities).chain(inequalities);
        all.for_each(Polynomial::forget_operations);
        let functions = Arc::new(functions);
        Self {
            names: vec![String::new(); bounds.len()].into(),
            bounds: bounds.into(),
            integers: Arc::new([]),
            sense: Sense::Minimize,
            parameters: Vec::new(),
            parametric: functions.clone(),
            functions,
            hints: Hints::default(),
        }
    }

    /// The number of unknowns.
    pub fn variable_count(&self) -> usize {
        self.bounds.len()
    }

    /// The unknowns' names, by index.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The unknowns' bounds, by index.
    pub fn bounds(&self) -> &[Bounds] {
        &self.bounds
    }

    /// The indices of the unknowns that [`Model::integer`](super::Model::integer) made, ascending.
    pub fn integers(&self) -> &[usize] {
        &self.integers
    }

    /// Whether the objective is minimised or maximised.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The objective, with the parameters' values put in.
    pub fn objective(&self) -> &Polynomial {
        &self.functions.objective
    }

    /// Each h with h = 0, in the order given.
    pub fn equalities(&self) -> &[Polynomial] {
        &self.functions.equalities
    }

    /// Each g with g ≥ 0, in the order given.
    pub fn inequalities(&self) -> &[Polynomial] {
        &self.functions.inequalities
    }

    /// The parameters, in the order declared.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// The same problem at another value of a parameter.
    ///
    /// # Errors
    /// If there is no such parameter, or the value or a coefficient that it gives is not finite.
    pub fn with_parameter(&self, name: &str, value: f64) -> Result<Self> {
        let mut problem = self.clone();
        problem.parameters[self.parameter_index(name)?].value = value;
        if let Some(coarse) = &self.hints.coarse
            && coarse.problem.parameter_index(name).is_ok()
        {
            problem.hints.coarse = Some(Arc::new(Coarse {
                problem: coarse.problem.with_parameter(name, value)?,
                prolongation: coarse.prolongation.clone(),
            }));
        }
        problem.instantiate()
    }

    /// The scaled feasibility error of a point: the worst, over constraints and bounds, of the
    /// violation divided by the larger of 1 and the constraint's largest term there. Both are
    /// those of the constraint as it was written. It is infinite where a constraint is undefined.
    /// For an integer variable, the distance to the nearest whole number counts too.
    ///
    /// # Errors
    /// If the point has the wrong length or is not finite.
    pub fn residual(&self, point: &[f64]) -> Result<f64> {
        Error::check_point(point, self.variable_count())?;
        Ok(self.residual_at(point))
    }

    /// [`residual`](Self::residual) of a point of the right length; infinite where it overflows.
    pub(crate) fn residual_at(&self, point: &[f64]) -> f64 {
        let (mut results, count) = (Vec::new(), self.equalities().len());
        let constraints = self.functions.iter().skip(1).enumerate().map(|(row, polynomial)| {
            let rounded = polynomial.rounded_value(point, &mut results);
            (if row < count { rounded.value.abs() } else { -rounded.value })
                / rounded.scale.max(1.0)
        });
        let bounds = std::iter::zip(self.bounds(), point)
            .map(|(range, &x)| (x - range.clamp(x)).abs() / x.abs().max(1.0));
        let fractions = self.integers.iter().map(|&i| (point[i] - point[i].round()).abs());
        let violations = constraints.chain(bounds).chain(fractions);
        violations.fold(0.0, |worst, v| {
            if v.is_nan() {
                f64::INFINITY
            } else if v > worst {
                v
            } else {
                worst
            }
        })
    }

    /// Whether a term has a function. One of numbers and parameters alone does not count.
    pub(crate) fn has_functions(&self) -> bool {
        !self.functions.is_polynomial()
    }

    /// The bounds, less what lies on the wrong side of a root or logarithm of one variable.
    pub(crate) fn bounds_in_domain(&self) -> Vec<Bounds> {
        let mut bounds = self.bounds.to_vec();
        for call in self.functions.iter().flat_map(Polynomial::all_calls) {
            let &[i] = call.variables() else { continue };
            if call.function.is_one_sided() && call.argument().degree() == 1 {
                let at = |x: f64| call.argument_in(&|_| Interval::from(x));
                let side = (Interval::NONNEGATIVE - at(0.0)) / (at(1.0) - at(0.0));
                bounds[i] = Interval::from(bounds[i]).sharpened(side).into();
            }
        }
        bounds
    }

    /// Whether the objective and the constraints, as they were written, have finite values at a point.
    pub(crate) fn is_defined_at(&self, point: &[f64]) -> bool {
        self.functions.iter().all(|p| p.is_defined_at(point))
    }

    /// A [derived](Self::derived) problem with these constraints and another cost.
    pub(crate) fn with_cost(&self, objective: Polynomial) -> Self {
        Self::derived(self.bounds().to_vec(), Functions { objective, ..self.functions().clone() })
    }

    /// The objective as something to minimise.
    pub(crate) fn cost(&self) -> Polynomial {
        match self.sense {
            Sense::Minimize => self.objective().clone(),
            Sense::Maximize => (-self.objective()).compiled(&mut Builder::default()),
        }
    }

    /// The functions, with the [cost](Self::cost) as their objective.
    pub(crate) fn minimization(&self) -> Functions {
        let (equalities, inequalities) = (self.equalities().to_vec(), self.inequalities().to_vec());
        Functions { objective: self.cost(), equalities, inequalities, domain: Domain::default() }
    }

    pub(crate) fn functions(&self) -> &Functions {
        &self.functions
    }

    /// The polynomials with parameter k left in, as variable `variable_count() + k`.
    pub(crate) fn parametric(&self) -> &Functions {
        &self.parametric
    }

    pub(crate) fn hints(&self) -> &Hints {
        &self.hints
    }

    /// A hash of all that decides the solutions and their order.
    pub(crate) fn fingerprint(&self) -> u64 {
        let shape = Fingerprint::new().numbers([self.sense.sign()]).counts([self.variable_count()]);
        let shape = shape.ranges(self.bounds.iter().copied()).counts(self.integers.iter().copied());
        let shape = shape.counts([self.equalities().len(), self.inequalities().len()]);
        let random = |i: usize| Residue::whole(Fingerprint::new().counts([i, !i]).0);
        let point: Vec<Residue> = (0..self.variable_count()).map(random).collect();
        let (weight, mut results) = (random(usize::MAX), Vec::new());
        let values = self.functions.iter().map(|p| p.value_in(|i| point[i], &mut results));
        let total = values.fold(Residue::whole(0), |sum, value| sum.product(&weight).sum(&value));
        shape.words([total.reduced()]).0
    }

    pub(crate) fn shared_names(&self) -> Arc<[String]> {
        self.names.clone()
    }

    pub(crate) fn parameter_index(&self, name: &str) -> Result<usize> {
        let index = self.parameters.iter().position(|parameter| parameter.name == name);
        index.ok_or_else(|| Error::UnknownParameter { name: name.to_owned() })
    }

    /// Puts the parameters' values into the polynomials and checks that all is finite.
    pub(super) fn instantiate(mut self) -> Result<Self> {
        if let Some(parameter) = self.parameters.iter().find(|p| !p.value.is_finite()) {
            return Err(Error::NonFinite { place: Place::Variable(parameter.name.clone()) });
        }
        if !self.parameters.is_empty() {
            let unknowns = self.variable_count();
            let value = |i: usize| Some(self.parameters[i.checked_sub(unknowns)?].value);
            let values: Arc<[f64]> = self.parameters.iter().map(|p| p.value).collect();
            let mut builder = Builder::default();
            self.functions = Arc::new(self.parametric.map(|polynomial| {
                let written = polynomial.written().or_else(|| {
                    let result =
                        (polynomial.span() > unknowns).then(|| polynomial.write(&mut builder));
                    Some(builder.finish(result?))
                });
                let written = written.map(|w| w.with_parameters(unknowns, values.clone()));
                polynomial.fix(value).with_written(written)
            }));
        }
        let overflowed = self.functions.iter().position(|polynomial| !polynomial.is_finite());
        if let Some(place) = overflowed.and_then(|index| self.functions.places().nth(index)) {
            return Err(Error::NonFinite { place });
        }
        Ok(self)
    }
}
