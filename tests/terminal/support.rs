//! Runs the binary in a folder of its own.

use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_kripq");

/// A command whose output, which occurs nowhere else, separates the parts of a transcript.
const SEPARATOR: &str = ":help quit\n";

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    /// `None` after a signal.
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn with(self, name: &str, text: impl AsRef<[u8]>) -> Folder {
        std::fs::write(self.path(name), text).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The folder is also its home, and `kripq` on its path is the binary under test.
    pub fn command(&self, program: &str) -> Command {
        let binaries = std::path::Path::new(BINARY).parent().unwrap();
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("HOME", self.0.path()).env("PATH", path);
        for name in ["XDG_STATE_HOME", "NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            command.env_remove(name);
        }
        command
    }

    pub fn kripq(&self, args: &[&str]) -> Run {
        run(self.command(BINARY).args(args), b"")
    }

    pub fn script(&self, input: impl AsRef<[u8]>) -> Run {
        run(self.command(BINARY).args(["--jobs", "1"]), input.as_ref())
    }

    pub fn shell(&self, line: &str) -> Run {
        run(self.command("sh").args(["-c", line]), b"")
    }

    /// What each input prints in one session, with both streams merged as on a screen.
    pub fn dialogue(&self, inputs: &[&str]) -> Vec<String> {
        let separator = self.script(SEPARATOR).out;
        let script: String = inputs.iter().map(|input| format!("{input}\n{SEPARATOR}")).collect();
        let merged = run(self.command("sh").args(["-c", "kripq --jobs 1 2>&1"]), script.as_bytes());
        let outputs: Vec<String> =
            merged.out.split_terminator(&separator).map(String::from).collect();
        assert_eq!(outputs.len(), inputs.len(), "{merged:?}");
        outputs
    }
}

pub fn run(command: &mut Command, input: &[u8]) -> Run {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let (mut stdin, mut stderr) = (child.stdin.take().unwrap(), child.stderr.take().unwrap());
    let (mut out, mut err) = (String::new(), String::new());
    std::thread::scope(|scope| {
        // The program may leave before it has read everything.
        scope.spawn(move || stdin.write_all(input).ok());
        scope.spawn(|| stderr.read_to_string(&mut err).unwrap());
        child.stdout.take().unwrap().read_to_string(&mut out).unwrap();
    });
    Run { code: child.wait().unwrap().code(), out, err }
}

impl Run {
    pub fn json(&self) -> Vec<serde_json::Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The lines that start `GOAL: VERDICT`, up to the end of the verdict.
    pub fn verdicts(&self) -> Vec<&str> {
        let verdict = |line| {
            let words = [": holds", ": fails", ": unknown"].into_iter();
            let end = words.filter_map(|word| Some(str::find(line, word)? + word.len())).min()?;
            str::get(line, ..end).filter(|start| !start.starts_with(' '))
        };
        self.out.lines().filter_map(verdict).collect()
    }
}

/// The output of `input` with `#` for each time. A table of times loses all its numbers.
pub fn masked(input: &str, output: &str) -> String {
    let is_table = input.contains("compare");
    let line = |line: &str| {
        let words: Vec<&str> =
            line.split(' ').filter(|word| !is_table || !word.is_empty()).collect();
        let word = |at: usize| {
            let unit = words.get(at + 1).map(|next| next.trim_end_matches([',', '.', ')']));
            let is_number = words[at].parse::<f64>().is_ok();
            if is_number && (is_table || unit == Some("ms")) { "#" } else { words[at] }
        };
        (0..words.len()).map(word).collect::<Vec<_>>().join(" ") + "\n"
    };
    output.lines().map(line).collect()
}
