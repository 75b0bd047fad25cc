//! Adaptive-precision path tracking, and the endgame that classifies the end of a path.
//!
//! Near t = 0 a path is x = x* + a·tᵠ + …. With q = 1, Newton's method at t = 0 converges from
//! x + dx/dτ. With another q > 0 the path is followed until it stands still, and the leading term
//! is extrapolated. With q < 0 it is followed to a horizon.
//!
//! D. J. Bates, J. D. Hauenstein, A. J. Sommese and C. W. Wampler, "Adaptive multiprecision path
//! tracking", SIAM J. Numer. Anal. 46 (2008), 722–746.
//!
//! A. P. Morgan, A. J. Sommese and C. W. Wampler, "A power series method for computing singular
//! solutions to nonlinear analytic systems", Numer. Math. 63 (1992), 391–409.

use super::tracker::Knot;
use super::{Care, Leg, Newton, Tracker};
use crate::Monitor;
use crate::roots::homotopy::arithmetic::{DoubleDouble, Real, Wide, converted, rounded, size};
use crate::roots::homotopy::certify::Certifier;
use crate::roots::homotopy::endpoint::Endpoint;
use crate::roots::homotopy::support::Support;
use num_complex::Complex;
use std::iter::zip;

/// Below this speed a regular end is tried.
const LANDING_SPEED: f64 = 0.2;
/// Below this speed a path that has no regular end has reached a singular one.
const STANDSTILL: f64 = 1e-13;
/// The least |q| that counts as convergence or divergence.
const LEAST_RATE: f64 = 2e-3;
/// t underflows soon after this time.
const LAST_TIME: f64 = 690.0;
const LONGEST_STEP: f64 = 8.0;

/// What kind of system a leg leads to.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Target<'a> {
    /// One with random lower-order terms, whose roots are regular. A path that still grows at the
    /// time `depth` is taken to diverge.
    Generic { depth: f64 },
    /// The user's, whose roots may be singular, or as large as `horizon`. A path that grows
    /// too slowly to get there is given up at t = `horizon`^−1.5.
    Given { certifier: &'a Certifier, horizon: f64 },
}

#[derive(Clone, Debug)]
pub(crate) enum End {
    Regular(Endpoint),
    Singular(Endpoint),
    Infinite,
    Failed,
    /// The run was stopped first.
    Unfinished,
}

/// Where one precision gave up, and what to report if no other gets further.
struct Stall {
    time: f64,
    point: Vec<Complex<Wide>>,
    verdict: Box<End>,
}

/// A leg, ready for its paths.
#[derive(Debug)]
pub(crate) struct Route<'a> {
    support: &'a Support,
    floor: f64,
    target: Target<'a>,
    monitor: &'a Monitor,
    double: Leg<f64>,
    double_double: Leg<DoubleDouble>,
    wide: Leg,
}

impl<'a> Route<'a> {
    pub(crate) fn new(
        support: &'a Support,
        floor: f64,
        leg: Leg,
        target: Target<'a>,
        monitor: &'a Monitor,
    ) -> Self {
        let (double, double_double) = (leg.in_precision(), leg.in_precision());
        Self { support, floor, target, monitor, double, double_double, wide: leg }
    }

    /// Follows the path that leaves `start` at t = 1.
    pub(crate) fn follow(&self, start: &Endpoint, care: Care) -> End {
        let point = start.unrounded.clone().unwrap_or_else(|| converted(&start.point));
        let start = Stall { time: self.wide.start_time, point, verdict: Box::new(End::Failed) };
        self.resume(&self.double, start, care)
            .or_else(|stall| self.resume(&self.double_double, stall, care))
            .or_else(|stall| self.resume(&self.wide, stall, care))
            .unwrap_or_else(|stall| *stall.verdict)
    }

    fn resume<R: Real>(&self, leg: &Leg<R>, from: Stall, care: Care) -> Result<End, Stall> {
        let point = converted(&from.point);
        let tracker = Tracker::start(self.support, self.floor, leg, care, from.time, point);
        let Some(mut tracker) = tracker else { return Err(from) };
        if let Target::Given { .. } = self.target {
            tracker.least_movement = 0.01 * STANDSTILL;
        }
        let mut next_landing = 1.0;
        loop {
            if self.monitor.should_stop() {
                return Ok(End::Unfinished);
            }
            let Knot { time, speed, .. } = tracker.knots()[0];
            // No path is called singular before a last try at a regular end.
            let still = speed < STANDSTILL && time > -STANDSTILL.ln();
            if still || (speed < LANDING_SPEED * care.0 && time >= next_landing) {
                if let Some(endpoint) = self.land(&mut tracker, leg) {
                    return Ok(End::Regular(endpoint));
                }
                next_landing = time + 0.2 * time.max(2.0);
            }
            let knots = tracker.knots();
            let arrived = match self.target {
                Target::Generic { depth } => time > depth && is_diverging(knots),
                Target::Given { horizon, .. } => {
                    ((largest(&knots[0]) > horizon || time > 1.5 * horizon.ln())
                        && is_diverging(knots))
                        || (still && knots.len() > 1)
                }
            };
            if arrived {
                return Ok(self.verdict(tracker.knots()));
            }
            if time >= LAST_TIME || !tracker.advance(time + LONGEST_STEP) {
                let point: Vec<Complex<Wide>> = converted(&tracker.knots()[0].point);
                log::trace!(
                    "a path stalls at time {time:.1} and speed {speed:.1e} in precision {:.0e}",
                    R::EPSILON
                );
                // A precision that gets no further than the last knows no better.
                let verdict = match self.verdict(tracker.knots()) {
                    End::Failed if time < from.time + LONGEST_STEP => from.verdict,
                    verdict => Box::new(verdict),
                };
                return Err(Stall { time, point, verdict });
            }
        }
    }

    /// Tries the step to t = 0.
    fn land<R: Real>(&self, tracker: &mut Tracker<'_, R>, leg: &Leg<R>) -> Option<Endpoint> {
        /// Two roots of a generic system are told apart at a hundred times this distance.
        const ACCURACY: f64 = 1e-10;
        let Knot { point, velocity, speed, .. } = &tracker.knots()[0];
        let mut point: Vec<_> = zip(point, velocity).map(|(x, v)| x + v).collect();
        // At a double root the first step would be half the speed.
        let reach = 0.25 * speed;
        let goal = match self.target {
            Target::Generic { .. } => ACCURACY,
            Target::Given { .. } => 0.0,
        };
        let error = tracker.newton.converge(&mut point, leg.target(), reach, goal)?;
        if let Target::Given { certifier, .. } = self.target {
            return self.certify(certifier, converted(&point), error);
        } else if R::EPSILON == f64::EPSILON && error <= ACCURACY {
            return Some(Endpoint::new(converted(&point), error, None));
        }
        let mut point = converted(&point);
        let error = self.polish(&self.wide, &mut point, error, R::EPSILON)?;
        Some(Endpoint {
            point: converted(&point),
            error,
            certificate: None,
            unrounded: Some(point),
        })
    }

    /// Polishes a root of the user's system and proves it, in floats if they suffice.
    fn certify(
        &self,
        certifier: &Certifier,
        mut point: Vec<Complex<Wide>>,
        error: f64,
    ) -> Option<Endpoint> {
        let mut polished = converted(&point);
        let in_floats = self
            .polish(&self.double_double, &mut polished, error, 1e-20)
            .and_then(|error| certifier.in_floats(converted(&polished), error));
        in_floats.or_else(|| {
            self.polish(&self.wide, &mut point, error, 0.0)?;
            certifier.in_wide(point)
        })
    }

    fn polish<R: Real>(
        &self,
        leg: &Leg<R>,
        point: &mut [Complex<R>],
        error: f64,
        goal: f64,
    ) -> Option<f64> {
        Newton::new(self.support, self.floor).converge(point, leg.target(), 100.0 * error, goal)
    }

    /// What a path that cannot land appears to do.
    fn verdict<R: Real>(&self, knots: &[Knot<R>]) -> End {
        /// A path that stalls before t = 10⁻²⁰ has met a fault, not the end of the precision.
        const DEEP: f64 = 46.0;
        /// A stalled path is too far from its end to extrapolate above this speed.
        const MAX_SPEED: f64 = 1e-3;
        let [now, before, ..] = knots else { return End::Failed };
        let far = match self.target {
            Target::Generic { depth } => now.time > depth.min(DEEP),
            Target::Given { horizon, .. } => now.time > DEEP || largest(now) > horizon,
        };
        if far && is_diverging(knots) {
            return End::Infinite;
        }
        let rate = (before.speed / now.speed).ln() / (now.time - before.time);
        let converging =
            now.speed < STANDSTILL || (far && rate > LEAST_RATE && now.speed < MAX_SPEED);
        if !converging || matches!(self.target, Target::Generic { .. }) {
            return End::Failed;
        }
        let rate = if rate > LEAST_RATE { rate } else { 1.0 };
        let limit = |(&x, &v)| rounded(x) + rounded(v) / rate;
        let point = zip(&now.point, &now.velocity).map(limit).collect();
        End::Singular(Endpoint::new(point, now.speed / rate, None))
    }
}

fn largest<R: Real>(knot: &Knot<R>) -> f64 {
    knot.point.iter().map(|&x| size(x)).fold(0.0, f64::max)
}

/// Whether a coordinate grows like one and the same power of t at each of the latest knots.
fn is_diverging<R: Real>(knots: &[Knot<R>]) -> bool {
    const STEADY: f64 = 0.1;
    let rate = |knot: &Knot<R>, j: usize| rounded(knot.velocity[j]).fdiv(rounded(knot.point[j]));
    knots.len() > 2
        && (0..knots[0].point.len()).filter(|&j| size(knots[0].point[j]) > 1.0).any(|j| {
            let growth = rate(&knots[0], j).re;
            let steady = |knot| (rate(knot, j) - growth).l1_norm() < STEADY * growth;
            growth > LEAST_RATE && knots.iter().all(steady)
        })
}
