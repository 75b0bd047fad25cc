//! The time to read a text as it grows, and to refuse what is past a limit: `cargo bench --bench read`.
//!
//! Each text holds independent copies of the largest third-party sample of its format, as the
//! format's writer spells them.

mod support;

use polyrank::cavity::Cavity;
use polyrank::io::{gams, phc, sdpa};
use polyrank::poly::{Coefficient, Polynomial};
use polyrank::roots::SquareSystem;
use polyrank::sdp::Builder;
use polyrank::{Model, Problem, relax};
use std::hint::black_box;
use std::time::Instant;
use support::{Result, common};

/// The polynomial in the variables that lie `offset` further on.
fn shifted<T: Coefficient>(polynomial: &Polynomial<T>, offset: usize) -> Polynomial<T> {
    polynomial.substitute(|index| Polynomial::variable(index + offset))
}

fn gams_text(copies: usize) -> Result<String> {
    let (sample, mut model) = (gams::read(common::data("globallib/ex2_1_8.gms"))?, Model::new());
    for copy in 0..copies {
        for (name, bounds) in sample.names().iter().zip(sample.bounds()) {
            model.bounded(format!("{name}_{copy}"), bounds.lower, bounds.upper);
        }
        let offset = copy * sample.variable_count();
        sample.equalities().iter().for_each(|h| model.equal(shifted(h, offset), 0.0));
        sample.inequalities().iter().for_each(|g| model.at_least(shifted(g, offset), 0.0));
    }
    model.minimize(shifted(sample.objective(), 0));
    Ok(gams::to_string(&model.build()?))
}

/// Most of a demo file is commentary, so this sample is the one with the most terms.
fn phc_text(copies: usize) -> Result<String> {
    let systems = support::systems::database()?.into_iter().map(|case| case.system);
    let terms = |system: &SquareSystem| system.equations().iter().map(|p| p.terms().len()).sum();
    let sample = systems.max_by_key::<usize, _>(terms).ok_or("there is no sample")?;
    let n = sample.variable_count();
    let equations =
        (0..copies).flat_map(|copy| sample.equations().iter().map(move |p| shifted(p, copy * n)));
    let names = (0..copies * n).map(|index| format!("x{index}"));
    Ok(phc::to_string(&SquareSystem::new(names, equations)?))
}

fn sdpa_text(copies: usize) -> Result<String> {
    let sample = sdpa::read(common::data("sdplib/gpp250-1.dat-s"))?;
    let mut builder = Builder::new(sample.variable_count());
    sample.costs().iter().enumerate().for_each(|(variable, &cost)| builder.cost(variable, cost));
    for (source, &shape) in (0..copies).flat_map(|_| sample.blocks().iter().enumerate()) {
        let block = builder.block(shape);
        for entry in sample.entries(source) {
            let (row, column, value) = (entry.row(), entry.column(), entry.value());
            match entry.variable() {
                Some(variable) => builder.entry(variable, block, row, column, value),
                None => builder.constant(block, row, column, value),
            }
        }
    }
    Ok(sdpa::to_string(&builder.build()?))
}

/// The fastest of five calls, in milliseconds.
fn milliseconds<T>(call: impl Fn() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        black_box(call());
        1e3 * start.elapsed().as_secs_f64()
    };
    (0..5).map(once).fold(f64::INFINITY, f64::min)
}

fn reading<T>(
    format: &str,
    text: fn(usize) -> Result<String>,
    parse: fn(&str) -> polyrank::Result<T>,
) -> Result<()> {
    for copies in [1, 10, 100] {
        let text = text(copies)?;
        parse(&text)?;
        let (kilobytes, time) = (text.len() as f64 / 1e3, milliseconds(|| parse(&text)));
        println!("| {format} | {copies} | {kilobytes:.1} | {time:.2} | {:.0} |", kilobytes / time);
    }
    Ok(())
}

fn refusal<T>(input: &str, call: impl Fn() -> polyrank::Result<T>) {
    assert!(call().is_err_and(|error| error.to_string().contains("past the limit")), "{input}");
    println!("| {input} | {:.3} |", milliseconds(call));
}

fn with_objective(expression: &str) -> polyrank::Result<Problem> {
    gams::parse(&format!(
        "Variables x, z; Equations e; e.. z =E= {expression}; Model m / all /; Solve m using NLP min z;"
    ))
}

fn main() -> Result<()> {
    println!("| Format | Copies | kB | ms | MB/s |\n| --- | ---: | ---: | ---: | ---: |");
    reading("GAMS", gams_text, gams::parse)?;
    reading("PHCpack", phc_text, phc::parse)?;
    reading("SDPA", sdpa_text, sdpa::parse)?;

    println!("\n| Refused | ms |\n| --- | ---: |");
    let nested = format!("{}x{}", "(".repeat(200_000), ")".repeat(200_000));
    refusal("200000 nested brackets", || with_objective(&nested));
    refusal("`power(x+1,2000000000)`", || with_objective("power(x+1,2000000000)"));
    refusal("A block of 2000000000", || sdpa::parse("1\n1\n2000000000\n1\n1 1 1 1 1"));
    let problem = gams::read(common::data("globallib/ex2_1_8.gms"))?;
    refusal("Order 40 on 24 variables", || relax::solve(&problem, relax::Options::new().order(40)));
    refusal("A grid of 1000000", || Cavity::new(1.0, 1.0, 1_000_000).problem());
    Ok(())
}
