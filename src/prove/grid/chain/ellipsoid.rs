//! The errors of the few unknowns that a recurrence still needs. A box would grow exponentially wherever
//! the solution oscillates (A. Neumaier, "The wrapping effect, ellipsoid arithmetic, stability and confidence
//! regions", Computing Suppl. 9, 1993, 175-190).

use crate::interval::rounding::{TINY, gamma, sum_up};

pub(super) const MAX_SLOTS: usize = 8;

/// The complex vectors e with |y·e|² ≤ yᵀPy for every real y.
#[derive(Clone, Debug)]
pub(super) struct Ellipsoid {
    shape: [[f64; MAX_SLOTS]; MAX_SLOTS],
    slots: usize,
}

impl Ellipsoid {
    /// The one vector 0.
    pub(super) fn new(slots: usize) -> Self {
        Self { shape: Default::default(), slots }
    }

    /// No error in a slot is larger.
    pub(super) fn reach(&self, slot: usize) -> f64 {
        self.shape[slot][slot].sqrt().next_up()
    }

    /// Puts Σ weight·e[slot], to within `kick`, in the slot `target`.
    ///
    /// For every β > 0, (a + b)² ≤ (1 + β)a² + (1 + 1/β)b². The choice here is the kick over the spread of
    /// what it changes, which is the step from the slot of the largest weight. `pace` is the least angle by
    /// which one step turns a solution.
    pub(super) fn advance(
        &mut self,
        target: usize,
        weights: &[(usize, f64)],
        kick: f64,
        pace: f64,
    ) {
        let (slots, shape) = (self.slots, self.shape);
        let row: [f64; MAX_SLOTS] =
            std::array::from_fn(|j| weights.iter().map(|&(i, w)| w * shape[i][j]).sum());
        let variance: f64 = weights.iter().map(|&(i, w)| w * row[i]).sum();
        let size: f64 = weights.iter().map(|&(i, w)| w.abs() * shape[i][i].sqrt()).sum();
        let main =
            weights.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map_or(target, |w| w.0);
        let turn = (1.0 - weights.iter().map(|(_, w)| w).sum::<f64>()).abs() + pace * pace;
        let spread =
            (variance - 2.0 * row[main] + shape[main][main]).max(0.0) + turn * shape[main][main];
        let beta = (kick / spread.sqrt()).clamp(1e-9, 1e6);
        // 1 + β is rounded, so the second factor comes from what it became.
        let growth = 1.0 + beta;
        for (j, &entry) in row[..slots].iter().enumerate() {
            (self.shape[target][j], self.shape[j][target]) = (entry, entry);
        }
        self.shape[target][target] = variance;
        for (i, row) in self.shape[..slots].iter_mut().enumerate() {
            // The rounding of entry (i, j) is at most γ·σᵢσⱼ, which this much on the diagonal outweighs.
            let square = if i == target { size * size } else { shape[i][i] };
            row[i] += slots as f64 * gamma(2 * weights.len()) * square;
            row[..slots].iter_mut().for_each(|entry| *entry *= growth);
        }
        self.shape[target][target] += sum_up(kick * kick * growth / (growth - 1.0), 4) + TINY;
    }
}
