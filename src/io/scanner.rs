//! The tokenizer of every reader.

use super::{ReadCause, Source, number, quote};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A letter or `_`, then letters, digits and `_`.
    Word,
    /// An unsigned decimal number.
    Number,
    /// Any other character that is not white space.
    Symbol(char),
    /// The end of the text, or of the line for a scanner from [`Scanner::line`].
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    pub(crate) text: &'a str,
    /// Where it begins in the source, in bytes.
    pub(crate) offset: usize,
}

impl Token<'_> {
    /// Whether this is `word`, in any letter case.
    pub(crate) fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }
}

/// A position in a [`Source`]. Every method first skips white space. Copy it to look ahead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scanner<'a> {
    source: &'a Source,
    position: usize,
    end: usize,
}

impl Source {
    /// A scanner at the start of the text.
    pub(crate) fn scanner(&self) -> Scanner<'_> {
        Scanner { source: self, position: 0, end: self.text().len() }
    }
}

impl<'a> Scanner<'a> {
    /// The offset of the next token, or of the end of the last one if none is left.
    pub(crate) fn offset(&self) -> usize {
        match self.rest().len() {
            0 => self.position,
            left => self.end - left,
        }
    }

    /// The next token, which stays unread.
    pub(crate) fn peek(&self) -> Token<'a> {
        let rest = self.rest();
        let (kind, length) = match (rest.chars().next(), number::length(rest)) {
            (None, _) => (Kind::End, 0),
            (_, Some(length)) => (Kind::Number, length),
            (Some(first), _) if first.is_alphabetic() || first == '_' => {
                let end = rest.find(|c: char| !c.is_alphanumeric() && c != '_');
                (Kind::Word, end.unwrap_or(rest.len()))
            }
            // Text copied from a typeset page has the true minus sign.
            (Some(minus @ '\u{2212}'), _) => (Kind::Symbol('-'), minus.len_utf8()),
            (Some(other), _) => (Kind::Symbol(other), other.len_utf8()),
        };
        Token { kind, text: &rest[..length], offset: self.offset() }
    }

    /// Reads the next token.
    pub(crate) fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.position = token.offset + token.text.len();
        token
    }

    pub(crate) fn is_at_end(&self) -> bool {
        self.rest().is_empty()
    }

    /// Reads `symbols` if they come next, in any letter case and with no space between them.
    pub(crate) fn eat(&mut self, symbols: &str) -> bool {
        let start = self.rest().get(..symbols.len());
        let found = start.is_some_and(|start| start.eq_ignore_ascii_case(symbols));
        if found {
            self.position = self.offset() + symbols.len();
        }
        found
    }

    /// Reads the next token if it is `word`, in any letter case.
    pub(crate) fn eat_word(&mut self, word: &str) -> bool {
        self.peek().is(word) && self.eat(word)
    }

    /// Reads `symbols`, or fails with `expected` as the description of what is wanted.
    pub(crate) fn expect(&mut self, symbols: &str, expected: &'static str) -> Result<()> {
        if self.eat(symbols) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    /// Reads a token of the given kind.
    pub(crate) fn token(&mut self, kind: Kind, expected: &'static str) -> Result<Token<'a>> {
        if self.peek().kind == kind { Ok(self.advance()) } else { Err(self.unexpected(expected)) }
    }

    /// Reads a `+` or `-` if there is one, and says whether it was `-`.
    pub(crate) fn sign(&mut self) -> Option<bool> {
        let negative = self.eat("-") || self.eat("\u{2212}");
        (negative || self.eat("+")).then_some(negative)
    }

    /// Reads a finite number of a list, with its sign. `1.2.3`, `1x` and `1.0-100` are refused.
    pub(crate) fn float(&mut self, expected: &'static str) -> Result<f64> {
        let start = *self;
        let negative = self.sign() == Some(true);
        let digits_start = self.position;
        let token = self.advance();
        let after = &self.source.text()[self.position..self.end];
        if token.kind != Kind::Number
            || (digits_start != start.position && digits_start != token.offset)
            || after.starts_with(|c: char| c.is_alphanumeric() || ".+-_/".contains(c))
        {
            return Err(start.unexpected_field(expected));
        }
        let value = number::float(token.text).map_err(|cause| self.error(token.offset, cause))?;
        Ok(if negative { -value } else { value })
    }

    /// Reads a whole number of a list, with its sign. It may be written `3.0`, and it saturates.
    pub(crate) fn integer(&mut self, expected: &'static str) -> Result<i64> {
        let start = *self;
        let value = self.float(expected)?;
        if value.fract() == 0.0 { Ok(value as i64) } else { Err(start.unexpected_field(expected)) }
    }

    /// Reads the rest of the next line that is not blank, and gives a scanner over that alone.
    pub(crate) fn line(&mut self) -> Self {
        let (start, rest) = (self.offset(), self.rest());
        self.position = start + rest.find('\n').unwrap_or(rest.len());
        Self { position: start, end: self.position, ..*self }
    }

    /// Whether no token is left on the line of the token last read.
    pub(crate) fn is_at_line_end(&self) -> bool {
        self.is_at_end() || self.source.text()[self.position..self.offset()].contains('\n')
    }

    /// An error at a byte offset.
    pub(crate) fn error(&self, offset: usize, cause: impl Into<ReadCause>) -> Error {
        self.source.error(offset, cause)
    }

    /// The error that the next token is not what is `expected`.
    pub(crate) fn unexpected(&self, expected: &'static str) -> Error {
        self.mismatch(expected, self.peek().text)
    }

    /// As [`unexpected`](Self::unexpected), quoting everything up to the next white space.
    fn unexpected_field(&self, expected: &'static str) -> Error {
        self.mismatch(expected, self.rest().split_whitespace().next().unwrap_or_default())
    }

    fn mismatch(&self, expected: &'static str, text: &str) -> Error {
        let found = match text {
            "" if self.end < self.source.text().len() => "the end of the line".to_owned(),
            "" => "the end of the text".to_owned(),
            _ => quote(text),
        };
        self.error(self.offset(), ReadCause::Unexpected { expected, found })
    }

    /// The unread text, from its first token.
    fn rest(&self) -> &'a str {
        self.source.text()[self.position..self.end].trim_start()
    }
}
