//! Multiplying out what was written, without rounding.

use super::{Call, Domain, MAX_DEGREE, Monomial, Polynomial, Rational, exact};
use crate::expr::{Expression, Step};
use crate::{Error, Monitor, Result};
use dashu_int::ops::BitTest;

/// The work allowed for one problem, in products of short fractions, and more for each step.
const MAX_WORK: f64 = 3e7;
const WORK_PER_STEP: f64 = 100.0;

/// A sum whose like terms may not have been collected yet.
type Terms = Vec<(Monomial, Rational)>;

/// Expands polynomials exactly, within one allowance of work.
#[derive(Debug)]
pub(crate) struct Expander<'a> {
    allowance: f64,
    monitor: &'a Monitor,
    /// Every call that was written.
    calls: Vec<Call>,
}

impl<'a> Expander<'a> {
    pub(crate) fn new(monitor: &'a Monitor) -> Self {
        Self { allowance: MAX_WORK, monitor, calls: Vec::new() }
    }

    /// The work so far, beyond a little for each step.
    pub(crate) fn work(&self) -> f64 {
        MAX_WORK - self.allowance
    }

    /// Where all that it has expanded is defined.
    pub(crate) fn into_domain(self) -> Domain {
        self.calls.into_iter().collect()
    }

    /// [`expand`](Self::expand), with an error for a fault or too much work.
    pub(super) fn require(&mut self, polynomial: &Polynomial) -> Result<Polynomial<Rational>> {
        polynomial.check()?;
        let expanded = self.expand(polynomial);
        let work = if expanded.is_some() { 0.0 } else { MAX_WORK - self.allowance.min(-1.0) };
        Error::check_size("the work of an exact expansion", work as u64, MAX_WORK as u64)?;
        Ok(expanded.unwrap_or_default())
    }

    /// The function that a finite polynomial was written as. `None` once the allowance is spent or
    /// the monitor says to stop.
    pub(crate) fn expand(&mut self, polynomial: &Polynomial) -> Option<Polynomial<Rational>> {
        (!self.monitor.should_stop()).then_some(())?;
        match polynomial.written() {
            Some(expression) => self.run(&expression),
            None => {
                self.calls.extend(polynomial.all_calls());
                Some(polynomial.map(|&c| exact(c)))
            }
        }
    }

    fn run(&mut self, expression: &Expression) -> Option<Polynomial<Rational>> {
        let mut uses = vec![0_u32; expression.steps().len()];
        expression.steps().flat_map(Step::operands).for_each(|id| uses[id as usize] += 1);
        self.allowance += WORK_PER_STEP * uses.len() as f64;
        let mut results: Vec<Terms> = Vec::with_capacity(uses.len());
        for step in expression.steps() {
            step.is_finite().then_some(())?;
            let mut take = |id: u32| {
                uses[id as usize] -= 1;
                let terms = &mut results[id as usize];
                if uses[id as usize] == 0 { std::mem::take(terms) } else { terms.clone() }
            };
            let mut terms = match step {
                Step::Near(_) => return None,
                Step::Number(value) => vec![(Monomial::one(), exact(value))],
                Step::Variable(i) => vec![(Monomial::product([i as usize]), Rational::ONE)],
                Step::Negation(a) => self.negation(take(a))?,
                Step::Sum(a, b) => join(take(a), take(b)),
                Step::Difference(a, b) => join(take(a), self.negation(take(b))?),
                Step::Product(a, b) => self.product(&collect(take(a)), &collect(take(b)))?,
                Step::Quotient(a, divisor) => {
                    let factor = (Monomial::one(), Rational::ONE / exact(divisor));
                    self.product(&collect(take(a)), &vec![factor])?
                }
                Step::Power(a, exponent) => {
                    let base = collect(take(a));
                    (1..exponent).try_fold(base.clone(), |power, _| self.product(&power, &base))?
                }
                Step::Call(function, a) => {
                    let call = Call::new(function, Polynomial::from_terms(take(a)));
                    call.check().ok()?;
                    self.charge(2.0 * call.argument().terms().len() as f64)?;
                    self.calls.push(call.clone());
                    vec![
                        call.fraction()
                            .map_or((call.into(), Rational::ONE), |c| (Monomial::one(), c)),
                    ]
                }
            };
            let copies = uses[results.len()];
            if copies > 1 {
                self.charge(f64::from(copies) * terms.len() as f64 * words(&terms))?;
                terms = collect(terms);
            }
            results.push(terms);
        }
        results.pop().map(Polynomial::from_terms)
    }

    fn negation(&mut self, terms: Terms) -> Option<Terms> {
        self.charge(0.1 * terms.len() as f64)?;
        Some(terms.into_iter().map(|(monomial, c)| (monomial, -c)).collect())
    }

    fn product(&mut self, left: &Terms, right: &Terms) -> Option<Terms> {
        let degree = |terms: &Terms| terms.iter().map(|(m, _)| m.degree()).max().unwrap_or(0);
        let (degree, words) = (degree(left) + degree(right), words(left) + words(right));
        (degree <= MAX_DEGREE).then_some(())?;
        // Reducing a fraction takes time quadratic in its length.
        let each = words * (0.5 + words / 64.0) + degree as f64 / 16.0;
        let count = left.len() * right.len();
        self.charge(each * count.max(1) as f64)?;
        let mut product = Terms::new();
        let mut collected = 1 << 16;
        for (a, p) in left {
            (count < 64 || !self.monitor.should_stop()).then_some(())?;
            product.extend(right.iter().map(|(b, q)| (a * b, p * q)));
            if product.len() > 2 * collected {
                product = collect(product);
                collected = collected.max(product.len());
            }
        }
        Some(collect(product))
    }

    fn charge(&mut self, work: f64) -> Option<()> {
        self.allowance -= work;
        (self.allowance >= 0.0).then_some(())
    }
}

/// The functions that finite polynomials were written as. `names` are those of the variables, or none.
///
/// # Errors
/// If that is too much work, or one is no true polynomial.
pub(crate) fn expand_all<'a>(
    polynomials: impl IntoIterator<Item = &'a Polynomial>,
    names: &[String],
) -> Result<Vec<Polynomial<Rational>>> {
    let monitor = Monitor::default();
    let mut expander = Expander::new(&monitor);
    let all = polynomials.into_iter().map(|polynomial| {
        let expanded = expander.require(polynomial)?;
        expanded.require_polynomial(names).map(|()| expanded)
    });
    let all = all.collect::<Result<_>>()?;
    expander.into_domain().calls().first().map_or(Ok(all), |call| Err(call.refusal(names)))
}

/// The length of the longest coefficient.
fn words(terms: &Terms) -> f64 {
    let bits = terms.iter().map(|(_, c)| c.numerator().bit_len() + c.denominator().bit_len());
    (1 + bits.max().unwrap_or(0) / 128) as f64
}

fn join(a: Terms, b: Terms) -> Terms {
    let (mut long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    long.extend(short);
    long
}

fn collect(terms: Terms) -> Terms {
    Polynomial::from_terms(terms).into_terms()
}
