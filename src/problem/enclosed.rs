//! A problem's functions in the form that interval arithmetic works on.

use super::Functions;
use crate::expr::Expression;
use crate::interval::Interval;
use crate::poly::{Monomial, Polynomial, Rational};

/// Each function as an expansion whose coefficients hold the exact ones and, where it is factored,
/// as it was written. Either encloses its values, and neither is always the tighter.
#[derive(Clone, Debug)]
pub(crate) struct Enclosed {
    pub(crate) functions: Functions<Interval>,
    /// In the order of the functions. Those past its end have none.
    forms: Vec<Option<Expression>>,
}

impl From<Functions<Interval>> for Enclosed {
    fn from(functions: Functions<Interval>) -> Self {
        Self { functions, forms: Vec::new() }
    }
}

impl Enclosed {
    /// `exact` is the expansion of `written`.
    pub(crate) fn new(exact: &Functions<Rational>, written: &Functions) -> Self {
        let functions = exact.map(|polynomial| polynomial.map(Interval::enclosing).with_numbers());
        Self { functions, forms: written.iter().map(Polynomial::factored).collect() }
    }

    /// The objective, the equalities and the inequalities, each with its written form.
    pub(crate) fn iter(
        &self,
    ) -> impl Iterator<Item = (&Polynomial<Interval>, Option<&Expression>)> {
        let forms = self.forms.iter().map(Option::as_ref).chain(std::iter::repeat(None));
        self.functions.iter().zip(forms)
    }

    /// Holds each function's values on a box.
    pub(crate) fn ranges(&self, region: &[Interval]) -> impl Iterator<Item = Interval> {
        self.iter().map(move |(polynomial, form)| range(polynomial, form, region))
    }

    /// Holds the objective's values on a box.
    pub(crate) fn cost(&self, region: &[Interval]) -> Interval {
        self.ranges(region).next().unwrap_or(Interval::ENTIRE)
    }

    /// Adds equalities, which have no written form.
    pub(crate) fn require_zero(&mut self, more: Vec<Polynomial<Interval>>) {
        let at = (1 + self.functions.equalities.len()).min(self.forms.len());
        self.forms.splice(at..at, more.iter().map(|_| None));
        self.functions.equalities.extend(more);
    }

    /// Each variable that an equality, exactly a multiple of x² − x or x² − 1, gives two values.
    pub(crate) fn two_valued(&self) -> impl Iterator<Item = (usize, [f64; 2])> {
        self.functions.equalities.iter().filter_map(|equation| {
            (equation.terms().len() == 2).then_some(())?;
            let &[variable] = &equation.variables()[..] else { return None };
            let of_degree =
                |degree| equation.coefficient(&Monomial::product(vec![variable; degree]));
            let square = Some(of_degree(2)).filter(|c| c.width() == 0.0 && !c.contains(0.0))?;
            let forms = [(1, [0.0, 1.0]), (0, [-1.0, 1.0])];
            let (_, values) =
                forms.into_iter().find(|&(degree, _)| of_degree(degree) == -square)?;
            Some((variable, values))
        })
    }
}

/// Holds the values on a box of a function that has both forms.
pub(crate) fn range(
    polynomial: &Polynomial<Interval>,
    form: Option<&Expression>,
    region: &[Interval],
) -> Interval {
    let expanded = Interval::range_of(polynomial, region);
    form.map_or(expanded, |form| expanded.sharpened(form.range(region)))
}
