//! Parallel loops.
//!
//! Work is always cut into the same tasks, each of which owns what it writes, and faer is only
//! called sequentially. So the result does not depend on the number of threads.

use std::sync::{Mutex, PoisonError};

use crate::control::Monitor;

/// The threads and the clock of a solve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Team<'a> {
    monitor: &'a Monitor,
    threads: usize,
}

impl<'a> Team<'a> {
    /// Below this many operations, waking a thread costs more than it saves.
    const WORTH_SHARING: f64 = 1e6;

    pub(super) fn new(monitor: &'a Monitor) -> Self {
        Self { monitor, threads: monitor.threads() }
    }

    pub(super) fn threads(self) -> usize {
        self.threads
    }

    /// The team for a job of this many operations.
    pub(super) fn for_work(self, flops: f64) -> Self {
        if flops < Self::WORTH_SHARING { Self { threads: 1, ..self } } else { self }
    }

    /// The team for one pass over this many numbers, which waits for memory and not for arithmetic.
    pub(super) fn for_pass(self, numbers: usize) -> Self {
        self.for_work(16.0 * numbers as f64)
    }

    /// Long tasks return at once when this holds, and leave their output undefined. The main loop
    /// asks again before it trusts any result.
    pub(super) fn should_stop(self) -> bool {
        self.monitor.should_stop()
    }

    /// Runs `job` on each task, lending it one of the `workspaces`.
    pub(super) fn share_with<W: Send, T>(
        self,
        workspaces: &mut [W],
        tasks: impl Iterator<Item = T> + Send,
        job: impl Fn(&mut W, T) + Sync,
    ) {
        let workers = self.threads.min(workspaces.len());
        let workers = workers.min(tasks.size_hint().1.unwrap_or(usize::MAX));
        let (own, others) = workspaces.split_first_mut().expect("there is a workspace");
        if workers <= 1 {
            return tasks.for_each(|task| job(own, task));
        }
        let queue = Mutex::new(tasks);
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = |workspace: &mut W| std::iter::from_fn(next).for_each(|t| job(workspace, t));
        rayon::in_place_scope(|scope| {
            for workspace in &mut others[..workers - 1] {
                scope.spawn(|_| work(workspace));
            }
            work(own);
        });
    }

    /// Runs `job` on each task.
    pub(super) fn share<T>(self, tasks: impl Iterator<Item = T> + Send, job: impl Fn(T) + Sync) {
        self.share_with(&mut vec![(); self.threads], tasks, |(), task| job(task));
    }

    /// Runs two jobs side by side.
    pub(super) fn join<A: Send, B: Send>(
        self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.threads > 1 { rayon::join(first, second) } else { (first(), second()) }
    }
}
