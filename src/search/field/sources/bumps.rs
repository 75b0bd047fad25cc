//! A few bumps, for solutions that concentrate in spikes.

use super::{Scene, Source, Start};
use crate::linalg::vector::scale;
use crate::search::field::surrogate::Solver;
use crate::search::random::{Random, log_uniform};
use rand::Rng;

pub(super) struct Bumps;

impl Source for Bumps {
    fn share(&self, _: &Scene) -> f64 {
        1.0
    }

    fn draw(&self, scene: &Scene, _: &mut dyn Solver, random: &mut Random) -> Start {
        let (mut sketch, mut heights) = (scene.ground(0.6, random), scene.heights(random));
        let ground = sketch.values.clone();
        let sharpest = (scene.mode_count() as f64 * log_uniform(random, 0.1, 1.0)) as usize + 1;
        for _ in 0..log_uniform(random, 1.0, 4.0) as usize {
            scene.add(&mut sketch, &scene.bump(sharpest, random), &heights);
            scale(&mut heights, if random.random() { 1.0 } else { -1.0 });
        }
        scene.finish_on(&ground, sketch, random)
    }
}
