//! The time and the peak memory of one process.
//!
//! Linux charges a new process with the peak of the one that started it. So each command is started by a fresh,
//! small copy of xtask, and not by the one that has generated the instances.

use std::ffi::OsString;
use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use wait_timeout::ChildExt;

/// The seconds after which a command is stopped.
pub(super) const TIME_LIMIT: u64 = 60;

#[derive(Serialize, Deserialize)]
pub(super) enum Watched {
    NotFound,
    TimedOut,
    Ended { success: bool, seconds: f64, peak_bytes: Option<u64>, stdout: String, stderr: String },
}

/// Runs `command` under a watcher, with the numerical libraries held to one thread.
pub(super) fn run(command: &[OsString]) -> Result<Watched> {
    let mut watcher = Command::new(std::env::current_exe()?);
    watcher.args(["watch", "--"]).args(command);
    watcher.envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"].map(|name| (name, "1")));
    Ok(serde_json::from_str(&crate::output(watcher.env("PYTHONDONTWRITEBYTECODE", "1"))?)?)
}

/// The watcher's side of [`run`].
pub(crate) fn watch(command: &[OsString]) -> Result<()> {
    println!("{}", serde_json::to_string(&observe(command)?)?);
    Ok(())
}

fn observe(command: &[OsString]) -> Result<Watched> {
    let start = Instant::now();
    let mut process = Command::new(&command[0]);
    process.args(&command[1..]).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = match process.spawn() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Watched::NotFound),
        child => child?,
    };
    let readers = [drain(child.stdout.take()), drain(child.stderr.take())];
    let Some(status) = child.wait_timeout(Duration::from_secs(TIME_LIMIT))? else {
        child.kill()?;
        child.wait()?;
        return Ok(Watched::TimedOut);
    };
    let seconds = start.elapsed().as_secs_f64();
    let [stdout, stderr] = readers.map(|reader| reader.join().expect("reading does not panic"));
    Ok(Watched::Ended {
        success: status.success(),
        seconds,
        peak_bytes: peak_bytes(),
        stdout: stdout?,
        stderr: stderr?,
    })
}

/// Reads a pipe as it fills, so that the child never waits for room.
fn drain(pipe: Option<impl Read + Send + 'static>) -> std::thread::JoinHandle<io::Result<String>> {
    std::thread::spawn(|| io::read_to_string(pipe.expect("the stream is piped")))
}

#[cfg(unix)]
fn peak_bytes() -> Option<u64> {
    use nix::sys::resource::{UsageWho, getrusage};

    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    Some(getrusage(UsageWho::RUSAGE_CHILDREN).ok()?.max_rss() as u64 * unit)
}

#[cfg(not(unix))]
fn peak_bytes() -> Option<u64> {
    None
}
