//! What the indices of the solutions say about those that are missing.

use super::atlas::{Atlas, Entry, Fate};
use super::class::Kind;
use crate::search::rule::Census;

/// Compares Σ(−1)^index with Brouwer's `degree`. For a coercive energy, it also tests Morse's
/// inequalities (J. Milnor, "Morse Theory", 1963, section 5).
pub(super) fn census(atlas: &Atlas, degree: Option<i64>, is_gradient: bool) -> Census {
    let is_settled = atlas.alive().all(|entry| entry.fate != Fate::Open);
    // A projection has the same degree if the equations point inwards, but other roots far out if not.
    let Some(degree) =
        degree.filter(|&degree| !atlas.has_overflowed && (is_settled || degree == 1))
    else {
        return Census::Silent;
    };
    let counts = |entry: &&Entry| entry.is_alive() || (!is_settled && entry.fate == Fate::Spurious);
    // A circle or a torus adds its Euler characteristic, which is 0.
    let points = atlas.entries.iter().filter(counts).filter(|entry| entry.class.kind != Kind::Wave);
    let share = |entry: &Entry| {
        let is_odd = match entry.fate {
            Fate::Listed { is_odd, .. } if is_settled => is_odd,
            _ => entry.class.is_odd,
        };
        Some(if is_odd? { -1 } else { 1 } * entry.entries() as i64)
    };
    let has_waves = atlas.alive().any(|entry| entry.class.kind == Kind::Wave);
    match points.map(share).sum::<Option<i64>>() {
        None => Census::Silent,
        Some(sum) if sum != degree => Census::Deficient,
        _ if is_gradient && degree == 1 && !has_waves && breaks_morse(atlas) == Some(true) => {
            Census::Deficient
        }
        _ => Census::Balanced,
    }
}

/// With mⱼ points of index j, each mⱼ − mⱼ₋₁ + … ± m₀ must be at least (−1)ʲ.
fn breaks_morse(atlas: &Atlas) -> Option<bool> {
    let mut counts = Vec::new();
    for entry in atlas.alive() {
        let Fate::Listed { entries, index: Some(index), .. } = entry.fate else { return None };
        counts.resize(counts.len().max(index + 1), 0);
        counts[index] += entries as i64;
    }
    let mut excess = 1;
    Some(counts.into_iter().any(|count| {
        excess = count - excess;
        excess < 0
    }))
}
