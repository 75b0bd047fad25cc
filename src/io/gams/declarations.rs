//! The statements that bring in names.

use super::program::{Domain, Equation, Members, Scalar, Symbol, Variable};
use super::statements::{Keyword, Reader};
use crate::Result;
use crate::io::expression::undeclared;
use crate::io::quote;
use crate::io::{Kind, ReadCause, Token};

impl<'a> Reader<'a> {
    /// Reads names set apart by commas or line ends, and calls `declare` after each one's label.
    pub(super) fn declarations(
        &mut self,
        declare: impl Fn(&mut Self, Token<'a>) -> Result<()>,
    ) -> Result<()> {
        loop {
            let name = self.scanner.token(Kind::Word, "a name")?;
            if self.scanner.peek().kind == Kind::Symbol('(') {
                return Err(self.not_scalar(name, "the indexed name"));
            }
            self.skip_label();
            declare(self, name)?;
            self.scanner.eat(",");
            // The `;` may be left out before a keyword.
            let next = self.scanner.peek();
            if self.scanner.eat(";") || next.kind == Kind::End || Keyword::of(next.text).is_some() {
                return Ok(());
            }
        }
    }

    /// Without a `domain`, a variable that is declared again keeps the one it has.
    pub(super) fn variable(&mut self, name: Token<'a>, domain: Option<Domain>) -> Result<()> {
        if let Some(Symbol::Variable(index)) = self.program.symbol(name.text) {
            if let Some(domain) = domain {
                self.program.variables[index].domain = domain;
            }
            return Ok(());
        }
        self.name(name, Symbol::Variable(self.program.variables.len()))?;
        self.program.variables.push(Variable {
            name: name.text,
            domain: domain.unwrap_or(Domain::Free),
            lower: None,
            upper: None,
            bounded_at: name.offset,
            level: None,
        });
        Ok(())
    }

    pub(super) fn equation(&mut self, name: Token<'a>) -> Result<()> {
        self.name(name, Symbol::Equation(self.program.equations.len()))?;
        self.program.equations.push(Equation { name, definition: None });
        Ok(())
    }

    /// `a`, or `a / 2.5 /`.
    pub(super) fn scalar(&mut self, name: Token<'a>) -> Result<()> {
        self.name(name, Symbol::Scalar(self.program.scalars.len()))?;
        let mut scalar = Scalar::default();
        if self.scanner.eat("/") {
            let sign = if self.scanner.sign() == Some(true) { -1.0 } else { 1.0 };
            let number = self.scanner.token(Kind::Number, "a number")?;
            let size = crate::io::number::float(number.text);
            scalar.value = Some(sign * size.map_err(|cause| self.error(number, cause))?);
            self.scanner.expect("/", "`/`")?;
        }
        self.program.scalars.push(scalar);
        Ok(())
    }

    /// `m / all /`, `m / e1, e2 /` or `m / all - e1 /`.
    pub(super) fn model(&mut self, name: Token<'a>) -> Result<()> {
        self.name(name, Symbol::Model(self.program.models.len()))?;
        self.scanner.expect("/", "the model's equations, as in `/ all /`")?;
        let mut members = Members::default();
        while !self.scanner.eat("/") {
            let included = self.scanner.sign() != Some(true);
            let member = self.scanner.token(Kind::Word, "an equation, `all` or `/`")?;
            match self.program.symbol(member.text) {
                Some(Symbol::Equation(index)) => drop(members.named.insert(index, included)),
                _ if member.is("all") && included => {
                    members = Members { all: self.program.equations.len(), ..Members::default() };
                }
                _ => return Err(self.error(member, undeclared(member.text, "equation"))),
            }
            self.scanner.eat(",");
        }
        self.program.models.push(members);
        Ok(())
    }

    fn name(&mut self, name: Token<'_>, symbol: Symbol) -> Result<()> {
        if self.program.symbols.insert(name.text.to_lowercase(), symbol).is_none() {
            return Ok(());
        }
        let what = format!("the name {}", quote(name.text));
        Err(self.error(name, ReadCause::Repeated { what }))
    }

    /// Skips the explanatory text that may follow a name on its line, quoted or not.
    fn skip_label(&mut self) {
        if let Kind::Symbol(mark @ ('"' | '\'')) = self.scanner.peek().kind {
            self.scanner.advance();
            self.skip_quoted(mark);
            return;
        }
        while !self.scanner.is_at_line_end()
            && !matches!(self.scanner.peek().kind, Kind::Symbol(',' | '/' | ';'))
        {
            self.scanner.advance();
        }
    }
}
