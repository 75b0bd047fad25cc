//! Term sparsity: the parts of a moment or localizing matrix that a problem's terms reach.
//!
//! J. Wang, V. Magron and J.-B. Lasserre, "Chordal-TSSOS: a moment-SOS hierarchy that exploits term
//! sparsity with chordal extension", SIAM J. Optim. 31 (2021), 114–141.

use super::Cliques;
use super::graph::Graph;
use crate::poly::Monomial;
use crate::{Monitor, Result};

/// Splits a basis into overlapping blocks, one of which holds each pair of monomials whose
/// product `matters`. They are the maximal cliques of a chordal extension of those pairs. There are
/// none if it is told to stop.
pub(crate) fn term_blocks(
    basis: &[Monomial],
    matters: impl Fn(&Monomial) -> bool,
    monitor: &Monitor,
) -> Result<Vec<Vec<Monomial>>> {
    let columns = (0..basis.len()).take_while(|_| !monitor.should_stop());
    let pairs = columns.flat_map(|column| (0..column).map(move |row| [row, column]));
    let edges: Vec<_> = pairs.filter(|&[i, j]| matters(&(&basis[i] * &basis[j]))).collect();
    if monitor.should_stop() {
        return Ok(Vec::new());
    }
    let cliques = Cliques::of_graph(&Graph::joining(basis.len(), &edges)?)?;
    Ok(cliques.iter().map(|block| block.iter().map(|&i| basis[i].clone()).collect()).collect())
}
