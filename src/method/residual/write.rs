//! A specialized program as text for kripq, for `library(clpq)`, or for any Prolog.

use super::conditional::Conditional;
use super::modes::Modes;
use super::tidy::tidy;
use super::touches::with_checks;
use crate::arith::linear::Var;
use crate::base::budget::Budget;
use crate::language::program::{Functor, Halt, Numbers, Origin, Program, Term, print, prolog};
use crate::language::rules::{
    Atom, ClauseText, LiteralText, Mode, Names, Naming, Rule, Rules, Waiting,
};
use crate::method::generalize::classes::{Classes, arguments};
use crate::method::specialize::{Specializer, rules_of};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Kripq,
    Braces,
    /// With `is/2`, for a goal whose inputs are ground.
    Prolog,
}

#[derive(Default)]
pub(crate) struct Listing {
    /// Directives and remarks, each a line.
    pub(crate) preamble: Vec<String>,
    /// Each predicate's clauses, after its definition if that is to be shown.
    pub(crate) predicates: Vec<(Option<ClauseText>, Vec<ClauseText>)>,
    pub(crate) caveats: Vec<Caveat>,
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.preamble.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        self.predicates.iter().try_for_each(|(definition, clauses)| {
            definition.iter().try_for_each(|definition| writeln!(f, "\n% {definition}"))?;
            clauses.iter().try_for_each(|clause| writeln!(f, "{clause}"))
        })
    }
}

/// Why the text may not have the answers of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Caveat {
    #[error("these clauses will be read over the rationals")]
    Rationals,
    #[error("a negation may be reached while a number in it is unbound")]
    Negation,
    #[error("a constrained variable may meet a term that is not a number")]
    Terms,
    #[error("a closure is still unknown, so the program's own predicates are kept")]
    Closure,
}

impl Caveat {
    pub(crate) fn consequence(self) -> &'static str {
        match self {
            Caveat::Rationals => "a solution of them may not be one in integers",
            Caveat::Negation => {
                "Prolog then fails, where kripq gives the numbers for which it holds"
            }
            Caveat::Terms => "`library(clpq)` then raises a type error, where kripq fails",
            Caveat::Closure => {
                "a closure that names the goal's own predicate gets the specialized one"
            }
        }
    }
}

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Unwritable {
    #[error(
        "no order of these goals lets `is/2` find every number, even if the whole goal is ground"
    )]
    NoOrder,
    #[error(
        "a goal that is still unknown may call the original predicates, whose inputs are not known"
    )]
    Originals,
    #[error(transparent)]
    Halt(#[from] Halt),
}

/// The result of Phase 1, which must have ended. The paper's is left as it is; any other is tidied.
pub(crate) fn listing(
    specializer: &Specializer,
    names: &Names,
    dialect: Dialect,
    budget: &Budget,
) -> Result<Listing, Unwritable> {
    let (program, is_tidy) = (&specializer.task().program, specializer.is_conjunctive());
    let mut writer = Writer { program, is_tidy, names, dialect, listing: Listing::default() };
    let (mut rules, mut comments) = (specializer.rules().clone(), Vec::new());
    if specializer.is_conjunctive() {
        let mut residual = tidy(specializer, budget)?;
        residual.check_numbers();
        residual.inline_negations();
        // The modes of the library's predicates are not known.
        if dialect != Dialect::Prolog {
            residual.call_library();
        }
        let used;
        (rules, used) = residual.rules();
        comments.extend(used.iter().map(|index| {
            let own = specializer.definition_of(*index).filter(|own| *own > 0)?;
            let (args, naming) =
                (&residual.predicates[*index].args, specializer.variables(own, names));
            let head = Term::call(
                specializer.name(own),
                Vec::from_iter(args.iter().copied().map(Term::Var)),
            );
            let head = print::term(&head, &|var| naming.name(var));
            Some(ClauseText { head, ..specializer.definition_text(own, names) })
        }));
    }
    let (head, mut originals) =
        (specializer.task().root_head(), writer.originals(specializer, &rules, budget)?);
    for rule in originals.rules.iter_mut().filter(|_| !program.is_numeric()) {
        *rule = with_checks(rule, program.domain(), budget).map_err(Halt::from)?;
    }
    let arity = if specializer.task().is_denial() { 0 } else { head.args().len() };
    let goal = Functor { symbol: specializer.task().goal(), arity };
    writer.preamble(&rules);
    let is_replaced =
        originals.rules.iter().any(|rule| originals.term(&rule.head).functor() == Some(goal));
    if !is_replaced {
        writer.write(&rules, Some(goal), &comments)?;
    }
    if dialect == Dialect::Prolog && !originals.rules.is_empty() {
        return Err(Unwritable::Originals);
    }
    writer.write(&originals, None, &[])?;
    Ok(writer.listing)
}

struct Writer<'a> {
    program: &'a Program,
    /// If not, the result is the paper's, and stays as it is.
    is_tidy: bool,
    names: &'a Names,
    dialect: Dialect,
    listing: Listing,
}

impl Writer<'_> {
    fn warn(&mut self, caveat: Caveat) {
        if !self.listing.caveats.contains(&caveat) {
            self.listing.caveats.push(caveat);
        }
    }

    fn preamble(&mut self, rules: &Rules) {
        match (self.dialect, rules.numbers) {
            (Dialect::Kripq, Numbers::Integers) => {
                self.listing.preamble.push(":- integers.".into())
            }
            (Dialect::Braces, Numbers::Integers) | (_, Numbers::Mixed) => {
                self.warn(Caveat::Rationals)
            }
            _ => {}
        }
        if self.dialect == Dialect::Braces {
            self.listing.preamble.push(":- use_module(library(clpq)).".into());
        }
    }

    /// The predicates of the original program that waiting goals may call.
    fn originals(
        &mut self,
        specializer: &Specializer,
        rules: &Rules,
        budget: &Budget,
    ) -> Result<Rules, Halt> {
        let (program, goal) =
            (&specializer.task().program, specializer.task().root_head().functor());
        let conditions = waiting(rules).filter_map(|goal| match goal {
            Waiting::First([atom, ..]) => atom.functor(),
            _ => None,
        });
        let mut called = Vec::from_iter(conditions);
        let originals = rules_of(program, &called, budget)?;
        let has_closure = |goal: &Waiting| matches!(goal, Waiting::Prolog(goal, _) if goal.subterms().take(2).any(is_meta_call));
        if !waiting(rules).chain(waiting(&originals)).any(has_closure) {
            return Ok(originals);
        }
        self.warn(Caveat::Closure);
        let own = program.clauses().iter().filter(|clause| clause.origin == Origin::User);
        called.extend(own.filter_map(|c| c.head.functor()).filter(|f| Some(*f) != goal));
        rules_of(program, &called, budget)
    }

    fn write(
        &mut self,
        rules: &Rules,
        goal: Option<Functor>,
        comments: &[Option<ClauseText>],
    ) -> Result<(), Unwritable> {
        let mut modes = match goal.filter(|_| self.dialect == Dialect::Prolog) {
            Some(goal) => Some(self.modes(rules, goal)?),
            None => None,
        };
        let classes = Classes::of(rules.rules.iter().map(|rule| atoms(rules, rule)));
        let mut texts = vec![Vec::new(); rules.predicates.len()];
        let (mut callees, mut rest) = (vec![Vec::new(); texts.len()], &rules.rules[..]);
        while let [rule, others @ ..] = rest {
            let joined = others
                .first()
                .and_then(|next| self.conditional(rules, [rule, next], &classes, modes.as_ref()));
            rest = &others[usize::from(joined.is_some())..];
            let (text, whole) = joined.unwrap_or_else(|| {
                let text = match self.dialect {
                    Dialect::Kripq => rules.text(rule, self.names),
                    _ => self.foreign(rules, rule, &classes, modes.as_mut()),
                };
                (text, rule.clone())
            });
            texts[rule.head.predicate].push(text);
            callees[rule.head.predicate].extend(whole.body.iter().map(|call| call.atom.predicate));
        }
        // A goal without clauses would be no goal of the file, and in Prolog a call of one is an error.
        let calls = rules
            .rules
            .iter()
            .flat_map(|rule| &rule.body)
            .filter(|_| self.dialect != Dialect::Kripq);
        let called = calls.map(|call| (call.atom.predicate, call.atom.args.len()));
        for (predicate, arity) in goal.map(|goal| (0, goal.arity)).into_iter().chain(called) {
            if texts[predicate].is_empty() {
                let head = rules.term(&Atom { predicate, args: vec![Term::Var(0); arity] });
                let (head, body) =
                    (print::term(&head, &|_| "_".into()), LiteralText::Positive("fail".into()));
                texts[predicate].push(ClauseText {
                    head,
                    constraints: Vec::new(),
                    body: vec![body],
                });
            }
        }
        if self.is_tidy && goal.is_some() {
            keep_called(&mut texts, callees);
        }
        let comments = comments.iter().cloned().chain(std::iter::repeat(None));
        self.listing.predicates.extend(comments.zip(texts).filter(|own| !own.1.is_empty()));
        Ok(())
    }

    /// The two rules as one if-then-else, if they come from one, and a rule with all its goals.
    fn conditional(
        &mut self,
        rules: &Rules,
        both: [&Rule; 2],
        classes: &Classes,
        modes: Option<&Modes>,
    ) -> Option<(ClauseText, Rule)> {
        let mut conditional =
            Conditional::of(rules, self.program, both).filter(|_| self.is_tidy)?;
        let is_fraction = |term: &Term| matches!(term, Term::Number(value) if !value.is_integer());
        let is_foreign = self.dialect != Dialect::Kripq;
        for rule in both.into_iter().chain([&conditional.parts[1]]).filter(|_| is_foreign) {
            let has_fraction = atoms(rules, rule).iter().flat_map(Term::subterms).any(is_fraction);
            if has_fraction || !self.guards(rules, rule, classes, &Naming::default()).is_empty() {
                return None;
            }
        }
        let [_, _, then, otherwise] = &mut conditional.parts;
        for branch in [then, otherwise] {
            branch.constraint = branch.constraint.clone().minimized(&Budget::unlimited()).ok()?;
        }
        let whole = conditional.whole();
        let naming = rules.naming(&whole, &whole.constraint, self.names);
        let mut texts = conditional
            .parts
            .each_ref()
            .map(|part| rules.text_with(part, &part.constraint, &naming));
        if let Some(mut modes) = modes.cloned() {
            let mut known = vec![modes.at_entry(&whole)];
            // The `otherwise` part follows `before`, and each other part the one before it.
            for ((part, text), after) in conditional.parts.iter().zip(&mut texts).zip([0, 1, 2, 1])
            {
                let order = modes.order_from(known[after].clone(), rules, part, &naming);
                (text.constraints, text.body) =
                    (Vec::new(), order.is_whole.then_some(order.goals)?);
                order.flounders.then(|| self.warn(Caveat::Negation));
                known.push(order.is_ground);
            }
        } else if self.dialect == Dialect::Braces && both.into_iter().any(negates_numbers) {
            self.warn(Caveat::Negation);
        }
        let [mut text, parts @ ..] = texts;
        text.body.push(LiteralText::Conditional(Box::new(parts)));
        Some((text, whole))
    }

    fn modes(&mut self, rules: &Rules, goal: Functor) -> Result<Modes, Unwritable> {
        let modes = Modes::of(rules, goal.arity).ok_or(Unwritable::NoOrder)?;
        let signs: Vec<&str> =
            modes.inputs[0].iter().map(|is| if *is { "+" } else { "?" }).collect();
        if signs.contains(&"+") {
            let (name, signs) = (print::atom(goal.symbol.name()), signs.join(", "));
            self.listing.preamble.push(format!("% Call {name}({signs}) with each + ground."));
        }
        Ok(modes)
    }

    fn foreign(
        &mut self,
        rules: &Rules,
        rule: &Rule,
        classes: &Classes,
        modes: Option<&mut Modes>,
    ) -> ClauseText {
        let tidy = rule.tidy_constraint(rules.domain(), &Budget::unlimited());
        let mut rule =
            Rule { constraint: tidy.unwrap_or_else(|_| rule.constraint.clone()), ..rule.clone() };
        let mut naming = rules.naming(&rule, &rule.constraint, self.names);
        let guards = self.guards(rules, &rule, classes, &naming);
        write_fractions(&mut rule, &mut naming);
        let mut text = rules.text_with(&rule, &rule.constraint, &naming);
        if let Some(modes) = modes {
            let order = modes.order(rules, &rule, &naming);
            order.flounders.then(|| self.warn(Caveat::Negation));
            (text.constraints, text.body) = (Vec::new(), order.goals);
        } else if negates_numbers(&rule) {
            self.warn(Caveat::Negation);
        }
        if !guards.is_empty() {
            let constraints = text.constraints.drain(..).map(LiteralText::Arithmetic);
            text.body = guards.into_iter().chain(constraints).chain(text.body).collect();
        }
        text
    }

    /// Arithmetic on an atom fails in kripq, and is an error in Prolog.
    fn guards(
        &mut self,
        rules: &Rules,
        rule: &Rule,
        classes: &Classes,
        naming: &Naming,
    ) -> Vec<LiteralText> {
        let mixed = |atom: &Term| -> Vec<Var> {
            let vars = arguments(atom)
                .filter(|arg| classes.is_mixed(arg.0))
                .filter_map(|arg| arg.1.as_var());
            vars.filter(|var| rule.numeric[*var as usize] && naming.name(*var) != "_").collect()
        };
        if rule.body.iter().any(|call| !mixed(&rules.term(&call.atom)).is_empty()) {
            self.warn(Caveat::Terms);
        }
        let mut vars = mixed(&rules.term(&rule.head));
        vars.sort_unstable();
        vars.dedup();
        let guard =
            |var| LiteralText::Positive(format!("(var({0}) ; rational({0}))", naming.name(var)));
        vars.into_iter().map(guard).collect()
    }
}

fn waiting(rules: &Rules) -> impl Iterator<Item = &Waiting> {
    rules.rules.iter().flat_map(|rule| &rule.waiting).map(|goal| &goal.1)
}

fn is_meta_call(goal: &Term) -> bool {
    goal.functor().is_some_and(|functor| prolog::is_meta_call(functor.key()))
}

fn negates_numbers(rule: &Rule) -> bool {
    let has_numbers =
        |args: &[Term]| args.iter().flat_map(Term::vars).any(|var| rule.numeric[var as usize]);
    let is_such = |goal: &Waiting| matches!(goal, Waiting::Prolog(test, _) if test.parts().0 == "\\+" && has_numbers(test.args()));
    rule.body
        .iter()
        .any(|call| !matches!(call.mode, Mode::Positive) && has_numbers(&call.atom.args))
        || rule.waiting.iter().any(|goal| is_such(&goal.1))
}

/// Takes away the predicates that only a condition called, which now stands in its place.
fn keep_called(texts: &mut [Vec<ClauseText>], mut callees: Vec<Vec<usize>>) {
    let (mut is_called, mut todo) = (vec![false; texts.len()], vec![0]);
    while let Some(predicate) = todo.pop() {
        is_called[predicate] = true;
        todo.append(&mut callees[predicate]);
    }
    texts.iter_mut().zip(is_called).filter(|own| !own.1).for_each(|own| own.0.clear());
}

fn atoms(rules: &Rules, rule: &Rule) -> Vec<Term> {
    rule.body
        .iter()
        .map(|call| &call.atom)
        .chain([&rule.head])
        .map(|atom| rules.term(atom))
        .collect()
}

/// In an argument `1/2` would be a term, so the number is written `1r2`.
fn write_fractions(rule: &mut Rule, naming: &mut Naming) {
    fn rewritten(term: &Term, numeric: &mut Vec<bool>, naming: &mut Naming) -> Term {
        match term {
            Term::Number(value) if !value.is_integer() => {
                naming.set(numeric.len() as Var, value.to_string().replace('/', "r"));
                numeric.push(false);
                Term::Var(numeric.len() as Var - 1)
            }
            _ => term.map_args(|arg| rewritten(arg, numeric, naming)),
        }
    }
    let atoms = rule.body.iter_mut().map(|call| &mut call.atom).chain([&mut rule.head]);
    atoms
        .flat_map(|atom| &mut atom.args)
        .for_each(|arg| *arg = rewritten(arg, &mut rule.numeric, naming));
}
