//! Carrying a solution to finer grids, to see whether it stands for a solution of the PDE.

use super::{Discretization, GridFunction};
use crate::linalg::vector::norm;
use crate::{Error, Result, Stop, refine};
use std::time::Instant;

/// The least observed order that counts as convergence.
const MIN_ORDER: f64 = 0.5;

/// Relative changes below this are rounding: the grid already has the solution exactly.
const ROUNDING: f64 = 1e-9;

/// What became of a solution under refinement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// The changes shrink at an order of at least ½, and none is as large as half the solution.
    Converges,
    /// Newton's method lost it on a finer grid, or it changes too much, or the changes do not
    /// shrink. The solution is an artefact of its grid, or that grid is too coarse to tell.
    Fake,
    /// There were fewer than three grids, or the run was interrupted.
    Undecided,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Converges => "converges",
            Self::Fake => "fake",
            Self::Undecided => "undecided",
        })
    }
}

/// The solution on one grid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Level {
    /// The grid's spacing along x.
    pub spacing: f64,
    /// The unknowns' values, by index.
    pub values: Vec<f64>,
    /// The objective there.
    pub objective: f64,
    /// The first field's relative change from the previous grid, in the root mean square over the
    /// points of the coarsest grid.
    pub change: Option<f64>,
}

/// A quantity's limit as the spacing h tends to 0, by Richardson's extrapolation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// The limit.
    pub value: f64,
    /// Its distance from the finest grid's value, an estimate of that grid's error.
    pub correction: f64,
}

/// A solution followed through ever finer grids, by [`refine_grids`].
#[derive(Clone, Debug, PartialEq)]
pub struct Refinement {
    levels: Vec<Level>,
    lost: bool,
    stop: Stop,
}

/// Solves on the first of `grids` from `start`, then interpolates each solution onto the next grid
/// and solves there by Newton's method. The time limit is for all grids together.
///
/// Convergence is judged by the first field. Halve the spacing each time if you can: the coarsest
/// points are then on every grid, and no interpolation blurs the order.
///
/// ```
/// use polyrank::Model;
/// use polyrank::pde::{Dirichlet, Discretization, Grid, Verdict, refine_grids};
///
/// // u″ + u² = 1, with u = 0 at both ends.
/// let on = |points| {
///     let (grid, mut model) = (Grid::unit_interval(points)?, Model::new());
///     let u = model.field("u", &grid, Dirichlet(0.0));
///     grid.interior().for_each(|p| model.equal(u.dxx(p) + u.at(p).pow(2), 1.0));
///     Discretization::new(model, [u])
/// };
/// let refinement = refine_grids(&[on(9)?, on(17)?, on(33)?], &[0.0; 7], Default::default())?;
/// assert_eq!(refinement.verdict(), Verdict::Converges);
/// # Ok::<(), polyrank::Error>(())
/// ```
///
/// # Errors
/// If there is no grid, the spacings do not fall, a field is missing from a grid, or `start` does
/// not fit the first.
pub fn refine_grids(
    grids: &[Discretization],
    start: &[f64],
    options: refine::Options,
) -> Result<Refinement> {
    let began = Instant::now();
    let spacing = |grid: &Discretization| grid.fields()[0].grid().x().spacing();
    let finer = grids.windows(2).all(|pair| spacing(&pair[1]) < spacing(&pair[0]));
    Error::require(finer && !grids.is_empty(), "grids", "one or more, each finer than the last")?;
    let (judged, mut previous) = (&grids[0].fields()[0], None::<GridFunction>);
    let mut refinement = Refinement { levels: Vec::new(), lost: false, stop: Stop::Done };
    for (index, grid) in grids.iter().enumerate() {
        let guess = match refinement.levels.last() {
            Some(level) => grids[index - 1].carry(&level.values, grid)?,
            None => start.to_vec(),
        };
        let mut options = options.clone();
        options.control.count_from(began);
        let solved = refine::newton(grid.problem(), &guess, options)?;
        if !solved.is_converged() {
            (refinement.lost, refinement.stop) = (solved.stop() == Stop::Done, solved.stop());
            break;
        }
        let field = grid.values(judged.name(), solved.values())?;
        let sampled =
            GridFunction::from_fn("", judged.grid(), |p| field.at_fractions(p.fractions()))?;
        refinement.levels.push(Level {
            spacing: spacing(grid),
            values: solved.values().to_vec(),
            objective: solved.objective(),
            change: previous.map(|previous| relative_change(previous.values(), sampled.values())),
        });
        previous = Some(sampled);
    }
    Ok(refinement)
}

fn relative_change(a: &[f64], b: &[f64]) -> f64 {
    let difference = Vec::from_iter(a.iter().zip(b).map(|(a, b)| a - b));
    // Newton's method reaches the zero solution only to within rounding.
    let size = norm(a).max(norm(b)).max(ROUNDING);
    norm(&difference) / size
}

impl Refinement {
    /// The solution on each grid, as far as Newton's method converged.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// The order p, up to 16, for which an error C·hᵖ explains the last two changes. It is negative
    /// if they grow, and `None` with fewer than three grids or no change to speak of.
    pub fn order(&self) -> Option<f64> {
        let [coarse, middle, fine] = self.levels.last_chunk()?;
        let observed = middle.change? / fine.change.filter(|&change| change > ROUNDING)?;
        let (above, below) =
            ((coarse.spacing / middle.spacing).ln(), (fine.spacing / middle.spacing).ln());
        // (h₁ᵖ − h₂ᵖ)/(h₂ᵖ − h₃ᵖ) rises with p. The bracket is lopsided so that p is never 0.
        let (mut low, mut high) = (-15.0, 16.0);
        for _ in 0..45 {
            let order: f64 = (low + high) / 2.0;
            let ratio = -(order * above).exp_m1() / (order * below).exp_m1();
            *(if ratio < observed { &mut low } else { &mut high }) = order;
        }
        Some(high)
    }

    /// Whether the solution converges.
    pub fn verdict(&self) -> Verdict {
        let jumped =
            self.levels.iter().any(|level| level.change.is_some_and(|change| change >= 0.5));
        if self.lost || jumped || self.order().is_some_and(|order| order < MIN_ORDER) {
            Verdict::Fake
        } else if self.levels.len() < 3 || self.stop != Stop::Done {
            Verdict::Undecided
        } else {
            Verdict::Converges
        }
    }

    /// Extrapolates a quantity from the two finest grids, taking its error to be C·h^`order`.
    /// `None` with fewer than two grids, or an order that is not positive.
    pub fn extrapolate(&self, order: f64, quantity: impl Fn(&Level) -> f64) -> Option<Limit> {
        let [coarse, fine] = self.levels.last_chunk().filter(|_| order > 0.0)?;
        let gain = (coarse.spacing / fine.spacing).powf(order) - 1.0;
        let correction = (quantity(fine) - quantity(coarse)) / gain;
        Some(Limit { value: quantity(fine) + correction, correction })
    }

    /// Whether a time limit or cancellation cut the run short.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}
