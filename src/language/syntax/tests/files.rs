//! Files as people save them.

use super::*;
use crate::formats::smtlib;
use std::fs;
use std::path::Path;

const CLEAN: &str = "% l'état\np(café, 'a\u{a0}b').\nq(X) :- X > 1.\n";

/// The ways in which a text of Latin-1 characters gets saved. `comment` starts a comment.
fn saved_forms(clean: &str, comment: u8) -> [Vec<u8>; 13] {
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{clean}");
    [
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(clean, u16::to_le_bytes),
        wide(clean, u16::to_be_bytes),
        clean.chars().map(|c| c as u8).collect(),
        [&[comment][..], b" \x93quoted\x94\n", clean.as_bytes()].concat(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\t").trim_end().into(),
        clean.replace(' ', "\u{a0}").into(),
        format!("#!/usr/bin/env kripq\n{clean}").into(),
        format!("{clean}\x1a").into(),
    ]
}

#[test]
fn every_encoding_gives_the_same_program() {
    for bytes in saved_forms(CLEAN, b'%') {
        let program = load(&[decode("m.clp", &bytes).unwrap()]).unwrap();
        assert_eq!(listed(&program), listing(CLEAN), "{bytes:?}");
    }
}

#[test]
fn every_encoding_gives_the_same_horn_clauses() {
    let clean = "; l'état\n(declare-fun |café| (Int) Bool)\n(assert (café 1))\n";
    let written =
        |bytes: &[u8]| smtlib::write(&smtlib::read(&decode("m.smt2", bytes).unwrap()).unwrap());
    assert!(written(clean.as_bytes()).contains("(|café| x0)"));
    for bytes in saved_forms(clean, b';') {
        assert_eq!(written(&bytes), written(clean.as_bytes()), "{bytes:?}");
    }
}

#[test]
fn decoding_keeps_lines_and_what_is_quoted() {
    let text = |name, text: &str| decode(name, text.as_bytes()).unwrap().text.clone();
    assert_eq!(text("m.clp", "#!kripq\r\na.\rb."), "\na.\nb.");
    assert_eq!(text("m.smt2", "(x'\u{a0}|a\u{a0}b|\u{2009})"), "(x' |a\u{a0}b| )");
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let cause = |path: &Path| read_file(path).unwrap_err().message;
    assert!(cause(&folder.path().join("none.clp")).ends_with("none.clp`: there is no such file"));
    assert!(
        decode("a.out", b"\x7fELF\0\0\0\0\x01").unwrap_err().message.contains("text file: line 1")
    );
    if cfg!(unix) {
        assert!(cause(folder.path()).ends_with("it is a directory"));
        assert!(cause(Path::new("/dev/zero")).ends_with("the limit of 16 MiB"));
    }
}

#[test]
fn an_include_is_relative_to_its_file_and_read_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let read = |name| load(&[read_file(&path(name)).unwrap()]);
    fs::create_dir(path("my parts")).unwrap();
    fs::write(path("m.clp"), ":- include('my parts/a.clp'). :- include('my parts/b'). m.").unwrap();
    fs::write(path("my parts/a.clp"), "a. :- include(\"b.clp\").").unwrap();
    fs::write(path("my parts/b.clp"), "b.").unwrap();
    let loaded = read("m.clp").unwrap();
    assert_eq!(listed(&loaded), "a. b. m.");
    assert_eq!(loaded.included, [path("my parts/a.clp"), path("my parts/b.clp")]);

    fs::write(path("my parts/b.clp"), ":- include('../m.clp').").unwrap();
    assert_eq!(read("m.clp").unwrap_err()[0].message, "`../m.clp` includes itself");

    for level in 0..70 {
        fs::write(path(&format!("{level}.clp")), format!(":- include('{}.clp').", level + 1))
            .unwrap();
    }
    assert!(read("0.clp").unwrap_err()[0].message.contains("limit of 64 levels"));
}

#[test]
fn an_include_falls_back_on_the_built_in_files() {
    let built_in = |name: &str| (name == "sample.clp").then(|| Source::new(name, "k(K-V, K, V)."));
    let text = ":- include('sample.clp'). :- include('sample.clp').";
    let loaded = load_with(&[source(text)], &Options { integers: true, built_in }).unwrap();
    assert!(loaded.included.is_empty());
    // The query makes a pair of `K-V`, so the text is read again.
    let program = query(&loaded.program, &source("k(a-1, _, _)")).unwrap().program;
    assert_eq!(program.numbers(), crate::language::program::Numbers::Integers);
    assert_eq!(listed(&Loaded { program, ..loaded }), "k('-'(K, V), K, V).");
}
