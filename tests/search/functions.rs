//! Reactions that are no polynomials, against shooting on the same recurrence.

use crate::common::gallery::{Ranking, line, reacting, square};
use crate::support::{indices, list};
use polyrank::enumerate::Support;
use polyrank::{Options, Polynomial};

const POINTS: usize = 201;

/// ∫u² of each solution of u″ + f(u) = 0 whose slope at 0 lies in a range, ascending.
fn by_shooting(f: impl Fn(f64) -> f64, [low, high]: [f64; 2]) -> Vec<f64> {
    let h = 1.0 / (POINTS - 1) as f64;
    let shoot = |slope: f64| {
        let (mut before, mut u, mut square) = (0.0, h * slope, 0.0);
        for _ in 2..POINTS {
            (before, u, square) = (u, 2.0 * u - before - h * h * f(u), square + h * u * u);
        }
        (u, square)
    };
    let slope = |step: i32| low + (high - low) * f64::from(step) / 4001.0;
    let root = |step: i32| {
        let (mut a, mut b) = (slope(step), slope(step + 1));
        (shoot(a).0 * shoot(b).0 < 0.0).then_some(())?;
        for _ in 0..60 {
            let middle = (a + b) / 2.0;
            if shoot(a).0 * shoot(middle).0 > 0.0 { a = middle } else { b = middle }
        }
        (shoot(a).0.abs() < 1e-8).then(|| shoot(a).1)
    };
    let mut squares = Vec::from_iter((0..4001).filter_map(root));
    squares.sort_by(f64::total_cmp);
    squares
}

#[track_caller]
fn assert_agrees(f: fn(Polynomial) -> Polynomial, expected: &[f64]) {
    let problem = reacting(line(POINTS, 0.0, 1.0), 1.0, Ranking::Square, |_, u| f(u), |_, u| u);
    let found = list(&problem, Options::new(expected.len()).certify(false));
    let agree = found
        .into_iter()
        .zip(expected)
        .filter(|(s, e)| (s.objective() - *e).abs() <= 1e-8 * e.max(1.0));
    assert_eq!(agree.count(), expected.len(), "{found}\nnot {expected:?}");
}

#[test]
fn a_membrane_below_its_pole() {
    let expected =
        by_shooting(|u| if u < 1.0 { 1.2 / (1.0 - u).powi(2) } else { f64::NAN }, [0.0, 4.0]);
    assert_eq!(expected.len(), 2);
    assert_agrees(|u| 1.2 / (1.0 - u).pow(2), &expected);
}

#[test]
fn a_real_power_of_the_absolute_value_at_a_large_scale() {
    let expected = by_shooting(|u| 0.01 * u * u.abs().powf(1.5), [-4e3, 4e3]);
    assert_agrees(|u| 0.01 * &u * u.abs().powf(1.5), &expected[..5]);
}

#[test]
fn a_root_that_only_positive_states_have() {
    let expected = by_shooting(|u| 4.0 * u.max(0.0).sqrt() + u.powi(3) + 1.0, [0.0, 12.0]);
    assert_eq!(expected.len(), 2);
    assert_agrees(|u| 4.0 * u.sqrt() + u.pow(3) + 1.0, &expected);
}

#[test]
fn the_indices_of_a_bounded_reaction_add_up() {
    let primitive = |_, u: Polynomial| 30.0 * u.cosh().ln();
    let problem =
        reacting(square(41, 0.0, 1.0), 1.0, Ranking::Energy, |_, u| 30.0 * u.tanh(), primitive);
    let found = list(&problem, Options::new(8));
    assert_eq!(indices(&found), [0, 0, 1].map(Some));
    assert_eq!(found.statistics().support, Some(Support::Balanced));
}
