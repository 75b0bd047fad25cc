//! A saved problem.

use super::real::Real;
use super::written::Written;
use crate::poly::Monomial;
use crate::problem::{Bounds, Sense};
use crate::{Error, Model, Place, Polynomial, Problem, Result};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedProblem {
    variables: Vec<Unknown>,
    parameters: Vec<Parameter>,
    #[serde(with = "SavedSense")]
    sense: Sense,
    objective: Terms,
    equalities: Vec<Terms>,
    inequalities: Vec<Terms>,
    /// Since version 2: the functions whose terms are not just what was written.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    written: Vec<Written>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    coarse: Option<Box<Coarse>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Unknown {
    name: String,
    bounds: Range,
    /// Since version 2.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    integer: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    start: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    prove_within: Option<Range>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Parameter {
    name: String,
    value: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    continue_from: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Coarse {
    problem: SavedProblem,
    prolongation: Vec<Terms>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Sense", rename_all = "snake_case")]
enum SavedSense {
    Minimize,
    Maximize,
}

/// `[lower, upper]`.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Range(Real, Real);

impl From<Bounds> for Range {
    fn from(bounds: Bounds) -> Self {
        Self(Real(bounds.lower), Real(bounds.upper))
    }
}

impl From<Range> for Bounds {
    fn from(Range(Real(lower), Real(upper)): Range) -> Self {
        Self { lower, upper }
    }
}

/// Each term as its coefficient and the indices of its factors: 3x₀²x₂ is `[3.0, [0, 0, 2]]`. A
/// polynomial with functions has none, and is formed anew from what was written.
#[derive(Serialize, Deserialize)]
struct Terms(Vec<(f64, Vec<usize>)>);

impl From<&Polynomial> for Terms {
    fn from(polynomial: &Polynomial) -> Self {
        let has_calls = polynomial.names_functions() && polynomial.expression().has_calls();
        let terms = polynomial.terms().filter(|_| !has_calls);
        Self(terms.map(|(m, &value)| (value, m.factors().collect())).collect())
    }
}

impl Terms {
    /// The polynomial in which saved index `i` is variable `indices[i]`.
    fn restore(self, indices: &[usize], place: Place) -> Result<Polynomial> {
        if self.0.iter().flat_map(|(_, factors)| factors).any(|&i| i >= indices.len()) {
            return Err(Error::ForeignVariable { place });
        }
        let monomial = |factors: Vec<usize>| Monomial::product(factors.iter().map(|&i| indices[i]));
        Ok(Polynomial::from_terms(self.0.into_iter().map(|(value, m)| (monomial(m), value))))
    }
}

impl From<&Problem> for SavedProblem {
    fn from(problem: &Problem) -> Self {
        let (hints, functions) = (problem.hints(), problem.parametric());
        let unknown = |(index, (name, &bounds)): (usize, (&String, &Bounds))| Unknown {
            name: name.clone(),
            bounds: bounds.into(),
            integer: problem.is_integer(index),
            start: hints.start.get(&index).copied(),
            prove_within: hints.proof_bounds.get(&index).copied().map(Range::from),
        };
        let parameter = |(index, parameter): (usize, &crate::problem::Parameter)| Parameter {
            name: parameter.name.clone(),
            value: parameter.value,
            continue_from: hints.ramp.filter(|ramp| ramp.parameter == index).map(|ramp| ramp.from),
        };
        let all = |polynomials: &[Polynomial]| polynomials.iter().map(Terms::from).collect();
        Self {
            variables: problem
                .names()
                .iter()
                .zip(problem.bounds())
                .enumerate()
                .map(unknown)
                .collect(),
            parameters: problem.parameters().iter().enumerate().map(parameter).collect(),
            sense: problem.sense(),
            objective: Terms::from(&functions.objective),
            equalities: all(&functions.equalities),
            inequalities: all(&functions.inequalities),
            written: (functions.iter().enumerate())
                .filter(|(_, p)| !p.is_plain())
                .map(|(position, p)| Written::new(position, &p.expression()))
                .collect(),
            coarse: hints.coarse.as_ref().map(|coarse| {
                let problem = Self::from(&coarse.problem);
                Box::new(Coarse { problem, prolongation: all(&coarse.prolongation) })
            }),
        }
    }
}

impl SavedProblem {
    /// The earliest version of the format that holds it.
    pub(super) fn version(&self) -> u32 {
        let coarse = self.coarse.as_ref().map_or(1, |coarse| coarse.problem.version());
        let is_real = self.variables.iter().all(|unknown| !unknown.integer);
        if self.written.is_empty() && is_real { coarse } else { 2 }
    }

    /// Builds the problem anew, so that a file passes every check that a model does.
    pub(super) fn restore(self) -> Result<Problem> {
        let mut model = Model::new();
        let mut indices = Vec::new();
        for Unknown { name, bounds, integer, start, prove_within } in self.variables {
            let Bounds { lower, upper } = bounds.into();
            let declare = if integer { Model::integer } else { Model::bounded };
            let variable = declare(&mut model, name, lower, upper);
            indices.push(variable.index());
            if let Some(value) = start {
                model.start_at(variable, value);
            }
            if let Some(Bounds { lower, upper }) = prove_within.map(Bounds::from) {
                model.prove_within(variable, lower, upper);
            }
        }
        for Parameter { name, value, continue_from } in self.parameters {
            let parameter = model.parameter(name, value);
            indices.push(parameter.index());
            if let Some(value) = continue_from {
                model.continue_from(parameter, value);
            }
        }
        let (mut written, mut position) = (self.written.into_iter().peekable(), 0);
        let mut next = |terms: Terms, place: Place| {
            let terms = terms.restore(&indices, place.clone())?;
            position += 1;
            match written.next_if(|written| written.function == position - 1) {
                Some(written) => written.restore(terms, &indices, place),
                None => Ok(terms),
            }
        };
        let objective = next(self.objective, Place::Objective)?;
        match self.sense {
            Sense::Minimize => model.minimize(objective),
            Sense::Maximize => model.maximize(objective),
        }
        for (row, terms) in self.equalities.into_iter().enumerate() {
            model.equal(next(terms, Place::Equality(row))?, 0.0);
        }
        for (row, terms) in self.inequalities.into_iter().enumerate() {
            model.at_least(next(terms, Place::Inequality(row))?, 0.0);
        }
        Error::require(written.next().is_none(), "written", "for distinct functions, ascending")?;
        if let Some(coarse) = self.coarse {
            let problem = coarse.problem.restore()?;
            let indices: Vec<usize> = (0..problem.variable_count()).collect();
            let restore = |terms: Terms| terms.restore(&indices, Place::Hint);
            let prolongation =
                coarse.prolongation.into_iter().map(restore).collect::<Result<_>>()?;
            model.refine_from(problem, prolongation);
        }
        model.build()
    }
}
