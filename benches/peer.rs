//! The samples, or the files of any folder, as whole processes, side by side with Z3.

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
            command.args(
                properties(sample)
                    .iter()
                    .flat_map(|file| ["--properties".as_ref(), file.as_path()]),
            );
            command
        };
        let export = kripq("export").args(["--format", "smt2"]).output()?;
        // Z3 gets the author's own Horn clauses if there are any, and else those of `export`.
        let own = std::fs::read(sample.with_extension("smt2")).ok();
        let own = own.filter(|text| !String::from_utf8_lossy(text).contains("(query"));
        let clauses = export.status.success().then(|| own.unwrap_or(export.stdout));
        let peer = clauses.map(|clauses| z3(&clauses)).transpose()?;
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

/// A net's properties are in the XML file of the same name.
fn properties(file: &Path) -> Option<PathBuf> {
    let is_net = file.extension().is_some_and(|extension| extension == "pnml");
    Some(file.with_extension("xml")).filter(|properties| is_net && properties.exists())
}

/// The files of the folder that was named, or else the samples.
fn samples() -> Result<Vec<PathBuf>> {
    let folder = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let folder = std::fs::read_dir(
        folder.unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/samples").into()),
    )?;
    let mut paths = folder.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| match path.extension().and_then(|extension| extension.to_str()) {
        Some("smt2") => !path.with_extension("clp").exists(),
        extension => matches!(extension, Some("clp" | "pnml")),
    });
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
        let files = [Some(sample.clone()), properties(&sample)];
        let Ok(session) = kripq::Session::from_files(files.iter().flatten()) else {
            println!("{} is refused.", sample.display());
            continue;
        };
        for goal in session.goals() {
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
