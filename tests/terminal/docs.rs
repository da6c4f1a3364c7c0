//! Every transcript in the README and in `docs/` is what the binary prints.
//!
//! A transcript is a fenced block tagged `kripq`. Input starts with `kripq> ` and goes on with
//! `  ...> `, or is a shell command after `$ `. The REPL input of one file is one session.
//! A line `...` stands for any lines. `KRIPQ_BLESS=1 cargo test docs` rewrites what differs.

use crate::support::{Folder, masked};
use std::ops::Range;
use std::path::{Path, PathBuf};

struct Exchange {
    is_shell: bool,
    input: String,
    /// The lines of the file that show its output.
    output: Range<usize>,
}

fn exchanges(lines: &[&str]) -> Vec<Exchange> {
    let (mut all, mut is_inside) = (Vec::<Exchange>::new(), false);
    for (index, line) in lines.iter().enumerate() {
        let (output, shell) = (index + 1..index + 1, line.strip_prefix("$ "));
        if line.starts_with("```") {
            is_inside = *line == "```kripq";
        } else if !is_inside {
        } else if let Some(input) = line.strip_prefix("kripq> ").or(shell) {
            all.push(Exchange { is_shell: shell.is_some(), input: input.into(), output });
        } else if let Some(more) = line.strip_prefix("  ...> ") {
            let last = all.last_mut().unwrap();
            (last.input, last.output) = (format!("{}\n{more}", last.input), output);
        } else {
            all.last_mut().expect("a transcript starts with input").output.end = index + 1;
        }
    }
    all
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        [dots, rest @ ..] if dots.trim() == "..." => {
            (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..]))
        }
        [first, rest @ ..] => actual.first() == Some(first) && matches(rest, &actual[1..]),
    }
}

/// The text with each transcript that differs replaced by the true one, and the differences.
fn corrected(text: &str) -> (String, Vec<String>) {
    let (lines, folder) = (text.lines().collect::<Vec<_>>(), Folder::new());
    let exchanges = exchanges(&lines);
    let typed = exchanges.iter().filter(|exchange| !exchange.is_shell);
    let mut answers =
        folder.dialogue(&typed.map(|e| e.input.as_str()).collect::<Vec<_>>()).into_iter();
    let joined = |range: Range<usize>| {
        lines[range].iter().map(|line| format!("{line}\n")).collect::<String>()
    };
    let (mut result, mut differences, mut done) = (String::new(), Vec::new(), 0);
    for Exchange { is_shell, input, output } in exchanges {
        let actual = match is_shell {
            true => folder.shell(&format!("exec 2>&1; {input}")).out,
            false => answers.next().unwrap(),
        };
        let [shown, real] =
            [&joined(output.clone()), &actual].map(|text| masked(&input, text.trim_end()));
        if !matches(&shown.lines().collect::<Vec<_>>(), &real.lines().collect::<Vec<_>>()) {
            differences.push(format!("line {}: `{input}` prints\n{actual}", output.start));
            result += &(joined(done..output.start) + &actual);
            done = output.end;
        }
    }
    (result + &joined(done..lines.len()), differences)
}

fn documents() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let all = pages.chain([root.join("README.md")]);
    all.filter(|path| path.is_file() && path.extension().is_some_and(|e| e == "md")).collect()
}

#[test]
fn transcripts_are_true() {
    let mut report = String::new();
    for path in documents() {
        let (text, differences) = corrected(&std::fs::read_to_string(&path).unwrap());
        if std::env::var_os("KRIPQ_BLESS").is_none() {
            report.extend(
                differences.iter().map(|difference| format!("{}, {difference}\n", path.display())),
            );
        } else if !differences.is_empty() {
            std::fs::write(path, text).unwrap();
        }
    }
    assert!(report.is_empty(), "{report}\nKRIPQ_BLESS=1 rewrites these.");
}

#[test]
fn a_false_transcript_is_found_and_mended() {
    let page = |answer: &str| {
        format!("```kripq\nkripq> X =\n  ...> 1 + 1.\n{answer}\nkripq> :help\n...\n```\n")
    };
    let (text, differences) = corrected(&page("X = 3."));
    assert_eq!((text, differences.len()), (page("X = 2."), 1));
}

#[test]
fn each_source_file_that_the_manual_names_exists() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    for document in documents() {
        let text = std::fs::read_to_string(&document).unwrap();
        for path in text.split('`').filter(|code| code.ends_with(".rs") && code.contains('/')) {
            let exists =
                [root.join(path), root.join("src").join(path)].iter().any(|it| it.exists());
            assert!(exists, "{path} in {}", document.display());
        }
    }
}

#[test]
fn the_manual_names_every_command() {
    let manual = include_str!("../../docs/commands.md");
    let help = Folder::new().script(":help").out;
    let commands: Vec<&str> =
        help.split_whitespace().filter(|word| word.starts_with(':') && *word != ":-").collect();
    assert!(commands.len() > 20);
    for command in commands {
        assert!(manual.contains(&format!("`{command}")), "{command}");
    }
}
