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
    pub(crate) obstacle: Option<Obstacle>,
}

/// Why the proof of a discretised PDE has stayed open, where more time would not have helped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Obstacle {
    /// The equations are neither a narrow chain nor semilinear with symmetric diffusion.
    Structure,
    /// No bound on the solutions follows from the equations or the objective.
    NoBound,
    /// Within the bounds that are known, the reaction outweighs diffusion in too many modes.
    ManyModes,
    /// A solution is singular, or too nearly so, or lies where a function is not smooth.
    Singular,
}

/// Writes one sentence.
impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Structure => {
                "On a grid this fine a proof needs a recurrence that is linear in each next unknown, \
                 or symmetric diffusion with a pointwise reaction."
            }
            Self::NoBound => "No bound on the solutions could be derived, so a proof needs a box.",
            Self::ManyModes => {
                "Within the known bounds the reaction outweighs diffusion in too many modes to \
                 branch on; a narrower box may help."
            }
            Self::Singular => {
                "A solution is singular or nearly so, or meets a function's corner or pole, so it \
                 cannot be told from its neighbours."
            }
        })
    }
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
            obstacle: None,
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

    /// Why the proof was given up, if it was.
    pub fn obstacle(&self) -> Option<Obstacle> {
        self.obstacle
    }
}

/// Writes the coverage, the extent of a box that the user did not give, the gap and any obstacle, on one line.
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
        if self.open_regions > 0 {
            write!(f, ", {} regions open", self.open_regions)?;
        }
        self.obstacle.map_or(Ok(()), |obstacle| write!(f, ". {obstacle}"))
    }
}
