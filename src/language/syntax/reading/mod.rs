//! Whether `A-B` in an argument is a pair or a difference, and likewise for `+`, `*` and `/`.
//!
//! `flow` finds the positions between which terms flow. An operator builds a term where the
//! program shows that it must, and is arithmetic otherwise; `docs/language.md` gives the rules.

mod classes;
mod flow;
mod sites;
mod votes;

use super::mistake::excerpt;
use super::report::{Doubt, Report};
use super::sentence::{Role, Sentence};
use super::tree::{Kind, Node, is_operation};
use crate::base::source::Span;
use crate::language::program::{Functor, Reading};
use classes::{Class, Form, holds};
use flow::Flow;
use rustc_hash::FxHashSet;
use sites::{Site, marks};
use votes::{Evidence, Use, Vote};

/// Each round finds the operators that build terms because their operands do.
const ROUNDS: usize = 32;

struct Choices<'a> {
    flow: Flow<'a>,
    forms: Vec<(Class, Functor, Form)>,
    evidence: Vec<Evidence>,
    is_term: Vec<bool>,
    /// It became a term on a guess.
    is_guess: Vec<bool>,
    /// It is taken for arithmetic among numbers, though it is written as if it took a pair apart.
    is_forced: Vec<bool>,
}

impl Choices<'_> {
    fn of(mut flow: Flow<'_>) -> Choices<'_> {
        flow.sites.classes.pass_inwards(holds::UNSEEN);
        flow.sites.classes.pass_down(!0);
        let classes = &flow.sites.classes;
        let (forms, is_term) = (classes.forms(is_operation), vec![false; classes.choice_count()]);
        let (is_guess, is_forced) = (is_term.clone(), is_term.clone());
        let mut choices =
            Choices { flow, forms, evidence: Vec::new(), is_term, is_guess, is_forced };
        choices.mark_operands();
        for _ in 0..ROUNDS {
            choices.gather();
            if !choices.decide() {
                break;
            }
        }
        choices.flow.sites.classes.pass_down(holds::EXPRESSION);
        choices
    }

    fn choice(&self, choice: usize) -> usize {
        self.flow.sites.classes.choice(choice)
    }

    /// The operands of plain arithmetic are numbers.
    fn mark_operands(&mut self) {
        for &(class, functor, form) in &self.forms {
            let it = Use::of(&self.flow, (class, functor, form));
            let choice = self.choice(form.choice);
            self.is_forced[choice] |= it.has(holds::NUMERIC) && it.takes_apart(self.flow.is_model);
            if it.is_arithmetic() && !it.has(holds::TERM) {
                let operands = form.args..form.args + functor.arity;
                operands.for_each(|operand| self.flow.sites.classes.add(operand, holds::NUMBER));
            }
        }
    }

    fn gather(&mut self) {
        self.evidence = vec![Evidence::default(); self.is_term.len()];
        for form in &self.forms {
            let (it, choice) = (Use::of(&self.flow, *form), self.choice(form.2.choice));
            let evidence = &mut self.evidence[choice];
            evidence.vote = evidence.vote.max(it.vote(self.flow.has_closures));
            evidence.is_numeric |= it.has(holds::NUMERIC);
            evidence.is_arithmetic |= it.is_arithmetic();
            evidence.is_used |= it.has(holds::USED);
            evidence.is_out_of_place |= it.is_out_of_place(self.flow.is_model);
            evidence.is_loose |= it.is_loose();
            evidence.is_suspect |= it.is_suspect();
        }
        // A clause that takes a term apart builds with the same operator, as `swap(A-B, B-A)`.
        let patterns = self.flow.sites.all.iter().filter(|site| site.marks & marks::PATTERN != 0);
        let key = |site: &Site| (site.place.0, site.functor);
        let is_taken = |site: &&Site| site.is_in_head && self.is_term[self.choice(site.choice)];
        let taken: FxHashSet<_> = patterns.clone().filter(is_taken).map(key).collect();
        for site in patterns.filter(|site| taken.contains(&key(site))) {
            let choice = self.choice(site.choice);
            let evidence = &mut self.evidence[choice];
            if site.marks & marks::ARGUMENT != 0 && !evidence.is_used && !self.is_term[choice] {
                evidence.vote = Vote::Sure;
            }
        }
    }

    /// Whether it has found more terms.
    fn decide(&mut self) -> bool {
        let mut has_changed = false;
        for (choice, evidence) in self.evidence.iter().enumerate() {
            if !self.is_term[choice] && evidence.asks_for_term() {
                (self.is_term[choice], has_changed) = (true, true);
                self.is_guess[choice] = evidence.vote == Vote::Guess;
            }
        }
        for form in &self.forms {
            if self.is_term[self.choice(form.2.choice)] {
                let it = Use::of(&self.flow, *form);
                let has_value = |operand: &u16| operand & (holds::NUMERIC | holds::EXPRESSION) != 0;
                let tree = if it.is_recursive { holds::TREE } else { 0 };
                let value = if it.operands.iter().all(has_value) { holds::EXPRESSION } else { 0 };
                self.flow.sites.classes.add(form.0, holds::TERM | holds::OPERATION | tree | value);
            }
        }
        has_changed
    }

    /// Whether the other reading is possible too.
    fn is_doubtful(&self, site: &Site, is_term: bool) -> bool {
        let evidence = self.evidence[self.choice(site.choice)];
        if is_term {
            return self.is_guess[self.choice(site.choice)]
                || evidence.is_arithmetic && evidence.is_used;
        }
        let is_pair = matches!(site.functor.key(), ("-" | "/", 2));
        let is_fraction = site.functor.symbol.name() == "/" && site.marks & marks::GROUND != 0;
        !self.is_term[self.choice(site.choice)]
            && (evidence.vote != Vote::None
                || evidence.is_loose
                || self.is_forced[self.choice(site.choice)] && site.marks & marks::PATTERN != 0
                || evidence.is_suspect && !evidence.is_numeric
                || evidence.is_out_of_place && site.marks & marks::ARGUMENT != 0
                || site.marks & marks::BLANK != 0 && is_pair
                || site.marks & marks::IDENTITY != 0 && !is_fraction)
    }

    fn reading(&self) -> Reading {
        let (sites, classes) = (&self.flow.sites.all, &self.flow.sites.classes);
        let (mut reading, mut are_terms) = (Reading::default(), Vec::<bool>::new());
        let mut doubts = Vec::new();
        for site in sites {
            let stands_alone = site.parent.is_none_or(|parent| are_terms[parent]);
            let is_computed = site.is_computed && classes.holds(site.class) & holds::NUMERIC != 0;
            let is_term = stands_alone && !is_computed && self.is_term[self.choice(site.choice)];
            are_terms.push(is_term);
            reading.terms.extend(is_term.then_some(site.place));
            if stands_alone && self.is_doubtful(site, is_term) {
                doubts.push((self.choice(site.choice), site.place));
            }
        }
        doubts.sort_unstable();
        doubts.dedup_by_key(|doubt| doubt.0);
        reading.doubts = doubts.into_iter().map(|doubt| doubt.1).collect();
        let uses = self.flow.uses.iter().filter(|it| classes.holds(it.2) & holds::EXPRESSION != 0);
        reading.expressions = uses.map(|&(sentence, var, _)| (sentence, var, var)).collect();
        for places in [&mut reading.terms, &mut reading.expressions, &mut reading.doubts] {
            places.sort_unstable();
        }
        reading
    }
}

/// Whether an operator in it may be read in two ways.
pub(super) fn has_choice(sentence: &Sentence) -> bool {
    let has_operator =
        |node: &Node| node.descendants().any(|it| matches!(it.kind, Kind::Arithmetic(..)));
    let mut goals = sentence.body().into_iter().flat_map(Node::goals);
    sentence.stated_formulas().any(has_operator)
        || sentence.role == Role::Clause && has_operator(sentence.sides().0)
        || goals.any(|(goal, in_braces)| !goal.is_constraint(in_braces) && has_operator(goal))
}

/// Marks the operators that build terms. It warns of the doubtful ones that are not `known`.
pub(super) fn decide(sentences: &mut [Sentence], known: &Reading, report: &mut Report) -> Reading {
    let reading = Choices::of(Flow::of(sentences)).reading();
    for places in reading.terms.chunk_by(|a, b| a.0 == b.0) {
        sentences[places[0].0].root.visit_mut(|node| {
            if places.binary_search(&(places[0].0, node.start, node.end)).is_ok() {
                node.make_term();
            }
        });
    }
    for &(sentence, var, _) in &reading.expressions {
        sentences[sentence].variables[var as usize].may_be_expression = true;
    }
    for place in reading.doubts.iter().filter(|place| known.doubts.binary_search(place).is_err()) {
        let sentence = &sentences[place.0];
        let mut nodes =
            sentence.root.descendants().filter(|it| it.functor().is_some_and(is_operation));
        if let Some(node) = nodes.find(|node| (node.start, node.end) == (place.1, place.2)) {
            warn(sentence, node, report);
        }
    }
    reading
}

fn warn(sentence: &Sentence, node: &Node, report: &mut Report) {
    let text = |span: Span| excerpt(span.text());
    let operands: Vec<String> =
        node.children().iter().map(|it| text(sentence.span_of(it))).collect();
    let doubt = Doubt::TwoReadings {
        written: text(sentence.span_of(node)),
        quoted: format!("'{}'({})", node.parts().0, operands.join(", ")),
        is_term: !node.is_arithmetic(),
    };
    report.warn(sentence.span_of(node), doubt);
}
