//! Norms and updates of the short vectors that the local solvers keep as slices.

/// The largest magnitude, and NaN if there is one.
pub(crate) fn max_norm(vector: &[f64]) -> f64 {
    // Magnitudes order as their bit patterns do, with NaN above all.
    f64::from_bits(vector.iter().map(|x| x.abs().to_bits()).max().unwrap_or(0))
}

/// The sum is split into lanes, in the same way for every instruction set. It ends with the shorter
/// vector.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    #[inline(always)]
    fn add_products<const N: usize>(sums: &mut [f64; N], a: &[[f64; N]], b: &[[f64; N]]) {
        for (a, b) in a.iter().zip(b) {
            *sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
        }
    }
    let length = a.len().min(b.len());
    let ((a16, a), (b16, b)) = (a[..length].as_chunks::<16>(), b[..length].as_chunks::<16>());
    let ((a4, a), (b4, b)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    if !a16.is_empty() {
        let mut wide = [0.0; 16];
        add_products(&mut wide, a16, b16);
        sums = std::array::from_fn(|k| (wide[k] + wide[k + 4]) + (wide[k + 8] + wide[k + 12]));
    }
    add_products(&mut sums, a4, b4);
    a.iter().zip(b).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| sum + a * b)
}

#[inline(always)]
pub(crate) fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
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

/// An entry of a fixed vector that has no pattern, between −1 and 1.
pub(crate) fn irregular(index: usize) -> f64 {
    // The fractional parts of n²φ are equidistributed (Weyl), and have no favourite frequency.
    let square = (index as u64 + 1).wrapping_pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    square as i64 as f64 / i64::MAX as f64
}
