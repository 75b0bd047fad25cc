//! The sizes at which the fields' terms balance, which do not depend on the grid.

use super::diffusion::Modes;
use super::series;
use crate::linalg::tall;
use crate::poly::{Monomial, Polynomial};
use crate::problem::{Bounds, Elliptic, Functions, Problem, natural_sizes};
use std::collections::BTreeMap;

/// The equations of a field that are looked at.
const SAMPLE: usize = 101;
/// A term with less than this share of the largest in its equation says nothing about sizes.
const FAINT: f64 = 0.02;
/// The modes that make up a typical smooth state.
const SMOOTH: [f64; 3] = [0.8, 0.5, 0.33];

/// A smooth state of size 1, in which each part has the shape of a few low modes.
pub(super) fn smooth_state(elliptic: &Elliptic, modes: &Modes) -> Vec<f64> {
    let mut shares = vec![0.0; modes.basis.ncols()];
    for columns in &modes.columns {
        shares[columns.clone()].iter_mut().zip(SMOOTH).for_each(|(share, smooth)| *share = smooth);
    }
    let mut state = tall::combination(modes.basis.as_ref(), &shares);
    state[elliptic.layout.loose.start..].fill(1.0);
    state
}

/// A size for each of the layout's parts.
///
/// On a smooth state, the terms of each degree in each part add up to a value that tends to a limit as
/// the grid is refined, though each term alone may not. Those values are the coefficients of a small
/// system with one unknown for each part, whose natural sizes are the answer.
pub(super) fn sizes(elliptic: &Elliptic, modes: &Modes) -> Vec<f64> {
    let (parts, state) = (elliptic.layout.parts(), smooth_state(elliptic, modes));
    let part_of = |i: usize| parts.partition_point(|part| part.end <= i);
    // Walls give a few equations large constants. What counts is their effect on the low modes.
    let per_mass = |(b, mass): (&f64, &f64)| if *mass > 0.0 { b / mass } else { 0.0 };
    let forcing = Vec::from_iter(elliptic.constant.iter().zip(&elliptic.masses).map(per_mass));
    let forcing = modes.project(elliptic, &forcing);

    let balance = |(index, part): (usize, &std::ops::Range<usize>)| {
        let rows = Vec::from_iter(part.clone().step_by(part.len().div_ceil(SAMPLE)));
        let mut values: BTreeMap<Monomial, Vec<f64>> = BTreeMap::new();
        for (place, &row) in rows.iter().enumerate() {
            let (equation, mass) = (elliptic.equation(row), elliptic.masses[row]);
            for (monomial, &coefficient) in equation.terms() {
                for (kind, value) in series::along(monomial, coefficient, &state, &part_of).terms()
                {
                    let kind = values.entry(kind.clone()).or_insert_with(|| vec![0.0; rows.len()]);
                    kind[place] += if mass > 0.0 { value / mass } else { *value };
                }
            }
        }
        if let Some(columns) = modes.columns.get(index) {
            let low = forcing[columns.clone()].iter().take(2 * SMOOTH.len());
            values.insert(Monomial::one(), vec![low.map(|b| b * b).sum::<f64>().sqrt()]);
        }
        Polynomial::from_terms(values.into_iter().map(|(kind, mut values)| {
            let typical = values.len() * 2 / 3;
            (
                kind,
                values.select_nth_unstable_by(typical, |a, b| a.abs().total_cmp(&b.abs())).1.abs(),
            )
        }))
    };
    balanced(parts.iter().enumerate().map(balance).collect())
}

/// The sizes at which the terms that matter are most nearly alike. A faint forcing or a slight coupling
/// must not draw them down to where it would matter.
fn balanced(equations: Vec<Polynomial>) -> Vec<f64> {
    let fit = |equalities: &[Polynomial]| {
        let functions = Functions { equalities: equalities.to_vec(), ..Functions::default() };
        let sizes =
            natural_sizes(&Problem::derived(vec![Bounds::FREE; equalities.len()], functions));
        Vec::from_iter(sizes.into_iter().map(|size| if size.is_normal() { size } else { 1.0 }))
    };
    let without = |equation: &Polynomial, left_out: &Monomial| {
        let kept =
            equation.terms().filter(|&(kind, _)| kind != left_out || equation.terms().len() <= 2);
        Polynomial::from_terms(kept.map(|(kind, &value)| (kind.clone(), value)))
    };
    let largest =
        |equation: &Polynomial, sizes: &[f64]| equation.term_values(sizes).fold(0.0, f64::max);
    let unforced =
        Vec::from_iter(equations.iter().map(|equation| without(equation, &Monomial::one())));
    let sizes = fit(&unforced);
    let choose = |(forced, unforced): (Polynomial, Polynomial)| {
        if forced.coefficient(&Monomial::one()) >= FAINT * largest(&unforced, &sizes) {
            forced
        } else {
            unforced
        }
    };
    let mut equations = Vec::from_iter(equations.into_iter().zip(unforced).map(choose));
    loop {
        let sizes = fit(&equations);
        let shares = equations
            .iter()
            .enumerate()
            .filter(|(_, equation)| equation.terms().len() > 2)
            .flat_map(|(part, equation)| {
                let (terms, largest) =
                    (equation.terms().zip(equation.term_values(&sizes)), largest(equation, &sizes));
                let others =
                    terms.filter(move |((kind, _), _)| **kind != Monomial::product([part]));
                others.map(move |((kind, _), value)| (value / largest, part, kind.clone()))
            });
        match shares.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((share, part, kind)) if share < FAINT => {
                equations[part] = without(&equations[part], &kind)
            }
            _ => return sizes,
        }
    }
}
