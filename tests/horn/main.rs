//! `kripq solve`, as a harness calls it.
#![cfg(feature = "terminal")]

use flate2::{Compression, write::GzEncoder};
use std::io::Write;
use std::process::Command;

const RULES: &str = "(declare-rel p ((Array Int Int))) (declare-var a (Array Int Int))
    (rule (p ((as const (Array Int Int)) 0)))
    (rule (=> (p a) (p (store a 1 (+ (select a 1) 1)))))";

/// The exit code, standard output and standard error.
fn solve(name: &str, bytes: &[u8]) -> (Option<i32>, String, String) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(name);
    std::fs::write(&file, bytes).unwrap();
    let run = Command::new(env!("CARGO_BIN_EXE_kripq")).arg("solve").arg(file).output().unwrap();
    let [out, err] = [run.stdout, run.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (run.status.code(), out, err)
}

#[test]
fn each_query_gets_the_word_that_z3_gives_it() {
    let text = format!(
        "{RULES} (query (and (p a) (= (select a 1) 3))) (query (and (p a) (< (select a 1) 0)))
         (rule (p ((as const (Array Int Int)) (- 1)))) (query (and (p a) (< (select a 1) 0)))"
    );
    assert_eq!(solve("a.smt2", text.as_bytes()), (Some(0), "sat\nunsat\nsat\n".into(), "".into()));
}

#[test]
fn a_compressed_file_gets_its_answer_and_its_model() {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    write!(packer, "(declare-fun p (Int) Bool) (assert (p 1)) (check-sat) (get-model)").unwrap();
    let (code, out, _) = solve("a.smt2.gz", &packer.finish().unwrap());
    assert!(code == Some(0) && out.starts_with("sat\n(\n(define-fun p ((x0 Int)) Bool"), "{out}");
}

#[test]
fn standard_output_has_nothing_but_answers() {
    let (code, out, err) = solve("a.smt2", b"(assert false) (check-sat) (get-model)");
    assert!(code == Some(0) && out == "unsat\n" && err.contains("no model"), "{err}");
    let open = b"(assert (forall ((x Int)) (=> (= x 0) (= (div x x) 1)))) (check-sat)";
    assert_eq!(solve("a.smt2", open).1, "unknown\n");
    let (code, out, err) = solve("a.smt2", b"(declare-fun p ((_ BitVec 8)) Bool) (check-sat)");
    assert!(code == Some(2) && out.is_empty() && err.contains("bit vectors"), "{err}");
}
