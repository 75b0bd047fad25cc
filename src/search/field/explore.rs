//! Rounds of starts on a surrogate.

use super::atlas::{Atlas, Fate};
use super::class::Class;
use super::landing::Landed;
use super::routes::{End, Route, Walker};
use super::setting::Setting;
use super::sources::{self, Palette, Scene, Start};
use super::surrogate::{Solver, Surrogate, Variation};
use crate::Monitor;
use crate::linalg::vector::{advance, dot, move_from, scale};
use crate::problem::Goal;
use crate::search::random::{Random, Streams, choose, log_uniform};
use crate::search::rule::Rule;
use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};
use rayon::prelude::*;
use std::sync::Mutex;

/// A round has about this many operations in each step of its starts, and 2 to 32 starts.
const ROUND_FLOPS: f64 = 5e8;
/// The share of the starts that keep a symmetry, where there is one.
const SYMMETRIC: f64 = 0.5;
/// The factors on a pattern between which its balance is looked for.
const FACTORS: [f64; 7] = [0.04, 0.15, 0.35, 0.6, 1.0, 1.6, 3.0];
/// A root that passes a bound by this share of its field's size is taken to be infeasible.
const CLEARLY: f64 = 0.2;

enum Outcome {
    Known(usize),
    Found(Class),
    /// A root whose cost is too high to keep.
    High,
    Lost,
}

struct Trial {
    outcome: Outcome,
    parents: Vec<usize>,
    steps: usize,
}

pub(super) struct Explorer<'a> {
    pub(super) setting: &'a Setting<'a>,
    pub(super) surrogate: &'a dyn Surrogate,
    palette: Palette,
    /// The workspaces that no thread is using.
    solvers: Mutex<Vec<Box<dyn Solver + 'a>>>,
    pub(super) atlas: Atlas,
    pub(super) rule: Rule,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(
        setting: &'a Setting<'a>,
        surrogate: &'a dyn Surrogate,
        palette: Palette,
        atlas: Atlas,
        rule: Rule,
    ) -> Self {
        Self { setting, surrogate, palette, solvers: Mutex::default(), atlas, rule }
    }

    /// Looks for the roots at solutions that fewer modes have led to, which keep their fates and their hits.
    pub(super) fn revisit(&mut self, solutions: &mut [Landed], monitor: &Monitor) {
        let visit = |landed: &Landed| {
            let nearby = self.surrogate.project(&landed.state);
            let start = Start { point: nearby.clone(), parents: Vec::new(), ground: None };
            let trial = self.with_solver(|solver| {
                self.follow(start, self.plain_route(), &[0], solver, monitor)
            });
            let Outcome::Found(class) = trial.outcome else { return None };
            self.surrogate
                .are_within(class.root(), &nearby, 0.1 * class.length.max(0.1))
                .then_some(class)
        };
        let classes: Vec<Option<Class>> = solutions.par_iter().map(visit).collect();
        for (landed, class) in solutions.iter_mut().zip(classes) {
            landed.id = class
                .map(|class| self.atlas.insert(class, landed.fate, self.setting, self.surrogate));
            landed.id.into_iter().for_each(|id| self.rule.credit(id, landed.hits));
        }
    }

    pub(super) fn run_round(&mut self, streams: &mut Streams, monitor: &Monitor) {
        let scene = Scene::new(self.setting, self.surrogate, &self.palette, &self.atlas);
        let trial = |mut random: Random| {
            self.with_solver(|solver| {
                let mut start = sources::any(&scene, &mut random).draw(&scene, solver, &mut random);
                let subgroup = self.impose_symmetry(&mut start.point, &mut random);
                if let Some(ground) = start.ground.take() {
                    self.balance(ground, &mut start.point, subgroup, solver, &mut random);
                }
                let route = self.route(&mut random);
                self.follow(start, route, subgroup, solver, monitor)
            })
        };
        let starts = (ROUND_FLOPS / self.surrogate.flops()).clamp(2.0, 32.0) as usize;
        let trials = streams.take(starts).into_par_iter().with_max_len(1).map(trial).collect();
        self.merge(trials);
    }

    fn with_solver<R>(&self, job: impl FnOnce(&mut dyn Solver) -> R) -> R {
        let idle = self.solvers.lock().ok().and_then(|mut idle| idle.pop());
        let mut solver = idle.unwrap_or_else(|| self.surrogate.solver());
        let result = job(solver.as_mut());
        if let Ok(mut idle) = self.solvers.lock() {
            idle.push(solver);
        }
        result
    }

    fn plain_route(&self) -> Route {
        if self.setting.elliptic.goal == Goal::Minimisers { Route::Flow } else { Route::Newton }
    }

    fn route(&self, random: &mut Random) -> Route {
        let continuation = Route::Continuation(log_uniform(random, 0.4, 4.0));
        // In one dimension Newton's method has so many steps that it moves a spike by itself.
        let drifting = if self.setting.lu.is_narrow() { 0.0 } else { 0.25 };
        let drift = Route::Drift(log_uniform(random, 0.2, 2.0));
        let shares = [
            (Route::Newton, 0.9 - drifting),
            (drift, drifting),
            (Route::Flow, 0.05),
            (continuation, 0.05),
        ];
        let is_free = self.setting.elliptic.goal == Goal::Roots;
        choose(random, shares.into_iter().filter(|_| is_free)).unwrap_or(self.plain_route())
    }

    /// Perhaps projects a start on the fixed points of a subgroup, and returns the subgroup to keep.
    /// There the solutions are fewer, and directions along which a pattern drifts are ruled out.
    fn impose_symmetry(&self, point: &mut [f64], random: &mut Random) -> &'a [usize] {
        let (length, original) = (self.surrogate.length(point), point.to_vec());
        for _ in (0..3)
            .filter(|_| !self.setting.subgroups.is_empty())
            .take(3 * usize::from(random.random_bool(SYMMETRIC)))
        {
            let Some(subgroup) = self.setting.subgroups.choose(random) else { break };
            self.surrogate.symmetrise(subgroup, point);
            let share = self.surrogate.length(point) / length;
            if share * (subgroup.len() as f64).sqrt() > 0.5 {
                // Copies of a bump keep their height, and a wave that was symmetric stays as it was.
                scale(point, share.powf(-random.random_range(1.0..2.0)));
                // A descent must be free to leave a saddle.
                return if self.setting.elliptic.goal == Goal::Roots { subgroup } else { &[0] };
            }
            point.copy_from_slice(&original);
        }
        &[0]
    }

    /// Rescales what a start adds to its ground, so that the equations have no component along it. For an
    /// energy that is the projection on Nehari's manifold, where every solution lies.
    fn balance(
        &self,
        mut ground: Vec<f64>,
        point: &mut [f64],
        subgroup: &[usize],
        solver: &mut dyn Solver,
        random: &mut Random,
    ) {
        self.surrogate.symmetrise(subgroup, &mut ground);
        let (mut pattern, mut values) = (point.to_vec(), point.to_vec());
        advance(&mut pattern, -1.0, &ground);
        let test =
            Vec::from_iter(pattern.iter().zip(self.surrogate.metric()).map(|(x, w)| x * w * w));
        let mut component = |factor: f64| {
            move_from(point, &ground, factor, &pattern);
            solver.residual(point, 1.0, &mut values);
            dot(&test, &values) / factor
        };
        let components = FACTORS.map(&mut component);
        let crossings = (1..FACTORS.len()).filter(|&k| components[k - 1] * components[k] < 0.0);
        let factor = crossings.choose(random).map_or(1.0, |k| {
            let share = components[k - 1] / (components[k - 1] - components[k]);
            FACTORS[k - 1] + share * (FACTORS[k] - FACTORS[k - 1])
        });
        move_from(point, &ground, factor, &pattern);
    }

    fn follow(
        &self,
        start: Start,
        route: Route,
        subgroup: &[usize],
        solver: &mut dyn Solver,
        monitor: &Monitor,
    ) -> Trial {
        let (Self { setting, surrogate, atlas, .. }, Start { mut point, parents, .. }) =
            (self, start);
        let lookout = |point: &[f64], reach| atlas.find(*surrogate, point, reach);
        let monitor = &monitor.for_task();
        let mut walker = Walker::new(*surrogate, solver, setting.rate, monitor);
        (walker.subgroup, walker.lookout) = (subgroup, &lookout);
        if !walker.is_defined_at(&point) {
            // As a rule it is the fields themselves that must be positive.
            let folded = surrogate.to_nodes(&point).into_iter().map(f64::abs);
            (point, walker.subgroup) = (surrogate.fit(&Vec::from_iter(folded)), &[0]);
        }
        let outcome = match walker.follow(route, &mut point) {
            End::Known(id) => Outcome::Known(id),
            End::Lost => Outcome::Lost,
            End::Root => match surrogate.cost(&point) {
                cost if !cost.is_finite() => Outcome::Lost,
                cost if cost > atlas.ceiling() => Outcome::High,
                // How regular a root is shows only in the Jacobian at the root itself.
                _ if !walker.factor(&point, Variation::NONE) => Outcome::Lost,
                _ => Outcome::Found(Class::new(setting, *surrogate, walker.solver, point)),
            },
        };
        Trial { outcome, parents, steps: walker.steps }
    }

    fn merge(&mut self, trials: Vec<Trial>) {
        for Trial { outcome, parents, steps } in trials {
            let hit = match outcome {
                Outcome::Known(id) => Some(id),
                Outcome::Found(class) => {
                    let fate =
                        if self.breaks_bounds(class.root()) { Fate::Spurious } else { Fate::Open };
                    Some(self.atlas.insert(class, fate, self.setting, self.surrogate))
                }
                Outcome::High => {
                    self.atlas.has_overflowed = true;
                    None
                }
                Outcome::Lost => None,
            };
            let hit = hit.filter(|id| !parents.contains(id));
            self.rule.count(hit, steps, steps as f64 * self.surrogate.flops());
        }
    }

    fn breaks_bounds(&self, root: &[f64]) -> bool {
        let elliptic = self.setting.elliptic;
        let breaks = |(&node, value): (&usize, f64)| {
            let range = elliptic.problem.bounds().get(elliptic.layout.order[node]);
            let size = self.setting.sizes[self.setting.part_of(node)];
            range.is_some_and(|range| {
                (range.clamp(value) - value).abs() > CLEARLY * size.max(value.abs())
            })
        };
        elliptic.is_constrained()
            && self.surrogate.nodes().iter().zip(self.surrogate.to_nodes(root)).any(breaks)
    }
}
