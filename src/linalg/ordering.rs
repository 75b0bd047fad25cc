//! The approximate minimum degree order, as faer computes it.
//!
//! P. R. Amestoy, T. A. Davis and I. S. Duff, "An approximate minimum degree ordering algorithm",
//! SIAM J. Matrix Anal. Appl. 17 (1996), 886–905.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

/// An order in which to eliminate the vertices of a graph.
#[derive(Debug)]
pub(crate) struct Ordering {
    /// The vertex at each place.
    pub(crate) vertices: Vec<usize>,
    /// The place of each vertex.
    pub(crate) places: Vec<usize>,
}

impl Ordering {
    /// Vertex v has the lower neighbours `earlier[starts[v]..starts[v + 1]]`, ascending.
    pub(crate) fn minimum_degree(starts: &[usize], earlier: &[usize]) -> Self {
        let count = starts.len() - 1;
        let graph = SymbolicSparseColMatRef::new_checked(count, count, starts, None, earlier);
        let (mut vertices, mut places) = (vec![0; count], vec![0; count]);
        let mut memory = MemBuffer::new(amd::order_scratch::<usize>(count, earlier.len()));
        let stack = MemStack::new(&mut memory);
        match amd::order(&mut vertices, &mut places, graph, amd::Control::default(), stack) {
            Ok(_) => Self { vertices, places },
            Err(_) => Self { vertices: (0..count).collect(), places: (0..count).collect() },
        }
    }
}
