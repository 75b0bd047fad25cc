//! εΔu + f(x, u) = 0 with u = 0 on the walls: the problems of `gallery.csv`.

use super::super::{Row, read_csv, reference};
use super::{Case, Expected, line, square};
use polyrank::pde::{Dirichlet, Grid, Point};
use polyrank::{Model, Polynomial, Problem};
use std::f64::consts::PI;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ranking {
    Energy,
    Square,
}

/// `f` and its `primitive` are functions of a point and of the field's value there.
pub fn reacting(
    grid: Grid,
    epsilon: f64,
    ranking: Ranking,
    f: impl Fn(Point, Polynomial) -> Polynomial,
    primitive: impl Fn(Point, Polynomial) -> Polynomial,
) -> Problem {
    let mut model = Model::new();
    let u = model.field("u", &grid, Dirichlet(0.0));
    for p in grid.interior() {
        model.equal(epsilon * u.laplacian(p) + f(p, u.at(p)), 0.0);
    }
    model.minimize(match ranking {
        Ranking::Energy => {
            epsilon / 2.0 * u.gradient_energy() - grid.integrate(|p| primitive(p, u.at(p)))
        }
        Ranking::Square => grid.integrate(|p| u.at(p).pow(2)),
    });
    model.build().unwrap()
}

/// `f` gives the coefficients of 1, u, u² and so on at a point.
pub fn semilinear<const N: usize>(
    grid: Grid,
    epsilon: f64,
    ranking: Ranking,
    f: impl Fn(Point) -> [f64; N],
) -> Problem {
    let terms = |p| (0..).zip(f(p)).filter(|&(_, coefficient)| coefficient != 0.0);
    let reaction = |p, u: Polynomial| terms(p).map(|(k, c)| c * u.pow(k)).sum();
    let primitive =
        |p, u: Polynomial| terms(p).map(|(k, c)| c / f64::from(k + 1) * u.pow(k + 1)).sum();
    reacting(grid, epsilon, ranking, reaction, primitive)
}

pub(super) fn carrier(points: usize, epsilon: f64, ranking: Ranking) -> Problem {
    semilinear(line(points, -1.0, 1.0), epsilon, ranking, |p| [-1.0, 2.0 * (1.0 - p.x * p.x), 1.0])
}

/// Δu + a·u + b·u³ = 0, assembled from plain variables at the grid points that are `inside`.
pub(super) fn assembled<const D: usize>(
    points: usize,
    h: f64,
    [a, b]: [f64; 2],
    inside: impl Fn([usize; D]) -> bool,
) -> Problem {
    let strides: [usize; D] = std::array::from_fn(|axis| points.pow(axis as u32));
    let mut model = Model::new();
    let value = |at: usize| -> Polynomial {
        let indices = strides.map(|stride| at / stride % points);
        let is_unknown = indices.iter().all(|i| (1..points - 1).contains(i)) && inside(indices);
        if is_unknown { model.variable(format!("u{at}")).into() } else { Polynomial::zero() }
    };
    let u: Vec<Polynomial> = (0..points.pow(D as u32)).map(value).collect();
    let mut energy = Vec::new();
    for (at, here) in u.iter().enumerate() {
        for next in strides.iter().filter_map(|stride| u.get(at + stride)) {
            energy.push((next - here).pow(2) / (2.0 * h * h));
        }
        if !here.is_zero() {
            let along = |stride: &usize| &u[at - stride] - 2.0 * here + &u[at + stride];
            let laplacian = strides.iter().map(along).sum::<Polynomial>() / (h * h);
            model.equal(laplacian + a * here + b * here.pow(3), 0.0);
            energy.push(-a / 2.0 * here.pow(2) - b / 4.0 * here.pow(4));
        }
    }
    model.minimize(h.powi(D as i32) * energy.into_iter().sum::<Polynomial>());
    model.build().unwrap()
}

fn build(name: &str, n: usize) -> Option<Problem> {
    use Ranking::{Energy, Square};
    let layers = |epsilon| semilinear(line(n, 0.0, 1.0), epsilon, Energy, |_| [0., 1., 0., -1.]);
    let allen_cahn = |l: f64| semilinear(square(n, 0.0, 1.0), 1.0, Energy, |_| [0.0, l, 0.0, -l]);
    type Term = fn(Point, Polynomial) -> Polynomial;
    let on_line = |f: Term| reacting(line(n, 0.0, 1.0), 1.0, Square, f, |_, u| u);
    let on_square =
        |f: Term, primitive: Term| reacting(square(n, 0.0, 1.0), 1.0, Energy, f, primitive);
    let h = 1.0 / (n - 1) as f64;
    Some(match name {
        "carrier_16" => carrier(n, 0.01, Square),
        "carrier_36" => carrier(n, 0.0025, Square),
        "layers_9" => layers(0.005),
        "layers_15" => layers(0.002),
        "layers_21" => layers(0.001),
        "allen_cahn_30" => allen_cahn(30.0),
        "allen_cahn_60" => allen_cahn(60.0),
        "allen_cahn_100" => allen_cahn(100.0),
        "lane_emden" => semilinear(square(n, 0.0, 1.0), 1.0, Energy, |_| [0.0, 0.0, 0.0, 1.0]),
        "henon" => semilinear(square(n, -1.0, 1.0), 1.0, Energy, |p| {
            [0.0, 0.0, 0.0, p.x * p.x + p.y * p.y]
        }),
        "breuer" => semilinear(square(n, 0.0, 1.0), 1.0, Energy, |p| {
            [-800.0 * (PI * p.x).sin() * (PI * p.y).sin(), 0.0, 1.0]
        }),
        "l_shape" => assembled(n, 2.0 * h, [0.0, 1.0], |[i, j]| i < n / 2 || j < n / 2),
        "cube" => assembled(n, h, [70.0, -70.0], |_: [usize; 3]| true),
        "bratu_1d" => on_line(|_, u| 3.0 * u.exp()),
        "elastica" => on_line(|_, u| 156.25 * u.sin() - 0.5),
        "bratu_2d" => on_square(|_, u| 6.0 * u.exp(), |_, u| 6.0 * (u.exp() - 1.0)),
        "sine" => on_square(|_, u| 70.0 * u.sin(), |_, u| 70.0 * (1.0 - u.cos())),
        "saturable" => {
            on_square(|_, u| 65.0 * &u / (1.0 + u.pow(2)), |_, u| 32.5 * (1.0 + u.pow(2)).ln())
        }
        _ => return None,
    })
}

/// Each problem of the reference file, on each of its grids.
pub fn scalar() -> Vec<Case> {
    let case = |rows: &[Row]| {
        let name = rows[0].text("problem").to_owned();
        let sides: Vec<&str> = rows[0].text("points").split('x').collect();
        build(&name, 5)?;
        let expected = |row: &Row| Expected {
            objective: row.number("objective"),
            index: Some(row.count("unstable")),
        };
        Some(Case {
            name: name.clone(),
            dimension: sides.len(),
            points: sides[0].parse().unwrap(),
            expected: rows.iter().map(expected).collect(),
            is_whole: !["lane_emden", "henon", "l_shape", "bratu_2d"].contains(&name.as_str()),
            build: Box::new(move |points| build(&name, points).unwrap()),
        })
    };
    let rows = read_csv(reference("gallery.csv"));
    rows.chunk_by(|_, next| next.count("rank") > 1).filter_map(case).collect()
}
