//! The structure of a sparse matrix.

use std::ops::Range;

/// Where the nonzeros of a sparse matrix lie, row by row, with ascending columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pattern {
    pub(crate) width: usize,
    /// One entry for each row, and a last one for the end.
    pub(crate) row_starts: Vec<usize>,
    pub(crate) columns: Vec<usize>,
}

impl Pattern {
    /// The pattern of distinct `[row, column]` entries that come in ascending order.
    pub(crate) fn from_sorted(
        height: usize,
        width: usize,
        entries: impl IntoIterator<Item = [usize; 2]>,
    ) -> Self {
        let (mut row_starts, mut columns) = (vec![0], Vec::new());
        for [row, column] in entries {
            row_starts.resize(row + 1, columns.len());
            columns.push(column);
        }
        row_starts.resize(height + 1, columns.len());
        Self { width, row_starts, columns }
    }

    pub(crate) fn height(&self) -> usize {
        self.row_starts.len() - 1
    }

    /// The positions of a row's nonzeros.
    pub(crate) fn row(&self, row: usize) -> Range<usize> {
        self.row_starts[row]..self.row_starts[row + 1]
    }

    /// The position of an entry, if it is among the nonzeros.
    pub(crate) fn find(&self, row: usize, column: usize) -> Option<usize> {
        Some(self.row_starts[row] + self.columns[self.row(row)].binary_search(&column).ok()?)
    }

    /// The row and column of each nonzero, in storage order.
    pub(crate) fn entries(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        (0..self.height())
            .flat_map(|row| self.columns[self.row(row)].iter().map(move |&c| [row, c]))
    }
}
