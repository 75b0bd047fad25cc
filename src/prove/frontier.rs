//! The open regions of a stopped proof, as plain data from which it can go on.
//!
//! These types are part of version 1 of the saved format: a change to them needs a migration.

use crate::interval::Interval;

/// A bounded range, as its two ends.
pub(super) type Ends = [f64; 2];

/// Every solution in the region that costs less than `cutoff` is listed or lies in one of `boxes`,
/// and likewise for `pieces`. All is in the task's unknowns, and every number is finite.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Frontier {
    /// Of the task and the region.
    pub(super) fingerprint: u64,
    pub(super) cutoff: Option<f64>,
    /// The listed solutions, in the user's variables.
    pub(super) listed: Vec<Vec<f64>>,
    /// A lower bound on every other one.
    pub(super) bound: Option<f64>,
    pub(super) boxes: Vec<OpenBox>,
    pub(super) pieces: Option<OpenPieces>,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct OpenBox {
    pub(super) ranges: Vec<Ends>,
    pub(super) bound: Option<f64>,
}

/// Parts of one box.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct OpenPieces {
    pub(super) ranges: Vec<Ends>,
    pub(super) pieces: Vec<OpenPiece>,
}

/// Where each normal times x lies in its range.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct OpenPiece {
    pub(super) normals: Vec<Vec<f64>>,
    pub(super) ranges: Vec<Ends>,
    /// The ellipsoid that gives its relaxation coordinates.
    pub(super) centre: Vec<f64>,
    pub(super) axes: Vec<Vec<f64>>,
    pub(super) bound: Option<f64>,
}

impl Frontier {
    pub(super) fn cutoff(&self) -> f64 {
        self.cutoff.unwrap_or(f64::INFINITY)
    }
}

pub(super) fn to_ends(ranges: &[Interval]) -> Vec<Ends> {
    ranges.iter().map(|range| [range.lower(), range.upper()]).collect()
}

/// `None` unless these are `count` bounded ranges.
pub(super) fn from_ends(ends: &[Ends], count: usize) -> Option<Vec<Interval>> {
    let range =
        |&[lower, upper]: &Ends| Interval::new(lower, upper).filter(|range| range.is_bounded());
    ends.iter().map(range).collect::<Option<_>>().filter(|_| ends.len() == count)
}

/// A lower bound as a finite number, if it says anything.
pub(super) fn to_bound(bound: f64) -> Option<f64> {
    (bound > f64::NEG_INFINITY).then_some(bound.min(f64::MAX))
}

pub(super) fn from_bound(bound: Option<f64>) -> f64 {
    bound.filter(|bound| bound.is_finite()).unwrap_or(f64::NEG_INFINITY)
}
