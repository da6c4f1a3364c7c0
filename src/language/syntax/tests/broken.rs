//! The diagnostics for each program in `tests/broken`, as snapshots beside it.

use super::*;
use crate::base::diagnostic::Diagnostic;
use std::fmt::Write;
use std::path::Path;

fn report(diagnostics: &[Diagnostic]) -> String {
    let mut text = String::new();
    for diagnostic in diagnostics {
        writeln!(text, "{:?}: {}", diagnostic.severity, diagnostic.message).unwrap();
        for (span, remark) in &diagnostic.labels {
            writeln!(text, "  {}:{} `{}`: {remark}", span.line(), span.column(), span.text())
                .unwrap();
        }
        diagnostic.help.iter().for_each(|help| writeln!(text, "  help: {help}").unwrap());
    }
    text
}

#[test]
fn each_broken_program_is_explained() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/broken");
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "clp")) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let source = decode(&format!("{name}.clp"), &std::fs::read(&path).unwrap()).unwrap();
        let diagnostics = load(&[source]).map_or_else(std::convert::identity, |loaded| {
            [crate::language::lint::warnings(&loaded, &Budget::unlimited()), loaded.warnings]
                .concat()
        });
        assert!(!diagnostics.is_empty(), "{name}");
        insta::with_settings!(
            { snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true },
            { insta::assert_snapshot!(name, report(&diagnostics)) }
        );
    }
}
