//! The supernodal factorisation `K = L D L'` of the Newton system `K = [M A'; A 0]`.
//!
//! `D` is +1 for a variable and −1 for an equality. Each equality is eliminated after all of its
//! variables, so no pivoting is needed. `K` is assembled straight into the storage of `L`, and a
//! dense system is only the case of one long supernode, cut into panels.
//!
//! faer's sparse Cholesky is not used, because it needs `K` beside `L`, cannot be interrupted and
//! has one threshold for pivots that here span thirty orders of magnitude.
//!
//! E. G. Ng and B. W. Peyton, "Block sparse Cholesky algorithms on advanced uniprocessor
//! computers", SIAM J. Sci. Comput. 14 (1993), 1034–1056.

mod layout;
mod numeric;
mod ordering;
mod pivots;

pub(super) use layout::{CliqueMap, Layout};
pub(super) use numeric::Factor;
pub(super) use ordering::Structure;
