//! Problems as GAMS text.

use super::statements::Keyword;
use crate::expr::{Function, Step};
use crate::io::Shortest;
use crate::io::expression::{Lines, Term, identifiers, is_identifier};
use crate::poly::Power;
use crate::problem::Sense;
use crate::{Polynomial, Problem};

/// Words that GAMS reserves, besides those that begin a statement which the reader knows.
const RESERVED: &str = "abort acronym acronyms all and card diag else eps eq execute file files ge \
    gt inf le lt na ne no not or ord prod put repeat sameas smax smin sum system undf until xor yes \
    power rpower exp log sqrt sin cos tan sinh cosh tanh arctan abs sign";

const LONGEST_NAME: usize = 63;

/// The problem as a scalar model: each function as it was written, with literals that read back
/// exactly.
///
/// Parameters are replaced by their values, and a name that GAMS cannot take by `x` and a number.
/// Unless the objective is one of the unknowns, a last unknown `objvar` and an equation define it.
pub fn to_string(problem: &Problem) -> String {
    let count = problem.variable_count();
    let is_objective = |&index: &usize| *problem.objective() == Polynomial::variable(index);
    let unknown = problem.objective().variables().pop().filter(is_objective);
    let unknown = unknown.filter(|_| problem.objective().is_plain());
    let definition = unknown.is_none().then(|| Polynomial::variable(count) - problem.objective());
    let equalities = problem.equalities().iter().chain(&definition).map(|h| (h, "=E="));
    let rows: Vec<_> =
        equalities.chain(problem.inequalities().iter().map(|g| (g, "=G="))).collect();

    // A variable that no equation names would be read as fixed.
    let mut idle = vec![true; count + 1];
    idle[count] = false;
    rows.iter().flat_map(|(row, _)| row.variables()).chain(unknown).for_each(|i| idle[i] = false);
    let idle: Vec<usize> = (0..count).filter(|&index| idle[index]).collect();

    // Variables, equations and the model share one space of names.
    let mut names = problem.names().to_vec();
    names.extend(definition.iter().map(|_| "objvar".to_owned()));
    let variable_count = names.len();
    names.extend((1..=rows.len() + usize::from(!idle.is_empty())).map(|i| format!("e{i}")));
    names.push("m".to_owned());
    let names = identifiers(&names, is_legal, str::to_ascii_lowercase);
    let (variables, rest) = names.split_at(variable_count);
    let (equations, model) = (&rest[..rest.len() - 1], &rest[rest.len() - 1]);

    let mut lines = Lines::default();
    declare(&mut lines, "Variables", variables);
    let integers = Vec::from_iter(problem.integers().iter().map(|&i| variables[i].clone()));
    declare(&mut lines, "Integer Variables", &integers);
    declare(&mut lines, "Equations", equations);
    for (name, (row, relation)) in equations.iter().zip(&rows) {
        lines.push(&format!("{name}.."));
        write_sum(&mut lines, row, variables);
        lines.end(&format!(" {relation} 0;"));
    }
    if let Some(name) = equations.get(rows.len()) {
        lines.push(&format!("{name}.. 0"));
        idle.iter().for_each(|&index| lines.push(&format!(" + 0*{}", variables[index])));
        lines.end(" =G= -1;");
    }
    lines.end("");
    write_attributes(&mut lines, problem, variables);
    let sense = match problem.sense() {
        Sense::Minimize => "minimizing",
        Sense::Maximize => "maximizing",
    };
    let objective = &variables[unknown.unwrap_or(count)];
    lines.end(&format!("Model {model} / all /;"));
    let is_rough = |step| matches!(step, Step::Call(Function::Abs | Function::Sign, _));
    let mut with_functions = problem.functions().iter().filter(|p| p.names_functions());
    let kind =
        if with_functions.any(|p| p.expression().steps().any(is_rough)) { "DNLP" } else { "NLP" };
    let kind = if integers.is_empty() { kind } else { "MINLP" };
    lines.end(&format!("Solve {model} using {kind} {sense} {objective};"));
    lines.finish()
}

fn is_legal(name: &str) -> bool {
    is_identifier(name)
        && name.len() <= LONGEST_NAME
        && Keyword::of(name).is_none()
        && !RESERVED.split(' ').any(|word| word.eq_ignore_ascii_case(name))
}

fn declare(lines: &mut Lines, keyword: &str, names: &[String]) {
    let Some((last, others)) = names.split_last() else { return };
    lines.push(keyword);
    others.iter().for_each(|name| lines.push(&format!(" {name},")));
    lines.push(&format!(" {last};"));
    lines.end("\n");
}

fn write_sum(lines: &mut Lines, polynomial: &Polynomial, names: &[String]) {
    if polynomial.written().is_some_and(|written| lines.expression(&written, names, false)) {
        return;
    } else if polynomial.has_functions() {
        lines.expression(&polynomial.clone().with_written(None).expression(), names, true);
        return;
    }
    let terms = polynomial.terms().map(|(monomial, &value)| Term {
        negative: value < 0.0,
        size: Shortest(value.abs()).to_string(),
        monomial,
    });
    // In GAMS `x**k` is defined only for x ≥ 0.
    lines.sum(terms, |Power { variable, exponent }| match exponent {
        1 => names[variable].clone(),
        _ => format!("power({},{exponent})", names[variable]),
    });
}

fn write_attributes(lines: &mut Lines, problem: &Problem, names: &[String]) {
    for (index, (name, bounds)) in names.iter().zip(problem.bounds()).enumerate() {
        let start = problem.hints().start.get(&index).copied().unwrap_or(f64::NAN);
        for (attribute, value) in [("lo", bounds.lower), ("up", bounds.upper), ("l", start)] {
            if value.is_finite() {
                lines.end(&format!("{name}.{attribute} = {};", Shortest(value)));
            }
        }
        // An integer variable would otherwise start at 0.
        if bounds.lower.is_infinite() && problem.is_integer(index) {
            lines.end(&format!("{name}.lo = -inf;"));
        }
    }
}
