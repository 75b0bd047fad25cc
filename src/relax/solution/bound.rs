//! A bound that allows for the dual's residual.
//!
//! At a feasible point, cost = constant + r(x) + terms that are not negative, where r is the
//! residual. So r is spread over the moment matrices' Gram matrices. One that stays semidefinite
//! once its constant entry is raised costs that much, wherever x lies. Any other part of r costs
//! its largest size over the variables' ranges.

use super::certificate::Residual;
use crate::Problem;
use crate::linalg::dense::Llt;
use crate::poly::Monomial;
use crate::relax::forms::form::CONSTANT;
use crate::relax::program::linear::{Block, Linearized};
use crate::relax::program::outcome::Dual;
use faer::Mat;

/// The rounding error of a sum, as a share of the sizes of its summands.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A variable without a range is taken to stay within this many times the larger of 1 and its
/// root mean square.
const REACH: f64 = 4.0;

/// How large a variable or monomial can be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Radius {
    size: f64,
    /// Whether the constraints imply it. Otherwise it is an estimate.
    implied: bool,
}

/// The radii of the variables, from their bounds, from constraints `Σ aᵢxᵢ² ≤ c`, or else from the
/// root mean squares `sizes`.
pub(crate) fn radii(problem: &Problem, sizes: &[f64]) -> Vec<Radius> {
    let mut limits: Vec<f64> =
        problem.bounds().iter().map(|range| range.lower.abs().max(range.upper.abs())).collect();
    let equalities = problem.equalities().iter().flat_map(|h| [(h, 1.0), (h, -1.0)]);
    for (g, sign) in problem.inequalities().iter().map(|g| (g, 1.0)).chain(equalities) {
        let room = sign * g.coefficient(&Monomial::one());
        let squares = g.terms().filter(|(m, _)| m.degree() > 0).map(|(monomial, &value)| {
            let power = monomial.powers().next()?;
            let is_square = monomial.degree() == 2 && power.exponent == 2 && sign * value < 0.0;
            is_square.then(|| (power.variable, (room.max(0.0) / value.abs()).sqrt()))
        });
        for (variable, limit) in squares.collect::<Option<Vec<_>>>().unwrap_or_default() {
            limits[variable] = limits[variable].min(limit);
        }
    }
    let radius = |(limit, size): (f64, &f64)| {
        let implied = limit.is_finite();
        Radius { size: if implied { limit } else { REACH * size.max(1.0) }, implied }
    };
    limits.into_iter().zip(sizes).map(radius).collect()
}

/// What the residual takes off a bound.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Allowance {
    /// The part that holds at every feasible point.
    pub(crate) sure: f64,
    /// The part that holds as far as the variables without a range stay within their radii.
    pub(crate) estimated: f64,
}

impl Allowance {
    pub(crate) fn new(
        linear: &Linearized,
        dual: &Dual,
        residual: &Residual,
        radii: &[Radius],
    ) -> Self {
        let radius = |monomial: &Monomial| Radius {
            size: monomial.factors().map(|variable| radii[variable].size).product(),
            implied: monomial.factors().all(|variable| radii[variable].implied),
        };
        let moment_radii: Vec<Radius> = linear.moments.monomials.iter().map(radius).collect();
        let matrices =
            || linear.blocks.iter().zip(&dual.grams).filter(|(b, _)| b.is_moment_matrix());

        // An entry takes a share in proportion to the diagonal entries that have to cover it.
        let mut capacity = vec![0.0; linear.moments.len()];
        let share = |gram: &Mat<f64>, row, column| gram[(row, row)] * gram[(column, column)];
        for (block, gram) in matrices() {
            for term in block.terms.iter().filter(|term| term.moment != CONSTANT) {
                capacity[term.moment] += term.multiplicity() * share(gram, term.row, term.column);
            }
        }
        let mut total = Self { sure: ROUNDING * residual.sizes[CONSTANT], estimated: 0.0 };
        let error = |moment: usize| ROUNDING * residual.sizes[moment];
        for moment in (1..capacity.len()).filter(|&moment| capacity[moment] <= 0.0) {
            total.add(residual.values[moment].abs() + error(moment), moment_radii[moment]);
        }
        for (block, gram) in matrices() {
            let (mut repaired, mut over_ranges) = (gram.clone(), Self::default());
            for term in block.terms.iter().filter(|term| capacity[term.moment] > 0.0) {
                let (row, column, moment) = (term.row, term.column, term.moment);
                let share = share(gram, row, column) / capacity[moment];
                repaired[(column, row)] += share * residual.values[moment] / term.value;
                let size = residual.values[moment].abs() + error(moment);
                over_ranges.add(term.multiplicity() * share * size, moment_radii[moment]);
            }
            match lift(block, repaired) {
                Some(lift) if over_ranges.estimated > 0.0 || lift < over_ranges.sure => {
                    total.sure += lift
                }
                _ => {
                    total.sure += over_ranges.sure;
                    total.estimated += over_ranges.estimated;
                }
            }
        }
        total
    }

    fn add(&mut self, coefficient: f64, radius: Radius) {
        if coefficient != 0.0 {
            *if radius.implied { &mut self.sure } else { &mut self.estimated } +=
                coefficient * radius.size;
        }
    }
}

/// The least constant whose addition makes a Gram matrix semidefinite with a margin for rounding,
/// if there is one. It reads the lower triangle.
fn lift(block: &Block, mut gram: Mat<f64>) -> Option<f64> {
    let size = block.size();
    (0..size).for_each(|i| gram[(i, i)] *= 1.0 - ROUNDING * (size + 1) as f64);
    if block.basis[0].degree() > 0 {
        return Llt::of(gram.as_ref()).map(|_| 0.0);
    }
    let (rest, edge) = (gram.get(1.., 1..), gram.get(1.., ..1));
    let solved = Llt::of(rest)?.solve(edge.to_owned());
    let needed: f64 = (0..size - 1).map(|i| edge[(i, 0)] * solved[(i, 0)]).sum();
    needed.is_finite().then(|| (needed - gram[(0, 0)]).max(0.0))
}
