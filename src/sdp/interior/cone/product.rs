//! The product of all cones.

use std::ops::Range;

use super::semidefinite::Scratch;
use super::{LinearCone, Pair, PsdCone, Quantity, Trial};
use crate::sdp::interior::team::Team;

/// Takes one more block into a running result.
type Job<'a> = dyn Fn(Pair<f64>, &mut PsdCone, &mut Scratch) -> Pair<f64> + Sync + 'a;

/// Every block of the iterate. The methods are those of [`PsdCone`], combined over the blocks.
#[derive(Debug)]
pub struct Cones<'a> {
    pub semidefinite: Vec<PsdCone>,
    pub linear: LinearCone,
    /// Runs of semidefinite blocks that make one task each.
    tasks: Vec<Range<usize>>,
    /// What each task last returned.
    results: Vec<Pair<f64>>,
    scratch: Vec<Scratch>,
    team: Team<'a>,
}

impl<'a> Cones<'a> {
    pub fn new(semidefinite: Vec<PsdCone>, linear: LinearCone, team: Team<'a>) -> Self {
        const WORK_OF_A_TASK: usize = 1 << 19;
        let (mut tasks, mut first, mut work) = (Vec::new(), 0, 0);
        for (index, cone) in semidefinite.iter().enumerate() {
            work += (cone.pattern.order + 6).pow(3);
            if work >= WORK_OF_A_TASK || index + 1 == semidefinite.len() {
                tasks.push(first..index + 1);
                (first, work) = (index + 1, 0);
            }
        }
        let workers = team.threads().min(tasks.len()).max(1);
        let scratch = (0..workers).map(|_| Scratch::new(&semidefinite)).collect();
        let results = vec![Pair::default(); tasks.len()];
        Self { semidefinite, linear, tasks, results, scratch, team }
    }

    /// Folds `job` over the blocks of each task from `initial`, and yields the tasks' results.
    fn fold(&mut self, initial: Pair<f64>, job: &Job<'_>) -> impl Iterator<Item = Pair<f64>> {
        let (mut rest, team, is_long) =
            (&mut self.semidefinite[..], self.team, self.tasks.len() > 1);
        let cones = self.tasks.iter().map(|task| rest.split_off_mut(..task.len()));
        let tasks = cones.zip(&mut self.results);
        team.share_with(&mut self.scratch, tasks, |scratch, (cones, result)| {
            if !(is_long && team.should_stop()) {
                let cones = cones.into_iter().flatten();
                *result = cones.fold(initial, |so_far, cone| job(so_far, cone, scratch));
            }
        });
        self.results.iter().copied()
    }

    fn sum(&mut self, term: impl Fn(&mut PsdCone, &mut Scratch) -> f64 + Sync) -> f64 {
        let add = |sum: Pair<f64>, cone: &mut _, scratch: &mut _| {
            Pair::both(sum.primal + term(cone, scratch))
        };
        self.fold(Pair::both(0.0), &add).map(|sum| sum.primal).sum()
    }

    pub fn keep_as_best(&mut self) {
        self.linear.keep_as_best();
        self.semidefinite.iter_mut().for_each(|cone| cone.keep_as_best(self.team));
    }

    pub fn clear_best(&mut self) {
        self.linear.inequalities.iter_mut().for_each(|inequality| inequality.best_dual = 0.0);
        self.semidefinite.iter_mut().for_each(PsdCone::clear_best);
    }

    pub fn try_point(&mut self, trial: Trial<'_>) -> Pair<bool> {
        let (team, linear) = (self.team, self.linear.try_point(trial));
        let count_outside = |count: Pair<f64>, cone: &mut PsdCone, scratch: &mut _| {
            count.zip(cone.try_point(trial, scratch, team), |n, inside| n + f64::from(!inside))
        };
        self.fold(Pair::both(0.0), &count_outside)
            .fold(linear, |all, outside| all.zip(outside, |all, outside| all && outside == 0.0))
    }

    pub fn accept(&mut self, dual_step: f64) -> f64 {
        let team = self.team;
        self.linear.accept(dual_step) + self.sum(|cone, _| cone.accept(dual_step, team))
    }

    pub fn gap_after(&mut self, steps: Pair<f64>) -> f64 {
        let team = self.team;
        self.linear.gap_after(steps) + self.sum(|cone, _| cone.gap_after(steps, team))
    }

    /// Writes each `Fᵢ•X` at its variable's place. For [`Quantity::Dual`] it returns `F₀•Z`.
    pub fn measure(&mut self, quantity: Quantity<'_>, products: &mut [f64]) -> f64 {
        let team = self.team;
        let with_constant = self.sum(|cone, scratch| cone.measure(quantity, scratch, team));
        products.fill(0.0);
        for cone in &self.semidefinite {
            for (&place, product) in cone.pattern.places.iter().zip(&cone.products) {
                products[place] += product;
            }
        }
        with_constant + self.linear.measure(quantity, products)
    }

    pub fn longest_steps(&mut self, limit: f64, accuracy: f64) -> Pair<f64> {
        let (team, limits) = (self.team, self.linear.longest_steps(Pair::both(limit)));
        self.fold(limits, &|limits, cone, scratch| {
            cone.longest_steps(limits, accuracy, scratch, team)
        })
        .fold(limits, |shortest, steps| shortest.zip(steps, f64::min))
    }
}
