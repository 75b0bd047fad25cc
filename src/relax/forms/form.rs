//! Sparse linear forms in the moments.

/// `Σ value·y[column]`, by ascending column.
pub(crate) type Form = Vec<(usize, f64)>;

/// The column that stands for the number 1. It is never a pivot.
pub(crate) const CONSTANT: usize = 0;

/// A sum below this share of its summands is rounding error.
const CANCELLATION: f64 = 1e-14;

/// Takes a column out of a form, and returns its coefficient.
pub(crate) fn remove(form: &mut Form, column: usize) -> Option<f64> {
    Some(form.remove(form.binary_search_by_key(&column, |term| term.0).ok()?).1)
}

/// Sets `sum` to `base + factor·other`, and names each column that `base` lacks to `filled`.
pub(crate) fn add_multiple(
    base: &Form,
    factor: f64,
    other: &Form,
    sum: &mut Form,
    mut filled: impl FnMut(usize),
) {
    sum.clear();
    sum.reserve(base.len() + other.len());
    let mut next = 0;
    for &(column, value) in other {
        while next < base.len() && base[next].0 < column {
            sum.push(base[next]);
            next += 1;
        }
        let is_shared = next < base.len() && base[next].0 == column;
        let old = if is_shared { base[next].1 } else { 0.0 };
        next += usize::from(is_shared);
        let new = old + factor * value;
        if new.abs() > CANCELLATION * old.abs() {
            sum.push((column, new));
            if old == 0.0 {
                filled(column);
            }
        }
    }
    sum.extend_from_slice(&base[next..]);
}

/// Adds up the terms of a [`Form`], and drops those that cancel.
#[derive(Debug, Default)]
pub(crate) struct Accumulator {
    /// For each column, the sum of its terms and of their sizes.
    sums: Vec<(f64, f64)>,
    touched: Vec<usize>,
    /// The largest sum of sizes in the form last taken.
    pub(crate) largest_summand: f64,
}

impl Accumulator {
    pub(crate) fn add(&mut self, column: usize, value: f64) {
        if column >= self.sums.len() {
            self.sums.resize(column + 1, (0.0, 0.0));
        }
        let (sum, size) = &mut self.sums[column];
        if *size == 0.0 {
            self.touched.push(column);
        }
        *sum += value;
        *size += value.abs();
    }

    pub(crate) fn take(&mut self) -> Form {
        self.touched.sort();
        self.largest_summand = 0.0;
        let terms = self.touched.drain(..).filter_map(|column| {
            let (sum, size) = std::mem::take(&mut self.sums[column]);
            self.largest_summand = self.largest_summand.max(size);
            (sum.abs() > CANCELLATION * size).then_some((column, sum))
        });
        terms.collect()
    }
}
