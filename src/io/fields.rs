//! Fields on a grid, for other programs: CSV for spreadsheets and scripts, VTK for ParaView.
//!
//! ```
//! use polyrank::io::fields;
//! use polyrank::pde::{Grid, GridFunction};
//!
//! let u = GridFunction::from_fn("u", &Grid::unit_interval(3)?, |p| p.x * p.x)?;
//! assert_eq!(fields::to_csv(&[&u])?, "x,u\n0,0\n0.5,0.25\n1,1\n");
//! # Ok::<(), polyrank::Error>(())
//! ```

use super::{Shortest, write_atomically};
use crate::pde::{Grid, GridFunction};
use crate::{Error, PdeError, Result};
use std::path::Path;

/// A table with a line for each point, walls included: x, y in two dimensions, and each field.
///
/// # Errors
/// If there is no field, the fields' grids differ, or a name is empty or repeats.
pub fn to_csv(fields: &[&GridFunction]) -> Result<String> {
    let grid = common_grid(fields)?;
    let coordinates = ["x", "y"].into_iter().take(grid.dimension()).map(str::to_owned);
    let header =
        Vec::from_iter(coordinates.chain(fields.iter().map(|field| csv_cell(field.name()))));
    let lines = grid.points().enumerate().map(|(index, p)| {
        let place = [p.x, p.y].into_iter().take(grid.dimension());
        let numbers = place.chain(fields.iter().map(|field| field.values()[index]));
        Vec::from_iter(numbers.map(|number| Shortest(number).to_string()))
    });
    Ok(std::iter::once(header).chain(lines).map(|cells| cells.join(",") + "\n").collect())
}

/// A legacy VTK file of structured points, with each field as a scalar.
///
/// # Errors
/// As for [`to_csv`].
pub fn to_vtk(fields: &[&GridFunction]) -> Result<String> {
    let grid = common_grid(fields)?;
    let (x, y) = (grid.x(), grid.y());
    let mut lines = vec![
        "# vtk DataFile Version 3.0\npolyrank fields\nASCII\nDATASET STRUCTURED_POINTS".to_owned(),
        format!("DIMENSIONS {} {} 1", x.points(), y.points()),
        format!("ORIGIN {} {} 0", Shortest(x.start()), Shortest(y.start())),
        format!("SPACING {} {} 1", Shortest(x.spacing()), Shortest(y.spacing())),
        format!("POINT_DATA {}", x.points() * y.points()),
    ];
    for field in fields {
        lines.push(format!("SCALARS {} double 1\nLOOKUP_TABLE default", vtk_name(field.name())));
        lines.extend(field.values().iter().map(|&value| Shortest(value).to_string()));
    }
    Ok(lines.join("\n") + "\n")
}

/// Writes [`to_csv`] to a file.
///
/// # Errors
/// As for [`to_csv`], or if the file cannot be written.
pub fn write_csv(fields: &[&GridFunction], path: impl AsRef<Path>) -> Result<()> {
    write_atomically(path.as_ref(), to_csv(fields)?)
}

/// Writes [`to_vtk`] to a file.
///
/// # Errors
/// As for [`to_csv`], or if the file cannot be written.
pub fn write_vtk(fields: &[&GridFunction], path: impl AsRef<Path>) -> Result<()> {
    write_atomically(path.as_ref(), to_vtk(fields)?)
}

fn common_grid<'a>(fields: &[&'a GridFunction]) -> Result<&'a Grid> {
    let named = fields.iter().all(|field| !field.name().is_empty());
    Error::require(named && !fields.is_empty(), "fields", "one or more, each with a name")?;
    for (index, field) in fields.iter().enumerate() {
        let name = field.name().to_owned();
        if field.grid() != fields[0].grid() {
            return Err(PdeError::DifferentGrids { field: name, i: 0, j: 0 }.into());
        } else if fields[..index].iter().any(|earlier| earlier.name() == name) {
            return Err(Error::DuplicateName { name });
        }
    }
    Ok(fields[0].grid())
}

/// A name as one cell, which a spreadsheet does not take for a formula.
fn csv_cell(name: &str) -> String {
    let guard = if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    if name.contains([',', '"', '\n', '\r']) {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    } else {
        format!("{guard}{name}")
    }
}

/// A name as one word, in the percent encoding that VTK's reader undoes.
fn vtk_name(name: &str) -> String {
    let encode = |byte: u8| match byte {
        b'!' | b'#' | b'$' | b'&'..=b'~' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    name.bytes().map(encode).collect()
}
