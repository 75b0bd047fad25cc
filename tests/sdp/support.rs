//! Programs with a known optimum, and checks of a solution against the data alone.

use polyrank::sdp::{Block, Builder, Sdp, Solution, Status};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// A program from dense data: the costs, and for each block the rows of F₀, F₁, …
pub fn program(costs: &[f64], blocks: &[&[&[f64]]]) -> Builder {
    let mut builder = Builder::new(costs.len());
    costs.iter().enumerate().for_each(|(variable, &cost)| builder.cost(variable, cost));
    for matrices in blocks {
        let order = matrices[0].len().isqrt();
        let block = builder.block(Block::Psd(order));
        for (row, column) in upper_triangle(order) {
            builder.constant(block, row, column, matrices[0][row * order + column]);
            for (variable, matrix) in matrices[1..].iter().enumerate() {
                builder.entry(variable, block, row, column, matrix[row * order + column]);
            }
        }
    }
    builder
}

pub fn upper_triangle(order: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..order).flat_map(|column| (0..=column).map(move |row| (row, column)))
}

/// Which entries of a random matrix are nonzero.
#[derive(Clone, Copy, Debug)]
pub enum Fill {
    /// Each with this probability.
    Random(f64),
    /// One row and its column.
    Arrow,
    /// All, as `v v'`.
    RankOne,
}

/// A random program built around a complementary pair, so that its optimum is known.
pub struct Planted {
    random: Pcg64,
    y: Vec<f64>,
    builder: Builder,
    optimum: f64,
}

impl Planted {
    pub fn new(variables: usize, seed: u64) -> Self {
        let mut random = Pcg64::seed_from_u64(seed);
        let y = (0..variables).map(|_| random.random_range(-1.0..1.0)).collect();
        Self { random, y, builder: Builder::new(variables), optimum: 0.0 }
    }

    fn add_cost(&mut self, variable: usize, cost: f64) {
        self.builder.cost(variable, cost);
        self.optimum += cost * self.y[variable];
    }

    /// Adds a block in which `S` and `Z` are diagonal in the basis of a random reflection.
    pub fn block(&mut self, order: usize, variables: impl Iterator<Item = usize>, fill: Fill) {
        let block = self.builder.block(Block::Psd(order));
        let normal: Vec<f64> = (0..order).map(|_| self.random.random_range(0.1..1.0)).collect();
        let square: f64 = normal.iter().map(|v| v * v).sum();
        let basis = |i: usize, k: usize| f64::from(i == k) - 2.0 * normal[i] * normal[k] / square;
        let projector =
            |i, j| (0..order.div_ceil(3)).map(|k| basis(i, k) * basis(j, k)).sum::<f64>();
        let dual: Vec<_> = upper_triangle(order).map(|(i, j)| projector(i, j)).collect();
        for ((row, column), dual) in upper_triangle(order).zip(&dual) {
            self.builder.constant(block, row, column, dual - f64::from(row == column));
        }
        for variable in variables {
            let spine = self.random.random_range(0..order);
            let factor: Vec<_> =
                (0..order).map(|_| self.random.random_range(1..4) as f64).collect();
            for ((row, column), dual) in upper_triangle(order).zip(&dual) {
                let value = match fill {
                    Fill::Random(share) if !self.random.random_bool(share) => continue,
                    Fill::Arrow if row != spine && column != spine => continue,
                    Fill::RankOne => factor[row] * factor[column],
                    _ => self.random.random_range(-1.0..1.0),
                };
                self.builder.entry(variable, block, row, column, value);
                self.builder.constant(block, row, column, value * self.y[variable]);
                self.add_cost(variable, if row == column { 1.0 } else { 2.0 } * value * dual);
            }
        }
    }

    /// Adds linear inequalities, every fourth of them active.
    pub fn inequalities(&mut self, rows: usize, variables: impl Iterator<Item = usize> + Clone) {
        let block = self.builder.block(Block::Linear(rows));
        for row in 0..rows {
            let dual = f64::from(row % 4 == 3);
            self.builder.constant(block, row, row, dual - 1.0);
            for variable in variables.clone() {
                let value = self.random.random_range(-1.0..1.0);
                self.builder.entry(variable, block, row, row, value);
                self.builder.constant(block, row, row, value * self.y[variable]);
                self.add_cost(variable, value * dual);
            }
        }
    }

    /// Adds `|y| ≤ 10`, which is not active and gives the dual an interior.
    pub fn bounds(&mut self) {
        let block = self.builder.block(Block::Linear(2 * self.y.len()));
        for row in 0..2 * self.y.len() {
            self.builder.entry(row / 2, block, row, row, if row % 2 == 0 { 1.0 } else { -1.0 });
            self.builder.constant(block, row, row, -10.0);
        }
    }

    /// Adds `count` random equalities and then their sum, which depends on them.
    pub fn equalities(&mut self, count: usize, variables: impl Iterator<Item = usize> + Clone) {
        let (mut all_terms, mut total) = (Vec::new(), 0.0);
        for _ in 0..count {
            let terms = variables.clone().map(|v| (v, self.random.random_range(-1.0..1.0)));
            let terms: Vec<(usize, f64)> = terms.collect();
            terms.iter().for_each(|&(variable, value)| self.add_cost(variable, 0.5 * value));
            let right_side = terms.iter().map(|&(variable, value)| value * self.y[variable]).sum();
            self.builder.equality(terms.iter().copied(), right_side);
            all_terms.extend(terms);
            total += right_side;
        }
        self.builder.equality(all_terms, total);
    }

    /// The program and its optimum.
    pub fn build(self) -> (Sdp, f64) {
        (self.builder.build().unwrap(), self.optimum)
    }
}

/// Small overlapping blocks in a row, with some equalities, one of them through all variables.
pub fn chain(links: usize, seed: u64) -> (Sdp, f64) {
    let variables = 6 * links + 4;
    let mut planted = Planted::new(variables, seed);
    for link in 0..links {
        let own = 6 * link..6 * link + 10;
        planted.block(7, own.clone(), Fill::Random(0.2));
        planted.inequalities(2, own.clone().step_by(3));
        if link % 3 == 0 {
            planted.equalities(2, own.step_by(2));
        }
    }
    planted.equalities(1, 0..variables);
    planted.bounds();
    planted.build()
}

pub fn largest_error(sdp: &Sdp, solution: &Solution) -> f64 {
    solution.dimacs_errors(sdp).map(f64::abs).into_iter().fold(0.0, f64::max)
}

#[track_caller]
pub fn assert_optimal(sdp: &Sdp, solution: &Solution, optimum: f64) {
    assert_eq!(solution.status(), Status::Optimal, "{:?}", solution.dimacs_errors(sdp));
    assert!(largest_error(sdp, solution) < 1e-6, "{:?}", solution.dimacs_errors(sdp));
    for objective in [solution.primal_objective(), solution.dual_objective()] {
        let error = (objective - optimum).abs() / (1.0 + optimum.abs());
        assert!(error < 1e-6, "{objective} is not {optimum}");
    }
}

/// Checks the status and the ray that proves it.
#[track_caller]
pub fn assert_infeasible(sdp: &Sdp, solution: &Solution, status: Status) {
    assert_eq!(solution.status(), status);
    let errors = solution.dimacs_errors(sdp);
    if status == Status::PrimalInfeasible {
        assert!((solution.dual_objective() - 1.0).abs() < 1e-9);
        assert!(errors[1] < 1e-9, "the ray is outside the cone");
        let mut sides = vec![0.0; sdp.variable_count()];
        for block in 0..sdp.blocks().len() {
            for entry in sdp.entries(block) {
                let (row, column) = (entry.row(), entry.column());
                let weight = if row == column { 1.0 } else { 2.0 } * entry.value();
                if let Some(variable) = entry.variable() {
                    sides[variable] += weight * solution.dual().get(block, row, column);
                }
            }
        }
        for (equality, multiplier) in sdp.equalities().iter().zip(solution.multipliers()) {
            equality
                .terms()
                .iter()
                .for_each(|&(variable, value)| sides[variable] += value * multiplier);
        }
        assert!(sides.iter().all(|side| side.abs() < 1e-6), "{sides:?}");
    } else {
        assert!((solution.primal_objective() + 1.0).abs() < 1e-9);
        assert!(errors[3] < 1e-6, "the ray is outside the cone");
        for equality in sdp.equalities() {
            let side: f64 =
                equality.terms().iter().map(|&(v, value)| value * solution.y()[v]).sum();
            assert!(side.abs() < 1e-6);
        }
    }
}
