//! Dense block-diagonal matrices.

use faer::MatRef;

use super::Block;
use crate::linalg::dense::{Llt, symmetric_eigenvalues};

/// A symmetric block-diagonal matrix. A semidefinite block keeps both triangles, column by
/// column, and a linear block keeps its diagonal.
///
/// The methods panic on an index out of range.
#[derive(Clone, Debug, PartialEq)]
pub struct BlockMatrix {
    blocks: Vec<Block>,
    starts: Vec<usize>,
    values: Vec<f64>,
}

impl BlockMatrix {
    /// The zero matrix of this shape.
    pub fn zeros(blocks: &[Block]) -> Self {
        let mut starts = vec![0];
        for (index, block) in blocks.iter().enumerate() {
            starts.push(starts[index] + block.stored());
        }
        Self { blocks: blocks.to_vec(), values: vec![0.0; starts[blocks.len()]], starts }
    }

    /// The shape.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The numbers of one block.
    ///
    /// # Panics
    /// If there is no such block.
    pub fn block(&self, block: usize) -> &[f64] {
        &self.values[self.starts[block]..self.starts[block + 1]]
    }

    /// One entry.
    ///
    /// # Panics
    /// If there is no such entry.
    pub fn get(&self, block: usize, row: usize, column: usize) -> f64 {
        let shape = self.blocks[block];
        assert!(row.max(column) < shape.order(), "block {block} has no entry ({row}, {column})");
        match shape {
            Block::Linear(_) if row != column => 0.0,
            _ => self.block(block)[shape.position(row, column)],
        }
    }

    /// Sets an entry and its mirror image. In a linear block it must be on the diagonal.
    ///
    /// # Panics
    /// If there is no such entry.
    pub fn set(&mut self, block: usize, row: usize, column: usize, value: f64) {
        let shape = self.blocks[block];
        let stored = row == column || matches!(shape, Block::Psd(_));
        let inside = stored && row.max(column) < shape.order();
        assert!(inside, "block {block} has no entry ({row}, {column})");
        let values = self.block_mut(block);
        values[shape.position(row, column)] = value;
        values[shape.position(column, row)] = value;
    }

    pub(super) fn block_mut(&mut self, block: usize) -> &mut [f64] {
        &mut self.values[self.starts[block]..self.starts[block + 1]]
    }

    pub(super) fn divided(mut self, divisor: f64) -> Self {
        self.values.iter_mut().for_each(|value| *value /= divisor);
        self
    }

    /// All blocks, one after the other.
    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    /// How far the least eigenvalue lies below zero.
    pub(super) fn cone_violation(&self) -> f64 {
        let below_zero = |values: &[f64]| values.iter().fold(0.0, |worst, &v| f64::max(worst, -v));
        let of_block = |(index, block): (usize, &Block)| match *block {
            Block::Linear(_) => below_zero(self.block(index)),
            Block::Psd(order) => {
                let matrix = MatRef::from_column_major_slice(self.block(index), order, order);
                if Llt::of(matrix).is_some() {
                    return 0.0;
                }
                symmetric_eigenvalues(matrix)
                    .map_or(f64::MAX, |eigenvalues| below_zero(&eigenvalues))
            }
        };
        self.blocks.iter().enumerate().map(of_block).fold(0.0, f64::max)
    }
}
