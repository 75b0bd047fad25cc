//! From the Gram matrices that a solver proposes to an inequality that is proven.

use super::normal::Normal;
use super::program::{Program, Row, multinomial};
use crate::Monitor;
use crate::certify::Remainder;
use crate::certify::matrix::{Spectrum, product};
use crate::interval::Interval;
use crate::linalg::vector::advance;
use crate::poly::{Monomial, Polynomial};
use faer::{Mat, MatRef};
use std::iter::zip;

/// Minimise the moment of `objective` while that of `gauge` is 1.
#[derive(Clone, Debug)]
pub(super) struct Goal {
    objective: Polynomial<Interval>,
    gauge: Polynomial<Interval>,
    gauge_row: Row,
}

impl Goal {
    pub(super) fn new(
        program: &Program,
        objective: Polynomial<Interval>,
        gauge: Polynomial<Interval>,
    ) -> Self {
        Self { gauge_row: program.moments.row(1.0, &Monomial::one(), &gauge), objective, gauge }
    }
}

/// objective ≥ level·gauge + slack·Nᵈ at every feasible point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Claim {
    pub(super) level: f64,
    pub(super) slack: f64,
}

/// A claim that holds in floating point, with the Gram matrices that support it.
#[derive(Clone, Debug)]
pub(super) struct Draft {
    pub(super) claim: Claim,
    grams: Vec<Mat<f64>>,
}

impl Draft {
    /// The bound on the objective's moment, where the gauge is Nᵈ.
    pub(super) fn value(&self) -> f64 {
        self.claim.level + self.claim.slack
    }
}

/// A program and a goal. The hard rows of `normal` are the program's ideal, and then the gauge.
#[derive(Debug)]
pub(super) struct Posed<'a> {
    pub(super) program: &'a Program,
    goal: &'a Goal,
    pub(super) cost: Vec<f64>,
    pub(super) normal: Normal<'a>,
}

impl<'a> Posed<'a> {
    pub(super) fn new(program: &'a Program, goal: &'a Goal, monitor: &Monitor) -> Option<Self> {
        let rows = program.ideal.iter().chain([&goal.gauge_row]).collect();
        let normal = Normal::new(rows, program.ideal.len() + 1, program.moments.len(), monitor)?;
        let cost = program.moments.coordinates(&Monomial::one(), &goal.objective);
        Some(Self { program, goal, cost, normal })
    }

    pub(super) fn gauge_row(&self) -> &'a Row {
        &self.goal.gauge_row
    }

    /// Repairs one Gram matrix for each block. What the identity lacks goes into the first, which
    /// is then shifted until it is just semidefinite; the shift is the claim's slack.
    pub(super) fn draft(&self, mut grams: Vec<Mat<f64>>, monitor: &Monitor) -> Option<Draft> {
        (!monitor.should_stop()).then_some(())?;
        for gram in &mut grams[1..] {
            *gram = positive_part(&Spectrum::of(gram.as_ref())?, 0.0, None);
        }
        let (leftover, weights) = self.fit(self.cost.clone(), &grams);
        (!monitor.should_stop()).then_some(())?;
        let face = self.program.face.as_ref();
        let whole = &grams[0] + self.program.blocks[0].matrix(&leftover);
        let spectrum = Spectrum::of(restrict(whole.as_ref(), face).as_ref())?;
        let slack = spectrum.values.first().copied().unwrap_or(1.0);
        grams[0] = positive_part(&spectrum, slack, Some(face));
        Some(Draft { claim: Claim { level: *weights.last()?, slack }, grams })
    }

    /// The draft's claim, with its slack lowered by all that rounding may have cost.
    pub(super) fn verify(
        &self,
        Draft { claim, grams }: &Draft,
        monitor: &Monitor,
    ) -> Option<Claim> {
        let go_on = || (!monitor.should_stop()).then_some(());
        go_on()?;
        let program = self.program;
        let mut target =
            &self.goal.objective - program.norm_power(program.order).scaled(&claim.slack.into());
        let (_, weights) = self.fit(program.moments.coordinates(&Monomial::one(), &target), grams);
        let level = *weights.last().filter(|level| level.is_finite())?;
        target -= self.goal.gauge.scaled(&level.into());
        target.check().ok()?;

        let mut remainder = Remainder::of(&target);
        for (block, gram) in zip(&program.blocks, grams) {
            go_on()?;
            let (size, w) = (block.basis.len(), &block.basis.weights);
            let unweighted = Mat::from_fn(size, size, |i, j| w[i] * gram[(i, j)] * w[j]);
            remainder.subtract_squares(&block.g, &block.basis.monomials, unweighted.as_ref());
        }
        for (multiple, weight) in zip(&program.multiples, weights) {
            go_on()?;
            let h = &program.equalities[multiple.equality];
            remainder.subtract_multiple(h, &multiple.monomial, multiple.factor * weight);
        }
        // By Cauchy and Schwarz, |Σ rₐsᵃ|² ≤ (Σ rₐ²/multinomial)·N²ᵈ.
        let remainder = remainder.into_polynomial();
        let squares = remainder.terms().map(|(m, c)| c.pow(2) / multinomial(m, 2 * program.order));
        let error = squares.sum::<Interval>().upper().sqrt().next_up();
        Some(Claim { level, slack: (Interval::from(claim.slack) - error.into()).lower() })
    }

    /// Takes the Gram matrices' forms off a polynomial, and then the best combination of the hard
    /// rows. Returns what is left, and that combination.
    fn fit(&self, mut polynomial: Vec<f64>, grams: &[Mat<f64>]) -> (Vec<f64>, Vec<f64>) {
        for (block, gram) in zip(&self.program.blocks, grams) {
            block.add_form(&mut polynomial, -1.0, gram.as_ref());
        }
        let zeros = vec![0.0; self.normal.hard];
        let mut weights = zeros.clone();
        // The later rounds make up for the ridge.
        for _ in 0..3 {
            advance(&mut weights, 1.0, &self.normal.project(&mut polynomial, &zeros));
        }
        (polynomial, weights)
    }
}

/// faceᵀ·matrix·face.
pub(super) fn restrict(matrix: MatRef<'_, f64>, face: MatRef<'_, f64>) -> Mat<f64> {
    product(face.transpose(), product(matrix, face).as_ref())
}

/// The matrix with its eigenvalues lowered by `shift` and then cut off at 0, carried out of `face`.
pub(super) fn positive_part(
    spectrum: &Spectrum,
    shift: f64,
    face: Option<MatRef<'_, f64>>,
) -> Mat<f64> {
    let first = spectrum.values.partition_point(|&value| value <= shift);
    let root = spectrum.scaled_vectors(|value| (value - shift).max(0.0).sqrt());
    let root = root.subcols(first, root.ncols() - first);
    let lifted = face.map(|face| product(face, root));
    let root = lifted.as_ref().map_or(root, |lifted| lifted.as_ref());
    product(root, root.transpose())
}
