//! Names for the predicates in a language that has words of its own.

use super::{Horn, Predicate};
use rustc_hash::{FxHashMap, FxHashSet};

impl Horn {
    /// A distinct name for each predicate: its own where `is_allowed`, else its `stem` with
    /// the first suffix `_1`, `_2`, ... that no other has.
    pub(crate) fn distinct_names(
        &self,
        is_allowed: impl Fn(&Predicate) -> bool,
        stem: impl Fn(&str) -> String,
    ) -> Vec<String> {
        let given: FxHashSet<&str> = self.predicates.iter().map(|p| p.name.as_str()).collect();
        let mut kept = FxHashSet::default();
        let mut suffixes: FxHashMap<String, usize> = FxHashMap::default();
        let mut names = Vec::with_capacity(self.predicates.len());
        for predicate in &self.predicates {
            let mut name = predicate.name.clone();
            if !is_allowed(predicate) || !kept.insert(predicate.name.as_str()) {
                let stem = stem(&name);
                let suffix = suffixes.entry(stem.clone()).or_default();
                while given.contains(name.as_str()) {
                    *suffix += 1;
                    name = format!("{stem}_{suffix}");
                }
            }
            names.push(name);
        }
        names
    }

    /// `stem` with as many underscores as it takes for no name to be that and then digits.
    pub(crate) fn free_prefix(stem: &str, names: &[String]) -> String {
        let taken: FxHashSet<&str> = names.iter().filter_map(|name| numbered(name)).collect();
        let mut prefix = String::from(stem);
        while taken.contains(prefix.as_str()) {
            prefix.push('_');
        }
        prefix
    }
}

/// What stands before the digits that end the name, if any do.
pub(super) fn numbered(name: &str) -> Option<&str> {
    Some(name.trim_end_matches(|c: char| c.is_ascii_digit())).filter(|stem| *stem != name)
}
