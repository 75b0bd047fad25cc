//! A map of the low branches around the problem's own parameter value.
//!
//! A low branch need not join the one from the easy end, and it may be easier to hit at another
//! value of the parameter. So roots are kept at several levels of it. A hop at any level that finds
//! a low root has its branch traced both ways, through folds, to the other levels.

use super::level::Level;
use crate::problem::Ramp;
use crate::refine::continuation::{Corrector, Course, Tracker};

use crate::{Monitor, Phase, Problem, Progress};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// The further levels, as multiples of the way from the easy value to the problem's own.
const LEVELS: [f64; 3] = [1.5, 2.0, 3.0];
/// A traced branch is dropped outside this range of multiples.
const RANGE: [f64; 2] = [0.4, 3.5];
/// The most steps on the branch from the easy end, and each way on any other.
const RAMP_STEPS: usize = 500;
const TRACE_STEPS: usize = 80;
/// Between levels a branch need only be followed, not known precisely.
const TOLERANCE: f64 = 1e-4;
/// Hopping ends after this many hops without a change among the k lowest.
const PATIENCE: usize = 60;
/// The hops added to that for each further root found: a landscape with many roots hides more.
const PATIENCE_PER_ROOT: usize = 25;
/// Hops go from, and branches are traced from, the k lowest roots of a level and this many more.
const RUNNERS_UP: usize = 3;
/// With fewer factorisations than this in the budget, hopping is not worth setting up.
const MIN_FACTORISATIONS: f64 = 200.0;
/// The work around a factorisation, in operations for each unknown.
const OVERHEAD: f64 = 4000.0;

pub(super) struct Atlas<'a> {
    problem: &'a Problem,
    k: usize,
    /// The problem's own level comes first.
    levels: Vec<Level>,
    tracker: Option<Tracker>,
    /// How many times the k lowest roots of the first level have changed.
    changes: usize,
    rng: Pcg64,
    monitor: &'a Monitor,
}

impl<'a> Atlas<'a> {
    pub(super) fn new(problem: &'a Problem, k: usize, seed: u64, monitor: &'a Monitor) -> Self {
        let own =
            problem.hints().ramp.map_or(0.0, |ramp| problem.parameters()[ramp.parameter].value);
        let levels = vec![Level::new(problem.clone(), own)];
        Self {
            problem,
            k,
            levels,
            tracker: None,
            changes: 0,
            rng: Pcg64::seed_from_u64(seed),
            monitor,
        }
    }

    /// Solves the problem at the easy value of the parameter and follows that root to its own.
    pub(super) fn follow_ramp(&mut self) {
        let Some(Ramp { parameter, from }) = self.problem.hints().ramp else { return };
        let mut guess =
            Vec::from_iter(self.problem.bounds().iter().map(|bounds| bounds.clamp(0.0)));
        self.problem.hints().start.iter().for_each(|(&index, &value)| guess[index] = value);
        let own = self.levels[0].parameter;
        if own == from || self.monitor.should_stop() {
            return self.try_start(&guess);
        }
        let course = Course { tolerance: TOLERANCE, ..Course::new(from, own, vec![own]) };
        let tracker =
            self.tracker.insert(Tracker::new(Corrector::new(self.problem, parameter), course));
        if !tracker.start(&guess, from, self.monitor) {
            let root = self.level_at(from).and_then(|mut easy| easy.solve(&guess, self.monitor));
            let restarted = root.zip(self.tracker.as_mut());
            if !restarted.is_some_and(|(root, tracker)| tracker.start(&root, from, self.monitor)) {
                return;
            }
        }
        self.walk(RAMP_STEPS, true);
    }

    /// Runs Newton's method on the problem itself.
    pub(super) fn try_start(&mut self, start: &[f64]) {
        if !self.monitor.should_stop()
            && let Some(root) = self.levels[0].solve(start, self.monitor)
        {
            self.insert(0, &root);
        }
    }

    /// Hops from low roots to others until patience or the `budget` of operations runs out.
    pub(super) fn hop(&mut self, budget: f64) {
        let overhead = OVERHEAD * self.problem.variable_count() as f64;
        let allowed = budget / (overhead + self.flops());
        if allowed < MIN_FACTORISATIONS
            || self.levels[0].roots.is_empty()
            || self.monitor.should_stop()
        {
            return;
        }
        let limit = self.factorisations() + allowed as u64;
        self.spread();
        let mut idle = 0;
        for hops in 1.. {
            let known: usize =
                self.levels.iter().map(|level| level.roots.len() - level.roots.len().min(1)).sum();
            if idle >= PATIENCE + PATIENCE_PER_ROOT * known
                || self.factorisations() >= limit
                || self.monitor.should_stop()
            {
                log::debug!("{hops} hops found {known} further roots");
                break;
            }
            let changes = self.changes;
            self.hop_once();
            idle = if self.changes == changes { idle + 1 } else { 0 };
            self.monitor
                .report(Progress::new(Phase::Search, hops).solutions(self.levels[0].roots.len()));
        }
    }

    /// The lowest roots of the problem itself.
    pub(super) fn into_roots(mut self, count: usize) -> Vec<Vec<f64>> {
        self.levels.swap_remove(0).roots.into_iter().take(count).map(|root| root.point).collect()
    }

    /// Adds the further levels, and traces the known roots to them.
    fn spread(&mut self) {
        let Some(Course { from, target, .. }) = self.tracker.as_ref().map(|t| t.course.clone())
        else {
            return;
        };
        let value = |multiple: f64| from + multiple * (target - from);
        let further = Vec::from_iter(LEVELS.into_iter().filter_map(|m| self.level_at(value(m))));
        self.levels.extend(further);
        let stops = self.levels.iter().map(|level| level.parameter).chain(RANGE.map(value));
        self.tracker.iter_mut().for_each(|tracker| tracker.course.stops = stops.clone().collect());
        for root in self.levels[0].roots.clone() {
            self.trace(0, &root.point);
        }
    }

    fn hop_once(&mut self) {
        // The problem's own level gets a double share.
        let index = self.rng.random_range(0..=self.levels.len()).saturating_sub(1);
        let index = if self.levels[index].roots.is_empty() { 0 } else { index };
        let (level, low) = (&mut self.levels[index], self.k.saturating_add(RUNNERS_UP));
        let rank = (self.rng.random::<f64>().powi(2) * level.roots.len().min(low) as f64) as usize;
        let start = level.perturb(rank, &mut self.rng, self.monitor);
        if let Some(root) = level.solve(&start, self.monitor)
            && self.insert(index, &root).is_some_and(|rank| rank < low)
        {
            self.trace(index, &root);
        }
    }

    /// Follows the branch through a root of a level in both directions.
    fn trace(&mut self, index: usize, root: &[f64]) {
        for backwards in [true, false] {
            let Some(tracker) = &mut self.tracker else { return };
            if !tracker.start(root, self.levels[index].parameter, self.monitor) {
                return;
            } else if backwards {
                tracker.turn_round();
            }
            self.walk(TRACE_STEPS, false);
        }
    }

    /// Advances the tracker and notes each root that it lands on, until it meets a known one or
    /// leaves the range, or after the `first_only` root.
    fn walk(&mut self, steps: usize, first_only: bool) {
        for step in 1..=steps {
            let Some(tracker) = &mut self.tracker else { return };
            if tracker.advance(self.monitor).is_err() {
                return;
            } else if first_only {
                self.monitor.report(Progress::new(Phase::Continuation, step as u64));
            }
            let parameter = tracker.parameter();
            if tracker.course.stops.contains(&parameter) {
                let root = tracker.position()[..self.problem.variable_count()].to_vec();
                let index = self.levels.iter().position(|level| level.parameter == parameter);
                if index.and_then(|index| self.insert(index, &root)).is_none() || first_only {
                    return;
                }
            }
        }
    }

    fn insert(&mut self, index: usize, root: &[f64]) -> Option<usize> {
        let rank = self.levels[index].insert(root)?;
        self.changes += usize::from(index == 0 && rank < self.k);
        Some(rank)
    }

    fn level_at(&self, value: f64) -> Option<Level> {
        let name = &self.problem.parameters()[self.problem.hints().ramp?.parameter].name;
        Some(Level::new(self.problem.with_parameter(name, value).ok()?, value))
    }

    /// The operations in one factorisation.
    fn flops(&self) -> f64 {
        match &self.tracker {
            Some(tracker) => tracker.corrector.flops(),
            None => self.levels[0].flops(),
        }
    }

    fn factorisations(&self) -> u64 {
        let traced = self.tracker.iter().map(|tracker| tracker.corrector.factorisations());
        self.levels.iter().map(|level| level.factorisations).chain(traced).sum()
    }
}
