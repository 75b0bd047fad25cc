//! The default strategy: rounds of local solves from starts that learn from the best solutions.
//!
//! Each start draws from its own random stream, and a round's fates are merged in the order drawn,
//! so the number of threads changes nothing but the time.

pub(crate) mod estimate;
pub(crate) mod guided;
mod noise;
mod rule;
mod starts;
mod trial;

use crate::candidates::polish::{Isolation, Polisher};
use crate::candidates::pool::{Insertion, Pool};
use crate::enumerate::{Options, Statistics};
use crate::poly::Evaluator;
use crate::problem::Bounds;
use crate::{Monitor, Phase, Progress};
use estimate::Estimate;
use noise::Noise;
use rand::SeedableRng;
use rayon::prelude::*;
use rule::Rule;
use starts::Sampler;
use std::sync::Mutex;
use trial::{Fate, Round};

pub(crate) type Random = rand_pcg::Pcg64Mcg;

/// A round has about this many operations, in at least 2 and at most 64 starts.
const ROUND_FLOPS: f64 = 3e8;
/// Where solutions are roots, SQP gets at most this share of the work.
const SQP_SHARE: f64 = 0.3;

/// How many of the points through which SQP ran off are kept.
const MAX_ESCAPES: usize = 8;

/// What a search reports besides its solutions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    pub(crate) statistics: Statistics,
    /// Whether the search ended on evidence that its list is right.
    pub(crate) convinced: bool,
    /// Scaled points through which SQP ran off towards infinity.
    pub(crate) escapes: Vec<Vec<f64>>,
}

/// Fills the pool until the [`rule`] is met. `estimate` is what a relaxation suggests.
pub(crate) fn run(
    pool: &mut Pool,
    estimate: Option<&Estimate>,
    options: &Options,
    monitor: &Monitor,
) -> Report {
    if monitor.should_stop() {
        return Report::default();
    }
    let mut search = Search::new(pool, estimate, options);
    while !monitor.should_stop()
        && !search.rule.is_met(search.pool.members())
        && !search.only_escapes()
    {
        let trials = search.run_round(&monitor.for_task());
        search.merge(trials);
        let progress = Progress::new(Phase::Search, search.report.statistics.starts);
        monitor.report(progress.solutions(search.pool.members().len().min(options.k)));
    }
    search.report.statistics.fewest_hits = search.rule.fewest_hits();
    search.report.convinced = search.rule.convinced;
    search.rule.log_summary(search.pool.members());
    search.report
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
    options: &'s Options,
    noise: Noise,
    cost: Evaluator,
    /// The workspaces that no thread is using.
    polishers: Mutex<Vec<Polisher<'a>>>,
    /// How many of the best solutions are kept, to make moves from.
    elite: usize,
    newton_flops: f64,
    sqp_flops_spent: f64,
    rule: Rule,
    report: Report,
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(pool: &'s mut Pool<'a>, estimate: Option<&'s Estimate>, options: &'s Options) -> Self {
        let (prepared, unknowns) = (pool.prepared, pool.prepared.unknowns());
        let polisher = Polisher::new(prepared);
        let sifted = prepared.is_determined() && !prepared.scaled().inequalities().is_empty();
        Self {
            estimate,
            options,
            noise: Noise::new(prepared.scaled()),
            cost: Evaluator::new([prepared.scaled().objective()], unknowns),
            elite: options.k.saturating_mul(2).saturating_add((3 * unknowns).clamp(20, 150)),
            newton_flops: polisher.newton.flops(),
            sqp_flops_spent: 0.0,
            polishers: Mutex::new(vec![polisher]),
            rule: Rule::new(options.k, unknowns, sifted, options.thoroughness),
            report: Report::default(),
            pool,
        }
    }

    fn run_round(&self, monitor: &Monitor) -> Vec<Trial> {
        let (prepared, members) = (self.pool.prepared, self.pool.members());
        let sampler = Sampler {
            noise: &self.noise,
            estimate: self.estimate,
            bounds: prepared.scaled().bounds(),
            elite: members,
        };
        let scaled_cost = |rank: usize| Some(members.get(rank)?.cost / prepared.scaling.cost_unit);
        let threshold = scaled_cost(self.elite - 1).unwrap_or(f64::INFINITY);
        let spread = threshold - scaled_cost(0).unwrap_or(0.0);
        let ceiling = if spread > 0.0 { threshold + 2.0 * spread } else { f64::INFINITY };
        let round = Round { pool: self.pool, cost: &self.cost, threshold, ceiling };

        let start_flops = if prepared.is_determined() {
            10.0 * self.newton_flops
        } else {
            20.0 * self.sqp_flops()
        };
        let starts = (ROUND_FLOPS / start_flops).clamp(2.0, 64.0) as usize;
        let by_sqp = self.sqp_starts(starts);
        // A resumed search does not draw the same starts again.
        let earlier = self.options.earlier.iter().map(|result| result.statistics.starts);
        let earlier_starts = earlier.fold(0, u64::wrapping_add);
        let trial = |slot: usize| {
            let index = earlier_starts.wrapping_add(self.report.statistics.starts + slot as u64);
            let mut random = Random::seed_from_u64(self.options.seed.rotate_left(40) ^ index);
            let start = sampler.draw(&mut random);
            let mut polisher = self.take_polisher();
            (polisher.newton_steps, polisher.sqp_steps) = (0, 0);
            let fate = if slot < by_sqp {
                round.seek_minimum(&start, &mut polisher, monitor)
            } else {
                round.seek_root(&start, &mut polisher, monitor)
            };
            let Polisher { newton_steps, sqp_steps, .. } = polisher;
            if let Ok(mut idle) = self.polishers.lock() {
                idle.push(polisher);
            }
            Trial { parents: start.parents, fate, newton_steps, sqp_steps }
        };
        (0..starts).into_par_iter().map(trial).collect()
    }

    /// Whether many starts have shown nothing but descents without end.
    fn only_escapes(&self) -> bool {
        let tried = self.rule.total.starts >= 500.0 * self.options.thoroughness;
        tried && self.pool.members().is_empty() && self.report.escapes.len() == MAX_ESCAPES
    }

    fn take_polisher(&self) -> Polisher<'a> {
        let idle = self.polishers.lock().ok().and_then(|mut idle| idle.pop());
        idle.unwrap_or_else(|| Polisher::new(self.pool.prepared))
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
        let ids: Vec<usize> = self.pool.members().iter().map(|member| member.id).collect();
        for Trial { parents, fate, newton_steps, sqp_steps } in trials {
            let hit = match fate {
                Fate::Known(rank) => Some(ids[rank]),
                Fate::Found(candidate) => match self.pool.insert(candidate) {
                    Insertion::New(rank) | Insertion::Known(rank) => {
                        Some(self.pool.members()[rank].id)
                    }
                    Insertion::Rejected => None,
                },
                Fate::Escaped(point) if self.report.escapes.len() < MAX_ESCAPES => {
                    self.report.escapes.push(point);
                    None
                }
                Fate::Escaped(_) | Fate::Lost => None,
            };
            if let Some(id) = hit.filter(|&id| parents.iter().all(|&rank| ids[rank] != id)) {
                self.rule.count_hit(id);
            }
            let by_sqp = if sqp_steps > 0 {
                sqp_steps as f64 * (self.sqp_flops() + OVERHEAD_FLOPS)
            } else {
                0.0
            };
            self.sqp_flops_spent += by_sqp;
            self.rule.total.flops +=
                by_sqp + newton_steps as f64 * (self.newton_flops + OVERHEAD_FLOPS);
            self.rule.total.starts += 1.0;
            self.report.statistics.starts += 1;
            self.report.statistics.iterations += (newton_steps + sqp_steps) as u64;
        }
        self.pool.truncate(self.elite);
    }
}
