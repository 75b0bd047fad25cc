//! Removal of the rows and equations that no certificate can use.
//!
//! J. Löfberg, "Pre- and post-processing sum-of-squares programs in practice", IEEE Trans. Automat.
//! Control 54 (2009), 1007–1011.

use super::linear::Linearized;
use crate::Monitor;
use crate::linalg::dense::Llt;
use crate::relax::forms::form::{CONSTANT, Form};
use faer::Mat;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// The most equations whose dependence is examined, by a dense factorisation.
const MAX_DENSE: usize = 3000;

impl Linearized {
    /// Removes the rows that are zero in every Gram matrix of every certificate. False if that
    /// shows that there is no certificate.
    ///
    /// If a moment stands only on diagonals, always with one sign, then those diagonal entries of
    /// the Gram matrices add up to its cost. With no cost they vanish, and their rows with them.
    /// Without constraints, what is left lies within half the objective's Newton polytope.
    pub(crate) fn prune(&mut self, monitor: &Monitor) -> bool {
        /// Only a long chain of implications needs more, and then the solver copes with the rest.
        const MAX_ROUNDS: usize = 600;
        /// So few equations are kept even if idle, for they determine moments that extraction uses.
        const FEW_EQUATIONS: usize = 1000;
        const POSITIVE: u8 = 1;
        const NEGATIVE: u8 = 2;
        const EITHER: u8 = POSITIVE | NEGATIVE;
        let is_large = self.equations.len() > FEW_EQUATIONS;
        let sign = |value: f64| if value > 0.0 { POSITIVE } else { NEGATIVE };
        for _ in (0..MAX_ROUNDS).take_while(|_| !monitor.should_stop()) {
            let mut signs = vec![0; self.moments.len()];
            signs[CONSTANT] = EITHER;
            self.equations.iter().flatten().for_each(|term| signs[term.0] = EITHER);
            for term in self.blocks.iter().flat_map(|block| &block.terms) {
                signs[term.moment] |=
                    if term.row == term.column { sign(term.value) } else { EITHER };
            }
            if self.cost.iter().zip(&signs).any(|(&c, signs)| c != 0.0 && sign(c) & signs == 0) {
                return false;
            }
            let mut changed = false;
            for block in &mut self.blocks {
                let mut keep = vec![true; block.size()];
                for term in &block.terms {
                    keep[term.row] &= signs[term.moment] == EITHER || self.cost[term.moment] != 0.0;
                }
                if keep.contains(&false) {
                    block.keep_rows(&keep);
                    changed = true;
                }
            }
            self.blocks.retain(|block| !block.terms.is_empty());
            if !(changed || is_large && self.drop_idle_equations()) {
                break;
            }
        }
        true
    }

    /// Removes the equations whose multiplier is zero in every certificate, and says whether there was
    /// one. A *loose* moment, which is in no block and has no cost, has to cancel among the multipliers.
    fn drop_idle_equations(&mut self) -> bool {
        let mut holders: Vec<Form> = vec![Vec::new(); self.moments.len()];
        for (row, equation) in self.equations.iter().enumerate() {
            equation.iter().for_each(|&(moment, value)| holders[moment].push((row, value)));
        }
        let costly = (0..self.cost.len()).filter(|&moment| self.cost[moment] != 0.0);
        let in_blocks = self.blocks.iter().flat_map(|block| &block.terms).map(|term| term.moment);
        costly.chain(in_blocks).chain([CONSTANT]).for_each(|moment| holders[moment].clear());

        let mut is_idle = vec![false; self.equations.len()];
        for loose in &holders {
            if let [(only, _)] = loose[..] {
                is_idle[only] = true;
            }
        }
        if !is_idle.contains(&true) && is_idle.len() <= MAX_DENSE {
            is_idle = outside_kernel(&holders, is_idle.len()).unwrap_or(is_idle);
        }
        let [mut first, mut second] = [is_idle.iter(), is_idle.iter()];
        self.multiples.retain(|_| first.next() == Some(&false));
        self.equations.retain(|_| second.next() == Some(&false));
        is_idle.contains(&true)
    }
}

/// Marks the coordinates that vanish on the whole common kernel of some forms. A random vector is
/// projected there by inverse iteration. A wrong mark only weakens the relaxation.
fn outside_kernel(forms: &[Form], columns: usize) -> Option<Vec<bool>> {
    const RIDGE: f64 = 1e-12;
    const ROUNDS: usize = 4;
    const VANISHED: f64 = 1e-9;
    let mut normal = Mat::from_fn(columns, columns, |i, j| RIDGE * f64::from(i == j));
    for form in forms {
        let square: f64 = form.iter().map(|term| term.1 * term.1).sum();
        for &(j, right) in form {
            form.iter().for_each(|&(i, left)| normal[(i, j)] += left * right / square);
        }
    }
    let factor = Llt::of(normal.as_ref())?;
    let mut random = Pcg64Mcg::seed_from_u64(0);
    let start = Mat::from_fn(columns, 2, |_, _| random.random_range(-1.0..1.0));
    let projected = (0..ROUNDS).fold(start, |vectors, _| factor.solve(vectors) * RIDGE);
    Some(projected.row_iter().map(|row| row.norm_max() < VANISHED).collect())
}

#[cfg(test)]
mod tests {
    use super::outside_kernel;

    #[test]
    fn only_coordinates_that_vanish_on_the_whole_kernel_are_marked() {
        // x₀ + x₁ = x₀ − x₁ = 0 leaves neither, x₁ + x₂ + 1000 x₃ = 0 leaves both, and x₄ is free.
        let forms = [
            vec![(0, 1.0), (1, 1.0)],
            vec![(0, 1.0), (1, -1.0)],
            vec![(1, 1.0), (2, 1.0), (3, 1e3)],
        ];
        assert_eq!(outside_kernel(&forms, 5), Some(vec![true, true, false, false, false]));
    }
}
