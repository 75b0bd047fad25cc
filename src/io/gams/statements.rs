//! The statements of a GAMS file, in the order that GAMS runs them.

use super::program::{Definition, Domain, Program, Relation, Solve, Symbol};
use crate::io::expression::{Expansion, expression, undeclared};
use crate::io::quote;
use crate::io::{Kind, ReadCause, Scanner, Source, Token};
use crate::poly::Monomial;
use crate::problem::Sense;
use crate::{Error, Polynomial, Problem, Result};

/// A word that begins a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Variables,
    Domain(Domain),
    /// A kind of variable that no polynomial equation describes.
    Discrete,
    Equations,
    Scalars,
    Model,
    Solve,
    /// A statement that has no bearing on the problem.
    Ignored,
    /// A statement beyond the scalar format.
    Indexed,
}

impl Keyword {
    pub(super) fn of(word: &str) -> Option<Self> {
        Some(match word.to_ascii_lowercase().as_str() {
            "variable" | "variables" => Self::Variables,
            "free" => Self::Domain(Domain::Free),
            "positive" | "nonnegative" => Self::Domain(Domain::Positive),
            "negative" => Self::Domain(Domain::Negative),
            "binary" => Self::Domain(Domain::Binary),
            "integer" => Self::Domain(Domain::Integer),
            "sos1" | "sos2" | "semicont" | "semiint" => Self::Discrete,
            "equation" | "equations" => Self::Equations,
            "scalar" | "scalars" | "parameter" | "parameters" => Self::Scalars,
            "model" | "models" => Self::Model,
            "solve" => Self::Solve,
            "option" | "options" | "display" => Self::Ignored,
            "set" | "sets" | "table" | "alias" | "loop" | "if" | "for" | "while" => Self::Indexed,
            _ => return None,
        })
    }
}

pub(super) struct Reader<'a> {
    source: &'a Source,
    expansion: Expansion,
    pub(super) scanner: Scanner<'a>,
    pub(super) program: Program<'a>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        let (expansion, scanner) = (Expansion::of(source).with_functions(), source.scanner());
        Self { source, expansion, scanner, program: Program::default() }
    }

    pub(super) fn run(mut self) -> Result<Problem> {
        while self.find_statement() {
            let word = self.scanner.token(Kind::Word, "a statement")?;
            match Keyword::of(word.text) {
                None => self.definition_or_assignment(word)?,
                Some(Keyword::Variables) => self.declarations(|r, name| r.variable(name, None))?,
                Some(Keyword::Domain(domain)) => {
                    if Keyword::of(self.scanner.peek().text) != Some(Keyword::Variables) {
                        return Err(self.scanner.unexpected("`Variables`"));
                    }
                    self.scanner.advance();
                    self.declarations(|r, name| r.variable(name, Some(domain)))?;
                }
                Some(Keyword::Equations) => self.declarations(Self::equation)?,
                Some(Keyword::Scalars) => self.declarations(Self::scalar)?,
                Some(Keyword::Model) => self.declarations(Self::model)?,
                Some(Keyword::Ignored) => self.skip_statement(),
                Some(Keyword::Indexed) => return Err(self.not_scalar(word, "the statement")),
                Some(Keyword::Discrete) => {
                    let what = format!("a variable of type {}", quote(word.text));
                    let advice = "variables are continuous, binary or integer";
                    return Err(self.error(word, ReadCause::Unsupported { what, advice }));
                }
                Some(Keyword::Solve) => {
                    let solve = self.solve()?;
                    self.skip_reports()?;
                    return self.finish(&solve);
                }
            }
        }
        if let Some(solve) = self.program.implied_solve() {
            log::warn!("the model has no `Solve` statement, so `objvar` is minimised");
            return self.finish(&solve);
        }
        let what = "a statement such as `Solve m using NLP minimizing objvar;`".to_owned();
        Err(self.scanner.error(self.scanner.offset(), ReadCause::Missing { what }))
    }

    fn finish(self, solve: &Solve) -> Result<Problem> {
        let problem = self.program.into_problem(solve, self.source)?;
        let checked = self.expansion.check_bases(&problem);
        checked.map(|()| problem).map_err(|cause| self.scanner.error(self.scanner.offset(), cause))
    }

    /// Skips empty statements and indented comments, and says whether a statement follows.
    fn find_statement(&mut self) -> bool {
        loop {
            match self.scanner.peek().kind {
                Kind::Symbol(';') => drop(self.scanner.advance()),
                Kind::Symbol('*') => drop(self.scanner.line()),
                kind => return kind != Kind::End,
            }
        }
    }

    fn definition_or_assignment(&mut self, name: Token<'a>) -> Result<()> {
        let symbol = self.program.symbol(name.text);
        if self.scanner.eat("..") {
            let Some(Symbol::Equation(index)) = symbol else {
                return Err(self.error(name, undeclared(name.text, "equation")));
            };
            let definition = self.definition(name)?;
            if self.program.equations[index].definition.replace(definition).is_some() {
                let what = format!("the definition of {}", quote(name.text));
                return Err(self.error(name, ReadCause::Repeated { what }));
            }
            return self.scanner.expect(";", "an operator or `;`");
        }
        match symbol {
            None if self.scanner.eat(".") => {
                Err(self.error(name, undeclared(name.text, "variable")))
            }
            None => {
                let cause =
                    ReadCause::Unexpected { expected: "a statement", found: quote(name.text) };
                Err(self.error(name, cause))
            }
            Some(Symbol::Variable(index)) => self.assign_attribute(name, index),
            Some(Symbol::Scalar(index)) if self.program.scalars[index].used => {
                let what = format!("changing {} after an equation has used it", quote(name.text));
                let advice = "move the assignment above the equations";
                Err(self.error(name, ReadCause::Unsupported { what, advice }))
            }
            Some(Symbol::Scalar(index)) => {
                self.program.scalars[index].value = Some(self.assigned_value(false)?);
                Ok(())
            }
            // Marginals, scales and solver settings.
            Some(Symbol::Equation(_) | Symbol::Model(_)) => {
                self.scanner.expect(".", "`..` or an attribute")?;
                self.scanner.token(Kind::Word, "an attribute")?;
                self.scanner.expect("=", "`=`")?;
                self.skip_statement();
                Ok(())
            }
        }
    }

    /// `left =E= right`.
    fn definition(&mut self, name: Token<'_>) -> Result<Definition> {
        const RELATIONS: [(&str, Relation); 4] = [
            ("=E=", Relation::Equal),
            ("=L=", Relation::AtMost),
            ("=G=", Relation::AtLeast),
            ("=N=", Relation::None),
        ];
        let Self { scanner, expansion, program, .. } = self;
        let mut variables = Vec::new();
        let mut resolve = |name| program.operand(name, &mut variables);
        let left = expression(scanner, expansion, &mut resolve)?;
        let Some((_, relation)) = RELATIONS.into_iter().find(|(text, _)| scanner.eat(text)) else {
            return Err(scanner.unexpected("an operator, `=E=`, `=L=` or `=G=`"));
        };
        let difference = left - expression(scanner, expansion, &mut resolve)?;
        if !difference.is_finite() {
            let what = format!("a coefficient of {}", quote(name.text));
            return Err(
                self.error(name, ReadCause::OutOfRange { what, range: "finite".to_owned() })
            );
        }
        Ok(Definition { difference, relation, variables })
    }

    /// `.lo = 0;` and the like.
    fn assign_attribute(&mut self, name: Token<'_>, index: usize) -> Result<()> {
        const ATTRIBUTE: &str = "`.lo`, `.up`, `.fx` or `.l`";
        self.scanner.expect(".", ATTRIBUTE)?;
        let start = self.scanner;
        let attribute = self.scanner.token(Kind::Word, ATTRIBUTE)?.text.to_ascii_lowercase();
        let value = Some(self.assigned_value(!matches!(attribute.as_str(), "l" | "fx"))?);
        let variable = &mut self.program.variables[index];
        match attribute.as_str() {
            "lo" => (variable.lower, variable.bounded_at) = (value, name.offset),
            "up" => (variable.upper, variable.bounded_at) = (value, name.offset),
            "fx" => (variable.lower, variable.upper, variable.level) = (value, value, value),
            "l" => variable.level = value,
            "m" | "scale" | "stage" => {}
            // An infinite priority makes a discrete variable continuous, so it cannot be ignored.
            "prior" if value.is_some_and(f64::is_finite) => {}
            _ => return Err(start.unexpected(ATTRIBUTE)),
        }
        Ok(())
    }

    /// `= constant;`
    fn assigned_value(&mut self, may_be_infinite: bool) -> Result<f64> {
        self.scanner.expect("=", "`=`")?;
        let mut ahead = self.scanner;
        let negative = ahead.sign() == Some(true);
        let value = if may_be_infinite && ahead.eat_word("inf") {
            self.scanner = ahead;
            if negative { f64::NEG_INFINITY } else { f64::INFINITY }
        } else {
            let mut resolve = |name| self.program.constant(name).map(Polynomial::constant);
            let constant = expression(&mut self.scanner, &mut self.expansion, &mut resolve)?;
            constant.coefficient(&Monomial::one())
        };
        self.scanner.expect(";", "an operator or `;`")?;
        Ok(value)
    }

    /// `m using NLP minimizing objvar`, with the two clauses in either order.
    fn solve(&mut self) -> Result<Solve> {
        let name = self.scanner.token(Kind::Word, "the name of a model")?;
        let Some(Symbol::Model(model)) = self.program.symbol(name.text) else {
            return Err(self.error(name, undeclared(name.text, "model")));
        };
        let mut solve = Solve { model, objective: None, relaxed: false };
        let mut needs_objective = true;
        while (needs_objective && solve.objective.is_none())
            || self.scanner.peek().kind == Kind::Word
        {
            let start = self.scanner;
            let sense = match self.scanner.advance().text.to_ascii_lowercase().as_str() {
                "using" | "use" | "us" => {
                    self.scanner.eat("%");
                    let kind = self.scanner.token(Kind::Word, "a model type such as `NLP`")?;
                    self.scanner.eat("%");
                    solve.relaxed = ["rmip", "rminlp", "rmiqcp"].iter().any(|name| kind.is(name));
                    needs_objective = !kind.is("cns");
                    continue;
                }
                _ if solve.objective.is_some() => return Err(start.unexpected("`;`")),
                "minimizing" | "minimising" | "minimize" | "min" => Sense::Minimize,
                "maximizing" | "maximising" | "maximize" | "max" => Sense::Maximize,
                _ => return Err(start.unexpected("`minimizing` or `maximizing`")),
            };
            let name = self.scanner.token(Kind::Word, "the objective variable")?;
            let Some(Symbol::Variable(index)) = self.program.symbol(name.text) else {
                return Err(self.error(name, undeclared(name.text, "variable")));
            };
            solve.objective = Some((sense, index));
        }
        if !self.scanner.is_at_end() {
            self.scanner.expect(";", "`;`")?;
        }
        Ok(solve)
    }

    /// What follows the `Solve` statement cannot change its problem, but may state another.
    fn skip_reports(&mut self) -> Result<()> {
        while self.find_statement() {
            let word = self.scanner.peek();
            if word.is("solve") {
                let what = "a second `Solve` statement".to_owned();
                let advice = "a file holds one problem";
                return Err(self.error(word, ReadCause::Ambiguous { what, advice }));
            }
            self.skip_statement();
        }
        Ok(())
    }

    /// Skips up to a `;`, or to a keyword that begins a line.
    fn skip_statement(&mut self) {
        loop {
            match self.scanner.advance().kind {
                Kind::End | Kind::Symbol(';') => return,
                Kind::Symbol(mark @ ('"' | '\'')) => self.skip_quoted(mark),
                _ => {}
            }
            if self.scanner.is_at_line_end() && Keyword::of(self.scanner.peek().text).is_some() {
                return;
            }
        }
    }

    /// Skips up to the closing `mark`, or to the end of the line.
    pub(super) fn skip_quoted(&mut self, mark: char) {
        while !self.scanner.is_at_line_end() && self.scanner.advance().kind != Kind::Symbol(mark) {}
    }

    pub(super) fn not_scalar(&self, token: Token<'_>, what: &str) -> Error {
        let what = format!("{what} {}", quote(token.text));
        let advice = "turn the model into the scalar format with GAMS Convert";
        self.error(token, ReadCause::Unsupported { what, advice })
    }

    pub(super) fn error(&self, token: Token<'_>, cause: ReadCause) -> Error {
        self.source.error(token.offset, cause)
    }
}
