//! Times whole processes, their start included.

use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use wait4::Wait4;

pub const KRIPQ: &str = env!("CARGO_BIN_EXE_kripq");

/// A quick run is repeated up to this often, for as long as the runs take less than `PATIENCE`.
const RUNS: usize = 20;
const PATIENCE: Duration = Duration::from_millis(600);

pub struct Run {
    /// That of the fastest run.
    pub time: Duration,
    /// The peak resident size, in bytes.
    pub memory: u64,
    pub output: String,
}

impl Run {
    pub fn best_of(command: &mut Command) -> io::Result<Run> {
        let start = Instant::now();
        let mut best = Run::once(command)?;
        for _ in (1..RUNS).take_while(|_| start.elapsed() < PATIENCE) {
            let run = Run::once(command)?;
            best.time = best.time.min(run.time);
            best.memory = best.memory.max(run.memory);
        }
        Ok(best)
    }

    fn once(command: &mut Command) -> io::Result<Run> {
        let (start, mut output) = (Instant::now(), String::new());
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        if let Some(mut pipe) = child.stdout.take() {
            pipe.read_to_string(&mut output)?;
        }
        let memory = child.wait4()?.rusage.maxrss;
        Ok(Run { time: start.elapsed(), memory, output })
    }

    pub fn milliseconds(&self) -> f64 {
        self.time.as_secs_f64() * 1e3
    }

    pub fn megabytes(&self) -> f64 {
        self.memory as f64 / 1e6
    }

    /// The first verdict that `kripq check` printed.
    pub fn verdict(&self) -> &str {
        self.output.split_whitespace().nth(1).unwrap_or("error")
    }
}
