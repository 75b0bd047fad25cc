//! The choice of a relaxation's shape, which is cheap, and its solve.

use super::forms::tableau::Tableau;
use super::program::linear::Linearized;
use super::program::outcome::{Dual, Outcome};
use super::program::{matrix_form, moment_form};
use super::shape::basis::{SquareRules, monomial_count};
use super::shape::generators::{Factor, products};
use super::shape::layout::{Frame, Layout};
use super::shape::size::{Size, check_bytes};
use super::solution::interpret::interpret;
use super::solution::solved::Solved;
use super::{Options, Status, TermSparsity};
use crate::poly::MAX_DEGREE;
use crate::sparsity::Cliques;
use crate::{Error, Monitor, Problem, Result};
use faer::Mat;

/// [`TermSparsity::Auto`] keeps whole matrices up to this many operations an iteration.
const WHOLE_FLOPS: f64 = 1e11;
/// So few variables always share one clique.
const DENSE_VARIABLES: usize = 4;
/// With more variables than this, eliminating the equalities in one clique is too much work.
const MAYBE_DENSE_VARIABLES: usize = 30;
/// The matrix form is less accurate on degenerate problems, so it has to save this much.
const LEAST_SAVING: f64 = 1e5;
const TYPICAL_ITERATIONS: f64 = 25.0;

/// A relaxation of a problem as it is given, with no presolve or scaling, ready to be solved.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    frame: Frame,
    options: Options,
    order: usize,
    /// The order at which the matrices are whole, if there is one.
    whole_order: Option<usize>,
    products: Vec<Vec<Factor>>,
    /// The blocks that term sparsity gives.
    split: Layout,
    is_matrix_form: bool,
    size: Size,
}

impl Plan {
    /// # Errors
    /// If an option is out of range, the order is too low, or the relaxation would be too large.
    pub(crate) fn new(problem: &Problem, options: &Options, monitor: &Monitor) -> Result<Self> {
        options.settings.check()?;
        problem.functions().iter().try_for_each(|p| p.require_polynomial(problem.names()))?;
        let steps = options.term_sparsity != TermSparsity::Steps(0);
        Error::require(steps, "term_sparsity", "at least one step")?;
        let minimum = minimum_order(problem);
        let order = options.order.unwrap_or(minimum);
        if order < minimum {
            return Err(Error::OrderTooLow { order, minimum });
        }
        Error::check_size("the relaxation's order", order as u64, MAX_DEGREE as u64 / 2)?;

        let frame = frame(problem, options)?;
        let affordable = |order: usize| {
            let size = Size::of_whole(&frame, order);
            size.flops <= WHOLE_FLOPS && check_bytes(size.bytes as u64, options).is_ok()
        };
        let (whole_order, steps) = match options.term_sparsity {
            TermSparsity::Steps(steps) => (None, steps),
            TermSparsity::Auto if order > 1 && !affordable(order) => {
                ((minimum..order).take_while(|&order| affordable(order)).last(), 1)
            }
            TermSparsity::Auto | TermSparsity::Off => (Some(order), 0),
        };
        let split =
            if steps > 0 { frame.by_terms(order, steps, monitor)? } else { Layout::default() };
        let whole = whole_order.map_or_else(Size::default, |order| Size::of_whole(&frame, order));
        let products =
            whole_order.map(|order| products(problem, &frame.cliques, order, options, monitor));
        let mut plan = Self {
            size: whole.plus(Size::of_layout(&frame, &split)),
            frame,
            options: options.clone(),
            order,
            whole_order,
            products: products.unwrap_or_default(),
            split,
            is_matrix_form: false,
        };
        if order == 1 && steps == 0 {
            plan.consider_matrix_form();
        }
        log::debug!("order {order}: {} cliques, {:?}", plan.frame.cliques.len(), plan.size);
        check_bytes(plan.size.bytes as u64, options)?;
        Ok(plan)
    }

    fn consider_matrix_form(&mut self) {
        let size = Size::of_matrix_form(&self.frame, self.products.len());
        let fits = check_bytes(size.bytes as u64, &self.options).is_ok();
        if fits && size.flops + LEAST_SAVING < self.size.flops {
            let problem = &self.frame.problem;
            let all = Cliques::dense(problem.variable_count());
            self.frame = Frame::new(problem, all, SquareRules::default());
            (self.size, self.is_matrix_form) = (size, true);
        }
    }

    pub(crate) fn order(&self) -> usize {
        self.order
    }

    /// An estimate of the floating-point operations of the whole solve.
    pub(crate) fn flops(&self) -> f64 {
        TYPICAL_ITERATIONS * self.size.flops
    }

    /// Whether term sparsity has split the matrices of the highest order.
    pub(super) fn is_term_sparse(&self) -> bool {
        self.whole_order != Some(self.order)
    }

    /// Builds and solves the SDP. When told to stop, it returns what it has as inaccurate.
    ///
    /// # Errors
    /// If the SDP turns out too large, or the backend refuses it.
    pub(crate) fn solve(&self, monitor: &Monitor) -> Result<Solved> {
        let mut frame = self.frame.clone();
        let mut layout =
            self.whole_order.map(|order| frame.whole(order, monitor)).unwrap_or_default();
        if monitor.should_stop() {
            layout = Layout::default();
        } else {
            frame.add_products(&self.products, &mut layout);
            layout.matrices.extend(self.split.matrices.iter().cloned());
            layout.multiples.extend(self.split.multiples.iter().cloned());
        }
        let mut linear = Linearized::new(&frame, layout, monitor);
        let (outcome, tableau) = self.solve_program(&frame, &mut linear, monitor)?;
        Ok(interpret(
            &frame,
            &linear,
            outcome,
            tableau.as_ref(),
            self.order,
            &self.options,
            monitor,
        ))
    }

    fn solve_program(
        &self,
        frame: &Frame,
        linear: &mut Linearized,
        monitor: &Monitor,
    ) -> Result<(Outcome, Option<Tableau>)> {
        let stopped = (Outcome::bare(Status::Inaccurate), None);
        if monitor.should_stop() {
            return Ok(stopped);
        }
        // Pivots are chosen for the unpruned matrices. Those determine every other moment, and do
        // so with small coefficients.
        let columns = linear.columns();
        let eliminated = if self.is_matrix_form {
            linear.put_first(|m| frame.problem.equalities()[m.equality].degree() < 2)
        } else if linear.prune(monitor) {
            linear.equations.len()
        } else {
            return Ok((Outcome::bare(Status::Unbounded), None));
        };
        log::debug!("eliminating {eliminated} equations in {} moments", linear.moments.len());
        // Equations that fill in too much are all left to the backend.
        let tableau = Tableau::new(&columns, &linear.equations[..eliminated], monitor)
            .unwrap_or_else(Tableau::empty);
        if monitor.should_stop() {
            return Ok(stopped);
        }
        let outcome = if let Some(weights) = tableau.contradiction() {
            let grams = linear.blocks.iter().map(|b| Mat::zeros(b.size(), b.size())).collect();
            let mut multipliers: Vec<f64> = weights.iter().map(|weight| -weight).collect();
            multipliers.resize(linear.equations.len(), 0.0);
            Outcome { dual: Some(Dual { grams, multipliers }), ..Outcome::bare(Status::Infeasible) }
        } else if self.is_matrix_form && tableau.len() == eliminated {
            matrix_form::solve(linear, &tableau, &self.options, monitor)?
        } else {
            if tableau.len() > 0 {
                linear.drop_dependent_rows(&tableau, monitor);
            }
            moment_form::solve(linear, &tableau, &self.options, monitor)?
        };
        Ok((outcome, Some(tableau)))
    }
}

/// Half the highest degree, rounded up, and at least 1. Functions count as they are lifted.
pub(crate) fn minimum_order(problem: &Problem) -> usize {
    super::lift::lift(problem)
        .functions()
        .iter()
        .map(|p| p.degree().div_ceil(2))
        .fold(1, usize::max)
}

/// Chooses the cliques. They do not depend on the order, so that a higher one implies a lower.
fn frame(problem: &Problem, options: &Options) -> Result<Frame> {
    let variables = problem.variable_count();
    let frame = |cliques| Frame::new(problem, cliques, SquareRules::find(problem.equalities()));
    if !options.correlative_sparsity || variables <= DENSE_VARIABLES {
        return Ok(frame(Cliques::dense(variables)));
    }
    // Factoring a clique's part of the Schur complement takes the cube of its number of moments.
    let order = minimum_order(problem).max(2);
    let sparse =
        frame(Cliques::of(problem)?.merged(|size| monomial_count(size, 2 * order).powi(3)));
    if problem.equalities().is_empty() || variables > MAYBE_DENSE_VARIABLES {
        return Ok(sparse);
    }
    // One clique can use all equalities at once, which may leave it the smaller.
    let dense = frame(Cliques::dense(variables));
    let flops = |frame: &Frame| Size::of_whole(frame, order).flops;
    Ok(if flops(&dense) <= flops(&sparse) { dense } else { sparse })
}
