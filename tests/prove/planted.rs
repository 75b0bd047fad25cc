//! Models whose solutions are known by construction, and hard to tell in floating point. Every
//! planted number is a float, so the answers are exact.

use crate::common::seeded;
use crate::support::objectives;
use polyrank::enumerate::{self, Enumeration, Status, proof};
use polyrank::{Model, Options, Polynomial, enumerate_k_smallest};
use proptest::prelude::*;
use proptest::sample::select;

/// A change of units that moves no answer: each unknown t is (x − shift)/unit in the model's x, and
/// the objective is multiplied by `gain`.
#[derive(Clone, Copy, Debug)]
struct Units {
    shift: f64,
    unit: f64,
    gain: f64,
}

fn units() -> impl Strategy<Value = Units> {
    let shifts = select(&[0.0, 0.0, 3.0, -100.5, 4096.0][..]);
    let exponents = (select(&[0, 0, -10, 8][..]), select(&[0, 0, -20, 30][..]));
    (shifts, exponents).prop_map(|(shift, (unit, gain))| Units {
        shift: shift * 2_f64.powi(unit),
        unit: 2_f64.powi(unit),
        gain: 2_f64.powi(gain),
    })
}

impl Units {
    /// Adds an unknown t within `reach` of 0.
    fn unknown(self, model: &mut Model, name: &str, reach: f64) -> Polynomial {
        let x = model.bounded(name, self.shift - reach * self.unit, self.shift + reach * self.unit);
        (x - self.shift) / self.unit
    }
}

/// Solves in every way that can end in a claim, and fails on a false one. `values` holds the cost of
/// every solution. Returns the result of the default proof.
#[track_caller]
fn judge(mut model: Model, cost: Polynomial, values: &[f64], k: usize, gain: f64) -> Enumeration {
    model.minimize(gain * cost);
    let problem = model.build().unwrap();
    let mut all: Vec<f64> = values.iter().map(|value| gain * value).collect();
    all.sort_by(f64::total_cmp);
    let plain = Options::new(k).threads(1).thoroughness(0.2);
    let proving = plain.clone().prove(proof::Options::new().max_regions(2000));
    let results =
        [plain, proving.clone().strategy(enumerate::Strategy::Search), proving].map(|options| {
            let found = enumerate_k_smallest(&problem, options).unwrap();
            let context = format!("the solutions cost {all:?}, but\n{found}");
            assert_eq!(
                found.check(&problem, Default::default()).unwrap().faults(),
                [],
                "{context}"
            );
            assert!(matches!(found.status(), Status::BestFound | Status::Proven), "{context}");

            let mut unlisted = all.clone();
            for solution in &found {
                let value = solution.objective();
                let own = problem.objective().evaluate(solution.values()).unwrap();
                assert!((value - own).abs() <= 1e-12 * own.abs() + 1e-14, "{own}: {context}");
                let error = |i: &usize| (unlisted[*i] - value).abs();
                let nearest = (0..unlisted.len()).min_by(|a, b| error(a).total_cmp(&error(b)));
                let is_true = |i: &usize| error(i) <= 1e-6 * value.abs() + 1e-9 * gain;
                unlisted.remove(nearest.filter(is_true).unwrap_or_else(|| panic!("{context}")));
            }
            let next = unlisted.first().copied().unwrap_or(f64::INFINITY);
            if let Some(bound) = found.lower_bound().filter(|_| !found.assumes_scale()) {
                assert!(bound <= next, "{context}");
            }
            if found.status() == Status::Proven {
                let listed = objectives(&found);
                assert_eq!(listed.len(), k.min(all.len()), "{context}");
                let slack = |value: f64| (1e-6 * value.abs()).max(1e-12);
                let is_right = |(a, b): (&f64, &f64)| (a - b).abs() <= slack(*a);
                assert!(listed.iter().zip(&all).all(is_right), "{context}");
                assert!(
                    found.proof().is_none_or(|proof| proof.gap().unwrap() <= 1e-6),
                    "{context}"
                );
            }
            found
        });
    let [.., proved] = results;
    proved
}

fn eighths() -> impl Strategy<Value = f64> {
    (-24..=24).prop_map(|count| f64::from(count) / 8.0)
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn sums_of_even_powers(
        terms in prop::collection::vec((eighths(), -1..=1, 1..=4_u32), 1..=3),
        least in select(&[0.0, 7.0, -0.625][..]),
        reach in select(&[1024.0, f64::INFINITY][..]),
        k in 1..=2_usize,
        units in units(),
    ) {
        let (mut model, mut cost, mut earlier) = (Model::new(), Polynomial::from(least), Polynomial::zero());
        for (i, (centre, mixing, half)) in terms.into_iter().enumerate() {
            let t = units.unknown(&mut model, &format!("x{i}"), reach) - centre;
            cost += (&t + f64::from(mixing) * earlier).pow(2 * half);
            earlier = t;
        }
        let found = judge(model, cost, &[least], k, units.gain);
        prop_assert!(k > 1 || found.status() == Status::Proven, "{found}");
    }

    #[test]
    fn huge_penalties_on_binaries(
        weights in prop::collection::vec(eighths(), 2..=5),
        penalty in select(&[1e6, 1e13, 1e15][..]),
        k in 1..=3_usize,
        gain in select(&[1.0, 0.0009765625][..]),
    ) {
        let mut model = Model::new();
        let picks: Vec<_> = (0..weights.len()).map(|i| model.binary(format!("b{i}"))).collect();
        let worth: Polynomial = picks.iter().zip(&weights).map(|(&b, &w)| w * b).sum();
        let cost = penalty * (picks.iter().sum::<Polynomial>() - 1.0).pow(2) + worth;
        let value = |set: u32| {
            let worth: f64 = (0..weights.len()).filter(|i| set >> i & 1 == 1).map(|i| weights[i]).sum();
            penalty * (f64::from(set.count_ones()) - 1.0).powi(2) + worth
        };
        let values: Vec<f64> = (0..1 << weights.len()).map(value).collect();
        prop_assert_eq!(judge(model, cost, &values, k, gain).status(), Status::Proven);
    }

    #[test]
    fn a_lower_well_far_away(
        distance in select(&[2.0, 1024.0, 1048576.0, 1073741824.0][..]),
        steepness in select(&[1.0, 1e6, 1e12][..]),
        depth in select(&[0.0078125, 0.25][..]),
        k in 1..=3_usize,
        units in units(),
    ) {
        let mut model = Model::new();
        let t = units.unknown(&mut model, "x", f64::INFINITY);
        let s = &t / distance;
        // The step is level at 0 and at the distance, where it is 0 and 1.
        let step = s.pow(2) * (3.0 - 2.0 * &s);
        let cost = steepness * (t * (s - 1.0)).pow(2) - depth * step + 1.0;
        judge(model, cost, &[1.0, 1.0 - depth], k, units.gain);
    }

    #[test]
    fn near_misses(
        centre in eighths(),
        miss in select(&[1e-8, 1e-12, 1e-20, 1e-40][..]),
        is_equation: bool,
        units in units(),
    ) {
        let mut model = Model::new();
        let t = units.unknown(&mut model, "x", 16.0);
        let constraint = ((&t - centre).pow(2) + miss) * (&t - 5.0);
        if is_equation { model.equal(constraint, 0.0) } else { model.at_least(constraint, 0.0) }
        prop_assert_eq!(judge(model, t, &[5.0], 1, units.gain).status(), Status::Proven);
    }

    #[test]
    fn one_huge_unknown(
        huge in select(&[1024.0, 1048576.0, 3e9][..]),
        small in select(&[1.0, 0.0009765625, 9.5367431640625e-7][..]),
        least in select(&[0.0, 2.5][..]),
        k in 1..=2_usize,
        gain in select(&[1.0, 1048576.0][..]),
    ) {
        let mut model = Model::new();
        let (x, y) = (model.variable("x"), model.variable("y"));
        let cost = (x - huge).pow(2) + ((y - small) * huge + (x - huge)).pow(2) + least;
        let found = judge(model, cost, &[least], k, gain);
        prop_assert!(k > 1 || found.status() == Status::Proven, "{found}");
    }

    #[test]
    fn a_root_just_past_its_bound(
        root in eighths(),
        excess in select(&[1e-5, 1e-11, 1e-17, 1e-30][..]),
        units in units(),
    ) {
        let mut model = Model::new();
        let t = units.unknown(&mut model, "x", 16.0);
        model.equal((&t - root) * (&t - root - excess) * (&t + 4.0), 0.0);
        model.at_most(&t, root);
        judge(model, -t, &[-root, 4.0], 3, units.gain);
    }

    #[test]
    fn many_roots_in_one_product(count in 2..=14_u32, k in 1..=4_usize, units in units()) {
        let mut model = Model::new();
        let t = units.unknown(&mut model, "x", f64::INFINITY);
        let roots: Vec<f64> = (1..=count).map(f64::from).collect();
        model.equal(roots.iter().map(|&root| &t - root).product::<Polynomial>(), 0.0);
        judge(model, t, &roots, k, units.gain);
    }

    #[test]
    fn convex_least_squares(
        rows in prop::collection::vec(prop::collection::vec(-3..=3, 6), 6),
        centre in prop::collection::vec(eighths(), 6),
        k in 1..=2_usize,
        units in units(),
    ) {
        let mut model = Model::new();
        let t: Vec<_> = (0..6).map(|i| units.unknown(&mut model, &format!("x{i}"), f64::INFINITY) - centre[i]).collect();
        // The rows are diagonally dominant, and each pair of squares is least where its form is 0.
        let squares = rows.iter().enumerate().map(|(i, row)| {
            let form = 20.0 * &t[i] + row.iter().zip(&t).map(|(&a, t)| f64::from(a) * t).sum::<Polynomial>();
            (&form - 1.0).pow(2) + (form + 1.0).pow(2)
        });
        let found = judge(model, squares.sum(), &[12.0], k, units.gain);
        prop_assert_eq!(found.status(), Status::Proven, "{}", found);
    }
}
