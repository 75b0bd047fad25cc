//! Following one path: Newton's method, steps, precision and the endgame.

mod endgame;
mod leg;
mod newton;
mod tracker;

pub(super) use endgame::{End, Route, Target};
pub(super) use leg::Leg;
pub(super) use newton::Newton;
pub(super) use tracker::{Care, Deformation, Tracker};
