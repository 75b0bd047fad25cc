//! Writing down a semidefinite program.

use super::{Block, Entry, Equality, Sdp};
use crate::error::{Error, Place, Result, SdpError};

/// Collects the data of an [`Sdp`]. Everything is counted from 0, numbers given twice for one
/// place add up, and the first mistake is reported by [`build`](Self::build).
#[derive(Clone, Debug)]
pub struct Builder {
    sdp: Sdp,
    mistake: Option<Error>,
}

impl Builder {
    /// A program in this many variables, with zero costs and no constraint.
    pub fn new(variables: usize) -> Self {
        let mistake = check_count("the number of SDP variables", variables).err();
        let costs = vec![0.0; if mistake.is_none() { variables } else { 0 }];
        let sdp = Sdp { costs, blocks: Vec::new(), entries: Vec::new(), equalities: Vec::new() };
        Self { sdp, mistake }
    }

    /// Adds `value` to the cost of a variable.
    pub fn cost(&mut self, variable: usize, value: f64) {
        if self.has_variable(variable) {
            self.sdp.costs[variable] += value;
        }
    }

    /// Appends a block and returns its index.
    pub fn block(&mut self, block: Block) -> usize {
        let index = self.sdp.blocks.len();
        if block.order() == 0 {
            self.note(SdpError::EmptyBlock { block: index });
        }
        if let Err(mistake) = block.check_size() {
            self.note(mistake);
        }
        self.sdp.blocks.push(block);
        self.sdp.entries.push(Vec::new());
        index
    }

    /// Adds `value` to an entry of a variable's matrix Fᵢ and, off the diagonal, to its mirror
    /// image. In a linear block the row and the column are equal.
    pub fn entry(&mut self, variable: usize, block: usize, row: usize, column: usize, value: f64) {
        if self.has_variable(variable) {
            self.push(variable as u32 + 1, block, row, column, value);
        }
    }

    /// As [`entry`](Self::entry), for F₀. Mind the sign: F₀ is *subtracted*.
    pub fn constant(&mut self, block: usize, row: usize, column: usize, value: f64) {
        self.push(0, block, row, column, value);
    }

    /// Appends the equality `Σ coefficient · y[variable] = right_side`.
    pub fn equality(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, right_side: f64) {
        let terms = terms.into_iter().filter(|term| self.has_variable(term.0)).collect();
        self.sdp.equalities.push(Equality { terms, right_side });
    }

    /// Checks the data and returns the program.
    ///
    /// # Errors
    /// An index out of range, an empty block, a number that is not finite, or a size past
    /// [`Sdp::MAX_COUNT`] or [`Sdp::MAX_ORDER`].
    pub fn build(self) -> Result<Sdp> {
        let Self { mut sdp, mistake } = self;
        mistake.map_or(Ok(()), Err)?;
        check_count("the number of SDP blocks", sdp.blocks.len())?;
        check_count("the number of SDP equalities", sdp.equalities.len())?;
        if !sdp.costs.iter().all(|cost| cost.is_finite()) {
            return Err(Error::NonFinite { place: Place::Objective });
        }
        for (block, entries) in sdp.entries.iter_mut().enumerate() {
            merge(entries, |entry| (entry.matrix, entry.column, entry.row), |e| &mut e.value);
            if !entries.iter().all(|entry| entry.value.is_finite()) {
                return Err(SdpError::NonFiniteEntry { block }.into());
            }
        }
        for (index, Equality { terms, right_side }) in sdp.equalities.iter_mut().enumerate() {
            merge(terms, |term| term.0, |term| &mut term.1);
            if !(right_side.is_finite() && terms.iter().all(|term| term.1.is_finite())) {
                return Err(Error::NonFinite { place: Place::Equality(index) });
            }
        }
        Ok(sdp)
    }

    fn push(&mut self, matrix: u32, block: usize, row: usize, column: usize, value: f64) {
        let inside = match self.sdp.blocks.get(block) {
            Some(&Block::Psd(order)) => row.max(column) < order,
            Some(&Block::Linear(rows)) => row == column && row < rows,
            None => {
                return self.note(SdpError::NoSuchBlock { block, blocks: self.sdp.blocks.len() });
            }
        };
        if inside {
            let (row, column) = (row.min(column) as u32, row.max(column) as u32);
            self.sdp.entries[block].push(Entry { matrix, row, column, value });
        } else {
            self.note(SdpError::NoSuchEntry { block, row, column });
        }
    }

    fn has_variable(&mut self, variable: usize) -> bool {
        let variables = self.sdp.variable_count();
        if variable >= variables {
            self.note(SdpError::NoSuchVariable { variable, variables });
        }
        variable < variables
    }

    fn note(&mut self, mistake: impl Into<Error>) {
        self.mistake.get_or_insert_with(|| mistake.into());
    }
}

impl Block {
    pub(crate) fn check_size(self) -> Result<()> {
        match self {
            Self::Psd(order) => {
                Error::check_size("the order of an SDP block", order as u64, Sdp::MAX_ORDER as u64)
            }
            Self::Linear(rows) => check_count("the length of a linear SDP block", rows),
        }
    }
}

fn check_count(what: &'static str, count: usize) -> Result<()> {
    Error::check_size(what, count as u64, Sdp::MAX_COUNT as u64)
}

/// Sorts by `key`, adds up the values of equal keys and drops the zeros.
fn merge<T, K: Ord>(items: &mut Vec<T>, key: impl Fn(&T) -> K, value: impl Fn(&mut T) -> &mut f64) {
    items.sort_by_key(&key);
    items.dedup_by(|next, kept| {
        let same = key(next) == key(kept);
        if same {
            *value(kept) += *value(next);
        }
        same
    });
    items.retain_mut(|item| *value(item) != 0.0);
    items.shrink_to_fit();
}
