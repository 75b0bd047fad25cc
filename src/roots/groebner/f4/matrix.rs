//! One matrix of F4: its rows from symbolic preprocessing, and their reduction modulo one prime.

use super::monomials::{Id, Monomials};
use super::pairs::Element;
use super::store::Store;
use super::trace::{Reduction, Row, Slot, Step};
use crate::Monitor;
use crate::roots::groebner::halt::Run;
use crate::roots::groebner::modular::{DenseRow, Field};

/// A polynomial times a monomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Multiple {
    pub(crate) slot: Slot,
    pub(crate) factor: Id,
}

/// What to make of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    /// A monic row with a new first column, or nothing.
    Pivot,
    /// The same first term, and no other that can be reduced.
    Tail,
    /// Whatever cannot be reduced.
    Remainder,
}

pub(super) struct Matrix<'a> {
    store: &'a mut Store,
    /// The monomial of each column, descending.
    monomials: Vec<Id>,
    /// The monic row that starts in each column.
    pivots: Vec<Option<u32>>,
    /// The rows to be reduced are the first this many.
    sources: u32,
    step: Step,
    /// The memory that `step` takes.
    bytes: usize,
}

impl<'a> Matrix<'a> {
    /// The matrix of `sources` and `pivots`, and a further pivot for each monomial that `basis`
    /// can reduce.
    pub(super) fn new(
        sources: &[Multiple],
        pivots: &[Multiple],
        basis: &[Element],
        store: &'a mut Store,
        monitor: &Monitor,
    ) -> Run<Self> {
        let mut layout = Layout::default();
        for &multiple in sources {
            layout.add_row(multiple, store, monitor)?;
        }
        for &multiple in pivots {
            layout.add_pivot(multiple, store, monitor)?;
        }
        let mut shortest_first = basis.to_vec();
        shortest_first.sort_by_key(|element| store.supports[element.slot].len());
        let mut column = 0;
        while let Some(&monomial) = layout.monomials.get(column) {
            let divides = |element: &&Element| store.monomials.divides(element.leading, monomial);
            if layout.pivots[column].is_none()
                && let Some(element) = shortest_first.iter().find(divides)
            {
                let factor = store.monomials.quotient(monomial, element.leading);
                layout.add_pivot(Multiple { slot: element.slot, factor }, store, monitor)?;
            }
            column += 1;
        }
        layout.sort(&store.monomials);
        let Layout { monomials, pivots, rows, bytes, .. } = layout;
        let step = Step { width: monomials.len(), rows, reductions: Vec::new() };
        Ok(Self { store, monomials, pivots, sources: sources.len() as u32, step, bytes })
    }

    /// The reduced echelon form of what the sources add to the pivots, by descending monomial.
    pub(super) fn echelon_form(mut self, field: &Field<1>, monitor: &Monitor) -> Run<Vec<Element>> {
        let mut storage = Vec::new();
        let mut dense = DenseRow::new(field, self.step.width, &mut storage);
        // The rows that come first are those that the trace keeps, so the cheapest go first.
        let mut sources: Vec<u32> = (0..self.sources).collect();
        sources.sort_by_key(|&row| std::cmp::Reverse(self.first_column(row)));
        let mut new = Vec::new();
        for source in sources {
            self.store.check(self.bytes, monitor)?;
            new.extend(self.reduce(source, Goal::Pivot, &mut dense, field));
        }
        new.sort_by_key(|&row| self.first_column(row));
        for row in new.iter_mut().rev() {
            self.store.check(self.bytes, monitor)?;
            *row = self.reduce(*row, Goal::Tail, &mut dense, field).unwrap_or(*row);
        }
        let element = |&row: &u32| Element {
            slot: self.step.row(row).slot,
            leading: self.monomials[self.first_column(row)],
        };
        let elements = new.iter().map(element).collect();
        self.finish();
        Ok(elements)
    }

    /// The slot of each source's normal form.
    pub(super) fn remainders(self, field: &Field<1>, monitor: &Monitor) -> Run<Vec<Slot>> {
        self.reduce_each(Goal::Remainder, field, monitor)
    }

    /// The slot of each monic source once all its terms but the first are reduced.
    pub(super) fn reduced_tails(self, field: &Field<1>, monitor: &Monitor) -> Run<Vec<Slot>> {
        self.reduce_each(Goal::Tail, field, monitor)
    }

    fn reduce_each(mut self, goal: Goal, field: &Field<1>, monitor: &Monitor) -> Run<Vec<Slot>> {
        let mut storage = Vec::new();
        let mut dense = DenseRow::new(field, self.step.width, &mut storage);
        let mut slots = Vec::new();
        for source in 0..self.sources {
            self.store.check(self.bytes, monitor)?;
            let row = self.reduce(source, goal, &mut dense, field).unwrap_or(source);
            slots.push(self.step.row(row).slot);
        }
        self.finish();
        Ok(slots)
    }

    fn first_column(&self, row: u32) -> usize {
        self.step.row(row).columns[0] as usize
    }

    /// Reduces a row and records how. Returns the new row, unless there is nothing new in it.
    fn reduce(
        &mut self,
        source: u32,
        goal: Goal,
        dense: &mut DenseRow<'_, 1>,
        field: &Field<1>,
    ) -> Option<u32> {
        let (first, row) = (self.first_column(source), self.step.row(source));
        dense.load(&row.columns, &self.store.values[row.slot]);
        let (mut reducers, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for column in first..self.step.width {
            let value = if dense.is_blank(column) { [0] } else { dense.take(column) };
            if value == [0] {
                continue;
            }
            if let Some(pivot) =
                self.pivots[column].filter(|_| goal != Goal::Tail || column > first)
            {
                let row = self.step.row(pivot);
                dense.subtract(value, &row.columns, &self.store.values[row.slot]);
                reducers.push(pivot);
            } else {
                columns.push(column as u32);
                values.push(value);
            }
        }
        if (goal == Goal::Pivot && columns.is_empty())
            || (goal == Goal::Tail && reducers.is_empty())
        {
            return None;
        }
        let (result, monic) = (self.step.rows.len() as u32, goal != Goal::Remainder);
        if monic {
            values = field.led_by_one(values);
            self.pivots[columns[0] as usize] = Some(result);
        }
        columns.shrink_to_fit();
        values.shrink_to_fit();
        reducers.shrink_to_fit();
        self.bytes += size_of_val(&*columns) + size_of_val(&*reducers);
        let support = columns.iter().map(|&column| self.monomials[column as usize]).collect();
        self.step.rows.push(Row { slot: self.store.add(support, values), columns });
        self.step.reductions.push(Reduction { source, reducers, result, monic });
        Some(result)
    }

    /// Adds the rows that were used to the trace.
    fn finish(self) {
        let step = self.step.pruned(&mut vec![true; self.store.trace.slots]);
        self.store.bytes += step.bytes();
        self.store.trace.steps.push(step);
    }
}

/// A matrix's rows, with the columns in the order in which their monomials turned up.
#[derive(Default)]
struct Layout {
    rows: Vec<Row>,
    monomials: Vec<Id>,
    pivots: Vec<Option<u32>>,
    /// The column of each monomial of the table.
    columns: Vec<Option<u32>>,
    bytes: usize,
}

impl Layout {
    fn add_row(&mut self, multiple: Multiple, store: &mut Store, monitor: &Monitor) -> Run<()> {
        let support = &store.supports[multiple.slot];
        self.bytes += size_of_val(&**support);
        store.check(self.bytes, monitor)?;
        self.columns.resize(self.columns.len().max(store.monomials.len() + support.len()), None);
        let columns = support.iter().map(|&term| {
            let monomial = store.monomials.product(term, multiple.factor);
            *self.columns[monomial as usize].get_or_insert_with(|| {
                self.monomials.push(monomial);
                self.pivots.push(None);
                self.monomials.len() as u32 - 1
            })
        });
        let columns = columns.collect();
        self.rows.push(Row { slot: multiple.slot, columns });
        Ok(())
    }

    fn add_pivot(&mut self, multiple: Multiple, store: &mut Store, monitor: &Monitor) -> Run<()> {
        let number = self.rows.len();
        self.add_row(multiple, store, monitor)?;
        self.pivots[self.rows[number].columns[0] as usize] = Some(number as u32);
        Ok(())
    }

    /// Puts the columns in descending order of their monomials.
    fn sort(&mut self, table: &Monomials) {
        let mut order: Vec<usize> = (0..self.monomials.len()).collect();
        order.sort_unstable_by(|&a, &b| table.compare(self.monomials[b], self.monomials[a]));
        let mut position = vec![0; order.len()];
        for (new, &old) in order.iter().enumerate() {
            position[old] = new as u32;
        }
        for column in self.rows.iter_mut().flat_map(|row| &mut row.columns) {
            *column = position[*column as usize];
        }
        self.monomials = order.iter().map(|&old| self.monomials[old]).collect();
        self.pivots = order.iter().map(|&old| self.pivots[old]).collect();
    }
}
