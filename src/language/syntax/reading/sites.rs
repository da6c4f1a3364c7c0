//! Puts the terms of a sentence in their classes, and notes where operators stand, and how.

use super::classes::{Choice, Class, Classes, holds};
use crate::base::stack::deep;
use crate::language::program::{Functor, Place};
use crate::language::syntax::sentence::Sentence;
use crate::language::syntax::tree::{Kind, Node, is_operation};

/// How the operators of a form are written, as bits.
pub(super) mod marks {
    /// With an operand that is no number, or with quotes: `x-1`, `'-'(1, 2)`.
    pub(crate) const BUILT: u16 = 1;
    /// On variables alone.
    pub(crate) const PATTERN: u16 = 1 << 1;
    /// With a number first.
    pub(crate) const KEYED: u16 = 1 << 2;
    /// On numbers alone.
    pub(crate) const GROUND: u16 = 1 << 3;
    /// One of those three, in an argument and not as a side of `=`.
    pub(crate) const ARGUMENT: u16 = 1 << 4;
    /// With an operand such as `_`.
    pub(crate) const BLANK: u16 = 1 << 5;
    /// Where a head selects its clause.
    pub(crate) const SELECTS: u16 = 1 << 6;
    /// As a side of `==` or `\==`.
    pub(crate) const IDENTITY: u16 = 1 << 7;
    /// With an operand that stands here for the first time, and that its clause never computes with.
    pub(crate) const INTRODUCES: u16 = 1 << 8;
}

/// An operator that can be read in two ways.
pub(super) struct Site {
    pub(super) place: Place,
    pub(super) functor: Functor,
    pub(super) class: Class,
    pub(super) choice: Choice,
    pub(super) marks: u16,
    /// The site of which it is an operand.
    pub(super) parent: Option<usize>,
    pub(super) is_in_head: bool,
    /// Its clause compares or computes all its variables, and it is no mere pattern.
    pub(super) is_computed: bool,
}

/// One sentence, as it is followed.
pub(super) struct Scope<'a> {
    pub(super) sentence: &'a Sentence,
    /// `None` in the library, whose operators are all arithmetic.
    pub(super) number: Option<usize>,
    pub(super) classes: Vec<Option<Class>>,
    pub(super) is_used: Vec<bool>,
    pub(super) is_in_head: bool,
}

/// Where a term stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Setting {
    pub(super) parent: Option<usize>,
    pub(super) is_side: bool,
    pub(super) marks: u16,
}

/// What the leaves of a site are.
#[derive(Clone, Copy, Default)]
pub(super) struct Leaves {
    has_variable: bool,
    has_number: bool,
    has_unused: bool,
    starts_with_number: bool,
}

#[derive(Default)]
pub(super) struct Sites {
    pub(super) classes: Classes,
    /// Each before its operands.
    pub(super) all: Vec<Site>,
}

impl Sites {
    pub(super) fn put_all(&mut self, scope: &mut Scope, first: Class, nodes: &[Node]) {
        for (class, node) in (first..).zip(nodes) {
            self.put(scope, class, node, Setting::default());
        }
    }

    /// Records that `node` stands at `class`.
    pub(super) fn put(
        &mut self,
        scope: &mut Scope,
        class: Class,
        node: &Node,
        setting: Setting,
    ) -> Leaves {
        match (&node.kind, node.functor()) {
            (Kind::Var(var), _) => {
                let known = *scope.classes[*var as usize].get_or_insert(class);
                self.classes.join(known, class);
                let has_unused = !scope.is_used[*var as usize];
                return Leaves { has_variable: true, has_unused, ..Leaves::default() };
            }
            (Kind::Number(_), _) => {
                self.classes.add(class, holds::NUMBER);
                return Leaves { has_number: true, starts_with_number: true, ..Leaves::default() };
            }
            (Kind::Arithmetic(..), Some(functor)) if let Some(number) = scope.number => {
                let place = (number, node.start, node.end);
                return deep(|| self.site(scope, (class, functor, place), node, setting));
            }
            (Kind::Arithmetic(..), _) => {
                node.vars().for_each(|var| scope.is_used[var as usize] = true);
                self.classes.add(class, holds::USED);
            }
            (Kind::List(_), _) => {
                let (cell, mut rest) = (Functor::new("[|]", 2), class);
                let Some((tail, items)) = node.children().split_last() else {
                    return Leaves::default();
                };
                for item in items {
                    self.classes.add(rest, holds::TERM);
                    let first = self.classes.form(rest, cell).args;
                    deep(|| self.put(scope, first, item, Setting::default()));
                    rest = first + 1;
                }
                deep(|| self.put(scope, rest, tail, Setting::default()));
            }
            (_, Some(functor)) if functor.arity > 0 => {
                self.classes.add(class, holds::TERM);
                let form = self.classes.form(class, functor);
                form.marks |= if is_operation(functor) { marks::BUILT } else { 0 };
                let first = form.args;
                deep(|| self.put_all(scope, first, node.children()));
            }
            _ => self.classes.add(class, holds::TERM),
        }
        Leaves::default()
    }

    fn site(
        &mut self,
        scope: &mut Scope,
        (class, functor, place): (Class, Functor, Place),
        node: &Node,
        setting: Setting,
    ) -> Leaves {
        let (form, at) = (*self.classes.form(class, functor), self.all.len());
        self.all.push(Site {
            place,
            functor,
            class,
            choice: form.choice,
            marks: 0,
            parent: setting.parent,
            is_in_head: scope.is_in_head,
            is_computed: false,
        });
        let inner = Setting { parent: Some(at), marks: 0, ..setting };
        let operands = (form.args..).zip(node.children());
        let leaves = operands.map(|(class, operand)| self.put(scope, class, operand, inner));
        let leaves = leaves.reduce(Leaves::and).unwrap_or_default();
        let flag = |is_so: bool, mark| if is_so { mark } else { 0 };
        let shape = flag(!leaves.has_number, marks::PATTERN)
            | flag(leaves.starts_with_number, marks::KEYED)
            | flag(!leaves.has_variable, marks::GROUND);
        // Over the integers, `2*_` is an even number.
        let may_be_blank =
            functor.arity == 2 && !(functor.symbol.name() == "*" && leaves.has_number);
        let is_blank = may_be_blank && node.children().iter().any(|it| scope.is_blank(it));
        let introduces = node.children().iter().any(|it| scope.is_new(it));
        let marks = shape
            | flag(introduces, marks::INTRODUCES)
            | flag(shape != 0 && !setting.is_side, marks::ARGUMENT)
            | flag(is_blank, marks::BLANK)
            | if leaves.has_variable { setting.marks } else { setting.marks & !marks::SELECTS };
        self.classes.form(class, functor).marks |= marks;
        self.all[at].marks = marks;
        self.all[at].is_computed =
            leaves.has_variable && !leaves.has_unused && (leaves.has_number || setting.is_side);
        self.classes.add(class, flag(!leaves.has_unused, holds::VALUE));
        leaves
    }
}

impl Leaves {
    fn and(self, next: Leaves) -> Leaves {
        Leaves {
            has_variable: self.has_variable || next.has_variable,
            has_number: self.has_number || next.has_number,
            has_unused: self.has_unused || next.has_unused,
            ..self
        }
    }
}

impl Scope<'_> {
    pub(super) fn class_of(&self, node: &Node) -> Option<Class> {
        if let Kind::Var(var) = node.kind { self.classes[var as usize] } else { None }
    }

    fn is_new(&self, node: &Node) -> bool {
        let Kind::Var(var) = node.kind else { return false };
        self.sentence.variables[var as usize].first == node.start && !self.is_used[var as usize]
    }

    fn is_blank(&self, node: &Node) -> bool {
        let Kind::Var(var) = node.kind else { return false };
        let variable = self.sentence.variables[var as usize];
        variable.first == variable.last && variable.name.is_none_or(|it| it.name().starts_with('_'))
    }
}
