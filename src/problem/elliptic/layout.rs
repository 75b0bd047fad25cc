//! Which unknowns form which field.

use super::pairing::Partner;
use crate::linalg::Pattern;
use std::ops::Range;

/// Two unknowns are neighbours if √|aᵢⱼaⱼᵢ/aᵢᵢaⱼⱼ| exceeds a strength, the first of these that leaves
/// few fields. The usual stencils have 0.03 to 0.5, a reaction O(h²), and a stretched grid less.
const STRENGTHS: [f64; 4] = [2.5e-2, 2.5e-3, 2.5e-4, 0.0];
const MAX_FIELDS: usize = 8;
/// Fewer neighbours than this make no field.
const SMALLEST_FIELD: usize = 3;

/// A numbering of the unknowns: field by field, then the loose ones, then the scalars.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) fields: Vec<Range<usize>>,
    /// Unknowns with no neighbours, such as those of an algebraic equation at each point.
    pub(crate) loose: Range<usize>,
    pub(crate) scalars: Range<usize>,
    /// The problem's number for each unknown.
    pub(crate) order: Vec<usize>,
    /// The inverse of `order`.
    pub(crate) places: Vec<usize>,
}

impl Layout {
    /// `None` unless fields hold a fair share of the unknowns.
    pub(super) fn new(
        pattern: &Pattern,
        values: &[f64],
        rows: &[Partner],
        scalars: usize,
    ) -> Option<Self> {
        let size = rows.len();
        let entry =
            |i: usize, j: usize| pattern.find(rows[i].equation, j).map_or(0.0, |at| values[at]);
        let diagonal: Vec<f64> = (0..size).map(|i| entry(i, i)).collect();
        let components = |strength: f64| {
            let mut is_placed: Vec<bool> = rows.iter().map(|row| row.is_scalar).collect();
            let (mut fields, mut loose) = (Vec::new(), Vec::new());
            for first in 0..size {
                let mut members = Vec::from_iter((!is_placed[first]).then_some(first));
                is_placed[first] = true;
                for next in 0.. {
                    let Some(&i) = members.get(next) else { break };
                    for at in pattern.row(rows[i].equation) {
                        let j = pattern.columns[at];
                        let coupling =
                            || (values[at] / diagonal[i] * entry(j, i) / diagonal[j]).abs();
                        if !is_placed[j] && coupling() > strength * strength {
                            is_placed[j] = true;
                            members.push(j);
                        }
                    }
                }
                members.sort_unstable();
                if members.len() < SMALLEST_FIELD {
                    loose.extend(members)
                } else {
                    fields.push(members)
                }
            }
            let is_fair =
                4 * (size - loose.len()) >= size && (1..=MAX_FIELDS).contains(&fields.len());
            is_fair.then_some((fields, loose))
        };
        let (members, loose) = STRENGTHS.into_iter().find_map(components)?;
        let mut order = Vec::new();
        let mut append = |members: Vec<usize>| {
            order.extend(&members);
            order.len() - members.len()..order.len()
        };
        let (fields, loose) = (members.into_iter().map(&mut append).collect(), append(loose));
        let ours = append((0..size).filter(|&i| rows[i].is_scalar).collect());
        let mut places = vec![0; size];
        order
            .iter()
            .enumerate()
            .for_each(|(place, &unknown): (usize, &usize)| places[unknown] = place);
        (ours.len() <= scalars).then_some(Self { fields, loose, scalars: ours, order, places })
    }

    /// Each field, the loose unknowns if there are any, and each scalar: what has a unit of its own.
    pub(crate) fn parts(&self) -> Vec<Range<usize>> {
        let loose = (!self.loose.is_empty()).then(|| self.loose.clone());
        self.fields
            .iter()
            .cloned()
            .chain(loose)
            .chain(self.scalars.clone().map(|i| i..i + 1))
            .collect()
    }

    /// Writes `x` in the problem's order.
    pub(super) fn scatter(&self, x: &[f64], point: &mut Vec<f64>) {
        point.clear();
        point.extend(self.places.iter().map(|&place| x[place]));
    }

    /// The pattern of these rows in this numbering, with its diagonal, and each entry's old position.
    pub(super) fn renumbered(&self, pattern: &Pattern, rows: &[usize]) -> (Pattern, Vec<u32>) {
        let mut entries = Vec::new();
        for (i, &row) in rows.iter().enumerate() {
            let first = entries.len();
            entries.extend(
                pattern.row(row).map(|at| ([i, self.places[pattern.columns[at]]], at as u32)),
            );
            if pattern.find(row, self.order[i]).is_none() {
                entries.push(([i, i], pattern.columns.len() as u32));
            }
            entries[first..].sort_unstable();
        }
        let (places, sources): (Vec<_>, _) = entries.into_iter().unzip();
        (Pattern::from_sorted(rows.len(), rows.len(), places), sources)
    }
}
