//! What every command shares: the clock, the threads, signals and progress.

use crate::failure::{Failure, Result};
use crate::progress::Bar;
use crate::signals;
use clap::{ArgAction, Args};
use log::LevelFilter;
use polyrank::{CancelToken, Stop};
use std::sync::OnceLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How long the [watched](Runtime::watch) steps of a command may go on after the run is stopped.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Debug, Args)]
#[group(id = "common")]
#[command(next_help_heading = "Common options")]
pub struct Flags {
    /// Print one JSON object in place of the table
    #[arg(long, global = true)]
    pub json: bool,
    /// Use at most T threads; 0 is one for each core
    #[arg(long, global = true, value_name = "T", default_value_t = 0)]
    threads: usize,
    /// Print what has been found after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Show no progress bar and no warnings
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    quiet: bool,
    /// Log the solvers' steps to standard error; twice for more
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
}

#[derive(Debug)]
pub struct Runtime {
    pub threads: usize,
    pub cancel: CancelToken,
    pub bar: Bar,
    deadline: Option<Instant>,
    /// When a watched step was first seen to outlast the run.
    overdue: OnceLock<Instant>,
}

impl Runtime {
    pub fn start(flags: &Flags) -> Self {
        let deadline = flags.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let bar = Bar::new(flags.quiet);
        if log::set_logger(Box::leak(Box::new(bar.clone()))).is_ok() {
            log::set_max_level(match flags.verbose {
                _ if flags.quiet => LevelFilter::Off,
                0 => LevelFilter::Warn,
                1 => LevelFilter::Debug,
                _ => LevelFilter::Trace,
            });
        }
        // This holds the work between the solvers to the limit too. They apply it themselves.
        if (1..std::thread::available_parallelism().map_or(1, usize::from)).contains(&flags.threads)
        {
            let _ = rayon::ThreadPoolBuilder::new().num_threads(flags.threads).build_global();
        }
        let cancel = CancelToken::new();
        if let Err(cause) = signals::catch(cancel.clone(), bar.clone()) {
            log::warn!("a signal may end the run without a result: {cause}");
        }
        Self { threads: flags.threads, cancel, bar, deadline, overdue: OnceLock::new() }
    }

    /// The limit counts from the start of the process, over all the steps of a command.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Runs a step that may not look at the clock for a long time, such as reading a file, on a
    /// thread of its own. If the run is stopped and the step does not end soon, it is left behind.
    pub fn watch<T: Send + 'static, E: Into<Failure> + Send + 'static>(
        &self,
        activity: &'static str,
        step: impl FnOnce() -> Result<T, E> + Send + 'static,
    ) -> Result<T> {
        const POLL: Duration = Duration::from_millis(20);
        self.bar.announce(activity);
        let (sender, receiver) = mpsc::channel();
        let worker = std::thread::Builder::new().spawn(move || drop(sender.send(step())));
        let worker = worker.map_err(Failure::Thread)?;
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(outcome) => {
                    self.bar.announce("working");
                    return outcome.map_err(Into::into);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(worker.join().expect_err("it sent nothing"))
                }
            }
            let stop = self.stop();
            if stop != Stop::Done && self.overdue.get_or_init(Instant::now).elapsed() > GRACE {
                return Err(Failure::Stopped { stop, activity });
            }
        }
    }

    fn stop(&self) -> Stop {
        match self.time_left() {
            _ if self.cancel.is_cancelled() => Stop::Cancelled,
            Some(Duration::ZERO) => Stop::TimeLimit,
            _ => Stop::Done,
        }
    }

    pub fn finish(self) {
        self.bar.clear();
    }
}

/// Gives the [`Runtime`]'s settings to any of the library's options types.
macro_rules! controlled {
    ($runtime:expr, $options:expr) => {{
        let bar = $runtime.bar.clone();
        let options = $options
            .threads($runtime.threads)
            .cancel_token($runtime.cancel.clone())
            .on_progress(move |progress| bar.show(progress));
        match $runtime.time_left() {
            Some(limit) => options.time_limit(limit),
            None => options,
        }
    }};
}
pub(crate) use controlled;

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, at least 0")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
