//! Adaptive pseudo-arclength steps, and the location of folds and bifurcations.
//!
//! H. B. Keller, "Numerical solution of bifurcation and nonlinear eigenvalue problems", in
//! Applications of Bifurcation Theory, Academic Press, 1977, 359–384.
//!
//! E. L. Allgower and K. Georg, Introduction to Numerical Continuation Methods, SIAM, 2003.

use super::corrector::{Corrector, Metric, Task};
use super::state::{State, hermite};
use super::{End, Event};
use crate::Monitor;
use crate::linalg::vector::{norm, scale};

/// The relative accuracy of a point at a stop, and of any other.
const POLISHED: f64 = 1e-13;
const PASSING: f64 = 1e-7;
const MIN_STEP: f64 = 1e-9;
/// The corrector's first contraction that the step length aims at.
const CONTRACTION: f64 = 0.15;
/// The cosine of the sharpest turn in one step.
const MIN_COSINE: f64 = 0.8;
/// After this many failures of one step, the fault may lie with the point that it starts from.
const DOUBT: usize = 4;
/// An event is bracketed to this length.
const BRACKET: f64 = 1e-6;
/// Two points this near, whose orientations differ, flank a bifurcation rather than a jump.
const SAME_BRANCH: f64 = 1e-3;
/// A root this much smaller than its guess is taken for the origin.
const NEGLIGIBLE: f64 = 1e-9;
/// Growth of the unknowns by this factor counts as divergence.
const BLOW_UP: f64 = 1e12;

/// Where a branch is headed.
#[derive(Clone, Debug)]
pub(crate) struct Course {
    pub(crate) from: f64,
    pub(crate) target: f64,
    /// Parameter values that are landed on, not stepped over.
    pub(crate) stops: Vec<f64>,
    pub(crate) max_step: f64,
    /// The relative accuracy between stops.
    pub(crate) tolerance: f64,
    /// Whether events are located.
    pub(crate) locate: bool,
}

impl Course {
    pub(crate) fn new(from: f64, target: f64, stops: Vec<f64>) -> Self {
        Self { from, target, stops, max_step: 0.7, tolerance: PASSING, locate: false }
    }
}

/// Walks along one branch at a time.
#[derive(Clone, Debug)]
pub(crate) struct Tracker {
    pub(crate) corrector: Corrector,
    pub(crate) course: Course,
    here: State,
    previous: Option<State>,
    step: f64,
    /// The size of the unknowns at the start, and the largest since.
    first_size: f64,
    largest_size: f64,
    events: Vec<(Event, Vec<f64>)>,
}

impl Tracker {
    pub(crate) fn new(corrector: Corrector, course: Course) -> Self {
        let (here, events) = (State::default(), Vec::new());
        Self {
            corrector,
            course,
            here,
            previous: None,
            step: 0.0,
            first_size: 1.0,
            largest_size: 1.0,
            events,
        }
    }

    /// The unknowns, followed by the parameter.
    pub(crate) fn position(&self) -> &[f64] {
        &self.here.position
    }

    pub(crate) fn parameter(&self) -> f64 {
        self.here.parameter()
    }

    /// The events that were passed since the last call, in order, with their positions.
    pub(super) fn take_events(&mut self) -> Vec<(Event, Vec<f64>)> {
        std::mem::take(&mut self.events)
    }

    /// Begins a branch at the regular root near `guess`, facing from the course's start to its
    /// target. False if Newton's method, undamped, finds none.
    pub(crate) fn start(&mut self, guess: &[f64], parameter: f64, monitor: &Monitor) -> bool {
        let usable = |size: &f64| size.is_normal() && (size * size).is_normal();
        let guessed = Some(norm(guess)).filter(usable);
        self.largest_size = guessed.unwrap_or(1.0);
        self.here.position = [guess, &[parameter]].concat();
        (self.previous, self.step) = (None, self.course.max_step.min(0.1));
        if self.leap(parameter, monitor).is_err() {
            return false;
        }
        let mut heading = vec![0.0; guess.len() + 1];
        heading[guess.len()] = if self.course.target < self.course.from { -1.0 } else { 1.0 };
        let metric = self.metric();
        (self.here.tangent, self.here.orientation) =
            self.corrector.tangent(&self.here.position, &heading, metric, monitor);
        // A branch that starts at the origin takes its scale from how fast it leaves.
        let (velocity, rate) = self.here.tangent.split_at(guess.len());
        let drift = Some(norm(velocity) / rate[0].abs() * metric.parameter);
        let negligible = |size: &f64| *size <= NEGLIGIBLE * guessed.unwrap_or(0.0);
        let size = Some(norm(&self.here.position[..guess.len()]));
        let mut sizes = [size, drift].into_iter().flatten().filter(|size| !negligible(size));
        self.first_size = sizes.find(usable).unwrap_or(1.0);
        self.largest_size = self.first_size;
        true
    }

    /// Faces the other way, just after a [`start`](Self::start).
    pub(crate) fn turn_round(&mut self) {
        scale(&mut self.here.tangent, -1.0);
        self.here.orientation ^= true;
    }

    /// Moves to another value of the parameter by Newton's method alone.
    pub(super) fn leap(&mut self, parameter: f64, monitor: &Monitor) -> Result<(), End> {
        let mut position = self.here.position.clone();
        *position.last_mut().ok_or(End::NoStart)? = parameter;
        let task =
            Task { normal: None, metric: self.metric(), tolerance: POLISHED, persistent: true };
        match self.corrector.correct(&mut position, task, monitor) {
            Some(_) => self.here.position = position,
            None if monitor.should_stop() => return Err(End::Interrupted),
            None => return Err(End::Stalled),
        }
        Ok(())
    }

    /// Takes one step along the curve, shortened until it succeeds.
    pub(crate) fn advance(&mut self, monitor: &Monitor) -> Result<(), End> {
        let metric = self.metric();
        if metric.unknowns > BLOW_UP * self.first_size {
            return Err(End::Diverged);
        }
        for state in std::iter::once(&mut self.here).chain(&mut self.previous) {
            let length = metric.norm(&state.tangent);
            scale(&mut state.tangent, 1.0 / length);
        }
        let mut failures = 0;
        while self.step >= MIN_STEP.min(self.course.max_step) {
            if let Some((next, contraction)) = self.attempt(metric, monitor)
                && self.passes_events(&next, metric, monitor)
            {
                let growth = (CONTRACTION / contraction).cbrt().clamp(0.7, 2.0);
                self.step = (self.step * growth).min(self.course.max_step);
                self.largest_size = self.largest_size.max(metric.unknowns);
                self.previous = Some(std::mem::replace(&mut self.here, next));
                return Ok(());
            } else if monitor.should_stop() {
                return Err(End::Interrupted);
            }
            self.step /= 2.0;
            failures += 1;
            if failures == DOUBT {
                self.sharpen(metric, monitor);
            }
        }
        Err(End::Stalled)
    }

    /// Recomputes the present point and its tangent in full precision, as short steps need.
    fn sharpen(&mut self, metric: Metric, monitor: &Monitor) {
        let State { mut position, tangent: heading, .. } = self.here.clone();
        let on_stop = self.course.stops.contains(&self.parameter());
        let task = Task {
            normal: (!on_stop).then_some(&heading[..]),
            metric,
            tolerance: POLISHED,
            persistent: false,
        };
        if self.corrector.correct(&mut position, task, monitor).is_some() {
            let (tangent, orientation) =
                self.corrector.tangent(&position, &heading, metric, monitor);
            (self.here, self.previous) = (State { position, tangent, orientation }, None);
        }
    }

    /// Changes are relative: to the size of the unknowns, and to the way that the parameter has come.
    fn metric(&self) -> Metric {
        let Course { from, target, .. } = self.course;
        let span = if from == target { 1.0 } else { (target - from).abs() };
        let unknowns = norm(&self.here.position[..self.here.position.len() - 1]);
        Metric {
            unknowns: unknowns.max(0.1 * self.largest_size),
            parameter: (self.parameter() - from).abs().max(0.1 * span),
        }
    }

    /// Predicts and corrects once, landing on a stop if one lies within the step.
    fn attempt(&mut self, metric: Metric, monitor: &Monitor) -> Option<(State, f64)> {
        let last = self.here.position.len() - 1;
        let behind = self
            .previous
            .as_ref()
            .map(|state| (state, metric.distance(&state.position, self.position())));
        let predict = |step: f64, i: usize| match behind {
            Some((state, chord)) if self.step <= 3.0 * chord => {
                hermite(state, &self.here, chord, 1.0 + step / chord, i)
            }
            _ => self.here.position[i] + step * self.here.tangent[i],
        };
        let stop = self.first_stop(predict(self.step, last));
        let (mut short, mut step) = (0.0, self.step);
        if let Some(stop) = stop {
            for _ in 0..50 {
                let middle = (short + step) / 2.0;
                let before = (predict(middle, last) < stop) == (self.parameter() < stop);
                *(if before { &mut short } else { &mut step }) = middle;
            }
        }
        let mut predicted = Vec::from_iter((0..=last).map(|i| predict(step, i)));
        predicted[last] = stop.unwrap_or(predicted[last]);
        self.step = step.max(self.step / 4.0);
        let heading = self.here.tangent.clone();
        let (next, contraction) =
            self.settle(&predicted, &heading, stop.is_some(), self.step, monitor)?;
        (self.first_stop(next.parameter()) == stop).then_some((next, contraction))
    }

    /// The first stop on the way from here to a value of the parameter, that value included.
    fn first_stop(&self, to: f64) -> Option<f64> {
        let here = self.parameter();
        let stops = self.course.stops.iter().copied();
        let passed =
            stops.filter(|&stop| stop != here && (here.min(to)..=here.max(to)).contains(&stop));
        passed.min_by(|a, b| (a - here).abs().total_cmp(&(b - here).abs()))
    }

    /// Corrects a prediction, and refuses an outcome that may lie on another branch.
    fn settle(
        &mut self,
        predicted: &[f64],
        heading: &[f64],
        landing: bool,
        step: f64,
        monitor: &Monitor,
    ) -> Option<(State, f64)> {
        let (metric, mut position) = (self.metric(), predicted.to_vec());
        let tolerance = if landing { POLISHED } else { self.course.tolerance.min(1e-2 * step) };
        let task =
            Task { normal: (!landing).then_some(heading), metric, tolerance, persistent: false };
        let contraction = self.corrector.correct(&mut position, task, monitor)?;
        let (tangent, orientation) = self.corrector.tangent(&position, heading, metric, monitor);
        let miss = metric.distance(&position, predicted) / step;
        (miss <= 0.4 && metric.dot(&tangent, heading) >= MIN_COSINE)
            .then(|| (State { position, tangent, orientation }, contraction.max(miss)))
    }

    /// Notes the events between here and `next`. False if `next` is on another branch, or a stop
    /// was passed on the way to a fold.
    fn passes_events(&mut self, next: &State, metric: Metric, monitor: &Monitor) -> bool {
        let happens = |event| self.here.sign(event) != next.sign(event);
        // At the tip of a pitchfork both signs change, and it is the bifurcation that is reported.
        let Some(event) = [Event::Bifurcation, Event::Fold].into_iter().find(|&e| happens(e))
        else {
            return true;
        };
        if !self.course.locate {
            return event == Event::Fold || self.step <= SAME_BRANCH;
        }
        let (mut before, mut after) = (self.here.clone(), next.clone());
        let mut chord = metric.distance(&before.position, &after.position);
        while chord > BRACKET {
            let guess = (0..before.position.len()).map(|i| hermite(&before, &after, chord, 0.5, i));
            let guess = Vec::from_iter(guess);
            let Some((middle, _)) =
                self.settle(&guess, &before.tangent, false, chord / 2.0, monitor)
            else {
                break;
            };
            if middle.sign(event) == before.sign(event) {
                before = middle
            } else {
                after = middle
            }
            chord = metric.distance(&before.position, &after.position);
        }
        let skipped =
            self.first_stop(before.parameter()).is_some_and(|stop| stop != next.parameter());
        let found = chord <= SAME_BRANCH && !skipped;
        self.events.extend(found.then_some((event, before.position)));
        found
    }
}
