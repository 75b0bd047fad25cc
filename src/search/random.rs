//! Random numbers. Each start has a stream of its own, so the number of threads changes nothing.

use rand::{Rng, SeedableRng};

pub(super) type Random = rand_pcg::Pcg64Mcg;

/// The streams of one seed, in order.
#[derive(Clone, Debug)]
pub(super) struct Streams {
    pub(super) seed: u64,
    /// How many have been handed out, in this run or those that it goes on from.
    pub(super) used: u64,
}

impl Streams {
    pub(super) fn take(&mut self, count: usize) -> Vec<Random> {
        let mut next = || {
            let index = self.used;
            self.used = index.wrapping_add(1);
            Random::seed_from_u64(self.seed.rotate_left(40) ^ index)
        };
        (0..count).map(|_| next()).collect()
    }
}

/// One of the options, each as often as its share says.
pub(super) fn choose<T>(
    random: &mut Random,
    mut shares: impl Iterator<Item = (T, f64)> + Clone,
) -> Option<T> {
    let mut left = random.random::<f64>() * shares.clone().map(|(_, share)| share).sum::<f64>();
    let chosen = shares.find(|(_, share)| {
        left -= share;
        left <= 0.0
    });
    chosen.map(|(option, _)| option)
}

pub(super) fn log_uniform(random: &mut Random, least: f64, most: f64) -> f64 {
    least * (most / least).powf(random.random())
}
