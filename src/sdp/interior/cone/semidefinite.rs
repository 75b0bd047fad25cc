//! One semidefinite block.

use super::{Move, Pair, Pattern, Quantity, Trial};
use crate::sdp::interior::algebra::{
    STRIP, add_combination, add_scaled, dot, factor_definite, in_strips, invert, longest_step,
    product, update_mirrored, vectorized,
};
use crate::sdp::interior::lists::Lists;
use crate::sdp::interior::team::Team;

/// Room for the intermediate results of any block.
#[derive(Clone, Debug)]
pub struct Scratch {
    first: Vec<f64>,
    second: Vec<f64>,
    cells: Vec<f64>,
}

impl Scratch {
    pub fn new(cones: &[PsdCone]) -> Self {
        let order = cones.iter().map(|cone| cone.pattern.order).max().unwrap_or(0);
        let cells = cones.iter().map(|cone| cone.pattern.cells.len()).max().unwrap_or(0);
        let matrix = || vec![0.0; order * order.max(4)];
        Self { first: matrix(), second: matrix(), cells: vec![0.0; cells] }
    }
}

/// The iterate and the direction in one block.
#[derive(Debug)]
pub struct PsdCone {
    pub pattern: Pattern,
    /// `S₀` is this multiple of the identity.
    pub start: f64,
    /// The [`Matrices`], one after the other.
    storage: Vec<f64>,
    /// The last result of [`measure`](Self::measure), for each of the block's variables.
    pub products: Vec<f64>,
}

struct Matrices<'a> {
    dual: &'a mut [f64],
    inverse: &'a mut [f64],
    best_dual: &'a mut [f64],
    slack: &'a mut [f64],
    slack_factor: &'a mut [f64],
    dual_factor: &'a mut [f64],
    slack_step: &'a mut [f64],
    dual_step: &'a mut [f64],
    second_order: &'a mut [f64],
}

impl<'a> Matrices<'a> {
    const COUNT: usize = 9;

    #[inline]
    fn of(mut storage: &'a mut [f64], n: usize) -> Self {
        let mut next = || storage.split_off_mut(..n * n).expect("the storage holds them all");
        Self {
            dual: next(),
            inverse: next(),
            best_dual: next(),
            slack_factor: next(),
            dual_factor: next(),
            slack: next(),
            slack_step: next(),
            dual_step: next(),
            second_order: next(),
        }
    }
}

impl PsdCone {
    /// Starts at these multiples of the identity.
    pub fn new(pattern: Pattern, start: Pair<f64>) -> Self {
        let n = pattern.order;
        let mut storage = vec![0.0; Matrices::COUNT * n * n];
        let dual = Matrices::of(&mut storage, n).dual;
        dual.iter_mut().step_by(n + 1).for_each(|diagonal| *diagonal = start.dual);
        let products = vec![0.0; pattern.places.len()];
        Self { pattern, start: start.primal, storage, products }
    }

    /// One of the [`Matrices`], in the order of [`Matrices::of`].
    fn matrix(&self, index: usize) -> &[f64] {
        let size = self.pattern.order.pow(2);
        &self.storage[index * size..][..size]
    }

    pub fn dual(&self) -> &[f64] {
        self.matrix(0)
    }

    pub fn inverse(&self) -> &[f64] {
        self.matrix(1)
    }

    pub fn best_dual(&self) -> &[f64] {
        self.matrix(2)
    }

    /// The Cholesky factors of `S` and `Z`, in their lower triangles.
    pub fn factors(&self) -> Pair<&[f64]> {
        Pair { primal: self.matrix(3), dual: self.matrix(4) }
    }

    pub fn keep_as_best(&mut self, team: Team<'_>) {
        let n = self.pattern.order;
        let m = Matrices::of(&mut self.storage, n);
        in_strips(m.best_dual, n, team, |columns, strip| {
            strip.copy_from_slice(&m.dual[columns.start * n..columns.end * n]);
        });
    }

    pub fn clear_best(&mut self) {
        Matrices::of(&mut self.storage, self.pattern.order).best_dual.fill(0.0);
    }

    /// Factors the slack and the dual matrix of a trial point, and says which are definite.
    pub fn try_point(
        &mut self,
        trial: Trial<'_>,
        scratch: &mut Scratch,
        team: Team<'_>,
    ) -> Pair<bool> {
        let (n, theta) = (self.pattern.order, trial.infeasibility);
        let m = Matrices::of(&mut self.storage, n);
        let identity = theta * self.start;
        self.pattern.combine(m.slack, Some(trial.x), theta - 1.0, identity, &mut scratch.cells);
        let (primal, dual) = team.for_work((n * n * n) as f64 / 3.0).join(
            || {
                m.slack_factor.copy_from_slice(m.slack);
                factor_definite(m.slack_factor, n, team)
            },
            || is_definite_at(m.dual, trial.dual_step, m.dual_step, m.dual_factor, n, team),
        );
        Pair { primal, dual }
    }

    /// Moves `Z` to the point last tried, and returns `S•Z`.
    pub fn accept(&mut self, dual_step: f64, team: Team<'_>) -> f64 {
        let n = self.pattern.order;
        let m = Matrices::of(&mut self.storage, n);
        let advance = |dual: &mut [f64], first: usize| {
            vectorized(
                #[inline(always)]
                || {
                    add_scaled(dual, dual_step, &m.dual_step[first..]);
                    dot(dual, &m.slack[first..])
                },
            )
        };
        let middle = n * (n / 2);
        let (left, right) = m.dual.split_at_mut(middle);
        let sums = team.for_pass(n * n).join(|| advance(left, 0), || advance(right, middle));
        sums.0 + sums.1
    }

    /// `S•Z` after these steps.
    pub fn gap_after(&mut self, steps: Pair<f64>, team: Team<'_>) -> f64 {
        let m = Matrices::of(&mut self.storage, self.pattern.order);
        let with = |slack: &[f64]| {
            vectorized(
                #[inline(always)]
                || dot(slack, m.dual) + steps.dual * dot(slack, m.dual_step),
            )
        };
        let sums = team.for_pass(m.dual.len()).join(|| with(m.slack), || with(m.slack_step));
        sums.0 + steps.primal * sums.1
    }

    /// Fills [`products`](Self::products). For [`Quantity::Dual`] it returns `F₀•Z`.
    pub fn measure(
        &mut self,
        quantity: Quantity<'_>,
        scratch: &mut Scratch,
        team: Team<'_>,
    ) -> f64 {
        let (pattern, n) = (&self.pattern, self.pattern.order);
        let m = Matrices::of(&mut self.storage, n);
        let (first, second) = (&mut scratch.first[..n * n], &mut scratch.second[..n * n]);
        let cells = &mut scratch.cells[..];
        let mut set_slack_step = |slack_step: &mut [f64], step: Move<'_>| {
            let identity = step.infeasibility * self.start;
            pattern.combine(slack_step, step.x, step.infeasibility, identity, cells);
        };
        let to_multiply: &[f64] = match quantity {
            Quantity::Dual => return pattern.measure(&mut self.products, m.dual, cells),
            Quantity::Inverse => {
                invert(m.inverse, m.slack_factor, n, [first, second], team);
                return pattern.measure(&mut self.products, m.inverse, cells);
            }
            Quantity::Response(step) => {
                set_slack_step(m.slack_step, step);
                slack_product(first, pattern, m.slack_step, m.dual, None, team);
                first
            }
            Quantity::SecondOrder => {
                slack_product(m.second_order, pattern, m.slack_step, m.dual_step, None, team);
                m.second_order
            }
            Quantity::Direction { step, target } => {
                set_slack_step(m.slack_step, step);
                let second_order = target.map(|_| &*m.second_order);
                slack_product(first, pattern, m.slack_step, m.dual, second_order, team);
                product(second, m.inverse, first, n, team);
                let target = target.unwrap_or(0.0);
                update_mirrored(m.dual_step, n, team, |entry, own, mirror| {
                    let response = 0.5 * (second[own] + second[mirror]);
                    *entry = target * m.inverse[own] - m.dual[own] - response;
                });
                return pattern.measure(&mut self.products, m.dual_step, cells);
            }
            Quantity::Correction { step, change } => {
                set_slack_step(m.slack_step, Move { x: Some(change), infeasibility: 0.0 });
                slack_product(first, pattern, m.slack_step, m.dual, None, team);
                product(second, m.inverse, first, n, team);
                update_mirrored(m.dual_step, n, team, |entry, own, mirror| {
                    *entry -= 0.5 * (second[own] + second[mirror]);
                });
                set_slack_step(m.slack_step, step);
                return pattern.measure(&mut self.products, m.dual_step, cells);
            }
        };
        if !pattern.has_few_variable_cells() {
            product(second, m.inverse, to_multiply, n, team);
            return pattern.measure(&mut self.products, second, cells);
        }
        vectorized(
            #[inline(always)]
            || {
                let column = |k: u32| k as usize * n..(k as usize + 1) * n;
                for (cell, sum) in pattern.variable_cells().iter().zip(&mut *cells) {
                    let (p, q) = (column(cell.row), column(cell.column));
                    let upper = dot(&m.inverse[p.clone()], &to_multiply[q.clone()]);
                    *sum = upper + if p == q { upper } else { dot(&m.inverse[q], &to_multiply[p]) };
                }
            },
        );
        pattern.measure_sums(&mut self.products, cells);
        0.0
    }

    /// The longest steps up to `limits` that stay in the cone, to a relative `accuracy`.
    pub fn longest_steps(
        &mut self,
        limits: Pair<f64>,
        accuracy: f64,
        scratch: &mut Scratch,
        team: Team<'_>,
    ) -> Pair<f64> {
        let (pattern, n) = (&self.pattern, self.pattern.order);
        let m = Matrices::of(&mut self.storage, n);
        let search = |point: &[f64],
                      factor,
                      step: &[f64],
                      rows: Option<&Lists<u32>>,
                      limit,
                      scratch: &mut [f64]| {
            // Of many small blocks few shorten the step, and a factorisation clears the others.
            if n <= 64 && is_definite_at(point, limit, step, &mut scratch[..n * n], n, team) {
                return limit;
            }
            let apply = |image: &mut [f64], vector: &[f64]| match rows {
                _ if n > 1000 && team.should_stop() => {}
                None => vectorized(
                    #[inline(always)]
                    || {
                        for (value, column) in image.iter_mut().zip(step.chunks_exact(n)) {
                            *value = dot(column, vector);
                        }
                    },
                ),
                Some(rows) => {
                    for ((value, column), rows) in
                        image.iter_mut().zip(step.chunks_exact(n)).zip(rows.iter())
                    {
                        *value =
                            rows.iter().map(|&k| column[k as usize] * vector[k as usize]).sum();
                    }
                }
            };
            longest_step(factor, n, apply, limit, accuracy, scratch)
        };
        let Scratch { first, second, .. } = scratch;
        let rows = pattern.sparse_columns.as_ref();
        let (primal, dual) = team.for_work(60.0 * (n * n) as f64).join(
            || search(m.slack, &*m.slack_factor, m.slack_step, rows, limits.primal, first),
            || search(m.dual, &*m.dual_factor, m.dual_step, None, limits.dual, second),
        );
        Pair { primal, dual }
    }
}

/// Factors `point + length · step` into `factor`, if it is positive definite.
fn is_definite_at(
    point: &[f64],
    length: f64,
    step: &[f64],
    factor: &mut [f64],
    n: usize,
    team: Team<'_>,
) -> bool {
    for ((sum, point), step) in factor.iter_mut().zip(point).zip(step) {
        *sum = point + length * step;
    }
    factor_definite(factor, n, team)
}

/// `target = slack · other + addend`. The factors are symmetric, and `slack` has the block's pattern.
fn slack_product(
    target: &mut [f64],
    pattern: &Pattern,
    slack: &[f64],
    other: &[f64],
    addend: Option<&[f64]>,
    team: Team<'_>,
) {
    let n = pattern.order;
    let Some(nonzeros) = &pattern.sparse_columns else {
        product(target, slack, other, n, team);
        return addend.into_iter().for_each(|addend| add_scaled(target, 1.0, addend));
    };
    in_strips(target, n, team, |columns, strip| {
        if n > 1000 && team.should_stop() {
            return;
        }
        vectorized(
            #[inline(always)]
            || {
                // By symmetry a row of the strip is a combination of pieces of columns.
                for (row, nonzeros) in nonzeros.iter().enumerate() {
                    let sums = &mut [0.0; STRIP][..columns.len()];
                    let nonzeros = nonzeros.iter().map(|&k| k as usize);
                    let terms = nonzeros.map(|k| (columns.start + k * n, slack[k + row * n]));
                    add_combination(sums, other, terms);
                    strip.chunks_exact_mut(n).zip(sums).for_each(|(to, sum)| to[row] = *sum);
                }
                if let Some(addend) = addend {
                    add_scaled(strip, 1.0, &addend[columns.start * n..]);
                }
            },
        );
    });
}
