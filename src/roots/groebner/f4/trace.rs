//! The row operations of one run of F4, as a program to repeat with other coefficients.
//!
//! It names no monomial and holds no reduction to zero, which are most of the first run's work.
//!
//! C. Traverso, "Gröbner trace algorithms", in ISSAC '88, Lecture Notes in Computer Science 358,
//! Springer, 1989, 125–138.

use crate::Monitor;
use crate::roots::groebner::halt::{Run, checkpoint};
use crate::roots::groebner::modular::{DenseRow, Field, Residue};
use dashu_int::IBig;

/// The number of a polynomial: an input, or the result of a reduction.
pub(crate) type Slot = usize;

/// A polynomial times a monomial: the ascending column of each of its terms.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) slot: Slot,
    pub(crate) columns: Vec<u32>,
}

/// One row reduced by others. The numbers are those of the step's rows.
#[derive(Clone, Debug)]
pub(crate) struct Reduction {
    pub(crate) source: u32,
    /// Monic rows, each of which clears its first column.
    pub(crate) reducers: Vec<u32>,
    /// The columns that are left, and the slot that their entries go to.
    pub(crate) result: u32,
    /// Whether the result is divided by its first entry.
    pub(crate) monic: bool,
}

/// The reductions in one matrix.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) width: usize,
    pub(crate) rows: Vec<Row>,
    pub(crate) reductions: Vec<Reduction>,
}

impl Step {
    pub(crate) fn row(&self, number: u32) -> &Row {
        &self.rows[number as usize]
    }

    /// How many products a reduction takes.
    pub(crate) fn products(&self, reduction: &Reduction) -> u64 {
        reduction.reducers.iter().map(|&number| self.row(number).columns.len() as u64).sum()
    }

    pub(super) fn bytes(&self) -> usize {
        let columns = self.rows.iter().map(|row| size_of::<Row>() + size_of_val(&*row.columns));
        columns.chain(self.reductions.iter().map(|r| size_of_val(&*r.reducers))).sum()
    }

    /// The part that the slots marked `needed` depend on. Marks the slots which that part reads.
    pub(super) fn pruned(&self, needed: &mut [bool]) -> Self {
        let mut pruned = Self { width: self.width, rows: Vec::new(), reductions: Vec::new() };
        let mut renumbered = vec![None; self.rows.len()];
        for reduction in self.reductions.iter().rev() {
            if !needed[self.row(reduction.result).slot] {
                continue;
            }
            let mut keep = |number: u32| {
                *renumbered[number as usize].get_or_insert_with(|| {
                    needed[self.row(number).slot] = true;
                    pruned.rows.push(self.row(number).clone());
                    pruned.rows.len() as u32 - 1
                })
            };
            pruned.reductions.push(Reduction {
                source: keep(reduction.source),
                reducers: reduction.reducers.iter().map(|&number| keep(number)).collect(),
                result: keep(reduction.result),
                monic: reduction.monic,
            });
        }
        pruned.reductions.reverse();
        pruned
    }
}

/// A polynomial that the program starts from.
#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub(crate) slot: Slot,
    pub(crate) coefficients: Vec<IBig>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub(crate) slots: usize,
    pub(crate) inputs: Vec<Input>,
    pub(crate) steps: Vec<Step>,
}

impl Trace {
    /// The part that computes these slots.
    pub(crate) fn pruned(&self, outputs: impl IntoIterator<Item = Slot>) -> Self {
        let mut needed = vec![false; self.slots];
        outputs.into_iter().for_each(|slot| needed[slot] = true);
        let steps = self.steps.iter().rev().map(|step| step.pruned(&mut needed));
        let mut steps: Vec<Step> = steps.filter(|step| !step.reductions.is_empty()).collect();
        steps.reverse();
        let inputs = self.inputs.iter().filter(|input| needed[input.slot]).cloned().collect();
        Self { slots: self.slots, inputs, steps }
    }

    /// How many coefficients a replay computes.
    pub(crate) fn coefficients(&self) -> usize {
        let results = |step: &Step| {
            step.reductions.iter().map(|r| step.row(r.result).columns.len()).sum::<usize>()
        };
        self.steps.iter().map(results).sum()
    }

    /// The coefficients in each slot. Lanes in which a result has other terms become unlucky.
    pub(crate) fn replay<const N: usize>(
        &self,
        field: &Field<N>,
        monitor: &Monitor,
    ) -> Run<Vec<Vec<Residue<N>>>> {
        let mut slots = vec![Vec::new(); self.slots];
        for input in &self.inputs {
            slots[input.slot] = field.integers(&input.coefficients);
        }
        let mut storage = Vec::new();
        for step in &self.steps {
            let mut dense = DenseRow::new(field, step.width, &mut storage);
            for reduction in &step.reductions {
                checkpoint(monitor)?;
                let values = dense.vectorized(
                    #[inline(always)]
                    |dense| reduce(step, reduction, &slots, dense, field),
                );
                slots[step.row(reduction.result).slot] =
                    if reduction.monic { field.led_by_one(values) } else { values };
            }
        }
        Ok(slots)
    }
}

#[inline(always)]
fn reduce<const N: usize>(
    step: &Step,
    reduction: &Reduction,
    slots: &[Vec<Residue<N>>],
    dense: &mut DenseRow<'_, N>,
    field: &Field<N>,
) -> Vec<Residue<N>> {
    let source = step.row(reduction.source);
    dense.load(&source.columns, &slots[source.slot]);
    for &number in &reduction.reducers {
        let reducer = step.row(number);
        let factor = dense.take(reducer.columns[0] as usize);
        dense.subtract(factor, &reducer.columns, &slots[reducer.slot]);
    }
    let columns = &step.row(reduction.result).columns;
    let mut values = vec![[0; N]; columns.len()];
    for (value, &column) in values.iter_mut().zip(columns) {
        *value = dense.take(column as usize);
    }
    for column in source.columns[0] as usize..step.width {
        if !dense.is_blank(column) {
            field.require_zero(dense.take(column));
        }
    }
    values
}
