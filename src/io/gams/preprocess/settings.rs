//! Compile-time variables: `$set name text`, and `%name%`.

use super::words::{Words, is_in_name};
use crate::Error;
use crate::io::{ReadCause, quote};
use rustc_hash::FxHashMap;

/// How many bytes the values may add to a file, beyond as many as it has.
const MAX_GROWTH: usize = 1 << 20;

/// A name may have a value in each scope. The first that has one hides the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    Local,
    Scoped,
    Global,
}

impl Scope {
    pub(super) fn of(directive: &str) -> Option<Self> {
        let scopes =
            [("setlocal", Self::Local), ("set", Self::Scoped), ("setglobal", Self::Global)];
        scopes.into_iter().find(|(name, _)| directive.eq_ignore_ascii_case(name)).map(|s| s.1)
    }
}

/// A text, or why it is not known. That is an error only where the text is needed.
type Value = Result<String, ReadCause>;

#[derive(Debug)]
pub(super) struct Settings {
    /// By lower-case name, then by scope.
    values: FxHashMap<String, [Option<Value>; 3]>,
    inserted: usize,
    max_inserted: usize,
}

impl Settings {
    pub(super) fn new(file_size: usize) -> Self {
        Self { values: FxHashMap::default(), inserted: 0, max_inserted: file_size + MAX_GROWTH }
    }

    /// `name text`, where the text is quoted or is the rest of the line.
    pub(super) fn set(&mut self, scope: Scope, mut words: Words<'_>) {
        let name = words.name();
        words.eat("=");
        let value = self.expand(words.quoted().unwrap_or(words.rest().trim_end()));
        self.store(scope, name, value);
    }

    /// Notes that a name may or may not have been set.
    pub(super) fn doubt(&mut self, scope: Scope, name: &str) {
        self.store(scope, name, Err(unknown(name)));
    }

    fn store(&mut self, scope: Scope, name: &str, value: Value) {
        if !name.is_empty() {
            self.values.entry(name.to_lowercase()).or_default()[scope as usize] = Some(value);
        }
    }

    /// `$if set` asks about every scope, and the other two about their own.
    pub(super) fn is_set(&self, scope: Scope, name: &str) -> Result<bool, ReadCause> {
        let Some(values) = self.values.get(&name.to_lowercase()) else { return Ok(false) };
        let asked = if scope == Scope::Scoped { values } else { &values[scope as usize..][..1] };
        asked
            .iter()
            .flatten()
            .next()
            .map_or(Ok(false), |v| v.as_ref().map(|_| true).map_err(Clone::clone))
    }

    /// The argument of a directive with its names replaced. Of the names that GAMS itself sets, such
    /// as `%system.date%`, only the user's five options are known: they are empty.
    pub(super) fn expand(&mut self, text: &str) -> Result<String, ReadCause> {
        let mut expanded = String::new();
        self.replace(text, &mut expanded, |name| {
            let lower = name.to_ascii_lowercase();
            let option = lower.strip_prefix("gams.user").or(lower.strip_prefix("gams.u"));
            match option {
                Some("1" | "2" | "3" | "4" | "5") => Ok(Some("")),
                _ if name.contains('.') => Err(unknown(name)),
                _ => Ok(None),
            }
        })?;
        Ok(expanded)
    }

    /// Appends a line of the model with its names replaced. One that is not set stays as it is.
    pub(super) fn substitute(&mut self, text: &str, code: &mut String) -> Result<(), ReadCause> {
        self.replace(text, code, |_| Ok(None))
    }

    fn replace(
        &mut self,
        mut text: &str,
        result: &mut String,
        unset: impl Fn(&str) -> Result<Option<&'static str>, ReadCause>,
    ) -> Result<(), ReadCause> {
        while let Some((before, after)) = text.split_once('%') {
            result.push_str(before);
            let end = after.find(|c| !is_in_name(c) && c != '.').unwrap_or(after.len());
            let (name, rest) = after.split_at(end);
            let scopes = self.values.get(&name.to_lowercase());
            let value = match scopes.and_then(|values| values.iter().flatten().next()) {
                _ if !rest.starts_with('%') => None,
                Some(value) => Some(value.as_deref().map_err(Clone::clone)?),
                None => unset(name)?,
            };
            self.inserted += value.map_or(0, str::len);
            let (size, limit) = (self.inserted as u64, self.max_inserted as u64);
            Error::check_size("the length of the text that `%name%` stands for", size, limit)?;
            result.push_str(value.unwrap_or("%"));
            text = if value.is_some() { &rest[1..] } else { after };
        }
        result.push_str(text);
        Ok(())
    }
}

fn unknown(name: &str) -> ReadCause {
    ReadCause::Ambiguous {
        what: format!("the value of {}", quote(&format!("%{name}%"))),
        advice: "it depends on how GAMS is run, so give it with a plain `$set`",
    }
}
