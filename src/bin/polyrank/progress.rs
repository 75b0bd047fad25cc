//! Standard error: the progress bar, which is drawn only on a terminal, and the log.

use indicatif::{ProgressBar, ProgressStyle};
use polyrank::Progress;
use std::io::Write;
use std::time::Duration;

#[derive(Clone, Debug)]
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new(quiet: bool) -> Self {
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
        if !bar.is_hidden() {
            bar.set_style(style(false));
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Self(bar)
    }

    pub fn show(&self, progress: &Progress) {
        let Self(bar) = self;
        if bar.is_hidden() {
            return;
        }
        if progress.total.is_some() != bar.length().is_some() {
            bar.set_style(style(progress.total.is_some()));
        }
        let (mut message, phase) = (progress.done.to_string(), progress.phase);
        match progress.total {
            Some(total) => {
                bar.set_length(total);
                message += &format!("/{total}");
            }
            None => bar.unset_length(),
        }
        if let Some(count) = progress.solutions {
            message += &format!(", {count} found");
        }
        if let Some(share) = progress.share_left {
            message += &format!(", {share:.1e} of the tree left");
        }
        bar.set_position(progress.done);
        bar.set_message(format!("{phase} {message}"));
    }

    /// Names a step that has nothing to count.
    pub fn announce(&self, activity: &'static str) {
        self.0.set_style(style(false));
        self.0.unset_length();
        self.0.set_message(activity);
    }

    pub fn clear(&self) {
        self.0.finish_and_clear();
    }
}

/// The library's messages, written above the bar.
impl log::Log for Bar {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.target().starts_with("polyrank")
    }

    fn log(&self, record: &log::Record<'_>) {
        if self.enabled(record.metadata()) {
            let level = record.level().as_str().to_lowercase();
            // A closed standard error is no reason to end the run.
            let _ = self.0.suspend(|| writeln!(std::io::stderr(), "{level}: {}", record.args()));
        }
    }

    fn flush(&self) {}
}

fn style(with_total: bool) -> ProgressStyle {
    let template = match with_total {
        true => "{spinner} {elapsed:>4} [{bar:30}] {wide_msg}",
        false => "{spinner} {elapsed:>4} {wide_msg}",
    };
    ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> ")
}
