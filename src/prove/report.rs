//! What a proof has shown, and where.

use super::frontier::Frontier;
use crate::claim::Coverage;
use crate::problem::Bounds;
use std::fmt;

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
    /// For what has been shown of a whole problem without a search over regions.
    pub(crate) fn everywhere(bounds: &[Bounds]) -> Self {
        Self {
            coverage: Coverage::Everywhere,
            region: bounds.to_vec(),
            gap: None,
            regions: 0,
            relaxations: 0,
            open_regions: 0,
            frontier: None,
        }
    }

    /// Whether the status and the bound hold everywhere, or only within the region.
    pub fn coverage(&self) -> Coverage {
        self.coverage
    }

    /// The range of each variable within which the status and the bound hold.
    pub fn region(&self) -> &[Bounds] {
        &self.region
    }

    /// By how much an unlisted solution may still beat the last listed one, as a share of that
    /// one's objective value; as a plain difference where that value is within 10⁻¹² of 0.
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
