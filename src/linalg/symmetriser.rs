//! Matrices that are symmetric but for a factor on each row.

use super::Pattern;
use std::ops::Range;

/// Factors on the rows of a diagonal block that make it symmetric, if there are any.
pub(crate) fn symmetriser(
    pattern: &Pattern,
    values: &[f64],
    block: Range<usize>,
) -> Option<Vec<f64>> {
    let mut factors = vec![0.0_f64; block.len()];
    for first in block.clone() {
        let mut open = Vec::from_iter((factors[first - block.start] == 0.0).then_some(first));
        open.iter().for_each(|first| factors[first - block.start] = 1.0);
        while let Some(i) = open.pop() {
            for at in pattern.row(i).filter(|&at| values[at] != 0.0) {
                let j = pattern.columns[at];
                if j == i || !block.contains(&j) {
                    continue;
                }
                let wanted = factors[i - block.start] * values[at] / values[pattern.find(j, i)?];
                let factor = &mut factors[j - block.start];
                if *factor == 0.0 {
                    *factor = wanted;
                    open.push(j);
                }
                (wanted.is_normal() && (*factor - wanted).abs() <= 1e-8 * wanted.abs())
                    .then_some(())?;
            }
        }
    }
    Some(factors)
}
