//! Hints add to a list, and never take from it.

use crate::common::gallery::{case, line};
use crate::support::{assert_lists, assert_same, list, objectives};
use polyrank::pde::{Dirichlet, Discretization, Field};
use polyrank::sdp::{self, Backend, InteriorPoint};
use polyrank::{Model, Monitor, Options, Polynomial};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

#[test]
fn misleading_hints_change_nothing() {
    let case = case("layers_15 201");
    let (problem, coarse) = (case.problem(), (case.build)(5));
    let mut model = Model::from(&problem);
    model.start_at(model.find("u_7").unwrap(), 1e4);
    model.refine_from(coarse, vec![Polynomial::variable(1); problem.variable_count()]);
    assert_lists(&case, &model.build().unwrap());
}

/// −u″ + u³ = μu with ∫u² = 1. The scalar is declared after the hint.
fn normalised(points: usize, coarse: Option<&Discretization>) -> (Model, Field) {
    let (grid, mut model) = (line(points, 0.0, 1.0), Model::new());
    let u = model.field("u", &grid, Dirichlet(0.0));
    coarse.into_iter().for_each(|coarse| model.refine_fields_from(coarse, &[&u]));
    let mu = model.variable("mu");
    grid.interior().for_each(|p| model.equal(u.at(p).pow(3) - u.dxx(p), mu * u.at(p)));
    model.equal(grid.integrate(|p| u.at(p).pow(2)), 1.0);
    model.minimize(mu);
    (model, u)
}

#[derive(Debug)]
struct Counting(Arc<AtomicUsize>);

impl Backend for Counting {
    fn solve(
        &self,
        program: &sdp::Sdp,
        options: &sdp::Settings,
        monitor: &Monitor,
    ) -> polyrank::Result<sdp::Solution> {
        self.0.fetch_add(1, Ordering::Relaxed);
        InteriorPoint.solve(program, options, monitor)
    }
}

#[test]
fn a_coarse_grid_carries_scalars_and_is_solved_with_the_users_backend() {
    let (model, u) = normalised(6, None);
    let coarse = Discretization::new(model, [u]).unwrap();
    let [plain, hinted] = [None, Some(&coarse)].map(|coarse| {
        let solves = Arc::new(AtomicUsize::new(0));
        let options = Options::new(4).backend(Counting(solves.clone())).certify(false);
        let found = list(&normalised(401, coarse).0.build().unwrap(), options);
        (objectives(&found), solves.load(Ordering::Relaxed))
    });
    assert_same(&hinted.0, &plain.0);
    assert!(plain.0.len() == 4 && hinted.1 > plain.1);
}
