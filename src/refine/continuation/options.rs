//! The settings of a continuation.

use super::Course;
use crate::control::{Control, control_methods};
use crate::{Error, Result};

/// Options of [`follow`](super::follow). By default the steps are adaptive and pass folds.
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) fixed_steps: Option<usize>,
    pub(super) retreat: Option<f64>,
    max_step: f64,
    max_steps: usize,
    visits: Vec<f64>,
    pub(crate) control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            fixed_steps: None,
            retreat: None,
            max_step: 0.7,
            max_steps: 2000,
            visits: Vec::new(),
            control: Control::default(),
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Moves the parameter in this many equal steps, with Newton's method from each solution to the
    /// next. At a fold this stalls or jumps to another branch. The other step options play no part.
    #[must_use]
    pub fn fixed_steps(self, steps: usize) -> Self {
        Self { fixed_steps: Some(steps), ..self }
    }

    /// The longest step, as a relative change of the unknowns and the parameter: 0.7 by default.
    /// Use about 0.05 for a smooth diagram, or where events lie close enough to hide each other.
    #[must_use]
    pub fn max_step(self, max_step: f64) -> Self {
        Self { max_step, ..self }
    }

    /// Gives up after this many steps, 2000 by default.
    #[must_use]
    pub fn max_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }

    /// Lands exactly on these values of the parameter whenever the branch passes them.
    #[must_use]
    pub fn visit(self, values: impl IntoIterator<Item = f64>) -> Self {
        Self { visits: values.into_iter().collect(), ..self }
    }

    /// Lets the branch run back past its start, as far as this value of the parameter.
    #[must_use]
    pub fn retreat_to(self, value: f64) -> Self {
        Self { retreat: Some(value), ..self }
    }

    control_methods!();

    pub(super) fn check(&self, from: f64, target: f64) -> Result<()> {
        Error::require((target - from).is_finite(), "target", "a finite distance away")?;
        Error::require(self.fixed_steps != Some(0), "fixed_steps", "at least 1")?;
        Error::require(self.max_step > 0.0 && self.max_step <= 1.0, "max_step", "in (0, 1]")?;
        Error::require(self.visits.iter().all(|value| value.is_finite()), "visit", "finite")?;
        let behind = |value: f64| value.is_finite() && (value - from) * (target - from) <= 0.0;
        Error::require(self.retreat.is_none_or(behind), "retreat_to", "finite and behind the start")
    }

    pub(super) fn step_limit(&self) -> usize {
        self.fixed_steps.unwrap_or(self.max_steps)
    }

    pub(super) fn course(&self, from: f64, target: f64) -> Course {
        let stops = [target, self.retreat.unwrap_or(from)].into_iter().chain(self.visits.clone());
        Course {
            max_step: self.max_step,
            locate: true,
            ..Course::new(from, target, stops.collect())
        }
    }
}
