//! Where some functions, as they were written, are defined and smooth.

use super::Call;
use crate::expr::Function;
use crate::interval::Interval;
use std::sync::Arc;

/// The calls that are not smooth everywhere, even those that have cancelled or lie within others.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Domain(Option<Arc<[Call]>>);

impl FromIterator<Call> for Domain {
    fn from_iter<I: IntoIterator<Item = Call>>(calls: I) -> Self {
        // Such as 1/(1 + x²) ask for nothing.
        let matters = |call: &Call| {
            let range = call.argument_in(&|_| Interval::ENTIRE);
            !call.function.is_smooth_on(range)
        };
        let mut calls: Vec<Call> = calls.into_iter().filter(matters).collect();
        calls.sort_unstable();
        calls.dedup();
        Self((!calls.is_empty()).then(|| calls.into()))
    }
}

impl Domain {
    pub(crate) fn calls(&self) -> &[Call] {
        self.0.as_deref().unwrap_or_default()
    }

    /// Whether the functions are smooth everywhere.
    pub(crate) fn is_whole(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn map(&self, change: impl FnMut(&Call) -> Call) -> Self {
        self.calls().iter().map(change).collect()
    }

    /// Whether the functions are proven to be defined throughout a box.
    pub(crate) fn holds(&self, region: &[Interval]) -> bool {
        self.all(region, Function::is_defined_on)
    }

    /// Whether they are proven to be smooth about every point of a box.
    pub(crate) fn is_smooth_on(&self, region: &[Interval]) -> bool {
        self.all(region, Function::is_smooth_on)
    }

    /// Whether a function is proven to be undefined throughout a box.
    pub(crate) fn misses(&self, region: &[Interval]) -> bool {
        !self.all(region, |function, range| function.range(range).is_some())
    }

    fn all(&self, region: &[Interval], test: fn(Function, Interval) -> bool) -> bool {
        self.calls().iter().all(|call| test(call.function, call.argument_range(region)))
    }
}
