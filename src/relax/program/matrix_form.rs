//! The SDP of order 1 whose unknown is the whole moment matrix.
//!
//! It has a variable for each constraint in place of one for each moment: maximise t such that
//! `cost − t − Σ λᵢhᵢ − Σ μⱼgⱼ` is a sum of squares, with μ ≥ 0. For n equations in n unknowns that
//! is n + 1 variables, however wide the cliques are. Its value is that of the sparse relaxation,
//! since a matrix that is semidefinite on the cliques of a chordal graph has a completion that is.
//!
//! R. Grone, C. R. Johnson, E. M. Sá and H. Wolkowicz, "Positive definite completions of partial
//! Hermitian matrices", Linear Algebra Appl. 58 (1984), 109–124.

use super::linear::{Linearized, Term};
use super::outcome::{Dual, Outcome};
use super::reduce::independent_columns;
use crate::relax::forms::form::{Accumulator, CONSTANT, Form};
use crate::relax::forms::tableau::Tableau;
use crate::relax::{Options, Status};
use crate::sdp::{self, Builder};
use crate::{Monitor, Result};
use faer::Mat;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// `linear` has one moment matrix, first, and otherwise scalars. `tableau` has solved its first
/// equations, the multiples of the linear equalities.
pub(crate) fn solve(
    linear: &Linearized,
    tableau: &Tableau,
    options: &Options,
    monitor: &Monitor,
) -> Result<Outcome> {
    let eliminated = tableau.len();
    let (matrix, scalars) = (&linear.blocks[0], &linear.blocks[1..]);
    let mut entry_of: Vec<Option<Term>> = vec![None; linear.moments.len()];
    matrix.terms.iter().for_each(|&term| entry_of[term.moment] = Some(term));

    let mut sum = Accumulator::default();
    let mut reduce = |form: Form| tableau.reduce(form, &mut sum);
    let cost = reduce(linear.cost.iter().copied().enumerate().collect());
    let equations: Vec<Form> =
        linear.equations[eliminated..].iter().cloned().map(&mut reduce).collect();
    let Some(independent) = independent_forms(&equations, linear.moments.len(), monitor) else {
        return Ok(Outcome::bare(Status::Inaccurate));
    };
    let equations: Vec<_> =
        (eliminated..).zip(equations).filter(|e| independent[e.0 - eliminated]).collect();
    let inequalities: Vec<Form> = scalars
        .iter()
        .map(|block| reduce(block.terms.iter().map(|term| (term.moment, term.value)).collect()))
        .collect();

    // The variables are t, then λ, then μ.
    let first_inequality = 1 + equations.len();
    let variables = first_inequality + inequalities.len();
    let mut builder = Builder::new(variables);
    builder.cost(0, -1.0);
    let gram = builder.block(sdp::Block::Psd(matrix.size()));
    let one = vec![(CONSTANT, 1.0)];
    let forms =
        [&cost, &one].into_iter().chain(equations.iter().map(|e| &e.1)).chain(&inequalities);
    for (index, form) in forms.enumerate() {
        for (entry, value) in form.iter().filter_map(|&(m, value)| Some((entry_of[m]?, value))) {
            let value = -value / entry.multiplicity();
            match index.checked_sub(1) {
                None => builder.constant(gram, entry.row, entry.column, value),
                Some(variable) => builder.entry(variable, gram, entry.row, entry.column, value),
            }
        }
    }
    if !inequalities.is_empty() {
        let signs = builder.block(sdp::Block::Linear(inequalities.len()));
        (0..inequalities.len()).for_each(|j| builder.entry(first_inequality + j, signs, j, j, 1.0));
    }
    let program = builder.build()?;

    let solution = sdp::solve_by(options.backend.as_ref(), &program, &options.settings, monitor)?;

    let status = match solution.status() {
        sdp::Status::Optimal => Status::Optimal,
        sdp::Status::PrimalInfeasible => Status::Unbounded,
        sdp::Status::DualInfeasible => Status::Infeasible,
        sdp::Status::Inaccurate | sdp::Status::Cutoff => Status::Inaccurate,
    };
    let size = matrix.size();
    let mut grams = vec![if status == Status::Infeasible {
        let (at, origin) =
            (program.slack_at(solution.y()), program.slack_at(&vec![0.0; variables]));
        Mat::from_fn(size, size, |i, j| at.get(gram, i, j) - origin.get(gram, i, j))
    } else {
        Mat::from_fn(size, size, |i, j| solution.slack().get(gram, i, j))
    }];
    grams.extend(solution.y()[first_inequality..].iter().map(|&weight| Mat::full(1, 1, weight)));
    let mut multipliers = vec![0.0; linear.equations.len()];
    equations.iter().zip(&solution.y()[1..]).for_each(|(e, &weight)| multipliers[e.0] = weight);

    let moment =
        |entry: &Option<Term>| entry.map_or(0.0, |e| solution.dual().get(gram, e.row, e.column));
    let mut y: Vec<f64> = entry_of.iter().map(moment).collect();
    y[CONSTANT] = 1.0;
    let used: Vec<bool> = entry_of.iter().map(Option::is_some).collect();
    let outcome = Outcome::new(status, linear, y, &used, tableau, Dual { grams, multipliers });
    Ok(outcome.of_program(variables, &solution))
}

/// Marks each form that is not a combination of earlier ones, by their values at random moments.
/// `None` if it is told to stop.
fn independent_forms(forms: &[Form], moments: usize, monitor: &Monitor) -> Option<Vec<bool>> {
    const SPARE_SAMPLES: usize = 8;
    let mut random = Pcg64Mcg::seed_from_u64(0);
    let mut held = vec![false; moments];
    forms.iter().flatten().for_each(|term| held[term.0] = true);
    let held: Vec<usize> = (0..moments).filter(|&moment| held[moment]).collect();
    let mut values = Mat::zeros(forms.len() + SPARE_SAMPLES, forms.len());
    let mut y = vec![0.0; moments];
    for sample in (0..values.nrows()).take_while(|_| !monitor.should_stop()) {
        held.iter().for_each(|&moment| y[moment] = random.random_range(-1.0..1.0));
        for (index, form) in forms.iter().enumerate() {
            values[(sample, index)] = form.iter().map(|&(moment, value)| value * y[moment]).sum();
        }
    }
    independent_columns(values.as_ref(), monitor)
}
