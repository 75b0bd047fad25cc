//! Quadratic rows that are convex, or nearly so, as one convex column and the squares of their columns.
//!
//! McCormick's inequalities on each product would lose the convexity. This is the splitting of αBB
//! (I. P. Androulakis, C. D. Maranas and C. A. Floudas, J. Global Optim. 7, 1995, 337-363), with a shift
//! of either sign.

use super::curve::Curve;
use super::graph::{Form, Graph, Node, Row};
use crate::interval::Interval;
use crate::linalg::dense::Spectrum;
use faer::Mat;

/// With a unit diagonal, a matrix whose least eigenvalue is lower than this is far from convex.
const NEARLY_CONVEX: f64 = -0.6;
const MAX_ORDER: usize = 200;

/// Adds the split form of each row that has one to the relaxation.
pub(super) fn add_all(graph: &mut Graph) {
    for index in 0..graph.rows.len() {
        let row = graph.rows[index].clone();
        let sides =
            [row.is_cost || row.allowed.upper().is_finite(), row.allowed.lower().is_finite()];
        let mut signs = [1.0, -1.0].into_iter().zip(sides).filter(|(_, is_bounded)| *is_bounded);
        let found =
            row.is_relaxed.then(|| signs.find_map(|(sign, _)| split(graph, &row.form, sign)));
        let Some(Split { form, is_enough }) = found.flatten() else { continue };
        let is_relaxed = !is_enough || sides == [true; 2];
        graph.rows[index] = Row { form, is_propagated: false, ..row.clone() };
        if is_relaxed && row.is_cost {
            // The greater of the two bounds counts, so the cost is a column that both rows define.
            let cost = graph.push(Node::Sum(row.form.clone()));
            let split = std::mem::replace(&mut graph.rows[index].form, Form::column(cost));
            let difference = split.plus(Form::column(cost).times(-Interval::ONE));
            graph.rows[index].is_propagated = true;
            graph.rows.push(Row { is_propagated: false, ..Row::new(difference, Interval::ZERO) });
        } else {
            graph.rows.push(Row { is_relaxed, ..row });
        }
    }
}

struct Split {
    form: Form,
    /// Whether the products would add too little to the relaxation for their number.
    is_enough: bool,
}

/// An equal form, in which a bowl with this `sign` stands for the products.
fn split(graph: &mut Graph, form: &Form, sign: f64) -> Option<Split> {
    // The base, the square's column and its coefficient times the sign.
    let square = |&(j, c): &(usize, Interval)| match graph.nodes[j] {
        Node::Curve(Curve::Power(2), base) => Some((base, j, c * sign.into())),
        _ => None,
    };
    let squares = form.terms.iter().filter_map(square).filter(|(.., c)| c.lower() > 0.0);
    let squares = Vec::from_iter(squares);
    let order = Some(squares.len()).filter(|order| (2..=MAX_ORDER).contains(order))?;
    let place = |base: usize| squares.iter().position(|square| square.0 == base);
    let mut matrix = vec![vec![Interval::ZERO; order]; order];
    (0..order).for_each(|i| matrix[i][i] = squares[i].2);
    let (mut rest, mut products) = (Form::number(form.constant), 0);
    for &(j, c) in form.terms.iter().filter(|(j, _)| squares.iter().all(|square| square.1 != *j)) {
        if let Node::Product(a, b) = graph.nodes[j]
            && let Some((a, b)) = place(a).zip(place(b))
        {
            let half = c * (0.5 * sign).into();
            matrix[a][b] += half;
            matrix[b][a] += half;
            products += 1;
        } else {
            rest.terms.push((j, c));
        }
    }
    (products > 0).then_some(())?;
    let units = Vec::from_iter(squares.iter().map(|square| square.2.midpoint().sqrt()));
    let scaled = Mat::from_fn(order, order, |i, j| matrix[i][j].midpoint() / units[i] / units[j]);
    let Spectrum { values, vectors } = Spectrum::of(scaled.as_ref())?;
    let least = values.iter().copied().reduce(f64::min).filter(|&least| least > NEARLY_CONVEX)?;
    let axis = |k: usize| {
        Vec::from_iter((0..order).map(|i| (values[k] - least).sqrt() * vectors[(i, k)] * units[i]))
    };
    let axes = Vec::from_iter((0..order).filter(|&k| values[k] - least > 1e-12).map(axis));
    // What the bowl leaves off the diagonal is rounding, and 2|xᵢxⱼ| ≤ xᵢ² + xⱼ².
    for (i, &(_, column, _)) in squares.iter().enumerate() {
        let left = |j: usize| {
            matrix[i][j] - axes.iter().map(|axis| Interval::from(axis[i]) * axis[j].into()).sum()
        };
        let others = (0..order).filter(|&j| j != i).map(|j| left(j) * Interval::around(0.0, 1.0));
        rest.terms.push((column, (left(i) + others.sum()) * sign.into()));
    }
    let columns = squares.iter().map(|square| square.0).collect();
    rest.terms.push((graph.push(Node::Bowl { columns, axes }), sign.into()));
    Some(Split { form: rest, is_enough: least > -1e-9 || products > 2 * order })
}
