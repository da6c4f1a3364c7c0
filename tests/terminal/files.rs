//! Where input comes from, where output goes, and names that are not plain.

use crate::support::Folder;
use std::io::Write;

const MODEL: &str = "initial(s(0)).\nt(s(X), s(X + 1)).\nelem(s(X), negative) :- X < 0.\n\
    property('Never negative', ag(not(negative))).\n";

fn folder() -> Folder {
    Folder::new().with("m.clp", MODEL)
}

#[test]
#[cfg(target_os = "linux")]
fn a_source_is_not_overwritten_under_any_name() {
    let export = "kripq export --format dot";
    for line in [
        format!("f=$(printf 'm\\377'); mv m.clp $f; {export} $f -o $f; c=$?; mv $f m.clp; exit $c"),
        format!("ln m.clp hard; {export} m.clp -o hard"),
        format!("ln -s m.clp soft; {export} m -o soft"),
        format!("{export} - -o m.clp < m.clp"),
        format!("{export} m.clp -o /dev/stdout >> m.clp"),
        format!("echo \":- include('m.clp').\" > top.clp; {export} top.clp -o m.clp"),
    ] {
        let folder = folder();
        let run = folder.shell(&line);
        assert_eq!((run.code, folder.read("m.clp")), (Some(2), MODEL.into()), "{line}");
        assert!(run.err.contains("was loaded from it"), "{line}: {run:?}");
    }
}

#[test]
fn an_open_stream_is_appended_to() {
    for target in ["/dev/stdout >> log", "/dev/stderr 2>> log", "/dev/fd/3 3>> log"] {
        let folder = folder().with("log", "earlier\n");
        folder.shell(&format!("kripq check m.clp --certificate {target}"));
        let log = folder.read("log");
        assert!(log.starts_with("earlier\n") && log.contains("(define-fun"), "{target}: {log}");
    }
    let folder = folder();
    folder.shell("kripq check m.clp -g 'Never negative' -g false --certificate /dev/stdout > log");
    let log = folder.read("log");
    assert!(log.contains(": holds") && log.contains("(define-fun") && log.contains(": fails"));
}

#[test]
fn a_dangling_link_is_followed() {
    let folder = folder();
    folder.shell("mkdir d; ln -s tree.dot d/link; kripq export m.clp --format dot -o d/link");
    assert!(folder.path("d/link").is_symlink() && folder.read("d/tree.dot").contains("digraph"));
    assert_eq!(folder.shell("ln -s a a; kripq export m.clp --format dot -o a").code, Some(2));
}

#[test]
fn a_property_may_have_any_name() {
    let folder = folder();
    for line in ["specialize m.clp", "export m.clp -f dot", "check m.clp -g \"'Never negative'\""] {
        assert_eq!(folder.shell(&format!("kripq {line}")).code, Some(0), "{line}");
    }
    let run = folder.script(":load m.clp\n:start\n:bottomup\n:why Never negative\n");
    assert_eq!((run.verdicts(), run.code), (vec!["Never negative: holds"; 2], Some(0)));
}

#[test]
fn a_dash_is_standard_input() {
    let folder = folder();
    let run = folder.shell("kripq export m.clp --format smt2 | kripq check - --json");
    assert_eq!((&run.json()[0]["file"], &run.json()[0]["answer"]), (&"-".into(), &"sat".into()));
    assert_eq!(folder.shell("kripq query - 't(s(1), T)' < m.clp").out, "T = s(2)\n");
    assert!(folder.shell("echo 'p :- .' | kripq check -").err.contains("<stdin>:1:"));
    assert_eq!(folder.script(":load -\n").code, Some(2));
}

#[test]
fn a_compressed_file_is_unpacked() {
    let text = folder().kripq(&["export", "m.clp", "--format", "smt2"]).out;
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text.as_bytes()).unwrap();
    let packed = encoder.finish().unwrap();
    let folder = Folder::new().with("m.smt2.gz", &packed).with("cut.smt2.gz", &packed[..30]);
    for line in ["kripq check m.smt2.gz", "kripq check - < m.smt2.gz"] {
        assert_eq!(folder.shell(line).verdicts(), ["safe: holds"], "{line}");
    }
    assert!(folder.kripq(&["check", "cut.smt2.gz"]).err.contains("gzip"));
}

#[test]
fn a_script_whose_phase_1_runs_out_of_time_exits_3() {
    let script = ":load kanban.clp\n:set timeout 0.001\n:specialize\n";
    assert_eq!(Folder::new().script(script).code, Some(3));
    assert_eq!(Folder::new().script(format!("{script}:nothing\n")).code, Some(2));
}
