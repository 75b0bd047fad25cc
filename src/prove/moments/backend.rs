//! Small relaxations, handed to the SDP backend with their equalities solved.

use super::claim::{Draft, Posed, restrict};
use super::program::triangle;
use crate::Monitor;
use crate::certify::matrix::product;
use crate::linalg::dense::orthonormal_basis;
use crate::linalg::vector::{advance, dot};
use crate::sdp::{Backend, Block, Builder, Settings, solve_by};
use faer::Mat;
use rand::{Rng, SeedableRng};

/// A region that needs more is closed sooner by cutting it in two.
const MAX_ITERATIONS: usize = 28;

/// What a solver ends with. Nothing in it is trusted.
#[derive(Debug)]
pub(super) struct Proposal {
    pub(super) draft: Draft,
    pub(super) moments: Vec<f64>,
}

/// Minimises until the dual objective passes `enough`. `None` if the backend gives nothing usable.
pub(super) fn solve(
    posed: &Posed<'_>,
    enough: f64,
    backend: &dyn Backend,
    monitor: &Monitor,
) -> Option<Proposal> {
    let program = posed.program;
    let (mut moments, directions) = affine_space(posed);
    let mut builder = Builder::new(directions.ncols());
    for (index, block) in program.blocks.iter().enumerate() {
        let matrix = |moments: &[f64]| match index {
            0 => restrict(block.matrix(moments).as_ref(), program.face.as_ref()),
            _ => block.matrix(moments),
        };
        let constant = matrix(&moments);
        let entries = || triangle(constant.nrows());
        builder.block(Block::Psd(constant.nrows()));
        entries().for_each(|(i, j, _)| builder.constant(index, i, j, -constant[(i, j)]));
        for variable in 0..directions.ncols() {
            (!monitor.should_stop()).then_some(())?;
            let matrix = matrix(directions.col_as_slice(variable));
            entries().for_each(|(i, j, _)| builder.entry(variable, index, i, j, matrix[(i, j)]));
        }
    }
    (0..directions.ncols())
        .for_each(|v| builder.cost(v, dot(&posed.cost, directions.col_as_slice(v))));
    let sdp = builder.build().ok()?;
    let cutoff = Some(enough - dot(&posed.cost, &moments)).filter(|cutoff| cutoff.is_finite());
    let settings = Settings { max_iterations: MAX_ITERATIONS, cutoff, ..Settings::default() };
    let solution = solve_by(backend, &sdp, &settings, monitor)
        .inspect_err(|error| log::warn!("a relaxation is left out of the proof: {error}"))
        .ok()?;
    log::debug!("backend: {} after {} iterations", solution.status(), solution.iterations());
    for (variable, &y) in solution.y().iter().enumerate() {
        advance(&mut moments, y, directions.col_as_slice(variable));
    }
    let gram = |(index, block): (usize, &Block)| {
        Mat::from_fn(block.order(), block.order(), |i, j| solution.dual().get(index, i, j))
    };
    let mut grams: Vec<_> = sdp.blocks().iter().enumerate().map(gram).collect();
    grams[0] = restrict(grams[0].as_ref(), program.face.transpose());
    Some(Proposal { draft: posed.draft(grams, monitor)?, moments })
}

/// The shortest moments that meet the hard rows, and an orthonormal basis of the moves that keep them.
fn affine_space(posed: &Posed<'_>) -> (Vec<f64>, Mat<f64>) {
    let count = posed.cost.len();
    let mut shortest = vec![0.0; count];
    for _ in 0..3 {
        posed.normal.project(&mut shortest, &posed.normal.hard_values());
    }
    let fixed = posed.normal.whitened(count);
    let free = count.saturating_sub(fixed.squared_norm_l2().round() as usize);
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(0);
    let mut moves = Mat::from_fn(count, free, |_, _| random.random_range(-1.0..1.0));
    for _ in 0..2 {
        moves -= product(fixed.as_ref(), product(fixed.transpose(), moves.as_ref()).as_ref());
    }
    (shortest, orthonormal_basis(moves))
}
