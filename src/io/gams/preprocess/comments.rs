//! Comments within a line, which a file has only after a directive has turned them on.

use super::words::{Words, is_in_name};
use crate::io::{ReadCause, quote};

#[derive(Debug)]
pub(super) struct Comments {
    /// It hides the rest of its line.
    line_marker: String,
    /// They hide what stands between them, over any number of lines.
    brackets: [String; 2],
    has_line_comments: bool,
    has_inline_comments: bool,
    nests: bool,
    /// How many brackets are open, and the line of the first.
    depth: usize,
    opened_on: usize,
}

impl Default for Comments {
    fn default() -> Self {
        Self {
            line_marker: "!!".to_owned(),
            brackets: ["/*", "*/"].map(str::to_owned),
            has_line_comments: false,
            has_inline_comments: false,
            nests: false,
            depth: 0,
            opened_on: 0,
        }
    }
}

impl Comments {
    /// The line on which a comment began that has not ended.
    pub(super) fn open_since(&self) -> Option<usize> {
        (self.depth > 0).then_some(self.opened_on)
    }

    /// Obeys a directive, given in lower case, if it is about comments.
    pub(super) fn switch(&mut self, name: &str, words: &mut Words<'_>) -> Result<(), ReadCause> {
        let on = !name.starts_with("off");
        match name {
            "oneolcom" | "offeolcom" => self.has_line_comments = on,
            "oninline" | "offinline" => self.has_inline_comments = on,
            "onnestcom" | "offnestcom" => self.nests = on,
            "eolcom" if words.rest().is_empty() => self.has_line_comments = false,
            "eolcom" => (self.line_marker, self.has_line_comments) = (marker(words)?, true),
            "inlinecom" => {
                (self.brackets, self.has_inline_comments) =
                    ([marker(words)?, marker(words)?], true);
            }
            _ => {}
        }
        Ok(())
    }

    /// Appends the line with this `number`, with spaces for its comments. Quoted text holds none.
    pub(super) fn strip(&mut self, mut rest: &str, number: usize, code: &mut String) {
        if !self.has_line_comments && !self.has_inline_comments {
            return code.push_str(rest);
        }
        let [open, close] = &self.brackets;
        while let Some(first) = rest.chars().next() {
            let (mut length, mut hidden) = (first.len_utf8(), self.depth > 0);
            if hidden && rest.starts_with(close) {
                (self.depth, length) = (self.depth - 1, close.len());
            } else if self.has_inline_comments && (!hidden || self.nests) && rest.starts_with(open)
            {
                self.opened_on = if hidden { self.opened_on } else { number };
                (self.depth, length, hidden) = (self.depth + 1, open.len(), true);
            } else if !hidden && self.has_line_comments && rest.starts_with(&self.line_marker) {
                return;
            } else if !hidden && matches!(first, '"' | '\'') && !code.ends_with(is_in_name) {
                length += rest[1..].find(first).map_or(0, |inside| inside + 1);
            }
            let piece;
            (piece, rest) = rest.split_at(length);
            code.extend(piece.chars().map(|c| if hidden { ' ' } else { c }));
        }
    }
}

fn marker(words: &mut Words<'_>) -> Result<String, ReadCause> {
    let expected = "a comment marker of one or two characters";
    match words.field() {
        "" => Err(ReadCause::Unexpected { expected, found: "the end of the line".to_owned() }),
        long if long.chars().nth(2).is_some() => {
            Err(ReadCause::Unexpected { expected, found: quote(long) })
        }
        marker => Ok(marker.to_owned()),
    }
}
