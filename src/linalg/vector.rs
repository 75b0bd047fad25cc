//! Norms and updates of the short vectors that the local solvers keep as slices.

/// The largest magnitude, and NaN if there is one.
pub(crate) fn max_norm(vector: &[f64]) -> f64 {
    // Magnitudes order as their bit patterns do, with NaN above all.
    f64::from_bits(vector.iter().map(|x| x.abs().to_bits()).max().unwrap_or(0))
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// The largest difference of two coordinates.
pub(crate) fn max_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

/// `target ← origin + length · direction`.
pub(crate) fn move_from(target: &mut [f64], origin: &[f64], length: f64, direction: &[f64]) {
    for ((target, origin), direction) in target.iter_mut().zip(origin).zip(direction) {
        *target = origin + length * direction;
    }
}

/// `target ← target + length · direction`.
pub(crate) fn advance(target: &mut [f64], length: f64, direction: &[f64]) {
    for (target, direction) in target.iter_mut().zip(direction) {
        *target += length * direction;
    }
}

pub(crate) fn scale(vector: &mut [f64], factor: f64) {
    vector.iter_mut().for_each(|x| *x *= factor);
}

pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}
