//! From the functions as they were written to columns and rows.

use super::bowl;
use super::curve::Curve;
use super::graph::{Form, Graph, Node, Row};
use super::lattice::Lattice;
use crate::Problem;
use crate::candidates::borderline::is_rounded;
use crate::expr::{Arithmetic, Builder, Function, Id, Step};
use crate::interval::Interval;
use rustc_hash::FxHashMap;

/// The share by which a constraint's rounded numbers may move, so that a point which only their
/// rounding makes infeasible reaches its slice and is judged there.
const ALLOWANCE: f64 = 4.0 * f64::EPSILON;

/// A product of powers of columns, ascending.
type Factors = Vec<(usize, u32)>;

/// A graph that is being written.
struct Writer<'a> {
    graph: Graph,
    /// The ranges of the variables.
    ranges: &'a [Interval],
    monomials: FxHashMap<Factors, usize>,
    /// The inverse of `monomials`.
    factors: FxHashMap<usize, Factors>,
    /// The column of each step that has needed one.
    sums: FxHashMap<Id, usize>,
    /// By the function's key and the argument's column.
    calls: FxHashMap<(u64, usize), usize>,
}

impl Graph {
    /// The graph of a problem whose variables lie in `ranges`.
    pub(super) fn new(problem: &Problem, ranges: &[Interval]) -> Self {
        let mut builder = Builder::default();
        let results: Vec<Id> = problem.functions().iter().map(|p| p.write(&mut builder)).collect();
        let (steps, results) = builder.extract(&results);
        let graph = Self {
            variables: ranges.len(),
            nodes: vec![Node::Variable; ranges.len()],
            is_whole: (0..ranges.len()).map(|i| problem.is_integer(i)).collect(),
            ..Self::default()
        };
        let (monomials, factors, sums, calls) = Default::default();
        let mut writer = Writer { graph, ranges, monomials, factors, sums, calls };
        for (position, form) in writer.forms(&steps, &results).into_iter().enumerate() {
            writer.graph.rows.push(match position {
                0 => Row {
                    is_cost: true,
                    ..Row::new(form.times(problem.sense().sign().into()), Interval::ENTIRE)
                },
                _ if position <= problem.equalities().len() => Row::new(form, Interval::ZERO),
                _ => Row::new(form, Interval::NONNEGATIVE),
            });
        }
        let mut graph = writer.graph;
        graph.solve_for_singletons(ranges);
        bowl::add_all(&mut graph);
        graph.index();
        graph
    }

    /// Takes out of the relaxation and the cost each real variable that is a term of one equality and
    /// occurs in no other constraint, as slacks and objective variables do. Then widens the constraints.
    fn solve_for_singletons(&mut self, ranges: &[Interval]) {
        let mut uses = vec![0; self.nodes.len()];
        self.nodes.iter().flat_map(Node::operands).for_each(|j| uses[j] += 2);
        self.rows[1..].iter().flat_map(|row| row.form.columns()).for_each(|j| uses[j] += 1);
        let mut cost = self.cost().clone();
        for index in 1..self.rows.len() {
            let Row { form, allowed, .. } = self.rows[index].clone();
            self.rows[index].form = widened(form.clone());
            let is_singleton = |&&(j, c): &&(usize, Interval)| {
                j < self.variables && !self.is_whole[j] && uses[j] == 1 && !c.contains(0.0)
            };
            let candidates = form.terms.iter().filter(is_singleton);
            let widest =
                candidates.max_by(|a, b| ranges[a.0].width().total_cmp(&ranges[b.0].width()));
            let Some(&(variable, pivot)) = widest.filter(|_| allowed == Interval::ZERO) else {
                continue;
            };
            let mut rest = form;
            rest.terms.retain(|&(j, _)| j != variable);
            let value = rest.times(-Interval::ONE / pivot);
            if let Some((_, weight)) = cost.terms.iter_mut().find(|(j, _)| *j == variable) {
                let weight = std::mem::replace(weight, Interval::ZERO);
                cost = cost.plus(value.clone().times(weight));
            }
            self.rows[index].is_relaxed = false;
            if ranges[variable] == Interval::ENTIRE {
                self.rows[index].is_propagated = false;
            } else {
                let row = Row::new(widened(value.clone()), ranges[variable]);
                self.rows.push(Row { is_propagated: false, ..row });
            }
            self.definitions.push((variable, value));
        }
        // The cost as it was bounds the variables that were solved for.
        let written = Row { is_relaxed: false, ..self.rows[0].clone() };
        self.rows.extend((!self.definitions.is_empty()).then_some(written));
        self.rows[0].form = cost.collected();
        self.rows.retain(|row| row.is_cost || row.is_relaxed || row.is_propagated);
    }

    /// Shrinks each row's range to the values that it can take on whole columns in `ranges`. `None` if
    /// one can take none.
    pub(super) fn round_rows(&mut self, ranges: &[Interval]) -> Option<()> {
        for row in &mut self.rows {
            if row.form.columns().all(|j| self.is_whole[j]) {
                let terms = Vec::from_iter(row.form.terms.iter().map(|&(j, c)| (c, ranges[j])));
                match Lattice::of(row.form.constant, &terms) {
                    lattice if row.is_cost => self.lattice = self.lattice.or(lattice),
                    Some(lattice) => row.allowed = lattice.within(row.allowed)?,
                    None => {}
                }
            }
        }
        Some(())
    }
}

fn widened(mut form: Form) -> Form {
    let numbers = form.terms.iter_mut().map(|(_, c)| c).chain([&mut form.constant]);
    numbers
        .filter(|c| is_rounded(c.lower()))
        .for_each(|c| *c = *c * Interval::around(1.0, ALLOWANCE));
    form
}

impl Writer<'_> {
    /// The form of each result of a program.
    fn forms(&mut self, steps: &[Step], results: &[Id]) -> Vec<Form> {
        let mut uses = vec![0_u32; steps.len()];
        let operands = steps.iter().flat_map(|step| step.operands());
        operands.chain(results.iter().copied()).for_each(|id| uses[id as usize] += 1);
        let mut forms: Vec<Form> = Vec::with_capacity(steps.len());
        for (position, &step) in steps.iter().enumerate() {
            let mut take = |id: Id| {
                uses[id as usize] -= 1;
                let form = &mut forms[id as usize];
                let nothing = Form::number(Interval::ZERO);
                if uses[id as usize] == 0 { std::mem::replace(form, nothing) } else { form.clone() }
            };
            let form = match step {
                Step::Number(value) => Form::number(value.into()),
                Step::Near(value) => Form::number(Interval::near(value)),
                Step::Variable(i) => Form::column(i as usize),
                Step::Negation(a) => take(a).times(-Interval::ONE),
                Step::Sum(a, b) => take(a).plus(take(b)),
                Step::Difference(a, b) => take(a).plus(take(b).times(-Interval::ONE)),
                Step::Quotient(a, divisor) => take(a).times(Interval::ONE / divisor.into()),
                Step::Product(a, b) => self.product((a, take(a)), (b, take(b))),
                Step::Power(a, exponent) => self.power(a, take(a).collected(), exponent),
                Step::Call(function, a) => self.call(function, a, take(a).collected()),
            };
            forms.push(if uses[position] > 1 { form.collected() } else { form });
        }
        results.iter().map(|&id| forms[id as usize].clone().collected()).collect()
    }

    /// Factors with one term are multiplied out, and longer ones stay whole.
    fn product(&mut self, (a, left): (Id, Form), (b, right): (Id, Form)) -> Form {
        let (left, right) = (left.collected(), right.collected());
        if left.terms.is_empty() {
            return right.times(left.constant);
        } else if right.terms.is_empty() {
            return left.times(right.constant);
        }
        let (left, right) = (self.shortened(a, left), self.shortened(b, right));
        let ([(i, p), (j, q)], [c, d]) =
            ([left.terms[0], right.terms[0]], [left.constant, right.constant]);
        let both = self.monomial([self.factors_of(i), self.factors_of(j)].concat());
        Form { terms: vec![(both, p * q), (i, p * d), (j, q * c)], constant: c * d }.collected()
    }

    fn power(&mut self, id: Id, base: Form, exponent: u32) -> Form {
        let (column, factor) = match base.terms[..] {
            [] => return Form::number(base.constant.pow(exponent)),
            [term] if base.constant == Interval::ZERO => term,
            _ => (self.column(id, base), Interval::ONE),
        };
        let raise = |(j, power): (usize, u32)| (j, power.saturating_mul(exponent));
        let factors = self.factors_of(column).into_iter().map(raise).collect();
        Form::column(self.monomial(factors)).times(factor.pow(exponent))
    }

    fn call(&mut self, function: Function, id: Id, argument: Form) -> Form {
        let constant = argument.terms.is_empty().then(|| function.range(argument.constant));
        if let Some(value) = constant.flatten() {
            return Form::number(value);
        }
        let argument = self.column(id, argument);
        let new = || self.graph.push(Node::Curve(Curve::Call(function), argument));
        Form::column(*self.calls.entry((function.key(), argument)).or_insert_with(new))
    }

    /// The result of a step as a form with one term.
    fn shortened(&mut self, id: Id, form: Form) -> Form {
        if form.terms.len() == 1 { form } else { Form::column(self.column(id, form)) }
    }

    /// The column that equals the result of a step.
    fn column(&mut self, id: Id, form: Form) -> usize {
        match form.terms[..] {
            [(column, Interval::ONE)] if form.constant == Interval::ZERO => column,
            _ => *self.sums.entry(id).or_insert_with(|| self.graph.push(Node::Sum(form))),
        }
    }

    fn factors_of(&self, column: usize) -> Factors {
        self.factors.get(&column).cloned().unwrap_or_else(|| vec![(column, 1)])
    }

    /// The column of a product of powers, which may repeat a base.
    fn monomial(&mut self, mut factors: Factors) -> usize {
        factors.sort_unstable();
        let power = |run: &[(usize, u32)]| {
            let base = run[0].0;
            let is_unit = |range: &Interval| range.is_subset_of(Interval::between(0.0, 1.0));
            let is_binary = self.graph.is_whole[base] && self.ranges.get(base).is_some_and(is_unit);
            (base, if is_binary { 1 } else { run.iter().map(|&(_, power)| power).sum() })
        };
        let factors: Factors = factors.chunk_by(|a, b| a.0 == b.0).map(power).collect();
        let mut product = None;
        for (position, &(base, exponent)) in factors.iter().enumerate() {
            let power = match exponent {
                1 => base,
                _ => self.intern(&[(base, exponent)], Node::Curve(Curve::Power(exponent), base)),
            };
            let longer =
                |earlier| self.intern(&factors[..=position], Node::Product(earlier, power));
            product = Some(product.map_or(power, longer));
        }
        product.expect("a product has a factor")
    }

    fn intern(&mut self, factors: &[(usize, u32)], node: Node) -> usize {
        *self.monomials.entry(factors.to_vec()).or_insert_with(|| {
            let column = self.graph.push(node);
            self.factors.insert(column, factors.to_vec());
            column
        })
    }
}
