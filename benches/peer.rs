//! The samples as whole processes, side by side with Z3 on the same problems.

mod process;

use process::{KRIPQ, Run};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

const SECONDS: &str = "5";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Row {
    name: String,
    ours: Run,
    /// `None` for a goal that has no Horn clauses.
    peer: Option<Run>,
}

impl Row {
    fn new(sample: &Path, goal: &str) -> Result<Row> {
        let kripq = |verb: &str| {
            let mut command = Command::new(KRIPQ);
            command.arg(verb).arg(sample).args(["--goal", goal, "--timeout", SECONDS]);
            command
        };
        let export = kripq("export").args(["--format", "smt2"]).output()?;
        let peer = export.status.success().then(|| z3(&export.stdout)).transpose()?;
        let name = format!("{} {goal}", sample.file_stem().unwrap_or_default().display());
        Ok(Row { name, ours: Run::best_of(&mut kripq("check"))?, peer })
    }

    fn peer_verdict(&self) -> &str {
        match self.peer.as_ref().map(|run| run.output.trim()) {
            Some("sat") => "holds",
            Some("unsat") => "fails",
            _ => "unknown",
        }
    }

    /// How many times faster kripq is, where both decide.
    fn ratio(&self) -> Option<f64> {
        let both = self.ours.verdict() != "unknown" && self.peer_verdict() != "unknown";
        Some(self.peer.as_ref().filter(|_| both)?.milliseconds() / self.ours.milliseconds())
    }

    fn print(&self) {
        let cells = |verdict: &str, run: &Run| {
            format!("{verdict:8}{:8.1}{:7.1}", run.milliseconds(), run.megabytes())
        };
        let peer = self.peer.as_ref().map(|run| cells(self.peer_verdict(), run));
        let ratio = self.ratio().map(|ratio| format!("{ratio:8.1}"));
        let ours = cells(self.ours.verdict(), &self.ours);
        let rest = peer.unwrap_or_default() + &ratio.unwrap_or_default();
        println!("{:32}{ours}   {rest}", self.name);
    }
}

fn z3(clauses: &[u8]) -> Result<Run> {
    let file = tempfile::Builder::new().suffix(".smt2").tempfile()?;
    std::fs::write(&file, clauses)?;
    let mut command = Command::new(std::env::var_os("Z3").unwrap_or("z3".into()));
    let run = Run::best_of(command.arg(format!("-T:{SECONDS}")).arg(file.path()));
    Ok(run.map_err(|error| format!("cannot run Z3, which scripts/bench installs: {error}"))?)
}

fn samples() -> Result<Vec<PathBuf>> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples"))?;
    let mut paths = folder.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn summarize(rows: &[Row]) {
    let ratios: Vec<f64> = rows.iter().filter_map(Row::ratio).collect();
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
    let ours = rows.iter().filter(|row| row.ours.verdict() != "unknown").map(|row| &row.ours);
    let decided = rows.iter().filter(|row| row.peer_verdict() != "unknown");
    let total = |name: &str, runs: Vec<&Run>, of: usize| {
        let time: f64 = runs.iter().map(|run| run.milliseconds()).sum();
        let peak = runs.iter().map(|run| run.megabytes()).fold(0.0, f64::max);
        println!("{name} decides {} of {of} in {time:.0} ms, within {peak:.1} MB.", runs.len());
    };
    println!();
    total("kripq", ours.collect(), rows.len());
    total(
        "Z3",
        decided.flat_map(|row| &row.peer).collect(),
        rows.iter().flat_map(|r| &r.peer).count(),
    );
    println!("Where both decide: geometric mean {mean:.1} times Z3's speed, least {least:.1}.");
}

fn main() -> Result<()> {
    let columns = |name: &str| format!("{name:8}{:>8}{:>7}", "ms", "MB");
    println!("{:32}{}   {}{:>8}", "", columns("kripq"), columns("Z3"), "ratio");
    let mut rows = Vec::new();
    for sample in samples()? {
        for goal in kripq::Session::from_file(&sample)?.goals() {
            let row = Row::new(&sample, &goal)?;
            row.print();
            if row.ratio().is_some() && row.ours.verdict() != row.peer_verdict() {
                return Err(format!("kripq and Z3 disagree on {}", row.name).into());
            }
            rows.push(row);
        }
    }
    summarize(&rows);
    Ok(())
}
