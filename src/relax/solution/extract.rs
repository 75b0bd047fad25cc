//! Points from moments: the mean and covariance, the flat-extension test, and the extraction of
//! minimisers as the atoms of a measure.
//!
//! R. E. Curto and L. A. Fialkow, "Solution of the truncated complex moment problem for flat data",
//! Mem. Amer. Math. Soc. 119 (1996), no. 568.
//!
//! D. Henrion and J.-B. Lasserre, "Detecting global optimality and extracting solutions in
//! GloptiPoly", in Positive Polynomials in Control, Springer, 2005, 293–310.

use super::solved::Spread;
use crate::linalg::dense::{self, congruence};
use crate::poly::Monomial;
use crate::relax::shape::layout::Frame;
use crate::relax::shape::moments::Moments;
use faer::Mat;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// The most points that are put together from the cliques' atoms.
const MAX_POINTS: usize = 64;
/// An eigenvalue below this share of the largest counts as zero. An interior-point solver leaves
/// them between its tolerance and the root of that, so several shares are tried.
const RANK_TOLERANCES: [f64; 3] = [1e-6, 1e-4, 1e-2];
/// Atoms of two cliques belong together where their shared coordinates are this close.
const AGREEMENT: f64 = 1e-2;

/// The solved moments, as far as they are known.
#[derive(Clone, Copy)]
pub(crate) struct Measure<'a> {
    pub(crate) frame: &'a Frame,
    pub(crate) numbering: &'a Moments,
    pub(crate) values: &'a [Option<f64>],
}

/// The points that the moments are a mixture of.
#[derive(Debug, Default)]
pub(crate) struct Atoms {
    pub(crate) points: Vec<Vec<f64>>,
    pub(crate) flat: bool,
}

impl Measure<'_> {
    fn moment(&self, monomial: Monomial) -> Option<f64> {
        let (monomial, factor) = self.frame.rules.reduce(monomial);
        let value = (*self.values.get(self.numbering.find(&monomial)?)?)?;
        Some(factor * value).filter(|value| value.is_finite())
    }

    pub(crate) fn mean(&self) -> Vec<f64> {
        let ranges = self.frame.problem.bounds().iter().enumerate();
        ranges
            .map(|(i, range)| range.clamp(self.moment(Monomial::product([i])).unwrap_or(0.0)))
            .collect()
    }

    pub(crate) fn spreads(&self, mean: &[f64]) -> Vec<Spread> {
        let spread = |variables: &[usize]| Spread {
            variables: variables.to_vec(),
            covariance: Mat::from_fn(variables.len(), variables.len(), |row, column| {
                let (i, j) = (variables[row], variables[column]);
                let open = if i == j { 1.0 } else { 0.0 };
                self.moment(Monomial::product([i, j])).map_or(open, |y| y - mean[i] * mean[j])
            }),
        };
        self.frame.cliques.iter().map(spread).collect()
    }

    /// The atoms that `accept` takes. Where it takes none, the mean is offered.
    pub(crate) fn atoms(&self, order: usize, accept: impl Fn(&[f64]) -> bool) -> Atoms {
        let mean = self.mean();
        let spectra: Vec<Vec<Spectrum>> = (self.frame.cliques.iter())
            .map(|members| (0..=order).map_while(|degree| self.spectrum(members, degree)).collect())
            .collect();
        for tolerance in RANK_TOLERANCES {
            let mut atoms = Atoms { points: vec![mean.clone()], flat: true };
            for (clique, spectra) in spectra.iter().enumerate() {
                // The moments are flat where one more degree adds no rank.
                let flat =
                    spectra.windows(2).find(|p| p[0].rank(tolerance) == p[1].rank(tolerance));
                atoms.flat &= flat.is_some();
                // Atoms need one degree less than the test, so they are tried without it too.
                let members = self.frame.cliques.members(clique);
                let mut choices = flat.map(|pair| &pair[0]).into_iter().chain(spectra.iter().rev());
                if let Some(local) = choices.find_map(|s| self.local_atoms(members, s, tolerance)) {
                    atoms.points = self.join(atoms.points, clique, &local);
                }
            }
            let offered = atoms.points.len();
            atoms.points.retain(|point| accept(point));
            if !atoms.points.is_empty() {
                return Atoms { flat: atoms.flat && atoms.points.len() == offered, ..atoms };
            }
        }
        Atoms { points: Vec::from_iter(accept(&mean).then_some(mean)), flat: false }
    }

    /// The moments of `shift·a·b`, if all are known.
    fn matrix(&self, basis: &[Monomial], shift: &Monomial) -> Option<Mat<f64>> {
        // The last entry has the highest degree, so it is the likeliest to be unknown.
        let last = basis.last()?;
        self.moment(&(shift * last) * last)?;
        let mut matrix = Mat::zeros(basis.len(), basis.len());
        for (column, b) in basis.iter().enumerate() {
            let right = shift * b;
            for (row, a) in basis[..=column].iter().enumerate() {
                matrix[(row, column)] = self.moment(a * &right)?;
                matrix[(column, row)] = matrix[(row, column)];
            }
        }
        Some(matrix)
    }

    fn spectrum(&self, members: &[usize], degree: usize) -> Option<Spectrum> {
        let basis = self.frame.rules.basis(members, degree);
        let eigen = dense::Spectrum::of(self.matrix(&basis, &Monomial::one())?.as_ref())?;
        let values = eigen.values.into_iter().rev().collect();
        Some(Spectrum { basis, values, vectors: eigen.vectors.reverse_cols().to_owned() })
    }

    /// With M = V·W·V' for the atoms' monomials V and weights W, the matrix of the moments times xᵢ
    /// is V·W·Xᵢ·V'. In a basis that makes M the identity these share their eigenvectors, and
    /// their eigenvalues are the atoms' coordinates.
    fn local_atoms(
        &self,
        members: &[usize],
        spectrum: &Spectrum,
        tolerance: f64,
    ) -> Option<Vec<Vec<f64>>> {
        let rank = spectrum.rank(tolerance);
        if rank > MAX_POINTS {
            return None;
        }
        let whiten = Mat::from_fn(spectrum.basis.len(), rank, |i, j| {
            spectrum.vectors[(i, j)] / spectrum.values[j].sqrt()
        });
        let mut random = Pcg64Mcg::seed_from_u64(0);
        let (mut shifted, mut mixture) = (Vec::new(), Mat::<f64>::zeros(rank, rank));
        for &variable in members {
            let matrix = self.matrix(&spectrum.basis, &Monomial::product([variable]))?;
            let matrix = congruence(matrix.as_ref(), whiten.as_ref());
            mixture += &matrix * random.random_range::<f64, _>(0.5..1.5);
            shifted.push(matrix);
        }
        let eigen = dense::Spectrum::of(mixture.as_ref())?;
        let diagonals: Vec<_> =
            shifted.iter().map(|m| congruence(m.as_ref(), eigen.vectors.as_ref())).collect();
        Some((0..rank).map(|atom| diagonals.iter().map(|d| d[(atom, atom)]).collect()).collect())
    }

    /// Extends each point by each of a clique's atoms that agrees with it on the separator.
    fn join(&self, points: Vec<Vec<f64>>, clique: usize, atoms: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let members = self.frame.cliques.members(clique);
        let shared: Vec<usize> = self.frame.cliques.separator(clique).collect();
        let agrees = |point: &[f64], atom: &[f64]| {
            let mut both =
                members.iter().zip(atom).filter(|(v, _)| shared.binary_search(v).is_ok());
            both.all(|(&v, x)| (point[v] - x).abs() <= AGREEMENT * x.abs().max(1.0))
        };
        let mut joined = Vec::new();
        for point in points {
            let fitting: Vec<_> = atoms.iter().filter(|atom| agrees(&point, atom)).collect();
            let count = fitting.len().min(MAX_POINTS - joined.len());
            for (mut point, atom) in std::iter::repeat_n(point, count).zip(fitting) {
                for (&variable, &x) in members.iter().zip(atom) {
                    point[variable] = self.frame.problem.bounds()[variable].clamp(x);
                }
                joined.push(point);
            }
        }
        joined
    }
}

/// The eigenvalues, descending, and eigenvectors of a moment matrix.
struct Spectrum {
    basis: Vec<Monomial>,
    values: Vec<f64>,
    vectors: Mat<f64>,
}

impl Spectrum {
    fn rank(&self, tolerance: f64) -> usize {
        self.values.iter().take_while(|&&value| value > tolerance * self.values[0]).count().max(1)
    }
}
