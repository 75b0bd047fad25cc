//! What the statements of a GAMS file have said, and the problem that it amounts to.

use crate::io::expression::undeclared;
use crate::io::quote;
use crate::io::{ReadCause, Source, Token};
use crate::problem::{Bounds, Sense};
use crate::{Model, Polynomial, Problem, Result};
use rustc_hash::FxHashMap;

/// What a name stands for, with its position in the list of its kind.
#[derive(Clone, Copy, Debug)]
pub(super) enum Symbol {
    Variable(usize),
    Equation(usize),
    Scalar(usize),
    Model(usize),
}

/// The word before `Variables`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Domain {
    Free,
    Positive,
    Negative,
    Binary,
    Integer,
}

#[derive(Debug)]
pub(super) struct Variable<'a> {
    /// Its first declaration.
    pub(super) name: &'a str,
    pub(super) domain: Domain,
    pub(super) lower: Option<f64>,
    pub(super) upper: Option<f64>,
    /// The offset of the last assignment to a bound.
    pub(super) bounded_at: usize,
    pub(super) level: Option<f64>,
}

#[derive(Debug)]
pub(super) struct Equation<'a> {
    pub(super) name: Token<'a>,
    pub(super) definition: Option<Definition>,
}

#[derive(Debug)]
pub(super) struct Definition {
    /// The left side minus the right.
    pub(super) difference: Polynomial,
    pub(super) relation: Relation,
    /// The variables that it names, even those that cancel.
    pub(super) variables: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Relation {
    Equal,
    AtMost,
    AtLeast,
    /// `=N=`, which constrains nothing.
    None,
}

#[derive(Debug, Default)]
pub(super) struct Scalar {
    pub(super) value: Option<f64>,
    /// Whether an equation has taken its value.
    pub(super) used: bool,
}

/// The equations of a model: the first `all`, with exceptions.
#[derive(Debug, Default)]
pub(super) struct Members {
    pub(super) all: usize,
    /// Whether an equation that is named in the list was added or taken away.
    pub(super) named: FxHashMap<usize, bool>,
}

/// A `Solve` statement.
#[derive(Debug)]
pub(super) struct Solve {
    pub(super) model: usize,
    pub(super) objective: Option<(Sense, usize)>,
    /// Whether the model type drops integrality, as `RMINLP` does.
    pub(super) relaxed: bool,
}

#[derive(Debug, Default)]
pub(super) struct Program<'a> {
    /// By lower-case name.
    pub(super) symbols: FxHashMap<String, Symbol>,
    pub(super) variables: Vec<Variable<'a>>,
    pub(super) equations: Vec<Equation<'a>>,
    pub(super) scalars: Vec<Scalar>,
    pub(super) models: Vec<Members>,
}

impl Program<'_> {
    pub(super) fn symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(&name.to_lowercase()).copied()
    }

    /// The value of a name that must be a constant.
    pub(super) fn constant(&self, name: &str) -> Result<f64, ReadCause> {
        match self.symbol(name) {
            Some(Symbol::Scalar(index)) => self.scalars[index].value.ok_or_else(|| {
                ReadCause::Missing { what: format!("the value of {}", quote(name)) }
            }),
            None if name.eq_ignore_ascii_case("pi") => Ok(std::f64::consts::PI),
            None if name.eq_ignore_ascii_case("eps") => Ok(0.0),
            _ => Err(ReadCause::Unexpected { expected: "a number", found: quote(name) }),
        }
    }

    /// What a name in an equation stands for. A variable is added to `named`.
    pub(super) fn operand(
        &mut self,
        name: &str,
        named: &mut Vec<usize>,
    ) -> Result<Polynomial, ReadCause> {
        match self.symbol(name) {
            Some(Symbol::Variable(index)) => {
                named.push(index);
                Ok(Polynomial::variable(index))
            }
            Some(Symbol::Scalar(index)) => {
                self.scalars[index].used = true;
                self.constant(name).map(Polynomial::constant)
            }
            _ => self
                .constant(name)
                .map(Polynomial::constant)
                .map_err(|_| undeclared(name, "variable")),
        }
    }

    /// SparsePOP's reading of a file with no `Solve` statement: minimise `objvar`.
    pub(super) fn implied_solve(&mut self) -> Option<Solve> {
        let Some(Symbol::Variable(objvar)) = self.symbol("objvar") else { return None };
        if self.models.is_empty() {
            self.models.push(Members { all: self.equations.len(), ..Members::default() });
        }
        let solve = Solve { model: 0, objective: Some((Sense::Minimize, objvar)), relaxed: false };
        (self.models.len() == 1 && !self.equations.is_empty()).then_some(solve)
    }

    pub(super) fn into_problem(self, solve: &Solve, source: &Source) -> Result<Problem> {
        let mut model = Model::new();
        let mut used = vec![false; self.variables.len()];
        let members = &self.models[solve.model];
        for (index, Equation { name, definition }) in self.equations.into_iter().enumerate() {
            if !members.named.get(&index).copied().unwrap_or(index < members.all) {
                continue;
            }
            let Some(Definition { difference, relation, variables }) = definition else {
                let what = format!("the definition of the equation {}", quote(name.text));
                return Err(source.error(name.offset, ReadCause::Missing { what }));
            };
            match relation {
                Relation::Equal => model.equal(difference, 0.0),
                Relation::AtMost => model.at_most(difference, 0.0),
                Relation::AtLeast => model.at_least(difference, 0.0),
                Relation::None => continue,
            }
            variables.into_iter().for_each(|variable| used[variable] = true);
        }
        if let Some((sense, variable)) = solve.objective {
            used[variable] = true;
            match sense {
                Sense::Minimize => model.minimize(Polynomial::variable(variable)),
                Sense::Maximize => model.maximize(Polynomial::variable(variable)),
            }
        }
        for (variable, used) in self.variables.iter().zip(used) {
            variable.add_to(&mut model, used, solve.relaxed, source)?;
        }
        model.build()
    }
}

impl Variable<'_> {
    /// A variable that is not `used` stays at its level, as in GAMS. Left free, it would turn
    /// every solution into a line of solutions.
    fn add_to(&self, model: &mut Model, used: bool, relaxed: bool, source: &Source) -> Result<()> {
        let integer = !relaxed && matches!(self.domain, Domain::Binary | Domain::Integer);
        let bounds = if integer { self.bounds().whole() } else { self.bounds() };
        let variable = model.declare(self.name, bounds, integer && used);
        let variable = variable.map_err(|cause| source.error(self.bounded_at, cause))?;
        if !used {
            let level = self.level.unwrap_or(0.0);
            let value = bounds.clamp(if integer { level.round() } else { level });
            model.set_bounds(variable, value, value);
        }
        if let Some(level) = self.level {
            model.start_at(variable, level);
        }
        Ok(())
    }

    fn bounds(&self) -> Bounds {
        let (lower, upper) = match self.domain {
            Domain::Free => (f64::NEG_INFINITY, f64::INFINITY),
            Domain::Positive | Domain::Integer => (0.0, f64::INFINITY),
            Domain::Negative => (f64::NEG_INFINITY, 0.0),
            Domain::Binary => (0.0, 1.0),
        };
        Bounds { lower: self.lower.unwrap_or(lower), upper: self.upper.unwrap_or(upper) }
    }
}
