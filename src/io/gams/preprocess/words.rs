//! The arguments of a directive.

/// What is left of a directive's line. Every method first skips white space.
#[derive(Clone, Copy, Debug)]
pub(super) struct Words<'a>(pub(super) &'a str);

impl<'a> Words<'a> {
    pub(super) fn rest(self) -> &'a str {
        self.0.trim_start()
    }

    /// Reads letters, digits and `_`.
    pub(super) fn name(&mut self) -> &'a str {
        self.until(|c| !is_in_name(c))
    }

    /// Reads up to white space.
    pub(super) fn field(&mut self) -> &'a str {
        self.until(char::is_whitespace)
    }

    /// Reads a text in quotes, or else up to white space or `=`.
    pub(super) fn operand(&mut self) -> &'a str {
        self.quoted().unwrap_or_else(|| self.until(|c| c.is_whitespace() || c == '='))
    }

    /// Reads a text in quotes, if one comes next, and returns it without them.
    pub(super) fn quoted(&mut self) -> Option<&'a str> {
        let mark = self.rest().chars().next().filter(|c| matches!(c, '"' | '\''))?;
        let (text, rest) = self.rest()[1..].split_once(mark)?;
        self.0 = rest;
        Some(text)
    }

    /// Reads `symbols` if they come next.
    pub(super) fn eat(&mut self, symbols: &str) -> bool {
        self.rest().strip_prefix(symbols).map(|rest| self.0 = rest).is_some()
    }

    fn until(&mut self, ends: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let word;
        (word, self.0) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
        word
    }
}

pub(super) fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
