//! The rightmost eigenvalues of a large pencil.
//!
//! Shift-and-invert finds the eigenvalues near its shift σ, and the rightmost may lie far up the
//! imaginary axis. But λ ↦ 1/(λ − σ) takes everything left of a line Re λ = α < σ into a disc, and
//! an eigenvalue right of the line stands out most when σ − α is about its distance from α. So σ
//! climbs a geometric ladder, and each rung settles the candidates at about its own distance.
//!
//! One Krylov space holds one eigenvector of each eigenvalue. So those found are locked as Schur
//! vectors, and a rung is repeated from a new vector until it finds nothing more (Y. Saad, "Numerical
//! Methods for Large Eigenvalue Problems", 2nd ed., SIAM 2011, chapters 4 and 6).

use super::dense::{Eigenpairs, product};
use super::pencil::Pencil;
use super::vector::{norm, scale};
use crate::{Monitor, Phase, Progress};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// The sizes of the Krylov space at which the candidates are looked at.
const DIMENSIONS: [usize; 6] = [40, 70, 110, 170, 260, 400];
/// The ratio between successive shifts.
const RUNG: f64 = 5.0;
const MAX_RUNGS: u64 = 24;
/// A Ritz pair with this relative residual is an eigenpair.
const TOLERANCE: f64 = 1e-10;

/// An approximate eigenvalue.
struct Ritz {
    value: Complex64,
    /// Its distance from the shift.
    distance: f64,
    /// If it has converged, its eigenvector's coordinates in the Krylov basis.
    coordinates: Option<Vec<Complex64>>,
}

/// The eigenvalues found, and an orthonormal basis of their invariant subspace.
struct Locked {
    values: Vec<Complex64>,
    basis: Mat<f64>,
}

impl Locked {
    /// The least real part that is wanted, if the converged ones of `ritz` are counted in.
    fn line(&self, ritz: &[Ritz], count: usize) -> f64 {
        let converged = ritz.iter().filter(|r| r.coordinates.is_some()).map(|r| r.value);
        cutoff(&mut Vec::from_iter(converged.chain(self.values.iter().copied())), count)
    }

    /// Takes in a converged value with its conjugate, unless its vector adds no clear direction.
    fn add(&mut self, ritz: &Ritz, krylov: &Krylov) {
        let Some(coordinates) = &ritz.coordinates else { return };
        let (before, width) = (self.basis.ncols(), if ritz.value.im == 0.0 { 1 } else { 2 });
        let part = |i: usize, j: usize| [coordinates[i].re, coordinates[i].im][j];
        let parts = Mat::from_fn(coordinates.len(), width, part);
        let vectors = product(krylov.basis.subcols(0, coordinates.len()), parts.as_ref());
        for column in 0..width {
            let mut next = vectors.subcols(column, 1).to_owned();
            let length = next.norm_l2();
            orthogonalise(&mut next, self.basis.as_ref());
            orthogonalise(&mut next, self.basis.as_ref());
            let rest = next.norm_l2();
            if rest <= if column == 0 { 1e-3 } else { 1e-8 } * length {
                return self.basis.truncate(next.nrows(), before);
            }
            self.basis.resize_with(next.nrows(), before + column + 1, |i, _| next[(i, 0)] / rest);
        }
        self.values.extend(&[ritz.value, ritz.value.conj()][..width]);
    }
}

/// Eigenvalues that include the `count` rightmost and the unstable ones, each as often as it counts,
/// and whether no candidate was left in doubt.
pub(crate) fn rightmost(
    pencil: &mut Pencil,
    count: usize,
    monitor: &Monitor,
) -> (Vec<Complex64>, bool) {
    let mut locked = Locked { values: Vec::new(), basis: Mat::zeros(pencil.size(), 0) };
    let mut random = Pcg64::seed_from_u64(0);
    // Not 0 itself, which is an eigenvalue wherever something is conserved.
    let mut shift = 1e-6 * pencil.radius;
    let mut doubts: Vec<Complex64> = Vec::new();
    for rung in 0..MAX_RUNGS {
        let Some(taken) = pencil.factor_near(shift, monitor) else { break };
        let earlier = doubts.len();
        let (ritz, line, exhausted) = loop {
            if locked.values.len() == pencil.size() {
                return (locked.values, true);
            }
            let (mut krylov, mut ritz) = (Krylov::new(&locked, &mut random), Vec::new());
            for dimension in DIMENSIONS {
                let Some(values) = krylov.grow(pencil, &locked, dimension, taken, monitor) else {
                    return (locked.values, false);
                };
                ritz = values;
                let line = locked.line(&ritz, count);
                let reach = if rung == 0 { 0.0 } else { RUNG * (taken - line) };
                let is_open = |r: &&Ritz| r.coordinates.is_none() && r.distance <= reach;
                doubts.truncate(earlier);
                doubts.extend(ritz.iter().filter(is_open).map(|r| r.value).filter(|v| v.re > line));
                if krylov.exhausted || (doubts.len() == earlier && line.is_finite()) {
                    break;
                }
            }
            let (line, before) = (locked.line(&ritz, count), locked.values.len());
            // Further copies of the last value that is asked for would not change the list.
            let old = locked.line(&[], count);
            let is_wanted = |re: f64| re >= line && (re > 0.0 || re > old * (1.0 - 1e-9));
            for wanted in ritz.iter().filter(|r| is_wanted(r.value.re) && r.value.im >= 0.0) {
                locked.add(wanted, &krylov);
            }
            if locked.values.len() == before {
                break (ritz, line, krylov.exhausted);
            }
        };
        monitor.report(Progress::new(Phase::Refine, rung + 1));
        let spanned = ritz.iter().all(|r| r.value.norm() <= taken - line.min(0.0));
        if exhausted || (taken * RUNG > pencil.radius && (spanned || taken > pencil.radius)) {
            let found = locked.values;
            let settled = doubts.iter().all(|&d| d.re <= line || is_near(&found, d, 1e-2));
            let enough = exhausted || found.len() >= count;
            return (found, settled && enough);
        }
        // The first rung has resolved a disc around the origin, so the ladder starts at its edge.
        let open = ritz.iter().filter(|r| r.coordinates.is_none());
        let resolved = open.map(|r| r.distance).fold(pencil.radius, f64::min);
        shift = if rung == 0 { resolved.max(RUNG * taken) } else { RUNG * taken };
    }
    (locked.values, false)
}

/// Sorts eigenvalues from the right, and returns the least real part that is to be listed.
pub(crate) fn cutoff(eigenvalues: &mut [Complex64], count: usize) -> f64 {
    eigenvalues.sort_by(|a, b| b.re.total_cmp(&a.re).then(b.im.total_cmp(&a.im)));
    eigenvalues.get(count - 1).map_or(f64::NEG_INFINITY, |last| last.re.min(0.0))
}

fn is_near(found: &[Complex64], value: Complex64, share: f64) -> bool {
    found.iter().any(|known| (known - value).norm() <= share * value.norm())
}

/// One pass of classical Gram-Schmidt. Returns the vector's shares of the basis.
fn orthogonalise(vector: &mut Mat<f64>, basis: MatRef<'_, f64>) -> Mat<f64> {
    let shares = product(basis.transpose(), vector.as_ref());
    matmul(vector.as_mut(), Accum::Add, basis, shares.as_ref(), -1.0, Par::Seq);
    shares
}

/// An Arnoldi factorisation that can be extended.
struct Krylov {
    basis: Mat<f64>,
    hessenberg: Mat<f64>,
    /// Whether the space is invariant, so that its Ritz values are all that there is to find.
    exhausted: bool,
}

impl Krylov {
    fn new(locked: &Locked, random: &mut Pcg64) -> Self {
        let mut basis =
            Mat::from_fn(locked.basis.nrows(), 1, |_, _| random.random_range(-1.0..1.0));
        orthogonalise(&mut basis, locked.basis.as_ref());
        let length = basis.norm_l2();
        scale(basis.col_as_slice_mut(0), 1.0 / length);
        Self { basis, hessenberg: Mat::zeros(1, 0), exhausted: false }
    }

    /// Extends the space and returns its Ritz values; `None` if interrupted or not finite.
    fn grow(
        &mut self,
        pencil: &mut Pencil,
        locked: &Locked,
        dimension: usize,
        shift: f64,
        monitor: &Monitor,
    ) -> Option<Vec<Ritz>> {
        let size = pencil.size();
        let mut columns = self.hessenberg.ncols();
        self.basis.resize_with(size, dimension + 1, |_, _| 0.0);
        self.hessenberg.resize_with(dimension + 1, dimension, |_, _| 0.0);
        while columns < dimension && !self.exhausted {
            let mut next = self.basis.subcols(columns, 1).to_owned();
            pencil.apply(next.col_as_slice_mut(0));
            let before = norm(next.col_as_slice(0));
            if monitor.should_stop() || !before.is_finite() {
                return None;
            }
            // Gram-Schmidt twice keeps the basis orthogonal to rounding.
            for _ in 0..2 {
                orthogonalise(&mut next, locked.basis.as_ref());
                let shares = orthogonalise(&mut next, self.basis.subcols(0, columns + 1));
                (0..=columns).for_each(|row| self.hessenberg[(row, columns)] += shares[(row, 0)]);
            }
            let after = norm(next.col_as_slice(0));
            columns += 1;
            self.exhausted = columns + locked.values.len() == size || after <= 1e-14 * before;
            if !self.exhausted {
                self.hessenberg[(columns, columns - 1)] = after;
                scale(next.col_as_slice_mut(0), 1.0 / after);
                self.basis.subcols_mut(columns, 1).copy_from(&next);
            }
        }
        let eigen = Eigenpairs::of(self.hessenberg.submatrix(0, 0, columns, columns))?;
        let ritz = (0..columns).map(|k| {
            let (mu, vector) = (eigen.values[k], eigen.vectors.col(k));
            let length = vector.iter().map(|z| z.norm_sqr()).sum::<f64>().sqrt();
            let residual =
                self.hessenberg[(columns, columns - 1)] * vector[columns - 1].norm() / length;
            Ritz {
                value: shift + mu.inv(),
                distance: 1.0 / mu.norm(),
                coordinates: (residual <= TOLERANCE * mu.norm())
                    .then(|| vector.iter().copied().collect()),
            }
        });
        Some(ritz.filter(|r| r.distance < 1e7 * pencil.radius).collect())
    }
}
