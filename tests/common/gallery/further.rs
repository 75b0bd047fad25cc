//! Ten equations that were made up before the search was tuned. Their lists, in `further.csv`,
//! come from `benches/peers/multistart.py`, but for what it misses: the two highest of `quintic`, whose
//! list this crate proves; a mirror image in `condensates`; and `spikes`, which has the lowest
//! certified solutions of this crate's own runs.

use super::super::{read_csv, reference};
use super::scalar::{Ranking, assembled, semilinear};
use super::{Case, Expected, line, square};
use polyrank::pde::{Axis, Boundary, Dirichlet, Grid, Neumann, Point, Wall};
use polyrank::{Model, Problem};

/// A cubic-quintic reaction with five homogeneous states, tilted so that nothing is symmetric.
fn quintic(points: usize) -> Problem {
    let f = |p: Point| [0.05 * p.x, 1.0, 0.0, -1.25, 0.0, 0.25].map(|c| -c);
    semilinear(line(points, 0.0, 1.0), 0.004, Ranking::Energy, f)
}

/// Nagumo's equation in a stream, which has no energy.
fn stream(points: usize) -> Problem {
    let (grid, mut model) = (line(points, 0.0, 1.0), Model::new());
    let u = model.field("u", &grid, Dirichlet(0.0));
    for p in grid.interior() {
        let reaction = u.at(p) * (1.0 - u.at(p)) * (u.at(p) + 0.7);
        model.equal(0.004 * u.dxx(p) - 0.03 * u.dx(p) + reaction, 0.0);
    }
    model.minimize(grid.integrate(|p| u.at(p)));
    model.build().unwrap()
}

/// The Brusselator with its inflow held on the walls.
fn brusselator(points: usize) -> Problem {
    let (grid, mut model) = (line(points, 0.0, 1.0), Model::new());
    let u = model.field("u", &grid, Dirichlet(2.0));
    let v = model.field("v", &grid, Dirichlet(2.3));
    let reaction = |p| u.at(p).pow(2) * v.at(p) - 4.6 * u.at(p);
    grid.interior().for_each(|p| model.equal(0.008 * u.dxx(p) + 2.0 + reaction(p), u.at(p)));
    grid.interior().for_each(|p| model.equal(0.04 * v.dxx(p), reaction(p)));
    model.minimize(grid.integrate(|p| u.at(p).pow(2)));
    model.build().unwrap()
}

/// Kuramoto and Sivashinsky's equation between hinged ends, as two equations of second order.
fn flame(points: usize) -> Problem {
    let (grid, mut model) = (line(points, 0.0, 12.0), Model::new());
    let [u, w] = ["u", "w"].map(|name| model.field(name, &grid, Dirichlet(0.0)));
    for p in grid.interior() {
        model.equal(u.dxx(p), w.at(p));
        model.equal(w.dxx(p) + w.at(p) + u.at(p) * u.dx(p), 0.0);
    }
    model.minimize(grid.integrate(|p| u.at(p).pow(2)));
    model.build().unwrap()
}

/// A diffusivity that grows with the solution, between one fixed and one insulated wall.
fn porous(points: usize) -> Problem {
    let (grid, mut model) = (line(points, 0.0, 1.0), Model::new());
    let u = model.field("u", &grid, Boundary::all(Neumann(0.0)).on(Wall::Left, Dirichlet(0.2)));
    let pressure = |p: Point| u.at(p) + u.at(p).pow(3) / 3.0;
    for p in grid.interior() {
        let flux = pressure(p.west()) - 2.0 * pressure(p) + pressure(p.east());
        model.equal(flux * grid.x().density().powi(2), 150.0 * (u.at(p).pow(3) - u.at(p)));
    }
    model.minimize(grid.integrate(|p| (u.at(p) - p.x).pow(2)));
    model.build().unwrap()
}

/// Cahn and Hilliard's equilibria of a given mass, with the chemical potential unknown.
fn mixture(points: usize) -> Problem {
    let (grid, mut model) = (line(points, 0.0, 1.0), Model::new());
    let u = model.field("u", &grid, Neumann(0.0));
    let mu = model.variable("mu");
    grid.interior().for_each(|p| model.equal(0.004 * u.dxx(p) + u.at(p) + mu, u.at(p).pow(3)));
    model.equal(grid.integrate(|p| u.at(p)), 0.2);
    let wells = grid.integrate(|p| (1.0 - u.at(p).pow(2)).pow(2) / 4.0);
    model.minimize(0.002 * u.gradient_energy() + wells);
    model.build().unwrap()
}

/// Spikes of the nonlinear Schrödinger equation in a sloping potential, on a rectangle.
fn spikes(points: usize) -> Problem {
    let grid = Grid::rectangle(Axis::new(points, 0.0, 1.6), Axis::new(points, 0.0, 1.0)).unwrap();
    semilinear(grid, 1.0, Ranking::Energy, |p| [0.0, -10.0 - 6.0 * p.x - 3.0 * p.y, 0.0, 1.0])
}

/// Allen and Cahn's equation on a disc with a hole off its centre.
fn holed_disc(points: usize) -> Problem {
    let h = 2.0 / (points - 1) as f64;
    assembled(points, h, [32.0, -32.0], |indices: [usize; 2]| {
        let [x, y] = indices.map(|i| i as f64 * h - 1.0);
        x.hypot(y) < 0.99 && (x - 0.3).hypot(y - 0.1) > 0.21
    })
}

/// A bistable reaction stirred by a vortex.
fn stirred(points: usize) -> Problem {
    let (grid, mut model) = (square(points, -1.0, 1.0), Model::new());
    let u = model.field("u", &grid, Dirichlet(0.0));
    for p in grid.interior() {
        let wind = 1.5 * (p.y * u.dx(p) - p.x * u.dy(p)) + 2.0 * u.dx(p);
        let reaction = (22.0 + 4.0 * p.y) * u.at(p) + 3.0 * u.at(p).pow(2) - 22.0 * u.at(p).pow(3);
        model.equal(u.laplacian(p) + reaction, wind);
    }
    model.minimize(grid.integrate(|p| u.at(p)));
    model.build().unwrap()
}

/// Two condensates that repel each other, as an energy with no equations.
fn condensates(points: usize) -> Problem {
    let (grid, mut model) = (square(points, 0.0, 1.0), Model::new());
    let [u, v] = ["u", "v"].map(|name| model.field(name, &grid, Dirichlet(0.0)));
    let bulk = |p: Point| {
        let [a, b] = [&u, &v].map(|field| field.at(p).pow(2));
        let growth = (1.0 + 0.6 * (p.x - 0.5)) * &a + (1.0 - 0.5 * (p.x - 0.5)) * &b;
        a.pow(2) / 4.0 + b.pow(2) / 4.0 + 1.5 * a * b - growth / 2.0
    };
    model
        .minimize((u.gradient_energy() + v.gradient_energy()) / 2.0 + 300.0 * grid.integrate(bulk));
    model.build().unwrap()
}

/// Each with its 12 lowest solutions, or all where there are fewer.
pub fn further() -> Vec<Case> {
    const LISTED: usize = 12;
    let rows = read_csv(reference("further.csv"));
    let case = |name: &str, build: fn(usize) -> Problem, dimension| {
        let own = rows.iter().filter(|row| row.text("problem") == name);
        let expected: Vec<Expected> =
            own.map(|row| Expected { objective: row.number("objective"), index: None }).collect();
        Case {
            name: name.to_owned(),
            dimension,
            points: if dimension == 1 { 301 } else { 41 },
            build: Box::new(build),
            is_whole: expected.len() < LISTED,
            expected,
        }
    };
    vec![
        case("quintic", quintic, 1),
        case("stream", stream, 1),
        case("brusselator", brusselator, 1),
        case("flame", flame, 1),
        case("porous", porous, 1),
        case("mixture", mixture, 1),
        case("spikes", spikes, 2),
        case("holed_disc", holed_disc, 2),
        case("stirred", stirred, 2),
        case("condensates", condensates, 2),
    ]
}
