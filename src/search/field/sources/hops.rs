//! Basin hopping along the directions in which a root's Jacobian is weak. Its neighbours, one index
//! up or down, lie that way.
//!
//! D. J. Wales and J. P. K. Doye, "Global optimization by basin-hopping and the lowest energy
//! structures of Lennard-Jones clusters containing up to 110 atoms", J. Phys. Chem. A 101 (1997),
//! 5111–5116.

use super::{Scene, Source, Start};
use crate::Monitor;
use crate::linalg::vector::{advance, scale};
use crate::search::field::surrogate::Solver;
use crate::search::field::surrogate::Variation;
use crate::search::random::{Random, log_uniform};

pub(super) struct Hops;

impl Source for Hops {
    fn share(&self, scene: &Scene) -> f64 {
        f64::from(!scene.elite.is_empty())
    }

    fn draw(&self, scene: &Scene, solver: &mut dyn Solver, random: &mut Random) -> Start {
        let (surrogate, mut sketch) = (scene.surrogate, scene.ground(1.0, random));
        let mut point = surrogate.fit(&sketch.values);
        scene.add(&mut sketch, &scene.noise(random), &scene.heights(random));
        let Start { point: mut direction, parents, .. } = scene.finish(sketch);
        advance(&mut direction, -1.0, &point);
        // A shift brings other directions forward than the very weakest.
        let shift = scene.setting.rate * log_uniform(random, 1e-2, 2.0);
        if solver.factor(&point, Variation { shift, ..Variation::NONE }, &Monitor::default()) {
            for _ in 0..2 {
                solver.magnify(&mut direction);
                let length = surrogate.length(&direction).max(f64::MIN_POSITIVE);
                scale(&mut direction, length.recip());
            }
        }
        let length = surrogate.length(&point).max(0.5) * log_uniform(random, 0.08, 1.2);
        advance(&mut point, length, &direction);
        Start { point, parents, ground: None }
    }
}
