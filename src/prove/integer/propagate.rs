//! Shrinking a box of columns by what each node and each row says about its own.

use super::graph::{Form, Graph, Node};
use super::lattice::whole;
use crate::interval::Interval;

const MAX_SWEEPS: usize = 24;
/// A real range that keeps more than this share of its width sets off no further work.
const NOTABLE: f64 = 0.92;

/// A box, and the nodes and rows that have not been looked at since it shrank.
#[derive(Debug)]
pub(super) struct Propagation<'a> {
    graph: &'a Graph,
    pub(super) ranges: Vec<Interval>,
    is_due: Vec<bool>,
    /// A workspace: for each term of a form, its range and that of the sum of those before it.
    terms: Vec<[Interval; 2]>,
    /// The terms visited so far.
    pub(super) visits: usize,
}

impl<'a> Propagation<'a> {
    /// At first only the cost is due, or else `everything`.
    pub(super) fn new(graph: &'a Graph, ranges: Vec<Interval>, everything: bool) -> Self {
        let rows = graph.rows.iter().map(|row| row.is_propagated && (everything || row.is_cost));
        let is_due = graph.nodes.iter().map(|_| everything).chain(rows).collect();
        Self { graph, ranges, is_due, terms: Vec::new(), visits: 0 }
    }

    /// Confines a column to a range. `None` if nothing is left.
    pub(super) fn restrict(&mut self, column: usize, range: Interval) -> Option<()> {
        let old = self.ranges[column];
        if old.is_subset_of(range) {
            return Some(());
        }
        let is_whole = self.graph.is_whole[column];
        let new = old.intersection(if is_whole { whole(range)? } else { range })?;
        self.ranges[column] = new;
        let is_notable = new.width() < NOTABLE * old.width()
            || (is_whole && new != old && new.width() < 256.0)
            || new.lower().is_finite() != old.lower().is_finite()
            || new.upper().is_finite() != old.upper().is_finite();
        if is_notable {
            self.wake(column);
        }
        Some(())
    }

    /// Makes all that reads a column due.
    pub(super) fn wake(&mut self, column: usize) {
        self.graph.readers[column].iter().for_each(|&reader| self.is_due[reader] = true);
    }

    /// Loses no feasible point whose cost is at most `most`. `None` if there is none.
    pub(super) fn run(&mut self, most: f64) -> Option<()> {
        let Graph { variables, nodes, rows, .. } = self.graph;
        for _ in 0..MAX_SWEEPS {
            let before = self.visits;
            let (forth, back) = (*variables..self.is_due.len(), (*variables..nodes.len()).rev());
            for index in forth.chain(back) {
                if !self.is_due[index] {
                    continue;
                }
                match index.checked_sub(nodes.len()).map(|row| &rows[row]) {
                    Some(row) => {
                        self.is_due[index] = false;
                        self.narrow(&row.form, row.allowed(most))?;
                    }
                    None => self.revise(index)?,
                }
            }
            if self.visits == before {
                break;
            }
        }
        Some(())
    }

    /// Shrinks a column to what its operands give, and them to what it allows.
    fn revise(&mut self, column: usize) -> Option<()> {
        let node = &self.graph.nodes[column];
        let given = node.range(&self.ranges)?;
        self.restrict(column, given)?;
        self.is_due[column] = false;
        self.visits += 2;
        let own = self.ranges[column];
        match *node {
            // It may be undefined on part of its operand's range.
            Node::Curve(curve, a) if own != given || !curve.keeps_whole() => {
                self.restrict(a, curve.preimage(self.ranges[a], own)?)
            }
            _ if own == given => Some(()),
            Node::Sum(ref form) => self.narrow(form, own),
            Node::Product(a, b) => {
                self.restrict(a, own / self.ranges[b])?;
                self.restrict(b, own / self.ranges[a])
            }
            _ => Some(()),
        }
    }

    /// Solves a form for each of its columns.
    fn narrow(&mut self, form: &Form, allowed: Interval) -> Option<()> {
        self.visits += 1 + form.terms.len();
        self.terms.clear();
        let mut total = form.constant;
        for &(j, c) in &form.terms {
            let range = c * self.ranges[j];
            self.terms.push([range, total]);
            total += range;
        }
        total.intersection(allowed)?;
        let slack = (allowed.upper() - total.lower()).min(total.upper() - allowed.lower());
        if total.is_subset_of(allowed) || self.terms.iter().all(|[term, _]| term.width() < slack) {
            return Some(());
        }
        let mut later = Interval::ZERO;
        for (position, &(j, c)) in form.terms.iter().enumerate().rev() {
            let [term, earlier] = self.terms[position];
            let wanted = allowed - earlier - later;
            later += term;
            if !term.is_subset_of(wanted) {
                self.restrict(j, wanted / c)?;
            }
        }
        Some(())
    }
}
