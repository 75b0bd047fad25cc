//! Tests by experiment, for points at which the derivatives decide nothing.

use super::{Isolation, MAX_RESIDUAL, Polisher, is_settled};
use crate::linalg::vector::{max_distance, max_norm, move_from};
use crate::problem::Scaling;
use crate::refine::{Limits, Outcome, Program, Sqp};
use crate::{Monitor, Problem};
use std::sync::Arc;

/// How far, relative to its size, a doubtful point is pushed to see whether it comes back.
const PROBE: f64 = 1e-2;
/// The number of directions to push in, each of them both ways.
const PROBE_DIRECTIONS: usize = 3;
/// The descent after a push.
const SHORT: Limits = Limits { max_iterations: 50, max_step: PROBE, ..Limits::THOROUGH };

impl Polisher<'_> {
    pub(super) fn root_comes_back(&mut self, root: &[f64], monitor: &Monitor) -> bool {
        let radius = probe_radius(root);
        pushes(root)
            .step_by(2)
            .all(|mut x| self.find_root(&mut x, monitor) && max_distance(&x, root) <= 0.1 * radius)
    }

    /// Whether a descent leaves a point behind once each variable is measured by its size there.
    /// In the problem's units, SQP stalls where these sizes lie far apart.
    pub(super) fn falls_in_own_units(&mut self, point: &[f64], monitor: &Monitor) -> bool {
        let size = |x: &f64| if x.abs() > MAX_RESIDUAL { x.abs() } else { 1.0 };
        let scaling =
            Scaling::with_sizes(self.prepared.scaled(), &Vec::from_iter(point.iter().map(size)));
        let mut x = scaling.scale(point);
        let mut sqp = Sqp::new(Arc::new(Program::new(&scaling.problem)));
        let run = sqp.solve(&mut x, SHORT, &monitor.for_task());
        self.sqp_steps += run.iterations;
        let mut end = scaling.unscale(&x);
        if matches!(run.outcome, Outcome::Stalled | Outcome::Degenerate) {
            self.snap(&mut end);
        }
        // In its own units, even a point that is within rounding of a flat minimiser is far from it.
        Move::new(&scaling.problem, &scaling.scale(point), &x).is_descent()
            && Move::new(self.prepared.scaled(), point, &end).is_away
    }

    /// Descends in short steps from points around `centre`, where the second-order test failed.
    /// `None` if no descent ends lower, comes back or stays level: nothing then speaks for the point.
    pub(super) fn probe_minimum(&mut self, centre: &[f64], monitor: &Monitor) -> Option<Probe> {
        let (mut isolation, mut lowest) = (None, (0.0, centre.to_vec()));
        // At an inflection in a narrow valley, every push may roll back over the centre to the side
        // that rises. So each is also let down to the valley's floor, and mirrored.
        let mut starts: Vec<Vec<f64>> = pushes(centre).collect();
        for mut x in pushes(centre) {
            self.run_sqp(
                &mut x,
                Limits { max_iterations: 4, least_damping: 1e-3, ..SHORT },
                monitor,
            )?;
            if max_distance(&x, centre) > 0.01 * probe_radius(centre) {
                starts.extend([x.iter().zip(centre).map(|(x, c)| 2.0 * c - x).collect(), x]);
            }
        }
        for (index, mut x) in starts.into_iter().enumerate() {
            let outcome = self.descend(&mut x, SHORT, monitor)?;
            let mut moved = Move::new(self.prepared.scaled(), centre, &x);
            if self.is_factored {
                moved.floor /= self.prepared.scaling.cost_unit.max(1.0);
            }
            let is_level = is_settled(outcome) && moved.is_level();
            if outcome == Outcome::Interrupted {
                return None;
            } else if moved.is_descent() {
                return Some(Probe::Lower(x));
            } else if moved.is_away && is_level && index < 2 * PROBE_DIRECTIONS {
                isolation = Some(Isolation::Continuum);
            } else if moved.is_back() || is_level {
                isolation.get_or_insert(Isolation::Singular);
                let is_lower = moved.change < -moved.rounding() && moved.change < lowest.0;
                if is_lower && is_settled(outcome) && moved.residual <= MAX_RESIDUAL {
                    lowest = (moved.change, x);
                }
            }
        }
        isolation.map(|isolation| Probe::Minimum(isolation, lowest.1))
    }
}

/// How the end of a descent compares with the point that is in doubt.
struct Move {
    is_away: bool,
    residual: f64,
    change: f64,
    /// The scale of the cost's rounding.
    size: f64,
    /// The change that counts as none where the cost's terms vanish.
    floor: f64,
}

impl Move {
    fn new(problem: &Problem, centre: &[f64], end: &[f64]) -> Self {
        let [from, to] =
            [centre, end].map(|x| problem.objective().rounded_value(x, &mut Vec::new()));
        Self {
            is_away: max_distance(end, centre) > 0.1 * probe_radius(centre),
            residual: problem.residual_at(end).max(problem.residual_at(centre)),
            change: to.value - from.value,
            size: from.scale,
            floor: 1e-18,
        }
    }

    /// The change of cost that rounding explains. A little infeasibility buys a little cost too, and
    /// more where the constraints are degenerate.
    fn rounding(&self) -> f64 {
        1e-14 * self.size + self.floor + 1e3 * self.residual * self.size.max(1.0)
    }

    /// Degenerate constraints are met only to about the square root of rounding.
    fn is_back(&self) -> bool {
        !self.is_away && self.residual <= MAX_RESIDUAL.sqrt()
    }

    fn is_descent(&self) -> bool {
        self.is_away && self.change < -self.rounding()
    }

    fn is_level(&self) -> bool {
        self.change.abs() <= self.rounding() + 1e-9 * self.size
    }
}

/// What the descents from around a point show.
pub(super) enum Probe {
    /// With the lowest point to which a descent came back.
    Minimum(Isolation, Vec<f64>),
    Lower(Vec<f64>),
}

/// The distance within which two singular solutions of equal cost count as one.
pub(crate) fn probe_radius(point: &[f64]) -> f64 {
    PROBE * max_norm(point).max(1.0)
}

/// Points at the probe's radius, in fixed directions without a pattern.
fn pushes(centre: &[f64]) -> impl Iterator<Item = Vec<f64>> {
    (0..2 * PROBE_DIRECTIONS).map(move |push| {
        let phase = |i: usize| ((i + 2) * (i + 3 + push / 2)) as f64;
        let direction: Vec<f64> = (0..centre.len()).map(|i| phase(i).sin()).collect();
        let sign = if push % 2 == 0 { 1.0 } else { -1.0 };
        let mut point = centre.to_vec();
        move_from(
            &mut point,
            centre,
            sign * probe_radius(centre) / max_norm(&direction),
            &direction,
        );
        point
    })
}
