//! Runs the commands of `promised.txt` on the stored files.
//!
//! The lines under a command must be among those that it prints, in order. A line of JSON stands for
//! any object with those fields, where `<string>` and `<number>` stand for any such value.

use serde_json::Value;
use std::process::Command;

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/stored");
const BINARY: &str = env!("CARGO_BIN_EXE_kripq");

fn keeps(promised: &str, line: &str) -> bool {
    let (Ok(Value::Object(fields)), Ok(now)) =
        (serde_json::from_str(promised), serde_json::from_str::<Value>(line))
    else {
        return line == promised;
    };
    fields.iter().all(|(name, value)| match value.as_str() {
        Some("<string>") => now[name].is_string(),
        Some("<number>") => now[name].is_number(),
        _ => now.get(name) == Some(value),
    })
}

#[test]
fn each_command_prints_and_exits_as_it_did() {
    for case in include_str!("promised.txt").split("\n\n") {
        let [command, promised @ .., exit] = &case.lines().collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        let line = command.replacen("$ kripq", "\"$0\"", 1);
        let run =
            Command::new("sh").args(["-c", &line, BINARY]).current_dir(STORED).output().unwrap();
        let text = String::from_utf8_lossy(&run.stdout);
        let told = format!("{command}\n{text}{}", String::from_utf8_lossy(&run.stderr));
        let mut lines = text.lines();
        for promise in promised {
            assert!(lines.any(|line| keeps(promise, line)), "no `{promise}` in {told}");
        }
        assert_eq!(format!("exit {}", run.status.code().unwrap()), *exit, "{told}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn stored_history_is_offered_and_kept() {
    let home = tempfile::tempdir().unwrap();
    let (file, stored) = (home.path().join("kripq/history"), include_str!("stored/history"));
    std::fs::create_dir(file.parent().unwrap()).unwrap();
    std::fs::write(&file, stored).unwrap();
    let mut command = Command::new(BINARY);
    command.env("XDG_STATE_HOME", home.path()).env("TERM", "xterm").env("NO_COLOR", "1");
    let options = rexpect::session::Options::new().timeout_ms(Some(60_000));
    let mut terminal = rexpect::spawn_with_options(command, options).unwrap();
    terminal.exp_string("kripq>").unwrap();
    terminal.send("\x1b[A\r").and_then(|_| terminal.flush()).unwrap();
    terminal.exp_string("X = 42.").unwrap();
    assert!(std::fs::read_to_string(file).unwrap().starts_with(stored));
}
