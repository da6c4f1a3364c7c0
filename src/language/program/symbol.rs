//! Interned names.

use rustc_hash::FxHashMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

/// A name that compares in one instruction. Each distinct name is kept for good.
#[derive(Clone, Copy)]
pub(crate) struct Symbol(&'static Entry);

struct Entry {
    name: &'static str,
    /// Of the text, not of the address, so that hash tables iterate alike on every run.
    hash: u64,
}

static TABLE: LazyLock<Mutex<FxHashMap<&'static str, Symbol>>> = LazyLock::new(Mutex::default);

impl Symbol {
    pub(crate) fn new(name: &str) -> Symbol {
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(symbol) = table.get(name) {
            return *symbol;
        }
        let hash = std::hash::BuildHasher::hash_one(table.hasher(), name);
        let symbol = Symbol(Box::leak(Box::new(Entry { name: String::from(name).leak(), hash })));
        table.insert(symbol.name(), symbol);
        symbol
    }

    #[inline]
    pub(crate) fn name(self) -> &'static str {
        self.0.name
    }
}

impl PartialEq for Symbol {
    #[inline]
    fn eq(&self, other: &Symbol) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name with an arity. It prints as `name/arity`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Functor {
    pub(crate) symbol: Symbol,
    pub(crate) arity: usize,
}

impl Functor {
    pub(crate) fn new(name: &str, arity: usize) -> Functor {
        Functor { symbol: Symbol::new(name), arity }
    }

    /// The name and the arity, to match on.
    #[inline]
    pub(crate) fn key(self) -> (&'static str, usize) {
        (self.symbol.name(), self.arity)
    }
}
