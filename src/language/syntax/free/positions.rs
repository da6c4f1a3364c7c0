//! The positions within states, what a model puts in each, and how it copies between them.

use crate::arith::linear::Var;
use crate::base::stack::deep;
use crate::language::program::{Functor, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

pub(super) type Id = usize;

/// The whole state.
pub(super) const STATE: Id = 0;
/// The second argument of `ts/2`. Its items are [`STATE`], and its tails are itself.
pub(super) const STATES: Id = 1;

/// Steps of copying, after which nothing is taken as known.
const EFFORT: usize = 2_000_000;

#[derive(Default)]
pub(super) struct Position {
    pub(super) has_numbers: bool,
    /// Its values cannot be listed: it is recursive, or a helper was too hard to follow.
    pub(super) is_open: bool,
    /// In the order in which they were met.
    pub(super) forms: Vec<Form>,
    /// The position above, and the origin of the form that this is an argument of.
    parent: Option<(Id, Origin)>,
    copied_to: Vec<Id>,
}

/// The position where a form was written, and its number there.
type Origin = (Id, usize);

/// An atom, or a functor with a position for each argument.
#[derive(Clone)]
pub(super) struct Form {
    pub(super) functor: Functor,
    pub(super) args: Range<Id>,
    origin: Origin,
}

pub(super) struct Positions {
    all: Vec<Position>,
    form_numbers: FxHashMap<(Id, Functor), usize>,
    copies: FxHashSet<(Id, Id)>,
    /// Those with something that their copies may lack.
    changed: Vec<Id>,
    spent: usize,
}

impl std::ops::Index<Id> for Positions {
    type Output = Position;

    fn index(&self, id: Id) -> &Position {
        &self.all[id]
    }
}

impl Positions {
    pub(super) fn new() -> Positions {
        let (form_numbers, copies, changed) = Default::default();
        let all = vec![Position::default(), Position::default()];
        let mut positions = Positions { all, form_numbers, copies, changed, spent: 0 };
        let cons = Functor::new("[|]", 2);
        let form = Form { functor: cons, args: STATE..STATES + 1, origin: (STATES, 0) };
        positions.all[STATES].forms.push(form);
        positions.form_numbers.insert((STATES, cons), 0);
        positions
    }

    /// Records that `term` stands at `id`, and passes on each variable with its position.
    pub(super) fn put(&mut self, id: Id, term: &Term, variable: &mut impl FnMut(Var, Id)) {
        match (term, term.functor()) {
            (Term::Var(var), _) => variable(*var, id),
            (_, None) => self.put_numbers(id),
            (_, Some(functor)) => {
                for (id, arg) in self.form(id, functor, None).zip(term.args()) {
                    deep(|| self.put(id, arg, variable));
                }
            }
        }
    }

    pub(super) fn put_numbers(&mut self, id: Id) {
        if !std::mem::replace(&mut self.all[id].has_numbers, true) {
            self.changed.push(id);
        }
    }

    pub(super) fn open(&mut self, id: Id) {
        if !std::mem::replace(&mut self.all[id].is_open, true) {
            self.changed.push(id);
        }
    }

    /// Whatever stands at `from` can stand at `to`.
    pub(super) fn copy(&mut self, from: Id, to: Id) {
        if from == to || !self.copies.insert((from, to)) {
            return;
        }
        self.all[from].copied_to.push(to);
        self.changed.push(from);
        // A term that moves into or out of itself is a list or the like.
        for (outer, inner) in [(from, to), (to, from)] {
            if self.find_above(inner, |id, _| id == outer).is_some() {
                self.open(outer);
            }
        }
    }

    /// The positions of the arguments of `functor` at `id`.
    fn form(&mut self, id: Id, functor: Functor, copied: Option<Origin>) -> Range<Id> {
        if let Some(number) = self.form_numbers.get(&(id, functor)) {
            return self.all[id].forms[*number].args.clone();
        }
        let number = self.all[id].forms.len();
        let origin = copied.unwrap_or((id, number));
        let args = self.all.len()..self.all.len() + functor.arity;
        self.all.resize_with(args.end, || Position {
            parent: Some((id, origin)),
            ..Position::default()
        });
        self.all[id].forms.push(Form { functor, args: args.clone(), origin });
        self.form_numbers.insert((id, functor), number);
        self.changed.push(id);
        args
    }

    fn find_above(&mut self, mut id: Id, test: impl Fn(Id, Origin) -> bool) -> Option<Id> {
        while self.spent <= EFFORT {
            self.spent += 1;
            let (above, origin) = self.all[id].parent?;
            if test(above, origin) {
                return Some(above);
            }
            id = above;
        }
        None
    }

    /// Carries out the copies until nothing changes. `false` if that takes too long.
    pub(super) fn settle(&mut self) -> bool {
        while !self.changed.is_empty() {
            let mut round = std::mem::take(&mut self.changed);
            round.sort_unstable();
            round.dedup();
            for from in round {
                self.pass_on(from);
            }
            if self.spent > EFFORT {
                return false;
            }
        }
        self.spent <= EFFORT
    }

    fn pass_on(&mut self, from: Id) {
        let (forms, targets) = (self.all[from].forms.clone(), self.all[from].copied_to.clone());
        let size: usize = forms.iter().map(|form| 1 + form.args.len()).sum();
        self.spent += (1 + size) * (1 + targets.len());
        if self.spent > EFFORT {
            return;
        } else if self.all[from].is_open {
            let below = forms.into_iter().flat_map(|form| form.args);
            return below.chain(targets).for_each(|id| self.open(id));
        }
        for to in targets {
            if self.all[from].has_numbers {
                self.put_numbers(to);
            }
            for form in &forms {
                // A form that comes to stand within itself can go on doing so.
                if let Some(outer) = self.find_above(to, |_, origin| origin == form.origin) {
                    self.open(outer);
                    continue;
                }
                let args = self.form(to, form.functor, Some(form.origin));
                form.args.clone().zip(args).for_each(|(from, to)| self.copy(from, to));
            }
        }
    }

    /// Makes numeric each position, at or below the `free` ones, of which nothing is known.
    pub(super) fn default_to_numbers(&mut self, mut free: Vec<Id>) {
        let mut seen = FxHashSet::default();
        while let Some(id) = free.pop() {
            if self.all[id].is_open || !seen.insert(id) {
                continue;
            } else if self.all[id].forms.is_empty() {
                self.put_numbers(id);
            }
            free.extend(self.all[id].forms.iter().flat_map(|form| form.args.clone()));
        }
    }
}
