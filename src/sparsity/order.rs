//! Elimination orders that add few edges.

use super::graph::Graph;
use crate::linalg::Ordering;

/// Up to this many vertices the greedy rule is affordable. Its cliques are smaller than AMD's, and
/// a relaxation of order w costs the 6w-th power of their size.
const GREEDY_VERTICES: usize = 512;

/// The vertices in the order in which to eliminate them.
pub(super) fn fill_reducing(graph: &Graph) -> Vec<usize> {
    if graph.vertices() <= GREEDY_VERTICES { minimum_fill(graph) } else { minimum_degree(graph) }
}

#[derive(Clone, Copy, Default)]
struct VertexSet([u64; GREEDY_VERTICES / 64]);

impl VertexSet {
    fn of(vertices: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::default();
        vertices.into_iter().for_each(|vertex| set.0[vertex / 64] |= 1 << (vertex % 64));
        set
    }

    fn with(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    fn iter(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().enumerate().flat_map(|(word, bits)| {
            std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)))
                .take_while(|&bits| bits != 0)
                .map(move |bits| 64 * word + bits.trailing_zeros() as usize)
        })
    }
}

/// Always takes the vertex whose neighbours lack the fewest edges, so a chordal graph gains none.
fn minimum_fill(graph: &Graph) -> Vec<usize> {
    // Each neighbourhood holds its own vertex.
    let mut around: Vec<VertexSet> = (graph.neighbours.iter().enumerate())
        .map(|(vertex, adjacent)| VertexSet::of(adjacent.iter().copied().chain([vertex])))
        .collect();
    let score = |around: &[VertexSet], vertex: usize| {
        let set = around[vertex];
        (set.iter().map(|other| set.without(around[other]).len()).sum::<u32>(), set.len())
    };
    let mut scores: Vec<_> = (0..around.len()).map(|vertex| score(&around, vertex)).collect();
    let mut left = VertexSet::of(0..around.len());
    let mut order = Vec::new();
    while let Some(vertex) = left.iter().min_by_key(|&vertex| scores[vertex]) {
        let (gone, (missing, _)) = (VertexSet::of([vertex]), scores[vertex]);
        let clique = around[vertex].without(gone);
        let mut changed = clique;
        for other in clique.iter() {
            around[other] = around[other].with(clique).without(gone);
            if missing > 0 {
                changed = changed.with(around[other]);
            }
        }
        changed.iter().for_each(|other| scores[other] = score(&around, other));
        left = left.without(gone);
        order.push(vertex);
    }
    order
}

fn minimum_degree(graph: &Graph) -> Vec<usize> {
    let (mut starts, mut rows) = (vec![0], Vec::new());
    for (vertex, adjacent) in graph.neighbours.iter().enumerate() {
        rows.extend(adjacent.iter().copied().take_while(|&other| other < vertex));
        starts.push(rows.len());
    }
    Ordering::minimum_degree(&starts, &rows).vertices
}
