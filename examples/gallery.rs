//! The lowest solutions of Hénon's equation on a fine grid, beside the lowest flows of a cavity.
//!
//! `cargo run --release --example gallery [FILE.svg]`

use polyrank::cavity::Cavity;
use polyrank::pde::{Axis, Dirichlet, Discretization, Grid, Point};
use polyrank::plot::{Figure, Panel};
use polyrank::{Model, Options, Result, enumerate_k_smallest};

/// Δu + (x² + y²)u³ = 0 on (−1, 1)², with u = 0 on the walls, ranked by energy.
fn henon(points: usize) -> Result<Discretization> {
    let axis = Axis::new(points, -1.0, 1.0);
    let (grid, mut model) = (Grid::rectangle(axis, axis)?, Model::new());
    let u = model.field("u", &grid, Dirichlet(0.0));
    let weight = |p: Point| p.x * p.x + p.y * p.y;
    for p in grid.interior() {
        model.equal(u.laplacian(p) + weight(p) * u.at(p).pow(3), 0.0);
    }
    model
        .minimize(u.gradient_energy() / 2.0 - grid.integrate(|p| weight(p) * u.at(p).pow(4) / 4.0));
    Discretization::new(model, [u])
}

fn main() -> Result<()> {
    let path = std::env::args().nth(1).unwrap_or_else(|| "gallery.svg".into());
    let (pde, mut panels) = (henon(129)?, Vec::new());
    let found = enumerate_k_smallest(pde.problem(), Options::new(5).up_to_symmetry(true))?;
    println!("Hénon's equation on 129 x 129 points\n{found}\n");
    // The lowest is u = 0.
    for (rank, solution) in (1..).zip(&found).skip(1) {
        let copies = solution.multiplicity().unwrap_or(1);
        let title =
            format!("Hénon no. {rank}: energy {:.2}, {copies} copies", solution.objective());
        panels.push(Panel::contours(&pde.values("u", solution.values())?).title(title));
    }

    let cavity = Cavity::new(40000.0, 1.0, 7);
    let found = enumerate_k_smallest(&cavity.problem()?, Options::new(4))?;
    println!("{cavity}\n{found}\n");
    for (rank, solution) in (1..).zip(&found) {
        let flow = cavity.flow(solution.values())?;
        let title = format!("Cavity no. {rank}: energy {:.3e}", flow.energy);
        panels.push(Panel::streamlines(&flow.psi).title(title));
    }
    Figure::row(panels).columns(4).save(&path)?;
    println!("The solutions are drawn in {path}.");
    Ok(())
}
