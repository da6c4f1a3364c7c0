//! Z3 as an independent judge in tests.

use super::sexp::Table;
use crate::base::source::Source;
use std::ffi::OsString;
use std::io::Write;
use std::process::Command;

pub(crate) struct Z3(OsString);

impl Z3 {
    /// The binary that the variable `Z3` names, or `z3` on the `PATH`. Without one a test is
    /// skipped, with a note; but where `CI` is set, it fails.
    pub(crate) fn find() -> Option<Z3> {
        let binary = std::env::var_os("Z3").unwrap_or_else(|| "z3".into());
        if Command::new(&binary).arg("--version").output().is_ok_and(|run| run.status.success()) {
            return Some(Z3(binary));
        }
        assert!(std::env::var_os("CI").is_none(), "CI needs Z3: set Z3, or put z3 on the PATH");
        // Written past the harness, which hides what a passing test prints.
        writeln!(std::io::stderr(), "note: Z3 was not found, so a test is skipped").unwrap();
        None
    }

    fn output(&self, script: &str, limit: &str) -> String {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(script.as_bytes()).unwrap();
        let run = Command::new(&self.0).args(["-smt2", limit]).arg(file.path()).output();
        String::from_utf8_lossy(&run.unwrap().stdout).into_owned()
    }

    /// Whether it says `sat` to the assertions within a second.
    pub(crate) fn proves_safe(&self, clauses: &str) -> bool {
        self.output(&format!("{clauses}(check-sat)"), "-T:1").trim() == "sat"
    }

    /// The lines that Z3 prints for a script. It must report no error.
    pub(crate) fn run(&self, script: &str) -> Vec<String> {
        let output = self.output(script, "-T:120");
        assert!(!output.contains("(error"), "{output}\n{script}");
        output.lines().map(String::from).collect()
    }

    /// Whether each `assert` of the script `clauses` is valid, with the `define-fun`s of
    /// `certificate` in place of its `declare-fun`s.
    pub(crate) fn accepts(&self, clauses: &str, certificate: &str) -> bool {
        let table = Table::scan(&Source::new("clauses", clauses)).unwrap();
        let (mut script, mut count) = (certificate.to_string(), 0);
        let mut sorts = String::new();
        let check = match certificate.contains("is_int") {
            true => "(check-sat-using (then simplify purify-arith simplify solve-eqs smt))",
            false => "(check-sat)",
        };
        for command in table.commands() {
            let mut items = command.items();
            match items.next().and_then(|word| word.symbol()) {
                Some("assert") => {
                    let clause = items.next().unwrap().text();
                    script += &format!("(push) (assert (not {clause})) {check} (pop)\n");
                    count += 1;
                }
                Some("define-fun") => script += command.text(),
                Some("define-sort" | "declare-datatype" | "declare-datatypes") => {
                    sorts += command.text();
                }
                Some("rule" | "query") => panic!("only assertions can be checked"),
                _ => {}
            }
        }
        self.run(&(sorts + &script)) == vec!["unsat"; count]
    }
}
