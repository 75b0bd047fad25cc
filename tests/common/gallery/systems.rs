//! Other walls, coupled fields, scalar unknowns, a ring, and an energy with no equations.

use super::scalar::{Ranking, carrier, scalar};
use super::{Case, Expected, line, repeated, square};
use polyrank::pde::{Axis, Dirichlet, Grid, Neumann, Periodic, Point};
use polyrank::{Model, Polynomial, Problem};
use std::f64::consts::PI;

fn neumann_layers(points: usize) -> Problem {
    let (grid, mut model) = (line(points, 0.0, 1.0), Model::new());
    let u = model.field("u", &grid, Neumann(0.0));
    for p in grid.interior() {
        model.equal(0.001 * u.dxx(p) + u.at(p) - u.at(p).pow(3), 0.0);
    }
    let wells = grid.integrate(|p| (1.0 - u.at(p).pow(2)).pow(2) / 4.0);
    model.minimize(0.0005 * u.gradient_energy() + wells);
    model.build().unwrap()
}

fn painleve(points: usize) -> Problem {
    let (grid, mut model) = (line(points, 0.0, 10.0), Model::new());
    let u = model.field("u", &grid, Dirichlet(|p: Point| p.x.sqrt()));
    grid.interior().for_each(|p| model.equal(u.dxx(p), u.at(p).pow(2) - p.x));
    let potential = grid.integrate(|p| u.at(p).pow(3) / 3.0 - p.x * u.at(p));
    model.minimize(u.gradient_energy() / 2.0 + potential);
    model.build().unwrap()
}

fn gray_scott(points: usize) -> Problem {
    let (grid, mut model) = (line(points, 0.0, 1.0), Model::new());
    let [u, v] = ["u", "v"].map(|name| model.field(name, &grid, Neumann(0.0)));
    for p in grid.interior() {
        let reaction = u.at(p).pow(2) * v.at(p);
        model.equal(2.5e-4 * u.dxx(p) + &reaction - 0.105 * u.at(p), 0.0);
        model.equal(5e-4 * v.dxx(p) - &reaction + 0.04 * (1.0 - v.at(p)), 0.0);
    }
    model.minimize(grid.integrate(|p| u.at(p).pow(2)));
    model.build().unwrap()
}

fn liquid_crystal(points: usize) -> Problem {
    let (grid, mut model) = (square(points, 0.0, 1.0), Model::new());
    let taper = |s: f64| (s.min(1.0 - s) / 0.06).min(1.0);
    let q = model.field("q", &grid, Dirichlet(|p: Point| taper(p.x) - taper(p.y)));
    let r = model.field("r", &grid, Dirichlet(0.0));
    let bulk = grid.integrate(|p| (q.at(p).pow(2) + r.at(p).pow(2) - 1.0).pow(2));
    model.minimize(q.gradient_energy() + r.gradient_energy() + 2500.0 * bulk);
    model.build().unwrap()
}

fn swift_hohenberg(points: usize) -> Problem {
    let grid = Grid::line(Axis::periodic(points, 0.0, 8.0 * PI)).unwrap();
    let mut model = Model::new();
    let u = model.field("u", &grid, Periodic);
    let w = |p: Point| u.at(p) + u.dxx(p);
    for p in grid.interior() {
        let curvature = (w(p.west()) - 2.0 * w(p) + w(p.east())) * grid.x().density().powi(2);
        model.equal(0.3 * u.at(p) - (w(p) + curvature) - u.at(p).pow(3), 0.0);
    }
    let density = |p| w(p).pow(2) / 2.0 - 0.15 * u.at(p).pow(2) + u.at(p).pow(4) / 4.0;
    model.minimize(grid.integrate(density));
    model.build().unwrap()
}

fn gross_pitaevskii(points: usize) -> Problem {
    let (grid, mut model) = (line(points, -8.0, 8.0), Model::new());
    let u = model.field("u", &grid, Dirichlet(0.0));
    let mu = model.variable("mu");
    let trap = |p: Point| p.x * p.x / 2.0;
    for p in grid.interior() {
        model.equal(-0.5 * u.dxx(p) + trap(p) * u.at(p) + 10.0 * u.at(p).pow(3), mu * u.at(p));
    }
    model.equal(grid.integrate(|p| u.at(p).pow(2)), 1.0);
    let density = |p| -> Polynomial { trap(p) * u.at(p).pow(2) + 5.0 * u.at(p).pow(4) };
    model.minimize(u.gradient_energy() / 2.0 + grid.integrate(density));
    model.build().unwrap()
}

/// Each on the one grid for which its values are known.
pub fn systems() -> Vec<Case> {
    let case = |name: &str, build: fn(usize) -> Problem, points, is_whole, expected| Case {
        name: name.to_owned(),
        dimension: if name == "liquid_crystal" { 2 } else { 1 },
        points,
        build: Box::new(build),
        expected,
        is_whole,
    };
    let dirichlet = scalar().into_iter().find(|case| case.name == "layers_21").unwrap().expected;
    let raised = |low: Expected| Expected { objective: low.objective + 0.25, index: None };
    let layers = repeated(&[(0.0, 2)]).into_iter().chain(dirichlet.into_iter().map(raised));
    let energies = repeated(&[
        (-4.44533068, 1),
        (-4.15600780, 2),
        (-3.86668493, 1),
        (-3.64419445, 1),
        (-3.35487158, 2),
        (-3.06554871, 1),
    ]);
    let spikes = repeated(&[
        (0.0, 1),
        (0.00442180, 2),
        (0.00885803, 1),
        (0.00886063, 1),
        (0.01166803, 2),
        (0.01381644, 2),
        (0.01607949, 2),
        (0.02066076, 2),
    ]);
    let states = [1.94708607, 2.76447653, 3.64307903, 4.55328755, 5.48242808].map(|e| (e, 2));
    let transcendents = repeated(&[(-83.57313223, 1), (-73.97351172, 1)]);
    let directors = repeated(&[(77.32456894, 2), (85.94920824, 4)]);
    let waves = repeated(&[(-0.37738338, 1), (-0.04866454, 1), (0.0, 1)]);
    vec![
        case("carrier_energy", |n| carrier(n, 0.0025, Ranking::Energy), 401, false, energies),
        case("neumann_layers", neumann_layers, 201, true, layers.collect()),
        case("painleve", painleve, 201, true, transcendents),
        case("gray_scott", gray_scott, 201, false, spikes),
        case("liquid_crystal", liquid_crystal, 65, false, directors),
        case("swift_hohenberg", swift_hohenberg, 128, true, waves),
        case("gross_pitaevskii", gross_pitaevskii, 201, false, repeated(&states)),
    ]
}
