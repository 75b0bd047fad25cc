//! Time limits, cancellation, threads and progress, shared by every long computation.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Why a run ended. What it found is returned in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// It ended by its own rule.
    Done,
    /// The time limit passed.
    TimeLimit,
    /// Its [`CancelToken`] was cancelled.
    Cancelled,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Done => "done",
            Self::TimeLimit => "time limit",
            Self::Cancelled => "cancelled",
        })
    }
}

/// Stops a run from another thread, a signal handler or a progress callback. Clones share a flag.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every run that holds this token to return what it has.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The kind of work that a [`Progress`] report counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Interior-point iterations.
    Sdp,
    /// Newton or SQP iterations.
    Refine,
    /// Steps along a branch.
    Continuation,
    /// Starts of the search.
    Search,
    /// Rounds of cuts.
    Cuts,
    /// Regions of a proof.
    Proof,
    /// Mixed cells of a start system.
    MixedCells,
    /// Homotopy paths.
    Homotopy,
    /// Steps of the exact method.
    Groebner,
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sdp => "SDP",
            Self::Refine => "refinement",
            Self::Continuation => "continuation",
            Self::Search => "search",
            Self::Cuts => "cuts",
            Self::Proof => "proof",
            Self::MixedCells => "mixed cells",
            Self::Homotopy => "homotopy",
            Self::Groebner => "Gröbner basis",
        })
    }
}

/// A report to the progress callback.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done.
    pub phase: Phase,
    /// How many of the phase's units are finished.
    pub done: u64,
    /// How many there are, where that is known.
    pub total: Option<u64>,
    /// How many distinct solutions are known, in phases that find them.
    pub solutions: Option<usize>,
    /// For a proof on a grid, the share of its tree that is still open, where each split halves a share.
    pub share_left: Option<f64>,
}

impl Progress {
    /// A report of `done` finished units.
    pub fn new(phase: Phase, done: u64) -> Self {
        Self { phase, done, total: None, solutions: None, share_left: None }
    }

    /// Adds the number of units in all.
    #[must_use]
    pub fn of(self, total: u64) -> Self {
        Self { total: Some(total), ..self }
    }

    /// Adds the number of solutions known.
    #[must_use]
    pub fn solutions(self, count: usize) -> Self {
        Self { solutions: Some(count), ..self }
    }
}

#[derive(Clone)]
pub(crate) struct Callback(pub(crate) Arc<dyn Fn(&Progress) + Send + Sync>);

impl fmt::Debug for Callback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
    }
}

/// The settings that every options type has. [`control_methods`] gives it their setters.
#[derive(Clone, Debug, Default)]
pub(crate) struct Control {
    pub(crate) time_limit: Option<Duration>,
    /// Zero stands for one thread a core.
    pub(crate) threads: usize,
    pub(crate) cancel: CancelToken,
    pub(crate) callback: Option<Callback>,
}

impl Control {
    /// More threads than this only cost memory.
    const MAX_THREADS: usize = 1024;

    /// Takes the time since `start` off the limit, for a call that has done some work already.
    pub(crate) fn count_from(&mut self, start: Instant) {
        self.time_limit = self.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
    }

    /// Starts the clock and runs `job` on a thread pool of the chosen size.
    pub(crate) fn run<R: Send>(&self, job: impl FnOnce(&Monitor) -> R + Send) -> R {
        let mut result = None;
        self.run_boxed(Box::new(|monitor| result = Some(job(monitor))));
        result.expect("the job has run")
    }

    /// Not generic, so that rayon's machinery is compiled once.
    fn run_boxed(&self, job: Box<dyn FnOnce(&Monitor) + Send + '_>) {
        let mut monitor = Monitor {
            deadline: self.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            threads: rayon::current_num_threads(),
            cancel: self.cancel.clone(),
            callback: self.callback.clone(),
        };
        if self.threads == 0 || self.threads == monitor.threads {
            // From outside the pool, every fork and join would put this thread to sleep and wake it.
            return rayon::scope(|_| job(&monitor));
        }
        monitor.threads = self.threads.min(Self::MAX_THREADS);
        match rayon::ThreadPoolBuilder::new().num_threads(monitor.threads).build() {
            Ok(pool) => pool.install(|| job(&monitor)),
            Err(cause) => {
                log::warn!("no pool of {} threads ({cause}); using the shared one", self.threads);
                job(&monitor)
            }
        }
    }
}

/// Writes the four setters that all options types share, for a type with a `control` field.
macro_rules! control_methods {
    () => {
        /// Returns what has been found once this much time has passed. There is no limit by default.
        #[must_use]
        pub fn time_limit(mut self, limit: std::time::Duration) -> Self {
            self.control.time_limit = Some(limit);
            self
        }

        /// Uses at most this many threads. The default, 0, is one for each core.
        #[must_use]
        pub fn threads(mut self, threads: usize) -> Self {
            self.control.threads = threads;
            self
        }

        /// Returns what has been found once `token` is cancelled.
        #[must_use]
        pub fn cancel_token(mut self, token: $crate::CancelToken) -> Self {
            self.control.cancel = token;
            self
        }

        /// Calls `callback` as the work goes on, possibly from several threads.
        #[must_use]
        pub fn on_progress(
            mut self,
            callback: impl Fn(&$crate::Progress) + Send + Sync + 'static,
        ) -> Self {
            self.control.callback = Some($crate::control::Callback(std::sync::Arc::new(callback)));
            self
        }
    };
}
pub(crate) use control_methods;

/// A running computation's link to its caller: when to stop, how many threads, where to report.
///
/// Users meet it only when they write an SDP backend. The default has no limit and one thread.
#[derive(Clone, Debug)]
pub struct Monitor {
    deadline: Option<Instant>,
    threads: usize,
    cancel: CancelToken,
    callback: Option<Callback>,
}

impl Default for Monitor {
    fn default() -> Self {
        Self { deadline: None, threads: 1, cancel: CancelToken::new(), callback: None }
    }
}

impl Monitor {
    /// Whether to return now. Once true, it stays true.
    pub fn should_stop(&self) -> bool {
        self.stop() != Stop::Done
    }

    /// The reason to give for a run that ends now.
    pub fn stop(&self) -> Stop {
        if self.cancel.is_cancelled() {
            Stop::Cancelled
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Stop::TimeLimit
        } else {
            Stop::Done
        }
    }

    /// The time until the limit, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// How many threads the computation may use.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Passes `progress` to the user's callback.
    pub fn report(&self, progress: Progress) {
        if let Some(Callback(callback)) = &self.callback {
            callback(&progress);
        }
    }

    /// The parallelism to hand to faer.
    pub(crate) fn par(&self) -> faer::Par {
        if self.threads > 1 { faer::Par::rayon(self.threads) } else { faer::Par::Seq }
    }

    /// For one of many tasks that run side by side: the same limits, one thread, no reports.
    pub(crate) fn for_task(&self) -> Self {
        Self { threads: 1, callback: None, ..self.clone() }
    }

    /// For the steps that turn what was found into a result: after a stop they get a moment more.
    pub(crate) fn with_grace(&self) -> Self {
        const GRACE: Duration = Duration::from_millis(400);
        match self.stop() {
            Stop::Done => Self {
                deadline: self.deadline.and_then(|end| end.checked_add(GRACE)),
                ..self.clone()
            },
            _ => Self {
                deadline: Some(Instant::now() + GRACE),
                cancel: CancelToken::new(),
                ..self.clone()
            },
        }
    }

    /// The same monitor, but stopping once `share` of the remaining time has passed.
    pub(crate) fn with_share_of_time(&self, share: f64) -> Self {
        let deadline = self.time_left().map(|left| Instant::now() + left.mul_f64(share));
        Self { deadline, ..self.clone() }
    }
}
