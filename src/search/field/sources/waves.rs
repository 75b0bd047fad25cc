//! One mode or a few, as at the bifurcations from a plain state.

use super::{Scene, Source, Start};
use crate::search::field::surrogate::Solver;
use crate::search::random::Random;
use rand::Rng;
use rand_distr::StandardNormal;

pub(super) struct Waves;

impl Source for Waves {
    fn share(&self, _: &Scene) -> f64 {
        1.5
    }

    fn draw(&self, scene: &Scene, _: &mut dyn Solver, random: &mut Random) -> Start {
        let mut sketch = scene.ground(0.25, random);
        let ground = sketch.values.clone();
        let fields = scene.setting.elliptic.layout.fields.len();
        // Coupled fields may share one pattern, or each have its own.
        let is_shared = fields == 1 || random.random_bool(0.6);
        for own in 0..if is_shared { 1 } else { fields } {
            let (first, mut coefficients) = (scene.mode(random), vec![0.0; scene.mode_count()]);
            coefficients[first] = 1.0;
            // A mode's neighbours may have the same eigenvalue.
            for _ in 0..random.random_range(0..3) {
                let near = (first + random.random_range(0..5)).saturating_sub(2);
                let other = if random.random() { near } else { scene.mode(random) };
                coefficients[other.min(scene.mode_count() - 1)] +=
                    random.sample::<f64, _>(StandardNormal);
            }
            let mut heights = scene.heights(random);
            (0..fields)
                .filter(|&field| !is_shared && field != own)
                .for_each(|field| heights[field] = 0.0);
            scene.add(&mut sketch, &scene.shape(&coefficients), &heights);
        }
        scene.finish_on(&ground, sketch, random)
    }
}
