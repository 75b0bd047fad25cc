//! Step lengths by Lanczos' method.
//!
//! K.-C. Toh, "A note on the calculation of step-lengths in interior-point methods for semidefinite
//! programming", Comput. Optim. Appl. 21 (2002), 301–310.

use super::{add_scaled, dot, norm, vectorized};

const MOST_STEPS: usize = 60;

/// Estimates the largest `α ≤ limit` that keeps `L L' + α D` positive semidefinite, to a relative
/// `accuracy`. That is `−1/λ` for the least eigenvalue `λ` of `L⁻¹ D L⁻ᵀ`.
///
/// `apply` adds `D` times its second argument to its first. `scratch` holds four vectors.
pub fn longest_step(
    factor: &[f64],
    n: usize,
    apply: impl Fn(&mut [f64], &[f64]),
    limit: f64,
    accuracy: f64,
    scratch: &mut [f64],
) -> f64 {
    let mut vectors = scratch.chunks_exact_mut(n);
    let [mut previous, mut current, mut next, solved] =
        std::array::from_fn(|_| vectors.next().expect("the scratch holds four vectors"));
    previous.fill(0.0);
    // A Weyl sequence: fixed, and free of the symmetries that the data may have.
    for (index, value) in current.iter_mut().enumerate() {
        let turn = (index as u32 + 1).wrapping_pow(2).wrapping_mul(0x9E37_79B9);
        *value = f64::from(turn) / f64::from(u32::MAX) - 0.4;
    }
    let mut length = norm(current);
    let (mut diagonal, mut coupling) = ([0.0; MOST_STEPS], [0.0; MOST_STEPS]);
    let most_steps = n.min(MOST_STEPS);
    let mut least = 0.0;
    for step in 0..most_steps {
        vectorized(
            #[inline(always)]
            || {
                let inverse = length.recip();
                current.iter_mut().for_each(|value| *value *= inverse);
                for (k, column) in factor.chunks_exact(n).enumerate().rev() {
                    let rest = dot(&column[k + 1..], &solved[k + 1..]);
                    solved[k] = (current[k] - rest) * column[k].recip();
                }
                next.fill(0.0);
                apply(next, solved);
                for (k, column) in factor.chunks_exact(n).enumerate() {
                    let value = next[k] * column[k].recip();
                    next[k] = value;
                    add_scaled(&mut next[k + 1..], -value, &column[k + 1..]);
                }
                add_scaled(next, -coupling[step], previous);
                diagonal[step] = dot(next, current);
                add_scaled(next, -diagonal[step], current);
                length = norm(next);
            },
        );
        let exhausted = step + 1 == most_steps || length <= 1e-10 * diagonal[step].abs();
        if exhausted || (step >= 5 && step % 2 == 1) {
            let (value, last_entry) = least_eigenpair(&diagonal[..=step], &coupling[..=step]);
            let error = length * last_entry;
            least = value - error;
            let harmless = (value - 4.0 * error) * limit > -1.0 && error * limit < 0.1;
            if exhausted || harmless || error <= accuracy * value.abs() {
                break;
            }
        }
        coupling[step + 1] = length;
        (previous, current, next) = (current, next, previous);
    }
    if least * limit < -1.0 { -least.recip() } else { limit }
}

/// The least eigenvalue of a tridiagonal matrix, and the size of its eigenvector's last entry.
/// `coupling[k]` joins rows `k − 1` and `k`.
///
/// Laguerre's iteration rises to it from Gershgorin's bound, cubically and without overshooting.
fn least_eigenpair(diagonal: &[f64], coupling: &[f64]) -> (f64, f64) {
    let order = diagonal.len() as f64;
    let radius = |k: usize| coupling[k] + coupling.get(k + 1).unwrap_or(&0.0);
    let bound = (0..diagonal.len()).map(|k| diagonal[k] - radius(k)).fold(f64::INFINITY, f64::min);
    let (mut x, mut last_entry) = (bound - 1e-3 * (1.0 + bound.abs()), 1.0);
    for _ in 0..40 {
        // With the pivots d of T − x: first = Σ 1/(λ − x) = −Σ d′/d and second = Σ 1/(λ − x)².
        let (mut inverse, mut slope, mut bend) = (0.0, 0.0, 0.0);
        let (mut first, mut second) = (0.0, 0.0);
        for (a, b) in diagonal.iter().zip(coupling) {
            let pull = b * b * inverse;
            inverse = (a - x - pull).recip();
            if !(inverse > 0.0 && inverse.is_finite()) {
                return (x, last_entry);
            }
            bend = pull * (bend - 2.0 * slope * slope) * inverse;
            slope = (pull * slope - 1.0) * inverse;
            first -= slope;
            second += slope * slope - bend;
        }
        last_entry = (inverse / first).sqrt();
        let spread = ((order - 1.0) * (order * second - first * first)).max(0.0).sqrt();
        let rise = order / (first + spread);
        if rise <= 1e-7 * (1.0 + x.abs()) {
            break;
        }
        // Stopping just short keeps the next pivots positive, so the eigenvector is seen closely.
        x += rise * (1.0 - 1e-6);
    }
    (x, last_entry)
}
