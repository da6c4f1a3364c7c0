//! The clauses of the product of a model and a tableau.
//!
//! A state is `with(Node, S)`. The node `model` watches nothing. From it a step that leaves `S` as it
//! is enters the tableau, which then moves along with the model.

use crate::base::budget::Stop;
use crate::base::source::{Source, Span};
use crate::language::program::{Clause, Fair, Functor, Literal, LiteralKind, Origin};
use crate::language::program::{Program, Symbol, Term};
use rustc_hash::FxHashSet;
use std::sync::Arc;

const ASKS_THE_GRAPH: Stop = Stop::GaveUp("the model's own clauses call sat/2 or ts/2");

/// The names that the product adds. None is one of the program's.
pub(super) struct Words(FxHashSet<&'static str>);

impl Words {
    pub(super) fn new(program: &Program) -> Words {
        let atoms = program.clauses().iter().flat_map(|clause| {
            let calls = clause.body.iter().flat_map(Literal::calls).map(|call| call.0);
            calls.chain([&clause.head])
        });
        Words(atoms.flat_map(Term::subterms).map(|term| term.parts().0).collect())
    }

    pub(super) fn fresh(&self, name: &str) -> Symbol {
        let mut name = name.to_string();
        while self.0.contains(name.as_str()) {
            name.push('_');
        }
        Symbol::new(&name)
    }
}

pub(super) fn with(node: Term, state: Term) -> Term {
    Term::call("with", [node, state])
}

pub(super) fn model_node() -> Term {
    Term::atom("model")
}

/// Collects the clauses.
pub(super) struct Clauses<'a> {
    model: &'a Program,
    words: &'a Words,
    /// The predicates whose states get a node.
    lifted: Vec<Functor>,
    pub(super) span: Span,
    clauses: Vec<Arc<Clause>>,
}

impl<'a> Clauses<'a> {
    /// The model's own clauses, about states with a node.
    pub(super) fn of(model: &'a Program, words: &'a Words) -> Result<Clauses<'a>, Stop> {
        let mut lifted = Vec::from(
            [("initial", 1), ("t", 2), ("elem", 2)].map(|(name, arity)| Functor::new(name, arity)),
        );
        for assumption in model.fairness() {
            match assumption.kind {
                Fair::Weakly(symbol) | Fair::Strongly(symbol) if symbol.name() == "elem" => {
                    return Err(ASKS_THE_GRAPH);
                }
                Fair::Weakly(symbol) | Fair::Strongly(symbol) => {
                    lifted
                        .extend(Some(Functor { symbol, arity: 2 }).filter(|f| !lifted.contains(f)));
                }
                Fair::Often(_) => {}
            }
        }
        let span = Span::new(&Source::new("the tableau", ""), 0..0);
        let mut all = Clauses { model, words, lifted, span, clauses: Vec::new() };
        let own = all.lifted.iter().flat_map(|functor| model.clauses_of(*functor));
        all.clauses = own.map(|clause| Arc::new(all.lift(clause))).collect();
        all.add_callees()?;
        Ok(all)
    }

    fn lift(&self, clause: &Clause) -> Clause {
        let mut lifted = self.with_calls_renamed(clause);
        let [from, to] = [0, 1].map(|index| Term::Var(clause.names.len() as u32 + index));
        let (name, args) = clause.head.parts();
        let args = match (name, args) {
            ("elem", [state, name]) => {
                lifted.names.push(None);
                vec![with(from, state.clone()), name.clone()]
            }
            (_, [state, next]) => {
                let is_taken = |name: &str| clause.names.contains(&Some(Symbol::new(name)));
                let names =
                    ["Node", "Node1"].map(|name| (!is_taken(name)).then(|| Symbol::new(name)));
                lifted.names.extend(names);
                let edge = Term::apply(self.words.fresh("edge"), vec![from.clone(), to.clone()]);
                lifted.body.insert(
                    0,
                    Literal { kind: LiteralKind::Call(edge), span: clause.span.clone() },
                );
                vec![with(from, state.clone()), with(to, next.clone())]
            }
            _ => args.iter().map(|state| with(model_node(), state.clone())).collect(),
        };
        Clause { head: Term::call(name, args), ..lifted }
    }

    /// A call of a lifted predicate still means the model's own, which becomes `model_t` and so on.
    fn renamed(&self, atom: &Term) -> Term {
        match atom.functor().filter(|functor| self.lifted.contains(functor)) {
            Some(functor) => {
                let name = self.words.fresh(&format!("model_{}", functor.symbol.name()));
                Term::apply(name, atom.args().to_vec())
            }
            None => atom.clone(),
        }
    }

    fn with_calls_renamed(&self, clause: &Clause) -> Clause {
        let mut clause = clause.clone();
        for literal in &mut clause.body {
            match &mut literal.kind {
                LiteralKind::Call(atom) | LiteralKind::Not(atom) => *atom = self.renamed(atom),
                LiteralKind::ForAll { condition, conclusion, .. } => {
                    (*condition, *conclusion) = (self.renamed(condition), self.renamed(conclusion));
                }
                _ => {}
            }
        }
        clause
    }

    fn add_callees(&mut self) -> Result<(), Stop> {
        let (model, mut seen) = (self.model, FxHashSet::default());
        let mut pending = Vec::from_iter(self.lifted.iter().flat_map(|f| model.clauses_of(*f)));
        while let Some(caller) = pending.pop() {
            let calls = caller.body.iter().flat_map(Literal::calls);
            for functor in calls.filter_map(|call| call.0.functor()).filter(|f| seen.insert(*f)) {
                if matches!(functor.key(), ("sat" | "sat_all" | "ts", 2) | ("ts_infinite", 1)) {
                    return Err(ASKS_THE_GRAPH);
                }
                for clause in model.clauses_of(functor) {
                    let head = self.renamed(&clause.head);
                    self.clauses.push(Arc::new(Clause { head, ..self.with_calls_renamed(clause) }));
                    pending.push(clause);
                }
            }
        }
        Ok(())
    }

    /// A fact, whose one variable is a state of the model.
    pub(super) fn add(&mut self, name: Symbol, args: [Term; 2]) {
        let head = Term::apply(name, args.to_vec());
        let names = vec![(head.vars().count() > 1).then(|| Symbol::new("S"))];
        let (body, origin, span) = (Vec::new(), Origin::Auxiliary, self.span.clone());
        self.clauses.push(Arc::new(Clause { head, body, names, origin, span }));
    }

    pub(super) fn into_program(mut self) -> Program {
        let prelude = self.model.clauses().iter().filter(|clause| clause.origin == Origin::Prelude);
        self.clauses.extend(prelude.cloned());
        self.model.with_clauses(self.clauses).with_fairness(Vec::new())
    }
}
