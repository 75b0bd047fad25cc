//! Where a block's share of the Schur complement is written.

use crate::sdp::interior::factor::CliqueMap;

/// A task's part of the factor, as one block sees it.
pub(super) struct Columns<'a> {
    pub(super) map: &'a CliqueMap,
    pub(super) values: &'a mut [f64],
    pub(super) offset: usize,
}

impl Columns<'_> {
    /// Adds to the column of one of the block's variables, from the diagonal down.
    #[inline]
    pub(super) fn add(&mut self, variable: usize, entries: impl Iterator<Item = f64>) {
        let (start, depths) = self.map.column(variable);
        let column = &mut self.values[start - self.offset..];
        depths.iter().zip(entries).for_each(|(&depth, entry)| column[depth as usize] += entry);
    }
}

/// The start of a buffer, which grows if it has to.
pub(super) fn at_least<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) -> &mut [T] {
    if buffer.len() < length {
        buffer.resize(length, T::default());
    }
    &mut buffer[..length]
}
