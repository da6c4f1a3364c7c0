//! Classes of argument positions between which terms flow, and what each class holds.

use crate::language::program::Functor;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

pub(super) type Class = usize;

/// The operators that meet in a class are read alike: they share a choice.
pub(super) type Choice = usize;

/// What is known of a class, as bits.
pub(super) mod holds {
    pub(crate) const NUMBER: u16 = 1;
    /// It is compared or computed.
    pub(crate) const USED: u16 = 1 << 1;
    pub(crate) const NUMERIC: u16 = NUMBER | USED;
    /// An atom or a compound term.
    pub(crate) const TERM: u16 = 1 << 2;
    /// A type test looks at it.
    pub(crate) const TESTED: u16 = 1 << 3;
    /// `=..` or the like takes it apart.
    pub(crate) const OPENED: u16 = 1 << 4;
    /// A term that `+`, `-`, `*` or `/` builds.
    pub(crate) const OPERATION: u16 = 1 << 5;
    /// Such a term with an operand of the same class.
    pub(crate) const TREE: u16 = 1 << 6;
    /// Such a term that `is` can evaluate.
    pub(crate) const EXPRESSION: u16 = 1 << 7;
    /// What is likely to be a number, as `1/2` is.
    pub(crate) const VALUE: u16 = 1 << 8;
    /// Terms come or go through `arg/3` or `=..`, where they cannot be followed.
    pub(crate) const UNSEEN: u16 = 1 << 9;
}

/// The terms of a class that have one functor.
#[derive(Clone, Copy)]
pub(super) struct Form {
    /// The class of the first argument. The others follow.
    pub(super) args: Class,
    /// How they are written: see [`super::sites::marks`].
    pub(super) marks: u16,
    pub(super) choice: Choice,
}

#[derive(Default)]
struct Entry {
    holds: u16,
    forms: FxHashMap<Functor, Form>,
}

#[derive(Default)]
pub(super) struct Classes {
    sets: UnionFind<usize>,
    /// Only that of a set's representative is in use.
    entries: Vec<Entry>,
    choices: UnionFind<usize>,
    /// Each class that was copied, with its copy.
    copies: Vec<(Class, Class)>,
}

impl Classes {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The first of `count` new classes.
    pub(super) fn fresh(&mut self, count: usize) -> Class {
        (0..count).for_each(|_| _ = self.sets.new_set());
        self.entries.resize_with(self.len() + count, Entry::default);
        self.len() - count
    }

    fn entry(&mut self, class: Class) -> &mut Entry {
        &mut self.entries[self.sets.find_mut(class)]
    }

    pub(super) fn holds(&self, class: Class) -> u16 {
        self.entries[self.sets.find(class)].holds
    }

    pub(super) fn add(&mut self, class: Class, holds: u16) {
        self.entry(class).holds |= holds;
    }

    pub(super) fn are_same(&self, a: Class, b: Class) -> bool {
        self.sets.equiv(a, b)
    }

    pub(super) fn choice_count(&self) -> usize {
        self.choices.len()
    }

    pub(super) fn choice(&self, choice: Choice) -> Choice {
        self.choices.find(choice)
    }

    pub(super) fn form(&mut self, class: Class, functor: Functor) -> &mut Form {
        let known = self.entry(class).forms.get(&functor).copied();
        let form = known.unwrap_or_else(|| Form {
            args: self.fresh(functor.arity),
            marks: 0,
            choice: self.choices.new_set(),
        });
        self.entry(class).forms.entry(functor).or_insert(form)
    }

    /// The forms of all classes, the oldest first.
    pub(super) fn forms(&self, is_wanted: fn(Functor) -> bool) -> Vec<(Class, Functor, Form)> {
        let all = self.entries.iter().enumerate().flat_map(|(class, entry)| {
            entry.forms.iter().map(move |(functor, form)| (class, *functor, *form))
        });
        let mut forms: Vec<_> = all.filter(|form| is_wanted(form.1)).collect();
        forms.sort_unstable_by_key(|form| form.2.args);
        forms
    }

    pub(super) fn join(&mut self, a: Class, b: Class) {
        let mut pending: smallvec::SmallVec<[(Class, Class); 8]> = smallvec::smallvec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            if self.sets.find_mut(a) == self.sets.find_mut(b) {
                continue;
            }
            let [mut large, mut small] = [a, b].map(|class| std::mem::take(self.entry(class)));
            if large.forms.len() < small.forms.len() {
                std::mem::swap(&mut large, &mut small);
            }
            large.holds |= small.holds;
            for (functor, form) in small.forms {
                let kept = large.forms.entry(functor).or_insert(form);
                kept.marks |= form.marks;
                self.choices.union(kept.choice, form.choice);
                pending.extend((0..functor.arity).map(|at| (kept.args + at, form.args + at)));
            }
            self.sets.union(a, b);
            *self.entry(a) = large;
        }
    }

    /// New classes like `count` old ones, with the same choices. So `member/2` can be given pairs
    /// here and numbers there.
    pub(super) fn copy(&mut self, first: Class, count: usize) -> Class {
        let copy = self.fresh(count);
        let mut pending: Vec<(Class, Class)> =
            (0..count).map(|at| (first + at, copy + at)).collect();
        let mut twins = FxHashMap::default();
        while let Some((old, new)) = pending.pop() {
            if let Some(twin) = twins.insert(self.sets.find_mut(old), new) {
                self.join(twin, new);
                continue;
            }
            self.copies.push((old, new));
            let mut forms = self.entry(old).forms.clone();
            for (functor, form) in &mut forms {
                let args = self.fresh(functor.arity);
                pending.extend((0..functor.arity).map(|at| (form.args + at, args + at)));
                form.args = args;
            }
            *self.entry(new) = Entry { holds: self.holds(old), forms };
        }
        copy
    }

    /// What a class `holds`, the arguments of its terms do too.
    pub(super) fn pass_inwards(&mut self, holds: u16) {
        let mut pending =
            Vec::from_iter((0..self.len()).filter(|at| self.entries[*at].holds & holds != 0));
        while let Some(class) = pending.pop() {
            let forms = self.entry(class).forms.iter();
            for arg in Vec::from_iter(
                forms.flat_map(|(functor, form)| form.args..form.args + functor.arity),
            ) {
                pending.extend((self.holds(arg) & holds == 0).then_some(arg));
                self.add(arg, holds);
            }
        }
    }

    /// Tells each predicate what its callers give it.
    pub(super) fn pass_down(&mut self, wanted: u16) {
        for at in (0..self.copies.len()).rev() {
            let (old, new) = self.copies[at];
            self.add(old, self.holds(new) & wanted);
        }
    }
}
