use super::SparseLu;
use crate::linalg::Pattern;
use faer::{Mat, Par};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

fn pattern(rows: Vec<Vec<usize>>) -> Pattern {
    let mut pattern = Pattern { width: rows.len(), row_starts: vec![0], columns: vec![] };
    for mut row in rows {
        row.sort_unstable();
        row.dedup();
        pattern.columns.extend(row);
        pattern.row_starts.push(pattern.columns.len());
    }
    pattern
}

fn five_point(side: usize) -> Vec<Vec<usize>> {
    let row = |k: usize| {
        let west = (!k.is_multiple_of(side)).then(|| k - 1);
        let east = (!(k + 1).is_multiple_of(side)).then_some(k + 1);
        let around = [west, east, k.checked_sub(side), Some(k), Some(k + side)];
        around.into_iter().flatten().filter(|&column| column < side * side).collect()
    };
    (0..side * side).map(row).collect()
}

/// Solves for a right-hand side of ones, and checks the backward error.
fn solved(pattern: &Pattern, values: &[f64], par: Par) -> (SparseLu, Vec<f64>) {
    let (mut lu, mut x) = (SparseLu::new(pattern), vec![1.0; pattern.width]);
    assert!(lu.factor(values, par));
    lu.solve(&mut x);
    let size = x.iter().fold(1.0, |size, x| x.abs().max(size));
    for row in 0..pattern.width {
        let sum: f64 = pattern.row(row).map(|k| values[k] * x[pattern.columns[k]]).sum();
        assert!((sum - 1.0).abs() < 1e-10 * size);
    }
    (lu, x)
}

#[test]
#[allow(clippy::disallowed_methods, reason = "only the sign of the determinant is used")]
fn random_matrices_are_solved_and_their_determinants_signed() {
    let mut rng = Pcg64::seed_from_u64(1);
    for size in (0..60).flat_map(|size| [size; 4]) {
        let extra = rng.random_range(0..4);
        let row = |k| (0..extra).map(|_| rng.random_range(0..size)).chain([k]).collect();
        let mut rows: Vec<Vec<usize>> = (0..size).map(row).collect();
        rows.shuffle(&mut rng);
        let pattern = pattern(rows);
        let value = |_| rng.random_range(-1.0..1.0_f64).powi(3);
        let values: Vec<f64> = pattern.entries().map(value).collect();
        let mut dense = Mat::<f64>::zeros(size, size);
        pattern.entries().zip(&values).for_each(|([r, c], &value)| dense[(r, c)] = value);
        assert_eq!(solved(&pattern, &values, Par::Seq).0.is_positive(), dense.determinant() > 0.0);
    }
}

#[test]
fn a_zero_diagonal_is_pivoted_around_alike_on_any_threads() {
    let (pattern, mut rng) = (pattern(five_point(70)), Pcg64::seed_from_u64(2));
    let value = |[r, c]: [usize; 2]| {
        f64::from(r != c) * rng.random_range(0.5..1.0) * if r < c { 1.0 } else { -1.0 }
    };
    let values: Vec<f64> = pattern.entries().map(value).collect();
    assert_eq!(solved(&pattern, &values, Par::Seq).1, solved(&pattern, &values, Par::rayon(2)).1);
}

#[test]
fn the_order_of_the_equations_hardly_changes_the_work() {
    let mut rows = five_point(60);
    let natural = SparseLu::new(&pattern(rows.clone())).flops();
    rows.shuffle(&mut Pcg64::seed_from_u64(3));
    assert!(SparseLu::new(&pattern(rows)).flops() < 1.5 * natural);
}

#[test]
fn singular_matrices_are_refused() {
    let mut full = SparseLu::new(&pattern(vec![vec![0, 1], vec![0, 1]]));
    assert!(!full.factor(&[1.0, 2.0, 2.0, 4.0], Par::Seq));
    assert!(!full.factor(&[1.0, f64::NAN, 2.0, 4.0], Par::Seq));
    assert!(!full.factor(&[0.0, 0.0, 2.0, 4.0], Par::Seq));
    assert!(full.factor(&[0.0, 2.0, 2.0, 0.0], Par::Seq));
    assert!(!SparseLu::new(&pattern(vec![vec![0], vec![0]])).factor(&[1.0, 1.0], Par::Seq));
}

#[test]
fn an_abandoned_factorisation_fails_and_spoils_no_later_one() {
    let pattern = pattern(five_point(120));
    let values: Vec<f64> =
        pattern.entries().map(|[r, c]| if r == c { 4.0 } else { -1.0 }).collect();
    let (mut lu, expected) = solved(&pattern, &values, Par::Seq);
    let control = crate::control::Control::default();
    control.cancel.cancel();
    assert!(!control.run(|monitor| lu.factor(&values, monitor)));
    let mut x = vec![1.0; pattern.width];
    assert!(lu.factor(&values, Par::Seq));
    lu.solve(&mut x);
    assert_eq!(x, expected);
}

#[test]
fn abandoned_symbolic_work_is_done_again_and_shared_with_clones() {
    let pattern = pattern(five_point(30));
    let values = Vec::from_iter(pattern.entries().map(|[r, c]| if r == c { 4.0 } else { -1.0 }));
    let mut lu = SparseLu::new(&pattern);
    let is_pending =
        |lu: &SparseLu| matches!(*lu.symbolic.lock().unwrap(), super::Symbolic::Pending { .. });
    let control = crate::control::Control::default();
    control.cancel.cancel();
    assert!(!control.run(|monitor| lu.factor(&values, monitor)) && is_pending(&lu));
    assert!(lu.clone().factor(&values, Par::Seq) && !is_pending(&lu));
}
