//! A row for each column, so that the diagonal has no structural zero.

use crate::linalg::{Pace, Pattern};
use std::cmp::Reverse;
use std::collections::VecDeque;

const FREE: usize = usize::MAX;

/// Longer rows and columns say nothing about which entry is central, and would be slow to count.
const LONGEST_STENCIL: usize = 64;

/// The row matched to each column, or `None` if the pattern is structurally singular or the work
/// is abandoned.
pub(super) fn rows_by_column(pattern: &Pattern, pace: Pace<'_>) -> Option<Vec<usize>> {
    let size = pattern.width;
    let columns = |row: usize| &pattern.columns[pattern.row(row)];
    if pattern.height() != size {
        return None;
    } else if (0..size).all(|row| columns(row).binary_search(&row).is_ok()) {
        return Some((0..size).collect());
    }
    let (mut row_of, mut column_of) = (vec![FREE; size], vec![FREE; size]);
    for [row, column] in most_central_first(pattern, pace)? {
        if row_of[column] == FREE && column_of[row] == FREE {
            (row_of[column], column_of[row]) = (row, column);
        }
    }
    // Each row left over gets a column by a shortest augmenting path.
    let (mut seen_by, mut reached_from) = (vec![FREE; size], vec![FREE; size]);
    for start in 0..size {
        if column_of[start] == FREE && pace.should_stop() {
            return None;
        }
        let mut queue = VecDeque::from_iter((column_of[start] == FREE).then_some(start));
        while column_of[start] == FREE {
            let row = queue.pop_front()?;
            for &column in columns(row) {
                if std::mem::replace(&mut seen_by[column], start) == start {
                    continue;
                }
                reached_from[column] = row;
                if row_of[column] != FREE {
                    queue.push_back(row_of[column]);
                    continue;
                }
                let mut column = column;
                while column != FREE {
                    row_of[column] = reached_from[column];
                    column = std::mem::replace(&mut column_of[reached_from[column]], column);
                }
                break;
            }
        }
    }
    Some(row_of)
}

/// The entries by descending weight in AAᵀA. In a stencil the centre weighs most, and matching
/// centres keeps A + Aᵀ as narrow as the stencil, whatever order the equations came in.
fn most_central_first(pattern: &Pattern, pace: Pace<'_>) -> Option<Vec<[usize; 2]>> {
    let size = pattern.width;
    let mut rows_of = vec![Vec::new(); size];
    for [row, column] in pattern.entries() {
        rows_of[column].push(row);
    }
    rows_of.iter_mut().filter(|rows| rows.len() > LONGEST_STENCIL).for_each(Vec::clear);
    let (mut overlap, mut weighted) = (vec![0_usize; size], Vec::new());
    for row in 0..size {
        if row % 1024 == 0 && pace.should_stop() {
            return None;
        }
        let columns = &pattern.columns[pattern.row(row)];
        let neighbours = || columns.iter().flat_map(|&column| &rows_of[column]);
        neighbours().for_each(|&other| overlap[other] += 1);
        for &column in columns {
            let weight: usize = rows_of[column].iter().map(|&other| overlap[other]).sum();
            weighted.push((Reverse(weight), [row, column]));
        }
        neighbours().for_each(|&other| overlap[other] = 0);
    }
    weighted.sort_unstable();
    Some(weighted.into_iter().map(|(_, entry)| entry).collect())
}
