//! Circles and tori of translates.
//!
//! On a periodic grid that resolves it, a wave can be shifted by any amount, not only by whole cells,
//! and stays a solution to rounding. Such a family is listed once.

use super::setting::Setting;
use super::translations::slope;
use crate::linalg::vector::{dot, max_distance, max_norm, norm};

/// Normalised moments that differ by more belong to different families.
const SAME_MOMENT: f64 = 1e-5;

/// One image of `state` in each family that the symmetries take its own to.
pub(super) fn components(setting: &Setting, state: &[f64]) -> Vec<Vec<f64>> {
    let (mut images, mut signatures) = (vec![state.to_vec()], vec![moments(setting, state)]);
    for next in 0.. {
        let Some(from) = images.get(next).cloned() else { break };
        for image in setting.symmetry.generators.iter().map(|generator| generator.apply(&from)) {
            let signature = moments(setting, &image);
            if signatures.iter().all(|known| max_distance(known, &signature) > SAME_MOMENT) {
                images.push(image);
                signatures.push(signature);
            }
        }
    }
    images
}

/// Means that no translation changes, and that tell a wave from its negative, its mirror image and its
/// rotation unless that is a translate.
fn moments(setting: &Setting, state: &[f64]) -> Vec<f64> {
    let slopes = Vec::from_iter(setting.translations.iter().map(|shift| slope(shift, state)));
    let mut moments = Vec::new();
    for (field, size) in setting.elliptic.layout.fields.iter().zip(&setting.sizes) {
        let count = field.len() as f64;
        let scaled = |vector: &[f64], unit: f64| Vec::from_iter(vector.iter().map(|x| x / unit));
        let first =
            Vec::from_iter(field.clone().map(|i| setting.sites[i].map_or(0.0, |site| state[site])));
        let first = scaled(&first, max_norm(&first).max(1e-3 * setting.sizes[0]));
        let steepest =
            slopes.iter().map(|slope| norm(&slope[field.clone()])).fold(1e-6 * size, f64::max);
        let own = scaled(&state[field.clone()], max_norm(&state[field.clone()]).max(1e-3 * size));
        let slopes =
            slopes.iter().map(|slope| scaled(&slope[field.clone()], steepest / count.sqrt()));
        for values in std::iter::once(own).chain(slopes) {
            moments.extend(
                (1..=3).map(|power| values.iter().map(|x| x.powi(power)).sum::<f64>() / count),
            );
            moments.push(dot(&values, &first) / count);
        }
    }
    moments
}
