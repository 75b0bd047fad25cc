//! A problem with functions as a polynomial one in more variables, pairs of which are tied by w = f(t)
//! (E. M. B. Smith and C. C. Pantelides, Comput. Chem. Eng. 23, 1999, 457-478).

use super::{Enclosed, Functions};
use crate::expr::{Arithmetic, Function, Strip};
use crate::interval::Interval;
use crate::poly::{Domain, Lifter, Monomial, Polynomial, Rational};
use rustc_hash::FxHashMap;

/// Variable `result` is a function of variable `argument`.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub(crate) function: Function,
    pub(crate) argument: usize,
    pub(crate) result: usize,
    /// What the argument stands for, if it is a variable of the lifting and first used here.
    pub(crate) definition: Option<Polynomial<Interval>>,
}

/// Its points that meet the links correspond one to one to those of the problem's domain.
#[derive(Clone, Debug)]
pub(crate) struct Lifted {
    /// The problem's variables come first. The definitions of the arguments are its last equalities.
    pub(crate) problem: Enclosed,
    /// Each comes after those whose results it uses.
    pub(crate) links: Vec<Link>,
    /// The number of the problem's variables, and that of all.
    pub(crate) unknowns: usize,
    pub(crate) variables: usize,
}

impl Lifted {
    pub(crate) fn new(problem: Enclosed, unknowns: usize) -> Self {
        let mut this = Self { problem, links: Vec::new(), unknowns, variables: unknowns };
        if this.problem.functions.is_polynomial() {
            return this;
        }
        let (mut lifter, functions) = (Lifter::new(unknowns), &mut this.problem.functions);
        *functions = functions.map(|polynomial| lifter.lift(polynomial));
        std::mem::take(&mut functions.domain)
            .calls()
            .iter()
            .for_each(|call| _ = lifter.variable(call));
        this.variables += lifter.calls.len();
        let mut known = FxHashMap::default();
        for ((call, lifted), result) in lifter.calls.iter().zip(unknowns..) {
            let mut definition = None;
            let argument = *known.entry(call.with_function(Function::Exp)).or_insert_with(|| {
                as_variable(lifted).unwrap_or_else(|| {
                    definition = Some(lifted.map(Interval::enclosing));
                    this.variables += 1;
                    this.variables - 1
                })
            });
            this.links.push(Link { function: call.function, argument, result, definition });
        }
        this.link_entropies();
        let define =
            |link: &Link| Some(link.definition.as_ref()? - Polynomial::variable(link.argument));
        this.problem.require_zero(this.links.iter().filter_map(define).collect());
        this
    }

    /// Gives each product x·log x a variable of its own. It is convex, and bounded at 0.
    fn link_entropies(&mut self) {
        let logarithms = self.links.iter().filter(|link| link.function == Function::Log);
        let arguments: FxHashMap<_, _> =
            logarithms.map(|link| (link.result, link.argument)).collect();
        let mut results = FxHashMap::default();
        let mut replace = |monomial: &Monomial| {
            let (w, &x) = monomial.factors().find_map(|w| Some((w, arguments.get(&w)?)))?;
            let rest = monomial.without(w)?.without(x)?;
            let result = *results.entry(x).or_insert_with(|| {
                let (function, result) = (Function::Entropy, self.variables);
                self.links.push(Link { function, argument: x, result, definition: None });
                self.variables += 1;
                result
            });
            Some(&rest * &Monomial::product([result]))
        };
        self.problem.functions = self.problem.functions.map(|polynomial| {
            let terms =
                polynomial.terms().map(|(m, &c)| (replace(m).unwrap_or_else(|| m.clone()), c));
            Polynomial::from_terms(terms)
        });
    }

    /// A box of the problem's variables, followed by the ranges that it gives the others.
    pub(crate) fn extend(&self, ranges: &[Interval]) -> Vec<Interval> {
        let mut all = ranges.to_vec();
        all.resize(self.variables, Interval::ENTIRE);
        for Link { function, argument, result, definition } in &self.links {
            if let Some(definition) = definition {
                all[*argument] = Interval::range_of(definition, &all);
            }
            all[*argument] =
                function.preimage(all[*argument], Interval::ENTIRE).unwrap_or(all[*argument]);
            all[*result] = function.range(all[*argument]).unwrap_or(Interval::ENTIRE);
        }
        all
    }

    /// Whether polynomial constraints say all that the links do.
    pub(crate) fn is_algebraic(&self) -> bool {
        self.links.iter().all(|link| link.equation().is_some())
    }

    /// Polynomial constraints that hold at every feasible point in a box of all the variables. Within
    /// the box they say all that an algebraic link does, and enclose the others by lines and parabolas.
    pub(crate) fn relaxation(&self, ranges: &[Interval]) -> Functions<Interval> {
        let mut functions =
            Functions { domain: Domain::default(), ..self.problem.functions.clone() };
        let square = |link: &Link| Polynomial::<Interval>::variable(link.result).pow(2);
        let partners: FxHashMap<_, _> =
            (self.links.iter()).map(|link| ((link.function.key(), link.argument), link)).collect();
        for link in &self.links {
            functions.equalities.extend(link.equation());
            functions.inequalities.extend(link.envelope(ranges[link.argument]));
            let partner = |function: Function| partners.get(&(function.key(), link.argument));
            let identity = match link.function {
                Function::Cos => partner(Function::Sin).map(|sine| square(link) + square(sine)),
                Function::Cosh => partner(Function::Sinh).map(|sine| square(link) - square(sine)),
                _ => None,
            };
            functions.equalities.extend(identity.map(|p| p - Polynomial::constant(Interval::ONE)));
        }
        functions
    }
}

impl Link {
    /// The equation of low degree that, with the sign of the result, says the same.
    fn equation(&self) -> Option<Polynomial<Interval>> {
        let [t, w] = [self.argument, self.result].map(Polynomial::<Interval>::variable);
        let one = Polynomial::constant(Interval::ONE);
        Some(match self.function {
            Function::Reciprocal => w * t - one,
            Function::Abs => w.pow(2) - t.pow(2),
            Function::Power(exponent) => {
                let degree =
                    [2, 4].into_iter().find(|&q| (exponent * f64::from(q)).fract() == 0.0)?;
                match exponent * f64::from(degree) {
                    p @ 0.0..=5.0 => w.pow(degree) - t.pow(p as u32),
                    p @ -3.0..0.0 => w.pow(degree) * t.pow(-p as u32) - one,
                    _ => return None,
                }
            }
            _ => return None,
        })
    }

    /// Lines and parabolas on either side of the graph, each as a polynomial that is not negative.
    fn envelope(&self, range: Interval) -> Vec<Polynomial<Interval>> {
        let [t, w] = [self.argument, self.result].map(Polynomial::<Interval>::variable);
        let constant = |value: f64| Polynomial::constant(Interval::from(value));
        let mut rows = Vec::new();
        let mut require =
            |excess: Polynomial<Interval>, allowed: Interval, unit: &Polynomial<Interval>| {
                let (lower, upper) = (allowed.lower(), allowed.upper());
                rows.extend(lower.is_finite().then(|| &excess - constant(lower) * unit));
                rows.extend(upper.is_finite().then(|| constant(upper) * unit - &excess));
            };
        for Strip { slope, offsets } in self.function.strips(range, None) {
            require(&w - constant(slope) * &t, offsets, &constant(1.0));
        }
        if self.equation().is_none() && self.function.is_smooth_on(range) {
            let halved = self.function.curvature(range) * 0.5.into();
            for centre in [range.lower(), range.midpoint(), range.upper()].map(Interval::from) {
                let (value, slope) = (centre.call(self.function), self.function.slope(&centre));
                if centre.is_bounded() && value.is_bounded() && slope.is_bounded() {
                    let step = &t - Polynomial::constant(centre);
                    require(
                        &w - Polynomial::constant(value) - step.scaled(&slope),
                        halved,
                        &step.pow(2),
                    );
                }
            }
        }
        rows
    }
}

/// The variable that a polynomial is, if it is one.
fn as_variable(polynomial: &Polynomial<Rational>) -> Option<usize> {
    polynomial.variables().pop().filter(|&i| *polynomial == Polynomial::variable(i))
}
