//! Open pieces to and from plain data.

use super::estimate::Estimate;
use super::piece::Piece;
use super::pieces::Pieces;
use super::shape::Shape;
use super::slab::Slab;
use crate::prove::frontier::{OpenPiece, OpenPieces, from_bound, from_ends, to_bound, to_ends};
use crate::prove::task::Task;
use faer::Mat;
use std::iter::zip;

impl Pieces {
    /// A cone that is not finished is saved as the piece that it came from.
    pub(crate) fn save(&self, cutoff: f64) -> Option<OpenPieces> {
        let unfinished =
            self.cones.spaces_below(cutoff).into_iter().map(|space| &self.sources[space]);
        let open = self.open.iter().filter(|piece| piece.bound < cutoff).chain(unfinished);
        Some(OpenPieces {
            ranges: to_ends(&self.ranges),
            pieces: open.map(save).collect::<Option<_>>()?,
        })
    }

    /// `None` if the data are malformed.
    pub(crate) fn restore(
        saved: &OpenPieces,
        task: &Task<'_>,
        estimate: Estimate,
        cutoff: f64,
    ) -> Option<Self> {
        let n = task.unknowns();
        let fresh =
            Self::new(task, estimate, from_ends(&saved.ranges, n)?, f64::NEG_INFINITY, cutoff)?;
        Some(Self {
            open: saved.pieces.iter().map(|piece| restore(piece, n)).collect::<Option<_>>()?,
            ..fresh
        })
    }
}

fn save(Piece { slabs, shape, bound }: &Piece) -> Option<OpenPiece> {
    let saved = OpenPiece {
        normals: slabs.iter().map(|slab| slab.normal.clone()).collect(),
        ranges: to_ends(&slabs.iter().map(|slab| slab.range).collect::<Vec<_>>()),
        centre: shape.centre.clone(),
        axes: (0..shape.axes.ncols()).map(|j| shape.axes.col_as_slice(j).to_vec()).collect(),
        bound: to_bound(*bound),
    };
    is_well_formed(&saved, shape.centre.len()).then_some(saved)
}

fn restore(saved: &OpenPiece, n: usize) -> Option<Piece> {
    let ranges =
        from_ends(&saved.ranges, saved.normals.len()).filter(|_| is_well_formed(saved, n))?;
    let slabs = zip(saved.normals.clone(), ranges).map(|(normal, range)| Slab { normal, range });
    let shape =
        Shape { centre: saved.centre.clone(), axes: Mat::from_fn(n, n, |i, j| saved.axes[j][i]) };
    Some(Piece { slabs: slabs.collect(), shape, bound: from_bound(saved.bound) })
}

fn is_well_formed(OpenPiece { normals, centre, axes, .. }: &OpenPiece, n: usize) -> bool {
    let mut vectors = normals.iter().chain(axes).chain([centre]);
    axes.len() == n
        && vectors.all(|vector| vector.len() == n && vector.iter().all(|x| x.is_finite()))
}
