//! Each task of `tests/residual/tasks`: the time to load, specialize and write it.

use divan::Bencher;
use kripq::Session;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/residual/tasks");
const TASKS: &str = include_str!("../tests/residual/tasks/expected.tsv");

fn rows() -> impl Iterator<Item = Vec<&'static str>> {
    TASKS.lines().skip(1).map(|line| line.split('\t').collect())
}

#[divan::bench(args = rows().map(|row| row[0]), sample_count = 5)]
fn specialize(bencher: Bencher, name: &str) {
    let row = rows().find(|row| row[0] == name).expect("it is a row's name");
    let text =
        std::fs::read_to_string(format!("{FOLDER}/{}", row[1])).expect("the task has a file");
    bencher.bench_local(|| {
        let session = Session::from_text(&text).expect("the task loads");
        session.derive(row[2]).and_then(|mut run| run.residual()).expect("it specializes")
    });
}

fn main() {
    divan::main();
}
