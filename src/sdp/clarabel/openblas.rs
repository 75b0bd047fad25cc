//! The threads of OpenBLAS, which are all that Clarabel has: its own factorisation uses one.

use std::ffi::c_int;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[allow(unsafe_code, reason = "it links the BLAS that Clarabel calls; no argument here is invalid")]
#[link(name = "openblas")]
unsafe extern "C" {
    safe fn openblas_get_num_threads() -> c_int;
    safe fn openblas_set_num_threads(threads: c_int);
}

/// OpenBLAS has one setting for the whole process, which all running solves share.
struct Shared {
    solves: usize,
    /// The setting from before the first of them.
    original: c_int,
}

fn shared() -> MutexGuard<'static, Shared> {
    static SHARED: Mutex<Shared> = Mutex::new(Shared { solves: 0, original: 0 });
    SHARED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Holds OpenBLAS to at most so many threads. The last one to be dropped restores the setting.
pub(super) struct ThreadLimit(());

impl ThreadLimit {
    pub(super) fn new(threads: usize) -> Self {
        let mut shared = shared();
        let current = openblas_get_num_threads();
        if shared.solves == 0 {
            shared.original = current;
        }
        shared.solves += 1;
        if let Ok(fewer) = c_int::try_from(threads.max(1))
            && fewer < current
        {
            openblas_set_num_threads(fewer);
        }
        Self(())
    }
}

impl Drop for ThreadLimit {
    fn drop(&mut self) {
        let mut shared = shared();
        shared.solves -= 1;
        if shared.solves == 0 {
            openblas_set_num_threads(shared.original);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::openblas_get_num_threads;
    use crate::sdp::{self, Block, Builder, Clarabel, Options, Status};

    #[test]
    fn a_solve_limits_the_threads_and_restores_them() {
        let mut builder = Builder::new(1);
        let block = builder.block(Block::Psd(2));
        builder.cost(0, 1.0);
        (0..2).for_each(|i| builder.entry(0, block, i, i, 1.0));
        let before = openblas_get_num_threads();
        let check = |_: &_| assert_eq!(openblas_get_num_threads(), 1);
        let options = Options::new().backend(Clarabel).threads(1).on_progress(check);
        let solution = sdp::solve(&builder.build().unwrap(), options).unwrap();
        assert_eq!((solution.status(), openblas_get_num_threads()), (Status::Optimal, before));
    }
}
