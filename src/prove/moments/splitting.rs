//! Douglas-Rachford splitting, for relaxations too large for an interior-point method.
//!
//! It alternates between the cones and the linear constraints. The moment matrix is an isometry, and
//! its face of the cone implies the equalities of low degree. So the second projection is a small
//! system, the same in every iteration, and a step costs little more than one eigendecomposition.
//! It gives only a few digits, which is enough, since what it proposes is repaired and then verified.

use super::claim::{Posed, positive_part, restrict};
use super::normal::Normal;
use super::program::{add_row, apply_row, pack, unpack};
use crate::Monitor;
use crate::certify::matrix::Spectrum;
use faer::Mat;
use std::iter::zip;

/// The penalty. A large one favours the dual point, which is the one that is wanted.
const PENALTY: f64 = 150.0;
const OVER_RELAXATION: f64 = 1.7;

/// The state of the iteration.
#[derive(Debug)]
pub(super) struct Splitting<'a> {
    posed: &'a Posed<'a>,
    normal: Normal<'a>,
    /// For each block, packed: its part in the cone is the primal point, the rest the scaled dual.
    state: Vec<Vec<f64>>,
    /// The first of those two parts.
    primal: Vec<Vec<f64>>,
}

impl<'a> Splitting<'a> {
    /// `None` if the monitor says to stop, or the program is not finite.
    pub(super) fn new(posed: &'a Posed<'a>, monitor: &Monitor) -> Option<Self> {
        let program = posed.program;
        let beyond_face = zip(&program.multiples, &program.ideal)
            .filter(|(multiple, _)| program.equalities[multiple.equality].degree() > program.order);
        let mut rows: Vec<_> = beyond_face.map(|(_, row)| row).chain([posed.gauge_row()]).collect();
        let hard = rows.len();
        rows.extend(program.blocks[1..].iter().flat_map(|block| &block.rows));
        let normal = Normal::new(rows, hard, program.moments.len(), monitor)?;
        let state: Vec<_> = program.blocks.iter().map(|b| vec![0.0; b.rows.len()]).collect();
        Some(Self { posed, normal, primal: state.clone(), state })
    }

    /// Takes some steps. `None` if the monitor says to stop, or the numbers are no longer finite.
    pub(super) fn advance(&mut self, steps: usize, monitor: &Monitor) -> Option<()> {
        (0..steps).try_for_each(|_| if monitor.should_stop() { None } else { self.step() })
    }

    fn step(&mut self) -> Option<()> {
        let Posed { program, cost, .. } = self.posed;
        let reflected = |b: usize| zip(&self.primal[b], &self.state[b]).map(|(s, x)| 2.0 * s - x);
        let mut moments: Vec<f64> = cost.iter().map(|c| -c / PENALTY).collect();
        zip(&program.blocks[0].rows, reflected(0))
            .for_each(|(row, r)| add_row(&mut moments, r, row));
        let mut wanted = self.normal.hard_values();
        wanted.extend((1..program.blocks.len()).flat_map(reflected));
        self.normal.project(&mut moments, &wanted);

        for (b, block) in program.blocks.iter().enumerate() {
            for ((x, s), row) in zip(&mut self.state[b], &self.primal[b]).zip(&block.rows) {
                *x += OVER_RELAXATION * (apply_row(row, &moments) - s);
            }
            let face = (b == 0).then_some(program.face.as_ref());
            let matrix = unpack(&self.state[b], block.basis.len());
            let matrix = face.map(|face| restrict(matrix.as_ref(), face)).unwrap_or(matrix);
            self.primal[b] =
                pack(positive_part(&Spectrum::of(matrix.as_ref())?, 0.0, face).as_ref());
        }
        Some(())
    }

    /// The dual point: a Gram matrix for each block.
    pub(super) fn grams(&self) -> Vec<Mat<f64>> {
        let gram = |b: usize| {
            let dual = zip(&self.primal[b], &self.state[b]).map(|(s, x)| PENALTY * (s - x));
            unpack(&dual.collect::<Vec<_>>(), self.posed.program.blocks[b].basis.len())
        };
        (0..self.state.len()).map(gram).collect()
    }

    /// The moments nearest to the primal point.
    pub(super) fn moments(&self) -> Vec<f64> {
        let mut moments = vec![0.0; self.posed.cost.len()];
        zip(&self.posed.program.blocks[0].rows, &self.primal[0])
            .for_each(|(row, &s)| add_row(&mut moments, s, row));
        moments
    }
}
