//! What Tab offers.

use super::commands::{self, Argument};
use super::settings::values_of;
use crate::language::program::ctl::{OPERATORS, YIELDING};
use crate::session::samples;
use rustyline::completion::{FilenameCompleter, Pair};

/// The names that depend on what is loaded and derived, quoted and escaped as they are typed.
#[derive(Default)]
pub(super) struct Vocabulary {
    pub(super) goals: Vec<String>,
    /// The elementary properties.
    pub(super) elementary: Vec<String>,
    pub(super) predicates: Vec<String>,
    /// The predicates of the derived clauses.
    pub(super) derived: Vec<String>,
}

impl Vocabulary {
    /// Where the word that ends the line starts, and what it may become.
    pub(super) fn complete(&self, line: &str) -> (usize, Vec<Pair>) {
        let word = line.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let start =
            line.rfind('\'').filter(|_| line.matches('\'').count() % 2 == 1).unwrap_or(word);
        let names = || commands::all().map(|command| command.name).collect();
        let Some(command) = line.trim_start().strip_prefix(':').filter(|c| !c.starts_with('-'))
        else {
            return offer(line, start, words(&self.predicates).collect(), "");
        };
        let Some((name, rest)) = command.split_once(' ') else {
            let meant = commands::find(command).map(|command| vec![command.name]);
            return offer(line, start, meant.unwrap_or_else(|_| names()), " ");
        };
        let rest = rest.trim_start();
        let candidates = match commands::find(name).map_or(Argument::None, |c| c.argument) {
            Argument::None => Vec::new(),
            Argument::File => return files(line),
            Argument::Program => return programs(line, rest),
            Argument::Command => names(),
            Argument::Words(words) => words.to_vec(),
            Argument::Setting => {
                return offer(line, start, values_of(rest.split_once(' ').map(|s| s.0)), " ");
            }
            Argument::Predicate | Argument::Text => words(&self.predicates).collect(),
            Argument::Definition => words(&self.derived).chain(words(&self.goals)).collect(),
            Argument::Goal if rest.contains('(') => {
                let operators = OPERATORS.iter().chain(&YIELDING).map(|(name, _)| *name);
                words(&self.elementary).chain(operators).collect()
            }
            Argument::Goal if self.goals.iter().any(|goal| goal.starts_with(rest)) => {
                words(&self.goals).collect()
            }
            Argument::Goal => words(&self.predicates).collect(),
        };
        offer(line, start, candidates, "")
    }
}

fn words(list: &[String]) -> impl Iterator<Item = &str> {
    list.iter().map(String::as_str)
}

fn offer(line: &str, start: usize, mut words: Vec<&str>, suffix: &str) -> (usize, Vec<Pair>) {
    words.retain(|word| word.starts_with(&line[start..]));
    words.sort_by_key(|word| {
        (word.trim_end_matches(|c: char| c.is_ascii_digit()), word.len(), *word)
    });
    words.dedup();
    let pair = |word: &str| Pair { display: word.into(), replacement: format!("{word}{suffix}") };
    (start, words.into_iter().map(pair).collect())
}

fn files(line: &str) -> (usize, Vec<Pair>) {
    let found = FilenameCompleter::new().complete_path(line, line.len());
    let (start, mut pairs) = found.unwrap_or((line.len(), Vec::new()));
    // The editor would send such a name to the terminal as it is.
    pairs.retain(|pair| !pair.replacement.contains(char::is_control));
    (start, pairs)
}

fn programs(line: &str, path: &str) -> (usize, Vec<Pair>) {
    let (start, mut pairs) = files(line);
    if line[start..] == *path {
        let names = samples::all().iter().map(|sample| sample.name);
        let unseen =
            names.filter(|name| pairs.iter().all(|pair| pair.replacement != *name)).collect();
        pairs.extend(offer(line, start, unseen, "").1);
    }
    (start, pairs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_argument_is_completed_from_its_own_kind_of_name() {
        let list = |words: &str| words.split(' ').map(String::from).collect();
        let vocabulary = Vocabulary {
            goals: list("safety prop"),
            elementary: list("unsafe using"),
            predicates: list("step/2 initial"),
            derived: list("new10 new2 new1"),
        };
        for (line, expected) in [
            (":sp", ":specialize "),
            (":ch", ":check "),
            (":cho", ":choose "),
            (":load bakery_b", ":load bakery_bug.clp"),
            (":load Cargo.t", ":load Cargo.toml"),
            (":check s", ":check safety"),
            (":check ef(uns", ":check ef(unsafe"),
            (":check ltl(ev", ":check ltl(eventually"),
            (":set gen", ":set generalize "),
            (":set firing h", ":set firing homeocoeff "),
            (":why ne", ":why new1|:why new2|:why new10"),
            (":step g", ":step generalization"),
            ("X = 1, ini", "X = 1, initial"),
            (":quit é", ""),
        ] {
            let (start, pairs) = vocabulary.complete(line);
            let lines: Vec<_> =
                pairs.iter().map(|p| format!("{}{}", &line[..start], p.replacement)).collect();
            assert_eq!(lines.join("|"), expected);
        }
    }
}
