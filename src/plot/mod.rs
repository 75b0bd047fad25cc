//! Pictures as SVG: profiles, contours, streamlines and bifurcation diagrams.
//!
//! A [`Figure`] is a table of [`Panel`]s. For fields as CSV or VTK, see [`io::fields`](crate::io::fields).
//!
//! ```
//! use polyrank::pde::{Grid, GridFunction};
//! use polyrank::plot::{Figure, Panel, Series};
//!
//! let grid = Grid::unit_square(21, 21)?;
//! let psi = GridFunction::from_fn("psi", &grid, |p| p.x * (1.0 - p.x) * p.y * (1.0 - p.y))?;
//! let figure = Figure::row([
//!     Panel::streamlines(&psi).title("One eddy"),
//!     Panel::chart("x", "ψ").with(Series::profile(&psi, 0.5)),
//!     Panel::chart("y", "ψ").with(Series::vertical_profile(&psi, 0.5)),
//! ]);
//! assert!(figure.to_svg().contains("One eddy"));
//! # Ok::<(), polyrank::Error>(())
//! ```

mod canvas;
mod chart;
mod contour;
mod figure;
mod map;
mod scale;
mod series;

pub use figure::{Figure, Panel};
pub use series::Series;
