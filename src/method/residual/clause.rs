//! The text of each clause of a specialized program, in one dialect.

use super::conditional::Conditional;
use super::listing::{Caveat, Dialect, Listing, Unwritable};
use super::modes::Modes;
use crate::arith::linear::Var;
use crate::base::budget::Budget;
use crate::language::program::{Functor, Program, Term, print};
use crate::language::rules::{ClauseText, LiteralText, Mode, Names, Naming, Rule, Rules, Waiting};
use crate::method::generalize::classes::{Classes, arguments};

pub(super) struct Writer<'a> {
    rules: &'a Rules,
    program: &'a Program,
    names: &'a Names,
    dialect: Dialect,
    classes: Classes,
    /// For [`Dialect::Prolog`].
    modes: Option<Modes>,
    listing: &'a mut Listing,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        rules: &'a Rules,
        program: &'a Program,
        names: &'a Names,
        dialect: Dialect,
        listing: &'a mut Listing,
    ) -> Writer<'a> {
        let classes = Classes::of(rules.rules.iter().map(|rule| atoms(rules, rule)));
        Writer { rules, program, names, dialect, classes, modes: None, listing }
    }

    pub(super) fn find_modes(&mut self, goal: Functor) -> Result<(), Unwritable> {
        let modes =
            self.modes.insert(Modes::of(self.rules, goal.arity).ok_or(Unwritable::NoOrder)?);
        let signs = Vec::from_iter(modes.inputs[0].iter().map(|is| if *is { "+" } else { "?" }));
        if signs.contains(&"+") {
            let (name, signs) = (print::atom(goal.symbol.name()), signs.join(", "));
            self.listing.preamble.push(format!("% Call {name}({signs}) with each + ground."));
        }
        Ok(())
    }

    /// For each predicate, its clauses and the predicates that they call.
    pub(super) fn clauses(&mut self, is_tidy: bool) -> (Vec<Vec<ClauseText>>, Vec<Vec<usize>>) {
        let mut texts = vec![Vec::new(); self.rules.predicates.len()];
        let (mut callees, mut rest) = (vec![Vec::new(); texts.len()], &self.rules.rules[..]);
        let is_doubtful =
            is_tidy && self.dialect == Dialect::Kripq && self.mixes_numbers_and_terms();
        while let [rule, others @ ..] = rest {
            let next = others.first().filter(|_| is_tidy);
            let joined = next.and_then(|next| self.conditional([rule, next]));
            rest = &others[usize::from(joined.is_some())..];
            let (mut text, whole) = joined.unwrap_or_else(|| match self.dialect {
                Dialect::Kripq => (self.rules.text(rule, self.names), rule.clone()),
                _ => (self.foreign(rule), rule.clone()),
            });
            is_doubtful.then(|| text.spell_out_equations());
            texts[rule.head.predicate].push(text);
            callees[rule.head.predicate].extend(whole.body.iter().map(|call| call.atom.predicate));
        }
        (texts, callees)
    }

    /// Whether a number may stand where a term does, so that `Y = X + 1` has two readings.
    fn mixes_numbers_and_terms(&self) -> bool {
        let opens = |goal: &Waiting| matches!(goal, Waiting::Prolog(goal, _) if matches!(goal.parts().0, "arg" | "=.."));
        self.rules.rules.iter().any(|rule| {
            atoms(self.rules, rule).iter().any(|atom| !self.mixed(atom, rule).is_empty())
                || rule.waiting.iter().any(|goal| opens(&goal.1))
        })
    }

    /// The numbers of a rule that stand in one of its atoms where terms do too.
    fn mixed(&self, atom: &Term, rule: &Rule) -> Vec<Var> {
        let places = arguments(atom).filter(|arg| self.classes.is_mixed(arg.0));
        places.filter_map(|arg| arg.1.as_var()).filter(|var| rule.numeric[*var as usize]).collect()
    }

    /// The two rules as one if-then-else, if they come from one, and a rule with all its goals.
    fn conditional(&mut self, both: [&Rule; 2]) -> Option<(ClauseText, Rule)> {
        let (rules, conditional) = (self.rules, Conditional::of(self.rules, self.program, both)?);
        let mut written = both.into_iter().chain([&conditional.parts[1]]);
        if self.dialect != Dialect::Kripq && !written.all(|rule| self.is_portable(rule)) {
            return None;
        }
        let whole = conditional.whole();
        let naming = rules.naming(&whole, &whole.constraint, self.names);
        let text = |part: &Rule| rules.text_with(part, &part.constraint, &naming);
        let mut texts = conditional.parts.each_ref().map(text);
        if let Some(mut modes) = self.modes.clone() {
            let mut known = vec![modes.at_entry(&whole)];
            // The `otherwise` part follows `before`, and each other part the one before it.
            for (at, after) in [0, 1, 2, 1].into_iter().enumerate() {
                let order =
                    modes.order_from(known[after].clone(), rules, &conditional.parts[at], &naming);
                texts[at].constraints.clear();
                texts[at].body = order.is_whole.then_some(order.goals)?;
                order.flounders.then(|| self.listing.warn(Caveat::Negation));
                known.push(order.is_ground);
            }
        } else if self.dialect == Dialect::Braces && both.into_iter().any(negates_numbers) {
            self.listing.warn(Caveat::Negation);
        }
        let [mut text, parts @ ..] = texts;
        text.body.push(LiteralText::Conditional(Box::new(parts)));
        Some((text, whole))
    }

    /// Whether Prolog can take its atoms as they stand.
    fn is_portable(&mut self, rule: &Rule) -> bool {
        let is_fraction = |term: &Term| matches!(term, Term::Number(value) if !value.is_integer());
        !atoms(self.rules, rule).iter().flat_map(Term::subterms).any(is_fraction)
            && self.guards(rule, &Naming::default()).is_empty()
    }

    fn foreign(&mut self, rule: &Rule) -> ClauseText {
        let rules = self.rules;
        let tidy = rule.tidy_constraint(rules.domain(), &Budget::unlimited());
        let mut rule =
            Rule { constraint: tidy.unwrap_or_else(|_| rule.constraint.clone()), ..rule.clone() };
        let mut naming = rules.naming(&rule, &rule.constraint, self.names);
        let guards = self.guards(&rule, &naming);
        write_fractions(&mut rule, &mut naming);
        let mut text = rules.text_with(&rule, &rule.constraint, &naming);
        if let Some(modes) = &mut self.modes {
            let order = modes.order(rules, &rule, &naming);
            order.flounders.then(|| self.listing.warn(Caveat::Negation));
            (text.constraints, text.body) = (Vec::new(), order.goals);
        } else if negates_numbers(&rule) {
            self.listing.warn(Caveat::Negation);
        }
        if !guards.is_empty() {
            let constraints = text.constraints.drain(..).map(LiteralText::Arithmetic);
            text.body = guards.into_iter().chain(constraints).chain(text.body).collect();
        }
        text
    }

    /// Arithmetic on an atom fails in kripq, and is an error in Prolog.
    fn guards(&mut self, rule: &Rule, naming: &Naming) -> Vec<LiteralText> {
        let mixed = |atom| {
            let vars = self.mixed(&self.rules.term(atom), rule).into_iter();
            Vec::from_iter(vars.filter(|var| naming.name(*var) != "_"))
        };
        let mut vars = mixed(&rule.head);
        if rule.body.iter().any(|call| !mixed(&call.atom).is_empty()) {
            self.listing.warn(Caveat::Terms);
        }
        vars.sort_unstable();
        vars.dedup();
        let guard =
            |var| LiteralText::Positive(format!("(var({0}) ; rational({0}))", naming.name(var)));
        vars.into_iter().map(guard).collect()
    }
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
