//! faer's operators, such as `a * b`, follow its global thread setting, and no lint sees them. With
//! the setting disabled they panic.

use polyrank::pde::stability::{self, Method};
use polyrank::pde::{Dirichlet, Grid};
use polyrank::roots::{SquareSystem, homotopy};
use polyrank::sdp::{self, Block, Builder};
use polyrank::{Model, Options, Status, cavity::Cavity, enumerate_k_smallest, proof, relax};

#[test]
fn relaxations_searches_and_proofs_do_not_read_the_global_setting() {
    faer::disable_global_parallelism();
    let mut model = Model::new();
    let (x, y) = (model.variable("x"), model.variable("y"));
    model.equal(x * x + y * y, 2.0);
    model.minimize(x * y);
    let circle = relax::solve(&model.build().unwrap(), relax::Options::new().order(2)).unwrap();
    assert_eq!(circle.minimizers().len(), 2);

    let cavity = Cavity::new(500.0, 1.0, 5).problem().unwrap();
    assert!(relax::solve(&cavity, relax::Options::new()).unwrap().bound().is_some());
    let options = Options::new(2).certify(true).prove(proof::Options::new());
    assert_eq!(enumerate_k_smallest(&cavity, options).unwrap().status(), Status::Proven);

    let system = SquareSystem::from_problem(&Cavity::new(500.0, 1.0, 4).problem().unwrap());
    assert!(homotopy::solve(&system.unwrap(), homotopy::Options::new()).unwrap().real_count() > 0);
}

#[test]
fn eigenvalues_do_not_read_the_global_setting() {
    faer::disable_global_parallelism();
    let (grid, mut model) = (Grid::unit_square(14, 14).unwrap(), Model::new());
    let u = model.field("u", &grid, Dirichlet(0.0));
    grid.interior().for_each(|p| model.equal(u.laplacian(p), 0.0));
    let problem = model.build().unwrap();
    for method in [Method::Dense, Method::Sparse] {
        let options = stability::Options::new().method(method);
        assert!(stability::spectrum(&problem, &[0.0; 144], options).unwrap().is_converged());
    }

    // The errors of a point on the boundary of the cone take its eigenvalues.
    let mut builder = Builder::new(1);
    let block = builder.block(Block::Psd(2));
    builder.cost(0, -1.0);
    builder.entry(0, block, 0, 0, 1.0);
    builder.constant(block, 1, 1, -1.0);
    let program = builder.build().unwrap();
    let ray = sdp::solve(&program, sdp::Options::new()).unwrap();
    assert!(ray.status() == sdp::Status::DualInfeasible && ray.dimacs_errors(&program)[3] < 1e-6);
}
