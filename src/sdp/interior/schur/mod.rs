//! The Newton system `[M A'; A 0]`, where `Mᵢⱼ = Fᵢ•(W Fⱼ Z)` is the Schur complement.

mod columns;
mod dense;
mod rows;
mod sparse;
mod terms;

use std::ops::Range;

use columns::Columns;
use dense::Roots;
use rows::RowPlan;
use sparse::{LANES, Workspace};
use terms::Terms;

use super::cone::{Cones, Pattern, PsdCone, Weights};
use super::factor::{CliqueMap, Factor, Layout};
use super::lists::{Lists, Nonzero, sparse_add, sparse_dot};
use super::team::Team;

/// The rows of `A`, with indices and `places` in the Newton system.
#[derive(Debug)]
pub(super) struct Equalities {
    pub(super) rows: Lists<Nonzero>,
    pub(super) places: Vec<usize>,
    /// Rows up to this length are cliques of the factor's pattern.
    pub(super) longest_clique: usize,
}

impl Equalities {
    /// `target += factor · [0 A'; A 0] x`.
    pub(super) fn add_product(&self, target: &mut [f64], factor: f64, x: &[f64]) {
        for (row, &place) in self.rows.iter().zip(&self.places) {
            target[place] += factor * sparse_dot(row, x);
            sparse_add(target, factor * x[place], row);
        }
    }
}

/// How a block's share is formed: from its `terms` if it is sparse, and else from its `roots`.
#[derive(Debug)]
struct BlockPlan {
    terms: Terms,
    roots: Roots,
    map: CliqueMap,
}

impl BlockPlan {
    fn new(pattern: &Pattern, layout: &Layout) -> Self {
        let mut map = CliqueMap::new();
        layout.locate(pattern.places.iter().copied(), &mut map);
        Self { terms: Terms::new(pattern), roots: Roots::default(), map }
    }

    /// Adds the block's share in the columns of some of its variables to a task's `values`.
    fn add_columns(
        &self,
        cone: &PsdCone,
        variables: Range<usize>,
        (task, values): (&Task, &mut [f64]),
        workspace: &mut Workspace,
        team: Team<'_>,
    ) {
        let target = &mut Columns { map: &self.map, values, offset: task.values.start };
        match &cone.pattern.weights {
            Weights::Dense(_) => {
                self.roots.add_columns(variables, target, &mut workspace.dense, team)
            }
            Weights::Sparse(matrices) => {
                for first in variables.clone().step_by(LANES) {
                    let batch = first..variables.end.min(first + LANES);
                    self.terms.add_columns(cone, matrices, batch, target, workspace, team);
                }
            }
        }
    }
}

/// Consecutive columns that one thread fills.
#[derive(Debug)]
struct Task {
    values: Range<usize>,
    /// Each block that has some of these variables, and which of its own they are.
    parts: Vec<(usize, Range<usize>)>,
}

/// Forms, factors and solves the Newton system.
///
/// `M` alone may be singular on directions that the equalities rule out, so `A' R A` is added to
/// it and the matching term to the right side. That leaves the solution as it is.
#[derive(Debug)]
pub(super) struct NewtonSystem<'a> {
    pub(super) equalities: Equalities,
    pub(super) factor: Factor,
    blocks: Vec<BlockPlan>,
    inequality_plan: RowPlan,
    equality_plan: RowPlan,
    /// The diagonal of `R`.
    penalties: Vec<f64>,
    tasks: Vec<Task>,
    workspaces: Vec<Workspace>,
    team: Team<'a>,
}

impl<'a> NewtonSystem<'a> {
    /// `None` if it was told to stop.
    pub(super) fn new(
        cones: &Cones<'_>,
        equalities: Equalities,
        layout: Layout,
        team: Team<'a>,
    ) -> Option<Self> {
        let patterns = cones.semidefinite.iter().map(|cone| &cone.pattern);
        let plan = |pattern| (!team.should_stop()).then(|| BlockPlan::new(pattern, &layout));
        let blocks: Vec<_> = patterns.map(plan).collect::<Option<_>>()?;
        let tasks = cut_into_tasks(cones, &blocks, &layout);
        Some(Self {
            inequality_plan: RowPlan::new(&cones.linear.rows, usize::MAX, &layout),
            equality_plan: RowPlan::new(&equalities.rows, equalities.longest_clique, &layout),
            penalties: vec![0.0; equalities.places.len()],
            workspaces: vec![Workspace::default(); team.threads()],
            factor: Factor::new(layout, team.threads()),
            equalities,
            blocks,
            tasks,
            team,
        })
    }

    /// Forms and factors the system at the current iterate.
    pub(super) fn factorize(&mut self, cones: &Cones<'_>) {
        const ATTEMPTS: usize = 4;
        let team = self.team;
        let dense = self.blocks.iter_mut().zip(&cones.semidefinite).filter_map(|(plan, cone)| {
            let Weights::Dense(weights) = &cone.pattern.weights else { return None };
            Some((&mut plan.roots, cone, weights))
        });
        team.for_work(self.factor.values.len() as f64 * 100.0).share(
            dense,
            |(roots, cone, weights)| {
                if !team.should_stop() {
                    roots.update(cone, weights, team);
                }
            },
        );
        for _ in 0..ATTEMPTS {
            self.form(cones);
            if self.team.should_stop() || self.factor.factorize(self.team) {
                return;
            }
        }
    }

    fn form(&mut self, cones: &Cones<'_>) {
        let (team, blocks) = (self.team, &self.blocks);
        let mut rest = &mut self.factor.values[..];
        let tasks = self.tasks.iter().map(|task| (task, rest.split_off_mut(..task.values.len())));
        team.share_with(&mut self.workspaces, tasks, |workspace, (task, values)| {
            let Some(values) = values.filter(|_| !team.should_stop()) else { return };
            values.fill(0.0);
            for (block, variables) in &task.parts {
                let cone = &cones.semidefinite[*block];
                blocks[*block].add_columns(
                    cone,
                    variables.clone(),
                    (task, values),
                    workspace,
                    team,
                );
            }
        });
        let weight = |row: usize| cones.linear.inequalities[row].weight();
        self.inequality_plan.add(&mut self.factor, &cones.linear.rows, weight, team);
        self.add_equalities();
    }

    fn add_equalities(&mut self) {
        let Factor { layout, values, .. } = &mut self.factor;
        let Equalities { rows, places, longest_clique } = &self.equalities;
        for ((row, &place), penalty) in rows.iter().zip(places).zip(&mut self.penalties) {
            // The largest penalty that swamps no diagonal entry of M.
            let (mut relative, mut absolute) = (0.0, 0.0);
            for entry in row {
                let (column, square) = (entry.index(), entry.value * entry.value);
                let diagonal = values[layout.diagonal(column)];
                relative += if diagonal > 0.0 { square / diagonal } else { 0.0 };
                absolute += square;
                let depth = layout.depth(layout.panel_of(column), place);
                values[layout.column_start(column) + depth] = entry.value;
            }
            let size = if relative > 0.0 { relative } else { absolute };
            *penalty = if row.len() <= *longest_clique && size > 0.0 { size.recip() } else { 0.0 };
        }
        self.equality_plan.add(&mut self.factor, rows, |row| self.penalties[row], self.team);
    }

    /// Frees the factor, and returns the place of each variable and equality.
    pub(super) fn into_places(self) -> Vec<usize> {
        self.factor.layout.places
    }

    /// Overwrites a right side with the solution.
    pub(super) fn solve(&mut self, x: &mut [f64]) {
        let Equalities { rows, places, .. } = &self.equalities;
        for ((row, &place), penalty) in rows.iter().zip(places).zip(&self.penalties) {
            sparse_add(x, penalty * x[place], row);
        }
        self.factor.solve(x);
    }
}

fn cut_into_tasks(cones: &Cones<'_>, blocks: &[BlockPlan], layout: &Layout) -> Vec<Task> {
    const WORK_OF_A_TASK: f64 = 4e6;
    let order = layout.order();
    let patterns = cones.semidefinite.iter().map(|cone| &cone.pattern);
    let mut work = vec![0.0; order];
    for (pattern, plan) in patterns.clone().zip(blocks) {
        for (variable, &place) in pattern.places.iter().enumerate() {
            match &pattern.weights {
                Weights::Sparse(matrices) => {
                    work[place] += plan.terms.work(pattern, matrices, variable)
                }
                // Matrix products need wide tasks to be efficient, and interrupt themselves.
                Weights::Dense(all) => {
                    work[place] += f64::min(all.len() as f64, WORK_OF_A_TASK / 144.0)
                }
            }
        }
    }
    let (mut tasks, mut task_of) = (Vec::new(), Vec::with_capacity(order));
    let (mut first, mut gathered) = (0, 0.0);
    for end in 1..=order {
        task_of.push(tasks.len());
        gathered += work[end - 1] + layout.panel_of(end - 1).height() as f64;
        // A task that ends within a block leaves lanes empty, which matters less in a long task.
        let width = end - first;
        let is_full =
            gathered >= WORK_OF_A_TASK && width >= 18 * LANES || gathered >= 64.0 * WORK_OF_A_TASK;
        if end == order || (is_full && width % LANES == 0) {
            let values = layout.column_start(first)..layout.column_start(end);
            tasks.push(Task { values, parts: Vec::new() });
            (first, gathered) = (end, 0.0);
        }
    }
    for (block, pattern) in patterns.enumerate() {
        let mut first = 0;
        for run in pattern.places.chunk_by(|&a, &b| task_of[a] == task_of[b]) {
            tasks[task_of[run[0]]].parts.push((block, first..first + run.len()));
            first += run.len();
        }
    }
    tasks
}
