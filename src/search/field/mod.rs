//! The search of a discretised PDE, at a cost that hardly depends on its grid.
//!
//! The low solutions of an elliptic problem are smooth. So starts are composed of the lowest modes of
//! its diffusion, and followed on a [surrogate]: the projection on those modes or, where that is no
//! cheaper, the problem itself. One root of each symmetry class is then carried to the grid. If the
//! modes turn out too few, the search goes on with twice as many.

mod atlas;
mod class;
mod diffusion;
mod evidence;
mod explore;
mod families;
mod landing;
mod routes;
mod series;
mod setting;
mod sources;
mod spread;
mod surrogate;
mod translations;
mod units;

use super::random::Streams;
use super::request::{Request, Statistics, Support};
use super::rule::{Demands, Rule, Work};
use crate::candidates::pool::Pool;
use crate::linalg::DiagonalLu;
use crate::problem::{Elliptic, Goal, Group};
use crate::{Monitor, Phase, Progress};
use atlas::Atlas;
use diffusion::{Diffusion, Modes};
use explore::Explorer;
use landing::Lander;
use setting::Setting;
use sources::Palette;
use spread::Spread;
use surrogate::{Direct, Modal, Surrogate};

/// Fewer unknowns than this resolve no smooth function.
const FEWEST_UNKNOWNS: usize = 20;
/// Up to this many, equations in over 8 unknowns each hold most of the grid: nothing in them is local.
const DENSE_UNKNOWNS: usize = 150;
/// The modes of each field at first, and at the most.
const MODES: [usize; 2] = [48, 192];
/// Subspace iteration carries this many vectors for each mode that it keeps.
const SEEDS: f64 = 1.25;
/// The products of m modes span about 4m functions in two dimensions, and a quadrature needs more points.
const SAMPLE: usize = 8;
/// Modes that miss a listed solution by more than this share may miss others altogether.
const LARGEST_MISS: f64 = 0.05;
/// So may those with this many roots that lead to no solution, unless more do.
const MOST_SPURIOUS: usize = 3;
/// A solution that bends more than this has under 18 points to a wave, and may have rough neighbours.
const SMOOTH: f64 = 0.06;

/// Whether the grid is fine enough for the low solutions to be the smooth ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Resolution {
    Fine,
    Doubtful,
}

/// Fills the pool. `None` if the problem is not elliptic.
pub(super) fn run(
    pool: &mut Pool,
    request: Request,
    monitor: &Monitor,
) -> Option<(Statistics, Resolution)> {
    let prepared = pool.prepared;
    (prepared.unknowns() >= FEWEST_UNKNOWNS && !monitor.should_stop()).then_some(())?;
    let analyse = || {
        let elliptic = prepared.elliptic()?;
        let is_local =
            elliptic.size() > DENSE_UNKNOWNS || elliptic.local_entries() <= 8 * elliptic.size();
        is_local.then_some(())?;
        let (lu, spread) =
            rayon::join(|| DiagonalLu::new(&elliptic.pattern), || Spread::new(elliptic));
        let diffusion = Diffusion::new(elliptic, &lu, &spread, monitor)?;
        Some((elliptic, lu, spread, diffusion))
    };
    let (analysed, symmetry) = rayon::join(analyse, || prepared.symmetry(monitor));
    let (elliptic, lu, mut spread, diffusion) = analysed?;
    let symmetry = elliptic.adopt(&symmetry.restricted(&prepared.presolved.kept));
    let group = Group::new(&symmetry, elliptic.size());
    let mut count = MODES[0];
    let mut modes = modes_of(elliptic, &diffusion, &mut spread, &group, count, monitor)?;
    let setting = Setting::new(elliptic, diffusion, lu, symmetry, group, &modes);
    let direct = Direct::new(&setting);
    log::debug!(
        "{} fields of the sizes {:?}, and {} symmetries",
        elliptic.layout.fields.len(),
        setting.sizes,
        setting.group.order()
    );

    let mut search = Search {
        setting: &setting,
        lander: Lander::new(&setting, &direct, request.quota),
        streams: Streams { seed: request.seed, used: request.earlier_starts },
        statistics: Statistics::default(),
        request,
        pool,
        monitor,
    };
    loop {
        let fields = elliptic.layout.fields.len();
        let projected = Modal::flops_for(modes.dimension(), SAMPLE * count * fields, fields);
        let is_direct = !elliptic.layout.loose.is_empty() || direct.flops() <= 2.0 * projected;
        let can_grow =
            count < MODES[1] && elliptic.layout.fields.iter().any(|field| field.len() > 2 * count);
        // A plain state with many unstable modes has solutions with as many waves.
        let is_crowded =
            modes.columns.iter().zip(&setting.diffusion.reactions).any(|(columns, reaction)| {
                2 * modes.decays[columns.clone()].iter().filter(|&decay| decay < reaction).count()
                    > columns.len()
            });
        let suffices = !(is_crowded && can_grow && elliptic.goal == Goal::Roots)
            && if is_direct {
                search.stage(&direct, &modes, can_grow)
            } else {
                search.stage(
                    &Modal::new(&setting, &modes, &spread.choose(SAMPLE * count, &setting.group)),
                    &modes,
                    can_grow,
                )
            };
        count *= 2;
        let more =
            || modes_of(elliptic, &setting.diffusion, &mut spread, &setting.group, count, monitor);
        match (!suffices && can_grow).then(more).flatten() {
            Some(more) => modes = more,
            None => return Some(search.finish()),
        }
    }
}

fn modes_of(
    elliptic: &Elliptic,
    diffusion: &Diffusion,
    spread: &mut Spread,
    group: &Group,
    count: usize,
    monitor: &Monitor,
) -> Option<Modes> {
    let seeds = spread.choose((SEEDS * count as f64) as usize, group);
    diffusion.modes(elliptic, &seeds, count, monitor)
}

struct Search<'a, 'p> {
    setting: &'a Setting<'a>,
    lander: Lander<'a>,
    streams: Streams,
    statistics: Statistics,
    request: Request<'a>,
    pool: &'a mut Pool<'p>,
    monitor: &'a Monitor,
}

impl Search<'_, '_> {
    /// Searches one surrogate until the rule is met. Returns whether more modes are needless.
    fn stage(&mut self, surrogate: &dyn Surrogate, modes: &Modes, can_grow: bool) -> bool {
        let Self { setting, request, monitor, .. } = *self;
        log::debug!(
            "{} modes, {} unknowns, {:.1e} operations a step",
            modes.dimension(),
            surrogate.metric().len(),
            surrogate.flops()
        );
        let (palette, rule) = (
            Palette::new(setting, modes, surrogate.nodes()),
            Rule::new(demands(surrogate), request.thoroughness),
        );
        let mut explorer =
            Explorer::new(setting, surrogate, palette, Atlas::new(request.quota), rule);
        explorer.revisit(&mut self.lander.landed, monitor);
        let (degree, is_gradient) =
            (setting.elliptic.degree(), setting.elliptic.constraints.is_some());
        let is_met = |explorer: &mut Explorer| {
            explorer.rule.is_met(
                explorer.atlas.standing(),
                evidence::census(&explorer.atlas, degree, is_gradient),
            )
        };
        let interval = demands(surrogate).quiet.times(2.0);
        let (first, spurious) = (self.lander.landed.len(), self.lander.spurious);
        let mut is_misled;
        loop {
            // What has been found is landed now and then, and under a time limit while there is time.
            let share = monitor.with_share_of_time(0.5);
            let (mut spent, before) = (Work::default(), explorer.rule.total);
            while !share.should_stop() && !is_met(&mut explorer) && !spent.reaches(interval) {
                explorer.run_round(&mut self.streams, monitor);
                spent = explorer.rule.total.since(before);
                let listed = explorer.atlas.listed().map(|entry| entry.entries()).sum::<usize>();
                let progress = Progress::new(
                    Phase::Search,
                    self.statistics.starts + explorer.rule.total.starts as u64,
                );
                monitor.report(progress.solutions(listed.min(request.quota.k)));
            }
            let is_last = monitor.should_stop();
            let landing = if is_last { monitor.with_grace() } else { monitor.clone() };
            self.lander.land_list(
                &mut explorer.atlas,
                &mut explorer.rule,
                surrogate,
                self.pool,
                &landing,
            );
            is_misled = can_grow
                && setting.elliptic.goal == Goal::Roots
                && self.lander.spurious - spurious >= MOST_SPURIOUS.max(self.lander.landed.len());
            if is_last || is_misled || (!monitor.should_stop() && is_met(&mut explorer)) {
                break;
            }
        }
        for landed in &mut self.lander.landed {
            landed.hits = landed.id.map_or(landed.hits, |id| explorer.rule.hits_on(id));
        }
        let Statistics { starts, iterations, .. } = self.statistics;
        self.statistics = explorer.rule.statistics();
        self.statistics.starts += starts;
        self.statistics.iterations += iterations;
        if explorer.atlas.listed().any(|entry| entry.fate == atlas::Fate::Open) {
            self.statistics.support = self.statistics.support.min(Some(Support::Weak));
        }
        let highest = self.highest_listed();
        let is_missed = self.lander.landed[first..]
            .iter()
            .any(|landed| landed.cost <= highest && landed.miss > LARGEST_MISS);
        // A descent finds its way from afar.
        !((is_missed || is_misled) && setting.elliptic.goal == Goal::Roots)
            && self.statistics.support > Some(Support::Incomplete)
    }

    fn highest_listed(&self) -> f64 {
        let last = self.pool.members().get(self.request.quota.members(self.pool) - 1);
        last.map_or(f64::INFINITY, |last| last.cost + 1e-9 * last.cost.abs())
    }

    fn finish(mut self) -> (Statistics, Resolution) {
        let (elliptic, highest) = (self.setting.elliptic, self.highest_listed());
        let listed = self.lander.landed.iter().filter(|landed| landed.cost <= highest);
        let roughness = listed.map(|landed| self.setting.roughness(&landed.state)).reduce(f64::max);
        log::debug!("the listed solutions have a roughness of {roughness:?}");
        // Descents here ignore bounds, and so miss the minimisers that lie on them.
        let is_whole = elliptic.goal == Goal::Roots || !elliptic.is_constrained();
        if !is_whole {
            self.statistics.support = self.statistics.support.min(Some(Support::Weak));
        }
        let is_fine = is_whole
            && roughness.is_some_and(|roughness| roughness <= SMOOTH)
            && self.statistics.support > Some(Support::Incomplete);
        self.statistics.iterations += self.lander.steps as u64;
        (self.statistics, if is_fine { Resolution::Fine } else { Resolution::Doubtful })
    }
}

/// Where starts are cheap the list must outlast more of them.
fn demands(surrogate: &dyn Surrogate) -> Demands {
    let quiet = Work { starts: (5e8 / surrogate.flops()).clamp(200.0, 1200.0), flops: 3e10 };
    Demands { hits: 4.0, quiet, if_short: 2.0, patience: quiet.times(6.0) }
}
