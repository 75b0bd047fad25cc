//! Exact elimination of the variables that bounds or equalities determine.

use super::scaling::MAX_WRITTEN;
use super::{Bounds, Functions, Problem};
use crate::Monitor;
use crate::expr::{Builder, Expression, Step};
use crate::interval::Interval;
use crate::poly::{Domain, Monomial, Polynomial, Rational, exact, nearest};
use dashu_int::ops::BitTest;
use num_traits::Signed;
use std::collections::{BTreeMap, BTreeSet};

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
    /// The same function, unless it is linear or was not written as anything else.
    written: Option<Expression>,
}

/// A pivot whose term is below this share of its row's largest would ruin the conditioning.
const SMALLEST_PIVOT: f64 = 1e-6;
/// The same for a variable that other linear equalities or earlier definitions share, since along a
/// chain of them the growth multiplies. Marching across a grid is such a chain.
const SMALLEST_SHARED_PIVOT: f64 = 0.3;
/// A constraint that shrinks by this factor was meant to be redundant, and only the rounding of its
/// data says otherwise. Eliminating on would turn that rounding into a constraint.
const CANCELLATION: f64 = 1e-12;
/// The most bits that elimination may add to the problem's longest numerator or denominator.
const MAX_BITS: usize = 800;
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
    /// The same function, as it was written. It may name variables that cancel.
    written: Option<Expression>,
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
    domain: Domain,
    /// Whether each variable occurs in the domain. It then gives way only to a number, since the
    /// rounding of a definition would lead out of the domain.
    is_guarded: Vec<bool>,
    pub(super) bounds: Vec<Bounds>,
    /// These are eliminated only where their bounds fix them.
    integers: Vec<usize>,
    pub(super) definitions: Vec<Definition>,
    work: f64,
    max_bits: usize,
    /// How many more steps of written forms may be copied. Past that, the expansions serve alone.
    allowance: usize,
}

impl Eliminator {
    /// `exact` is the expansion of `written`, the problem's minimisation. `None` if it is told to stop.
    pub(super) fn new(
        problem: &Problem,
        (written, exact): (&Functions, Functions<Rational>),
        sizes: Vec<f64>,
        elimination: Elimination,
        monitor: &Monitor,
    ) -> Option<Self> {
        let mut this = Self {
            rows: Vec::new(),
            occurrences: vec![BTreeSet::new(); problem.variable_count()],
            elimination,
            sizes,
            defines: vec![false; problem.variable_count()],
            domain: exact.domain.clone(),
            is_guarded: vec![false; problem.variable_count()],
            bounds: problem.bounds().to_vec(),
            integers: problem.integers().to_vec(),
            definitions: Vec::new(),
            work: 0.0,
            max_bits: MAX_BITS + exact.iter().map(bits).max().unwrap_or(0),
            allowance: if problem.variable_count() <= MAX_WRITTEN { 2_000_000 } else { 0 },
        };
        let rows = std::iter::once((Role::Cost, exact.objective))
            .chain(exact.equalities.into_iter().map(|h| (Role::Equality, h)))
            .chain(exact.inequalities.into_iter().map(|g| (Role::Inequality, g)));
        for ((role, polynomial), written) in rows.zip(written.iter()) {
            (!monitor.should_stop()).then_some(())?;
            let is_kept = this.allowance > 0 && polynomial.degree() > 1;
            this.push(role, polynomial, is_kept.then(|| written.factored()).flatten());
        }
        exact
            .domain
            .calls()
            .iter()
            .flat_map(|call| call.variables())
            .for_each(|&i| this.is_guarded[i] = true);
        if problem.equalities().len() < problem.variable_count() {
            this.state_domain();
        }
        Some(this)
    }

    /// Adds a ≥ 0 for each root or logarithm of a, where a minimiser may rest on that or it is a bound.
    fn state_domain(&mut self) {
        let ranges: Vec<Interval> = self.bounds.iter().map(|&bounds| bounds.into()).collect();
        for call in self.domain.clone().calls().iter().filter(|call| call.function.is_one_sided()) {
            let argument = call.argument();
            let is_wanted = match argument.degree() {
                1 if call.variables().len() == 1 => true,
                _ => call.function.is_defined_on(Interval::ZERO),
            };
            let is_stated = |row: &Row| row.role == Role::Inequality && row.polynomial == *argument;
            if is_wanted
                && call.argument_range(&ranges).lower() < 0.0
                && !self.rows.iter().any(is_stated)
            {
                self.push(Role::Inequality, argument.clone(), None);
            }
        }
    }

    /// Whether a problem's rounded expansion shows anything for elimination to do.
    pub(super) fn may_pay(problem: &Problem, elimination: Elimination) -> bool {
        // A variable that only defines the cost is a term of one constraint, and no factor anywhere.
        let mut uses = vec![0_usize; problem.variable_count()];
        for (row, polynomial) in problem.functions().iter().enumerate() {
            for (monomial, _) in polynomial.terms() {
                let weight = if monomial.degree() > 1 { 2 } else { row.min(1) };
                monomial.variables().for_each(|i| uses[i] += weight);
            }
        }
        let is_short = |p: &Polynomial, most: usize| p.degree() <= 1 && p.variables().len() <= most;
        let most = if elimination == Elimination::Full { usize::MAX } else { 2 };
        uses.contains(&1)
            || problem.bounds().iter().any(|bounds| bounds.lower == bounds.upper)
            || problem.equalities().iter().any(|h| is_short(h, most))
            || problem.inequalities().iter().any(|g| is_short(g, 1))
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
                    self.eliminate(Definition { variable, value, written: None });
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

    /// What is left, without the constraints that hold everywhere, and the written form of each
    /// function that has one.
    pub(super) fn take_functions(&mut self) -> (Functions<Rational>, Vec<Option<Expression>>) {
        let (mut functions, mut forms) = (Functions::default(), Vec::new());
        let numbers = self.definitions.iter().filter(|gone| self.is_guarded[gone.variable]);
        let numbers: BTreeMap<_, _> = numbers.map(|gone| (gone.variable, &gone.value)).collect();
        functions.domain =
            self.domain.map(|call| call.substitute(&|i| numbers.get(&i).copied().cloned()));
        // The rows are in the order of their roles, since only inequalities are ever added.
        for Row { role, polynomial, written } in self.rows.drain(..) {
            let negative = polynomial.coefficient(&Monomial::one()).is_negative();
            let written =
                written.filter(|written| polynomial.degree() > 1 && written.is_factored());
            match role {
                Role::Cost => functions.objective = polynomial,
                Role::Equality if !polynomial.is_zero() => functions.equalities.push(polynomial),
                Role::Inequality if polynomial.degree() > 0 || negative => {
                    functions.inequalities.push(polynomial);
                }
                _ => continue,
            }
            forms.push(written);
        }
        (functions, forms)
    }

    /// Turns an inequality a·x + b ≥ 0 into a bound, if a float holds −b/a exactly.
    fn absorb_bound(&mut self, row: usize) {
        let Row { role: Role::Inequality, polynomial, .. } = &self.rows[row] else { return };
        let (1, &[variable]) = (polynomial.degree(), &polynomial.variables()[..]) else { return };
        let slope = polynomial.coefficient(&Monomial::product([variable]));
        let end = -polynomial.coefficient(&Monomial::one()) / &slope;
        let (rounded, Bounds { lower, upper }) = (nearest(&end), self.bounds[variable]);
        let tightened = if slope.is_positive() {
            Bounds { lower: lower.max(rounded), upper }
        } else {
            Bounds { lower, upper: upper.min(rounded) }
        };
        let tightened = if self.is_integer(variable) { tightened.whole() } else { tightened };
        if rounded.is_finite() && exact(rounded) == end && tightened.lower <= tightened.upper {
            self.bounds[variable] = tightened;
            self.replace(row, Polynomial::zero(), None);
        }
    }

    /// The best variable that a row defines, if it pays to eliminate one.
    fn definition_by(&self, row: usize) -> Option<Definition> {
        let Row { role: Role::Equality, polynomial, written } = &self.rows[row] else {
            return None;
        };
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
            .filter(|&(variable, _)| !self.is_integer(variable))
            .filter(|&(variable, _)| !self.is_guarded[variable] || linear && slopes().count() == 1)
            .filter(is_stable)
            .min_by_key(|&(variable, pivot)| {
                let (bounded, rows) =
                    (self.bounds[variable] != Bounds::FREE, self.occurrences[variable].len());
                (bounded, fill(variable), rows, std::cmp::Reverse(pivot.abs()))
            })?;
        let value = polynomial.solved_for(variable);
        // The row is pivot·x + rest, so x is −rest/pivot, and the rest is the row at x = 0.
        let solve = |written: &Expression| {
            Builder::write(|builder| {
                let at_zero =
                    |b: &mut Builder, i| if i == variable { b.number(0.0) } else { b.variable(i) };
                let rest = builder.import(written, at_zero);
                let factor = Polynomial::constant(-(Rational::ONE / pivot)).write_near(builder);
                builder.push(Step::Product(factor, rest))
            })
        };
        Some(Definition {
            variable,
            value,
            written: written.as_ref().filter(|_| !linear).map(solve),
        })
    }

    fn is_integer(&self, variable: usize) -> bool {
        self.integers.binary_search(&variable).is_ok()
    }

    fn is_linear_equality(&self, row: usize) -> bool {
        self.rows[row].role == Role::Equality && self.rows[row].polynomial.degree() == 1
    }

    /// Whether a variable occurs only in `row` and the cost, and in both only by itself.
    fn only_defines_cost(&self, variable: usize, row: usize) -> bool {
        let rows = &self.occurrences[variable];
        let alone = |&row: &usize| {
            let mut terms = self.rows[row].polynomial.terms();
            terms.all(|(monomial, _)| {
                monomial.degree() == 1 || monomial.variables().all(|i| i != variable)
            })
        };
        rows.iter().all(|&other| other == row || other == 0) && rows.iter().all(alone)
    }

    /// Substitutes a definition everywhere, unless that would be harmful or too much work.
    fn eliminate(&mut self, definition: Definition) {
        let Definition { variable, value, .. } = &definition;
        let mut replacements = Vec::new();
        for &row in &self.occurrences[*variable] {
            let Row { role, polynomial, .. } = &self.rows[row];
            let growth =
                |m: &Monomial| (value.terms().len() as f64).powi(m.exponent(*variable) as i32);
            self.work += polynomial.terms().map(|(monomial, _)| growth(monomial)).sum::<f64>();
            if self.work > MAX_WORK {
                return;
            }
            let new = polynomial.replace(*variable, value);
            if !self.is_modest(&new) || role.is_spoilt(polynomial, &new) {
                return;
            }
            replacements.push((row, new));
        }
        let Bounds { lower, upper } = self.bounds[*variable];
        let end = |end: f64| end.is_finite().then(|| Polynomial::constant(exact(end)));
        let slacks = [end(lower).map(|lower| value - lower), end(upper).map(|upper| upper - value)];
        let is_spoilt = |slack| Role::Inequality.is_spoilt(value, slack);
        if !self.is_modest(value) || slacks.iter().flatten().any(is_spoilt) {
            return;
        }
        for (row, new) in replacements {
            let is_kept = self.allowance > 0 && new.degree() > 1;
            let written = is_kept.then(|| definition.substitute_into_written(&self.rows[row]));
            let copied = written.as_ref().map_or(0, |written| written.steps().len());
            self.allowance = self.allowance.saturating_sub(copied);
            self.replace(row, new, written);
        }
        for (slack, (end, sign)) in slacks.into_iter().zip([(lower, 1.0), (upper, -1.0)]) {
            let Some(slack) = slack else { continue };
            let written = definition.written.as_ref().map(|written| {
                Builder::write(|builder| {
                    let (value, end) =
                        (builder.import(written, Builder::variable), builder.number(end));
                    let excess = builder.push(Step::Difference(value, end));
                    builder.multiple(sign, excess)
                })
            });
            self.push(Role::Inequality, slack, written);
        }
        value.variables().into_iter().for_each(|other| self.defines[other] = true);
        self.definitions.push(definition);
    }

    fn is_modest(&self, polynomial: &Polynomial<Rational>) -> bool {
        polynomial.check().is_ok()
            && bits(polynomial) <= self.max_bits
            && (1e-270..1e270).contains(&if polynomial.is_zero() {
                1.0
            } else {
                largest(polynomial)
            })
    }

    fn push(&mut self, role: Role, polynomial: Polynomial<Rational>, written: Option<Expression>) {
        self.rows.push(Row { role, polynomial: Polynomial::zero(), written: None });
        self.replace(self.rows.len() - 1, polynomial, written);
    }

    fn replace(
        &mut self,
        row: usize,
        polynomial: Polynomial<Rational>,
        written: Option<Expression>,
    ) {
        for variable in self.rows[row].polynomial.variables() {
            self.occurrences[variable].remove(&row);
        }
        for variable in polynomial.variables() {
            self.occurrences[variable].insert(row);
        }
        (self.rows[row].polynomial, self.rows[row].written) = (polynomial, written);
    }
}

impl Definition {
    fn substitute_into_written(&self, row: &Row) -> Expression {
        let target = row.written.clone();
        let target = target.unwrap_or_else(|| Builder::write(|b| row.polynomial.write_near(b)));
        Builder::write(|builder| {
            let value = match &self.written {
                Some(written) => builder.import(written, Builder::variable),
                None => self.value.write_near(builder),
            };
            builder.import(&target, |b, i| if i == self.variable { value } else { b.variable(i) })
        })
    }

    /// Its value in floating point, where the variables that it depends on have theirs.
    pub(super) fn value_at(&self, point: &[f64]) -> f64 {
        match &self.written {
            Some(written) => written.value_at(point),
            None => self.value.map(nearest).value_at(point),
        }
    }
}

fn largest(polynomial: &Polynomial<Rational>) -> f64 {
    polynomial.terms().map(|(_, c)| c.to_f64_fast().abs()).fold(0.0, f64::max)
}

/// The length of the longest numerator or denominator.
fn bits(polynomial: &Polynomial<Rational>) -> usize {
    let bits = |c: &Rational| c.numerator().bit_len().max(c.denominator().bit_len());
    polynomial.terms().map(|(_, c)| bits(c)).max().unwrap_or(0)
}
