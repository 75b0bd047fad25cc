//! The data of a semidefinite program.

use super::{Block, BlockMatrix};

/// A nonzero in the upper triangle of one block of one matrix. It stands for its mirror image too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    /// 0 for F₀, and i + 1 for the matrix of variable i.
    pub(super) matrix: u32,
    pub(super) row: u32,
    pub(super) column: u32,
    pub(super) value: f64,
}

impl Entry {
    /// The variable whose matrix holds the entry, or `None` for F₀.
    pub fn variable(&self) -> Option<usize> {
        (self.matrix as usize).checked_sub(1)
    }

    /// The row within the block. It is at most the column.
    pub fn row(&self) -> usize {
        self.row as usize
    }

    /// The column within the block.
    pub fn column(&self) -> usize {
        self.column as usize
    }

    /// The number.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// How often the entry occurs in its symmetric matrix.
    pub(super) fn multiplicity(&self) -> f64 {
        if self.row == self.column { 1.0 } else { 2.0 }
    }
}

/// One row of `A y = b`.
#[derive(Clone, Debug, PartialEq)]
pub struct Equality {
    pub(super) terms: Vec<(usize, f64)>,
    pub(super) right_side: f64,
}

impl Equality {
    /// The variables, in rising order, with their nonzero coefficients.
    pub fn terms(&self) -> &[(usize, f64)] {
        &self.terms
    }

    /// The entry of `b`.
    pub fn right_side(&self) -> f64 {
        self.right_side
    }

    /// The entry of `A y`.
    pub(super) fn left_side(&self, y: &[f64]) -> f64 {
        self.terms.iter().map(|&(variable, coefficient)| coefficient * y[variable]).sum()
    }
}

/// A checked semidefinite program in the form that the [module](super) describes.
#[derive(Clone, Debug, PartialEq)]
pub struct Sdp {
    pub(super) costs: Vec<f64>,
    pub(super) blocks: Vec<Block>,
    pub(super) entries: Vec<Vec<Entry>>,
    pub(super) equalities: Vec<Equality>,
}

impl Sdp {
    /// The most variables, equalities or blocks, and the most rows of a linear block.
    pub const MAX_COUNT: usize = 50_000_000;
    /// The highest order of a semidefinite block.
    pub const MAX_ORDER: usize = 20_000;

    /// The length of `y`.
    pub fn variable_count(&self) -> usize {
        self.costs.len()
    }

    /// The vector `c`.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// The shape that all matrices share.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The nonzeros of one block: those of F₀ first, then by variable, column and row.
    ///
    /// # Panics
    /// If there is no such block.
    pub fn entries(&self, block: usize) -> &[Entry] {
        &self.entries[block]
    }

    /// The rows of `A y = b`. They may be linearly dependent.
    pub fn equalities(&self) -> &[Equality] {
        &self.equalities
    }

    /// The matrix `Σ yᵢ Fᵢ − F₀`.
    ///
    /// # Panics
    /// If `y` is too short.
    pub fn slack_at(&self, y: &[f64]) -> BlockMatrix {
        self.combination(y, -1.0)
    }

    /// One plus the largest entry of `c`: the scale of dual errors.
    pub(super) fn cost_size(&self) -> f64 {
        1.0 + self.costs.iter().fold(0.0, |largest, cost| cost.abs().max(largest))
    }

    /// One plus the largest entry of F₀ and `b`: the scale of primal errors.
    pub(super) fn constant_size(&self) -> f64 {
        let constants =
            self.entries.iter().flat_map(|all| all.iter().take_while(|e| e.matrix == 0));
        let right_sides = self.equalities.iter().map(Equality::right_side);
        1.0 + constants.map(Entry::value).chain(right_sides).map(f64::abs).fold(0.0, f64::max)
    }

    /// The matrix `Σ yᵢ Fᵢ + weight F₀`.
    pub(super) fn combination(&self, y: &[f64], weight: f64) -> BlockMatrix {
        let mut sum = BlockMatrix::zeros(&self.blocks);
        for (index, (block, entries)) in self.blocks.iter().zip(&self.entries).enumerate() {
            let values = sum.block_mut(index);
            for entry in entries {
                let upper = block.position(entry.row(), entry.column());
                values[upper] += entry.value * entry.variable().map_or(weight, |i| y[i]);
                values[block.position(entry.column(), entry.row())] = values[upper];
            }
        }
        sum
    }

    /// The number `F₀•Z + b'λ` and the vector of all `Fᵢ•Z + (A'λ)ᵢ`.
    pub(crate) fn dual_sides(&self, dual: &BlockMatrix, multipliers: &[f64]) -> (f64, Vec<f64>) {
        let (mut objective, mut sides) = (0.0, vec![0.0; self.variable_count()]);
        for (index, (block, entries)) in self.blocks.iter().zip(&self.entries).enumerate() {
            let values = dual.block(index);
            for entry in entries {
                let value = values[block.position(entry.row(), entry.column())];
                let sum = entry.variable().map_or(&mut objective, |i| &mut sides[i]);
                *sum += entry.multiplicity() * entry.value * value;
            }
        }
        for (equality, multiplier) in self.equalities.iter().zip(multipliers) {
            objective += equality.right_side * multiplier;
            for &(variable, coefficient) in &equality.terms {
                sides[variable] += coefficient * multiplier;
            }
        }
        (objective, sides)
    }
}
