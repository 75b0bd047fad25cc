//! All trajectories from one polydisc of seeds.

use super::ellipsoid::{Ellipsoid, MAX_SLOTS};
use super::jet::{Basis, Jet, MAX_SEEDS};
use super::order::{Order, Step};
use super::wide::Wide;
use crate::expr::Arithmetic;
use crate::interval::Interval;
use crate::interval::rounding::sum_up;
use crate::poly::{Call, Monomial};
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// The seeds centre + radius·t, for complex |tᵢ| ≤ 1.
#[derive(Clone, Debug)]
pub(in crate::prove::grid) struct Polydisc {
    pub(super) centre: Vec<Wide>,
    pub(super) radii: [f64; MAX_SEEDS],
}

/// For each unknown in a slot: a polynomial in t, which is its trajectories but for an error.
struct Front {
    /// The constant terms, exactly.
    centres: [Wide; MAX_SLOTS],
    jets: [Jet; MAX_SLOTS],
    errors: Ellipsoid,
}

impl Order {
    /// Shows each unknown in turn to `visit`, as a function of t. Unless that breaks off, returns the
    /// equations that are left over.
    pub(super) fn shoot<B>(
        &self,
        seeds: &Polydisc,
        mut visit: impl FnMut(usize, &Jet) -> ControlFlow<B>,
    ) -> ControlFlow<B, Vec<Jet>> {
        let (basis, errors) = (Basis::of(self.seeds.len()), Ellipsoid::new(self.width));
        let mut front =
            Front { centres: Default::default(), jets: [Jet::number(0.0); MAX_SLOTS], errors };
        for (slot, (&seed, centre)) in self.seeds.iter().zip(&seeds.centre).enumerate() {
            front.jets[slot] = Jet::variable(basis, slot, centre.enclosure(), seeds.radii[slot]);
            front.centres[slot] = centre.clone();
            visit(seed, &front.jets[slot])?;
        }
        let mut left_over = Vec::new();
        for step in &self.steps {
            let slot = step.target.map_or(self.width - 1, |target| self.slots[target]);
            let result = self.advance(&mut front, step, slot);
            match step.target {
                Some(target) => visit(target, &result)?,
                None => left_over.push(result),
            }
        }
        ControlFlow::Continue(left_over)
    }

    /// Takes one step. By the mean value theorem, the new error is the slopes times the old ones, plus the
    /// defect by which the new polynomial misses the step's function of the old ones.
    fn advance(&self, front: &mut Front, step: &Step, slot: usize) -> Jet {
        let jet = |j: usize| front.jets[self.slots[j]];
        let (mut centre, mut sum, mut rounding) = (Wide::default(), Jet::number(0.0), 2.0);
        for (monomial, c) in &step.others {
            sum = sum.sum(&monomial.times_in(Jet::within(*c), jet));
        }
        let (of_functions, doubt) = (sum.value.midpoint(), sum.value.radius());
        for (monomial, c, wide) in &step.plain {
            centre += wide.times(monomial.factors().map(|j| &front.centres[self.slots[j]]));
            rounding += 2.0
                + monomial
                    .factors()
                    .map(|j| front.jets[self.slots[j]].value.magnitude())
                    .product::<f64>();
            if monomial.degree() > 0 {
                sum = sum.sum(&monomial.times_in(Jet::within(*c), jet));
            }
        }
        if of_functions != 0.0 {
            centre = centre.plus(of_functions);
        }
        let mut kick = sum.slack + doubt + 2.0 * rounding * Wide::UNIT;
        let disc = |j: usize| {
            let Jet { value, spread, .. } = front.jets[self.slots[j]];
            Jet::disc(value, sum_up(spread + front.errors.reach(self.slots[j]), 2))
        };
        // A jump has no slope, so the slopes alone would not show that one lies within the errors.
        let may_jump = |(m, c): &(Monomial, Interval)| {
            m.calls().iter().any(Call::can_jump)
                && !m.times_in(Jet::within(*c), disc).slack.is_finite()
        };
        if step.others.iter().any(may_jump) {
            kick = f64::INFINITY;
        }
        let mut weights = SmallVec::<[(usize, f64); MAX_SLOTS]>::new();
        for (j, slope) in &step.slopes {
            let (mut value, mut slack) = (Interval::ZERO, 0.0);
            for (monomial, &c) in slope.terms() {
                if monomial.degree() == 0 {
                    value += c;
                } else {
                    let term = monomial.times_in(Jet::within(c), disc);
                    (value, slack) = (value + term.value, slack + term.slack);
                }
            }
            let doubt = sum_up(value.radius() + slack, slope.terms().len());
            kick += doubt * front.errors.reach(self.slots[*j]);
            weights.push((self.slots[*j], value.midpoint()));
        }
        let pace = 3.0 * self.seeds.len() as f64 / self.steps.len() as f64;
        front.errors.advance(slot, &weights, sum_up(kick, 3 + weights.len()), pace);
        (sum.value, sum.slack) = (centre.enclosure(), 0.0);
        (front.jets[slot], front.centres[slot]) = (sum, centre);
        sum.slack = sum_up(front.errors.reach(slot), 1);
        sum
    }
}
