//! The shape of one block.

/// A diagonal block of the matrix inequality.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Block {
    /// A symmetric matrix of this order that must be positive semidefinite.
    Psd(usize),
    /// This many numbers that must not be negative: a diagonal matrix.
    Linear(usize),
}

impl Block {
    /// The number of rows.
    pub fn order(self) -> usize {
        let (Self::Psd(order) | Self::Linear(order)) = self;
        order
    }

    /// How many numbers a [`BlockMatrix`](super::BlockMatrix) keeps for it.
    pub(crate) fn stored(self) -> usize {
        match self {
            Self::Psd(order) => order.saturating_mul(order),
            Self::Linear(order) => order,
        }
    }

    /// Where a [`BlockMatrix`](super::BlockMatrix) keeps an entry, counted from the start of the block.
    pub(crate) fn position(self, row: usize, column: usize) -> usize {
        match self {
            Self::Psd(order) => row + column * order,
            Self::Linear(_) => row,
        }
    }
}
