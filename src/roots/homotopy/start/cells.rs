//! Mixed cells by tropical homotopy, in exact integers.
//!
//! The cell of n lifted unit simplices is known. Stage k swells simplex k until it holds support
//! k, whose points then sink from far above it to far below. Cells split and merge on the way,
//! and those that end on points of the support enter the next stage.
//!
//! A. N. Jensen, "Tropical homotopy continuation", arXiv:1601.02818 (2016).

use super::walk::{Outcome, Point, Shortfall, Stage, Walker};
use crate::poly::Power;
use crate::roots::homotopy::support::Support;
use crate::{Monitor, Phase, Progress};
use rand::Rng;

/// Two terms of each equation.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(super) edges: Box<[[u32; 2]]>,
    /// The number of roots of its binomial system.
    pub(super) volume: u64,
}

/// The mixed cells of a support under one random lifting.
#[derive(Clone, Debug)]
pub(crate) struct Subdivision {
    pub(super) cells: Vec<Cell>,
    /// The height of each term.
    pub(super) lifts: Vec<f64>,
    /// The sum of the cells' volumes.
    pub(crate) mixed_volume: u64,
}

impl Subdivision {
    /// `work` is counted in points and matrix entries visited. No equation may be constant.
    pub(crate) fn new(
        support: &Support,
        max_volume: u64,
        mut work: f64,
        rng: &mut impl Rng,
        monitor: &Monitor,
    ) -> Result<Self, Shortfall> {
        // Long lifts make ties rare, and short ones leave room for large determinants.
        for bits in [36, 32, 28, 24, 20] {
            match Lifting::new(support, bits, rng).subdivide(max_volume, &mut work, monitor) {
                Err(Shortfall::Arithmetic) => {}
                result => return result,
            }
        }
        Err(Shortfall::Arithmetic)
    }
}

struct Lifting<'a> {
    support: &'a Support,
    /// For each equation, the heights of the origin and the n unit vectors.
    simplices: Vec<Vec<i64>>,
    terms: Vec<i64>,
    /// While no entry of an adjugate is larger, nothing overflows.
    max_entry: i64,
}

impl<'a> Lifting<'a> {
    fn new(support: &'a Support, bits: u32, rng: &mut impl Rng) -> Self {
        let n = support.unknowns();
        let mut lift = || rng.random_range(1..1_i64 << bits);
        // The edges from the origin to eᵢ lie lowest, and so form the first cell.
        let simplices = (0..n)
            .map(|i| (0..=n).map(|j| if j == 0 || j == i + 1 { 0 } else { lift() }).collect())
            .collect();
        let terms = support.monomials().iter().map(|_| lift()).collect();
        let degree = (0..n).map(|row| support.degree(row)).max().unwrap_or(1) as i64;
        let for_slacks = (i64::MAX >> bits) / (4 * (n as i64 + 1) * degree * degree);
        let max_entry = for_slacks.min((i64::MAX / (4 * degree)).isqrt());
        Self { support, simplices, terms, max_entry }
    }

    /// The points of each equation while equation `moving` changes from simplex to support.
    fn stage(&self, moving: usize) -> Stage {
        let configuration = |(row, terms): (usize, &std::ops::Range<usize>)| {
            let scale = if row == moving { self.support.degree(row) as u32 } else { 1 };
            let corner = |(j, lift): (usize, &i64)| {
                let power = j.checked_sub(1).map(|variable| Power { variable, exponent: scale });
                Point::new(power.as_slice(), lift * i64::from(scale))
            };
            let term = |term| Point::new(self.support.powers(term), self.terms[term]);
            let corners = self.simplices[row].iter().enumerate().map(corner);
            corners.chain(terms.clone().filter(|_| row <= moving).map(term)).collect()
        };
        let configurations = self.support.rows().iter().enumerate().map(configuration).collect();
        Stage::new(configurations, moving, self.support.degree(moving) as i64, self.max_entry)
    }

    fn subdivide(
        &self,
        max_volume: u64,
        work: &mut f64,
        monitor: &Monitor,
    ) -> Result<Subdivision, Shortfall> {
        const STEPS_PER_REPORT: u64 = 1 << 12;
        let n = self.support.unknowns();
        let stages: Vec<Stage> = (0..n).map(|moving| self.stage(moving)).collect();
        let (mut cells, mut mixed_volume) = (Vec::new(), 0_u64);
        let mut pending = vec![Walker::first(n)];
        stages[0].admit(&mut pending[0])?;
        let mut steps = 0;
        while let Some(mut walker) = pending.pop() {
            steps += 1;
            if steps % STEPS_PER_REPORT == 0 {
                monitor.report(Progress::new(Phase::MixedCells, cells.len() as u64));
                if monitor.should_stop() {
                    return Err(Shortfall::Stopped);
                }
            }
            let stage = &stages[walker.stage];
            *work -= stage.work;
            if *work < 0.0 {
                return Err(Shortfall::Work);
            }
            match stage.step(&mut walker)? {
                Outcome::Moved => pending.push(walker),
                Outcome::Split(other) => pending.extend([walker, other]),
                Outcome::Gone => {}
                Outcome::Arrived if walker.stage + 1 < n => {
                    stages[walker.stage + 1].admit(&mut walker)?;
                    pending.push(walker);
                }
                Outcome::Arrived => {
                    let cell = self.cell(&walker);
                    mixed_volume = mixed_volume.saturating_add(cell.volume);
                    if mixed_volume > max_volume {
                        return Err(Shortfall::Volume(mixed_volume));
                    }
                    cells.push(cell);
                }
            }
        }
        log::debug!("{} mixed cells of volume {mixed_volume} in {steps} steps", cells.len());
        let lifts = self.terms.iter().map(|&lift| lift as f64).collect();
        Ok(Subdivision { cells, lifts, mixed_volume })
    }

    fn cell(&self, walker: &Walker) -> Cell {
        let corners = self.support.unknowns() + 1;
        let edges = std::iter::zip(&walker.edges, self.support.rows())
            .map(|(edge, terms)| edge.map(|point| (terms.start + point - corners) as u32));
        Cell { edges: edges.collect(), volume: walker.determinant as u64 }
    }
}
