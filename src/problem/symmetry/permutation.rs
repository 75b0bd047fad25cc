//! Permutations that may change signs.

use std::ops::Neg;

/// Takes each coordinate to another place, and perhaps negates it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SignedPermutation(
    /// Twice the place, plus one if the sign changes.
    Vec<u32>,
);

/// From each coordinate's new place, and whether it is negated.
impl FromIterator<(usize, bool)> for SignedPermutation {
    fn from_iter<I: IntoIterator<Item = (usize, bool)>>(moves: I) -> Self {
        Self(moves.into_iter().map(|(place, flips)| 2 * place as u32 + u32::from(flips)).collect())
    }
}

impl SignedPermutation {
    pub(crate) fn identity(size: usize) -> Self {
        (0..size).map(|place| (place, false)).collect()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_identity(&self) -> bool {
        (0..self.len()).all(|i| self.fixes(i))
    }

    /// Whether a coordinate keeps its place and its sign.
    pub(crate) fn fixes(&self, coordinate: usize) -> bool {
        self.0[coordinate] as usize == 2 * coordinate
    }

    pub(crate) fn image(&self, coordinate: usize) -> usize {
        self.0[coordinate] as usize / 2
    }

    pub(crate) fn flips(&self, coordinate: usize) -> bool {
        self.0[coordinate] % 2 == 1
    }

    /// The image of a point.
    pub(crate) fn apply<T: Copy + Neg<Output = T>>(&self, point: &[T]) -> Vec<T> {
        let mut image = point.to_vec();
        for (&code, &value) in self.0.iter().zip(point) {
            image[code as usize / 2] = if code % 2 == 1 { -value } else { value };
        }
        image
    }

    /// `first`, and then this.
    pub(crate) fn after(&self, first: &Self) -> Self {
        Self(first.0.iter().map(|&code| self.0[code as usize / 2] ^ (code % 2)).collect())
    }
}
