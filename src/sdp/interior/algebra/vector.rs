//! Loops over vectors. They are inlined into [`vectorized`] callers, and their order of summation
//! is the same for every instruction set.

/// Compiles `job` for the widest vector instructions of the running processor. The closure must be
/// marked `#[inline(always)]`.
#[inline(always)]
pub fn vectorized<R>(job: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(job)
}

/// `target += factor · source`.
#[inline(always)]
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

/// `target += Σ factor · source[start..]` over the `(start, factor)` in `terms`. Each piece of the
/// target stays in registers while the terms pass.
#[inline(always)]
pub fn add_combination(
    target: &mut [f64],
    source: &[f64],
    terms: impl Iterator<Item = (usize, f64)> + Clone,
) {
    #[inline(always)]
    fn pieces<const N: usize>(
        target: &mut [f64],
        mut done: usize,
        source: &[f64],
        terms: impl Iterator<Item = (usize, f64)> + Clone,
    ) -> usize {
        for piece in target[done..].as_chunks_mut::<N>().0 {
            let mut sums = *piece;
            for (start, factor) in terms.clone() {
                let source = &source[start + done..start + done + N];
                sums = std::array::from_fn(|lane| sums[lane] + factor * source[lane]);
            }
            *piece = sums;
            done += N;
        }
        done
    }
    let done = pieces::<16>(target, 0, source, terms.clone());
    let done = pieces::<4>(target, done, source, terms.clone());
    let done = pieces::<2>(target, done, source, terms.clone());
    pieces::<1>(target, done, source, terms);
}

/// A running Euclidean norm. Where the squares leave the range of `f64`, the largest entry stands in.
#[derive(Clone, Copy, Debug, Default)]
pub struct SafeNorm {
    squares: f64,
    largest: f64,
}

impl SafeNorm {
    /// Takes in an entry that occurs `count` times.
    #[inline]
    pub fn add(&mut self, count: f64, value: f64) {
        self.squares += count * value * value;
        self.largest = self.largest.max(value.abs());
    }

    pub fn value(self) -> f64 {
        if self.squares.is_normal() { self.squares.sqrt() } else { self.largest }
    }
}
