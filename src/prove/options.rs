//! What a proof is asked to cover.

use crate::problem::Bounds;
use crate::{Error, Problem, Result};

/// Options of a proof. Time limits, threads and the SDP backend are those of the enumeration.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub(crate) gap: f64,
    pub(crate) region: Option<Vec<Bounds>>,
    pub(crate) method: Method,
    pub(crate) max_regions: u64,
    pub(super) memory_limit: u64,
}

/// The tests that rule regions out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Boxes first, and semidefinite relaxations once those have cost about as much.
    #[default]
    Auto,
    /// Interval propagation and linear relaxations on boxes alone.
    Boxes,
    /// Semidefinite relaxations at once, where they apply. Boxes finish what they leave.
    Relaxations,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            gap: 1e-6,
            region: None,
            method: Method::Auto,
            max_regions: 2_000_000,
            memory_limit: 3 << 30,
        }
    }
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Unlisted solutions may be better than the last listed one by this share of its objective
    /// value. The default is 10⁻⁶.
    #[must_use]
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = gap;
        self
    }

    /// Covers only this box, with one range for each variable, in place of the model's default.
    #[must_use]
    pub fn region(mut self, ranges: impl IntoIterator<Item = impl Into<Bounds>>) -> Self {
        self.region = Some(ranges.into_iter().map(Into::into).collect());
        self
    }

    /// Chooses the tests that rule regions out.
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Leaves the proof open after examining this many regions. The default is two million.
    #[must_use]
    pub fn max_regions(mut self, regions: u64) -> Self {
        self.max_regions = regions;
        self
    }

    /// Leaves out relaxations that would take more bytes than this, and leaves the proof open once
    /// its boxes take a quarter as many. The default is 3 GiB.
    #[must_use]
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.memory_limit = bytes;
        self
    }

    pub(crate) fn check(&self, problem: &Problem) -> Result<()> {
        Error::require((1e-12..1.0).contains(&self.gap), "gap", "at least 1e-12 and below 1")?;
        let Some(region) = &self.region else { return Ok(()) };
        let (expected, found) = (problem.variable_count(), region.len());
        if expected != found {
            return Err(Error::WrongLength { what: "the proof's region", expected, found });
        }
        let is_range = |b: &Bounds| crate::interval::Interval::new(b.lower, b.upper).is_some();
        Error::require(region.iter().all(is_range), "region", "made of ranges that hold a number")
    }
}
