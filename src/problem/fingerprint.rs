//! A hash that tells one problem from another.

use super::{Bounds, Functions};
use crate::poly::{Call, Coefficient};

/// Fowler, Noll and Vo's FNV-1a of 64-bit words. Saved proofs hold its value, so unlike the standard
/// library's hashes it is the same in every build and on every platform.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fingerprint(pub(crate) u64);

impl Fingerprint {
    pub(crate) fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    pub(crate) fn words(self, words: impl IntoIterator<Item = u64>) -> Self {
        let bytes = words.into_iter().flat_map(u64::to_le_bytes);
        Self(
            bytes.fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)),
        )
    }

    pub(crate) fn counts(self, counts: impl IntoIterator<Item = usize>) -> Self {
        self.words(counts.into_iter().map(|count| count as u64))
    }

    /// The two zeros count as one number.
    pub(crate) fn numbers(self, numbers: impl IntoIterator<Item = f64>) -> Self {
        self.words(numbers.into_iter().map(|number| (number + 0.0).to_bits()))
    }

    pub(crate) fn ranges(self, ranges: impl IntoIterator<Item = Bounds>) -> Self {
        self.numbers(ranges.into_iter().flat_map(|range| [range.lower, range.upper]))
    }

    /// `floats` gives the numbers that a coefficient consists of.
    pub(crate) fn functions<T: Coefficient, const N: usize>(
        mut self,
        functions: &Functions<T>,
        floats: impl Fn(&T) -> [f64; N],
    ) -> Self {
        self = self.counts([functions.equalities.len(), functions.inequalities.len()]);
        for polynomial in functions.iter() {
            self = self.counts([polynomial.terms().len()]);
            for (monomial, coefficient) in polynomial.terms() {
                self = self.counts([monomial.degree()]).counts(monomial.factors());
                self = self.words(monomial.calls().iter().map(Call::fingerprint));
                self = self.numbers(floats(coefficient));
            }
        }
        self.words(functions.domain.calls().iter().map(Call::fingerprint))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hash_is_fnv_1a_of_the_little_endian_bytes() {
        let word = u64::from_le_bytes(*b"polyrank");
        assert_eq!(Fingerprint::new().words([word]).0, 0xc691_9ed1_528d_3ce5);
    }
}
