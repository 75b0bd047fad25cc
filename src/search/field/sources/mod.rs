//! Where starts come from. Each source has a file.

mod bumps;
mod crossover;
mod hops;
mod scene;
mod waves;

pub(super) use scene::{Palette, Scene};

use super::surrogate::Solver;
use crate::search::random::{Random, choose};

/// A point of the surrogate to start from.
pub(super) struct Start {
    pub(super) point: Vec<f64>,
    /// The ids of the classes that it was made from. Falling back on one of them shows nothing.
    pub(super) parents: Vec<usize>,
    /// The state that it adds a pattern to, if the height of that is still to be balanced.
    pub(super) ground: Option<Vec<f64>>,
}

pub(super) trait Source: Sync {
    /// Its share of the starts, beside those of the other sources.
    fn share(&self, scene: &Scene) -> f64;

    fn draw(&self, scene: &Scene, solver: &mut dyn Solver, random: &mut Random) -> Start;
}

const SOURCES: [&dyn Source; 4] =
    [&waves::Waves, &bumps::Bumps, &hops::Hops, &crossover::Crossover];

pub(super) fn any(scene: &Scene, random: &mut Random) -> &'static dyn Source {
    choose(random, SOURCES.into_iter().map(|source| (source, source.share(scene))))
        .unwrap_or(SOURCES[0])
}
