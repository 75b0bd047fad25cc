//! Which equation belongs to which unknown.

use crate::linalg::Pattern;

/// Sweeps of Sinkhorn and Knopp's scaling, which takes out the units of unknowns and equations.
const SWEEPS: usize = 8;

/// An unknown's equation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Partner {
    pub(super) equation: usize,
    /// Whether the two belong to no point of the grid, as an integral and its multiplier do.
    pub(super) is_scalar: bool,
}

/// Each row takes the column that dominates it once all rows and columns have the same norm. `None` if
/// more than `scalars` are left over.
pub(super) fn rows_by_unknown(
    pattern: &Pattern,
    values: &[f64],
    scalars: usize,
) -> Option<Vec<Partner>> {
    let size = pattern.width;
    let (long_columns, mut shares) = (long_columns(pattern), vec![0.0; values.len()]);
    for row in (0..size).map(|row| pattern.row(row)).filter(|row| !is_long(row.len(), size)) {
        let largest = values[row.clone()].iter().fold(f64::MIN_POSITIVE, |a, b| b.abs().max(a));
        for at in row.filter(|&at| !long_columns[pattern.columns[at]]) {
            shares[at] = (values[at] / largest).powi(2);
        }
    }
    for _ in 0..SWEEPS {
        let mut sums = vec![f64::MIN_POSITIVE; size];
        pattern.columns.iter().zip(&shares).for_each(|(&column, share)| sums[column] += share);
        sums.iter_mut().for_each(|sum| *sum = sum.recip());
        shares.iter_mut().zip(&pattern.columns).for_each(|(share, &column)| *share *= sums[column]);
        for row in (0..size).map(|row| pattern.row(row)) {
            let factor = (shares[row.clone()].iter().sum::<f64>() + f64::MIN_POSITIVE).recip();
            shares[row].iter_mut().for_each(|share| *share *= factor);
        }
    }
    // A share above one half leads its row, so only the others need sorting.
    let entries = pattern.entries().zip(shares).filter(|(_, share)| *share > 0.0);
    let (clear, mut rest): (Vec<_>, Vec<_>) = entries.partition(|(_, share)| *share > 0.5);
    if clear.len() < size {
        rest.sort_by(|a, b| b.1.total_cmp(&a.1));
    }
    let (mut rows, mut is_taken) = (vec![None; size], vec![false; size]);
    for ([row, column], _) in clear.into_iter().chain(rest) {
        if rows[column].is_none() && !is_taken[row] {
            (rows[column], is_taken[row]) =
                (Some(Partner { equation: row, is_scalar: false }), true);
        }
    }
    let spare = (0..size).filter(|&row| !is_taken[row]).take(scalars);
    let mut spare = spare.map(|equation| Partner { equation, is_scalar: true });
    rows.into_iter().map(|row| row.or_else(|| spare.next())).collect()
}

/// For a gradient, whose unknowns from `multipliers` on are scalars whatever their rows.
pub(super) fn in_order(pattern: &Pattern, multipliers: usize) -> Vec<Partner> {
    let is_scalar = |row| row >= multipliers || is_long(pattern.row(row).len(), pattern.width);
    (0..pattern.width).map(|row| Partner { equation: row, is_scalar: is_scalar(row) }).collect()
}

fn long_columns(pattern: &Pattern) -> Vec<bool> {
    let mut lengths = vec![0; pattern.width];
    pattern.columns.iter().for_each(|&column| lengths[column] += 1);
    lengths.into_iter().map(|length| is_long(length, pattern.width)).collect()
}

/// Whether a row or column has more entries than a stencil would.
fn is_long(length: usize, size: usize) -> bool {
    length > (size / 5).clamp(14, 200)
}
