//! The rightmost eigenvalues of a large pencil.
//!
//! Shift-and-invert finds the eigenvalues near its shift σ, and the rightmost may lie far up the
//! imaginary axis. But λ ↦ 1/(λ − σ) takes everything left of a line Re λ = α < σ into a disc, and
//! an eigenvalue right of the line stands out most when σ − α is about its distance from α. So σ
//! climbs a geometric ladder, and each rung settles the candidates at about its own distance.

use super::pencil::Pencil;
use super::{Complex64, cutoff};
use crate::linalg::dense::Eigenpairs;
use crate::linalg::vector::{norm, scale};
use crate::{Monitor, Phase, Progress};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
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
    converged: bool,
}

/// Eigenvalues that include the `count` rightmost and the unstable ones, and whether no candidate
/// was left in doubt.
pub(super) fn rightmost(
    pencil: &mut Pencil,
    count: usize,
    monitor: &Monitor,
) -> (Vec<Complex64>, bool) {
    let mut found = Vec::new();
    // Not 0 itself, which is an eigenvalue wherever something is conserved.
    let mut shift = 1e-6 * pencil.radius;
    let mut doubts: Vec<Complex64> = Vec::new();
    for rung in 0..MAX_RUNGS {
        let Some(taken) = pencil.factor_near(shift, monitor) else { break };
        let (mut krylov, mut ritz) = (Krylov::new(pencil.size()), Vec::new());
        let earlier = doubts.len();
        for dimension in DIMENSIONS {
            let Some(values) = krylov.grow(pencil, dimension, taken, monitor) else {
                return (found, false);
            };
            ritz = values;
            merge(&mut found, &ritz);
            let line = cutoff(&mut found, count);
            let reach = if rung == 0 { 0.0 } else { RUNG * (taken - line) };
            let open =
                ritz.iter().filter(|r| !r.converged && r.value.re > line && r.distance <= reach);
            doubts.truncate(earlier);
            doubts.extend(open.map(|r| r.value).filter(|&value| !is_near(&found, value, 1e-3)));
            if krylov.exhausted || (doubts.len() == earlier && found.len() >= count) {
                break;
            }
        }
        monitor.report(Progress::new(Phase::Refine, rung + 1));
        let line = cutoff(&mut found, count);
        let spanned = ritz.iter().all(|r| r.value.norm() <= taken - line.min(0.0));
        if krylov.exhausted || (taken * RUNG > pencil.radius && (spanned || taken > pencil.radius))
        {
            let settled = doubts.iter().all(|&d| d.re <= line || is_near(&found, d, 1e-2));
            let enough = krylov.exhausted || found.len() >= count;
            return (found, settled && enough);
        }
        // The first rung has resolved a disc around the origin, so the ladder starts at its edge.
        let resolved =
            ritz.iter().filter(|r| !r.converged).map(|r| r.distance).fold(pencil.radius, f64::min);
        shift = if rung == 0 { resolved.max(RUNG * taken) } else { RUNG * taken };
    }
    (found, false)
}

fn is_near(found: &[Complex64], value: Complex64, share: f64) -> bool {
    found.iter().any(|known| (known - value).norm() <= share * value.norm())
}

/// Adds the converged values that are new.
fn merge(found: &mut Vec<Complex64>, ritz: &[Ritz]) {
    for Ritz { value, distance, .. } in ritz.iter().filter(|r| r.converged) {
        if found.iter().all(|known| (known - value).norm() > 1e-6 * distance) {
            found.push(*value);
        }
    }
}

/// An Arnoldi factorisation that can be extended.
struct Krylov {
    basis: Mat<f64>,
    hessenberg: Mat<f64>,
    /// Whether the space is invariant, so that its Ritz values are all that there is to find.
    exhausted: bool,
}

impl Krylov {
    fn new(size: usize) -> Self {
        let mut rng = Pcg64::seed_from_u64(0);
        let mut basis = Mat::from_fn(size, 1, |_, _| rng.random_range(-1.0..1.0));
        let length = basis.norm_l2();
        scale(basis.col_as_slice_mut(0), 1.0 / length);
        Self { basis, hessenberg: Mat::zeros(1, 0), exhausted: false }
    }

    /// Extends the space and returns its Ritz values; `None` if interrupted or not finite.
    fn grow(
        &mut self,
        pencil: &mut Pencil,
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
            let (basis, mut shares) =
                (self.basis.subcols(0, columns + 1), Mat::zeros(columns + 1, 1));
            for _ in 0..2 {
                matmul(
                    shares.as_mut(),
                    Accum::Replace,
                    basis.transpose(),
                    next.as_ref(),
                    1.0,
                    Par::Seq,
                );
                matmul(next.as_mut(), Accum::Add, basis, shares.as_ref(), -1.0, Par::Seq);
                (0..=columns).for_each(|row| self.hessenberg[(row, columns)] += shares[(row, 0)]);
            }
            let after = norm(next.col_as_slice(0));
            columns += 1;
            self.exhausted = columns == size || after <= 1e-14 * before;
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
                converged: residual <= TOLERANCE * mu.norm(),
            }
        });
        Some(ritz.filter(|r| r.distance < 1e7 * pencil.radius).collect())
    }
}
