//! An elliptic equation with many solutions: the lowest, and whether each survives on finer grids.
//!
//! `cargo run --release --example elliptic [FILE.svg]`

use polyrank::pde::{Dirichlet, Discretization, Grid, refine_grids};
use polyrank::plot::{Figure, Panel};
use polyrank::{Model, Options, Result, enumerate_k_smallest};

/// Δu + u² = 12800 x(1 − x) y(1 − y) on the unit square, with u = 0 on the walls, ranked by ∫u².
pub fn forced_quadratic(points: usize) -> Result<Discretization> {
    let grid = Grid::unit_square(points, points)?;
    let mut model = Model::new();
    let u = model.field("u", &grid, Dirichlet(0.0));
    for p in grid.interior() {
        let forcing = 12800.0 * p.x * (1.0 - p.x) * p.y * (1.0 - p.y);
        model.equal(u.laplacian(p) + u.at(p).pow(2), forcing);
    }
    model.minimize(grid.integrate(|p| u.at(p).pow(2)));
    Discretization::new(model, [u])
}

fn main() -> Result<()> {
    let grids = [9, 17, 33, 65].map(forced_quadratic).into_iter().collect::<Result<Vec<_>>>()?;
    let found = enumerate_k_smallest(grids[0].problem(), Options::new(10))?;
    let mut panels = Vec::new();
    for (rank, solution) in (1..).zip(found.solutions()) {
        let refinement = refine_grids(&grids, solution.values(), Default::default())?;
        let (norm, verdict) = (solution.objective(), refinement.verdict());
        print!("{rank:2}: ∫u² = {norm:.4}, {verdict}");
        match refinement.order().zip(refinement.extrapolate(2.0, |level| level.objective)) {
            Some((order, limit)) => println!(", order {order:.2}, limit {:.4}", limit.value),
            None => println!(),
        }
        let title = format!("No. {rank}: ∫u² = {norm:.1}");
        panels.push(Panel::contours(&grids[0].values("u", solution.values())?).title(title));
    }
    Figure::row(panels).save(std::env::args().nth(1).unwrap_or_else(|| "elliptic.svg".into()))
}
