//! Rigorous shooting, for equations that a few seeds turn into a recurrence.
//!
//! A cell is a box of seeds. Its trajectories are carried as Taylor models (K. Makino and M. Berz, "Taylor
//! models and other validated functional inclusion methods", Int. J. Pure Appl. Math. 4, 2003, 379-456)
//! about a centre in 256 bits, with their errors in an ellipsoid. All bounds hold for complex seeds in a
//! polydisc about the cell, so that Rouché's theorem counts the roots of the equations that are left over.

mod ellipsoid;
mod jet;
mod order;
mod route;
mod shot;
mod wide;

pub(super) use order::Order;
pub(super) use route::Chain;
