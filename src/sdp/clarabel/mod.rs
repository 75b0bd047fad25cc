//! Clarabel as a backend.
//!
//! Its form is `min q'x` subject to `A x + s = b` with `s` in a product of cones. Here the
//! equalities come first, and each block follows as `s = svec(S)`: the upper triangle by columns,
//! with the entries off the diagonal multiplied by √2.
//!
//! P. J. Goulart and Y. Chen, "Clarabel: an interior-point solver for conic programs with quadratic
//! objectives", arXiv:2405.12762 (2024).

mod openblas;

use std::f64::consts::SQRT_2;
use std::panic::{AssertUnwindSafe, catch_unwind};

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolution, DefaultSolver, IPSolver, SolverStatus,
    SupportedConeT,
};

use openblas::ThreadLimit;

use super::memory::check_memory;
use super::{Backend, Block, BlockMatrix, Iterate, Sdp, Settings, Solution, Status};
use crate::control::{Monitor, Phase, Progress, Stop};
use crate::error::{Error, Result, SdpError};

/// The [Clarabel](https://clarabel.org) solver, linked to the system's OpenBLAS.
///
/// It gives a second opinion on small problems. Its memory grows with the fourth power of a
/// block's order, and it looks at the time limit only between iterations. While it runs, it holds
/// OpenBLAS to the option `threads`, for the whole process.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clarabel;

impl Backend for Clarabel {
    fn solve(&self, sdp: &Sdp, settings: &Settings, monitor: &Monitor) -> Result<Solution> {
        settings.check()?;
        let bytes = sdp.blocks().iter().map(|&block| match block {
            Block::Psd(_) => 40.0 * (length(block) as f64).powi(2),
            Block::Linear(rows) => 400.0 * rows as f64,
        });
        check_memory(bytes.sum(), settings.memory_limit)?;
        if sdp.variable_count() + sdp.blocks().len() + sdp.equalities().len() == 0 {
            return Solution::new(sdp, Iterate::zeros(sdp), Status::Optimal, Stop::Done, 0);
        }
        // Clarabel panics when LAPACK fails, which no problem should make this crate do.
        let found = catch_unwind(AssertUnwindSafe(|| run(sdp, settings, monitor)))
            .unwrap_or_else(|_| Err(failure("it panicked")))?;

        let (equalities, iterations) = (sdp.equalities().len(), found.iterations as usize);
        let iterate = Iterate {
            slack: unpack(sdp.blocks(), &found.s[equalities..]),
            dual: unpack(sdp.blocks(), &found.z[equalities..]),
            multipliers: found.z[..equalities].iter().map(|z| -z).collect(),
            y: found.x,
        };
        let status = match found.status {
            SolverStatus::PrimalInfeasible => Status::PrimalInfeasible,
            SolverStatus::DualInfeasible => Status::DualInfeasible,
            SolverStatus::CallbackTerminated if !monitor.should_stop() => Status::Cutoff,
            // A ray that is only almost one shows nothing: a feasible point may lie far out.
            _ => Status::Inaccurate,
        };
        let stop = if status == Status::Inaccurate { monitor.stop() } else { Stop::Done };
        let Ok(solution) =
            Solution::new(sdp, iterate.into_ray(sdp, status), status, stop, iterations)
        else {
            return Solution::new(sdp, Iterate::zeros(sdp), Status::Inaccurate, stop, iterations);
        };
        // Clarabel measures errors in its own way, and `Optimal` must mean the same for all backends.
        let is_optimal = status == Status::Inaccurate
            && solution.dimacs_errors(sdp).iter().all(|error| error.abs() <= settings.tolerance);
        Ok(if is_optimal { solution.into_optimal() } else { solution })
    }
}

fn run(sdp: &Sdp, settings: &Settings, monitor: &Monitor) -> Result<DefaultSolution<f64>> {
    let (mut rows, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
    let mut put = |row, variable, value| {
        rows.push(row);
        columns.push(variable);
        values.push(value);
    };
    let mut right_side = Vec::new();
    for equality in sdp.equalities() {
        equality
            .terms()
            .iter()
            .for_each(|&(variable, value)| put(right_side.len(), variable, value));
        right_side.push(equality.right_side());
    }
    let mut cones = vec![SupportedConeT::ZeroConeT(right_side.len())];
    for (index, &block) in sdp.blocks().iter().enumerate() {
        let first = right_side.len();
        right_side.resize(first + length(block), 0.0);
        for entry in sdp.entries(index) {
            let (place, scale) = packed(block, entry.row(), entry.column());
            match entry.variable() {
                Some(variable) => put(first + place, variable, -scale * entry.value()),
                None => right_side[first + place] = -scale * entry.value(),
            }
        }
        cones.push(match block {
            Block::Psd(order) => SupportedConeT::PSDTriangleConeT(order),
            Block::Linear(rows) => SupportedConeT::NonnegativeConeT(rows),
        });
    }

    let Settings { tolerance, max_iterations, cutoff, .. } = *settings;
    // Its residuals are relative to the size of the solution too, so they are asked to be smaller.
    let own_settings = DefaultSettings {
        verbose: false,
        max_iter: u32::try_from(max_iterations).unwrap_or(u32::MAX),
        tol_gap_abs: 0.1 * tolerance,
        tol_gap_rel: 0.1 * tolerance,
        tol_feas: 1e-3 * tolerance,
        max_threads: u32::try_from(monitor.threads()).unwrap_or(u32::MAX),
        presolve_enable: false,
        chordal_decomposition_enable: false,
        ..DefaultSettings::default()
    };
    let n = sdp.variable_count();
    let matrix = CscMatrix::new_from_triplets(right_side.len(), n, rows, columns, values);
    let quadratic = CscMatrix::zeros((n, n));
    let mut solver =
        DefaultSolver::new(&quadratic, sdp.costs(), &matrix, &right_side, &cones, own_settings)
            .map_err(failure)?;
    let _limit = ThreadLimit::new(monitor.threads());
    let monitor = monitor.clone();
    solver.set_termination_callback(move |info: &DefaultInfo<f64>| {
        monitor.report(Progress::new(Phase::Sdp, info.iterations.into()));
        let is_passed = |cutoff| info.res_dual <= tolerance && info.cost_dual > cutoff;
        monitor.should_stop() || cutoff.is_some_and(is_passed)
    });
    solver.solve();
    Ok(solver.solution)
}

fn failure(cause: impl ToString) -> Error {
    SdpError::Backend { backend: "Clarabel".to_owned(), cause: cause.to_string() }.into()
}

/// The length of a block's `svec`.
fn length(block: Block) -> usize {
    match block {
        Block::Psd(order) => order * (order + 1) / 2,
        Block::Linear(rows) => rows,
    }
}

/// The place in `svec` of an entry of the upper triangle, and its factor there.
fn packed(block: Block, row: usize, column: usize) -> (usize, f64) {
    match block {
        Block::Psd(_) => {
            (column * (column + 1) / 2 + row, if row == column { 1.0 } else { SQRT_2 })
        }
        Block::Linear(_) => (row, 1.0),
    }
}

fn unpack(blocks: &[Block], mut values: &[f64]) -> BlockMatrix {
    let mut matrix = BlockMatrix::zeros(blocks);
    for (index, &block) in blocks.iter().enumerate() {
        for column in 0..block.order() {
            let top = if let Block::Psd(_) = block { 0 } else { column };
            for row in top..=column {
                let (place, scale) = packed(block, row, column);
                matrix.set(index, row, column, values[place] / scale);
            }
        }
        values = &values[length(block)..];
    }
    matrix
}
