//! Exact elimination of the variables that bounds or equalities determine.

use super::{Bounds, Functions, Problem, natural_sizes};
use crate::Monitor;
use crate::poly::{Monomial, Polynomial, Rational, exact, nearest};
use dashu_int::ops::BitTest;
use num_traits::Signed;
use std::collections::BTreeSet;

/// How far presolve goes with linear equalities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Elimination {
    /// Only those with one or two variables, which widen no clique.
    Sparse,
    /// All of them: fewer unknowns, but denser polynomials.
    Full,
}

/// An eliminated variable, as a polynomial in the variables that were left at the time.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) variable: usize,
    pub(crate) value: Polynomial<Rational>,
}

/// A pivot whose term is below this share of its row's largest would ruin the conditioning.
const SMALLEST_PIVOT: f64 = 1e-6;
/// The same for a variable that other linear equalities or earlier definitions share, since along a
/// chain of them the growth multiplies. Marching across a grid is such a chain.
const SMALLEST_SHARED_PIVOT: f64 = 0.3;
/// A constraint that shrinks by this factor was meant to be redundant, and only the rounding of its
/// data says otherwise. Eliminating on would turn that rounding into a constraint.
const CANCELLATION: f64 = 1e-12;
/// The most bits in a numerator or denominator. It also keeps coefficients within `f64`'s range.
const MAX_BITS: usize = 900;
/// Elimination ends once it has formed about this many terms.
const MAX_WORK: f64 = 2e6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Cost,
    Equality,
    Inequality,
}

impl Role {
    /// Whether only the rounding of its data is left of a row, and would constrain the problem.
    fn is_spoilt(self, before: &Polynomial<Rational>, after: &Polynomial<Rational>) -> bool {
        let is_harmless = match self {
            Self::Cost => true,
            Self::Equality => after.is_zero(),
            Self::Inequality => {
                after.degree() == 0 && !after.coefficient(&Monomial::one()).is_negative()
            }
        };
        !is_harmless && largest(after) < CANCELLATION * largest(before)
    }
}

/// A constraint that has been used up is left as the zero polynomial.
#[derive(Debug)]
struct Row {
    role: Role,
    polynomial: Polynomial<Rational>,
}

/// A problem in the middle of elimination, still in the user's numbering.
#[derive(Debug)]
pub(super) struct Eliminator {
    elimination: Elimination,
    /// The cost comes first.
    rows: Vec<Row>,
    /// The rows in which each variable occurs.
    occurrences: Vec<BTreeSet<usize>>,
    /// The variables' natural sizes, which make the terms of a row comparable.
    pub(super) sizes: Vec<f64>,
    /// Whether each variable occurs in a definition.
    defines: Vec<bool>,
    pub(super) bounds: Vec<Bounds>,
    pub(super) definitions: Vec<Definition>,
    work: f64,
}

impl Eliminator {
    /// `None` if it is told to stop.
    pub(super) fn new(
        problem: &Problem,
        elimination: Elimination,
        monitor: &Monitor,
    ) -> Option<Self> {
        let mut this = Self {
            rows: Vec::new(),
            occurrences: vec![BTreeSet::new(); problem.variable_count()],
            elimination,
            sizes: natural_sizes(problem),
            defines: vec![false; problem.variable_count()],
            bounds: problem.bounds().to_vec(),
            definitions: Vec::new(),
            work: 0.0,
        };
        let exactly = |polynomial: &Polynomial| polynomial.map(|&c| exact(c));
        this.push(Role::Cost, exactly(&problem.cost()));
        let equalities = problem.equalities().iter().map(|h| (Role::Equality, h));
        for (role, row) in
            equalities.chain(problem.inequalities().iter().map(|g| (Role::Inequality, g)))
        {
            (!monitor.should_stop()).then_some(())?;
            this.push(role, exactly(row));
        }
        Some(this)
    }

    /// Eliminates until nothing more pays.
    pub(super) fn run(&mut self) {
        let mut eliminated = vec![false; self.bounds.len()];
        loop {
            let before = self.definitions.len();
            (0..self.rows.len()).for_each(|row| self.absorb_bound(row));
            for variable in (0..self.bounds.len()).filter(|&variable| !eliminated[variable]) {
                let Bounds { lower, upper } = self.bounds[variable];
                if lower == upper {
                    let value = Polynomial::constant(exact(lower));
                    self.eliminate(Definition { variable, value });
                }
            }
            for row in 0..self.rows.len() {
                if let Some(definition) = self.definition_by(row) {
                    self.eliminate(definition);
                }
            }
            if self.definitions.len() == before {
                return;
            }
            self.definitions[before..].iter().for_each(|new| eliminated[new.variable] = true);
        }
    }

    /// What is left, without the constraints that hold everywhere.
    pub(super) fn take_functions(&mut self) -> Functions<Rational> {
        let mut functions = Functions::default();
        for Row { role, polynomial } in self.rows.drain(..) {
            let negative = polynomial.coefficient(&Monomial::one()).is_negative();
            match role {
                Role::Cost => functions.objective = polynomial,
                Role::Equality if !polynomial.is_zero() => functions.equalities.push(polynomial),
                Role::Inequality if polynomial.degree() > 0 || negative => {
                    functions.inequalities.push(polynomial);
                }
                _ => {}
            }
        }
        functions
    }

    /// Turns an inequality a·x + b ≥ 0 into a bound, if a float holds −b/a exactly.
    fn absorb_bound(&mut self, row: usize) {
        let Row { role: Role::Inequality, polynomial } = &self.rows[row] else { return };
        let (1, &[variable]) = (polynomial.degree(), &polynomial.variables()[..]) else { return };
        let slope = polynomial.coefficient(&Monomial::product([variable]));
        let end = -polynomial.coefficient(&Monomial::one()) / &slope;
        let (rounded, Bounds { lower, upper }) = (nearest(&end), self.bounds[variable]);
        let tightened = if slope.is_positive() {
            Bounds { lower: lower.max(rounded), upper }
        } else {
            Bounds { lower, upper: upper.min(rounded) }
        };
        if rounded.is_finite() && exact(rounded) == end && tightened.lower <= tightened.upper {
            self.bounds[variable] = tightened;
            self.replace(row, Polynomial::zero());
        }
    }

    /// The best variable that a row defines, if it pays to eliminate one.
    fn definition_by(&self, row: usize) -> Option<Definition> {
        let Row { role: Role::Equality, polynomial } = &self.rows[row] else { return None };
        let linear = polynomial.degree() == 1;
        let spreads =
            linear && (self.elimination == Elimination::Full || polynomial.variables().len() <= 2);
        let slopes = || {
            let terms = polynomial.terms().filter(|(monomial, _)| monomial.degree() == 1);
            terms.filter_map(|(monomial, slope)| Some((monomial.factors().next()?, slope)))
        };
        if !spreads && !slopes().any(|(variable, _)| self.only_defines_cost(variable, row)) {
            return None;
        }
        let size =
            |(variable, slope): (usize, &Rational)| nearest(slope).abs() * self.sizes[variable];
        let largest = if spreads { slopes().map(size).fold(0.0, f64::max) } else { 0.0 };
        let fill = |variable: usize| {
            self.occurrences[variable]
                .iter()
                .filter(|&&other| self.is_linear_equality(other))
                .count()
        };
        let is_stable = |&term: &(usize, &Rational)| {
            size(term)
                >= largest
                    * if fill(term.0) > 1 || self.defines[term.0] {
                        SMALLEST_SHARED_PIVOT
                    } else {
                        SMALLEST_PIVOT
                    }
        };
        let (variable, pivot) = slopes()
            .filter(|&(variable, _)| spreads || self.only_defines_cost(variable, row))
            .filter(is_stable)
            .min_by_key(|&(variable, pivot)| {
                let (bounded, rows) =
                    (self.bounds[variable] != Bounds::FREE, self.occurrences[variable].len());
                (bounded, fill(variable), rows, std::cmp::Reverse(pivot.abs()))
            })?;
        let value = Polynomial::variable(variable) - polynomial.scaled(&(Rational::ONE / pivot));
        Some(Definition { variable, value })
    }

    fn is_linear_equality(&self, row: usize) -> bool {
        self.rows[row].role == Role::Equality && self.rows[row].polynomial.degree() == 1
    }

    /// Whether a variable occurs only in `row` and the cost, and in both only by itself.
    fn only_defines_cost(&self, variable: usize, row: usize) -> bool {
        let rows = &self.occurrences[variable];
        let alone = |&row: &usize| {
            let mut terms = self.rows[row].polynomial.terms();
            terms.all(|(monomial, _)| monomial.degree() == 1 || monomial.exponent(variable) == 0)
        };
        rows.iter().all(|&other| other == row || other == 0) && rows.iter().all(alone)
    }

    /// Substitutes a definition everywhere, unless that would be harmful or too much work.
    fn eliminate(&mut self, definition: Definition) {
        let Definition { variable, value } = &definition;
        let mut replacements = Vec::new();
        for &row in &self.occurrences[*variable] {
            let Row { role, polynomial } = &self.rows[row];
            let growth =
                |m: &Monomial| (value.terms().len() as f64).powi(m.exponent(*variable) as i32);
            self.work += polynomial.terms().map(|(monomial, _)| growth(monomial)).sum::<f64>();
            if self.work > MAX_WORK {
                return;
            }
            let new = definition.substitute_into(polynomial);
            if !is_modest(&new) || role.is_spoilt(polynomial, &new) {
                return;
            }
            replacements.push((row, new));
        }
        let Bounds { lower, upper } = self.bounds[*variable];
        let end = |end: f64| end.is_finite().then(|| Polynomial::constant(exact(end)));
        let slacks = [end(lower).map(|lower| value - lower), end(upper).map(|upper| upper - value)];
        let is_spoilt = |slack| Role::Inequality.is_spoilt(value, slack);
        if !is_modest(value) || slacks.iter().flatten().any(is_spoilt) {
            return;
        }
        replacements.into_iter().for_each(|(row, new)| self.replace(row, new));
        slacks.into_iter().flatten().for_each(|slack| self.push(Role::Inequality, slack));
        value.variables().into_iter().for_each(|other| self.defines[other] = true);
        self.definitions.push(definition);
    }

    fn push(&mut self, role: Role, polynomial: Polynomial<Rational>) {
        self.rows.push(Row { role, polynomial: Polynomial::zero() });
        self.replace(self.rows.len() - 1, polynomial);
    }

    fn replace(&mut self, row: usize, polynomial: Polynomial<Rational>) {
        for variable in self.rows[row].polynomial.variables() {
            self.occurrences[variable].remove(&row);
        }
        for variable in polynomial.variables() {
            self.occurrences[variable].insert(row);
        }
        self.rows[row].polynomial = polynomial;
    }
}

impl Definition {
    fn substitute_into(&self, polynomial: &Polynomial<Rational>) -> Polynomial<Rational> {
        let (touched, untouched): (Vec<_>, Vec<_>) = polynomial
            .terms()
            .map(|(monomial, coefficient)| (monomial.clone(), coefficient.clone()))
            .partition(|(monomial, _)| monomial.exponent(self.variable) > 0);
        let image =
            |i| if i == self.variable { self.value.clone() } else { Polynomial::variable(i) };
        Polynomial::from_terms(untouched) + Polynomial::from_terms(touched).substitute(image)
    }
}

fn largest(polynomial: &Polynomial<Rational>) -> f64 {
    polynomial.terms().map(|(_, c)| c.to_f64_fast().abs()).fold(0.0, f64::max)
}

fn is_modest(polynomial: &Polynomial<Rational>) -> bool {
    let bits = |c: &Rational| c.numerator().bit_len().max(c.denominator().bit_len());
    polynomial.check().is_ok() && polynomial.terms().all(|(_, c)| bits(c) <= MAX_BITS)
}
