//! Follows terms through a program, as Prolog would read it.

use super::classes::{Class, holds};
use super::sites::{Scope, Setting, Sites, marks};
use crate::arith::linear::Var;
use crate::base::stack::deep;
use crate::language::program::ctl::{OPERATORS, YIELDING};
use crate::language::program::{Functor, prolog};
use crate::language::syntax::library;
use crate::language::syntax::sentence::{Role, Sentence};
use crate::language::syntax::tree::{Kind, Node};
use rustc_hash::FxHashMap;

/// Past so many classes, all the calls of a predicate share theirs.
const COPY_LIMIT: usize = 1_000_000;

/// How a predicate's classes may be used by a call.
#[derive(Clone, Copy)]
enum Sharing {
    /// Its clauses are being followed, at this depth. At 0 are the predicates on states.
    Open(usize),
    Shared,
    Copied,
}

#[derive(Default)]
pub(super) struct Flow<'a> {
    pub(super) sites: Sites,
    /// The variables that are evaluated: the sentence, the variable and its class.
    pub(super) uses: Vec<(usize, Var, Class)>,
    /// Whether a goal is called that the text does not show.
    pub(super) has_closures: bool,
    pub(super) is_model: bool,
    /// The classes from this one on were made for what the user typed.
    pub(super) typed: Class,
    clauses: FxHashMap<Functor, Vec<(usize, &'a Sentence)>>,
    predicates: FxHashMap<Functor, (Class, Sharing)>,
    formulas: Class,
    depth: usize,
    /// The least depth of an open predicate that the current one calls.
    recurs_to: usize,
}

impl<'a> Flow<'a> {
    pub(super) fn of(sentences: &'a [Sentence]) -> Flow<'a> {
        let mut flow = Flow::default();
        let (mut heads, mut others) = (Vec::new(), Vec::new());
        for (number, sentence) in sentences.iter().enumerate() {
            match sentence.sides().0.functor().filter(|_| sentence.role == Role::Clause) {
                Some(head) => {
                    let clauses = flow.clauses.entry(head).or_default();
                    heads.extend(clauses.is_empty().then_some(head));
                    clauses.push((number, sentence));
                }
                None => others.push((number, sentence)),
            }
        }
        flow.tie_states(&others);
        for head in heads {
            match flow.predicates.get(&head) {
                Some(&(args, Sharing::Open(_))) => flow.follow_clauses(head, args),
                Some(_) => {}
                None => flow.define(head),
            }
        }
        flow.typed = flow.sites.classes.len();
        others.into_iter().for_each(|(number, sentence)| flow.follow(Some(number), sentence, 0));
        flow
    }

    /// The predicates of a model speak of the same states, and of the same formulas.
    fn tie_states(&mut self, others: &[(usize, &Sentence)]) {
        let [state, states, formula, name] = [(); 4].map(|()| self.sites.classes.fresh(1));
        self.formulas = formula;
        let defines = |name, arity| self.clauses.contains_key(&Functor::new(name, arity));
        self.is_model = defines("initial", 1) || defines("elem", 2);
        if !self.is_model {
            return;
        }
        let item = self.items(states);
        self.sites.classes.join(item, state);
        let operators = OPERATORS.iter().chain(&YIELDING).filter(|operator| operator.0 != "state");
        for &(name, arity) in operators.filter(|operator| operator.1 > 0) {
            let args = self.sites.classes.form(formula, Functor::new(name, arity)).args;
            (args..args + arity).for_each(|arg| self.sites.classes.join(arg, formula));
        }
        let directives = others.iter().flat_map(|(_, sentence)| sentence.directives());
        let actions = directives.filter_map(|directive| directive.action());
        let step = [state, state];
        let model: [(&str, &[Class]); 7] = [
            ("initial", &[state]),
            ("t", &step),
            ("ts", &[state, states]),
            ("elem", &[state, formula]),
            ("sat", &[state, formula]),
            ("sat_all", &[states, formula]),
            ("property", &[name, formula]),
        ];
        for (name, classes) in model.into_iter().chain(actions.map(|it| (it.name(), &step[..]))) {
            let args = self.sites.classes.fresh(classes.len());
            (args..).zip(classes).for_each(|(arg, class)| self.sites.classes.join(arg, *class));
            self.predicates.insert(Functor::new(name, classes.len()), (args, Sharing::Open(0)));
        }
    }

    /// The class of the items of a list.
    fn items(&mut self, list: Class) -> Class {
        let item = self.sites.classes.form(list, Functor::new("[|]", 2)).args;
        self.sites.classes.join(item + 1, list);
        item
    }

    fn define(&mut self, functor: Functor) {
        let (args, outer) = (self.sites.classes.fresh(functor.arity), self.recurs_to);
        self.depth += 1;
        self.recurs_to = self.depth;
        self.predicates.insert(functor, (args, Sharing::Open(self.depth)));
        deep(|| self.follow_clauses(functor, args));
        let sharing = match self.recurs_to {
            0 => Sharing::Open(0),
            depth if depth < self.depth => Sharing::Shared,
            _ => Sharing::Copied,
        };
        self.predicates.insert(functor, (args, sharing));
        self.recurs_to = self.recurs_to.min(outer);
        self.depth -= 1;
    }

    /// Each clause is followed once.
    fn follow_clauses(&mut self, functor: Functor, args: Class) {
        match self.clauses.get_mut(&functor).map(std::mem::take) {
            Some(own) => own.into_iter().for_each(|(at, it)| self.follow(Some(at), it, args)),
            None => library::sentences(functor).for_each(|it| self.follow(None, it, args)),
        }
    }

    /// The classes of the arguments of one call.
    fn arguments(&mut self, functor: Functor) -> Class {
        if !self.predicates.contains_key(&functor) {
            self.define(functor);
        }
        let (args, sharing) = self.predicates[&functor];
        match sharing {
            Sharing::Open(depth) => self.recurs_to = self.recurs_to.min(depth),
            Sharing::Copied if self.sites.classes.len() < COPY_LIMIT => {
                return self.sites.classes.copy(args, functor.arity);
            }
            Sharing::Copied | Sharing::Shared => {}
        }
        args
    }

    fn follow(&mut self, number: Option<usize>, sentence: &'a Sentence, args: Class) {
        let count = sentence.variables.len();
        let (classes, is_used) = (vec![None; count], vec![false; count]);
        let scope = &mut Scope { sentence, number, classes, is_used, is_in_head: false };
        let goals = || sentence.body().into_iter().flat_map(Node::goals);
        let computes = |(goal, in_braces): &(&Node, bool)| {
            goal.is_constraint(*in_braces) && !goal.functor().is_some_and(|f| self.is_own(f))
        };
        let (constraints, others): (Vec<_>, Vec<_>) = goals().partition(computes);
        constraints
            .iter()
            .flat_map(|goal| goal.0.vars())
            .for_each(|v| scope.is_used[v as usize] = true);
        if sentence.role == Role::Clause {
            self.head(scope, sentence.sides().0, args);
        }
        others.into_iter().for_each(|(goal, _)| self.goal(scope, goal));
        for formula in sentence.stated_formulas() {
            self.sites.put(scope, self.formulas, formula, Setting::default());
        }
        for (var, class) in (0..).zip(&scope.classes) {
            if let Some(class) = class.filter(|_| scope.is_used[var as usize]) {
                self.sites.classes.add(class, holds::USED);
                self.uses.extend(number.map(|number| (number, var, class)));
            }
        }
    }

    fn open(&mut self, whole: Class, parts: Class) {
        self.sites.classes.add(whole, holds::OPENED | holds::UNSEEN);
        self.sites.classes.add(parts, holds::UNSEEN);
    }

    fn is_own(&self, functor: Functor) -> bool {
        self.clauses.contains_key(&functor)
    }

    fn head(&mut self, scope: &mut Scope, head: &Node, first: Class) {
        let args = head.children();
        let selector = args.iter().position(|arg| !matches!(arg.kind, Kind::Var(_)));
        // The last of several arguments is more likely a result.
        let selector = selector.filter(|at| at + 1 < args.len() || args.len() == 1);
        scope.is_in_head = true;
        for (at, arg) in args.iter().enumerate() {
            let marks = if selector == Some(at) { marks::SELECTS } else { 0 };
            self.sites.put(scope, first + at, arg, Setting { marks, ..Setting::default() });
        }
        scope.is_in_head = false;
    }

    fn goal(&mut self, scope: &mut Scope, goal: &Node) {
        let Some(functor) = goal.functor() else { return };
        let (name, args) = goal.parts();
        let is_built_in = !self.is_own(functor);
        if is_built_in && matches!(functor.key(), ("=" | "\\=" | "dif" | "==" | "\\==", 2)) {
            let class = args.iter().find_map(|side| scope.class_of(side));
            let class = class.unwrap_or_else(|| self.sites.classes.fresh(1));
            let marks = if name.ends_with("==") { marks::IDENTITY } else { 0 };
            let setting = Setting { parent: None, is_side: true, marks };
            return args.iter().for_each(|side| _ = self.sites.put(scope, class, side, setting));
        }
        let is_prolog = is_built_in && prolog::is_builtin(functor.key());
        let first =
            if is_prolog { self.sites.classes.fresh(args.len()) } else { self.arguments(functor) };
        self.sites.put_all(scope, first, args);
        let rest = first + 1..first + args.len();
        let passed: Vec<Class> = match functor.key() {
            _ if !is_built_in => return,
            ("call" | "phrase", 1..) => rest.collect(),
            ("maplist", 2..) => rest.map(|list| self.items(list)).collect(),
            ("include" | "exclude" | "partition", 3..) => vec![self.items(first + 1)],
            ("foldl", 4..) => {
                let total = first + args.len() - 1;
                self.sites.classes.join(total - 1, total);
                rest.map(|arg| if arg + 1 < total { self.items(arg) } else { arg }).collect()
            }
            ("=..", 2) if is_prolog => return self.open(first, first + 1),
            ("arg", 3) => return self.open(first + 1, first + 2),
            ("functor" | "compound" | "callable", _) if is_prolog => {
                return self.sites.classes.add(first, holds::OPENED);
            }
            ("atom" | "is_list", 1) if is_prolog => {
                return self.sites.classes.add(first, holds::TESTED | holds::TERM);
            }
            _ if is_prolog => return self.sites.classes.add(first, holds::TESTED),
            _ => return,
        };
        let missing = usize::from(functor.key() == ("phrase", 2));
        let Some(closure) = args[0].functor() else {
            return self.has_closures |= scope.number.is_some();
        };
        let given = self.sites.classes.form(first, closure).args;
        let arity = closure.arity + passed.len() + missing;
        let callee = self.arguments(Functor { arity, ..closure });
        let actual = (given..given + closure.arity).chain(passed);
        (callee..).zip(actual).for_each(|(formal, actual)| self.sites.classes.join(formal, actual));
    }
}
