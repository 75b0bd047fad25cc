//! The problem as its own surrogate.

use super::{Solver, Surrogate, Variation, rounding};
use crate::Monitor;
use crate::linalg::DiagonalLu;
use crate::linalg::vector::advance;
use crate::problem::{Goal, Scratch};
use crate::search::field::setting::Setting;

pub(in crate::search::field) struct Direct<'a> {
    setting: &'a Setting<'a>,
    metric: Vec<f64>,
    /// A tenth of each unknown's size: below that, its rounding counts for no less.
    floors: Vec<f64>,
    nodes: Vec<usize>,
    /// The place of each diagonal entry.
    diagonal: Vec<usize>,
}

impl<'a> Direct<'a> {
    pub(in crate::search::field) fn new(setting: &'a Setting<'a>) -> Self {
        let (mut metric, mut floors) = (Vec::new(), Vec::new());
        for (part, size) in setting.parts.iter().zip(&setting.sizes) {
            metric.resize(part.end, (size * (part.len() as f64).sqrt()).recip());
            floors.resize(part.end, 0.1 * size);
        }
        let nodes = Vec::from_iter(0..metric.len());
        let diagonal = nodes.iter().filter_map(|&i| setting.elliptic.pattern.find(i, i)).collect();
        Self { setting, metric, floors, nodes, diagonal }
    }

    pub(in crate::search::field) fn workspace(&self) -> Workspace<'_> {
        let Setting { elliptic, lu, .. } = self.setting;
        let (scratch, jacobian) = (Scratch::default(), elliptic.linear.clone());
        Workspace { direct: self, lu: lu.clone(), scratch, jacobian }
    }
}

impl Surrogate for Direct<'_> {
    fn metric(&self) -> &[f64] {
        &self.metric
    }

    fn flops(&self) -> f64 {
        let Setting { elliptic, lu, .. } = self.setting;
        lu.flops(elliptic.size()) + 60.0 * elliptic.cost() as f64
    }

    fn anisotropy(&self) -> f64 {
        1e-5
    }

    fn has_edge(&self) -> bool {
        self.setting.elliptic.has_edge
    }

    fn solver(&self) -> Box<dyn Solver + '_> {
        Box::new(self.workspace())
    }

    fn cost(&self, x: &[f64]) -> f64 {
        self.setting.elliptic.problem.objective().value_at(&self.setting.elliptic.to_problem(x))
    }

    fn image(&self, element: usize, x: &[f64]) -> Vec<f64> {
        self.setting.group.elements[element].apply(x)
    }

    fn nodes(&self) -> &[usize] {
        &self.nodes
    }

    fn to_nodes(&self, x: &[f64]) -> Vec<f64> {
        x.to_vec()
    }

    fn fit(&self, values: &[f64]) -> Vec<f64> {
        values.to_vec()
    }

    fn expand(&self, x: &[f64]) -> Vec<f64> {
        x.to_vec()
    }

    fn project(&self, state: &[f64]) -> Vec<f64> {
        state.to_vec()
    }
}

pub(in crate::search::field) struct Workspace<'a> {
    direct: &'a Direct<'a>,
    lu: DiagonalLu,
    scratch: Scratch,
    jacobian: Vec<f64>,
}

impl Workspace<'_> {
    /// For an energy's gradient, the number of unstable directions that keep the constraints.
    pub(in crate::search::field) fn morse_index(&self) -> Option<usize> {
        self.lu.positive_pivots()?.checked_sub(self.direct.setting.elliptic.constraints?)
    }
}

impl Solver for Workspace<'_> {
    fn factor(
        &mut self,
        x: &[f64],
        Variation { diffusivity, shift }: Variation,
        monitor: &Monitor,
    ) -> bool {
        let Setting { elliptic, diffusion, masses, .. } = self.direct.setting;
        elliptic.jacobian(x, &mut self.scratch, &mut self.jacobian);
        if diffusivity != 1.0 {
            advance(&mut self.jacobian, diffusivity - 1.0, &diffusion.values);
        }
        if shift != 0.0 {
            self.direct
                .diagonal
                .iter()
                .zip(masses)
                .for_each(|(&at, mass)| self.jacobian[at] -= shift * mass);
        }
        self.lu.factor(&self.jacobian, monitor)
    }

    fn residual(&mut self, x: &[f64], diffusivity: f64, values: &mut [f64]) {
        let Setting { elliptic, diffusion, .. } = self.direct.setting;
        elliptic.values(x, &mut self.scratch, values);
        for i in (0..elliptic.layout.loose.start).filter(|_| diffusivity != 1.0) {
            let terms = elliptic
                .pattern
                .row(i)
                .map(|at| diffusion.values[at] * x[elliptic.pattern.columns[at]]);
            values[i] += (diffusivity - 1.0) * (terms.sum::<f64>() + elliptic.constant[i]);
        }
    }

    fn magnify(&mut self, direction: &mut [f64]) {
        direction.iter_mut().zip(&self.direct.setting.masses).for_each(|(d, mass)| *d *= mass);
        self.lu.solve(direction);
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        self.lu.solve(rhs);
    }

    fn rounding(&self, x: &[f64], row: usize) -> f64 {
        let pattern = &self.direct.setting.elliptic.pattern;
        let sizes =
            pattern.columns[pattern.row(row)].iter().map(|&j| x[j].abs() + self.direct.floors[j]);
        rounding(self.jacobian[pattern.row(row)].iter().copied().zip(sizes))
    }

    fn is_dear(&self) -> bool {
        !self.lu.is_narrow()
    }

    fn is_odd(&self) -> Option<bool> {
        Some(self.lu.positive_pivots()? % 2 == 1)
    }

    fn is_stable(&self) -> Option<bool> {
        (self.direct.setting.elliptic.goal == Goal::Minimisers).then_some(())?;
        Some(self.morse_index()? == 0)
    }
}
