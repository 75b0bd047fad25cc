//! Two roots combined: patterns in different places often stand side by side.

use super::{Scene, Source, Start};
use crate::search::field::surrogate::Solver;
use crate::search::random::Random;
use rand::Rng;

pub(super) struct Crossover;

impl Source for Crossover {
    fn share(&self, scene: &Scene) -> f64 {
        f64::from(scene.elite.len() > 1)
    }

    fn draw(&self, scene: &Scene, _: &mut dyn Solver, random: &mut Random) -> Start {
        let mut sketch = scene.ground(1.0, random);
        // Roots of nearly one cost often differ in one detail, which can be repeated elsewhere.
        let [other, third] = match random.random() {
            true => [(); 2].map(|()| scene.beside(&sketch, random)),
            false => [1.0, 0.5].map(|probability| scene.ground(probability, random)),
        };
        let pairs = sketch.values.iter_mut().zip(&other.values);
        match random.random_range(0..5) {
            // What the other has beyond a third state is added.
            0 | 1 => pairs.zip(third.values).for_each(|((a, b), c)| *a += b - c),
            // A saddle lies between two states.
            2 => pairs.for_each(|(a, b)| *a = a.midpoint(*b)),
            // The other takes over where a smooth function is high.
            _ => {
                let (heights, level) = (scene.noise(random), random.random_range(-0.6..0.6));
                let share = |height: f64| (0.5 + 4.0 * (height - level)).clamp(0.0, 1.0);
                pairs.zip(heights).for_each(|((a, b), height)| *a += share(height) * (b - *a));
            }
        }
        sketch.parents.extend(other.parents);
        scene.finish(sketch)
    }
}
