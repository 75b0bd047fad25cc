use super::wall::Wall;

/// What is wrong with a discretised PDE. Points are given by their indices (i, j).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PdeError {
    /// An axis has no interior point.
    #[error("an axis needs at least 3 points, not {points}")]
    #[non_exhaustive]
    TooFewPoints {
        /// The number given.
        points: usize,
    },
    /// A stencil reaches past a wall.
    #[error("a stencil leaves the grid of `{field}` at the point ({i}, {j})")]
    #[non_exhaustive]
    OffGrid {
        /// The field.
        field: String,
        /// The index along x of the point outside.
        i: isize,
        /// Its index along y.
        j: isize,
    },
    /// A field was read at a point of another grid.
    #[error("`{field}` is read at the point ({i}, {j}) of a different grid")]
    #[non_exhaustive]
    DifferentGrids {
        /// The field.
        field: String,
        /// The point's index along x.
        i: isize,
        /// Its index along y.
        j: isize,
    },
    /// A wall has no condition.
    #[error("`{field}` has no boundary condition on the {wall} wall, at the point ({i}, {j})")]
    #[non_exhaustive]
    MissingCondition {
        /// The field.
        field: String,
        /// The wall.
        wall: Wall,
        /// The index along x of the wall's first point.
        i: isize,
        /// Its index along y.
        j: isize,
    },
    /// A condition was set on a wall that the grid lacks, being periodic or one-dimensional.
    #[error("`{field}` has a condition on the {wall} wall, which its grid does not have")]
    #[non_exhaustive]
    NoSuchWall {
        /// The field.
        field: String,
        /// The wall.
        wall: Wall,
    },
    /// A Neumann condition needs two interior points in front of its wall.
    #[error("the Neumann condition of `{field}` on the {wall} wall needs an axis of 4 points")]
    #[non_exhaustive]
    TooNarrow {
        /// The field.
        field: String,
        /// The wall.
        wall: Wall,
    },
    /// A wall value is NaN or infinite.
    #[error("the boundary condition of `{field}` is not finite at the point ({i}, {j})")]
    #[non_exhaustive]
    NonFiniteCondition {
        /// The field.
        field: String,
        /// The point's index along x.
        i: isize,
        /// Its index along y.
        j: isize,
    },
    /// A field was asked for that a problem does not have.
    #[error("the problem has no field `{field}`")]
    #[non_exhaustive]
    UnknownField {
        /// The name.
        field: String,
    },
}
