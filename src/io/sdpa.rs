//! The SDPA sparse format (`.dat-s`).
//!
//! After comment lines that begin with `"` or `*` come the number of variables, the number of
//! blocks, the blocks' orders (negative for a linear block), the costs, and then one line
//! `matrix block row column value` for each nonzero. Matrix 0 is F₀, the rest count from 1, and
//! `, ( ) { }` are white space. An entry of either triangle stands for its mirror image too.
//!
//! ```
//! let sdp = polyrank::io::sdpa::parse("1 \n 1 \n 2 \n 1.0 \n 0 1 1 2 -1 \n 1 1 1 1 1 \n 1 1 2 2 1")?;
//! assert_eq!(sdp.blocks(), [polyrank::sdp::Block::Psd(2)]);
//! # Ok::<(), polyrank::Error>(())
//! ```

use std::fmt;
use std::path::Path;

use super::{Kind, ReadCause, Scanner, Shortest, Source, write_atomically};
use crate::sdp::{Block, Builder, Sdp};
use crate::{Error, Result};

/// Reads a file.
///
/// # Errors
/// The file cannot be read, is malformed, gives two values for one entry, or is past a limit on the
/// size of an [`Sdp`].
pub fn read(path: impl AsRef<Path>) -> Result<Sdp> {
    from_source(&Source::read(path.as_ref())?)
}

/// Reads the text of a file.
///
/// # Errors
/// As for [`read`].
pub fn parse(text: &str) -> Result<Sdp> {
    from_source(&Source::from_text(text))
}

/// Writes a file from which [`read`] gets the same numbers. The format has no equalities, so each
/// becomes two inequalities in a last linear block.
///
/// # Errors
/// The file cannot be written.
pub fn write(sdp: &Sdp, path: impl AsRef<Path>) -> Result<()> {
    write_atomically(path.as_ref(), to_string(sdp))
}

/// The text that [`write()`] writes.
pub fn to_string(sdp: &Sdp) -> String {
    Text(sdp).to_string()
}

fn from_source(source: &Source) -> Result<Sdp> {
    let source = source.with_text(source.text().replace([',', '(', ')', '{', '}'], " "));
    let mut text = source.scanner();
    let variables = count(&mut text, "the number of variables")?;
    let block_count = count(&mut text, "the number of blocks")?;
    let blocks = list(&mut text, block_count, "the end of the block orders", block)?;
    let costs = list(&mut text, variables, "the end of the costs", |text| text.float("a cost"))?;

    let mut records = Vec::new();
    while skip_comments(&mut text) {
        records.push(Record::read(&mut text.line(), variables, &blocks)?);
    }
    records.sort_by_key(Record::place);
    let mut builder = Builder::new(variables);
    costs.iter().enumerate().for_each(|(variable, &cost)| builder.cost(variable, cost));
    blocks.iter().for_each(|&block| _ = builder.block(block));
    for same_place in records.chunk_by(|a, b| a.place() == b.place()) {
        // Some writers give both triangles. Other repeats are added by some solvers and not others.
        let repeat = match same_place {
            [a, b] if a.row != b.row && a.value == b.value => None,
            _ => same_place.get(1),
        };
        if let Some(repeat) = repeat {
            let what = "this entry or its mirror image".to_owned();
            return Err(source.error(repeat.offset, ReadCause::Repeated { what }));
        }
        let (block, matrix, column, row) = same_place[0].place();
        let (block, row, column) = (block as usize, row as usize, column as usize);
        match (matrix as usize).checked_sub(1) {
            Some(variable) => builder.entry(variable, block, row, column, same_place[0].value),
            None => builder.constant(block, row, column, same_place[0].value),
        }
    }
    builder.build()
}

fn is_at_comment(text: &Scanner<'_>) -> bool {
    matches!(text.peek().kind, Kind::Symbol('"' | '*'))
}

/// Passes over comment lines, and says whether anything follows.
fn skip_comments(text: &mut Scanner<'_>) -> bool {
    while is_at_comment(text) {
        text.line();
    }
    !text.is_at_end()
}

/// Passes over a remark such as `= mDIM` after the numbers of a header line.
fn end_header_line(text: &mut Scanner<'_>, expected: &'static str) -> Result<()> {
    if !text.is_at_line_end() {
        if let Kind::Number | Kind::Symbol('+' | '-') = text.peek().kind {
            return Err(text.unexpected(expected));
        }
        text.line();
    }
    Ok(())
}

/// A header line with one count.
fn count(text: &mut Scanner<'_>, what: &'static str) -> Result<usize> {
    skip_comments(text);
    let count = integer_in(text, what, 0, Sdp::MAX_COUNT)?;
    end_header_line(text, "the end of the line")?;
    Ok(count as usize)
}

/// A header list, which may run over several lines. It grows only as its items are read.
fn list<T>(
    text: &mut Scanner<'_>,
    length: usize,
    end: &'static str,
    item: impl Fn(&mut Scanner<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    let mut items = Vec::new();
    while items.len() < length {
        skip_comments(text);
        items.push(item(text)?);
    }
    end_header_line(text, end)?;
    Ok(items)
}

fn block(text: &mut Scanner<'_>) -> Result<Block> {
    let offset = text.offset();
    let order = text.integer("the order of a block")?;
    let size = usize::try_from(order.unsigned_abs()).unwrap_or(usize::MAX);
    let block = if order < 0 { Block::Linear(size) } else { Block::Psd(size) };
    Error::require(size > 0, "the order of a block", "nonzero")
        .and_then(|()| block.check_size())
        .map_err(|cause| text.error(offset, cause))?;
    Ok(block)
}

fn integer_in(
    text: &mut Scanner<'_>,
    what: &'static str,
    least: usize,
    most: usize,
) -> Result<u32> {
    let offset = text.offset();
    let value = text.integer(what)?;
    if (least as i64..=most as i64).contains(&value) {
        return Ok(value as u32);
    }
    let range = if least == most { least.to_string() } else { format!("from {least} to {most}") };
    Err(text.error(offset, ReadCause::OutOfRange { what: what.to_owned(), range }))
}

/// One line of entries. Blocks, rows and columns are counted from 0.
struct Record {
    matrix: u32,
    block: u32,
    row: u32,
    column: u32,
    value: f64,
    offset: usize,
}

impl Record {
    fn read(line: &mut Scanner<'_>, variables: usize, blocks: &[Block]) -> Result<Self> {
        let offset = line.offset();
        let matrix = integer_in(line, "the matrix number", 0, variables)?;
        let block = integer_in(line, "the block number", 1, blocks.len())? - 1;
        let shape = blocks[block as usize];
        let row = integer_in(line, "the row", 1, shape.order())?;
        let column = match shape {
            Block::Psd(order) => integer_in(line, "the column", 1, order)?,
            Block::Linear(_) => {
                integer_in(line, "the column in a diagonal block", row as usize, row as usize)?
            }
        };
        let value = line.float("the value of the entry")?;
        if !(line.is_at_end() || is_at_comment(line)) {
            return Err(line.unexpected("the end of the line"));
        }
        Ok(Self { matrix, block, row: row - 1, column: column - 1, value, offset })
    }

    /// The block, the matrix, and the column and row in the upper triangle.
    fn place(&self) -> (u32, u32, u32, u32) {
        (self.block, self.matrix, self.row.max(self.column), self.row.min(self.column))
    }
}

struct Text<'a>(&'a Sdp);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sdp, equalities) = (self.0, self.0.equalities());
        let extra = (!equalities.is_empty()).then_some(Block::Linear(2 * equalities.len()));
        let blocks = sdp.blocks().iter().copied().chain(extra);
        writeln!(f, "{}\n{}", sdp.variable_count(), blocks.clone().count())?;
        let orders = blocks.map(|block| match block {
            Block::Psd(order) => order.to_string(),
            Block::Linear(rows) => format!("-{rows}"),
        });
        writeln!(f, "{}", orders.collect::<Vec<_>>().join(" "))?;
        let costs = sdp.costs().iter().map(|&cost| Shortest(cost).to_string());
        writeln!(f, "{}", costs.collect::<Vec<_>>().join(" "))?;

        let mut line = |variable: Option<usize>, block: usize, row: usize, column: usize, value| {
            let matrix = variable.map_or(0, |variable| variable + 1);
            writeln!(f, "{matrix} {} {} {} {}", block + 1, row + 1, column + 1, Shortest(value))
        };
        for block in 0..sdp.blocks().len() {
            for entry in sdp.entries(block) {
                line(entry.variable(), block, entry.row(), entry.column(), entry.value())?;
            }
        }
        for (index, equality) in equalities.iter().enumerate() {
            let terms = equality.terms().iter().map(|&(variable, value)| (Some(variable), value));
            let constant = Some((None, equality.right_side())).filter(|term| term.1 != 0.0);
            for (variable, value) in constant.into_iter().chain(terms) {
                for (row, value) in [(2 * index, value), (2 * index + 1, -value)] {
                    line(variable, sdp.blocks().len(), row, row, value)?;
                }
            }
        }
        Ok(())
    }
}
