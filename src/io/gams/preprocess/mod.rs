//! The parts of a GAMS file that go by lines: comments and `$` directives.

mod comments;
mod condition;
mod settings;
mod words;

use crate::Result;
use crate::io::{ReadCause, Source, quote};
use comments::Comments;
use settings::{Scope, Settings};
use words::Words;

/// The lines that are being passed over.
enum Skip {
    /// Up to `$offText`.
    Comment,
    /// Up to a `$label`.
    Goto(String),
    /// The one line after an `$if` that is false and has no statement of its own.
    Line,
    /// All that follow `$exit`.
    Rest,
}

struct Preprocessor {
    comments: Comments,
    settings: Settings,
    /// With the number of the line that began it.
    skip: Option<(Skip, usize)>,
}

/// The source with its comments taken out and its directives obeyed. Every other token keeps its
/// line and, unless a `%name%` before it was replaced, its column.
pub(super) fn run(source: &Source) -> Result<Source> {
    let settings = Settings::new(source.text().len());
    let mut state = Preprocessor { comments: Comments::default(), settings, skip: None };
    let mut code = String::with_capacity(source.text().len());
    for (number, line) in (1..).zip(source.text().split('\n')) {
        if number > 1 {
            code.push('\n');
        }
        state.line(line, number, &mut code).map_err(|cause| source.error_at(number, 1, cause))?;
    }
    let (line, what) = match (state.skip, state.comments.open_since()) {
        (Some((Skip::Comment, line)), _) => (line, "the `$offText` for this `$onText`".to_owned()),
        (Some((Skip::Goto(label), line)), _) => {
            (line, format!("a `$label` {} below this `$goto`", quote(&label)))
        }
        (_, Some(line)) => (line, "the end of the comment that begins on this line".to_owned()),
        _ => return Ok(source.with_text(code)),
    };
    Err(source.error_at(line, 1, ReadCause::Missing { what }))
}

impl Preprocessor {
    fn line(&mut self, line: &str, number: usize, code: &mut String) -> Result<(), ReadCause> {
        if let Some((skip, _)) = &self.skip {
            if skip.ends_at(line) {
                self.skip = None;
            }
            return Ok(());
        }
        let mut rest = line;
        while self.comments.open_since().is_none() {
            if rest.starts_with('*') {
                return Ok(());
            }
            let Some(directive) = rest.trim_start().strip_prefix('$') else { break };
            rest = self.obey(Words(directive), number)?;
        }
        let mut text = " ".repeat(line[..line.len() - rest.len()].chars().count());
        self.comments.strip(rest, number, &mut text);
        self.settings.substitute(&text, code)
    }

    /// Returns the end of the line that is still to be read: the statement of an `$if` that holds.
    fn obey<'a>(&mut self, mut words: Words<'a>, number: usize) -> Result<&'a str, ReadCause> {
        let written = words.name();
        let name = written.to_ascii_lowercase();
        let mut skip = |skip| self.skip = Some((skip, number));
        match name.as_str() {
            "" | "title" | "stitle" | "eject" | "hidden" | "remark" | "log" | "label" => {}
            "exit" | "stop" => skip(Skip::Rest),
            "ontext" => skip(Skip::Comment),
            "goto" => skip(Skip::Goto(self.settings.expand(words.operand())?)),
            "if" | "ifi" => {
                let holds = condition::read(&mut words, name == "ifi", &mut self.settings);
                match (holds, words.rest()) {
                    (Ok(true), statement) => return Ok(statement),
                    (Ok(false), "") => skip(Skip::Line),
                    (Ok(false), _) => {}
                    (Err(cause), statement) => self.doubt(statement).ok_or(cause)?,
                }
            }
            _ if let Some(scope) = Scope::of(&name) => self.settings.set(scope, words),
            _ if is_switch(&name) => self.switches(name, words)?,
            _ => return Err(unsupported(written)),
        }
        Ok("")
    }

    /// A `$set` under a condition that cannot be judged is harmless until its value is needed.
    fn doubt(&mut self, statement: &str) -> Option<()> {
        let mut words = Words(statement.split_once('$')?.1);
        let scope = Scope::of(words.name())?;
        self.settings.doubt(scope, words.name());
        Some(())
    }

    /// Several switches may share a line, as in `$offListing onInline`.
    fn switches(&mut self, mut name: String, mut words: Words<'_>) -> Result<(), ReadCause> {
        while is_switch(&name) {
            self.comments.switch(&name, &mut words)?;
            name = words.name().to_ascii_lowercase();
        }
        Ok(())
    }
}

impl Skip {
    fn ends_at(&self, line: &str) -> bool {
        let mut words = Words(line.trim_start().strip_prefix('$').unwrap_or_default());
        let name = words.name();
        match self {
            Self::Comment => name.eq_ignore_ascii_case("offtext"),
            Self::Goto(label) => {
                name.eq_ignore_ascii_case("label") && words.operand().eq_ignore_ascii_case(label)
            }
            Self::Line => true,
            Self::Rest => false,
        }
    }
}

/// Whether a directive sets the form of comments, or concerns only the listing.
fn is_switch(name: &str) -> bool {
    let begins = |starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
    begins(&["on", "off", "eolcom", "inlinecom"]) && !begins(&["onecho", "onput", "onembedded"])
}

fn unsupported(name: &str) -> ReadCause {
    ReadCause::Unsupported {
        what: format!("the directive {}", quote(&format!("${name}"))),
        advice: "write the model as one scalar file, as GAMS Convert does",
    }
}
