//! The last homotopy, from the generic system to the user's, and the classification of its ends.

use super::arithmetic::{Wide, size, widened};
use super::certify::Certifier;
use super::cluster::simple_root_near;
use super::dimension::{finds_component, is_on_component};
use super::generic::{FLOOR, Generic};
use super::ledger::{Fate, Ledger};
use super::plan::in_unknowns;
use super::reduce::{Exact, Reduction};
use super::restore::Restorer;
use super::track::{Leg, Route, Target};
use super::{PathCounts, Roots};
use crate::roots::ComplexRational;
use crate::{Monitor, Polynomial, Stop};
use num_complex::Complex;
use num_traits::{One, Zero};
use rand::Rng;

/// How far beyond the span of the coefficients a path is followed before it counts as diverging.
const HORIZON: f64 = 1e40;
/// A singular end with a larger residual is no root, and its paths have failed.
const MAX_RESIDUAL: f64 = 1e-6;

/// The user's system at one value of the parameter, in the generic system's units.
#[derive(Debug)]
pub(super) struct Descent<'a> {
    generic: &'a Generic,
    given: Reduction,
    certifier: Certifier,
    leg: Leg,
    floor: f64,
    horizon: f64,
}

impl<'a> Descent<'a> {
    pub(super) fn new(generic: &'a Generic, parameter: &ComplexRational) -> Self {
        let given = generic.reduction.at(parameter);
        let leg = leg(generic, &given, parameter);
        let sizes = || leg.target().iter().filter(|c| !c.is_zero()).map(|&c| size(c));
        let span = sizes().fold(1.0, f64::max) / sizes().fold(1.0, f64::min);
        // Coefficients that are far apart allow roots that are far from 1, either way.
        let floor = (1e4 / span).clamp(1e-100, FLOOR);
        let certifier = Certifier::new(&given.equations, floor);
        Self { generic, given, certifier, leg, floor, horizon: HORIZON * span }
    }

    pub(super) fn route<'b>(&'b self, monitor: &'b Monitor) -> Route<'b> {
        let target = Target::Given { certifier: &self.certifier, horizon: self.horizon };
        Route::new(&self.generic.support, self.floor, self.leg.clone(), target, monitor)
    }

    pub(super) fn ledger(&self) -> Ledger {
        Ledger::new(self.floor)
    }

    /// The result, from the ends of the paths that leave `starts` generic roots. `equations` are
    /// the user's own, and `paths` accounts for those that were lost before this leg.
    pub(super) fn conclude(
        &self,
        equations: &[Exact],
        ends: &Ledger,
        starts: usize,
        mut paths: PathCounts,
        rng: &mut impl Rng,
        monitor: &Monitor,
    ) -> Roots {
        let restorer = Restorer::new(equations, &self.given.originals, self.floor);
        let mut roots = Vec::new();
        for entry in &ends.entries {
            if !entry.singular {
                paths.regular += 1;
                roots.push(restorer.root(&entry.endpoint, 1));
            } else if is_on_component(&self.certifier, &entry.endpoint, entry.paths, rng, monitor) {
                paths.on_components += entry.paths;
            } else if monitor.should_stop() {
                paths.unfinished += entry.paths;
            } else if entry.paths > 1
                && let Some(simple) =
                    simple_root_near(&self.certifier, &entry.endpoint, self.floor, monitor)
                && !ends.lists(&simple)
            {
                log::warn!(
                    "{} paths end at roots too close to tell apart; one is listed",
                    entry.paths
                );
                paths.regular += 1;
                roots.push(restorer.root(&simple, 1));
            } else {
                let root = restorer.root(&entry.endpoint, entry.paths);
                if root.residual() <= MAX_RESIDUAL {
                    paths.singular += entry.paths;
                    roots.push(root);
                }
            }
        }
        paths.unfinished += starts - ends.fates.len() + ends.count(Fate::Unfinished);
        paths.at_infinity += ends.count(Fate::Infinite);
        // What is left failed, shares a regular root with another path, or ends beside one.
        paths.failed += paths.total.saturating_sub(paths.sum());

        let contradictory = self.given.is_contradictory();
        let complete = contradictory || (paths.total > 0 && paths.regular == paths.total);
        // A component keeps some root of the generic system from ending at an isolated one.
        let unexplained = starts == 0 || paths.regular + paths.singular < starts;
        let unknowns = self.given.equations.len();
        let positive_dimensional = paths.on_components > 0
            || (unexplained
                && !contradictory
                && finds_component(&self.certifier, unknowns, rng, monitor));
        let stop = if complete { Stop::Done } else { monitor.stop() };
        Roots::new(roots, paths, complete, positive_dimensional, stop)
    }
}

/// F(x, (1 − t)·p + t·p₀) + tᵈ·(G − F(x, p₀)), for the generic system G and its parameter p₀.
fn leg(generic: &Generic, given: &Reduction, parameter: &ComplexRational) -> Leg {
    let Generic { reduction, support, coefficients, .. } = generic;
    let n = support.unknowns();
    let terms = || {
        reduction
            .equations
            .iter()
            .enumerate()
            .flat_map(|(row, p)| p.terms().map(move |term| (row, term)))
    };
    let degree = terms().map(|(_, (monomial, _))| monomial.exponent(n)).fold(1, u32::max);
    let mut layers = vec![vec![Complex::<Wide>::zero(); coefficients.len()]; degree as usize + 1];
    // With s = t/(1 − t), the power pᵉ becomes (1 − t)ᵈ·(p + s·p₀)ᵉ·(1 + s)ᵈ⁻ᵉ.
    let s = Polynomial::<Complex<Wide>>::variable(0);
    let moving = Polynomial::constant(widened(parameter)) + s.scaled(&widened(&generic.parameter));
    let unit = Polynomial::constant(Complex::one()) + s;
    let powers: Vec<_> = (0..=degree).map(|e| moving.pow(e) * unit.pow(degree - e)).collect();
    for (row, (monomial, coefficient)) in terms().filter(|_| degree > 1) {
        let term = support.term(row, &in_unknowns(monomial, n));
        for (power, factor) in powers[monomial.exponent(n) as usize].terms() {
            let entry = &mut layers[power.degree()][term];
            *entry = *entry + factor * widened(coefficient);
        }
    }
    layers[0] = support.coefficients(&given.equations).map(|c| widened(&c)).collect();
    layers[degree as usize].clone_from(coefficients);
    Leg::new(layers)
}
