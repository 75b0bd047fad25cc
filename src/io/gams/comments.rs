//! The parts of a GAMS file that go by lines: comments and `$` directives.

use crate::Result;
use crate::io::quote;
use crate::io::{ReadCause, Source};

/// What a `$` line means for the text after it.
enum Directive<'a> {
    /// Nothing: it concerns the listing, or a setting that only the command line of GAMS changes.
    Ignored,
    BeginComment,
    /// From here on, this marker hides the rest of its line.
    LineComments(Option<&'a str>),
    Exit,
}

/// The source with its comments and directives taken out, and every other token in its place.
pub(super) fn strip(source: &Source) -> Result<Source> {
    let mut code = String::with_capacity(source.text().len());
    let mut open_comment = None;
    let mut marker = None;
    for (index, line) in source.text().split('\n').enumerate() {
        let error = |cause| source.error_at(index + 1, 1, cause);
        if index > 0 {
            code.push('\n');
        }
        let dollar = line.trim_start().strip_prefix('$');
        if open_comment.is_some() {
            if dollar.is_some_and(|text| first_word(text).eq_ignore_ascii_case("offtext")) {
                open_comment = None;
            }
        } else if let Some(text) = dollar {
            match directive(text).map_err(error)? {
                Directive::Ignored => {}
                Directive::BeginComment => open_comment = Some(index + 1),
                Directive::LineComments(new) => marker = new,
                Directive::Exit => break,
            }
        } else if !line.starts_with('*') {
            let comment = marker.and_then(|marker| line.find(marker));
            code.push_str(&line[..comment.unwrap_or(line.len())]);
        }
    }
    if let Some(line) = open_comment {
        let what = "the `$offText` for this `$onText`".to_owned();
        return Err(source.error_at(line, 1, ReadCause::Missing { what }));
    }
    Ok(source.with_text(code))
}

fn directive(text: &str) -> Result<Directive<'_>, ReadCause> {
    let name = first_word(text).to_ascii_lowercase();
    let unsupported = || ReadCause::Unsupported {
        what: format!("the directive {}", quote(&format!("${}", first_word(text)))),
        advice: "write the model as one scalar file, as GAMS Convert does",
    };
    Ok(match name.as_str() {
        "ontext" => Directive::BeginComment,
        "oneolcom" => Directive::LineComments(Some("!!")),
        "eolcom" => match text.split_whitespace().nth(1) {
            Some(marker) if marker.chars().nth(2).is_some() => {
                let expected = "a comment marker of one or two characters";
                return Err(ReadCause::Unexpected { expected, found: quote(marker) });
            }
            marker => Directive::LineComments(marker),
        },
        "offeolcom" => Directive::LineComments(None),
        "exit" | "stop" => Directive::Exit,
        // Convert ends a model with a hook for a user's file and a default for the model type.
        "if" if ["%gams.u1%", "$set"].iter().any(|hook| text.to_lowercase().contains(hook)) => {
            Directive::Ignored
        }
        "" | "title" | "stitle" | "eject" | "hidden" | "remark" | "log" => Directive::Ignored,
        "set" | "setlocal" | "setglobal" => Directive::Ignored,
        _ if ["onecho", "onput", "onembedded"].iter().any(|block| name.starts_with(block)) => {
            return Err(unsupported());
        }
        _ if name.starts_with("on") || name.starts_with("off") => Directive::Ignored,
        _ => return Err(unsupported()),
    })
}

fn first_word(text: &str) -> &str {
    text.trim_start().split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default()
}
