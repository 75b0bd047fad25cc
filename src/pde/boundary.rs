//! Boundary conditions.

use super::{Point, Wall};
use crate::{Polynomial, Variable};
use std::fmt;
use std::sync::Arc;

/// The data of a condition: a number, a parameter, a polynomial, or a closure `|p: Point| …` that
/// returns one of these. A closure may read fields declared earlier.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a value for a wall",
    note = "give a float such as `0.0`, a parameter, a polynomial or a closure `|p: Point| …`"
)]
pub trait WallValue: Send + Sync {
    /// The value at a point of the wall.
    fn at(&self, point: Point) -> Polynomial;
}

macro_rules! uniform_wall_value {
    ($($Value:ty),*) => {$(
        impl WallValue for $Value {
            fn at(&self, _: Point) -> Polynomial {
                self.to_owned().into()
            }
        }
    )*};
}

uniform_wall_value!(f64, Variable, Polynomial);

impl<P: Into<Polynomial>, F: Fn(Point) -> P + Send + Sync> WallValue for F {
    fn at(&self, point: Point) -> Polynomial {
        self(point).into()
    }
}

/// The field equals this [`WallValue`].
#[derive(Clone, Copy, Debug)]
pub struct Dirichlet<V>(pub V);

/// The field's outward derivative equals this [`WallValue`] g.
///
/// With u₁ and u₂ the next values inward, the wall value is (4u₁ − u₂ + 2hg)/3, of second order.
#[derive(Clone, Copy, Debug)]
pub struct Neumann<V>(pub V);

/// The boundary of a grid whose axes are all [periodic](super::Axis::periodic).
#[derive(Clone, Copy, Debug)]
pub struct Periodic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Dirichlet,
    Neumann,
}

/// A [`Dirichlet`] or a [`Neumann`] condition.
#[derive(Clone)]
pub struct Condition<'a> {
    pub(super) kind: Kind,
    pub(super) value: Arc<dyn WallValue + 'a>,
}

impl fmt::Debug for Condition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind.fmt(f)
    }
}

/// A condition for each wall. A single condition converts into the same on all walls.
///
/// Where two walls meet, a Dirichlet condition overrides a Neumann one, and two of a kind are
/// averaged.
///
/// ```
/// use polyrank::pde::{Boundary, Dirichlet, Neumann, Point, Wall};
///
/// let heated = Boundary::all(Neumann(0.0)).on(Wall::Top, Dirichlet(|p: Point| p.x.sin()));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Boundary<'a> {
    elsewhere: Option<Condition<'a>>,
    named: [Option<Condition<'a>>; 4],
}

impl<'a> Boundary<'a> {
    /// No conditions yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same condition on every wall that the grid has.
    pub fn all(condition: impl Into<Condition<'a>>) -> Self {
        Self { elsewhere: Some(condition.into()), ..Self::default() }
    }

    /// Sets the condition on one wall.
    #[must_use]
    pub fn on(mut self, wall: Wall, condition: impl Into<Condition<'a>>) -> Self {
        self.named[wall as usize] = Some(condition.into());
        self
    }

    pub(super) fn names(&self, wall: Wall) -> bool {
        self.named[wall as usize].is_some()
    }

    pub(super) fn condition(&self, wall: Wall) -> Option<&Condition<'a>> {
        self.named[wall as usize].as_ref().or(self.elsewhere.as_ref())
    }
}

macro_rules! conversions {
    ($($Kind:ident),*) => {$(
        impl<'a, V: WallValue + 'a> From<$Kind<V>> for Condition<'a> {
            fn from($Kind(value): $Kind<V>) -> Self {
                Self { kind: Kind::$Kind, value: Arc::new(value) }
            }
        }

        impl<'a, V: WallValue + 'a> From<$Kind<V>> for Boundary<'a> {
            fn from(condition: $Kind<V>) -> Self {
                Self::all(condition)
            }
        }
    )*};
}

conversions!(Dirichlet, Neumann);

impl From<Periodic> for Boundary<'_> {
    fn from(_: Periodic) -> Self {
        Self::new()
    }
}
