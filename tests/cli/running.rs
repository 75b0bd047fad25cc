//! A child process that no test waits for without end.

use std::io::Read;
use std::process::{Child, Command, Output};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Hundreds of times what any of these runs needs. It tells a hang, and measures nothing.
const PATIENCE: Duration = Duration::from_secs(120);

/// It is killed when it is dropped, so a failed test leaves nothing behind.
pub struct Running {
    child: Child,
    stdout: Option<JoinHandle<Vec<u8>>>,
    stderr: Option<JoinHandle<Vec<u8>>>,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command.spawn().unwrap();
        let (stdout, stderr) = (child.stdout.take().map(drain), child.stderr.take().map(drain));
        Self { child, stdout, stderr }
    }

    /// Waits until `is_ready`, and fails if the process ends first.
    #[cfg(unix)]
    #[track_caller]
    pub fn wait_for(&mut self, what: &str, is_ready: impl Fn() -> bool) {
        poll(what, || {
            assert_eq!(self.child.try_wait().unwrap(), None, "it ended before {what}");
            is_ready().then_some(())
        });
    }

    #[cfg(unix)]
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    #[track_caller]
    pub fn finish(mut self) -> Output {
        let status = poll("the end of the process", || self.child.try_wait().unwrap());
        let [stdout, stderr] = [&mut self.stdout, &mut self.stderr]
            .map(|pipe| pipe.take().map_or(Vec::new(), |reader| reader.join().unwrap()));
        Output { status, stdout, stderr }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn drain(mut pipe: impl Read + Send + 'static) -> JoinHandle<Vec<u8>> {
    thread::spawn(move || {
        let mut bytes = Vec::new();
        pipe.read_to_end(&mut bytes).unwrap();
        bytes
    })
}

#[track_caller]
fn poll<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "still waiting for {what}");
        thread::sleep(Duration::from_millis(5));
    }
}
