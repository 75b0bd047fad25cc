//! Where starts come from. Each source has a file.

mod bumps;
mod crossover;
mod hops;
mod scene;
mod source;
mod start;
mod waves;

pub(super) use scene::{Palette, Scene};
pub(super) use source::Source;
pub(super) use start::Start;

use crate::search::random::{Random, choose};

const SOURCES: [&dyn Source; 4] =
    [&waves::Waves, &bumps::Bumps, &hops::Hops, &crossover::Crossover];

pub(super) fn any(scene: &Scene, random: &mut Random) -> &'static dyn Source {
    choose(random, SOURCES.into_iter().map(|source| (source, source.share(scene))))
        .unwrap_or(SOURCES[0])
}
