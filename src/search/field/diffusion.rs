//! The part of the equations that diffuses, and the smooth functions that it defines.

use super::spread::Spread;
use crate::Monitor;
use crate::linalg::dense::Spectrum;
use crate::linalg::{DiagonalLu, tall};
use crate::problem::Elliptic;
use faer::{Mat, MatRef};
use std::ops::Range;

/// Steps of inverse iteration. Each shrinks a mode's error by the ratio of its eigenvalue to the
/// first one left out.
const SMOOTHINGS: usize = 4;
/// Eigenvalues that differ by this share may be one multiple eigenvalue, which is never split.
const MULTIPLE: f64 = 1e-5;

/// L = A − σM on each field: its linear part A without the reaction.
pub(super) struct Diffusion {
    /// In the Jacobian's pattern, and zero outside the fields' own blocks.
    pub(super) values: Vec<f64>,
    /// σ for each field.
    pub(super) reactions: Vec<f64>,
    /// The state at which diffusion balances the constant terms: walls and forcing.
    pub(super) equilibrium: Vec<f64>,
    /// Of M^(−1/2)·L·M^(−1/2), shifted a little so that Neumann walls leave it regular.
    lu: DiagonalLu,
    /// M^(1/2).
    roots: Vec<f64>,
}

/// The lowest eigenvectors of each field's diffusion, approximately.
pub(super) struct Modes {
    /// A column for each mode, with mean square 1; one for each scalar; and last what the
    /// equilibrium has beyond those.
    pub(super) basis: Mat<f64>,
    /// The columns of each field.
    pub(super) columns: Vec<Range<usize>>,
    /// The rate at which each mode decays, ascending within a field.
    pub(super) decays: Vec<f64>,
}

impl Diffusion {
    /// `None` if the operator is singular, or the work is abandoned.
    pub(super) fn new(
        elliptic: &Elliptic,
        lu: &DiagonalLu,
        spread: &Spread,
        monitor: &Monitor,
    ) -> Option<Self> {
        let Elliptic { pattern, linear, masses, layout, .. } = elliptic;
        let roots: Vec<f64> = masses.iter().map(|mass| mass.sqrt()).collect();
        let (mut values, mut reactions) = (vec![0.0; linear.len()], Vec::new());
        let mut scaled = Vec::from_iter(pattern.entries().map(|[i, j]| f64::from(i == j)));
        for (field, diameter) in layout.fields.iter().zip(&spread.diameters) {
            let own = |i: usize| pattern.row(i).filter(|&at| field.contains(&pattern.columns[at]));
            // A row's sum is the rate at which constants grow, unless a wall is near.
            let mut sums = Vec::from_iter(
                field.clone().map(|i| own(i).map(|at| linear[at]).sum::<f64>() / masses[i]),
            );
            let reaction = *sums.select_nth_unstable_by(field.len() * 4 / 5, f64::total_cmp).1;
            let is_second_order = field
                .clone()
                .all(|i| own(i).all(|at| pattern.columns[at] == i || linear[at] >= 0.0));
            let shift = (*diameter as f64).powi(if is_second_order { -2 } else { -4 });
            for (i, at) in field.clone().flat_map(|i| own(i).map(move |at| (i, at))) {
                let j = pattern.columns[at];
                values[at] = linear[at] - if i == j { reaction * masses[i] } else { 0.0 };
                scaled[at] = values[at] / (roots[i] * roots[j]) - if i == j { shift } else { 0.0 };
            }
            reactions.push(reaction);
        }
        let mut lu = lu.clone();
        lu.factor(&scaled, monitor).then_some(())?;
        let unscale = |vector: &mut [f64]| {
            let own = vector.iter_mut().zip(&roots).enumerate();
            own.for_each(|(i, (x, root))| {
                *x = if i < layout.loose.start { *x / root } else { 0.0 }
            });
        };
        let mut equilibrium: Vec<f64> = elliptic.constant.iter().map(|b| -b).collect();
        unscale(&mut equilibrium);
        lu.solve(&mut equilibrium);
        unscale(&mut equilibrium);
        Some(Self { values, reactions, equilibrium, lu, roots })
    }

    /// About `count` modes of each field, by subspace iteration (H. Rutishauser, "Computational aspects of
    /// F. L. Bauer's simultaneous iteration method", Numer. Math. 13 (1969), 4–13).
    ///
    /// It starts from unit vectors at the `seeds`. Those are whole orbits, so the space is exactly as
    /// symmetric as the problem, however far it is from convergence.
    pub(super) fn modes(
        &self,
        elliptic: &Elliptic,
        seeds: &[Vec<usize>],
        count: usize,
        monitor: &Monitor,
    ) -> Option<Modes> {
        let (size, fields) = (elliptic.size(), &elliptic.layout.fields);
        let mut space = Mat::zeros(size, seeds.iter().map(Vec::len).max()?);
        for (column, &seed) in seeds.iter().flat_map(|seeds| seeds.iter().enumerate()) {
            space[(seed, column)] = 1.0;
        }
        for _ in 0..SMOOTHINGS {
            (!monitor.should_stop()).then_some(())?;
            self.lu.solve_columns(space.as_mut());
            for (field, seeds) in fields.iter().zip(seeds) {
                tall::orthonormalise(space.get_mut(field.clone(), ..seeds.len()));
            }
        }
        tall::scale_rows(space.as_mut(), |i| {
            if self.roots[i] > 0.0 { self.roots[i].recip() } else { 0.0 }
        });

        let (mut columns, mut decays) = (Vec::new(), Vec::new());
        let images = tall::sparse_product(&elliptic.pattern, &self.values, space.as_ref());
        for (field, seeds) in fields.iter().zip(seeds) {
            let mut own = space.get_mut(field.clone(), ..seeds.len());
            let form = tall::gram(own.as_ref(), images.get(field.clone(), ..seeds.len()));
            let ritz = Spectrum::of((-0.5 * (&form + form.transpose())).as_ref())?;
            let is_gap =
                |&k: &usize| ritz.values[k] - ritz.values[k - 1] > MULTIPLE * ritz.values[k].abs();
            let kept = (count..seeds.len()).find(is_gap).unwrap_or(seeds.len());
            let total: f64 = elliptic.masses[field.clone()].iter().sum();
            tall::recombine(own.as_mut(), (total.sqrt() * ritz.vectors.subcols(0, kept)).as_ref());
            columns.push(decays.len()..decays.len() + kept);
            decays.extend(&ritz.values[..kept]);
        }
        drop(images);
        let modes = self.assemble(elliptic, space.as_ref(), columns, decays);
        modes.basis.is_all_finite().then_some(modes)
    }

    /// Gives each field columns of its own, and adds those of the scalars and the equilibrium.
    fn assemble(
        &self,
        elliptic: &Elliptic,
        space: MatRef<'_, f64>,
        columns: Vec<Range<usize>>,
        decays: Vec<f64>,
    ) -> Modes {
        let layout = &elliptic.layout;
        let mut basis = Mat::zeros(elliptic.size(), decays.len() + layout.scalars.len() + 1);
        for (field, own) in layout.fields.iter().zip(&columns) {
            basis
                .get_mut(field.clone(), own.clone())
                .copy_from(space.get(field.clone(), ..own.len()));
        }
        layout.scalars.clone().zip(decays.len()..).for_each(|place| basis[place] = 1.0);
        let mut modes = Modes { basis, columns, decays };
        let near = modes.expand(&modes.project(elliptic, &self.equilibrium));
        let last = modes.dimension();
        (0..near.len()).for_each(|i| modes.basis[(i, last)] = self.equilibrium[i] - near[i]);
        modes
    }
}

impl Modes {
    /// The number of modes and scalars.
    pub(super) fn dimension(&self) -> usize {
        self.basis.ncols() - 1
    }

    /// The state with these coefficients.
    pub(super) fn expand(&self, coefficients: &[f64]) -> Vec<f64> {
        tall::combination(self.basis.as_ref(), &[coefficients, &[1.0]].concat())
    }

    /// The coefficients of the nearest such state.
    pub(super) fn project(&self, elliptic: &Elliptic, state: &[f64]) -> Vec<f64> {
        let mut weighted = state.to_vec();
        for field in &elliptic.layout.fields {
            let total: f64 = elliptic.masses[field.clone()].iter().sum();
            field.clone().for_each(|i| weighted[i] *= elliptic.masses[i] / total);
        }
        tall::combination(self.basis.subcols(0, self.dimension()).transpose(), &weighted)
    }
}
