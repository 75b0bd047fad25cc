//! From the program to the solver's data and its starting point.

use super::algebra::SafeNorm;
use super::cone::{Cones, Inequality, LinearCone, Pair, Pattern, PsdCone};
use super::factor::{Layout, Structure};
use super::lists::{Lists, Nonzero};
use super::schur::Equalities;
use super::team::Team;
use crate::error::Result;
use crate::sdp::memory::{block_bytes, check_memory};
use crate::sdp::{Block, Entry, Sdp};

/// The sizes of the data, by which errors are judged.
#[derive(Debug)]
pub(super) struct Scales {
    /// One plus the largest entry of F₀ and `b` (primal), or of `c` (dual).
    pub(super) dimacs: Pair<f64>,
    /// The norm of each variable's matrix and column of `A`, by place. It is 1 for an equality.
    pub(super) norms: Vec<f64>,
    /// The natural size of `S` and of `Z`: the norms of `(F₀, b)` and of `c` divided by `norms`.
    pub(super) natural: Pair<f64>,
    /// The norm of `F₀ + S₀`, the residual of the matrix equation at the start.
    pub(super) start_residual: f64,
    /// The sum of the blocks' orders.
    pub(super) order: f64,
}

/// The program, with its unknowns in the order of elimination.
#[derive(Debug)]
pub(super) struct Setup<'a> {
    pub(super) layout: Layout,
    pub(super) cones: Cones<'a>,
    pub(super) equalities: Equalities,
    /// `c` and `−b`.
    pub(super) right_side: Vec<f64>,
    pub(super) scales: Scales,
}

/// Whether a block is solved as linear inequalities.
pub(super) fn is_diagonal(block: Block) -> bool {
    matches!(block, Block::Linear(_) | Block::Psd(1))
}

impl<'a> Setup<'a> {
    /// `None` if it was told to stop.
    pub(super) fn new(sdp: &Sdp, memory_limit: u64, team: Team<'a>) -> Result<Option<Self>> {
        let block_bytes = sdp.blocks().iter().map(|&block| block_bytes(block)).sum();
        check_memory(block_bytes, memory_limit)?;
        let (rows, constants) = linear_rows(sdp);
        let (structure, longest_clique) = structure(sdp, &rows);
        if team.should_stop() {
            return Ok(None);
        }
        let layout = Layout::new(&structure, memory_limit)?;
        check_memory(block_bytes + 8.0 * layout.stored() as f64, memory_limit)?;
        if team.should_stop() {
            return Ok(None);
        }

        let (places, equality_places) = layout.places.split_at(sdp.variable_count());
        let mut equalities =
            Equalities { rows: Lists::new(), places: equality_places.to_vec(), longest_clique };
        let mut right_side = vec![0.0; layout.order()];
        places.iter().zip(sdp.costs()).for_each(|(&place, &cost)| right_side[place] = cost);
        for (equality, &place) in sdp.equalities().iter().zip(equality_places) {
            let row = equality.terms().iter().map(|&(v, value)| Nonzero::new(places[v], value));
            equalities.rows.push(row).sort_unstable_by_key(|entry| entry.index());
            right_side[place] = -equality.right_side();
        }

        let mut scales = Scales::new(sdp, &layout.places);
        let mut linear = LinearCone { rows: Lists::new(), inequalities: Vec::new() };
        let mut residual = 0.0;
        for (row, &constant) in rows.iter().zip(&constants) {
            let row =
                linear.rows.push(row.iter().map(|e| Nonzero::new(places[e.index()], e.value)));
            row.sort_unstable_by_key(|entry| entry.index());
            let start = scales
                .start(1, row.iter().map(|entry| entry.value).chain([constant]).map(f64::abs));
            residual += (constant + start.primal).powi(2);
            linear.inequalities.push(Inequality::new(constant, start));
        }
        let mut semidefinite = Vec::new();
        for (index, &block) in sdp.blocks().iter().enumerate().filter(|(_, b)| !is_diagonal(**b)) {
            if team.should_stop() {
                return Ok(None);
            }
            let entries = sdp.entries(index);
            let constant = &entries[..entries.partition_point(|entry| entry.matrix == 0)];
            let matrices = entries.chunk_by(|a, b| a.matrix == b.matrix);
            let start = scales.start(block.order(), matrices.map(frobenius));
            let trace: f64 = constant.iter().filter(|e| e.row == e.column).map(Entry::value).sum();
            residual += frobenius(constant).powi(2)
                + start.primal * (2.0 * trace + block.order() as f64 * start.primal);
            let pattern = Pattern::new(block.order(), entries, places);
            semidefinite.push(PsdCone::new(pattern, start));
        }
        scales.start_residual = residual.sqrt();
        Ok(Some(Self {
            cones: Cones::new(semidefinite, linear, team),
            layout,
            equalities,
            right_side,
            scales,
        }))
    }
}

impl Scales {
    fn new(sdp: &Sdp, places: &[usize]) -> Self {
        let [mut constant, mut costs] = [SafeNorm::default(); 2];
        let mut columns = vec![SafeNorm::default(); places.len()];
        for matrix in sdp.entries.iter().flat_map(|all| all.chunk_by(|a, b| a.matrix == b.matrix)) {
            let norm = matrix[0].variable().map_or(&mut constant, |v| &mut columns[places[v]]);
            matrix.iter().for_each(|entry| norm.add(entry.multiplicity(), entry.value));
        }
        for equality in sdp.equalities() {
            constant.add(1.0, equality.right_side());
            equality.terms().iter().for_each(|&(v, value)| columns[places[v]].add(1.0, value));
        }
        let or_one = |norm: SafeNorm| if norm.value() > 0.0 { norm.value() } else { 1.0 };
        let norms: Vec<_> = columns.into_iter().map(or_one).collect();
        sdp.costs()
            .iter()
            .zip(places)
            .for_each(|(cost, &place)| costs.add(1.0, cost / norms[place]));
        Self {
            dimacs: Pair { primal: sdp.constant_size(), dual: sdp.cost_size() },
            natural: Pair { primal: constant.value(), dual: costs.value() },
            norms,
            start_residual: 0.0,
            order: sdp.blocks().iter().map(|block| block.order() as f64).sum(),
        }
    }

    /// The multiples of the identity at which a block starts, given the norms of its matrices.
    /// They should dominate the solution.
    fn start(&self, order: usize, norms: impl Iterator<Item = f64>) -> Pair<f64> {
        let order = order as f64;
        let floor = order.sqrt().max(10.0);
        Pair {
            primal: 10.0 * norms.fold(floor, f64::max),
            dual: floor.max(self.natural.dual * order.sqrt()),
        }
    }
}

fn frobenius(entries: &[Entry]) -> f64 {
    entries.iter().map(|entry| entry.multiplicity() * entry.value * entry.value).sum::<f64>().sqrt()
}

/// The coefficients and the constant of each row of the diagonal blocks.
fn linear_rows(sdp: &Sdp) -> (Lists<Nonzero>, Vec<f64>) {
    let diagonal = sdp.blocks.iter().zip(&sdp.entries).filter(|(block, _)| is_diagonal(**block));
    let mut constants = vec![0.0; diagonal.clone().map(|(block, _)| block.order()).sum()];
    let with_offsets = diagonal.scan(0, |next, (block, entries)| {
        Some((std::mem::replace(next, *next + block.order()), entries))
    });
    let entries =
        with_offsets.flat_map(|(first, list)| list.iter().map(move |e| (first + e.row(), e)));
    for (row, entry) in entries.clone().filter(|(_, entry)| entry.matrix == 0) {
        constants[row] = entry.value;
    }
    let coefficients =
        entries.filter_map(|(row, e)| Some((row, Nonzero::new(e.variable()?, e.value))));
    (Lists::dealt(constants.len(), coefficients), constants)
}

/// The pattern of the Newton system, and the length up to which equalities are cliques in it.
fn structure(sdp: &Sdp, linear_rows: &Lists<Nonzero>) -> (Structure, usize) {
    let (mut cliques, mut weights) = (Lists::new(), vec![0; sdp.variable_count()]);
    for (_, entries) in sdp.blocks.iter().zip(&sdp.entries).filter(|(b, _)| !is_diagonal(**b)) {
        entries.iter().filter_map(Entry::variable).for_each(|variable| weights[variable] += 1);
        cliques
            .push(entries.chunk_by(|a, b| a.matrix == b.matrix).filter_map(|it| it[0].variable()));
    }
    for row in linear_rows.iter() {
        cliques.push(row.iter().map(|entry| entry.index()));
    }
    // A longer equality would make the factor denser than the blocks do, unless it is the only
    // way to reach a variable that is in no block.
    let mut longest = cliques.iter().map(<[_]>::len).fold(64, usize::max);
    let mut is_in_block = vec![false; sdp.variable_count()];
    cliques.items().iter().for_each(|&variable| is_in_block[variable] = true);
    let mut equalities = Lists::new();
    for equality in sdp.equalities() {
        let variables = equalities.push(equality.terms().iter().map(|term| term.0));
        if variables.iter().any(|&variable| !is_in_block[variable]) {
            longest = longest.max(variables.len());
        }
    }
    for variables in equalities.iter().filter(|variables| variables.len() <= longest) {
        cliques.push(variables.iter().copied());
    }
    (Structure { cliques, equalities, weights }, longest)
}
