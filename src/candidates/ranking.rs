//! Lists of distinct points, by ascending cost.

use crate::linalg::vector::max_norm;
use std::cmp::Ordering;

/// Coordinates this close, relative to the size of their points, are equal.
pub(super) const SAME_POINT: f64 = 1e-8;

/// An entry of such a list.
pub(crate) trait Ranked {
    fn cost(&self) -> f64;
    fn coordinates(&self) -> &[f64];
}

/// The rank of the entry that lies at a point, to a relative precision.
pub(crate) fn find(list: &[impl Ranked], point: &[f64], precision: f64) -> Option<usize> {
    let tolerance = precision * size(point);
    list.iter().position(|entry| {
        entry.coordinates().iter().zip(point).all(|(a, b)| (a - b).abs() <= tolerance)
    })
}

/// Puts an entry in its place, and returns its rank.
pub(crate) fn insert<T: Ranked>(list: &mut Vec<T>, entry: T) -> usize {
    let rank = list.iter().take_while(|known| order(*known, &entry).is_le()).count();
    list.insert(rank, entry);
    rank
}

/// By cost, then by the first coordinate that clearly differs, the larger first.
fn order<T: Ranked>(a: &T, b: &T) -> Ordering {
    (a.cost() + 0.0).total_cmp(&(b.cost() + 0.0)).then_with(|| {
        let tolerance = SAME_POINT * size(a.coordinates());
        let mut pairs = a.coordinates().iter().zip(b.coordinates());
        let differing = pairs.find(|(a, b)| (*a - *b).abs() > tolerance);
        differing.map_or(Ordering::Equal, |(a, b)| b.total_cmp(a))
    })
}

fn size(point: &[f64]) -> f64 {
    max_norm(point).max(1e-3)
}
