//! The ten lines of text that begin a file.

use super::input::Input;
use crate::Result;
use crate::io::ReadCause;
use std::ops::Range;

pub(super) const LINES: usize = 10;
const MAX_OPTIONS: usize = 9;

#[derive(Clone, Debug)]
pub(super) struct Header {
    /// The writer's own settings, which the answer gives back.
    pub(super) options: Vec<i64>,
    /// One more of those, present if the second is 3.
    pub(super) tolerance: Option<f64>,
    pub(super) variables: usize,
    pub(super) constraints: usize,
    pub(super) objectives: usize,
    pub(super) defined: usize,
    /// The entries of all `J` and `G` segments.
    pub(super) linear_terms: usize,
    pub(super) is_big_endian: bool,
    /// Where three groups of variables end: those that are nonlinear in both an objective and a
    /// constraint, only in a constraint, and only in an objective.
    nonlinear_ends: [usize; 3],
    /// The integers at the end of each of those groups.
    nonlinear_integers: [usize; 3],
    /// The binary and then the other integers that end the linear variables.
    linear_integers: [usize; 2],
    /// The offset of the line that counts the integers.
    pub(super) integers_at: usize,
}

impl Header {
    /// `body` is the rest of a binary file.
    pub(super) fn read(input: &mut Input<'_>, body: Option<&[u8]>) -> Result<Self> {
        if input.key() != Some(if body.is_some() { 'b' } else { 'g' }) {
            return Err(input.unexpected("`g` or `b`, which begins an .nl file"));
        }
        let count = input.has_more().then(|| input.index("the number of options", MAX_OPTIONS + 1));
        let count = count.unwrap_or(Ok(0))?;
        let options = (0..count).map(|_| input.integer()).collect::<Result<Vec<_>>>()?;
        let tolerance = (options.get(1) == Some(&3)).then(|| input.real()).transpose()?;
        input.end()?;
        let size = input.len() + body.map_or(0, <[u8]>::len);
        let [variables, constraints, objectives, _, _, logical] = line(input, 3)?;
        let largest = variables.max(constraints).max(objectives);
        check_count(input, largest, size)?;
        if logical > 0 {
            return Err(unsupported(input, "a logical constraint"));
        }
        line::<6>(input, 2)?;
        line::<2>(input, 2)?;
        let [in_constraints, in_objectives, in_both] = line(input, 2)?;
        let [_, _, arithmetic, _] = line(input, 2)?;
        if body.is_some() && arithmetic > 2 {
            let what = format!("the arithmetic of kind {arithmetic}");
            return Err(
                input.error(ReadCause::Unsupported { what, advice: "write the file as text" })
            );
        }
        let [binary, integer, both, constraint, objective] = line(input, 2)?;
        let integers_at = input.start;
        let linear_terms = line::<2>(input, 2)?.iter().sum();
        line::<2>(input, 2)?;
        let defined = line::<5>(input, 3)?.iter().sum();
        check_count(input, defined, size)?;
        let header = Self {
            options,
            tolerance,
            variables,
            constraints,
            objectives,
            defined,
            linear_terms,
            is_big_endian: arithmetic == 2,
            nonlinear_ends: [in_both, in_constraints, in_objectives.max(in_constraints)],
            nonlinear_integers: [both, constraint, objective],
            linear_integers: [binary, integer],
            integers_at,
        };
        Ok(header)
    }

    /// The variables that are binary, and then four ranges of other integers, unless the counts do not fit.
    ///
    /// JuMP's count of the objective's nonlinear variables leaves out the constraints' that stand before
    /// them. So that group is taken to `reach` at least as far as the objective's expression does.
    pub(super) fn integers(&self, reach: usize) -> Option<[Range<usize>; 5]> {
        let ([both, constraint, objective], [binary, integer]) =
            (self.nonlinear_ends, self.linear_integers);
        let objective =
            if self.nonlinear_integers[2] > 0 { objective.max(reach) } else { objective };
        let last = |start: usize, end: usize, count: usize| {
            end.checked_sub(count).filter(|&first| start <= first).map(|first| first..end)
        };
        let integers = last(objective, self.variables, integer)?;
        Some([
            last(objective, integers.start, binary)?,
            integers,
            last(0, both, self.nonlinear_integers[0])?,
            last(both, constraint, self.nonlinear_integers[1])?,
            last(constraint, objective, self.nonlinear_integers[2])?,
        ])
    }
}

/// The refusal of a kind of constraint.
pub(super) fn unsupported(input: &Input<'_>, what: &str) -> crate::Error {
    let advice = "write it with equations, inequalities and integer variables";
    input.error(ReadCause::Unsupported { what: what.to_owned(), advice })
}

/// A line of counts, of which all but the first few may be left out. The last item is then its first.
fn line<const N: usize>(input: &mut Input<'_>, required: usize) -> Result<[usize; N]> {
    let (mut counts, mut start) = ([0; N], None);
    for (position, count) in counts.iter_mut().enumerate() {
        if position < required || input.has_more() {
            *count = input.index("the count", i32::MAX as usize)?;
            start.get_or_insert(input.start);
        }
    }
    input.end()?;
    input.start = start.unwrap_or(input.start);
    Ok(counts)
}

/// Refuses a count of things that the file is too short to describe, before memory is taken for them.
fn check_count(input: &Input<'_>, count: usize, size: usize) -> Result<()> {
    let range = format!("at most the file's {size} bytes");
    let cause = ReadCause::OutOfRange { what: format!("the count {count}"), range };
    if count <= size { Ok(()) } else { Err(input.error(cause)) }
}
