//! Linear inequalities that tie a nonlinear column to its operands on a box.

use super::graph::{Form, Graph, Node, component};
use crate::interval::Interval;

impl Graph {
    /// A form that is nonnegative throughout the box. It bounds `column` from below if `sign` is 1 and
    /// from above if it is −1, and is the tightest such near `values`.
    pub(super) fn cut(
        &self,
        column: usize,
        sign: f64,
        ranges: &[Interval],
        values: &[f64],
    ) -> Option<Form> {
        let own = (column, Interval::from(sign));
        match self.nodes[column] {
            Node::Variable | Node::Sum(_) => None,
            // sign·(a − p)(b − q) ≥ 0 at two corners (p, q): G. P. McCormick, Math. Program. 10, 1976.
            Node::Product(a, b) => {
                let (x, y) = (ranges[a], ranges[b]);
                let ends = if sign > 0.0 { [y.lower(), y.upper()] } else { [y.upper(), y.lower()] };
                let corners = [x.lower(), x.upper()].into_iter().zip(ends);
                let slack = |&(p, q): &(f64, f64)| sign * (values[a] - p) * (values[b] - q);
                let finite = corners.filter(|(p, q)| p.is_finite() && q.is_finite());
                let (p, q) = finite.min_by(|c, d| slack(c).total_cmp(&slack(d)))?;
                let terms = vec![own, (a, (-sign * q).into()), (b, (-sign * p).into())];
                Some(Form { terms, constant: Interval::from(sign * p) * q.into() })
            }
            Node::Curve(curve, a) => {
                let at = ranges[a].clamp(values[a]);
                let line = curve.support(sign, ranges[a], at, self.is_whole[a])?;
                Some(Form { terms: vec![own, (a, -line.slope)], constant: -line.intercept })
            }
            // y² ≥ 2ty − t² for each of its combinations y.
            Node::Bowl { ref columns, ref axes } => {
                (sign > 0.0).then_some(())?;
                let mut terms = Vec::from_iter(columns.iter().map(|&j| (j, Interval::ZERO)));
                let mut constant = Interval::ZERO;
                for axis in axes {
                    let t = Interval::from(component(axis, columns, values));
                    terms.iter_mut().zip(axis).for_each(|((_, c), &w)| *c -= (t + t) * w.into());
                    constant += t * t;
                }
                terms.push(own);
                Some(Form { terms, constant })
            }
        }
    }
}
