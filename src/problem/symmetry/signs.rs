//! The check of a permutation, and the signs that make it a symmetry.
//!
//! Each unknown and each equality may change sign, and so may the argument of an odd or even
//! function. A term's image then has the right sign if an even
//! number of the changes that touch it occur, or an odd number: a linear equation modulo 2.

use super::SignedPermutation;
use super::terms::{ROUNDING, Role, Terms};
use crate::Bounds;
use crate::expr::Parity;
use crate::poly::Monomial;
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// No more independent changes of sign than this are listed.
const MAX_FLIPS: usize = 256;

/// The symmetry that takes each unknown, and then each polynomial, to its entry of `images`.
pub(super) fn of(terms: &Terms, images: &[usize]) -> Option<SignedPermutation> {
    let flips = equations(terms, Some(images))?.solution(None);
    Some(images.iter().copied().zip(flips).take(terms.bounds.len()).collect())
}

/// Generators of the symmetries that only change signs.
pub(super) fn flips(terms: &Terms) -> Vec<SignedPermutation> {
    let Some(mut system) = equations(terms, None) else { return Vec::new() };
    let free = (0..system.parents.len() - 1).filter(|&bit| system.is_free(bit));
    let free: Vec<usize> = free.take(MAX_FLIPS).collect();
    let flip = |bit| (0..terms.bounds.len()).zip(system.solution(Some(bit))).collect();
    free.into_iter().map(flip).collect()
}

/// With a bit for each vertex of the graph. `None` if a size differs or no signs fit.
fn equations(terms: &Terms, images: Option<&[usize]>) -> Option<Parities> {
    let unknowns = terms.bounds.len();
    let mut system = Parities::new(unknowns + terms.rows.len());
    let image = |vertex: usize| images.map_or(vertex, |images| images[vertex]);
    for (i, &range) in terms.bounds.iter().enumerate() {
        let target = *terms.bounds.get(image(i))?;
        match [target == range, target == Bounds::new(-range.upper, -range.lower)] {
            [true, true] => {}
            [false, false] => return None,
            [_, flips] => system.require([i], flips)?,
        }
    }
    for (index, row) in terms.rows.iter().enumerate() {
        let target = &terms.rows[image(unknowns + index).checked_sub(unknowns)?];
        (target.role == row.role && terms.of(target).count() == terms.of(row).count())
            .then_some(())?;
        let may_flip = match row.role {
            Role::Argument(function) => function.parity() != Parity::Neither,
            role => role == Role::Equality,
        };
        if !may_flip {
            system.require([unknowns + index], false)?;
        }
        for (monomial, coefficient) in terms.of(row) {
            let moved = |_| {
                target.polynomial.coefficient(&Monomial::product(monomial.factors().map(image)))
            };
            let other = images.map(moved).map_or(coefficient, |other| other * target.scale);
            let allowance = ROUNDING * coefficient.abs() + terms.noise(row, monomial);
            ((other.abs() - coefficient.abs()).abs() <= allowance).then_some(())?;
            let odd = monomial.factors().filter(|&vertex| terms.is_odd(vertex));
            system.require(odd.chain([unknowns + index]), other * coefficient < 0.0)?;
        }
    }
    system.eliminate()?;
    Some(system)
}

/// The bits, ascending, have an odd sum or an even one.
struct Equation {
    bits: SmallVec<[usize; 4]>,
    is_odd: bool,
}

/// Linear equations modulo 2. Nearly all tie two bits together, which disjoint sets record.
struct Parities {
    /// Each bit equals its parent, or is its opposite. The last entry stands for 0.
    parents: Vec<(usize, bool)>,
    longer: Vec<Equation>,
    /// After elimination, the longer equations by their last bits.
    pivots: BTreeMap<usize, Equation>,
}

impl Parities {
    fn new(bits: usize) -> Self {
        let parents = (0..=bits).map(|bit| (bit, false)).collect();
        Self { parents, longer: Vec::new(), pivots: BTreeMap::new() }
    }

    /// `None` if that contradicts what is known.
    fn require(&mut self, bits: impl IntoIterator<Item = usize>, is_odd: bool) -> Option<()> {
        let (equation, zero) = (self.reduce(bits, is_odd), self.parents.len() - 1);
        match equation.bits[..] {
            [] => return (!equation.is_odd).then_some(()),
            [bit] => self.parents[bit] = (zero, equation.is_odd),
            [root, bit] => self.parents[bit] = (root, equation.is_odd),
            _ => self.longer.push(equation),
        }
        Some(())
    }

    /// The same equation in the roots of the sets.
    fn reduce(&mut self, bits: impl IntoIterator<Item = usize>, is_odd: bool) -> Equation {
        let mut equation = Equation { bits: SmallVec::new(), is_odd };
        for bit in bits {
            let (root, differs) = self.root(bit);
            equation.is_odd ^= differs;
            match equation.bits.binary_search(&root) {
                _ if root + 1 == self.parents.len() => {}
                Ok(at) => drop(equation.bits.remove(at)),
                Err(at) => equation.bits.insert(at, root),
            }
        }
        equation
    }

    fn root(&mut self, mut bit: usize) -> (usize, bool) {
        let mut differs = false;
        while self.parents[bit].0 != bit {
            let (parent, step) = self.parents[bit];
            self.parents[bit] = (self.parents[parent].0, step ^ self.parents[parent].1);
            differs ^= self.parents[bit].1;
            bit = self.parents[bit].0;
        }
        (bit, differs)
    }

    /// Gaussian elimination on the equations that stay long.
    fn eliminate(&mut self) -> Option<()> {
        for Equation { bits, is_odd } in std::mem::take(&mut self.longer) {
            self.require(bits, is_odd)?;
        }
        for Equation { bits, is_odd } in std::mem::take(&mut self.longer) {
            let mut rest = self.reduce(bits, is_odd);
            while let Some(pivot) = rest.bits.last().and_then(|last| self.pivots.get(last)) {
                let (bits, is_odd) = (pivot.bits.clone(), pivot.is_odd);
                rest = self.reduce(rest.bits.into_iter().chain(bits), rest.is_odd ^ is_odd);
            }
            match rest.bits.last() {
                Some(&last) => drop(self.pivots.insert(last, rest)),
                None => (!rest.is_odd).then_some(())?,
            }
        }
        Some(())
    }

    fn is_free(&self, bit: usize) -> bool {
        self.parents[bit].0 == bit && !self.pivots.contains_key(&bit)
    }

    /// The solution in which no free bit is set, but for `chosen`.
    fn solution(&mut self, chosen: Option<usize>) -> Vec<bool> {
        let mut roots: Vec<bool> = (0..self.parents.len()).map(|bit| Some(bit) == chosen).collect();
        for (&last, Equation { bits, is_odd }) in &self.pivots {
            roots[last] = bits.iter().fold(*is_odd, |sum, &bit| sum ^ roots[bit]);
        }
        (0..roots.len())
            .map(|bit| self.root(bit))
            .map(|(root, differs)| roots[root] ^ differs)
            .collect()
    }
}
