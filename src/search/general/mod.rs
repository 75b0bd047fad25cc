//! The search among all vectors: rounds of local solves from starts that learn from the best solutions.
//!
//! A round's fates are merged in the order drawn, so the number of threads changes nothing but the time.

mod noise;
mod starts;
mod trial;

use super::estimate::{Allowance, Estimate};
use super::random::{Random, Streams};
use super::request::{Report, Request};
use super::rule::{Census, Demands, Rule, Standing, Work};
use crate::candidates::orbits;
use crate::candidates::polish::{Isolation, Polisher};
use crate::candidates::pool::{Insertion, Member, Pool};
use crate::poly::Evaluator;
use crate::problem::Bounds;
use crate::{Monitor, Phase, Progress};
use noise::Noise;
use rayon::prelude::*;
use starts::Sampler;
use std::sync::Mutex;
use trial::{Fate, Round};

/// The hits wanted on each listed solution: a third of the unknowns, within this range. The more
/// unknowns, the more the basins differ in size, and the less one solution says of another.
const HITS: [f64; 2] = [8.0, 13.0];

/// A round has about this many operations, in at least 2 and at most 64 starts.
const ROUND_FLOPS: f64 = 3e8;
/// Where solutions are roots, SQP gets at most this share of the work.
const SQP_SHARE: f64 = 0.3;

/// How many of the points through which SQP ran off are kept.
const MAX_ESCAPES: usize = 8;

/// Fills the pool until the [rule](super::rule) is met.
pub(super) fn run(pool: &mut Pool, request: Request, monitor: &Monitor) -> Report {
    let prepared = pool.prepared;
    let estimate = Estimate::new(prepared, request.backend, Allowance::Full, monitor);
    let mut search = Search::new(pool, estimate.as_ref(), request);
    let origin = prepared.to_scaled(&vec![0.0; prepared.problem.variable_count()]);
    for start in [&origin].into_iter().chain(estimate.iter().flat_map(|estimate| &estimate.points))
    {
        let mut polisher = search.take_polisher();
        if let Some(candidate) = polisher.polish(start, monitor) {
            search.pool.insert(candidate);
        }
        search.put_back(polisher);
    }
    while !monitor.should_stop() && !search.is_done(monitor) {
        let streams = search.streams.take(search.round_size());
        let trials = search.run_round(streams, &monitor.for_task());
        search.merge(trials);
        let progress = Progress::new(Phase::Search, search.rule.total.starts as u64);
        monitor.report(progress.solutions(search.pool.members().len().min(request.quota.k)));
    }
    let (statistics, escapes) = (search.rule.statistics(), search.escapes);
    Report { statistics, escapes, bound: estimate.and_then(|estimate| estimate.bound) }
}

/// `is_sifted` says that inequalities pick the solutions out of the roots. Solutions are then poor guides
/// to each other, and the list must stand for longer.
fn demands(k: usize, unknowns: usize, is_sifted: bool) -> Demands {
    let (size, wanted) = (unknowns as f64 + 5.0, k.min(5) as f64);
    Demands {
        hits: (unknowns as f64 / 3.0).clamp(HITS[0], HITS[1]),
        quiet: Work { starts: if is_sifted { 1000.0 } else { 60.0 } * size, flops: 1e9 * wanted },
        if_short: 8.0,
        patience: Work { starts: 100.0 * size * size, flops: 1.5e10 * wanted },
    }
}

struct Trial {
    parents: Vec<usize>,
    fate: Fate,
    newton_steps: usize,
    sqp_steps: usize,
}

struct Search<'s, 'a> {
    pool: &'s mut Pool<'a>,
    estimate: Option<&'s Estimate>,
    request: Request<'s>,
    streams: Streams,
    noise: Noise,
    /// Where starts are drawn.
    bounds: Vec<Bounds>,
    cost: Evaluator,
    /// The workspaces that no thread is using.
    polishers: Mutex<Vec<Polisher<'a>>>,
    /// How many of the best solutions are kept, to make moves from.
    elite: usize,
    newton_flops: f64,
    sqp_flops_spent: f64,
    rule: Rule,
    escapes: Vec<Vec<f64>>,
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(pool: &'s mut Pool<'a>, estimate: Option<&'s Estimate>, request: Request<'s>) -> Self {
        let (prepared, unknowns) = (pool.prepared, pool.prepared.unknowns());
        let polisher = Polisher::new(prepared);
        let sifted = prepared.is_determined() && !prepared.scaled().inequalities().is_empty();
        Self {
            estimate,
            request,
            streams: Streams { seed: request.seed, used: request.earlier_starts },
            noise: Noise::new(prepared.scaled()),
            bounds: prepared.scaled().bounds_in_domain(),
            cost: Evaluator::new([prepared.scaled().objective()], unknowns),
            elite: request.quota.k.saturating_mul(2).saturating_add((3 * unknowns).clamp(20, 150)),
            newton_flops: polisher.newton.flops(),
            sqp_flops_spent: 0.0,
            polishers: Mutex::new(vec![polisher]),
            rule: Rule::new(demands(request.quota.k, unknowns, sifted), request.thoroughness),
            escapes: Vec::new(),
            pool,
        }
    }

    fn run_round(&self, streams: Vec<Random>, monitor: &Monitor) -> Vec<Trial> {
        let (prepared, members) = (self.pool.prepared, self.pool.members());
        let sampler = Sampler {
            noise: &self.noise,
            estimate: self.estimate,
            bounds: &self.bounds,
            elite: members,
        };
        let scaled_cost = |rank: usize| Some(members.get(rank)?.cost / prepared.scaling.cost_unit);
        let threshold = scaled_cost(self.elite - 1).unwrap_or(f64::INFINITY);
        let spread = threshold - scaled_cost(0).unwrap_or(0.0);
        let ceiling = if spread > 0.0 { threshold + 2.0 * spread } else { f64::INFINITY };
        let round = Round { pool: self.pool, cost: &self.cost, threshold, ceiling };

        let by_sqp = self.sqp_starts(streams.len());
        let trial = |(slot, mut random): (usize, Random)| {
            let start = sampler.draw(&mut random);
            let mut polisher = self.take_polisher();
            (polisher.newton_steps, polisher.sqp_steps) = (0, 0);
            let fate = if slot < by_sqp {
                round.seek_minimum(&start, &mut polisher, monitor)
            } else {
                round.seek_root(&start, &mut polisher, monitor)
            };
            let Polisher { newton_steps, sqp_steps, .. } = polisher;
            self.put_back(polisher);
            Trial { parents: start.parents, fate, newton_steps, sqp_steps }
        };
        streams.into_par_iter().enumerate().map(trial).collect()
    }

    fn round_size(&self) -> usize {
        let is_determined = self.pool.prepared.is_determined();
        let flops = if is_determined { 10.0 * self.newton_flops } else { 20.0 * self.sqp_flops() };
        (ROUND_FLOPS / flops).clamp(2.0, 64.0) as usize
    }

    /// Closes the list under the symmetries, and asks the rule.
    fn is_done(&mut self, monitor: &Monitor) -> bool {
        orbits::close_list(self.pool, self.request.quota, monitor);
        let wanted = self.request.quota.members(self.pool);
        self.elite = self.elite.max(wanted.saturating_add(self.request.quota.k));
        let mut classes = self.pool.members().iter().map(Member::class);
        let standing = Standing {
            listed: classes.by_ref().take(wanted).collect(),
            runners_up: classes.take(self.request.quota.k - 1).collect(),
            is_short: self.pool.members().len() < wanted,
        };
        self.rule.is_met(standing, Census::Silent) || self.only_escapes()
    }

    /// Whether many starts have shown nothing but descents without end.
    fn only_escapes(&self) -> bool {
        let tried = self.rule.total.starts >= 500.0 * self.request.thoroughness;
        tried && self.pool.members().is_empty() && self.escapes.len() == MAX_ESCAPES
    }

    fn take_polisher(&self) -> Polisher<'a> {
        let idle = self.polishers.lock().ok().and_then(|mut idle| idle.pop());
        idle.unwrap_or_else(|| Polisher::new(self.pool.prepared))
    }

    fn put_back(&self, polisher: Polisher<'a>) {
        if let Ok(mut idle) = self.polishers.lock() {
            idle.push(polisher);
        }
    }

    /// How many of a round's starts go to SQP. Where solutions are roots it is needed only if
    /// constraints reject most of them, or the equations are dependent.
    fn sqp_starts(&self, starts: usize) -> usize {
        let (problem, members) = (self.pool.prepared.scaled(), self.pool.members());
        if !self.pool.prepared.is_determined() {
            return starts;
        }
        let constrained = !problem.inequalities().is_empty()
            || problem.bounds().iter().any(|&bounds| bounds != Bounds::FREE);
        let dependent = members.iter().any(|member| member.isolation == Isolation::Continuum)
            || (members.is_empty() && self.rule.total.starts > 0.0);
        let affordable = self.sqp_flops_spent <= SQP_SHARE * self.rule.total.flops;
        if (constrained || dependent) && affordable { starts.div_ceil(8) } else { 0 }
    }

    fn sqp_flops(&self) -> f64 {
        self.pool.prepared.program().map_or(1.0, |program| program.flops())
    }

    fn merge(&mut self, trials: Vec<Trial>) {
        const OVERHEAD_FLOPS: f64 = 5e3;
        // Ranks shift as members come in, so go by the ids that they had during the round.
        let ids: Vec<usize> = self.pool.members().iter().map(Member::class).collect();
        for Trial { parents, fate, newton_steps, sqp_steps } in trials {
            let hit = match fate {
                Fate::Known(rank) => Some(ids[rank]),
                Fate::Found(candidate) => match self.pool.insert(candidate) {
                    Insertion::New(rank) | Insertion::Known(rank) => {
                        Some(self.pool.members()[rank].class())
                    }
                    Insertion::Rejected => None,
                },
                Fate::Escaped(point) if self.escapes.len() < MAX_ESCAPES => {
                    self.escapes.push(point);
                    None
                }
                Fate::Escaped(_) | Fate::Lost => None,
            };
            let hit = hit.filter(|&id| parents.iter().all(|&rank| ids[rank] != id));
            let by_sqp = if sqp_steps > 0 {
                sqp_steps as f64 * (self.sqp_flops() + OVERHEAD_FLOPS)
            } else {
                0.0
            };
            self.sqp_flops_spent += by_sqp;
            let by_newton = newton_steps as f64 * (self.newton_flops + OVERHEAD_FLOPS);
            self.rule.count(hit, newton_steps + sqp_steps, by_sqp + by_newton);
        }
        self.pool.truncate(self.elite);
    }
}
