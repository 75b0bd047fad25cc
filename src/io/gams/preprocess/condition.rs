//! The condition of an `$if`, as it is when GAMS is started with no arguments.

use super::settings::{Scope, Settings};
use super::words::Words;
use crate::io::{ReadCause, quote};

/// Reads `set name` or `a == b`, either of them after `not`, and says whether it holds.
pub(super) fn read(
    words: &mut Words<'_>,
    ignore_case: bool,
    settings: &mut Settings,
) -> Result<bool, ReadCause> {
    let mut ahead = *words;
    let negated = ahead.field().eq_ignore_ascii_case("not");
    if negated {
        *words = ahead;
    }
    let left = words.operand();
    let holds = if words.eat("==") {
        let right = words.operand();
        let (left, right) = (settings.expand(left)?, settings.expand(right)?);
        if ignore_case { left.eq_ignore_ascii_case(&right) } else { left == right }
    } else if let Some(scope) = Scope::of(left) {
        settings.is_set(scope, words.name())?
    } else {
        return Err(ReadCause::Unsupported {
            what: format!("the condition {}", quote(left)),
            advice: "an `$if` may test `set name` or `a == b`",
        });
    };
    Ok(holds != negated)
}
