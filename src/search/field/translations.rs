//! The symmetries of a periodic grid that shift it by one cell.

use crate::problem::{Elliptic, Group, SignedPermutation, Symmetry};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The symmetries that move each unknown of a field to one that its equation holds, and change no sign.
pub(super) fn find(
    elliptic: &Elliptic,
    symmetry: &Symmetry,
    group: &Group,
) -> Vec<SignedPermutation> {
    let Elliptic { pattern, layout, .. } = elliptic;
    let Some(base) = symmetry.base else { return Vec::new() };
    let Some(field) = layout.fields.iter().find(|field| field.contains(&base)) else {
        return Vec::new();
    };
    // A Schreier tree: the generator by which each unknown of the orbit is reached, and from where.
    let (mut tree, mut queue) = (FxHashMap::from_iter([(base, None)]), VecDeque::from([base]));
    while let Some(from) = queue.pop_front() {
        for generator in &symmetry.generators {
            tree.entry(generator.image(from)).or_insert_with_key(|&to| {
                queue.push_back(to);
                Some((generator, from))
            });
        }
    }
    let taking_base_to = |mut unknown: usize| {
        let mut product = SignedPermutation::identity(elliptic.size());
        while let Some((generator, from)) = *tree.get(&unknown)? {
            (product, unknown) = (product.after(generator), from);
        }
        Some(product)
    };
    let is_shift = |map: &SignedPermutation| {
        let is_step = |i| map.image(map.image(i)) != i && pattern.find(i, map.image(i)).is_some();
        field.clone().all(|i| !map.flips(i) && is_step(i))
            && layout.fields.iter().flat_map(Clone::clone).all(|i| !map.flips(i))
    };
    let neighbours =
        pattern.columns[pattern.row(base)].iter().filter(|&&j| j != base && field.contains(&j));
    let stabiliser = || group.elements.iter().filter(|element| element.image(base) == base);
    let shift_to = |&neighbour: &usize| {
        let first = taking_base_to(neighbour)?;
        stabiliser().map(|element| first.after(element)).find(is_shift)
    };
    neighbours.filter_map(shift_to).collect()
}

/// The central difference of a state along a translation.
pub(super) fn slope(translation: &SignedPermutation, state: &[f64]) -> Vec<f64> {
    let shifted = translation.apply(state);
    shifted.iter().enumerate().map(|(i, behind)| state[translation.image(i)] - behind).collect()
}
