//! The names that one load has met, so that each costs one visit to the global symbol table.

use super::literal::DigitCount;
use super::tree::Variable;
use crate::arith::linear::Var;
use crate::language::program::Symbol;
use crate::language::program::operators::{self, Operator};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// An atom, with what it means as an operator.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub(super) symbol: Symbol,
    pub(super) prefix: Option<Operator>,
    pub(super) infix: Option<Operator>,
}

/// A variable's name, and its number in the last sentence that used it.
struct Name {
    symbol: Symbol,
    var: Var,
}

pub(super) struct Words {
    atoms: FxHashMap<&'static str, Word>,
    names: FxHashMap<&'static str, Name>,
    pub(super) digits: DigitCount,
}

impl Default for Words {
    /// With room for the names of a small program.
    fn default() -> Words {
        Words {
            atoms: FxHashMap::with_capacity_and_hasher(48, FxBuildHasher),
            names: FxHashMap::with_capacity_and_hasher(24, FxBuildHasher),
            digits: DigitCount::default(),
        }
    }
}

impl Words {
    pub(super) fn word(&mut self, text: &str) -> Word {
        self.atoms.get(text).copied().unwrap_or_else(|| *self.entry(text))
    }

    /// For `op/3` to change.
    pub(super) fn entry(&mut self, text: &str) -> &mut Word {
        let symbol = Symbol::new(text);
        self.atoms.entry(symbol.name()).or_insert_with(|| Word {
            symbol,
            prefix: operators::prefix(text),
            infix: operators::infix(text),
        })
    }

    pub(super) fn contains(&self, atom: &str) -> bool {
        self.atoms.contains_key(atom)
    }

    /// Records an occurrence of a variable among those of a sentence, and returns its number.
    pub(super) fn variable(&mut self, text: &str, at: u32, seen: &mut Vec<Variable>) -> Var {
        let fresh = seen.len() as Var;
        let name = if text == "_" {
            None
        } else if let Some(name) = self.names.get_mut(text) {
            if let Some(known) = seen.get_mut(name.var as usize)
                && known.name == Some(name.symbol)
            {
                known.last = at;
                return name.var;
            }
            name.var = fresh;
            Some(name.symbol)
        } else {
            let symbol = Symbol::new(text);
            self.names.insert(symbol.name(), Name { symbol, var: fresh });
            Some(symbol)
        };
        seen.push(Variable { name, first: at, last: at, may_be_expression: false });
        fresh
    }
}
