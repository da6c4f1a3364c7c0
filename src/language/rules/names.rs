//! Names for the variables of derived clauses, borrowed from the user's own.

use crate::arith::linear::{Constraint, Polyhedron, Var};
use crate::language::program::{Functor, Origin, Program, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// For each argument of each functor, the names that the program uses there, the usual first.
#[derive(Debug, Default)]
pub(crate) struct Names(FxHashMap<(Functor, usize), Vec<Symbol>>);

/// Each variable that stands directly in an argument, with that argument.
fn positions(term: &Term) -> impl Iterator<Item = ((Functor, usize), Var)> + '_ {
    term.subterms().filter_map(|parent| Some((parent.functor()?, parent.args()))).flat_map(
        |(functor, args)| {
            args.iter()
                .enumerate()
                .filter_map(move |(index, arg)| Some(((functor, index), arg.as_var()?)))
        },
    )
}

/// In an interpreter's store, such as `[sum-V|_]`, a value is named after its key: `Sum`.
fn keyed_value(list: &Term) -> Option<(Var, Symbol)> {
    let ("[|]", [item, _]) = list.parts() else { return None };
    let [Term::Atom(key), Term::Var(var)] = item.args() else { return None };
    let key = key.name();
    let is_word = key.starts_with(|c: char| c.is_ascii_lowercase())
        && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    is_word.then(|| (*var, Symbol::new(&(key[..1].to_uppercase() + &key[1..]))))
}

impl Names {
    pub(crate) fn new(program: &Program) -> Names {
        let mut counts: FxHashMap<((Functor, usize), Symbol), (isize, usize)> =
            FxHashMap::default();
        for clause in program.clauses() {
            let calls =
                clause.body.iter().flat_map(|literal| literal.calls()).map(|(atom, _)| atom);
            for (position, var) in [&clause.head].into_iter().chain(calls).flat_map(positions) {
                let name = clause.names.get(var as usize).copied().flatten();
                if let Some(name) = name.filter(|name| !name.name().starts_with('_')) {
                    let order = counts.len();
                    counts.entry((position, name)).or_insert((0, order)).0 -=
                        isize::from(clause.origin != Origin::Auxiliary);
                }
            }
        }
        let mut entries: Vec<_> = counts.into_iter().collect();
        entries.sort_unstable_by_key(|entry| entry.1);
        let mut names = Names::default();
        entries
            .into_iter()
            .for_each(|((position, name), _)| names.0.entry(position).or_default().push(name));
        names
    }

    /// Distinct names for the variables of `terms`; the earlier terms choose first.
    pub(crate) fn naming<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Naming {
        let mut naming = Naming::default();
        self.extend(&mut naming, terms);
        naming
    }

    /// Distinct names for all the variables of a clause. Those of the head choose first, then
    /// those that were `given` a name, so that they keep it from one step to the next.
    pub(crate) fn clause_naming(
        &self,
        head: &Term,
        body: &[&Term],
        constraint: &Polyhedron,
        given: &[(Var, Symbol)],
    ) -> Naming {
        let constrained = || constraint.constraints().flat_map(Constraint::vars);
        let used: FxHashSet<Var> =
            body.iter().flat_map(|term| term.vars()).chain(constrained()).collect();
        let mut naming = self.naming([head]);
        for (var, name) in given {
            if used.contains(var) && !name.name().starts_with('_') {
                naming.assign(*var, &[*name]);
            }
        }
        self.extend(&mut naming, body.iter().copied());
        constrained().for_each(|var| naming.assign(var, &[Symbol::new("V")]));
        naming
    }

    /// The same, but the `given` names come first.
    pub(crate) fn source_naming(
        &self,
        head: &Term,
        body: &[&Term],
        constraint: &Polyhedron,
        given: &[(Var, Symbol)],
    ) -> Naming {
        let terms = [&[head], body].concat();
        let keyed = terms.iter().flat_map(|term| term.subterms()).filter_map(keyed_value);
        let given: Vec<_> = keyed.chain(given.iter().copied()).collect();
        self.clause_naming(&Term::nil(), &terms, constraint, &given)
    }

    fn extend<'a>(&self, naming: &mut Naming, terms: impl IntoIterator<Item = &'a Term>) {
        let mut nameless = Vec::new();
        for (position, var) in terms.into_iter().flat_map(positions) {
            match self.0.get(&position) {
                Some(names) => naming.assign(var, &names[..names.len().min(2)]),
                None => nameless.push(var),
            }
        }
        nameless.into_iter().for_each(|var| naming.assign(var, &[Symbol::new("X")]));
    }
}

/// The names of the variables of one clause.
#[derive(Clone, Debug, Default)]
pub(crate) struct Naming {
    names: FxHashMap<Var, String>,
    taken: FxHashSet<String>,
}

impl Naming {
    fn assign(&mut self, var: Var, usual: &[Symbol]) {
        if self.names.contains_key(&var) {
            return;
        }
        let base = usual.last().map_or("X", |name| name.name());
        let joint = if base.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
        let numbered = (1..).map(|n| format!("{base}{joint}{n}"));
        let mut candidates = usual.iter().map(|name| name.name().to_string()).chain(numbered);
        let name = candidates.find(|name| !self.taken.contains(name)).unwrap_or_default();
        self.taken.insert(name.clone());
        self.names.insert(var, name);
    }

    /// Prints `var` as any text.
    pub(crate) fn set(&mut self, var: Var, text: String) {
        self.names.insert(var, text);
    }

    /// Prints `var` as `_`.
    pub(super) fn hide(&mut self, var: Var) {
        self.set(var, "_".into());
    }

    pub(crate) fn name(&self, var: Var) -> String {
        self.names.get(&var).cloned().unwrap_or_else(|| {
            let mut name = format!("V{var}");
            while self.taken.contains(&name) {
                name.push('_');
            }
            name
        })
    }
}
