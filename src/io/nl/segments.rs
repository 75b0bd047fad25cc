//! The segments that follow the header. Each begins with a letter.

use super::expression::Scope;
use super::header::{Header, unsupported};
use super::input::Input;
use super::program::{Names, Program, Row};
use crate::io::{ReadCause, quote};
use crate::problem::{Bounds, Sense};
use crate::{Polynomial, Problem, Result};

/// The suffixes by which a writer declares special ordered sets. All others are hints.
const ORDERED_SETS: [&str; 2] = ["sosno", "sos"];

pub(super) fn read(input: &mut Input<'_>, header: &Header, names: &Names) -> Result<Problem> {
    let rows = vec![Row::default(); header.constraints + header.objectives];
    let scope = Scope::new(header.variables, header.defined, input.len());
    let mut reader =
        Reader { input, header, names, scope, program: Program { rows, ..Program::default() } };
    while let Some(key) = reader.input.key() {
        reader.segment(key)?;
    }
    let Reader { input, scope, program, .. } = reader;
    let problem = program.into_problem(header, names, input)?;
    scope.expansion.check_bases(&problem).map_err(|cause| input.error_at(input.len(), cause))?;
    Ok(problem)
}

struct Reader<'r, 'a> {
    input: &'r mut Input<'a>,
    header: &'r Header,
    names: &'r Names,
    scope: Scope,
    program: Program,
}

impl Reader<'_, '_> {
    fn segment(&mut self, key: char) -> Result<()> {
        let (&Header { variables, constraints, .. }, start) = (self.header, self.input.start);
        let was_given = match key {
            'C' | 'O' => self.nonlinear_part(key == 'O')?,
            'J' | 'G' => {
                let (row, count) = (self.row(key == 'G')?, self.input.count()?);
                self.input.end()?;
                self.program.linear_terms += count;
                let linear = self.linear_part(count)?;
                self.program.rows[row].linear.replace(linear).is_some()
            }
            'V' => self.definition()?,
            'r' => {
                self.ranges(constraints).map(|all| self.program.ranges.replace(all).is_some())?
            }
            'b' => self.ranges(variables).map(|all| self.program.bounds.replace(all).is_some())?,
            _ => self.aside(key).map(|()| false)?,
        };
        let repeated = || ReadCause::Repeated { what: format!("this segment `{key}`") };
        if was_given { Err(self.input.error_at(start, repeated())) } else { Ok(()) }
    }

    /// A segment that does not change the solutions.
    fn aside(&mut self, key: char) -> Result<()> {
        let (&Header { variables, constraints, .. }, input) = (self.header, &mut *self.input);
        match key {
            'x' | 'd' => {
                let (count, limit) =
                    (input.count()?, if key == 'x' { variables } else { constraints });
                for _ in 0..count {
                    input.end()?;
                    let guess = (input.index("the index", limit)?, input.real()?);
                    self.program.starts.extend((key == 'x').then_some(guess));
                }
            }
            'k' | 'K' => {
                for _ in 0..input.count()? {
                    input.end().and_then(|()| input.integer())?;
                }
            }
            'S' => {
                let (is_real, count, name) =
                    (input.integer()? & 4 != 0, input.count()?, input.name()?);
                if ORDERED_SETS.contains(&name.as_str()) {
                    return Err(unsupported(
                        input,
                        &format!("the special ordered set of the suffix {}", quote(&name)),
                    ));
                }
                for _ in 0..count {
                    input.end().and_then(|()| input.integer())?;
                    if is_real { input.bound().map(drop) } else { input.integer().map(drop) }?;
                }
            }
            'F' => {
                let (index, _kind, _arguments) =
                    (input.integer()?, input.integer()?, input.integer()?);
                self.scope.imported.insert(index, input.name()?);
            }
            'L' => return Err(unsupported(input, "a logical constraint")),
            _ => return Err(input.unexpected("the letter of a segment")),
        }
        input.end()
    }

    /// Reads the index of a constraint or an objective, and returns its row.
    fn row(&mut self, is_objective: bool) -> Result<usize> {
        let Header { constraints, objectives, .. } = *self.header;
        match is_objective {
            true => Ok(constraints + self.input.index("the objective", objectives)?),
            false => self.input.index("the constraint", constraints),
        }
    }

    /// Returns whether the row had one already.
    fn nonlinear_part(&mut self, is_objective: bool) -> Result<bool> {
        let row = self.row(is_objective)?;
        if is_objective && self.input.integer()? != 0 && row == self.header.constraints {
            self.program.sense = Sense::Maximize;
        }
        self.input.end()?;
        let part = self.scope.expression(self.input, &|| self.names.row(self.header, row))?;
        if is_objective {
            self.program.reach = self.program.reach.max(self.scope.reach);
        }
        Ok(self.program.rows[row].nonlinear.replace(part).is_some())
    }

    fn linear_part(&mut self, count: usize) -> Result<Polynomial> {
        let term = |_| {
            let term = self.scope.variable(self.input)? * self.input.real()?;
            self.scope.expansion.keep(&term).map_err(|cause| self.input.error(cause))?;
            self.input.end().map(|()| term)
        };
        (0..count).map(term).sum()
    }

    /// A defined variable. Returns whether it had a definition already.
    fn definition(&mut self) -> Result<bool> {
        let Header { variables, defined, .. } = *self.header;
        let index = self.input.index("the defined variable", variables + defined)?;
        let Some(position) = index.checked_sub(variables) else {
            return Err(self.input.unexpected("the index of a defined variable"));
        };
        let (count, _user) = (self.input.count()?, self.input.integer()?);
        self.input.end()?;
        let linear = self.linear_part(count)?;
        let nonlinear =
            self.scope.expression(self.input, &|| format!("the defined variable {index}"))?;
        Ok(self.scope.defined[position].replace(nonlinear + linear).is_some())
    }

    /// The range of each constraint or variable, with its offset.
    fn ranges(&mut self, count: usize) -> Result<Vec<(Bounds, usize)>> {
        let input = &mut *self.input;
        input.end()?;
        let range = |_| {
            let (key, offset) = (input.key(), input.start);
            let range = match key {
                Some('0') => Bounds::new(input.bound()?, input.bound()?),
                Some('1') => Bounds { upper: input.bound()?, ..Bounds::FREE },
                Some('2') => Bounds { lower: input.bound()?, ..Bounds::FREE },
                Some('3') => Bounds::FREE,
                Some('4') => input.real().map(|value| Bounds::new(value, value))?,
                Some('5') => return Err(unsupported(input, "a complementarity constraint")),
                _ => return Err(input.unexpected("a kind of range, from 0 to 4")),
            };
            input.end().map(|()| (range, offset))
        };
        (0..count).map(range).collect()
    }
}
