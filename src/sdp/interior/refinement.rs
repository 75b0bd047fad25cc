//! Iterative refinement of the direction.
//!
//! Near the optimum the Schur complement is so ill-conditioned that its factor is only a
//! preconditioner. What the direction misses of the linear equations stays in the iterate as
//! infeasibility, so that defect is minimised by generalised conjugate residuals, with the system
//! applied through the blocks themselves.
//!
//! S. C. Eisenstat, H. C. Elman and M. H. Schultz, "Variational iterative methods for nonsymmetric
//! systems of linear equations", SIAM J. Numer. Anal. 20 (1983), 345–357.

use super::algebra::{add_scaled, dot, norm};
use super::cone::{Move, Pair, Quantity};
use super::progress::Measures;
use super::solver::{Krylov, Solver};

const MOST_VECTORS: usize = 12;

impl Solver<'_> {
    /// Improves the direction, given the products `Fᵢ•dZ` in `scratch`.
    pub(super) fn refine(&mut self, measures: &Measures, rates: Pair<f64>) {
        // A dual defect also shifts the gap, by its product with y.
        let y =
            self.point.x.iter().zip(&self.is_equality).filter(|(_, is_equality)| !**is_equality);
        let y_norm = y.map(|(y, _)| y * y).sum::<f64>().sqrt();
        let Pair { primal, dual } = self.scales.dimacs;
        let harmless = 0.1 * self.tolerance.max(1e-3 * measures.gap().min(1e-2));
        let allowed = Pair {
            primal: primal * harmless.max(0.01 * measures.infeasibility.primal),
            dual: (harmless * dual.min(measures.objective_size() / y_norm))
                .max(0.01 * dual * measures.infeasibility.dual),
        };
        let weight =
            |&is_equality: &bool| if is_equality { allowed.primal } else { allowed.dual }.recip();
        self.krylov.weights.clear();
        self.krylov.weights.extend(self.is_equality.iter().map(weight));

        let mut defect = self.find_defect(rates);
        if !(defect > 1.0 && defect.is_finite()) {
            return;
        }
        for _ in 0..2 {
            self.minimize_defect(defect);
            add_scaled(&mut self.direction, 1.0, &self.krylov.change);
            let infeasibility = -rates.primal * self.point.infeasibility;
            let step = Move { x: Some(&self.direction), infeasibility };
            let correction = Quantity::Correction { step, change: &self.krylov.change };
            self.cones.measure(correction, &mut self.scratch);
            let before = std::mem::replace(&mut defect, self.find_defect(rates));
            log::trace!("refinement took the defect from {before:.1e} to {defect:.1e}");
            if !(1.0..0.1 * before).contains(&defect) {
                break;
            }
        }
    }

    /// Computes the weighted defect, and returns its norm.
    fn find_defect(&mut self, rates: Pair<f64>) -> f64 {
        let Krylov { defect, weights, .. } = &mut self.krylov;
        defect.clone_from(&self.scratch);
        self.system.equalities.add_product(defect, -1.0, &self.direction);
        for (place, defect) in defect.iter_mut().enumerate() {
            let rate = if self.is_equality[place] { rates.primal } else { rates.dual };
            *defect = weights[place] * (*defect - rate * self.residual[place]);
        }
        norm(defect)
    }

    /// Finds the change to the direction. This overwrites `dS`.
    fn minimize_defect(&mut self, mut size: f64) {
        let Krylov { weights, defect, change, searches, images } = &mut self.krylov;
        let n = defect.len();
        change.clear();
        change.resize(n, 0.0);
        let mut slow_steps = 0;
        for count in 0..MOST_VECTORS {
            searches.resize((count + 1) * n, 0.0);
            images.resize((count + 1) * n, 0.0);
            let (earlier_searches, search) = searches.split_at_mut(count * n);
            let (earlier_images, image) = images.split_at_mut(count * n);
            (0..n).for_each(|place| search[place] = defect[place] / weights[place]);
            self.system.solve(search);
            self.cones
                .measure(Quantity::Response(Move { x: Some(search), infeasibility: 0.0 }), image);
            self.system.equalities.add_product(image, 1.0, search);
            image.iter_mut().zip(&*weights).for_each(|(value, weight)| *value *= weight);
            for (old_search, old_image) in earlier_searches.chunks(n).zip(earlier_images.chunks(n))
            {
                let overlap = dot(old_image, image);
                add_scaled(image, -overlap, old_image);
                add_scaled(search, -overlap, old_search);
            }
            let length = norm(image);
            if !length.is_normal() || self.team.should_stop() {
                break;
            }
            search.iter_mut().chain(&mut *image).for_each(|value| *value /= length);
            let gain = dot(image, defect);
            add_scaled(change, gain, search);
            add_scaled(defect, -gain, image);
            let before = std::mem::replace(&mut size, norm(defect));
            slow_steps += usize::from(size > 0.7 * before);
            if size <= 0.5 || slow_steps == 3 {
                break;
            }
        }
    }
}
