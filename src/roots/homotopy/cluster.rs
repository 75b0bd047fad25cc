//! Telling a cluster of roots from one multiple root.
//!
//! Paths to roots that are closer than the endgame resolves end at one point, as those to a multiple
//! root do. Newton's method approaches both slowly, but within a cluster it then turns to one root.

use super::arithmetic::{Lu, Wide, extended, size, worst};
use super::certify::Certifier;
use super::endpoint::Endpoint;
use crate::Monitor;
use crate::roots::Complex64;
use num_complex::Complex;
use std::iter::zip;

/// How far from the end, relatively, Newton's method starts, and how far it may go.
const OFFSET: f64 = 1e-12;
const REACH: f64 = 4e-9;
/// Halving the distance so often passes what 384 bits can certify.
const MAX_STEPS: usize = 160;
/// Towards a multiple root each step is about half the last or more. This shows a simple one.
const FAST: f64 = 1e-6;

/// A certified simple root beside a singular end, if Newton's method finds one. Coordinates are
/// measured against their own size, or against `floor` if they are smaller.
pub(super) fn simple_root_near(
    system: &Certifier,
    end: &Endpoint,
    floor: f64,
    monitor: &Monitor,
) -> Option<Endpoint> {
    let units: Vec<f64> = end.point.iter().map(|&x| size(x).max(floor)).collect();
    let relative = |vector: &mut dyn Iterator<Item = Complex<Wide>>| {
        zip(vector, &units).map(|(x, unit)| size(x) / unit).fold(0.0, worst)
    };
    // The offset is not real, since the roots of a cluster need not be.
    let offset = |j: usize| extended::<Wide>(OFFSET * units[j] * Complex64::cis((j + 1) as f64));
    let mut point: Vec<Complex<Wide>> =
        (0..units.len()).map(|j| offset(j) + extended::<Wide>(end.point[j])).collect();
    let (mut lu, mut last) = (Lu::new(units.len()), 0.0);
    for _ in (0..MAX_STEPS).take_while(|_| !monitor.should_stop()) {
        let mut step;
        (step, lu.entries) = system.linearize(&point);
        lu.factor(&vec![1.0; units.len()]);
        lu.solve(&mut step);
        zip(&mut point, &step).for_each(|(x, step)| *x = *x - step);
        let length = relative(&mut step.into_iter());
        let distance = relative(&mut zip(&point, &end.point).map(|(x, &end)| x - extended(end)));
        if distance > REACH || distance.is_nan() {
            return None;
        } else if length <= FAST * last
            && let Some(root) = system.in_wide(point.clone())
        {
            return Some(root);
        }
        last = length;
    }
    None
}
