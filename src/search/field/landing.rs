//! From a surrogate's root to a solution on the grid: the only steps whose cost grows with the grid.

use super::atlas::{Atlas, Entry, Fate};
use super::class::{self, Class, Kind};
use super::families;
use super::routes::{End, Route, Walker};
use super::setting::Setting;
use super::surrogate::{Direct, Solver, Surrogate, Variation, Workspace};
use crate::Monitor;
use crate::candidates::orbits::{self, Quota};
use crate::candidates::polish::{Candidate, Isolation, Polisher};
use crate::candidates::pool::{Insertion, Pool};
use crate::linalg::vector::{advance, max_norm};
use crate::problem::Goal;
use crate::search::rule::Rule;
use rayon::prelude::*;

/// A root that is far enough from a solution to need more long steps leads there only by chance.
const LONG_STEPS: usize = 4;
/// A wave slides freely if the grid holds it with less than this share of a smooth state's stiffness.
const SLIDING: f64 = 1e-5;
/// Landings that are made side by side, each with its own factors.
const BATCH: usize = 4;
/// After this many landings that gave nothing new, none is tried beyond the list.
const FRUITLESS: usize = 4;

/// The subgroups within which a singular root is looked for again.
const CENTRINGS: usize = 4;

/// How a root on the grid lies among its neighbours.
enum Nature {
    Regular,
    /// Singular to rounding, and yet held in place by its symmetry.
    Centred,
    /// One image in each of the continua that the symmetries give.
    Families(Vec<Vec<f64>>),
    /// Singular for another reason.
    Doubtful,
}

struct Landing {
    class: Class,
    nature: Nature,
    index: Option<usize>,
    /// How far it lies from the surrogate's root, relative to its length.
    miss: f64,
    steps: usize,
}

/// Carries roots to the grid, and the solutions to the pool.
pub(super) struct Lander<'a> {
    setting: &'a Setting<'a>,
    direct: &'a Direct<'a>,
    quota: Quota,
    /// The most by which a surrogate's cost has differed from the true one.
    cost_error: f64,
    /// The landings since the last that gave a new solution.
    fruitless: usize,
    /// The cost of each solution, how far the surrogate missed it, and how rough it is.
    pub(super) landed: Vec<Landed>,
    pub(super) steps: usize,
    /// The roots from which Newton's method reached no root on the grid.
    pub(super) spurious: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Landed {
    /// Of its class in the present atlas.
    pub(super) id: Option<usize>,
    pub(super) hits: u64,
    pub(super) cost: f64,
    pub(super) miss: f64,
    pub(super) state: Vec<f64>,
    pub(super) fate: Fate,
}

impl<'a> Lander<'a> {
    pub(super) fn new(setting: &'a Setting<'a>, direct: &'a Direct<'a>, quota: Quota) -> Self {
        Self {
            setting,
            direct,
            quota,
            cost_error: 0.0,
            fruitless: 0,
            landed: Vec::new(),
            steps: 0,
            spurious: 0,
        }
    }

    /// Settles the fate of each class in the list, and of those that an error in their costs may have kept out.
    pub(super) fn land_list(
        &mut self,
        atlas: &mut Atlas,
        rule: &mut Rule,
        surrogate: &dyn Surrogate,
        pool: &mut Pool,
        monitor: &Monitor,
    ) {
        while !monitor.should_stop() {
            let margin = if self.fruitless < FRUITLESS { 2.0 * self.cost_error } else { 0.0 };
            let last = atlas.filling().and_then(|filling| atlas.alive().nth(filling - 1));
            let limit =
                last.map_or(f64::INFINITY, |last| last.cost() + margin + 1e-8 * last.cost().abs());
            let is_due = |entry: &&Entry| entry.fate == Fate::Open && entry.class.cost <= limit;
            let due = Vec::from_iter(atlas.entries.iter().filter(is_due).take(BATCH));
            if due.is_empty() {
                return;
            }
            let land = |entry: &&Entry| (entry.id, self.land(&entry.class, surrogate, monitor));
            let landings: Vec<(usize, Option<Landing>)> =
                due.par_iter().with_max_len(1).map(land).collect();
            for (id, landing) in landings {
                let fate = match landing {
                    Some(landing) => self.admit(landing, pool, monitor),
                    None if monitor.should_stop() => Fate::Open,
                    None => {
                        self.spurious += 1;
                        Fate::Spurious
                    }
                };
                let Some(entry) = atlas.entries.iter_mut().find(|entry| entry.id == id) else {
                    continue;
                };
                log::debug!("a root of the cost {:e} lands: {fate:?}", entry.class.cost);
                entry.fate = fate;
                self.cost_error = self.cost_error.max((entry.class.cost - entry.cost()).abs());
                self.fruitless += 1;
                match (fate, self.landed.last_mut()) {
                    (Fate::Listed { .. }, Some(landed)) => {
                        (landed.id, self.fruitless) = (Some(id), 0)
                    }
                    // The starts that reached it have reached that solution.
                    (Fate::Repeated { cost }, _) => {
                        let original = self.landed.iter().find(|landed| landed.cost == cost);
                        let original = original.and_then(|landed| landed.id);
                        original.into_iter().for_each(|original| rule.merge(id, original));
                    }
                    _ => {}
                }
            }
            atlas.sort();
        }
    }

    fn land(&self, from: &Class, surrogate: &dyn Surrogate, monitor: &Monitor) -> Option<Landing> {
        let (&Self { setting, direct, .. }, start) = (self, surrogate.expand(from.root()));
        let (mut workspace, mut state) = (direct.workspace(), start.clone());
        let (route, subgroup) = match setting.elliptic.goal {
            Goal::Roots => (Route::Newton, &from.stabiliser[..]),
            Goal::Minimisers => (Route::Flow, &[0][..]),
        };
        direct.symmetrise(subgroup, &mut state);
        let mut walker = Walker::new(direct, &mut workspace, setting.rate, monitor);
        (walker.subgroup, walker.long_steps) = (subgroup, LONG_STEPS);
        // A surrogate's errors may have put a spike far from its place.
        let first = state.clone();
        let mut arrives = |route| {
            state.copy_from_slice(&first);
            walker.follow(route, &mut state) == End::Root
        };
        (arrives(route)
            || (route == Route::Newton
                && !setting.lu.is_narrow()
                && self.fruitless < FRUITLESS
                && arrives(Route::Drift(0.3))))
        .then_some(())?;
        // A field that vanishes to rounding vanishes.
        for (field, size) in setting.elliptic.layout.fields.iter().zip(&setting.sizes) {
            if max_norm(&state[field.clone()]) <= 1e-18 * size {
                state[field.clone()].fill(0.0);
            }
        }
        let mut class = Class::new(setting, direct, walker.solver, state.clone());
        // The sign of a weak eigenvalue needs the Jacobian at the root itself.
        if route == Route::Flow || class.blur > 1e-8 {
            walker.factor(&state, Variation::NONE).then_some(())?;
            class = Class::new(setting, direct, walker.solver, state);
        }
        if class.kind == Kind::Singular
            && let Some(centred) = self.centre(&class, &mut walker)
        {
            class = centred;
        }
        let steps = walker.steps;
        let nature = self.nature(&class, &mut workspace);
        let index = match nature {
            Nature::Regular => workspace.morse_index(),
            Nature::Families(_) => {
                // The eigenvalues of the directions along a family are zero, and are not counted.
                let shifted = Variation { shift: 10.0 * SLIDING * setting.rate, ..Variation::NONE };
                workspace
                    .factor(class.root(), shifted, monitor)
                    .then(|| workspace.morse_index())
                    .flatten()
            }
            Nature::Centred | Nature::Doubtful => None,
        };
        let mut error = start;
        advance(&mut error, -1.0, class.root());
        let miss = direct.length(&error) / class.length.max(0.1);
        let is_solution = route == Route::Newton || index.is_none_or(|index| index == 0);
        is_solution.then_some(Landing { class, nature, index, miss, steps })
    }

    /// A more symmetric root of the same cost. Far from the walls a front is a root to rounding wherever it
    /// lies, and the true one is in the middle. The walker is left with the factors at whichever is kept.
    fn centre<'w>(&'w self, class: &Class, walker: &mut Walker<'w>) -> Option<Class> {
        let &Self { setting, direct, .. } = self;
        let larger = setting.subgroups.iter().filter(|other| other.len() > class.stabiliser.len());
        let centred = larger.take(CENTRINGS).find_map(|subgroup| {
            let mut state = class.root().to_vec();
            direct.symmetrise(subgroup, &mut state);
            walker.subgroup = subgroup;
            let has_arrived = walker.follow(Route::Flow, &mut state) == End::Root
                && (direct.cost(&state) - class.cost).abs() <= class::SAME_COST * class.cost.abs()
                && walker.factor(&state, Variation::NONE);
            has_arrived.then(|| Class::new(setting, direct, walker.solver, state))
        });
        if centred.is_none() {
            walker.factor(class.root(), Variation::NONE);
        }
        centred
    }

    fn nature(&self, class: &Class, workspace: &mut Workspace) -> Nature {
        let (&Self { setting, direct, .. }, root) = (self, class.root());
        match class.kind {
            Kind::Regular => Nature::Regular,
            Kind::Wave => {
                let slides = |translation| {
                    let mut slope = super::translations::slope(translation, root);
                    let length = direct.length(&slope);
                    workspace.magnify(&mut slope);
                    length > 1e-6 && SLIDING * setting.rate * direct.length(&slope) > length
                };
                let is_family = setting.translations.iter().any(slides);
                if is_family {
                    Nature::Families(families::components(setting, root))
                } else {
                    Nature::Regular
                }
            }
            Kind::Singular => {
                // Images that lie along the flat direction are on one continuum, as a phase makes them.
                let flat = workspace.noise(root);
                let is_along = |image: &Vec<f64>| {
                    let mut chord = image.clone();
                    advance(&mut chord, -1.0, root);
                    let products = chord
                        .iter()
                        .zip(&flat)
                        .zip(direct.metric())
                        .map(|((a, b), w)| a * b * w * w);
                    products.sum::<f64>().abs() > 0.5 * direct.length(&chord) * direct.length(&flat)
                };
                if class.images.iter().any(is_along) {
                    Nature::Families(vec![root.to_vec()])
                } else if class::blur(direct, workspace, root, &class.stabiliser) <= class::SINGULAR
                {
                    Nature::Centred
                } else {
                    Nature::Doubtful
                }
            }
        }
    }

    fn admit(
        &mut self,
        Landing { class, nature, index, miss, steps }: Landing,
        pool: &mut Pool,
        monitor: &Monitor,
    ) -> Fate {
        let (prepared, elliptic) = (pool.prepared, self.setting.elliptic);
        let scale = |state: &[f64]| prepared.scaling.scale(&elliptic.to_problem(state));
        let (scaled, grace) = (scale(class.root()), &monitor.with_grace());
        self.steps += steps;
        let candidate = match nature {
            Nature::Regular => Some(Candidate { scaled, isolation: Isolation::Regular }),
            Nature::Centred => Some(Candidate { scaled, isolation: Isolation::Singular }),
            Nature::Doubtful => Polisher::new(prepared).polish(&scaled, monitor),
            Nature::Families(images) => {
                let entries = images.len();
                let rank = orbits::insert_families(
                    pool,
                    images.iter().map(|image| scale(image)).collect(),
                    index,
                );
                let cost = rank.map(|rank| pool.members()[rank].cost);
                return cost.map_or(Fate::Repeated { cost: class.cost }, |cost| {
                    self.note(class, miss, Fate::Listed { entries, cost, index, is_odd: None })
                });
            }
        };
        let rank = match candidate.map(|candidate| pool.insert(candidate)) {
            // An earlier run may have found it, but not its images.
            Some(Insertion::New(rank) | Insertion::Known(rank))
                if pool.members()[rank].kin.is_none() =>
            {
                rank
            }
            Some(Insertion::Known(rank)) => {
                return Fate::Repeated { cost: pool.members()[rank].cost };
            }
            _ => return Fate::Spurious,
        };
        let (id, cost) = (pool.members()[rank].id, pool.members()[rank].cost);
        index.into_iter().for_each(|index| pool.set_index(id, index));
        let entries = orbits::close(pool, rank, self.quota, grace)
            .unwrap_or(self.quota.k.max(class.images.len()));
        let is_odd = class.is_odd;
        self.note(class, miss, Fate::Listed { entries, cost, index, is_odd })
    }

    fn note(&mut self, mut class: Class, miss: f64, fate: Fate) -> Fate {
        if let Fate::Listed { cost, .. } = fate {
            self.landed.push(Landed {
                id: None,
                hits: 0,
                cost,
                miss,
                state: class.images.swap_remove(0),
                fate,
            });
        }
        fate
    }
}
