//! The sides of a grid. They are defined below `pde`, which exports them, so that errors can name one.

use std::fmt;

/// A side of a grid. A one-dimensional grid has only the first two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wall {
    /// The least x.
    Left,
    /// The greatest x.
    Right,
    /// The least y.
    Bottom,
    /// The greatest y.
    Top,
}

impl Wall {
    /// The four walls.
    pub const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Bottom, Self::Top];
}

impl fmt::Display for Wall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Bottom => "bottom",
            Self::Top => "top",
        })
    }
}
