//! Handles to a model's variables, and the record of which model an expression belongs to.

use super::Polynomial;
use crate::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Parameters are numbered from here while a model grows, so that unknowns keep their indices.
pub(crate) const FIRST_PARAMETER: usize = 1 << 31;

/// Tells the models of one process apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ModelId(u64);

impl ModelId {
    pub(crate) fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// An unknown or a parameter of a [`Model`](crate::Model). Arithmetic on it gives a [`Polynomial`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub(crate) model: ModelId,
    pub(crate) index: usize,
}

impl Variable {
    /// An unknown's position among the values of a solution. A parameter has no such position:
    /// its index lies past that of every unknown.
    pub fn index(self) -> usize {
        self.index
    }

    /// The variable raised to a power.
    pub fn pow(self, exponent: u32) -> Polynomial {
        Polynomial::from(self).pow(exponent)
    }
}

/// Where a polynomial came from.
///
/// Operators cannot return errors, so a fault travels with the expression to the call that
/// consumes it, which reports it.
#[derive(Clone, Debug, Default)]
pub(crate) enum Origin {
    /// Constants, and variables given by index.
    #[default]
    Anonymous,
    Model(ModelId),
    /// Variables of several models.
    Mixed,
    Faulty(Arc<Error>),
}

impl Origin {
    /// The origin of an expression that has two parts.
    pub(super) fn join(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Faulty(_), _) | (_, Self::Anonymous) => self.clone(),
            (_, Self::Faulty(_)) | (Self::Anonymous, _) => other.clone(),
            (Self::Model(a), Self::Model(b)) if a == b => self.clone(),
            _ => Self::Mixed,
        }
    }
}
