//! The polynomials that are known not to be negative: constraints, bounds and their products, as
//! in the reformulation-linearisation technique (RLT).
//!
//! H. D. Sherali and C. H. Tuncbilek, "A global optimization algorithm for polynomial programming
//! problems using a reformulation-linearization technique", J. Global Optim. 2 (1992), 101–112.

use super::basis::monomial_count;
use crate::poly::Polynomial;
use crate::relax::Options;
use crate::sparsity::{Cliques, Incidence};
use crate::{Monitor, Problem};
use std::collections::BTreeSet;

/// The most products of two linear constraints. With more, only those bounds are multiplied whose
/// variables are multiplied in the problem.
const MAX_PAIRS: f64 = 10_000.0;
/// Bounds on moments are added degree by degree while there are at most this many.
const MAX_MOMENT_BOUNDS: f64 = 4_000.0;

/// One of a problem's inequalities g ≥ 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Factor {
    /// The inequality with this index.
    Inequality(usize),
    /// x − lower, for the variable with this index.
    Lower(usize),
    /// upper − x, for the variable with this index.
    Upper(usize),
}

impl Factor {
    fn polynomial(self, problem: &Problem) -> Polynomial {
        match self {
            Self::Inequality(index) => problem.inequalities()[index].clone(),
            Self::Lower(index) => Polynomial::variable(index) - problem.bounds()[index].lower,
            Self::Upper(index) => problem.bounds()[index].upper - Polynomial::variable(index),
        }
    }

    /// The finite bounds of a variable.
    fn bounds(problem: &Problem, variable: usize) -> impl Iterator<Item = Self> + Clone {
        let range = problem.bounds()[variable];
        let lower = range.lower.is_finite().then_some(Self::Lower(variable));
        lower.into_iter().chain(range.upper.is_finite().then_some(Self::Upper(variable)))
    }
}

/// A product of factors. The empty product, 1, generates the moment matrices.
#[derive(Clone, Debug)]
pub(crate) struct Generator {
    pub(crate) factors: Vec<Factor>,
    pub(crate) polynomial: Polynomial,
}

impl Generator {
    /// `None` where the product overflows. Leaving it out only weakens a relaxation.
    pub(crate) fn new(problem: &Problem, factors: Vec<Factor>) -> Option<Self> {
        let polynomial: Polynomial = factors.iter().map(|f| f.polynomial(problem)).product();
        let usable = polynomial.is_finite() && !polynomial.is_zero();
        usable.then_some(Self { factors, polynomial })
    }
}

/// The generators that get a localizing matrix. Two bounds on a variable enter as their product:
/// it implies both, and unlike them it bounds the moments of the highest degree.
pub(crate) fn localized(problem: &Problem) -> Vec<Generator> {
    let inequalities = (0..problem.inequalities().len()).map(|i| vec![Factor::Inequality(i)]);
    let mut generators: Vec<_> = inequalities.filter_map(|g| Generator::new(problem, g)).collect();
    for variable in 0..problem.variable_count() {
        let sides: Vec<_> = Factor::bounds(problem, variable).collect();
        match Generator::new(problem, sides.clone()) {
            Some(product) if !sides.is_empty() => generators.push(product),
            _ => generators.extend(sides.iter().filter_map(|&s| Generator::new(problem, vec![s]))),
        }
    }
    generators
}

/// The products whose mean alone is kept from being negative. Each order has those of the last.
/// If it is told to stop, some are missing.
pub(crate) fn products(
    problem: &Problem,
    cliques: &Cliques,
    order: usize,
    options: &Options,
    monitor: &Monitor,
) -> Vec<Vec<Factor>> {
    let mut products = BTreeSet::new();
    if options.products {
        add_pairs(problem, cliques, &mut products, monitor);
    }
    if options.moment_bounds {
        add_moment_bounds(problem, cliques, 2 * order, &mut products);
    }
    products.into_iter().collect()
}

fn add_pairs(
    problem: &Problem,
    cliques: &Cliques,
    products: &mut BTreeSet<Vec<Factor>>,
    monitor: &Monitor,
) {
    let bounds = |variable: usize| Factor::bounds(problem, variable);
    let mut linear: Vec<Vec<Factor>> =
        cliques.iter().map(|members| members.iter().flat_map(|&v| bounds(v)).collect()).collect();
    let incidence = Incidence::new(cliques, problem.variable_count());
    for (index, g) in problem.inequalities().iter().enumerate().filter(|(_, g)| g.degree() == 1) {
        incidence.holding(&g.variables()).for_each(|at| linear[at].push(Factor::Inequality(index)));
    }
    let mut add = |a: Factor, b: Factor| {
        if !matches!((a, b), (Factor::Lower(i), Factor::Upper(j)) if i == j) {
            products.insert(vec![a.min(b), a.max(b)]);
        }
    };
    if linear.iter().map(|factors| monomial_count(factors.len(), 2)).sum::<f64>() <= MAX_PAIRS {
        for factors in &linear {
            for (index, &second) in factors.iter().enumerate() {
                factors[..index].iter().for_each(|&first| add(first, second));
            }
        }
        return;
    }
    let terms = problem.functions().iter().flat_map(Polynomial::terms);
    for (monomial, _) in terms.take_while(|_| !monitor.should_stop()) {
        let mut variables = monomial.powers().map(|power| power.variable);
        if let (2, Some(i), Some(j)) = (monomial.degree(), variables.next(), variables.next()) {
            bounds(i).for_each(|first| bounds(j).for_each(|second| add(first, second)));
        }
    }
}

/// With each variable measured from one of its bounds, no moment is negative.
fn add_moment_bounds(
    problem: &Problem,
    cliques: &Cliques,
    top_degree: usize,
    products: &mut BTreeSet<Vec<Factor>>,
) {
    /// Past this degree the expanded products lose more digits than they are worth.
    const MAX_DEGREE: usize = 6;
    let first_side = |&variable: &usize| Factor::bounds(problem, variable).next();
    let sides: Vec<Vec<Factor>> =
        cliques.iter().map(|members| members.iter().filter_map(first_side).collect()).collect();
    let count = |degree| sides.iter().map(|s| monomial_count(s.len(), degree) - 1.0).sum::<f64>();
    let mut degrees = (3..=top_degree.min(MAX_DEGREE)).rev();
    let Some(degree) = degrees.find(|&degree| count(degree) <= MAX_MOMENT_BOUNDS) else { return };
    for sides in &sides {
        let indices: Vec<usize> = (0..sides.len()).collect();
        for monomial in super::basis::SquareRules::default().basis(&indices, degree) {
            // A product with at most one odd power follows from the localizing matrices.
            let odd = monomial.powers().filter(|power| power.exponent % 2 == 1).count();
            if monomial.degree() >= 3 && odd >= 2 {
                products.insert(monomial.factors().map(|index| sides[index]).collect());
            }
        }
    }
}
