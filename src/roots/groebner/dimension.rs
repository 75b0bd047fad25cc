//! The size of a set of roots.

/// The dimension of the set of complex roots. A larger set compares greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Dimension {
    /// There is no root.
    Empty,
    /// There are finitely many roots, and at least one.
    Finite,
    /// There is a continuum of roots: 1 for a curve, 2 for a surface, and so on.
    Positive(usize),
}
