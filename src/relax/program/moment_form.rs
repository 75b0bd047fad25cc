//! The SDP whose variables are the moments that the equalities leave free.

use super::linear::{Block, Linearized};
use super::outcome::{Dual, Outcome};
use crate::linalg::vector::max_norm;
use crate::relax::forms::form::{Accumulator, CONSTANT, Form};
use crate::relax::forms::tableau::{Column, Tableau};
use crate::relax::shape::size::check_bytes;
use crate::relax::{Options, Status};
use crate::sdp::{self, Builder};
use crate::{Monitor, Result};
use faer::Mat;
use rustc_hash::FxHashMap;

/// What the elimination may leave of a coefficient that is zero, beside others of size 1.
const NOISE: f64 = 1e-9;

/// An entry of a block, in the free moments.
struct Entry {
    row: usize,
    column: usize,
    form: Form,
}

/// Where a block stands in the SDP.
#[derive(Clone, Copy)]
enum Place {
    Matrix(usize),
    /// A row of the linear block, divided by a number.
    Row(usize, f64),
    /// It is a constant that is not negative.
    Nowhere,
}

pub(crate) fn solve(
    linear: &Linearized,
    tableau: &Tableau,
    options: &Options,
    monitor: &Monitor,
) -> Result<Outcome> {
    let mut sum = Accumulator::default();
    let cost = tableau.reduce(linear.cost.iter().copied().enumerate(), &mut sum);
    let stopped = || Ok(Outcome::bare(Status::Inaccurate));
    let Some(blocks) = substitute(linear, tableau, options, monitor)? else { return stopped() };
    let kept = &linear.equations[tableau.len()..];
    let Some(used) = moments_to_use(linear, &blocks, kept, &cost, monitor) else {
        return Ok(Outcome::bare(Status::Unbounded));
    };
    if monitor.should_stop() {
        return stopped();
    }
    let mut numbers = 0..;
    let variable_of: Vec<_> = used.iter().map(|&u| if u { numbers.next() } else { None }).collect();
    let (mut builder, places) =
        build(linear, blocks, &cost, &variable_of, numbers.start, options.margin);
    for form in kept {
        let terms = form.iter().filter_map(|&(moment, value)| Some((variable_of[moment]?, value)));
        builder.equality(terms, -constant_of(form));
    }
    if monitor.should_stop() {
        return stopped();
    }
    let program = builder.build()?;

    let solution = sdp::solve_by(options.backend.as_ref(), &program, &options.settings, monitor)?;

    let scalars = program.blocks().len() - 1;
    let gram = |(block, place): (&Block, Place)| {
        Mat::from_fn(block.size(), block.size(), |row, column| match place {
            Place::Matrix(index) => solution.dual().get(index, row, column),
            Place::Row(row, divisor) => solution.dual().get(scalars, row, row) / divisor,
            Place::Nowhere => 0.0,
        })
    };
    let grams = linear.blocks.iter().zip(places).map(gram).collect();
    let dual =
        Dual { grams, multipliers: [&vec![0.0; tableau.len()], solution.multipliers()].concat() };
    let mut y: Vec<f64> = variable_of.iter().map(|v| v.map_or(0.0, |v| solution.y()[v])).collect();
    y[CONSTANT] = 1.0;
    let status = match solution.status() {
        sdp::Status::Optimal => Status::Optimal,
        sdp::Status::PrimalInfeasible => Status::Infeasible,
        sdp::Status::DualInfeasible => Status::Unbounded,
        sdp::Status::Inaccurate | sdp::Status::Cutoff => Status::Inaccurate,
    };
    Ok(Outcome::new(status, linear, y, &used, tableau, dual).of_program(numbers.start, &solution))
}

/// The entries of each block, in the free moments. `None` if it was told to stop.
fn substitute(
    linear: &Linearized,
    tableau: &Tableau,
    options: &Options,
    monitor: &Monitor,
) -> Result<Option<Vec<Vec<Entry>>>> {
    /// Here, in the SDP and in the solver.
    const BYTES_PER_COEFFICIENT: u64 = 64;
    let (mut sum, mut bytes) = (Accumulator::default(), 0);
    let mut blocks = Vec::new();
    for block in &linear.blocks {
        let mut entries = Vec::new();
        for terms in block.entries().take_while(|_| !monitor.should_stop()) {
            let form = tableau.reduce(terms.iter().map(|term| (term.moment, term.value)), &mut sum);
            bytes += BYTES_PER_COEFFICIENT * form.len() as u64;
            check_bytes(bytes, options)?;
            entries.push(Entry { row: terms[0].row, column: terms[0].column, form });
        }
        if monitor.should_stop() {
            return Ok(None);
        }
        blocks.push(entries);
    }
    Ok(Some(blocks))
}

/// Marks the free moments that become variables. Where it can tell, it leaves out those whose
/// matrices are combinations of the others'. `None` if a combination changes the cost and no block,
/// so that the relaxation is unbounded.
fn moments_to_use(
    linear: &Linearized,
    blocks: &[Vec<Entry>],
    equations: &[Form],
    cost: &Form,
    monitor: &Monitor,
) -> Option<Vec<bool>> {
    let forms = || std::iter::once(cost).chain(blocks.iter().flatten().map(|entry| &entry.form));
    let mut used = vec![false; linear.moments.len()];
    forms().chain(equations).flatten().for_each(|term| used[term.0] = term.0 != CONSTANT);
    if !equations.is_empty() {
        return Some(used);
    }
    // An entry of a moment matrix is independent of all others. Each other moment gives a vector:
    // its cost in the constant column, then its coefficients in the blocks.
    let columns = linear.columns();
    let is_loose = |m: usize| m != CONSTANT && !columns.get(m).is_some_and(|c| c.protected);
    let mut row_of = FxHashMap::default();
    let mut vectors: Vec<Form> = Vec::new();
    for (column, form) in forms().enumerate() {
        for &(moment, value) in form.iter().filter(|term| is_loose(term.0)) {
            let row = *row_of.entry(moment).or_insert(vectors.len());
            vectors.resize(row_of.len(), Vec::new());
            vectors[row]
                .extend((column == CONSTANT || value.abs() > NOISE).then_some((column, value)));
        }
    }
    if let Some(tableau) =
        Tableau::new(&vec![Column::default(); forms().count()], &vectors, monitor)
    {
        let largest_cost = cost.iter().fold(0.0, |largest, term| term.1.abs().max(largest));
        // Large weights are those that blow rounding error up to 1.
        if tableau.contradiction().is_some_and(|w| max_norm(&w) * largest_cost * NOISE < 1.0) {
            return None;
        }
        row_of.iter().for_each(|(&moment, &row)| used[moment] = tableau.is_independent(row));
    }
    Some(used)
}

/// Writes the SDP, with all blocks of size 1 in a last, linear block.
fn build(
    linear: &Linearized,
    blocks: Vec<Vec<Entry>>,
    cost: &Form,
    variable_of: &[Option<usize>],
    variables: usize,
    margin: f64,
) -> (Builder, Vec<Place>) {
    /// A constant this far below zero is rounding error.
    const ROUNDING: f64 = 1e-10;
    let mut builder = Builder::new(variables.max(1));
    for &(moment, value) in cost {
        variable_of[moment].into_iter().for_each(|variable| builder.cost(variable, value));
    }
    let write = |builder: &mut Builder, block, [row, column]: [usize; 2], form: &Form, divisor| {
        let margin = if row == column { margin } else { 0.0 };
        builder.constant(block, row, column, -constant_of(form) / divisor - margin);
        for &(moment, value) in form {
            if let Some(variable) = variable_of[moment] {
                builder.entry(variable, block, row, column, value / divisor);
            }
        }
    };
    let (mut places, mut scalars) = (Vec::new(), Vec::new());
    for (block, mut entries) in linear.blocks.iter().zip(blocks) {
        if block.size() > 1 {
            let index = builder.block(sdp::Block::Psd(block.size()));
            for Entry { row, column, form } in entries {
                write(&mut builder, index, [row, column], &form, 1.0);
            }
            places.push(Place::Matrix(index));
        } else if let Some(Entry { form, .. }) = entries.pop()
            && form.iter().any(|&(moment, value)| moment != CONSTANT || value < -ROUNDING)
        {
            let divisor = form.iter().fold(ROUNDING, |largest, term| term.1.abs().max(largest));
            places.push(Place::Row(scalars.len(), divisor));
            scalars.push((form, divisor));
        } else {
            places.push(Place::Nowhere);
        }
    }
    // An SDP needs a variable and a block. Where the moments are all fixed, "minimise t ≥ 0" is
    // one; elsewhere the spare row says 1 ≥ 0.
    let spare = scalars.len();
    let index = builder.block(sdp::Block::Linear(spare + 1));
    if variables == 0 {
        builder.cost(0, 1.0);
        builder.entry(0, index, spare, spare, 1.0);
    } else {
        builder.constant(index, spare, spare, -1.0);
    }
    for (row, (form, divisor)) in scalars.iter().enumerate() {
        write(&mut builder, index, [row, row], form, *divisor);
    }
    (builder, places)
}

fn constant_of(form: &Form) -> f64 {
    form.first().filter(|term| term.0 == CONSTANT).map_or(0.0, |term| term.1)
}
