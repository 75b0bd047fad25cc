//! Random models against brute force.

use crate::common::seeded;
use crate::support::{assert_listed, objectives};
use polyrank::{
    Model, Options, Polynomial, Problem, Status, Variable, enumerate_k_smallest, proof,
};
use proptest::collection::vec;
use proptest::prelude::*;

/// A coefficient in quarters, a kind of term, and the two variables that it may use.
type Term = (i32, usize, usize, usize);

const POLYNOMIAL_KINDS: usize = 7;
const ALL_KINDS: usize = 19;

fn sum(terms: &[Term], x: &[Variable]) -> Polynomial {
    let term = |&(quarters, kind, i, j): &Term| {
        let (a, b) = (x[i % x.len()], x[j % x.len()]);
        let function = match kind {
            0 => a.into(),
            1 => a * b,
            2 => a * a + a * b + b * b,
            3 => a.pow(3) / 4.0,
            4 => (a - 2.0 * b + 0.5).pow(2),
            5 => (a + 1.0) * (b - 2.0) * (a + b) / 8.0,
            6 => (a - 1.0).pow(4) / 16.0,
            7 => (a / 2.0).exp(),
            8 => (a + b + 3.0).ln(),
            9 => (a + 2.0).sqrt(),
            10 => a / (b + 1.0),
            11 => (a * b).sin(),
            12 => (a + 0.5 * b).cos(),
            13 => (a - b).abs(),
            14 => (a / 2.0).tan(),
            15 => (a - 0.5).tanh() + b.atan(),
            16 => (a / 2.0).sinh() - (b / 2.0).cosh(),
            17 => (a + 3.0).powf(1.7),
            _ => (a + 3.0).powf(-0.3),
        };
        f64::from(quarters) / 4.0 * function
    };
    terms.iter().map(term).sum()
}

fn terms(kinds: usize) -> impl Strategy<Value = Vec<Term>> {
    vec((-8..=8, 0..kinds, 0..4_usize, 0..4_usize), 1..5)
}

fn ranges() -> impl Strategy<Value = Vec<(i32, i32)>> {
    vec((-5..3, 0..9), 1..4)
}

fn declare(model: &mut Model, ranges: &[(i32, i32)]) -> Vec<Variable> {
    let mut integer = |(i, &(lower, width)): (usize, &(i32, i32))| {
        model.integer(format!("n{i}"), lower.into(), (lower + width).into())
    };
    ranges.iter().enumerate().map(&mut integer).collect()
}

fn assignments(ranges: &[(i32, i32)]) -> Vec<Vec<f64>> {
    ranges.iter().fold(vec![Vec::new()], |points, &(lower, width)| {
        let longer = |point: Vec<f64>| {
            (lower..=lower + width).map(move |n| [&point[..], &[n.into()]].concat())
        };
        points.into_iter().flat_map(longer).collect()
    })
}

/// The objective at each of some points that is feasible, ascending.
fn values(problem: &Problem, points: impl IntoIterator<Item = Vec<f64>>) -> Vec<f64> {
    let feasible = points.into_iter().filter(|point| problem.residual(point).unwrap() <= 1e-12);
    let values = feasible.filter_map(|point| problem.objective().evaluate(&point).ok());
    let mut values = Vec::from_iter(values.filter(|value| value.is_finite()));
    values.sort_by(f64::total_cmp);
    values
}

/// A proof of at most so many regions claims nothing false, and a whole one lists the lowest k.
#[track_caller]
fn assert_agrees(problem: &Problem, all: &[f64], k: usize, regions: u64) {
    let run =
        |proof| enumerate_k_smallest(problem, Options::new(k).threads(1).prove(proof)).unwrap();
    let lowest = &all[..k.min(all.len())];
    let whole = run(proof::Options::new());
    assert_listed(&whole, if all.is_empty() { Status::Infeasible } else { Status::Proven }, lowest);
    for found in [whole, run(proof::Options::new().max_regions(regions))] {
        let mut unlisted = all.to_vec();
        for value in objectives(&found) {
            let at = unlisted
                .iter()
                .position(|known| (known - value).abs() <= 1e-9 * (1.0 + value.abs()));
            unlisted.remove(at.unwrap_or_else(|| panic!("{value} is not among {all:?}")));
        }
        if let Some((bound, next)) = found.lower_bound().zip(unlisted.first()) {
            assert!(bound <= next + 1e-12 * next.abs(), "{next} lies below the bound of\n{found}");
        }
        if found.status() != Status::BestFound {
            assert_listed(&found, found.status(), lowest);
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn polynomials_of_integers(
        ranges in ranges(),
        cost in terms(POLYNOMIAL_KINDS),
        rows in vec((terms(POLYNOMIAL_KINDS), -8..8, 0..5), 0..3),
        (k, regions) in (1..6_usize, 0..12_u64),
    ) {
        let mut model = Model::new();
        let x = declare(&mut model, &ranges);
        for (terms, level, kind) in &rows {
            let require = if *kind == 0 { Model::equal } else { Model::at_most };
            require(&mut model, sum(terms, &x), f64::from(*level));
        }
        model.minimize(sum(&cost, &x));
        let problem = model.build().unwrap();
        assert_agrees(&problem, &values(&problem, assignments(&ranges)), k, regions);
    }

    #[test]
    fn functions_of_integers(
        ranges in ranges(),
        cost in terms(ALL_KINDS),
        rows in vec((terms(ALL_KINDS), -4..8), 0..3),
        (k, regions) in (1..6_usize, 0..12_u64),
    ) {
        let mut model = Model::new();
        let x = declare(&mut model, &ranges);
        // The offsets keep values from zero and constraints from equality, which no enclosure could decide.
        rows.iter().for_each(|(terms, level)| model.at_most(sum(terms, &x), f64::from(*level) + 0.01));
        model.minimize(sum(&cost, &x) + 0.01);
        let problem = model.build().unwrap();
        assert_agrees(&problem, &values(&problem, assignments(&ranges)), k, regions);
    }

    #[test]
    fn roots_that_depend_on_integers(
        ranges in ranges(),
        square in terms(3),
        cost in terms(POLYNOMIAL_KINDS),
        (k, regions) in (1..6_usize, 0..12_u64),
    ) {
        let mut model = Model::new();
        let mut x = declare(&mut model, &ranges);
        let square = sum(&square, &x) + 0.125;
        let root = model.bounded("root", -40.0, 40.0);
        model.equal(root * root, &square);
        x.insert(0, root);
        model.minimize(sum(&cost, &x) + 0.01);
        let problem = model.build().unwrap();
        let both = |point: Vec<f64>| {
            let size = square.evaluate(&point).unwrap().max(0.0).sqrt();
            [size, -size].map(|root| [&point[..], &[root]].concat())
        };
        assert_agrees(&problem, &values(&problem, assignments(&ranges).into_iter().flat_map(both)), k, regions);
    }

    #[test]
    fn no_sample_of_real_variables_lies_below_the_bound(
        ranges in vec((-3..2, 0..4), 1..3),
        cost in terms(ALL_KINDS),
        row in terms(ALL_KINDS),
    ) {
        let mut model = Model::new();
        let mut x = declare(&mut model, &ranges);
        x.insert(0, model.bounded("x", -0.75, 2.25));
        model.at_most(sum(&row, &x), 2.01);
        model.minimize(sum(&cost, &x) + x[0] / 8.0 + 0.01);
        let problem = model.build().unwrap();
        let line = |point: Vec<f64>| (0..=96).map(move |i| [&point[..], &[f64::from(i) / 32.0 - 0.75]].concat());
        let samples = values(&problem, assignments(&ranges).into_iter().flat_map(line));
        let options = Options::new(1).threads(1).prove(proof::Options::new().max_regions(300));
        let found = enumerate_k_smallest(&problem, options).unwrap();
        if let Some(&least) = samples.first() {
            let first = objectives(&found).first().copied().unwrap_or(f64::INFINITY);
            let floor = found.lower_bound().unwrap_or(f64::NEG_INFINITY).min(first);
            prop_assert!(found.status() != Status::Infeasible && floor <= least + 1e-9, "{least}: {found}");
        }
    }
}
