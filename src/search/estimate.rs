//! What a cheap relaxation says before the search: a bound, first points and a scale.

use crate::Monitor;
use crate::candidates::prepared::Prepared;
use crate::linalg::dense::{Spectrum, product};
use crate::linalg::vector::norm;
use crate::problem::Bounds;
use crate::relax::{self, Plan, Scaled, Spread, TermSparsity};
use crate::sdp::Backend;
use faer::Mat;
use rand::Rng;
use rand_distr::StandardNormal;
use std::sync::Arc;

/// The lowest order is left out above this many operations: it would cost more than it gives.
const MAX_FLOPS: f64 = 2e9;
/// A stronger relaxation is solved too if it takes fewer than this.
const CHEAP_FLOPS: f64 = 5e7;
/// Past this many unknowns even planning a relaxation is not worth its time.
const MAX_UNKNOWNS: usize = 3000;
/// For its bound alone, a relaxation of a higher order than the first, and one of the first, is solved up
/// to this many unknowns.
const SLIGHT_UNKNOWNS: [usize; 2] = [64, 300];

/// How much a relaxation may cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Allowance {
    /// It is to guide a search.
    Full,
    /// Only its bound is wanted.
    Slight,
}

/// A lower bound on the cost, from a relaxation in floating point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub(crate) cost: f64,
    /// Whether it holds only as far as unbounded variables stay near the problem's scale.
    pub(crate) assumes_scale: bool,
}

impl Bound {
    pub(crate) fn of(relaxed: &Scaled) -> Option<Self> {
        Some(Self { cost: relaxed.bound()?, assumes_scale: relaxed.solved.is_estimated })
    }
}

/// A square root of one clique's covariance.
#[derive(Debug)]
struct Factor {
    variables: Vec<usize>,
    root: Mat<f64>,
}

/// In the scaled variables, but with the user's cost.
#[derive(Debug)]
pub(crate) struct Estimate {
    pub(crate) bound: Option<Bound>,
    /// The minimisers that the relaxation shows, if it is exact, and then its mean.
    pub(crate) points: Vec<Vec<f64>>,
    mean: Vec<f64>,
    deviations: Vec<f64>,
    factors: Vec<Factor>,
}

impl Estimate {
    /// None if no relaxation is affordable, or it has no solution.
    pub(super) fn new(
        prepared: &Prepared,
        backend: &Arc<dyn Backend>,
        allowance: Allowance,
        monitor: &Monitor,
    ) -> Option<Self> {
        let problem = prepared.scaled();
        let is_quadratic = || problem.functions().iter().all(|polynomial| polynomial.degree() <= 2);
        let limit = match allowance {
            Allowance::Full => MAX_UNKNOWNS,
            Allowance::Slight => SLIGHT_UNKNOWNS[usize::from(is_quadratic())],
        };
        if problem.variable_count() > limit || problem.has_functions() || monitor.should_stop() {
            return None;
        }
        let lowest = relax::Options::new()
            .backend(backend.clone())
            .term_sparsity(TermSparsity::Off)
            .products(false);
        let plan =
            Plan::new(problem, &lowest, monitor).ok().filter(|plan| plan.flops() <= MAX_FLOPS)?;
        let is_cheap = |options: &relax::Options| {
            plan.flops() <= CHEAP_FLOPS
                && Plan::new(problem, options, monitor)
                    .is_ok_and(|plan| plan.flops() <= CHEAP_FLOPS)
        };
        let has_products = problem.bounds().iter().any(|&bounds| bounds != Bounds::FREE)
            || !problem.inequalities().is_empty();
        let stronger = [
            Some(lowest.clone().order(plan.order() + 1)),
            has_products.then(|| lowest.clone().products(true)),
        ];
        let next = stronger.iter().flatten().find(|options| is_cheap(options));
        // One thread, so that the samples do not depend on how sums were split.
        let monitor = monitor.for_task().with_share_of_time(0.3);
        let warn = |error: &_| log::warn!("the search goes on without a relaxation: {error}");
        let solve = |options| Scaled::solve(problem, options, &monitor).inspect_err(warn).ok();
        let solved = std::iter::once(&lowest).chain(next).filter_map(solve);
        let best = solved
            .filter(|relaxed| relaxed.solved.has_point())
            .reduce(|low, high| if high.bound() > low.bound() { high } else { low })?;
        let bound = Bound::of(&best)
            .map(|bound| Bound { cost: bound.cost * prepared.scaling.cost_unit, ..bound });
        Some(Self::of(&best, bound))
    }

    fn of(relaxed: &Scaled, bound: Option<Bound>) -> Self {
        let Scaled { scaling, solved, .. } = relaxed;
        let mut cliques = vec![0.0_f64; solved.mean.len()];
        solved.spreads.iter().flat_map(|spread| &spread.variables).for_each(|&i| cliques[i] += 1.0);
        // The cliques' samples are summed, so each carries its share of a variable's variance.
        let factor = |Spread { variables, covariance }: &Spread| {
            let eigen = Spectrum::of(covariance.as_ref())?;
            let root = Mat::from_fn(variables.len(), variables.len(), |i, j| {
                let unit = scaling.units[variables[i]] / cliques[variables[i]].sqrt();
                unit * eigen.vectors[(i, j)] * eigen.values[j].max(0.0).sqrt()
            });
            Some(Factor { variables: variables.clone(), root })
        };
        let minimizers = solved.minimizers.iter().map(|point| scaling.unscale(point));
        Self {
            bound,
            points: minimizers.chain([relaxed.point()]).collect(),
            mean: relaxed.point(),
            deviations: solved
                .deviations()
                .iter()
                .zip(&scaling.units)
                .map(|(d, u)| d * u)
                .collect(),
            factors: solved.spreads.iter().filter_map(factor).collect(),
        }
    }

    /// The root mean square of an entry, as the second moments have it.
    pub(crate) fn size(&self) -> f64 {
        norm(&self.mean).hypot(norm(&self.deviations)) / (self.mean.len() as f64).sqrt()
    }

    /// A normal sample with the relaxation's mean and `stretch` times its deviation.
    pub(crate) fn sample(&self, stretch: f64, random: &mut impl Rng) -> Vec<f64> {
        let mut point = self.mean.clone();
        for Factor { variables, root } in &self.factors {
            let normal =
                Mat::from_fn(variables.len(), 1, |_, _| random.sample::<f64, _>(StandardNormal));
            let offset = product(root.as_ref(), normal.as_ref());
            variables
                .iter()
                .zip(offset.col_as_slice(0))
                .for_each(|(&i, offset)| point[i] += stretch * offset);
        }
        point
    }
}
