//! Bratu's problem on the interval and on the square: both branches, and the fold between them.
//!
//! `cargo run --release --example bratu [FILE.svg]`

use polyrank::pde::{Dirichlet, Discretization, Grid};
use polyrank::plot::{Figure, Panel, Series};
use polyrank::refine::continuation::{self, Branch, Event};
use polyrank::{Model, Options, Result, enumerate_k_smallest};

/// Δu + λ exp u = 0 with u = 0 on the walls, ranked by ∫u².
fn bratu(grid: Grid, lambda: f64) -> Result<Discretization> {
    let mut model = Model::new();
    let lambda = model.parameter("lambda", lambda);
    let u = model.field("u", &grid, Dirichlet(0.0));
    for p in grid.interior() {
        model.equal(u.laplacian(p) + lambda * u.at(p).exp(), 0.0);
    }
    model.minimize(grid.integrate(|p| u.at(p).pow(2)));
    Discretization::new(model, [u])
}

/// The branch from the small solution at λ = 1, round the fold, and back to λ = 1.
fn branch(grid: Grid) -> Result<Branch> {
    let pde = bratu(grid, 1.0)?;
    let start = vec![0.0; pde.problem().variable_count()];
    let options = continuation::Options::new().max_step(0.04);
    continuation::follow(pde.problem(), &start, "lambda", 8.0, options)
}

/// Romberg's limit of values with errors in h², h⁴ and so on, where each h is half the last.
fn limit(mut values: Vec<f64>) -> f64 {
    let mut gain = 1.0;
    while values.len() > 1 {
        gain *= 4.0;
        values = values.windows(2).map(|v| v[1] + (v[1] - v[0]) / (gain - 1.0)).collect();
    }
    values[0]
}

fn main() -> Result<()> {
    type Domain = fn(usize) -> Result<Grid>;
    let domains: [(&str, Domain); 2] =
        [("interval", Grid::unit_interval), ("square", |n| Grid::unit_square(n, n))];
    let mut diagram = Panel::chart("λ", "max u").title("Both branches");
    for (name, grid) in domains {
        let branches = [17, 33, 65].into_iter().map(|points| branch(grid(points)?));
        let branches = branches.collect::<Result<Vec<Branch>>>()?;
        let fold = |branch: &Branch| branch.events(Event::Fold).next().map(|fold| fold.parameter);
        let folds: Vec<f64> = branches.iter().filter_map(fold).collect();
        println!("On the {name} the folds {folds:.6?} tend to λ = {:.6}", limit(folds.clone()));
        let peak =
            |point: &continuation::BranchPoint| point.values.iter().fold(0.0, |a, &b| b.max(a));
        diagram = diagram.with(Series::branch(&branches[2], peak).label(name));
    }

    let (pde, mut panels) = (bratu(Grid::unit_square(65, 65)?, 6.0)?, vec![diagram]);
    let found = enumerate_k_smallest(pde.problem(), Options::new(2))?;
    println!("\nAt λ = 6 on the square:\n{found}");
    for solution in &found {
        let u = pde.values("u", solution.values())?;
        panels.push(Panel::contours(&u).title(format!("λ = 6, max u = {:.3}", u.max())));
    }
    Figure::row(panels).save(std::env::args().nth(1).unwrap_or_else(|| "bratu.svg".into()))
}
