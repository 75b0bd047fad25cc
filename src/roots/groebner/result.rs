//! What the exact method found, and how sure each part of it is.

use super::f4::Shape;
use super::isolate::Located;
use super::{Dimension, RealRoot, Representation};
use crate::Stop;
use num_complex::Complex64;
use std::fmt;

/// Whether a list holds every root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Completeness {
    /// It does, by an argument in which chance has no part.
    Proven,
    /// It does unless the random choices were unlucky.
    Probable,
    /// There is no list: the run was stopped, or the roots form a continuum.
    Unknown,
}

impl fmt::Display for Completeness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proven => "proven",
            Self::Probable => "probable",
            Self::Unknown => "unknown",
        })
    }
}

/// The result of [`solve`](super::solve). A run that is stopped keeps the stages it finished.
#[derive(Clone, Debug, PartialEq)]
pub struct ExactRoots {
    pub(super) stop: Stop,
    pub(super) shape: Option<Shape>,
    pub(super) representation: Option<Representation>,
    pub(super) located: Option<Located>,
    pub(super) completeness: Completeness,
}

impl ExactRoots {
    pub(super) const NOTHING: Self = Self {
        stop: Stop::Done,
        shape: None,
        representation: None,
        located: None,
        completeness: Completeness::Unknown,
    };

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The dimension of the set of roots, unless the run was stopped before it was known.
    ///
    /// It is certain if [`completeness`](Self::completeness) is proven, and otherwise probable.
    pub fn dimension(&self) -> Option<Dimension> {
        self.shape.map(|shape| shape.dimension)
    }

    /// The degree of the ideal: for finitely many roots, their number with multiplicity.
    ///
    /// It is certain if completeness is proven and no root is multiple, and otherwise probable.
    pub fn degree(&self) -> Option<u64> {
        self.shape.map(|shape| shape.degree)
    }

    /// The number of distinct roots, real ones included, if they are finitely many and were found.
    pub fn complex_count(&self) -> Option<usize> {
        let none = (self.dimension() == Some(Dimension::Empty)).then_some(0);
        self.representation.as_ref().map(Representation::root_count).or(none)
    }

    /// The number of distinct real roots, if the roots are finitely many and were isolated.
    pub fn real_count(&self) -> Option<usize> {
        self.located.as_ref().map(|located| located.real.len())
    }

    /// The distinct real roots, in ascending order of their coordinates.
    pub fn real_roots(&self) -> &[RealRoot] {
        self.located.as_ref().map_or(&[], |located| &located.real)
    }

    /// The other distinct roots, each coordinate right to the last place of its modulus.
    pub fn nonreal_roots(&self) -> &[Vec<Complex64>] {
        self.located.as_ref().map_or(&[], |located| &located.nonreal)
    }

    /// Whether there is a list, and exact arithmetic has shown its entries to be distinct roots.
    ///
    /// No root is ever listed without that check. It does not show that none is missing.
    pub fn is_verified(&self) -> bool {
        self.located.is_some()
    }

    /// Whether every root is listed.
    pub fn completeness(&self) -> Completeness {
        self.completeness
    }

    /// Whether the [`completeness`](Self::completeness) is proven.
    pub fn is_complete(&self) -> bool {
        self.completeness == Completeness::Proven
    }

    /// The roots in exact form, if there are finitely many and at least one.
    pub fn representation(&self) -> Option<&Representation> {
        self.representation.as_ref()
    }
}
