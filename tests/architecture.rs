//! The direction of imports. Tests may import anything.

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::BTreeMap;
use std::path::Path;

/// The entries of `src/`. Each may use those before it.
const ORDER: [&str; 14] = [
    "base", "arith", "logic", "language", "pipeline", "horn", "method", "theories", "temporal",
    "engines", "formats", "check", "session", "ui",
];

type Module = Vec<String>;

/// Each module, with its text before its tests, and without comments.
fn modules(folder: &Path, prefix: &[String], all: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_string();
        let module = if name == "mod" { prefix.to_vec() } else { [prefix, &[name]].concat() };
        if module
            .last()
            .is_some_and(|name| name.starts_with("test") || name == "lib" || name == "main")
        {
        } else if path.is_dir() {
            modules(&path, &module, all);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let code = lines.filter(|line| !line.trim_start().starts_with("//"));
            all.insert(module, code.collect::<Vec<_>>().join("\n"));
        }
    }
}

/// `a::{b, c::d}` as `a::b` and `a::c::d`.
fn expanded(tree: &str) -> Vec<Module> {
    let Some((prefix, inner)) = tree.split_once('{') else {
        let path = tree.split(" as ").next().unwrap().split("::").map(str::trim);
        return vec![path.filter(|name| !["", "self"].contains(name)).map(String::from).collect()];
    };
    let mut depth = 0;
    let branches = inner.trim_end().strip_suffix('}').unwrap().split(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 0
    });
    let branches: Vec<&str> = branches.filter(|branch| !branch.trim().is_empty()).collect();
    branches.iter().flat_map(|branch| expanded(&format!("{prefix}{}", branch.trim()))).collect()
}

struct Source(BTreeMap<Module, String>);

impl Source {
    fn read() -> Source {
        let mut all = BTreeMap::new();
        modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut all);
        Source(all)
    }

    fn absolute(&self, module: &[String], path: &[String]) -> Option<Module> {
        match path.first()?.as_str() {
            "crate" => Some(path[1..].to_vec()),
            "super" => {
                let steps = path.iter().take_while(|name| *name == "super").count();
                Some([&module[..module.len().saturating_sub(steps)], &path[steps..]].concat())
            }
            _ => {
                self.0.contains_key(&[module, &path[..1]].concat()).then(|| [module, path].concat())
            }
        }
    }

    /// The paths of its `use` lines: those that pass a name on, or else the others.
    fn uses(&self, module: &Module, is_public: bool) -> Vec<Module> {
        let text = self.0[module].replace("#[cfg(test)]\n", "test ");
        let starts: &[&str] = if is_public {
            &["\npub use ", "\npub(crate) use ", "\npub(super) use "]
        } else {
            &["\nuse "]
        };
        let text = format!("\n{text}");
        let trees = starts.iter().flat_map(|start| text.split(start).skip(1));
        let paths = trees.flat_map(|rest| expanded(rest.split(';').next().unwrap()));
        paths.filter_map(|path| self.absolute(module, &path)).collect()
    }

    /// Every path from the crate's root that it names, in a `use` line or in code.
    fn mentions(&self, module: &Module) -> Vec<Module> {
        let is_in_path = |c: char| c.is_alphanumeric() || "_:".contains(c);
        let words =
            self.0[module].split(|c| !is_in_path(c)).filter(|word| word.starts_with("crate::"));
        let inline =
            words.flat_map(expanded).map(|path| path[1..].to_vec()).filter(|path| !path.is_empty());
        inline.chain(self.uses(module, false)).chain(self.uses(module, true)).collect()
    }

    /// The file that defines what a path names.
    fn file_of(&self, path: &[String]) -> Option<Module> {
        let length = (1..=path.len()).rfind(|length| self.0.contains_key(&path[..*length]))?;
        let (module, name) = (path[..length].to_vec(), path.get(length));
        let passed_on =
            self.uses(&module, true).into_iter().find(|p| name.is_some() && p.last() == name);
        passed_on.map_or(Some(module), |path| self.file_of(&path))
    }
}

#[test]
fn each_folder_uses_only_those_before_it() {
    let source = Source::read();
    let rank = |path: &Module| ORDER.iter().position(|name| *name == path[0]);
    for module in source.0.keys() {
        assert!(rank(module).is_some(), "{module:?} has no place in the order");
        for path in source.mentions(module) {
            assert!(
                rank(&path).is_some() && rank(&path) <= rank(module),
                "{module:?} uses {path:?}"
            );
        }
    }
}

#[test]
fn no_engine_imports_another_and_only_the_check_imports_one() {
    let source = Source::read();
    for module in source.0.keys().filter(|module| module[0] != "check") {
        for path in source.mentions(module).iter().filter(|path| path[0] == "engines") {
            assert!(path.len() < 2 || module.starts_with(&path[..2]), "{module:?} uses {path:?}");
        }
    }
}

#[test]
fn the_front_ends_run_no_solver_and_read_no_format() {
    let source = Source::read();
    for module in source.0.keys().filter(|module| module[0] == "ui") {
        for path in source.mentions(module) {
            let is_work = ["horn", "theories", "formats"].contains(&&*path[0])
                || path.contains(&"smt".into());
            assert!(!is_work, "{module:?} uses {path:?}");
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let source = Source::read();
    let modules: Vec<&Module> = source.0.keys().collect();
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = modules.iter().map(|_| graph.add_node(())).collect();
    for (from, module) in modules.iter().enumerate() {
        for file in source.uses(module, false).iter().filter_map(|path| source.file_of(path)) {
            graph.update_edge(nodes[from], nodes[modules.binary_search(&&file).unwrap()], ());
        }
    }
    let names = |group: &Vec<NodeIndex>| {
        Vec::from_iter(group.iter().map(|at| modules[at.index()].join("/")))
    };
    let circles = tarjan_scc(&graph).into_iter().filter(|group| group.len() > 1);
    let circles: Vec<String> = circles.map(|group| names(&group).join(", ")).collect();
    assert!(circles.is_empty(), "{}", circles.join("\n"));
}
