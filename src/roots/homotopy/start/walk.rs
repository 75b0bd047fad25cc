//! One mixed cell, carried across the walls that it meets as one support sinks.

use crate::poly::Power;
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::iter::zip;

/// Why there is no subdivision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortfall {
    /// The cells found so far have this volume, which is past the limit.
    Volume(u64),
    /// The work allowed is spent.
    Work,
    /// Each lifting tried led to a tie or an overflow.
    Arithmetic,
    Stopped,
}

/// A lifted lattice point.
#[derive(Clone, Debug)]
pub(super) struct Point {
    /// The nonzero coordinates, as index and value.
    coordinates: SmallVec<[(u32, u32); 2]>,
    lift: i64,
}

impl Point {
    pub(super) fn new(powers: &[Power], lift: i64) -> Self {
        Self { coordinates: powers.iter().map(|p| (p.variable as u32, p.exponent)).collect(), lift }
    }

    #[inline]
    fn dot(&self, vector: &[i64]) -> i64 {
        self.coordinates.iter().map(|&(j, value)| i64::from(value) * vector[j as usize]).sum()
    }
}

/// A cell on its way. The rows of its matrix V are b − a, for each edge (a, b).
#[derive(Clone, Debug)]
pub(super) struct Walker {
    pub(super) stage: usize,
    /// Two points of each configuration.
    pub(super) edges: Vec<[usize; 2]>,
    /// |det V|.
    pub(super) determinant: i64,
    /// |det V|·V⁻¹, column by column.
    adjugate: Vec<i64>,
}

impl Walker {
    /// The cell of the edges from the origin to each unit vector.
    pub(super) fn first(n: usize) -> Self {
        let adjugate = (0..n * n).map(|entry| i64::from(entry % (n + 1) == 0)).collect();
        Self { stage: 0, edges: (0..n).map(|i| [0, i + 1]).collect(), determinant: 1, adjugate }
    }

    fn column(&self, index: usize) -> &[i64] {
        let n = self.edges.len();
        &self.adjugate[index * n..][..n]
    }
}

pub(super) enum Outcome {
    Moved,
    Split(Walker),
    /// It merged into another cell, which carries on, or it ended on the simplex.
    Gone,
    /// It is a cell of the next stage.
    Arrived,
}

/// The point that next touches a cell's supporting plane, at the time `slack / descent`.
struct Wall {
    row: usize,
    point: usize,
    slack: i64,
    descent: i64,
}

/// The configurations of one stage. Each begins with the n + 1 corners of its simplex, which no
/// longer count before `moving`. At time μ the other points of `moving` have sunk by μ.
#[derive(Debug)]
pub(super) struct Stage {
    configurations: Vec<Vec<Point>>,
    moving: usize,
    /// The factor by which the simplex of `moving` is swollen.
    scale: i64,
    max_entry: i64,
    /// The cost of one step.
    pub(super) work: f64,
}

impl Stage {
    pub(super) fn new(
        configurations: Vec<Vec<Point>>,
        moving: usize,
        scale: i64,
        max_entry: i64,
    ) -> Self {
        let n = configurations.len();
        let work = (configurations.iter().map(Vec::len).sum::<usize>() + n * n) as f64;
        Self { configurations, moving, scale, max_entry, work }
    }

    /// Takes over a cell of the previous stage, in which this stage's simplex had unit size.
    pub(super) fn admit(&self, walker: &mut Walker) -> Result<(), Shortfall> {
        walker.stage = self.moving;
        walker.determinant *= self.scale;
        let columns = walker.adjugate.chunks_exact_mut(self.configurations.len()).enumerate();
        for (_, column) in columns.filter(|&(index, _)| index != self.moving) {
            column.iter_mut().for_each(|entry| *entry *= self.scale);
        }
        self.check(walker)
    }

    /// Carries a cell across its next wall.
    ///
    /// There, three points of one configuration lie on the plane. Seen along the other edges they
    /// are on a line, and the long segment is exchanged for the two short ones, or these for it.
    pub(super) fn step(&self, walker: &mut Walker) -> Result<Outcome, Shortfall> {
        let sinking = walker.edges[self.moving].map(|point| self.sinks(self.moving, point));
        if sinking == [1, 1] {
            return Ok(Outcome::Arrived);
        }
        let Some(Wall { row, point: c, .. }) = self.next_wall(walker, sinking[1] - sinking[0])?
        else {
            return Ok(Outcome::Gone);
        };
        let ([a, b], points) = (walker.edges[row], &self.configurations[row]);
        // On that line a is at 0 and b at the determinant.
        let position = points[c].dot(walker.column(row)) - points[a].dot(walker.column(row));
        let edge = match (position.cmp(&0), position.cmp(&walker.determinant)) {
            (Ordering::Greater, Ordering::Less) => {
                let mut other = walker.clone();
                self.exchange(&mut other, row, [c, b])?;
                self.exchange(walker, row, [a, c])?;
                return Ok(Outcome::Split(other));
            }
            // Of two cells that merge, the one whose outer point has the lower number goes on.
            (Ordering::Less, _) if c < b => return Ok(Outcome::Gone),
            (_, Ordering::Greater) if c < a => return Ok(Outcome::Gone),
            (Ordering::Greater, _) => [a, c],
            _ => [c, b],
        };
        self.exchange(walker, row, edge)?;
        Ok(Outcome::Moved)
    }

    fn sinks(&self, row: usize, point: usize) -> i64 {
        i64::from(row == self.moving && point > self.configurations.len())
    }

    /// The plane's normal, times the determinant, is `normal + μ·tilt·column(moving)`.
    fn next_wall(&self, walker: &Walker, tilt: i64) -> Result<Option<Wall>, Shortfall> {
        let (n, determinant) = (walker.edges.len(), walker.determinant);
        let mut normal: SmallVec<[i64; 32]> = SmallVec::from_elem(0, n);
        for (row, (&[a, b], points)) in zip(&walker.edges, &self.configurations).enumerate() {
            let drop = points[a].lift - points[b].lift;
            zip(&mut normal, walker.column(row)).for_each(|(sum, entry)| *sum += drop * entry);
        }
        let (normal, direction) = (normal.as_slice(), walker.column(self.moving));
        let (mut next, mut tied) = (None::<Wall>, false);
        for row in if tilt == 0 { self.moving..self.moving + 1 } else { 0..n } {
            let (points, a) = (&self.configurations[row], walker.edges[row][0]);
            let level = |point: &Point| determinant * point.lift + point.dot(normal);
            let rate = |index: usize, point: &Point| {
                tilt * point.dot(direction) - determinant * self.sinks(row, index)
            };
            let (base_level, base_rate) = (level(&points[a]), rate(a, &points[a]));
            let retired = if row < self.moving { n + 1 } else { 0 };
            for (index, point) in points.iter().enumerate().skip(retired) {
                let descent = base_rate - rate(index, point);
                if descent <= 0 {
                    continue;
                }
                let slack = level(point) - base_level;
                let order = next.as_ref().map_or(Ordering::Less, |wall| {
                    let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
                    product(slack, wall.descent).cmp(&product(wall.slack, descent))
                });
                if order.is_le() {
                    (next, tied) =
                        (Some(Wall { row, point: index, slack, descent }), order.is_eq());
                }
            }
        }
        if tied { Err(Shortfall::Arithmetic) } else { Ok(next) }
    }

    /// Replaces one edge by another that points the same way along their line. The rank-one update
    /// of the adjugate divides exactly.
    fn exchange(&self, walker: &mut Walker, row: usize, edge: [usize; 2]) -> Result<(), Shortfall> {
        let [a, b] = edge.map(|point| &self.configurations[row][point]);
        let pivot: SmallVec<[i64; 32]> = SmallVec::from_slice(walker.column(row));
        let (old, new) = (walker.determinant, b.dot(&pivot) - a.dot(&pivot));
        for (index, column) in walker.adjugate.chunks_exact_mut(pivot.len()).enumerate() {
            let along = b.dot(column) - a.dot(column);
            if index != row && (along != 0 || new != old) {
                zip(column, &pivot)
                    .for_each(|(entry, p)| *entry = (new * *entry - along * p) / old);
            }
        }
        (walker.edges[row], walker.determinant) = (edge, new);
        self.check(walker)
    }

    fn check(&self, walker: &Walker) -> Result<(), Shortfall> {
        // The bitwise or is at least the largest entry.
        let bound =
            walker.adjugate.iter().fold(walker.determinant, |bits, entry| bits | entry.abs());
        if bound <= self.max_entry { Ok(()) } else { Err(Shortfall::Arithmetic) }
    }
}
