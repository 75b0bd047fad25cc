//! Galerkin's projection on the low modes, whose size does not depend on the grid.
//!
//! The linear part is projected exactly, so bifurcations lie where they do on the grid. The rest is
//! summed over a sample of the equations, with the weights of a [`quadrature`].

use super::functional::Functional;
use super::{Solver, Surrogate, Variation, quadrature, rounding};
use crate::Monitor;
use crate::linalg::dense::{Llt, product};
use crate::linalg::vector::advance;
use crate::linalg::{DenseLu, Pattern, tall};
use crate::poly::{Evaluator, Monomial, Polynomial, System};
use crate::problem::{Elliptic, Goal};
use crate::search::field::diffusion::Modes;
use crate::search::field::setting::Setting;
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// One field's equations in the sample.
struct Block {
    /// Its places in the sample.
    rows: Range<usize>,
    /// The modes there, by rows, times the quadrature's weights and over the masses.
    tests: Mat<f64>,
}

pub(in crate::search::field) struct Modal<'a> {
    setting: &'a Setting<'a>,
    modes: &'a Modes,
    metric: Vec<f64>,
    /// The total mass of each coordinate's field, by which its equation has been divided.
    totals: Vec<f64>,
    /// The linear part, in the coefficients followed by 1.
    linear: Mat<f64>,
    /// The coefficients at which diffusion balances the constant terms.
    equilibrium: Vec<f64>,
    /// The sample and the scalars. Then come the further unknowns that the sampled terms hold.
    unknowns: Vec<usize>,
    /// The basis at each of those, as a column.
    basis: Mat<f64>,
    blocks: Vec<Block>,
    /// In `unknowns`: the nonlinear part of each sampled equation, then each scalar one's higher terms.
    sampled: System,
    scalars: Vec<Functional>,
    cost: Functional,
    sampled_cost: Evaluator,
    /// For each element of the group.
    actions: Vec<Mat<f64>>,
}

impl<'a> Modal<'a> {
    /// The operations in a Newton step with this many modes and sampled equations.
    pub(in crate::search::field) fn flops_for(modes: usize, sample: usize, fields: usize) -> f64 {
        let (modes, sample) = (modes as f64, sample as f64);
        modes * (sample * (2.0 * modes / fields as f64 + 40.0) + modes * (2.0 * modes + 300.0))
    }

    /// The problem must have no loose unknowns. `samples` has each field's, in whole orbits.
    pub(in crate::search::field) fn new(
        setting: &'a Setting<'a>,
        modes: &'a Modes,
        samples: &[Vec<usize>],
    ) -> Self {
        let elliptic = setting.elliptic;
        let (basis, layout, masses) = (modes.basis.as_ref(), &elliptic.layout, &elliptic.masses);
        let (mut metric, mut totals, mut blocks) = (Vec::new(), Vec::new(), Vec::<Block>::new());
        // The factor on each unknown's share of a sum.
        let mut weights =
            Vec::from_iter((0..elliptic.size()).map(|i| f64::from(layout.scalars.contains(&i))));
        for (((field, columns), sample), size) in
            layout.fields.iter().zip(&modes.columns).zip(samples).zip(&setting.sizes)
        {
            let total: f64 = masses[field.clone()].iter().sum();
            let own = Mat::from_fn(sample.len(), columns.len(), |i, k| {
                basis[(sample[i], columns.start + k)]
            });
            for (&i, weight) in sample.iter().zip(quadrature::weights(own.as_ref())) {
                weights[i] =
                    if sample.len() == field.len() { 1.0 } else { weight * total / masses[i] };
            }
            let first = blocks.last().map_or(0, |block| block.rows.end);
            let tests = Mat::from_fn(own.ncols(), own.nrows(), |k, i| {
                own[(i, k)] * weights[sample[i]] / total
            });
            blocks.push(Block { rows: first..first + sample.len(), tests });
            metric.resize(columns.end, size.recip());
            totals.resize(columns.end, total);
        }
        metric.extend(setting.sizes[layout.fields.len()..].iter().map(|size| size.recip()));
        totals.resize(metric.len(), 1.0);

        let tests = basis.subcols(0, totals.len());
        let mut linear = tall::form(tests, &elliptic.pattern, &elliptic.linear, basis);
        let forcing = tall::combination(tests.transpose(), &elliptic.constant);
        advance(linear.col_as_slice_mut(totals.len()), 1.0, &forcing);
        tall::scale_rows(linear.as_mut(), |k| {
            if k < modes.decays.len() { totals[k].recip() } else { 0.0 }
        });
        let (cost, higher_cost) =
            Functional::new(elliptic.problem.objective(), |i| layout.places[i], basis, &weights);
        let (scalars, higher): (Vec<_>, Vec<_>) = layout
            .scalars
            .clone()
            .map(|i| Functional::new(&elliptic.equation(i), |i| i, basis, &weights))
            .unzip();
        let remainders = samples.iter().flatten().map(|&i| remainder(elliptic, i));
        let polynomials = Vec::from_iter(remainders.chain(higher).chain([higher_cost]));

        let mut unknowns =
            Vec::from_iter(samples.iter().flatten().copied().chain(layout.scalars.clone()));
        let mut places: FxHashMap<usize, usize> = unknowns.iter().copied().zip(0..).collect();
        for unknown in polynomials.iter().flat_map(Polynomial::variables) {
            places.entry(unknown).or_insert_with(|| {
                unknowns.push(unknown);
                unknowns.len() - 1
            });
        }
        let mut polynomials =
            Vec::from_iter(polynomials.iter().map(|p| p.renumber(|i| places[&i])));
        Self {
            sampled_cost: Evaluator::new(polynomials.pop(), unknowns.len()),
            sampled: System::new(&polynomials, unknowns.len()),
            basis: Mat::from_fn(basis.ncols(), unknowns.len(), |k, i| basis[(unknowns[i], k)]),
            actions: actions(setting, modes, &totals),
            equilibrium: modes.project(elliptic, &setting.diffusion.equilibrium),
            setting,
            modes,
            metric,
            totals,
            linear,
            unknowns,
            blocks,
            scalars,
            cost,
        }
    }

    fn sample_size(&self) -> usize {
        self.sampled.pattern.height() - self.scalars.len()
    }

    fn to_unknowns(&self, x: &[f64]) -> Vec<f64> {
        tall::combination(self.basis.transpose(), &[x, &[1.0]].concat())
    }

    /// Adds the projection of values on the sample.
    fn test(&self, values: &[f64], sums: &mut [f64]) {
        for (Block { rows, tests }, columns) in self.blocks.iter().zip(&self.modes.columns) {
            advance(
                &mut sums[columns.clone()],
                1.0,
                &tall::combination(tests.as_ref(), &values[rows.clone()]),
            );
        }
    }
}

/// Equation i less its linear part.
fn remainder(elliptic: &Elliptic, i: usize) -> Polynomial {
    let Elliptic { pattern, linear, constant, .. } = elliptic;
    let slopes = pattern.row(i).map(|at| (Monomial::product([pattern.columns[at]]), linear[at]));
    elliptic.equation(i) - Polynomial::from_terms(slopes.chain([(Monomial::one(), constant[i])]))
}

/// The matrix by which each element of the group acts on the coefficients.
fn actions(setting: &Setting, modes: &Modes, totals: &[f64]) -> Vec<Mat<f64>> {
    let (size, basis) = (setting.elliptic.size(), modes.basis.subcols(0, totals.len()));
    let of_generator = |generator: &crate::problem::SignedPermutation| {
        let mut moves = vec![([0, 0], 0.0); size];
        for from in 0..size {
            let (to, sign) =
                (generator.image(from), if generator.flips(from) { -1.0 } else { 1.0 });
            let is_scalar = setting.elliptic.layout.scalars.contains(&to);
            moves[to] =
                ([to, from], sign * if is_scalar { 1.0 } else { setting.elliptic.masses[to] });
        }
        let (places, values): (Vec<_>, Vec<_>) = moves.into_iter().unzip();
        let mut action =
            tall::form(basis, &Pattern::from_sorted(size, size, places), &values, basis);
        tall::scale_rows(action.as_mut(), |k| totals[k].recip());
        action
    };
    let generators = Vec::from_iter(setting.group.generators.iter().map(of_generator));
    let identity = Mat::identity(totals.len(), totals.len());
    let then =
        |action: Mat<f64>, &letter: &usize| product(generators[letter].as_ref(), action.as_ref());
    setting.group.words.iter().map(|word| word.iter().fold(identity.clone(), then)).collect()
}

impl Surrogate for Modal<'_> {
    fn metric(&self) -> &[f64] {
        &self.metric
    }

    fn flops(&self) -> f64 {
        Self::flops_for(self.metric.len(), self.sample_size(), self.blocks.len())
    }

    fn anisotropy(&self) -> f64 {
        3e-3
    }

    fn has_edge(&self) -> bool {
        self.setting.elliptic.has_edge
    }

    fn solver(&self) -> Box<dyn Solver + '_> {
        let size = self.metric.len();
        Box::new(Workspace {
            modal: self,
            lu: DenseLu::full(size),
            jacobian: Mat::zeros(size, size),
            row_scales: vec![1.0; size],
            slopes: Mat::zeros(size, self.sampled.pattern.height()),
            table: Vec::new(),
        })
    }

    fn cost(&self, x: &[f64]) -> f64 {
        let mut higher = [0.0];
        self.sampled_cost.evaluate(&self.to_unknowns(x), &mut Vec::new(), &mut higher);
        self.cost.at(x).0 + higher[0]
    }

    fn image(&self, element: usize, x: &[f64]) -> Vec<f64> {
        tall::combination(self.actions[element].as_ref(), x)
    }

    fn nodes(&self) -> &[usize] {
        &self.unknowns[..self.sampled.pattern.height()]
    }

    fn to_nodes(&self, x: &[f64]) -> Vec<f64> {
        let mut values = self.to_unknowns(x);
        values.truncate(self.nodes().len());
        values
    }

    fn fit(&self, values: &[f64]) -> Vec<f64> {
        let (masses, last) = (&self.setting.elliptic.masses, self.metric.len());
        let weighted = |i: usize| (values[i] - self.basis[(last, i)]) * masses[self.unknowns[i]];
        let mut x = vec![0.0; self.modes.decays.len()];
        self.test(&Vec::from_iter((0..self.sample_size()).map(weighted)), &mut x);
        x.extend(&values[self.sample_size()..]);
        x
    }

    fn expand(&self, x: &[f64]) -> Vec<f64> {
        self.modes.expand(x)
    }

    fn project(&self, state: &[f64]) -> Vec<f64> {
        self.modes.project(self.setting.elliptic, state)
    }
}

struct Workspace<'a> {
    modal: &'a Modal<'a>,
    lu: DenseLu,
    jacobian: Mat<f64>,
    /// They take the fields' units out of the choice of pivots.
    row_scales: Vec<f64>,
    /// The gradient of each sampled polynomial in the coefficients, as a column.
    slopes: Mat<f64>,
    table: Vec<f64>,
}

impl Workspace<'_> {
    fn mass(&self, k: usize) -> f64 {
        let Modal { setting, modes, .. } = self.modal;
        k.checked_sub(modes.decays.len())
            .map_or(1.0, |k| setting.masses[setting.elliptic.layout.scalars.start + k])
    }
}

impl Solver for Workspace<'_> {
    fn factor(
        &mut self,
        x: &[f64],
        Variation { diffusivity, shift }: Variation,
        _: &Monitor,
    ) -> bool {
        let (modal, size) = (self.modal, x.len());
        let System { jacobian, pattern, .. } = &modal.sampled;
        let mut values = vec![0.0; jacobian.len()];
        jacobian.evaluate(&modal.to_unknowns(x), &mut self.table, &mut values);
        tall::combine_columns(&mut self.slopes, &modal.basis, pattern, &values);
        self.jacobian.copy_from(modal.linear.subcols(0, size));
        for (Block { rows, tests }, columns) in modal.blocks.iter().zip(&modal.modes.columns) {
            let slopes = self.slopes.get(.., rows.clone()).transpose();
            matmul(
                self.jacobian.get_mut(columns.clone(), ..),
                Accum::Add,
                tests,
                slopes,
                1.0,
                Par::Seq,
            );
        }
        for (k, scalar) in modal.scalars.iter().enumerate() {
            for (column, slope) in scalar.at(x).1.into_iter().enumerate() {
                self.jacobian[(modal.modes.decays.len() + k, column)] =
                    slope + self.slopes[(column, modal.sample_size() + k)];
            }
        }
        self.row_scales.fill(f64::MIN_POSITIVE);
        for k in 0..size {
            let decay = modal.modes.decays.get(k).copied().unwrap_or(0.0);
            self.jacobian[(k, k)] -= shift * self.mass(k) + (diffusivity - 1.0) * decay;
            let (column, unit) = (self.jacobian.col_as_slice(k), modal.metric[k].recip());
            self.row_scales
                .iter_mut()
                .zip(column)
                .for_each(|(sum, entry)| *sum += entry.abs() * unit);
        }
        self.row_scales.iter_mut().for_each(|sum| *sum = sum.recip());
        self.lu.factor_scaled(&self.jacobian, &self.row_scales)
    }

    fn residual(&mut self, x: &[f64], diffusivity: f64, values: &mut [f64]) {
        let (modal, extended) = (self.modal, [x, &[1.0]].concat());
        let mut sampled = vec![0.0; modal.sampled.values.len()];
        modal.sampled.values.evaluate(&modal.to_unknowns(x), &mut self.table, &mut sampled);
        values.copy_from_slice(&tall::combination(modal.linear.as_ref(), &extended));
        for (k, decay) in modal.modes.decays.iter().enumerate() {
            values[k] -= (diffusivity - 1.0) * decay * (x[k] - modal.equilibrium[k]);
        }
        modal.test(&sampled, values);
        for (k, scalar) in modal.scalars.iter().enumerate() {
            values[modal.modes.decays.len() + k] =
                scalar.at(x).0 + sampled[modal.sample_size() + k];
        }
    }

    fn magnify(&mut self, direction: &mut [f64]) {
        direction.iter_mut().enumerate().for_each(|(k, d)| *d *= self.mass(k));
        self.solve(direction);
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        rhs.iter_mut().zip(&self.row_scales).for_each(|(value, scale)| *value *= scale);
        self.lu.solve(rhs);
    }

    /// The sums over the sample are long, and their parts may cancel.
    fn rounding(&self, x: &[f64], row: usize) -> f64 {
        let sizes = x.iter().zip(&self.modal.metric).map(|(x, factor)| x.abs() + 0.1 / factor);
        30.0 * rounding(self.jacobian.row(row).iter().copied().zip(sizes))
    }

    fn is_dear(&self) -> bool {
        true
    }

    fn is_odd(&self) -> Option<bool> {
        Some(self.lu.is_positive() == (self.row_scales.len() % 2 == 1))
    }

    /// The Hessian is positive along the constraints if a large penalty on them makes it definite.
    fn is_stable(&self) -> Option<bool> {
        const PENALTY: f64 = 1e4;
        let Modal { setting, metric, totals, .. } = self.modal;
        (setting.elliptic.goal == Goal::Minimisers).then_some(())?;
        let (moving, fixed): (Vec<usize>, Vec<usize>) =
            (0..metric.len()).partition(|&k| self.mass(k) > 0.0);
        let entry =
            |i: usize, j: usize| totals[i] * self.jacobian[(i, j)] / (metric[i] * metric[j]);
        let mut hessian =
            Mat::from_fn(moving.len(), moving.len(), |i, j| -entry(moving[i], moving[j]));
        for &row in &fixed {
            let normal = Mat::from_fn(moving.len(), 1, |j, _| entry(row, moving[j]));
            let weight = PENALTY * hessian.norm_max() / normal.squared_norm_l2();
            matmul(hessian.as_mut(), Accum::Add, &normal, normal.transpose(), weight, Par::Seq);
        }
        Some(Llt::of(hessian.as_ref()).is_some())
    }
}
