//! The dense moment relaxation of order d, in the coordinates in which it is best conditioned.
//!
//! With N = 1 + ‖s‖², weighting each monomial of degree at most d by the root of its coefficient
//! in (1 + Σsᵢ)ᵈ gives a vector z with ‖z‖² = Nᵈ. Moments are weighted alike, at degree 2d. Then
//! the moment matrix is an isometry of the moments, and |p(s)| ≤ ‖p‖·Nᵈ for each polynomial p.

use crate::Monitor;
use crate::certify::matrix::Span;
use crate::interval::Interval;
use crate::linalg::vector::{dot, norm};
use crate::poly::{Monomial, Polynomial};
use crate::problem::Functions;
use faer::{Mat, MatRef};
use rustc_hash::FxHashMap;
use std::iter::zip;

/// A linear function of the moments.
pub(super) type Row = Vec<(u32, f64)>;

/// The monomials up to some degree, ascending in degree, with their weights.
#[derive(Clone, Debug)]
pub(super) struct Basis {
    pub(super) monomials: Vec<Monomial>,
    pub(super) weights: Vec<f64>,
    positions: FxHashMap<Monomial, u32>,
}

impl Basis {
    fn new(variables: usize, degree: usize) -> Self {
        let mut monomials = vec![Monomial::one()];
        let mut next = 0;
        while let Some(monomial) = monomials.get(next).filter(|m| m.degree() < degree).cloned() {
            let first = monomial.factors().next_back().unwrap_or(0);
            monomials.extend((first..variables).map(|i| &monomial * &Monomial::product([i])));
            next += 1;
        }
        let weights = monomials.iter().map(|m| multinomial(m, degree).midpoint().sqrt()).collect();
        let positions = zip(monomials.iter().cloned(), 0..).collect();
        Self { monomials, weights, positions }
    }

    pub(super) fn len(&self) -> usize {
        self.monomials.len()
    }

    /// The coordinates of factor·monomial·polynomial, whose degree must fit.
    pub(super) fn row(
        &self,
        factor: f64,
        monomial: &Monomial,
        polynomial: &Polynomial<Interval>,
    ) -> Row {
        let entry = |(term, c): (&Monomial, &Interval)| {
            let position = self.positions[&(term * monomial)];
            (position, factor * c.midpoint() / self.weights[position as usize])
        };
        polynomial.terms().map(entry).collect()
    }

    pub(super) fn coordinates(
        &self,
        monomial: &Monomial,
        polynomial: &Polynomial<Interval>,
    ) -> Vec<f64> {
        let mut dense = vec![0.0; self.len()];
        add_row(&mut dense, 1.0, &self.row(1.0, monomial, polynomial));
        dense
    }
}

/// The coefficient of a monomial in (1 + Σsᵢ)^degree.
pub(super) fn multinomial(monomial: &Monomial, degree: usize) -> Interval {
    let places = monomial.powers().flat_map(|power| 1..=power.exponent);
    zip(places, (1..=degree).rev()).fold(Interval::ONE, |count, (place, left)| {
        count * (left as f64).into() / f64::from(place).into()
    })
}

/// The moments of g·zzᵀ, for a constraint g ≥ 0.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub(super) g: Polynomial<Interval>,
    pub(super) basis: Basis,
    /// The [packed](pack) matrix, entry by entry.
    pub(super) rows: Vec<Row>,
}

impl Block {
    fn new(
        g: Polynomial<Interval>,
        basis: Basis,
        moments: &Basis,
        monitor: &Monitor,
    ) -> Option<Self> {
        let row = |(i, j, scale): (usize, usize, f64)| {
            let monomial = &basis.monomials[i] * &basis.monomials[j];
            (i > 0 || !monitor.should_stop()).then_some(())?;
            Some(moments.row(scale * basis.weights[i] * basis.weights[j], &monomial, &g))
        };
        let rows = triangle(basis.len()).map(row).collect::<Option<_>>()?;
        Some(Self { g, basis, rows })
    }

    pub(super) fn matrix(&self, moments: &[f64]) -> Mat<f64> {
        let packed: Vec<f64> = self.rows.iter().map(|row| apply_row(row, moments)).collect();
        unpack(&packed, self.basis.len())
    }

    /// Adds factor times the coordinates of g·zᵀ·gram·z.
    pub(super) fn add_form(&self, target: &mut [f64], factor: f64, gram: MatRef<'_, f64>) {
        zip(&self.rows, pack(gram)).for_each(|(row, entry)| add_row(target, factor * entry, row));
    }
}

/// An equality times a monomial, whose moment vanishes.
#[derive(Clone, Debug)]
pub(super) struct Multiple {
    pub(super) equality: usize,
    pub(super) monomial: Monomial,
    pub(super) factor: f64,
}

/// The constraints of the relaxation.
#[derive(Debug)]
pub(super) struct Program {
    pub(super) variables: usize,
    pub(super) order: usize,
    pub(super) moments: Basis,
    /// The moment matrix, and then one block for each inequality.
    pub(super) blocks: Vec<Block>,
    pub(super) equalities: Vec<Polynomial<Interval>>,
    pub(super) multiples: Vec<Multiple>,
    /// The row of each of `multiples`.
    pub(super) ideal: Vec<Row>,
    /// Orthonormal columns, outside whose span the equalities make the moment matrix vanish.
    pub(super) face: Mat<f64>,
}

impl Program {
    /// The constraints' degrees are at most twice the order. The objective is not used. `None` if the
    /// monitor says to stop.
    pub(super) fn new(
        functions: &Functions<Interval>,
        variables: usize,
        order: usize,
        monitor: &Monitor,
    ) -> Option<Self> {
        let go_on = || (!monitor.should_stop()).then_some(());
        go_on()?;
        let bases: Vec<Basis> =
            (0..=2 * order).map(|degree| Basis::new(variables, degree)).collect();
        let moments = &bases[2 * order];
        let mut equalities = Vec::new();
        for h in &functions.equalities {
            go_on()?;
            equalities.extend(reduce(h, &equalities, &bases[h.degree()]));
        }
        let one = Polynomial::constant(Interval::ONE);
        let mut blocks = vec![Block::new(one, bases[order].clone(), moments, monitor)?];
        for g in &functions.inequalities {
            let half = g.degree().div_ceil(2);
            let reduced = reduce(g, &equalities, &bases[g.degree()]);
            if let Some(g) = reduced {
                blocks.push(Block::new(g, bases[order - half].clone(), moments, monitor)?);
            }
        }
        let (mut multiples, mut ideal, mut kernel) = (Vec::new(), Vec::new(), Span::default());
        for (equality, h) in equalities.iter().enumerate() {
            let shifts = &bases[2 * order - h.degree()];
            for (monomial, &factor) in zip(&shifts.monomials, &shifts.weights) {
                go_on()?;
                ideal.push(moments.row(factor, monomial, h));
                multiples.push(Multiple { equality, monomial: monomial.clone(), factor });
                if monomial.degree() + h.degree() <= order {
                    kernel.extend(bases[order].coordinates(monomial, h), 1e-9);
                }
            }
        }
        let (size, lost) = (bases[order].len(), kernel.basis.len());
        (0..size).try_for_each(|axis| go_on().map(|()| kernel.offer_axis(axis, size)))?;
        let face = Mat::from_fn(size, kernel.basis.len() - lost, |i, j| kernel.basis[lost + j][i]);
        Some(Self {
            variables,
            order,
            moments: moments.clone(),
            blocks,
            equalities,
            multiples,
            ideal,
            face,
        })
    }

    /// Nᵉˣᵖᵒⁿᵉⁿᵗ.
    pub(super) fn norm_power(&self, exponent: usize) -> Polynomial<Interval> {
        (squares(0..self.variables) + Polynomial::constant(Interval::ONE)).pow(exponent as u32)
    }
}

/// Σ sⱼ² over some axes.
pub(super) fn squares(axes: std::ops::Range<usize>) -> Polynomial<Interval> {
    Polynomial::from_terms(axes.map(|j| (Monomial::product([j, j]), Interval::ONE)))
}

/// A constraint less its shadow on the equalities of its degree, at length 1: one that holds
/// wherever they all do. `None` if next to nothing is left.
fn reduce(
    constraint: &Polynomial<Interval>,
    equalities: &[Polynomial<Interval>],
    basis: &Basis,
) -> Option<Polynomial<Interval>> {
    let coordinates = |p: &Polynomial<Interval>| basis.coordinates(&Monomial::one(), p);
    let (mut reduced, original) = (constraint.clone(), coordinates(constraint));
    for h in equalities.iter().filter(|h| h.degree() == constraint.degree()) {
        reduced -= h.scaled(&dot(&original, &coordinates(h)).into());
    }
    let length = norm(&coordinates(&reduced));
    let is_left = length.is_normal() && length > 1e-9 * norm(&original);
    is_left.then(|| reduced.scaled(&length.recip().into()))
}

/// The row, column and weight of each entry on or above the diagonal.
pub(super) fn triangle(size: usize) -> impl Iterator<Item = (usize, usize, f64)> {
    let weight = |i, j| if i == j { 1.0 } else { std::f64::consts::SQRT_2 };
    (0..size).flat_map(move |j| (0..=j).map(move |i| (i, j, weight(i, j))))
}

/// A symmetric matrix as a vector of the same norm.
pub(super) fn pack(matrix: MatRef<'_, f64>) -> Vec<f64> {
    triangle(matrix.nrows()).map(|(i, j, weight)| weight * matrix[(i, j)]).collect()
}

pub(super) fn unpack(packed: &[f64], size: usize) -> Mat<f64> {
    let mut matrix = Mat::zeros(size, size);
    for ((i, j, weight), entry) in zip(triangle(size), packed) {
        (matrix[(i, j)], matrix[(j, i)]) = (entry / weight, entry / weight);
    }
    matrix
}

pub(super) fn apply_row(row: &Row, moments: &[f64]) -> f64 {
    row.iter().map(|&(position, value)| value * moments[position as usize]).sum()
}

pub(super) fn add_row(target: &mut [f64], factor: f64, row: &Row) {
    row.iter().for_each(|&(position, value)| target[position as usize] += factor * value);
}
