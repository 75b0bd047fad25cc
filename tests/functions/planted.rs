//! No claim is ever false, on random formulas.

use crate::common::seeded;
use crate::support::objective;
use polyrank::enumerate::{Enumeration, cuts};
use polyrank::{
    Model, Options, Polynomial, Problem, Status, Strategy, enumerate_k_smallest, proof, relax,
};
use proptest::prelude::*;

/// A coefficient, a function, and the coefficients of its argument.
type Term = (i8, u8, [i8; 4]);

fn terms() -> impl proptest::strategy::Strategy<Value = Vec<Term>> {
    prop::collection::vec((-4..=4_i8, 0..14_u8, prop::array::uniform4(-3..=3_i8)), 1..4)
}

/// Each term but the first is also multiplied by x or by y.
fn formula(terms: &[Term], x: &Polynomial, y: &Polynomial) -> Polynomial {
    let term = |(index, &(c, function, inner)): (usize, &Term)| {
        let [a, b, d, e] = inner.map(|value| f64::from(value) / 2.0);
        let t = (a + 0.25) * x + b * y + d * x * y + e + 1.0;
        let value = match function {
            0 => t.exp(),
            1 => t.ln(),
            2 => t.sqrt(),
            3 => t.sin(),
            4 => t.cos(),
            5 => t.tan(),
            6 => t.sinh(),
            7 => t.cosh(),
            8 => t.tanh(),
            9 => t.atan(),
            10 => t.abs(),
            11 => 1.0 / t,
            12 => t.powf(1.3),
            _ => (t.sin() + 1.5).powf(-0.7),
        };
        f64::from(c) * value * [&Polynomial::constant(1.0), x, y][index]
    };
    terms.iter().enumerate().map(term).sum()
}

/// After a strategy that finds at most one solution, so that the proof has to find the others.
fn blind(problem: &Problem, k: usize) -> Enumeration {
    let options =
        Options::new(k).threads(1).strategy(Strategy::Cuts(cuts::Options::new().max_rounds(1)));
    enumerate_k_smallest(problem, options.prove(proof::Options::new().max_regions(400))).unwrap()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_point_lies_below_a_bound(terms in terms()) {
        let problem = objective([-1.0, 1.0], |[x, y]| formula(&terms, &x.into(), &y.into()));
        let grid = (0..41 * 41).map(|i| [i / 41, i % 41].map(|j| f64::from(j) / 20.0 - 1.0));
        let values = grid.filter_map(|point| problem.objective().evaluate(&point).ok());
        let lowest = values.fold(f64::INFINITY, f64::min);
        let found = blind(&problem, 1);
        let slack = 1e-6 * lowest.abs() + 1e-9;
        prop_assert!(found.lower_bound().is_none_or(|bound| bound <= lowest + slack), "{found}");
        prop_assert!(found.status() != Status::Infeasible || lowest == f64::INFINITY);
        prop_assert!(found.status() != Status::Unbounded);
        prop_assert!(found.solutions().iter().all(|s| problem.objective().evaluate(s.values()).is_ok()));
        let relaxed = relax::solve(&problem, relax::Options::new()).unwrap();
        let bound = relaxed.bound().filter(|_| !relaxed.assumes_scale());
        prop_assert!(bound.is_none_or(|bound| bound <= lowest + 100.0 * slack + 1e-6), "{relaxed:?}");
    }

    #[test]
    fn a_planted_root_is_never_ruled_out(first in terms(), second in terms(), root in [-7..=7_i8, -7..=7_i8]) {
        let root = root.map(|value| f64::from(value) / 8.0 + 1.0 / 64.0);
        let mut model = Model::new();
        let [x, y] = ["x", "y"].map(|name| Polynomial::from(model.bounded(name, -1.0, 1.0)));
        let [a, b] = root.map(Polynomial::constant);
        model.equal(formula(&first, &x, &y) + &x, formula(&first, &a, &b) + &a);
        model.equal(formula(&second, &y, &x) + &y, formula(&second, &b, &a) + &b);
        model.minimize(&x + 2.0 * &y);
        let Some(problem) = model.build().ok().filter(|p| p.residual(&root).unwrap() < 1e-9) else {
            return Ok(());
        };
        let (found, value) = (blind(&problem, 50), root[0] + 2.0 * root[1]);
        let is_listed = found.solutions().iter().any(|s| (s.objective() - value).abs() < 1e-6);
        prop_assert!(is_listed || found.status() == Status::BestFound, "{found}");
        prop_assert!(is_listed || found.lower_bound().is_none_or(|bound| bound <= value), "{found}");
    }
}
