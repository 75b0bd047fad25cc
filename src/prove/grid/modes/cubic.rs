//! The equations in the amplitudes alone, to third order.
//!
//! Let u = v + Wx + e be a root, where e has no active part, and let ρ(x) = G(v + Wx). By monotonicity
//! |e|₊ ≤ |ρ|₋. For a tangent w = Wy, Taylor's theorem on w·G(u) = 0 then gives
//!
//! |w·ρ| ≤ |∂ρ/∂y|₋·|ρ|₋ + ½·max|wᵢgᵢ″|·‖e‖².
//!
//! On a good chart ρ is passive only to second order in x, so the right side is of third order.

use super::super::monomials::Monomials;
use super::basis::Basis;
use super::chart::Chart;
use super::constraint::{Constraint, Sample};
use super::semilinear::Semilinear;
use crate::certify::{approximate_inverse, length};
use crate::interval::Interval;
use crate::interval::rounding::{gamma, sum_up};
use crate::linalg::dense::{Spectrum, product};
use crate::linalg::tall;
use crate::linalg::vector::{dot, max_norm, norm};
use crate::poly::Monomial;
use faer::Mat;
use std::iter::zip;

pub(super) struct Cubic {
    /// Holds the amplitudes less x.
    offset: Vec<Interval>,
    /// Holds x.
    region: Vec<Interval>,
    /// |ρ|₋.
    residual: Norm,
    directions: Vec<Direction>,
    /// 1/√β for the first passive β, or more.
    softness: f64,
}

/// The inequality for one y.
struct Direction {
    /// w·ρ but for the remainder of ρ, and a bound on what that adds.
    value: Constraint,
    remainder: f64,
    /// |∂ρ/∂y|₋.
    slope: Norm,
    /// ½·max|wᵢgᵢ″|.
    curvature: f64,
}

/// A bound on |·|₋ of a polynomial in x whose coefficients are vectors.
struct Norm {
    gram: Mat<f64>,
    sizes: Mat<f64>,
    /// For each coefficient; the first also holds the remainder.
    slacks: Vec<f64>,
}

/// The numbers that every chart's model uses.
#[derive(Debug)]
pub(super) struct Layout {
    pub(super) monomials: Monomials,
    /// For each monomial xᵅ, 1/α!.
    weights: Vec<f64>,
    /// For each monomial of degree at most 2 and each variable: their product, and its exponent there.
    raised: Vec<Vec<(usize, f64)>>,
}

impl Layout {
    pub(super) fn new(variables: usize) -> Self {
        let monomials = Monomials::new(variables, 3);
        let weight = |m: &Monomial| {
            m.powers().map(|p| 1.0 / f64::from((1..=p.exponent).product::<u32>())).product()
        };
        let raise = |a: usize, k: usize| {
            let product = monomials.product(a, k + 1).expect("its degree is at most 3");
            (product, f64::from(monomials.all[product].exponent(k)))
        };
        let raised = (0..monomials.count(2))
            .map(|a| (0..variables).map(|k| raise(a, k)).collect())
            .collect();
        Self { weights: monomials.all.iter().map(weight).collect(), raised, monomials }
    }
}

impl Cubic {
    /// For a box of amplitudes. `values` holds G(v). `None` if the chart leaves the domains there.
    pub(super) fn new(
        system: &Semilinear,
        basis: &Basis,
        layout: &Layout,
        chart: &Chart,
        values: &[Interval],
        amplitudes: &[Interval],
    ) -> Option<Self> {
        let (Chart { point, tangents, .. }, n, m) = (chart, values.len(), basis.active);
        let offset = offset(basis, chart, amplitudes)?;
        let region = Vec::from_iter(zip(amplitudes, &offset).map(|(&a, &own)| a - own));
        let swings = chart.swings(&region);
        let is_within =
            |i: usize| Interval::around(point[i], swings[i]).is_subset_of(system.nodes[i].domain);
        (0..n).all(is_within).then_some(())?;
        let derivative = |order: usize| {
            Vec::from_iter(
                zip(&system.rows, point).map(|(row, &v)| row.reaction.range(order, v.into())),
            )
        };
        let derivatives = [values.to_vec(), derivative(1), derivative(2), derivative(3)];
        let (columns, errors) = expansion(system, layout, tangents, &derivatives);
        let measure = basis.measure(&columns, errors);
        let softness = sum_up(basis.gap().sqrt().recip(), 2);

        // The remainder of ρ, that of its slope for each unit of w, and |g″| between v + Wx and a root.
        let fourths = Vec::from_iter(
            zip(&system.nodes, &swings).map(|(node, z)| node.fourth * z.powi(3) / 6.0),
        );
        let remainder =
            sum_up(length(&Vec::from_iter(zip(&fourths, &swings).map(|(f, z)| f * z / 4.0))), 8);
        let curvature = |i: usize| {
            let node = &system.nodes[i];
            let z = swings[i].max((point[i] - node.range.clamp(point[i])).abs());
            let near = derivatives[2][i].magnitude()
                + derivatives[3][i].magnitude() * z
                + 0.5 * node.fourth * z * z;
            node.curvature.max(near)
        };
        let curvatures = Vec::from_iter((0..n).map(curvature));

        let slacks = Vec::from_iter((0..columns.ncols()).map(|a| measure.slack(a)));
        let reduced = product(tangents.transpose(), columns.as_ref());
        let tangent_lengths = Vec::from_iter((0..m).map(|k| length(tangents.col_as_slice(k))));
        let direction = |y: Vec<f64>| {
            // ‖w‖ is at most `size`, and each of its computed entries errs by at most `rounding`.
            let size =
                sum_up(zip(&y, &tangent_lengths).map(|(y, length)| y.abs() * length).sum(), m);
            let (w, rounding) = (tall::combination(tangents.as_ref(), &y), gamma(m) * size);
            let coefficient = |a: usize| {
                let error = size * (gamma(n + m) * measure.lengths[a] + measure.errors[a]);
                Interval::around(dot(&y, reduced.col_as_slice(a)), sum_up(error, 4))
            };
            let weighted =
                |by: &[f64]| Vec::from_iter(zip(&w, by).map(|(w, by)| (w.abs() + rounding) * by));
            let raised = |a: usize| {
                zip(&layout.raised[a], &y).map(|(&(at, exponent), y)| (at, exponent * y))
            };
            let count = layout.raised.len();
            let half = Mat::from_fn(columns.ncols(), count, |b, a| {
                raised(a).map(|(at, c)| c * measure.gram[(b, at)]).sum::<f64>()
            });
            let gram =
                Mat::from_fn(count, count, |b, a| raised(b).map(|(at, c)| c * half[(at, a)]).sum());
            let slacks =
                (0..count).map(|a| raised(a).map(|(at, c)| c.abs() * slacks[at]).sum()).collect();
            Direction {
                value: Constraint::new(&Vec::from_iter((0..columns.ncols()).map(coefficient))),
                remainder: sum_up((length(&w) + (n as f64).sqrt() * rounding) * remainder, 4),
                slope: Norm::new(
                    gram,
                    slacks,
                    (length(&weighted(&fourths)) + 2.0 * system.doubt * size) * softness,
                ),
                curvature: sum_up(0.5 * max_norm(&weighted(&curvatures)), 16),
            }
        };
        let directions = directions(&reduced).into_iter().map(direction).collect();
        Some(Self {
            offset,
            region,
            residual: Norm::new(measure.gram, slacks, remainder * softness),
            directions,
            softness,
        })
    }

    /// Holds the x of a part of its box.
    fn coordinates(&self, amplitudes: &[Interval]) -> Vec<Interval> {
        zip(zip(amplitudes, &self.offset), &self.region)
            .map(|((&a, &own), all)| all.sharpened(a - own))
            .collect()
    }

    /// A bound on ‖e‖ in a part of its box.
    pub(super) fn passive_length(&self, layout: &Layout, amplitudes: &[Interval]) -> f64 {
        let sample = Sample::new(&layout.monomials.ranges(&self.coordinates(amplitudes)));
        sum_up(self.residual.at(&sample) * self.softness, 1)
    }

    /// A box of the unknowns that holds every root in a part of its box.
    pub(super) fn tube(
        &self,
        layout: &Layout,
        chart: &Chart,
        amplitudes: &[Interval],
    ) -> Vec<Interval> {
        let (passive, swings) =
            (self.passive_length(layout, amplitudes), chart.swings(&self.coordinates(amplitudes)));
        zip(&chart.point, swings)
            .map(|(&v, z)| Interval::around(v, sum_up(z + passive, 2)))
            .collect()
    }

    /// Shrinks a part of its box. `None` if that holds no root.
    pub(super) fn narrow(&self, layout: &Layout, amplitudes: &mut [Interval]) -> Option<()> {
        let mut coordinates = self.coordinates(amplitudes);
        let (sample, region) =
            (&Sample::new(&layout.monomials.ranges(&coordinates)), &mut coordinates);
        let residual = self.residual.at(sample);
        for Direction { value, remainder, slope, curvature } in &self.directions {
            let error = remainder
                + slope.at(sample) * residual
                + curvature * (residual * self.softness).powi(2);
            value.narrow(sample, Interval::around(0.0, sum_up(error, 8)), region)?;
        }
        for ((a, x), &own) in zip(zip(amplitudes, coordinates), &self.offset) {
            *a = a.intersection(x + own)?;
        }
        Some(())
    }
}

/// Holds the amplitudes less x, throughout a box. Their changes are QᵀW·x, and QᵀW is nearly the identity.
fn offset(basis: &Basis, chart: &Chart, amplitudes: &[Interval]) -> Option<Vec<Interval>> {
    let own = basis.amplitudes(&chart.point);
    let reach = zip(amplitudes, &own).map(|(&a, &own)| (a - own).magnitude()).fold(0.0, f64::max);
    let defect = |k: usize| {
        let column = basis.amplitudes(chart.tangents.col_as_slice(k)).into_iter().enumerate();
        column.map(|(j, a)| (a - f64::from(j == k).into()).magnitude()).fold(0.0, f64::max)
    };
    let skew = sum_up((0..basis.active).map(defect).sum(), basis.active);
    let slip = Interval::around(0.0, sum_up(2.0 * skew * reach, 2));
    (skew < 0.5).then(|| own.into_iter().map(|own| own + slip).collect())
}

/// The coefficient of each monomial in ρ, and a bound on its error. `derivatives` holds G(v) and then those of g.
fn expansion(
    system: &Semilinear,
    layout: &Layout,
    tangents: &Mat<f64>,
    derivatives: &[Vec<Interval>; 4],
) -> (Mat<f64>, Vec<f64>) {
    let (Monomials { steps, degrees, .. }, n) = (&layout.monomials, tangents.nrows());
    let middles =
        derivatives.each_ref().map(|all| Vec::from_iter(all.iter().map(|g| g.midpoint())));
    let doubts = derivatives
        .each_ref()
        .map(|all| Vec::from_iter(all.iter().map(|g| g.radius() + gamma(4) * g.magnitude())));
    let mut powers = Mat::full(n, degrees.len(), 1.0);
    for (a, &(earlier, k)) in (1..).zip(steps) {
        let power = Vec::from_iter(
            zip(powers.col_as_slice(earlier), tangents.col_as_slice(k)).map(|(p, w)| p * w),
        );
        powers.col_as_slice_mut(a).copy_from_slice(&power);
    }
    let largest = doubts.each_ref().map(|doubts| max_norm(doubts));
    let error = |a: usize| sum_up(largest[degrees[a]] * length(powers.col_as_slice(a)), 8);
    let mut errors = Vec::from_iter((0..degrees.len()).map(error));
    errors[0] = sum_up(length(&doubts[0]), 4);
    for (a, &degree) in degrees.iter().enumerate() {
        zip(powers.col_as_slice_mut(a), &middles[degree])
            .for_each(|(p, g)| *p *= layout.weights[a] * g);
    }
    let jacobian = system.with_diagonal(middles[1].iter().copied());
    let longest = (0..n).map(|i| system.pattern.row(i).len()).max().unwrap_or(0);
    let doubt = system.doubt + gamma(longest) * (system.norm + max_norm(&middles[1]));
    let images = tall::sparse_product(&system.pattern, &jacobian, tangents.as_ref());
    powers.subcols_mut(1, tangents.ncols()).copy_from(images);
    (0..tangents.ncols())
        .for_each(|k| errors[k + 1] += sum_up(doubt * length(tangents.col_as_slice(k)), 8));
    (powers, errors)
}

/// The y that tell most: the equations' value, the eigenvectors of their Jacobian, and the rows of its inverse.
fn directions(reduced: &Mat<f64>) -> Vec<Vec<f64>> {
    let (m, jacobian) = (reduced.nrows(), reduced.subcols(1, reduced.nrows()));
    let mut all = vec![reduced.col_as_slice(0).to_vec()];
    let bases = [
        Spectrum::of(jacobian).map(|s| s.vectors),
        Some(approximate_inverse(jacobian.transpose().to_owned())),
    ];
    all.extend(
        bases.iter().flatten().flat_map(|basis| (0..m).map(|k| basis.col_as_slice(k).to_vec())),
    );
    all.retain(|y| norm(y).is_normal());
    all.into_iter().map(|y| Vec::from_iter(y.iter().map(|entry| entry / norm(&y)))).collect()
}

impl Norm {
    fn new(gram: Mat<f64>, mut slacks: Vec<f64>, remainder: f64) -> Self {
        slacks[0] += remainder;
        Self {
            sizes: Mat::from_fn(gram.nrows(), gram.ncols(), |i, j| gram[(i, j)].abs()),
            gram,
            slacks,
        }
    }

    /// Its value at the monomials' midpoints, plus what their radii can add. The slacks cover the rounding.
    fn at(&self, Sample { middles, radii, sizes }: &Sample) -> f64 {
        let form = |matrix: &Mat<f64>, c: &[f64]| {
            let square: f64 =
                (0..matrix.ncols()).map(|a| c[a] * dot(matrix.col_as_slice(a), c)).sum();
            if square < 0.0 { 0.0 } else { square.sqrt() }
        };
        let slack = dot(&self.slacks, sizes);
        sum_up(
            form(&self.gram, middles) + form(&self.sizes, radii) + 1.01 * slack,
            2 * self.slacks.len(),
        )
    }
}
