//! The basis so far, and the critical pairs that Gebauer and Möller's criteria leave.
//!
//! R. Gebauer and H. M. Möller, "On an installation of Buchberger's algorithm", J. Symbolic Comput.
//! 6 (1988), 275–286.

use super::monomials::{Id, Monomials};
use super::trace::Slot;

/// A monic polynomial of the basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Element {
    pub(crate) slot: Slot,
    pub(crate) leading: Id,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub(super) elements: [Element; 2],
    pub(super) lcm: Id,
}

#[derive(Debug, Default)]
pub(super) struct Pairs {
    /// No leading monomial here divides another.
    pub(super) basis: Vec<Element>,
    waiting: Vec<Pair>,
}

impl Pairs {
    pub(super) fn lowest_degree(&self, monomials: &Monomials) -> Option<u32> {
        self.waiting.iter().map(|pair| monomials.degree(pair.lcm)).min()
    }

    /// Removes and returns the pairs of one degree.
    pub(super) fn take(&mut self, degree: u32, monomials: &Monomials) -> Vec<Pair> {
        self.waiting.extract_if(.., |pair| monomials.degree(pair.lcm) == degree).collect()
    }

    /// Adds an element whose leading monomial no other's divides.
    pub(super) fn insert(&mut self, new: Element, monomials: &mut Monomials) {
        if new.leading == Monomials::ONE {
            *self = Self { basis: vec![new], waiting: Vec::new() };
            return;
        }
        // A waiting pair follows from the two that its elements form with the new one, if the
        // least common multiples of both divide its own properly.
        self.waiting.retain(|pair| {
            let keeps_lcm = |element: &Element| {
                let [a, b, lcm] =
                    [element.leading, new.leading, pair.lcm].map(|m| monomials.exponents(m));
                a.iter().zip(b).map(|(a, b)| a.max(b)).eq(lcm)
            };
            !monomials.divides(new.leading, pair.lcm) || pair.elements.iter().any(keeps_lcm)
        });

        let pair = |&old: &Element| Pair {
            elements: [old, new],
            lcm: monomials.lcm(old.leading, new.leading),
        };
        let mut fresh: Vec<Pair> = self.basis.iter().map(pair).collect();
        let is_coprime = |pair: &Pair| {
            let degrees = pair.elements.map(|element| monomials.degree(element.leading));
            monomials.degree(pair.lcm) == degrees[0] + degrees[1]
        };
        // A coprime pair reduces to zero, and so rules out the others with its multiple.
        fresh.sort_by_cached_key(|pair| (monomials.degree(pair.lcm), !is_coprime(pair)));
        let mut minimal: Vec<Pair> = Vec::new();
        for pair in fresh {
            if !minimal.iter().any(|kept| monomials.divides(kept.lcm, pair.lcm)) {
                minimal.push(pair);
            }
        }
        self.waiting.extend(minimal.into_iter().filter(|pair| !is_coprime(pair)));

        self.basis.retain(|old| !monomials.divides(new.leading, old.leading));
        self.basis.push(new);
    }
}
