//! Ctrl-C, and SIGTERM as `timeout` and job schedulers send it.
//!
//! SIGHUP is left alone, since a handler for it would undo `nohup`.

use crate::progress::Bar;
use polyrank::CancelToken;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{io, process, thread};

/// `timeout` and job schedulers may signal twice at once. Signals this close count as one.
const SAME_REQUEST: Duration = Duration::from_millis(500);
const POLL: Duration = Duration::from_millis(20);
/// Shells give a process that signal n has ended this exit status plus n.
const SIGNALLED: i32 = 128;

/// The first signal cancels the run, and a later one ends the process.
pub fn catch(cancel: CancelToken, bar: Bar) -> io::Result<()> {
    let pending = Arc::new(AtomicUsize::new(0));
    let (received, mut first) = (pending.clone(), None);
    thread::Builder::new().spawn(move || {
        loop {
            thread::sleep(POLL);
            if let signal @ 1.. = received.swap(0, Ordering::Relaxed) {
                cancel.cancel();
                if first.get_or_insert_with(Instant::now).elapsed() > SAME_REQUEST {
                    bar.clear();
                    process::exit(SIGNALLED + signal as i32);
                }
            }
        }
    })?;
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_usize(signal, pending.clone(), signal as usize)?;
    }
    Ok(())
}
