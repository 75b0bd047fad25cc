//! The roots of a generic relative of the user's system.
//!
//! The relative keeps the terms of highest degree and has random coefficients on the others. It
//! thus shares the user's solutions at infinity, which absorb the surplus paths of the start
//! system, while its finite roots are regular and of ordinary size. Surplus paths can be given up
//! early here, and only the few that remain need be followed with great care.

use super::PathCounts;
use super::arithmetic::{Wide, converted, extended, size, widened};
use super::endpoint::Endpoint;
use super::ledger::{Fate, Ledger, batch_size};
use super::plan::{Plan, in_unknowns};
use super::reduce::{Exact, Reduction};
use super::start::{StartSystem, Subdivision, random_phase};
use super::support::Support;
use super::track::{Care, End, Leg, Route, Target};
use crate::poly::{Monomial, Rational};
use crate::roots::{Complex64, ComplexRational};
use crate::{Monitor, Phase, Progress, Result};
use dashu_int::ops::BitTest;
use num_complex::Complex;
use rand::Rng;
use rayon::prelude::*;
use std::iter::zip;

/// Coordinates below this size are measured absolutely.
pub(super) const FLOOR: f64 = 1e-2;

/// The generic system, in the units in which all paths are followed.
#[derive(Debug)]
pub(super) struct Generic {
    pub(super) reduction: Reduction,
    pub(super) support: Support,
    /// The random value of the parameter, if there is one.
    pub(super) parameter: ComplexRational,
    pub(super) coefficients: Vec<Complex<Wide>>,
    depth: f64,
}

/// Its roots, and the account of the paths that led to none.
#[derive(Debug)]
pub(super) struct Fibre {
    pub(super) roots: Ledger,
    pub(super) lost: PathCounts,
}

impl Generic {
    /// # Errors
    /// If the system cannot be scaled.
    pub(super) fn new(plan: &Plan, parameter: ComplexRational, rng: &mut impl Rng) -> Result<Self> {
        let reduction = plan.reduction.scaled(&parameter)?;
        let support = plan.support.clone();
        let given = support
            .coefficients(&reduction.at(&parameter).equations)
            .map(|c| widened(&c))
            .collect();
        let depth = depth(&reduction);
        let mut generic = Self { reduction, support, parameter, coefficients: given, depth };
        generic.coefficients = generic.relative(rng);
        Ok(generic)
    }

    /// The same terms of highest degree, with new lower ones.
    fn relative(&self, rng: &mut impl Rng) -> Vec<Complex<Wide>> {
        zip(&self.coefficients, self.support.lower_order())
            .map(|(&kept, lower)| if lower { extended(random_phase(rng)) } else { kept })
            .collect()
    }

    /// Finds the roots. `on_roots` sees the list whenever it may have grown, and returns the number
    /// of solutions to report, so that a run that is stopped has some to show.
    pub(super) fn solve(
        &self,
        subdivision: Option<Subdivision>,
        paths: u64,
        rng: &mut impl Rng,
        monitor: &Monitor,
        on_roots: &mut dyn FnMut(&Ledger) -> usize,
    ) -> Fibre {
        let mut roots = Ledger::new(FLOOR);
        let total = usize::try_from(paths).unwrap_or(usize::MAX);
        if total == 0 || monitor.should_stop() {
            return Fibre {
                roots,
                lost: PathCounts { total, unfinished: total, ..PathCounts::default() },
            };
        }
        let start = match subdivision {
            Some(cells) => {
                let sizes = self.coefficients.iter().map(|&c| size(c).max(f64::MIN_POSITIVE));
                StartSystem::polyhedral(&self.support, cells, sizes, rng)
            }
            None => StartSystem::total_degree(&self.support, rng),
        };
        debug_assert_eq!(start.root_count(), total);
        let route = self.route(&converted(&start.coefficients), &self.coefficients, rng, monitor);
        let follow = |path: usize, care: Care| match start.root(path, care, monitor) {
            Some(root) => route.follow(&Endpoint::new(root, 0.0, None), care),
            None if monitor.should_stop() => End::Unfinished,
            None => End::Failed,
        };
        let mut report = |roots: &Ledger| {
            let progress = Progress::new(Phase::Homotopy, roots.fates.len() as u64).of(paths);
            monitor.report(progress.solutions(on_roots(roots)));
        };
        while roots.fates.len() < total && !monitor.should_stop() {
            roots.extend(batch_size(monitor).min(total - roots.fates.len()), &follow);
            report(&roots);
        }
        roots.retrack(&follow, monitor);
        report(&roots);

        let reached = roots.entries.len();
        self.complete(&mut roots, total, rng, monitor, &mut report);
        let recovered = roots.entries.len() - reached;
        log::debug!("{reached} generic roots from {total} paths, and {recovered} from loops");
        let rest = total.saturating_sub(roots.entries.len());
        let unfinished = rest.min(total - roots.fates.len() + roots.count(Fate::Unfinished));
        let at_infinity =
            (rest - unfinished).min(roots.count(Fate::Infinite).saturating_sub(recovered));
        let failed = rest - unfinished - at_infinity;
        Fibre {
            roots,
            lost: PathCounts { total, at_infinity, failed, unfinished, ..PathCounts::default() },
        }
    }

    /// Carries the roots around random loops of relatives until a loop brings no new one.
    ///
    /// Such loops can take any root to any other, so they recover a root whose path was given up
    /// too soon or jumped to one that diverges.
    fn complete(
        &self,
        roots: &mut Ledger,
        bound: usize,
        rng: &mut impl Rng,
        monitor: &Monitor,
        report: &mut dyn FnMut(&Ledger),
    ) {
        const MAX_LOOPS: usize = 8;
        for _ in 0..MAX_LOOPS {
            let known = roots.entries.len();
            let relative = self.relative(rng);
            let out = self.route(&self.coefficients, &relative, rng, monitor);
            let back = self.route(&relative, &self.coefficients, rng, monitor);
            let around = |root: &Endpoint| match out.follow(root, Care::USUAL) {
                End::Regular(halfway) => back.follow(&halfway, Care::USUAL),
                end => end,
            };
            let mut done = 0;
            while done < roots.entries.len()
                && roots.entries.len() < bound
                && !monitor.should_stop()
            {
                let batch =
                    &roots.entries[done..roots.entries.len().min(done + batch_size(monitor))];
                done += batch.len();
                let ends: Vec<End> =
                    batch.par_iter().with_max_len(1).map(|entry| around(&entry.endpoint)).collect();
                for end in ends {
                    if let End::Regular(endpoint) = end {
                        roots.enter(endpoint, false);
                    }
                }
                report(roots);
            }
            if roots.entries.len() == known {
                return;
            }
        }
    }

    fn route<'a>(
        &'a self,
        source: &[Complex<Wide>],
        target: &[Complex<Wide>],
        rng: &mut impl Rng,
        monitor: &'a Monitor,
    ) -> Route<'a> {
        // Between relatives the leading terms have the factor 1 − t + tγ, which must keep from 0.
        let gamma = Complex64::cis(rng.random_range(0.5..2.0));
        Route::new(
            &self.support,
            FLOOR,
            Leg::between(source, gamma, target),
            Target::Generic { depth: self.depth },
            monitor,
        )
    }
}

/// The time −ln t at which a growing path to the generic system is given up.
///
/// That loses a root only if a relative change of t in the leading coefficients sends it to
/// infinity. Short fractions are seldom so close to a degenerate form, but 1 + 10⁻²⁰ is, so the
/// depth grows from t = 10⁻⁸ with the length of the ratios between those coefficients.
fn depth(reduction: &Reduction) -> f64 {
    const LEAST: f64 = 18.4;
    /// The least depth covers ratios of this many bits, and precision runs out beyond the other.
    const BITS: [usize; 2] = [12, 200];
    let n = reduction.equations.len();
    // Powers of two come from the choice of units.
    let odd_bits = |part: &Rational| {
        let (above, below) = (part.numerator(), part.denominator());
        let above = above.bit_len().saturating_sub(above.trailing_zeros().unwrap_or(0));
        above.max(below.bit_len() - below.trailing_zeros().unwrap_or(0))
    };
    let longest = |equation: &Exact| {
        let order = |monomial: &Monomial| in_unknowns(monomial, n).degree();
        let degree = equation.terms().map(|(monomial, _)| order(monomial)).max()?;
        let mut leading = equation.terms().filter(|(m, _)| order(m) == degree).map(|(_, c)| c);
        let first = leading.next()?;
        leading.map(|c| c / first).map(|ratio| odd_bits(&ratio.re).max(odd_bits(&ratio.im))).max()
    };
    let bits = reduction.equations.iter().filter_map(longest).max().unwrap_or(0);
    LEAST + (bits.clamp(BITS[0], BITS[1]) - BITS[0]) as f64 * std::f64::consts::LN_2
}
