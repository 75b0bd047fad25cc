//! The command line of an AMPL solver, as that of `solve`.

use crate::failure::{Failure, Result};
use std::collections::BTreeMap;
use std::ffi::OsString;

/// Options here come before those on the command line.
const VARIABLE: &str = "polyrank_options";

/// The arguments for the parser. Those that are not an AMPL solver's stay as they are.
pub fn translate(arguments: Vec<OsString>, parser: fn() -> clap::Command) -> Result<Vec<OsString>> {
    let (program, stub, given) = match &arguments[..] {
        [program, flag] if flag == "-v" => return Ok(vec![program.clone(), "--version".into()]),
        [program, stub, flag, given @ ..] if flag == "-AMPL" => (program, stub, given),
        _ => return Ok(arguments),
    };
    let preset = words(&std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy());
    // Pyomo passes a value with blanks as one argument, unquoted.
    let split = |argument: &OsString| match argument.to_string_lossy() {
        text if text.matches('=').count() == 1 && !text.contains(['"', '\'']) => vec![text.into()],
        text => words(&text),
    };
    let parser = parser();
    let solve = parser.find_subcommand("solve").unwrap_or(&parser);
    let known = Vec::from_iter(solve.get_arguments().chain(parser.get_arguments()));
    let mut options = BTreeMap::new();
    for words in [preset, given.iter().flat_map(split).collect()] {
        read_options(words, &known, &mut options)?;
    }
    let head = [program.clone(), "solve".into(), "--ampl".into()];
    let options = options.into_values().flatten().map(OsString::from);
    Ok(head.into_iter().chain(options).chain(["--".into(), stub.clone()]).collect())
}

/// Reads `name=value`, `name value` or, for a switch, `name`. Each option becomes an argument, or none if
/// it is switched off, and replaces an earlier one.
fn read_options(
    words: Vec<String>,
    known: &[&clap::Arg],
    options: &mut BTreeMap<String, Option<String>>,
) -> Result<()> {
    let tokens = words.iter().flat_map(|word| word.splitn(2, '='));
    let mut tokens = tokens.map(str::trim).filter(|token| !token.is_empty()).peekable();
    while let Some(name) = tokens.next() {
        let fault = |fault| Failure::Option { name: name.to_owned(), fault };
        let spelling = name.to_lowercase().replace('_', "-");
        // AMPL's own switch for a .sol file, which is always written.
        if spelling == "wantsol" {
            tokens.next();
            continue;
        }
        let flag = |argument: &clap::Arg| match argument.get_long() {
            Some(long) => (long == spelling).then(|| format!("--{long}")),
            None => {
                argument.get_short().filter(|c| c.to_string() == spelling).map(|c| format!("-{c}"))
            }
        };
        let mut visible = known.iter().filter(|argument| !argument.is_hide_set());
        let found = visible.find_map(|argument| Some((flag(argument)?, argument.get_action())));
        let (flag, action) = found.ok_or_else(|| fault("is not one of `polyrank solve --help`"))?;
        let argument = if action.takes_values() {
            Some(format!("{flag}={}", tokens.next().ok_or_else(|| fault("needs a value"))?))
        } else {
            let value = tokens.next_if(|token| switch(token).is_some());
            value.and_then(switch).unwrap_or(true).then_some(flag)
        };
        options.insert(spelling, argument);
    }
    Ok(())
}

fn switch(value: &str) -> Option<bool> {
    match value.to_lowercase().as_str() {
        "true" | "yes" | "on" => Some(true),
        "false" | "no" | "off" => Some(false),
        number => number.parse::<f64>().ok().map(|number| number != 0.0),
    }
}

/// The parts between blanks. Quotes keep blanks, and are dropped.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for character in text.chars() {
        match (quote, character) {
            (None, '"' | '\'') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            (None, _) if character.is_whitespace() => words.push(String::new()),
            _ => words.last_mut().into_iter().for_each(|word| word.push(character)),
        }
    }
    words
}
