//! The threads that a factorisation may use, and whether it may be abandoned.

use crate::Monitor;
use faer::Par;

/// From a [`Monitor`], the work is abandoned once that stops. From a [`Par`], it runs to its end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace<'a> {
    pub(super) par: Par,
    monitor: Option<&'a Monitor>,
}

impl Pace<'_> {
    pub(super) fn should_stop(self) -> bool {
        self.monitor.is_some_and(Monitor::should_stop)
    }
}

impl From<Par> for Pace<'_> {
    fn from(par: Par) -> Self {
        Self { par, monitor: None }
    }
}

impl<'a> From<&'a Monitor> for Pace<'a> {
    fn from(monitor: &'a Monitor) -> Self {
        Self { par: monitor.par(), monitor: Some(monitor) }
    }
}
