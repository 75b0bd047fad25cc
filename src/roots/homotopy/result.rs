//! The roots that a homotopy found, and the account of its paths.

use crate::Stop;
use crate::certify::ComplexInterval;
use crate::roots::Complex64;
use std::cmp::Ordering;
use std::fmt;

/// One isolated root.
#[derive(Clone, Debug, PartialEq)]
pub struct Root {
    pub(super) values: Vec<Complex64>,
    pub(super) enclosure: Option<Vec<ComplexInterval>>,
    pub(super) real: bool,
    pub(super) multiplicity: usize,
    pub(super) residual: f64,
}

impl Root {
    /// The value of each unknown. A part that is smaller than its own error is given as zero.
    pub fn values(&self) -> &[Complex64] {
        &self.values
    }

    /// The values of a real root.
    pub fn real_values(&self) -> Option<Vec<f64>> {
        self.real.then(|| self.values.iter().map(|value| value.re).collect())
    }

    /// Whether the root is real. For a certified root of a system with real coefficients either
    /// answer is proven; for any other it holds to within the root's error.
    pub fn is_real(&self) -> bool {
        self.real
    }

    /// Whether this is proven to be a regular root, distinct from every other certified one.
    /// Singular roots are not certified.
    pub fn is_certified(&self) -> bool {
        self.enclosure.is_some()
    }

    /// A box that is proven to hold the root, if it is certified.
    pub fn enclosure(&self) -> Option<&[ComplexInterval]> {
        self.enclosure.as_deref()
    }

    /// The number of paths that end here, which is the root's multiplicity. Roots too close to
    /// tell apart may count as one.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// The worst, over the equations, of the value at [`values`](Self::values) divided by the
    /// larger of 1 and the largest term there.
    pub fn residual(&self) -> f64 {
        self.residual
    }

    fn order(&self, other: &Self) -> Ordering {
        let parts = |root: &Self| root.values.iter().flat_map(|z| [z.re, z.im]).collect::<Vec<_>>();
        let by_values = || parts(self).partial_cmp(&parts(other)).unwrap_or(Ordering::Equal);
        other.real.cmp(&self.real).then_with(by_values)
    }
}

/// What became of the paths. Each is counted once, so the other fields add up to `total`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PathCounts {
    /// The number of paths, which is a proven bound on the number of isolated roots.
    pub total: usize,
    /// Paths to certified roots, one for each.
    pub regular: usize,
    /// Paths to isolated singular roots.
    pub singular: usize,
    /// Paths to a curve or surface of roots.
    pub on_components: usize,
    /// Paths that diverge. This is a numerical judgement, not a proof.
    pub at_infinity: usize,
    /// Paths whose end is unresolved, even after more care and precision. Each may hide a root.
    pub failed: usize,
    /// Paths that a time limit or a cancellation cut off.
    pub unfinished: usize,
}

impl PathCounts {
    pub(super) fn sum(&self) -> usize {
        self.regular
            + self.singular
            + self.on_components
            + self.at_infinity
            + self.failed
            + self.unfinished
    }
}

impl fmt::Display for PathCounts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} paths: {} regular", self.total, self.regular)?;
        let others = [
            (self.singular, "singular"),
            (self.on_components, "on components of positive dimension"),
            (self.at_infinity, "at infinity"),
            (self.failed, "failed"),
            (self.unfinished, "unfinished"),
        ];
        others
            .iter()
            .filter(|(count, _)| *count > 0)
            .try_for_each(|(count, fate)| write!(f, ", {count} {fate}"))
    }
}

/// The isolated roots of a system.
#[derive(Clone, Debug, PartialEq)]
pub struct Roots {
    roots: Vec<Root>,
    paths: PathCounts,
    complete: bool,
    positive_dimensional: bool,
    stop: Stop,
}

impl Roots {
    pub(super) fn new(
        mut roots: Vec<Root>,
        paths: PathCounts,
        complete: bool,
        positive_dimensional: bool,
        stop: Stop,
    ) -> Self {
        roots.sort_by(Root::order);
        Self { roots, paths, complete, positive_dimensional, stop }
    }

    /// The same result, which rests on an earlier run that ended for this reason.
    pub(super) fn after(self, earlier: Stop) -> Self {
        if self.stop == Stop::Done && !self.complete {
            Self { stop: earlier, ..self }
        } else {
            self
        }
    }

    /// The distinct roots: the real ones first, and each kind in lexicographic order.
    pub fn roots(&self) -> &[Root] {
        &self.roots
    }

    /// The real roots.
    pub fn real_roots(&self) -> &[Root] {
        &self.roots[..self.roots.partition_point(Root::is_real)]
    }

    /// The number of distinct roots, the real ones included.
    pub fn complex_count(&self) -> usize {
        self.roots.len()
    }

    /// The number of distinct real roots.
    pub fn real_count(&self) -> usize {
        self.real_roots().len()
    }

    /// What became of each path.
    pub fn paths(&self) -> PathCounts {
        self.paths
    }

    /// Whether it is proven that the system has no other solution, isolated or not. That is so when
    /// every path ends at a certified root of its own, or the equations plainly contradict.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// Whether a curve or surface of solutions was seen. Its points are not listed. The test is
    /// numerical, and false excludes one only when the list [is complete](Self::is_complete).
    pub fn has_positive_dimension(&self) -> bool {
        self.positive_dimensional
    }

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}
