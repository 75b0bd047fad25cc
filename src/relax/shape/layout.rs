//! The moment and localizing matrices of a sparse relaxation, and its equations.
//!
//! H. Waki, S. Kim, M. Kojima and M. Muramatsu, "Sums of squares and semidefinite program
//! relaxations for polynomial optimization problems with structured sparsity", SIAM J. Optim. 17
//! (2006), 218–242.

use super::basis::SquareRules;
use super::generators::{self, Factor, Generator};
use super::moments::Moments;
use crate::poly::Monomial;
use crate::relax::forms::form::{Accumulator, Form};
use crate::relax::forms::tableau::{Column, Tableau};
use crate::sparsity::{Cliques, Incidence, term_blocks};
use crate::{Error, Monitor, Problem, Result};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// The index of the generator 1.
pub(crate) const UNIT: usize = 0;

/// The most pairs of monomials that a round of term sparsity looks at.
const MAX_PAIRS: u64 = 100_000_000;

/// The matrix of the moments of `g·a·b`, for a generator g and all a and b in a basis.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    pub(crate) generator: usize,
    /// By rising degree.
    pub(crate) basis: Vec<Monomial>,
}

/// An equality times a monomial, whose moment is zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Multiple {
    pub(crate) equality: usize,
    pub(crate) monomial: Monomial,
}

/// A relaxation in terms of monomials.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub(crate) matrices: Vec<Matrix>,
    pub(crate) multiples: BTreeSet<Multiple>,
}

/// A problem's constraints, sorted into the cliques. Each goes to every clique that holds it.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) problem: Problem,
    pub(crate) cliques: Cliques,
    pub(crate) rules: SquareRules,
    pub(crate) generators: Vec<Generator>,
    /// For each clique, its generators, with [`UNIT`] first.
    pub(crate) generators_in: Vec<Vec<usize>>,
    /// For each clique, its equalities, without the rules.
    pub(crate) equalities_in: Vec<Vec<usize>>,
}

impl Frame {
    pub(crate) fn new(problem: &Problem, cliques: Cliques, rules: SquareRules) -> Self {
        let incidence = Incidence::new(&cliques, problem.variable_count());
        let mut generators = Vec::from_iter(Generator::new(problem, Vec::new()));
        generators.extend(generators::localized(problem));
        let mut generators_in = vec![vec![UNIT]; cliques.len()];
        for (index, generator) in generators.iter().enumerate().skip(1) {
            let variables = generator.polynomial.variables();
            incidence.holding(&variables).for_each(|clique| generators_in[clique].push(index));
        }
        let mut equalities_in = vec![Vec::new(); cliques.len()];
        let ruled: FxHashSet<usize> = rules.equalities().collect();
        for (index, h) in problem.equalities().iter().enumerate() {
            if !h.is_zero() && !ruled.contains(&index) {
                incidence.holding(&h.variables()).for_each(|at| equalities_in[at].push(index));
            }
        }
        Self { problem: problem.clone(), cliques, rules, generators, generators_in, equalities_in }
    }

    /// The highest degree in the basis of a generator's matrix.
    pub(crate) fn basis_degree(&self, generator: usize, order: usize) -> usize {
        order - self.generators[generator].polynomial.degree().div_ceil(2)
    }

    /// Whole matrices of this order, less the rows that the equalities make redundant.
    pub(crate) fn whole(&self, order: usize, monitor: &Monitor) -> Layout {
        let mut layout = Layout::default();
        let mut scalars = BTreeSet::new();
        for clique in (0..self.cliques.len()).take_while(|_| !monitor.should_stop()) {
            let mut bases = vec![None; order + 1];
            for &generator in &self.generators_in[clique] {
                let degree = self.basis_degree(generator, order);
                if degree == 0 {
                    scalars.insert(generator);
                    continue;
                }
                let basis = bases[degree]
                    .get_or_insert_with(|| self.independent_basis(clique, degree, monitor));
                layout.matrices.push(Matrix { generator, basis: basis.clone() });
            }
            layout.multiples.extend(self.multiples(clique, 2 * order));
        }
        layout.matrices.extend(scalars.into_iter().map(scalar));
        layout
    }

    /// Adds products as generators, each with a matrix of one entry.
    pub(crate) fn add_products(&mut self, products: &[Vec<Factor>], layout: &mut Layout) {
        for factors in products {
            if let Some(generator) = Generator::new(&self.problem, factors.clone()) {
                layout.matrices.push(scalar(self.generators.len()));
                self.generators.push(generator);
            }
        }
    }

    /// The blocks of the matrices of this order that `steps` rounds of term sparsity reach.
    ///
    /// The terms that matter at first are the problem's and the squares of the bases. Each round
    /// keeps the entries that hold one, and then all terms in the resulting blocks matter. If it is told
    /// to stop, the layout is incomplete.
    pub(crate) fn by_terms(&self, order: usize, steps: usize, monitor: &Monitor) -> Result<Layout> {
        let pairs =
            self.cliques.iter().map(|members| self.rules.basis_size(members, order).powi(2));
        let pairs = (pairs.sum::<f64>() / 2.0) as u64;
        Error::check_size("the number of entries in the moment matrices", pairs, MAX_PAIRS)?;

        let reduced = |monomial: Monomial| self.rules.reduce(monomial).0;
        let polynomials = self.generators.iter().map(|generator| &generator.polynomial);
        let terms = polynomials.chain(self.problem.functions().iter()).flat_map(|p| p.terms());
        let mut support: FxHashSet<_> = terms.map(|(m, _)| reduced(m.clone())).collect();
        for members in self.cliques.iter() {
            support.extend(self.rules.basis(members, order).iter().map(|m| reduced(m * m)));
        }
        let mut layout = Layout::default();
        for _ in 0..steps {
            layout.matrices = self.blocks_reaching(&support, order, monitor)?;
            if monitor.should_stop() {
                return Ok(Layout::default());
            }
            let known = support.len();
            for Matrix { generator, basis } in
                layout.matrices.iter().take_while(|_| !monitor.should_stop())
            {
                for (term, _) in self.generators[*generator].polynomial.terms() {
                    for (index, a) in basis.iter().enumerate() {
                        let left = term * a;
                        support.extend(basis[..=index].iter().map(|b| reduced(&left * b)));
                    }
                }
            }
            layout.multiples = (0..self.cliques.len())
                .take_while(|_| !monitor.should_stop())
                .flat_map(|clique| self.multiples(clique, 2 * order))
                .filter(|Multiple { equality, monomial }| {
                    let mut terms = self.problem.equalities()[*equality].terms();
                    terms.any(|(term, _)| support.contains(&reduced(term * monomial)))
                })
                .collect();
            for Multiple { equality, monomial } in
                layout.multiples.iter().take_while(|_| !monitor.should_stop())
            {
                let terms = self.problem.equalities()[*equality].terms();
                support.extend(terms.map(|(term, _)| reduced(term * monomial)));
            }
            if support.len() == known {
                break;
            }
        }
        Ok(layout)
    }

    fn blocks_reaching(
        &self,
        support: &FxHashSet<Monomial>,
        order: usize,
        monitor: &Monitor,
    ) -> Result<Vec<Matrix>> {
        let mut matrices = Vec::new();
        let mut seen = FxHashSet::default();
        for (members, generators) in self.cliques.iter().zip(&self.generators_in) {
            for &generator in generators.iter().take_while(|_| !monitor.should_stop()) {
                let g = &self.generators[generator].polynomial;
                let basis = self.rules.basis(members, self.basis_degree(generator, order));
                let matters = |product: &Monomial| {
                    g.terms()
                        .any(|(term, _)| support.contains(&self.rules.reduce(term * product).0))
                };
                for basis in term_blocks(&basis, matters, monitor)? {
                    if seen.insert((generator, basis.clone())) {
                        matrices.push(Matrix { generator, basis });
                    }
                }
            }
        }
        Ok(matrices)
    }

    /// The moment of a multiple of an equality.
    pub(crate) fn equation(
        &self,
        of: &Multiple,
        moments: &mut Moments,
        sum: &mut Accumulator,
    ) -> Form {
        moments.form(&self.rules, &self.problem.equalities()[of.equality], &of.monomial, sum)
    }

    /// The multiples of a clique's equalities up to a degree.
    fn multiples(&self, clique: usize, degree: usize) -> impl Iterator<Item = Multiple> {
        self.equalities_in[clique].iter().flat_map(move |&equality| {
            let room = degree.checked_sub(self.problem.equalities()[equality].degree());
            let basis = room.map(|room| self.rules.basis(self.cliques.members(clique), room));
            basis.into_iter().flatten().map(move |monomial| Multiple { equality, monomial })
        })
    }

    /// The monomials of a clique that stay independent modulo its equalities. Each multiple of an
    /// equality lies in the kernel of the whole matrix, which therefore has no interior.
    fn independent_basis(&self, clique: usize, degree: usize, monitor: &Monitor) -> Vec<Monomial> {
        let basis = self.rules.basis(self.cliques.members(clique), degree);
        let multiples: Vec<_> = self.multiples(clique, degree).collect();
        if multiples.is_empty() {
            return basis;
        }
        let mut moments = Moments::default();
        basis.iter().for_each(|monomial| _ = moments.number(monomial.clone()));
        let mut sum = Accumulator::default();
        let equations: Vec<Form> = multiples
            .iter()
            .map(|multiple| self.equation(multiple, &mut moments, &mut sum))
            .collect();
        let column = |monomial: &Monomial| Column {
            protected: false,
            uses: (degree - monomial.degree()) * equations.len(),
        };
        let columns: Vec<Column> = basis.iter().map(column).collect();
        let tableau = Tableau::new(&columns, &equations, monitor).unwrap_or_else(Tableau::empty);
        (0..basis.len()).filter(|&i| tableau.is_free(i)).map(|i| basis[i].clone()).collect()
    }
}

fn scalar(generator: usize) -> Matrix {
    Matrix { generator, basis: vec![Monomial::one()] }
}
