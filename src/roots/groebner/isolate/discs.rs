//! Disjoint discs, one about each root of a square-free polynomial.
//!
//! For distinct nodes bᵢ and weights Wᵢ = f(bᵢ) / (aₙ Πⱼ(bᵢ − bⱼ)), the roots of f are those of
//! 1 + Σ Wᵢ/(z − bᵢ), and the eigenvalues of diag(b) − W·1ᵀ. Only f(bᵢ) needs long numbers:
//! Aberth's iteration solves the first form in floats to give better nodes, and Gerschgorin's
//! theorem on the second puts one root within n|Wᵢ| of each bᵢ once those discs are disjoint.
//!
//! O. Aberth, "Iteration methods for finding all zeros of a polynomial simultaneously", Math. Comp.
//! 27 (1973), 339–344.
//!
//! D. A. Bini and L. Robol, "Solving secular and polynomial equations: a multiprecision algorithm",
//! J. Comput. Appl. Math. 272 (2014), 276–292.

use super::dyadic::{Ball, Dyadic, Horner};
use super::rough::Rough;
use crate::roots::groebner::halt::{Run, checkpoint};
use crate::{Error, Monitor, Phase, Progress, RootsError};
use num_complex::Complex64;
use rayon::prelude::*;
use std::f64::consts::TAU;

/// A disc with one root. No other root is nearer to its center than 63/64 of 2^`gap`.
#[derive(Debug)]
pub(super) struct Disc {
    pub(super) ball: Ball,
    pub(super) gap: f64,
    /// How many bits cancel when f′ is evaluated here.
    pub(super) cancellation: f64,
}

struct Node {
    point: Dyadic,
    rough: Rough,
    /// f at the point, unless that has moved.
    value: Option<Ball>,
    precision: f64,
}

impl Node {
    fn new(point: Dyadic, precision: f64) -> Self {
        Self { rough: point.to_rough(), point, value: None, precision }
    }

    /// The difference, to a relative error of 2⁻⁴⁰.
    #[inline]
    fn minus(&self, other: &Self) -> Rough {
        let rough = self.rough - other.rough;
        if rough.is_below(1.0 / 1024.0, self.rough) {
            self.point.minus(&other.point).to_rough()
        } else {
            rough
        }
    }
}

/// A node's weight, and the disc that it gives if all are disjoint.
struct Weighed {
    weight: Rough,
    value: Ball,
    precision: f64,
    disc: Disc,
}

pub(super) fn isolate(f: &Horner<'_>, monitor: &Monitor) -> Run<Vec<Disc>> {
    // Discs this much smaller than their gaps are disjoint, and so are their mirror images in the
    // real axis if they meet it. Newton's method converges quadratically in them.
    let margin = (64.0 * f.degree() as f64).log2();
    let mut nodes: Vec<Node> = starts(f).map(|z| Node::new(Dyadic::from_rough(z), 96.0)).collect();
    // Each round gains bits on the closest roots, whose distance the coefficients bound.
    let rounds = f.degree() as f64 * (f.largest_term(0.0) + margin) + 100.0;
    for round in 0..rounds as u64 {
        let weighed = (0..nodes.len()).into_par_iter().map(|i| weigh(f, &nodes, i, monitor));
        let weighed = weighed.collect::<Run<Vec<Weighed>>>()?;
        let is_within = |w: &Weighed, bits: f64| w.disc.ball.radius + bits < w.disc.gap;
        let isolated = weighed.iter().filter(|w| is_within(w, margin)).count();
        monitor.report(Progress::new(Phase::Groebner, isolated as u64).of(nodes.len() as u64));
        if isolated == nodes.len() {
            log::debug!("isolated {isolated} roots in {round} rounds");
            return Ok(weighed.into_iter().map(|w| w.disc).collect());
        }
        let weights: Vec<Rough> = weighed.iter().map(|w| w.weight).collect();
        let moving: Vec<usize> =
            (0..nodes.len()).filter(|&i| !is_within(&weighed[i], margin + 12.0)).collect();
        let offsets = aberth(&nodes, &weights, moving.clone(), monitor)?;
        for (node, weighed) in nodes.iter_mut().zip(weighed) {
            (node.value, node.precision) = (Some(weighed.value), weighed.precision);
        }
        for i in moving {
            // A slight twist keeps nodes from meeting, and from being trapped on the real axis.
            let twist = Complex64::new(1.0, 1e-14 * (1.0 + i as f64 / nodes.len() as f64));
            let step = Dyadic::from_rough(-offsets[i] * Rough::new(twist, 0));
            nodes[i] = Node::new(nodes[i].point.minus(&step), nodes[i].precision);
        }
    }
    Err(Error::from(RootsError::Inconclusive).into())
}

/// Points on the circles that the upper hull of the coefficients' sizes gives.
fn starts(f: &Horner<'_>) -> impl Iterator<Item = Rough> {
    let slope = |a: usize, b: usize| (f.sizes[b] - f.sizes[a]) / (b - a) as f64;
    let mut hull: Vec<usize> = Vec::new();
    for k in (0..=f.degree()).filter(|&k| f.sizes[k].is_finite()) {
        while let [.., a, b] = hull[..]
            && slope(a, b) <= slope(b, k) + 1e-3
        {
            hull.pop();
        }
        hull.push(k);
    }
    let mut points = vec![Rough::ZERO; hull[0]];
    for edge in hull.windows(2) {
        let (count, size) = (edge[1] - edge[0], -slope(edge[0], edge[1]));
        let angle = |k: usize| TAU * k as f64 / count as f64 + 2.4 * edge[0] as f64 + 0.7;
        let point = |k| Complex64::from_polar((size - size.floor()).exp2(), angle(k));
        points.extend((0..count).map(|k| Rough::new(point(k), size.floor() as i64)));
    }
    points.into_iter()
}

fn weigh(f: &Horner<'_>, nodes: &[Node], i: usize, monitor: &Monitor) -> Run<Weighed> {
    checkpoint(monitor)?;
    let node = &nodes[i];
    let mut slope = Dyadic::integer(f.coefficients[f.degree()].clone()).to_rough();
    // With no other node, any distance is a gap.
    let mut nearest = node.rough.size() + Rough::ONE;
    for other in nodes[..i].iter().chain(&nodes[i + 1..]) {
        let difference = node.minus(other);
        slope = slope * difference;
        if difference.is_below(1.0, nearest) {
            nearest = difference;
        }
    }
    // The nearest by |re| + |im| is at most √2 times as far as the nearest.
    let gap = nearest.log2() - 0.51;
    if gap == f64::NEG_INFINITY {
        return Err(Error::from(RootsError::Inconclusive).into());
    }
    let mut precision = node.precision;
    let mut value = node.value.clone().map_or_else(|| f.at(&node.point, precision, monitor), Ok)?;
    // The weight needs the accuracy of a float, unless it is too small to matter.
    while value.radius + 52.0 > value.center.log2().max(slope.log2() + gap - 50.0) {
        precision += 64.0 + precision / 4.0;
        value = f.at(&node.point, precision, monitor)?;
    }
    let radius = value.largest() - slope.log2() + (nodes.len() as f64).log2() + 1.0;
    let size = node.rough.log2();
    let cancellation =
        if size.is_finite() { f.largest_term(size) - size - slope.log2() } else { 0.0 };
    let disc = Disc { ball: Ball { center: node.point.clone(), radius }, gap, cancellation };
    Ok(Weighed { weight: value.center.to_rough() * slope.inverse(), value, precision, disc })
}

/// The offset from each moving node to a root, as well as floats can tell it from the weights.
fn aberth(
    nodes: &[Node],
    weights: &[Rough],
    mut moving: Vec<usize>,
    monitor: &Monitor,
) -> Run<Vec<Rough>> {
    const SWEEPS: usize = 50;
    let mut offsets = vec![Rough::ZERO; nodes.len()];
    for _ in 0..SWEEPS {
        let mut unsettled = Vec::new();
        for i in moving {
            checkpoint(monitor)?;
            let offset = offsets[i];
            // f(z) is a multiple of Πⱼ(z − bⱼ) · (offset · sum + Wᵢ), with j ≠ i throughout.
            let (mut sum, mut noise) = (Rough::ONE, Rough::ONE);
            let (mut slope, mut repulsion) = (Rough::ZERO, Rough::ZERO);
            for j in (0..nodes.len()).filter(|&j| j != i) {
                let distance = nodes[i].minus(&nodes[j]) + offset;
                let reciprocal = distance.inverse();
                let term = weights[j] * reciprocal;
                (sum, noise, slope) = (sum + term, noise + term.size(), slope - term * reciprocal);
                repulsion = repulsion + reciprocal - (distance - offsets[j]).inverse();
            }
            let residual = offset * sum + weights[i];
            if !residual.is_below(16.0 * f64::EPSILON, offset.size() * noise + weights[i].size()) {
                let derivative = sum + offset * slope + residual * repulsion;
                offsets[i] = offset - residual * derivative.inverse();
                unsettled.push(i);
            }
        }
        moving = unsettled;
    }
    Ok(offsets)
}
