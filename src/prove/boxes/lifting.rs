//! Polynomials expanded about the centre of a box, in variables that range over [−1, 1].

use crate::interval::Interval;
use crate::poly::{Monomial, Polynomial, Power};
use crate::problem::Functions;
use rustc_hash::FxHashMap;
use std::iter::zip;

/// Expansions with more terms than this are not formed.
const MAX_TERMS: f64 = 2e6;

/// A monomial of degree two or more, as the product of two earlier ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct Product {
    pub(super) left: usize,
    pub(super) right: usize,
}

/// With x = c + r·u, the part factor·cᵝ·(r·u)ᵞ of a term.
#[derive(Clone, Copy, Debug)]
struct Part {
    factor: Interval,
    of_centre: usize,
    of_offset: usize,
}

/// A table of monomials that is closed under division: the n variables, then 1, then products.
#[derive(Clone, Debug)]
pub(super) struct Lifting {
    pub(super) monomials: Vec<Monomial>,
    /// One for each monomial after 1.
    products: Vec<Product>,
    /// For each polynomial, sorted by `of_offset`.
    parts: Vec<Vec<Part>>,
}

/// A polynomial in the unit variables: coefficients by position in the table.
pub(super) type Expansion = Vec<(usize, Interval)>;

impl Lifting {
    pub(super) fn new(functions: &Functions<Interval>, variables: usize) -> Option<Self> {
        let divisors =
            |m: &Monomial| m.powers().map(|p| f64::from(p.exponent + 1)).product::<f64>();
        let terms = functions.iter().flat_map(Polynomial::terms);
        if terms.map(|(monomial, _)| divisors(monomial)).sum::<f64>() > MAX_TERMS {
            return None;
        }
        let linear = (0..variables).map(|i| Monomial::product([i]));
        let monomials: Vec<Monomial> = linear.chain([Monomial::one()]).collect();
        let mut known = zip(monomials.iter().cloned(), 0..).collect();
        let mut this = Self { monomials, products: Vec::new(), parts: Vec::new() };
        for polynomial in functions.iter() {
            let mut parts = Vec::new();
            for (factor, centre, offset) in polynomial.terms().flat_map(|(m, &c)| binomial(m, c)) {
                let [of_centre, of_offset] = [centre, offset].map(|m| this.place(m, &mut known));
                parts.push(Part { factor, of_centre, of_offset });
            }
            parts.sort_by_key(|part| part.of_offset);
            this.parts.push(parts);
        }
        Some(this)
    }

    /// The position of the monomial 1.
    pub(super) fn one(&self) -> usize {
        self.monomials.len() - self.products.len() - 1
    }

    /// The factors of the monomial at a position past that of 1.
    pub(super) fn factors(&self, position: usize) -> Product {
        self.products[position - self.one() - 1]
    }

    /// The values that a monomial takes on the unit cube.
    pub(super) fn unit_range(&self, position: usize) -> Interval {
        let is_even = self.monomials[position].powers().all(|power| power.exponent % 2 == 0);
        match position == self.one() {
            true => Interval::ONE,
            false => Interval::between(if is_even { 0.0 } else { -1.0 }, 1.0),
        }
    }

    /// Each polynomial at x = centre + radii·u, as a polynomial in u.
    pub(super) fn expand(&self, centre: &[f64], radii: &[f64]) -> Vec<Expansion> {
        let (centre, radii) = (self.table(centre), self.table(radii));
        let collect = |run: &[Part]| {
            let sum: Interval = run.iter().map(|part| part.factor * centre[part.of_centre]).sum();
            (run[0].of_offset, sum * radii[run[0].of_offset])
        };
        let expand = |parts: &Vec<Part>| {
            parts.chunk_by(|a, b| a.of_offset == b.of_offset).map(collect).collect()
        };
        self.parts.iter().map(expand).collect()
    }

    /// The number of terms that [`expand`](Self::expand) sums.
    pub(super) fn size(&self) -> usize {
        self.parts.iter().map(Vec::len).sum()
    }

    fn table(&self, point: &[f64]) -> Vec<Interval> {
        let mut table: Vec<Interval> = point.iter().chain([&1.0]).map(|&x| x.into()).collect();
        for product in &self.products {
            table.push(table[product.left] * table[product.right]);
        }
        table
    }

    /// A monomial's position. It is split into a square where it is one, and else around its
    /// largest square factor, since squares have the tightest relaxations.
    fn place(&mut self, monomial: Monomial, known: &mut FxHashMap<Monomial, usize>) -> usize {
        if let Some(&position) = known.get(&monomial) {
            return position;
        }
        let part = |exponent: fn(u32) -> u32| {
            let repeat = |p: Power| std::iter::repeat_n(p.variable, exponent(p.exponent) as usize);
            Monomial::product(monomial.powers().flat_map(repeat))
        };
        let (odd, even) = (part(|e| e % 2), part(|e| e - e % 2));
        let halves = if odd.degree() == 0 {
            [part(|e| e / 2), part(|e| e / 2)]
        } else if even.degree() > 0 {
            [odd, even]
        } else {
            [Monomial::product(odd.factors().take(1)), Monomial::product(odd.factors().skip(1))]
        };
        let [left, right] = halves.map(|half| self.place(half, known));
        self.products.push(Product { left, right });
        known.insert(monomial.clone(), self.monomials.len());
        self.monomials.push(monomial);
        self.monomials.len() - 1
    }
}

/// The terms factor·cᵝ·dᵞ of coefficient·(c + d)ᵅ.
fn binomial(monomial: &Monomial, coefficient: Interval) -> Vec<(Interval, Monomial, Monomial)> {
    let mut terms = vec![(coefficient, Monomial::one(), Monomial::one())];
    for power in monomial.powers() {
        let raised = |e: u32| Monomial::product(std::iter::repeat_n(power.variable, e as usize));
        let (mut choices, mut longer) = (Interval::ONE, Vec::new());
        for taken in 0..=power.exponent {
            let (left, moved) = (raised(power.exponent - taken), raised(taken));
            longer.extend(terms.iter().map(|(f, c, d)| (*f * choices, c * &left, d * &moved)));
            choices =
                choices * f64::from(power.exponent - taken).into() / f64::from(taken + 1).into();
        }
        terms = longer;
    }
    terms
}
