//! Names for predicates and variables in a language that has words of its own.

use super::{Horn, Predicate};
use crate::language::program::Symbol;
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

/// Distinct names for `count` variables of a program: the `given` ones with a capital, and for the
/// others `A` to `Z`, then `A1` to `Z1`, and so on.
pub(super) fn variable_names(given: &[Option<Symbol>], count: usize) -> Vec<String> {
    let mut taken: FxHashMap<String, usize> = FxHashMap::default();
    let mut own = |symbol: Symbol| {
        let words = symbol.name().split(|c: char| !c.is_ascii_alphanumeric());
        let stem = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
        let first = stem.chars().next().filter(char::is_ascii_alphabetic)?;
        let stem = format!("{}{}", first.to_ascii_uppercase(), &stem[1..]);
        let mut name = stem.clone();
        while taken.contains_key(&name) {
            let suffix = taken.entry(stem.clone()).and_modify(|last| *last += 1).or_default();
            name = format!("{stem}_{suffix}");
        }
        taken.insert(name.clone(), 1);
        Some(name)
    };
    let names: Vec<_> = (0..count).map(|var| own((*given.get(var)?)?)).collect();
    let plain = |number: usize| {
        let letter = char::from(b'A' + (number % 26) as u8);
        if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
    };
    let mut spare = (0..).map(plain).filter(|name: &String| !taken.contains_key(name));
    names.into_iter().filter_map(|name| name.or_else(|| spare.next())).collect()
}
