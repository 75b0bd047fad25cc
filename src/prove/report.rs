//! What a proof has shown, and where.

use super::Frontier;
use crate::problem::Bounds;
use std::fmt;

/// Where a proof's region comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coverage {
    /// The proof holds everywhere: the problem's bounds and constraints leave nothing outside it.
    Everywhere,
    /// The box was given with [`Options::region`](super::Options::region).
    Given,
    /// The box is the [model's default](crate::Model::prove_within), widened to hold the list.
    ModelDefault,
    /// Some variable has no bound that could be derived, and the proof chose one. Better solutions
    /// may lie beyond it.
    Assumed,
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Everywhere => "everywhere",
            Self::Given => "only within the given box",
            Self::ModelDefault => "only within the model's default box",
            Self::Assumed => "only within an assumed box",
        })
    }
}

/// The scope and the progress of a proof, finished or not.
#[derive(Clone, Debug, PartialEq)]
pub struct Proof {
    pub(crate) coverage: Coverage,
    pub(crate) region: Vec<Bounds>,
    pub(crate) gap: Option<f64>,
    pub(crate) regions: u64,
    pub(crate) relaxations: u64,
    pub(crate) open_regions: u64,
    /// What an unfinished proof can go on from.
    pub(crate) frontier: Option<Frontier>,
}

impl Proof {
    /// Whether the status and the bound hold everywhere, or only within the region.
    pub fn coverage(&self) -> Coverage {
        self.coverage
    }

    /// The range of each variable within which the status and the bound hold.
    pub fn region(&self) -> &[Bounds] {
        &self.region
    }

    /// By how much an unlisted solution may still beat the last listed one, as a share of that
    /// one's objective value; as a plain difference where that value is zero to rounding.
    ///
    /// It is 0 if none can, and `None` if there is no bound or no solution.
    pub fn gap(&self) -> Option<f64> {
        self.gap
    }

    /// How many regions were examined.
    pub fn regions(&self) -> u64 {
        self.regions
    }

    /// How many semidefinite relaxations were solved.
    pub fn relaxations(&self) -> u64 {
        self.relaxations
    }

    /// How many regions are still open: none, if the proof is finished.
    pub fn open_regions(&self) -> u64 {
        self.open_regions
    }
}

/// Writes the coverage, the extent of a box that the user did not give, and the gap, on one line.
impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "holds {}", self.coverage)?;
        if matches!(self.coverage, Coverage::ModelDefault | Coverage::Assumed) {
            let ends = self.region.iter().flat_map(|range| [range.lower, range.upper]);
            let limits: Vec<f64> = ends.filter(|end| end.is_finite()).collect();
            let [least, greatest] = [f64::min, f64::max].map(|f| limits.iter().copied().reduce(f));
            if let Some((least, greatest)) = least.zip(greatest) {
                write!(f, " (with ends from {least} to {greatest})")?;
            }
        }
        if let Some(gap) = self.gap {
            write!(f, ", gap {gap:.1e}")?;
        }
        match self.open_regions {
            0 => Ok(()),
            open => write!(f, ", {open} regions open"),
        }
    }
}
