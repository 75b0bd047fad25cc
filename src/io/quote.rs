//! Pieces of the input in messages.

/// A piece of the input for a message: in backquotes, cut short, and safe to print.
pub(crate) fn quote(text: &str) -> String {
    const SHOWN: usize = 40;
    let visible = |c: char| match c {
        '"' | '\'' | '\\' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    let start: String = text.chars().take(SHOWN).map(visible).collect();
    format!("`{start}{}`", if text.chars().nth(SHOWN).is_some() { "…" } else { "" })
}
