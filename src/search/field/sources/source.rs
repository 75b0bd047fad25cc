//! What each source of starts implements.

use super::scene::Scene;
use super::start::Start;
use crate::search::field::surrogate::Solver;
use crate::search::random::Random;

pub(in crate::search::field) trait Source: Sync {
    /// Its share of the starts, beside those of the other sources.
    fn share(&self, scene: &Scene) -> f64;

    fn draw(&self, scene: &Scene, solver: &mut dyn Solver, random: &mut Random) -> Start;
}
