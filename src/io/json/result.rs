//! A saved result.

use super::problem::Range;
use super::real::Real;
use crate::claim::Coverage;
use crate::enumerate::{Enumeration, Solution, Statistics, Status, Support};
use crate::prove::{Frontier, Obstacle, Proof};
use crate::{Error, Problem, Result, Stop};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedResult {
    k: u64,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    up_to_symmetry: bool,
    #[serde(with = "SavedStatus")]
    status: Status,
    #[serde(with = "SavedStop")]
    stop: Stop,
    bound: Option<Real>,
    assumes_scale: bool,
    solutions: Vec<SavedSolution>,
    statistics: SavedStatistics,
    proof: Option<SavedProof>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedSolution {
    objective: Real,
    values: Vec<f64>,
    residual: f64,
    certified: bool,
    isolated: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    index: Option<usize>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    index_verified: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    multiplicity: Option<usize>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedProof {
    #[serde(with = "SavedCoverage")]
    coverage: Coverage,
    region: Vec<Range>,
    gap: Option<Real>,
    regions: u64,
    relaxations: u64,
    open_regions: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    frontier: Option<Frontier>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    obstacle: Option<SavedObstacle>,
}

#[derive(Serialize, Deserialize)]
struct SavedObstacle(#[serde(with = "ObstacleNames")] Obstacle);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Obstacle", rename_all = "snake_case")]
enum ObstacleNames {
    Structure,
    NoBound,
    ManyModes,
    Singular,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Status", rename_all = "snake_case")]
enum SavedStatus {
    Proven,
    BestFound,
    Infeasible,
    Unbounded,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Stop", rename_all = "snake_case")]
enum SavedStop {
    Done,
    TimeLimit,
    Cancelled,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Coverage", rename_all = "snake_case")]
enum SavedCoverage {
    Everywhere,
    Given,
    ModelDefault,
    Assumed,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedStatistics {
    starts: u64,
    iterations: u64,
    fewest_hits: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    support: Option<SavedSupport>,
}

#[derive(Serialize, Deserialize)]
struct SavedSupport(#[serde(with = "SupportNames")] Support);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Support", rename_all = "snake_case")]
enum SupportNames {
    Incomplete,
    Weak,
    Settled,
    Balanced,
}

impl From<&Enumeration> for SavedResult {
    fn from(result: &Enumeration) -> Self {
        let solution = |solution: &Solution| SavedSolution {
            objective: Real(solution.objective),
            values: solution.values.clone(),
            residual: solution.residual,
            certified: solution.certified,
            isolated: solution.isolated,
            index: solution.index,
            index_verified: solution.index_verified,
            multiplicity: solution.multiplicity,
        };
        let Statistics { starts, iterations, fewest_hits, support } = result.statistics;
        Self {
            k: result.k as u64,
            up_to_symmetry: result.up_to_symmetry,
            status: result.status,
            stop: result.stop,
            bound: result.bound.map(Real),
            assumes_scale: result.assumes_scale,
            solutions: result.solutions.iter().map(solution).collect(),
            statistics: SavedStatistics {
                starts,
                iterations,
                fewest_hits,
                support: support.map(SavedSupport),
            },
            proof: result.proof.as_ref().map(SavedProof::from),
        }
    }
}

impl SavedResult {
    /// The earliest version of the format that has all its keys.
    pub(super) fn version(&self) -> u32 {
        let has_index = self.solutions.iter().any(|solution| solution.index.is_some());
        let has_obstacle = self.proof.as_ref().is_some_and(|proof| proof.obstacle.is_some());
        let has_support = self.statistics.support.is_some();
        if has_index || has_obstacle || has_support || self.up_to_symmetry { 2 } else { 1 }
    }

    pub(super) fn restore(self, problem: &Problem) -> Result<Enumeration> {
        let solution = |saved: SavedSolution| {
            let SavedSolution {
                objective: Real(objective),
                values,
                residual,
                certified,
                isolated,
                index,
                index_verified,
                multiplicity,
            } = saved;
            Error::check_point(&values, problem.variable_count())?;
            let names = problem.shared_names();
            Ok(Solution {
                names,
                values,
                objective,
                residual,
                certified,
                isolated,
                index,
                index_verified,
                multiplicity,
            })
        };
        let k = usize::try_from(self.k).unwrap_or(usize::MAX);
        Error::require(
            k >= self.solutions.len().max(1),
            "k",
            "at least 1, and the number of solutions",
        )?;
        let SavedStatistics { starts, iterations, fewest_hits, support } = self.statistics;
        let support = support.map(|SavedSupport(support)| support);
        Ok(Enumeration {
            k,
            up_to_symmetry: self.up_to_symmetry,
            solutions: self.solutions.into_iter().map(solution).collect::<Result<_>>()?,
            status: self.status,
            stop: self.stop,
            sense: problem.sense(),
            fingerprint: problem.fingerprint(),
            bound: self.bound.map(|Real(bound)| bound),
            assumes_scale: self.assumes_scale,
            statistics: Statistics { starts, iterations, fewest_hits, support },
            proof: self.proof.map(|proof| proof.restore(problem)).transpose()?,
        })
    }
}

impl From<&Proof> for SavedProof {
    fn from(proof: &Proof) -> Self {
        Self {
            coverage: proof.coverage,
            region: proof.region.iter().copied().map(Range::from).collect(),
            gap: proof.gap.map(Real),
            regions: proof.regions,
            relaxations: proof.relaxations,
            open_regions: proof.open_regions,
            frontier: proof.frontier.clone(),
            obstacle: proof.obstacle.map(SavedObstacle),
        }
    }
}

impl SavedProof {
    fn restore(self, problem: &Problem) -> Result<Proof> {
        let (expected, found) = (problem.variable_count(), self.region.len());
        if expected != found {
            return Err(Error::WrongLength { what: "the proof's region", expected, found });
        }
        Ok(Proof {
            coverage: self.coverage,
            region: self.region.into_iter().map(Into::into).collect(),
            gap: self.gap.map(|Real(gap)| gap),
            regions: self.regions,
            relaxations: self.relaxations,
            open_regions: self.open_regions,
            frontier: self.frontier,
            obstacle: self.obstacle.map(|SavedObstacle(obstacle)| obstacle),
        })
    }
}
