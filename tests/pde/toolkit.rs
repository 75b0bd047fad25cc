use crate::common::seeded;
use approx::assert_abs_diff_eq;
use polyrank::pde::*;
use polyrank::{Error, Model, PdeError, Polynomial, refine};
use proptest::prelude::*;
use std::f64::consts::{PI, TAU};

fn pde_error(model: Model) -> PdeError {
    match model.build() {
        Err(Error::Pde(error)) => error,
        other => panic!("{other:?}"),
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn stencils_and_conditions_are_exact_on_quadratics(
        c in prop::array::uniform6(-2.0..2.0f64), nx in 4..8usize, ny in 4..8usize, neumann in 0..16usize,
    ) {
        let f = move |p: Point| c[0] + c[1] * p.x + c[2] * p.y + c[3] * p.x * p.x + c[4] * p.x * p.y + c[5] * p.y * p.y;
        let fx = move |p: Point| c[1] + 2.0 * c[3] * p.x + c[4] * p.y;
        let fy = move |p: Point| c[2] + c[4] * p.x + 2.0 * c[5] * p.y;
        let mut boundary = Boundary::all(Dirichlet(f));
        for (k, wall) in Wall::ALL.into_iter().enumerate().filter(|(k, _)| neumann >> k & 1 == 1) {
            boundary = boundary.on(wall, Neumann(move |p: Point| [-fx(p), fx(p), -fy(p), fy(p)][k]));
        }
        let grid = Grid::rectangle(Axis::new(nx, -1.0, 2.0), Axis::new(ny, 0.5, 1.0)).unwrap();
        let u = Model::new().field("u", &grid, boundary);
        let point: Vec<f64> = grid.interior().map(f).collect();
        let near = |p: Polynomial, value: f64| (p.evaluate(&point).unwrap() - value).abs() < 1e-9;
        for p in grid.points() {
            prop_assert!(near(u.at(p), f(p)) && near(u.dx(p), fx(p)) && near(u.dy(p), fy(p)) && near(u.dxy(p), c[4]));
        }
        let north = Stencil::centered([[1.0], [0.0], [0.0]]).scaled(2.0);
        for p in grid.interior() {
            prop_assert!(near(u.dxx(p), 2.0 * c[3]) && near(u.dyy(p), 2.0 * c[5]));
            prop_assert!(near(u.laplacian(p), 2.0 * (c[3] + c[5])) && near(u.apply(&north, p), 2.0 * f(p.north())));
        }
    }

    #[test]
    fn arakawa_conserves_energy_and_enstrophy_on_a_torus(point in prop::collection::vec(-1.0..1.0, 40)) {
        let grid = Grid::rectangle(Axis::periodic(5, 0.0, 1.0), Axis::periodic(4, 0.0, 2.0)).unwrap();
        let mut model = Model::new();
        let (psi, omega) = (model.field("psi", &grid, Periodic), model.field("omega", &grid, Periodic));
        for weight in [&psi, &omega] {
            let change = grid.integrate(|p| weight.at(p) * psi.arakawa(&omega, p));
            prop_assert!(change.evaluate(&point).unwrap().abs() < 1e-12);
        }
        let by_parts = psi.gradient_energy() + grid.integrate(|p| psi.at(p) * psi.laplacian(p));
        prop_assert!(by_parts.evaluate(&point).unwrap().abs() < 1e-12);
    }
}

#[test]
fn mistakes_name_the_field_and_the_point() {
    let grid = Grid::unit_square(5, 4).unwrap();
    let with = |boundary: Boundary, expression: &dyn Fn(&Field) -> Polynomial| {
        let mut model = Model::new();
        let u = model.field("u", &grid, boundary);
        model.equal(2.0 * expression(&u).pow(2) + 1.0, 0.0);
        pde_error(model)
    };
    let (zero, fine) = (|| Boundary::all(Dirichlet(0.0)), |u: &Field| u.at(grid.point(1, 1)));
    let off = with(zero(), &|u| u.laplacian(grid.point(4, 2)));
    assert_eq!(off.to_string(), "a stencil leaves the grid of `u` at the point (5, 2)");
    let other = Grid::unit_square(5, 5).unwrap().point(1, 2);
    let elsewhere = with(zero(), &|u| u.at(other));
    assert!(
        matches!(elsewhere, PdeError::DifferentGrids { field, i: 1, j: 2, .. } if field == "u")
    );
    assert_eq!(
        with(Boundary::new().on(Wall::Left, Neumann(0.0)), &fine).to_string(),
        "`u` has no boundary condition on the right wall, at the point (4, 0)"
    );
    let pole = with(Boundary::all(Dirichlet(|p: Point| 1.0 / p.x)), &fine);
    assert!(matches!(pole, PdeError::NonFiniteCondition { field, i: 0, j: 1, .. } if field == "u"));

    let on_a_line = |boundary: Boundary| {
        let mut model = Model::new();
        model.field("u", &Grid::unit_interval(3).unwrap(), boundary);
        pde_error(model)
    };
    let top = on_a_line(zero().on(Wall::Top, Dirichlet(1.0)));
    assert!(matches!(top, PdeError::NoSuchWall { field, wall: Wall::Top, .. } if field == "u"));
    let narrow = on_a_line(Neumann(0.0).into());
    assert!(matches!(narrow, PdeError::TooNarrow { field, wall: Wall::Left, .. } if field == "u"));
    for end in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(Grid::line(Axis::new(5, 0.0, end)).is_err());
    }
}

#[test]
fn wall_values_follow_their_parameter_and_belong_to_their_problem() {
    let (grid, mut model) = (Grid::unit_interval(3).unwrap(), Model::new());
    let heat = model.parameter("heat", 1.0);
    let u = model.field("u", &grid, Boundary::all(Dirichlet(0.0)).on(Wall::Right, Dirichlet(heat)));
    let problem = model.build().unwrap().with_parameter("heat", 4.0).unwrap();
    let values = u.values(&problem, &[2.0]).unwrap();
    assert_eq!(
        (values.values(), values.integral(), values.interpolate(0.75, 0.0)),
        (&[0.0, 2.0, 4.0][..], 2.0, 3.0)
    );
    assert!(Model::new().field("w", &grid, Dirichlet(0.0)).values(&problem, &[2.0]).is_err());
}

/// Δu − u³ = f on a cylinder, with f made so that u = sin 2πx cos πy.
fn manufactured(cells: usize) -> Discretization {
    let grid =
        Grid::rectangle(Axis::periodic(cells, 0.0, 1.0), Axis::new(cells + 1, 0.0, 1.0)).unwrap();
    let exact = |p: Point| (TAU * p.x).sin() * (PI * p.y).cos();
    let mut model = Model::new();
    let u = model.field("u", &grid, Boundary::all(Neumann(0.0)).on(Wall::Top, Dirichlet(exact)));
    for p in grid.interior() {
        model.equal(u.laplacian(p) - u.at(p).pow(3), -5.0 * PI * PI * exact(p) - exact(p).powi(3));
    }
    model.minimize(grid.integrate(|p| u.at(p).pow(2)));
    Discretization::new(model, [u]).unwrap()
}

#[test]
fn a_smooth_solution_converges_at_second_order() {
    let grids = [12, 24, 60].map(manufactured);
    let start = vec![0.0; grids[0].problem().variable_count()];
    let refinement = refine_grids(&grids, &start, refine::Options::new()).unwrap();
    assert_eq!(refinement.verdict(), Verdict::Converges);
    assert_abs_diff_eq!(refinement.order().unwrap(), 2.0, epsilon = 0.1);
    let limit = refinement.extrapolate(2.0, |level| level.objective).unwrap();
    assert!((limit.value - 0.25).abs() < 0.1 * limit.correction.abs());
    let two = refine_grids(&grids[..2], &start, refine::Options::new()).unwrap();
    assert_eq!(two.verdict(), Verdict::Undecided);
    assert!(refine_grids(&[12, 12].map(manufactured), &start, refine::Options::new()).is_err());
}
