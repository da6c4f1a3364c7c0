//! A program: its clauses by predicate.

use super::declarations::OwnFormulas;
use super::index::Index;
use super::plan::Plan;
use super::{Assumption, Bindings, Builtin, Clause, Declarations, Functor, LiteralKind, Numbers};
use super::{Origin, Term};
use crate::arith::linear::Domain;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// A predicate with more clauses than this gets an index.
const SCAN_LIMIT: usize = 24;

#[derive(Debug, Default)]
pub(crate) struct Predicate {
    clauses: Vec<Arc<Clause>>,
    /// Their positions among all the clauses of the program.
    numbers: Vec<u32>,
    index: OnceLock<Index>,
    plans: OnceLock<Vec<Plan>>,
}

impl Predicate {
    #[inline]
    pub(crate) fn clauses(&self) -> &[Arc<Clause>] {
        &self.clauses
    }

    #[inline]
    pub(crate) fn number(&self, position: usize) -> u32 {
        self.numbers[position]
    }

    #[inline]
    pub(crate) fn is_indexed(&self) -> bool {
        self.clauses.len() > SCAN_LIMIT
    }

    /// One for each clause.
    #[inline]
    pub(crate) fn plans(&self) -> &[Plan] {
        self.plans.get_or_init(|| {
            let rivals = if self.is_indexed() { &[][..] } else { &self.clauses };
            self.clauses.iter().map(|clause| Plan::new(clause, rivals)).collect()
        })
    }

    /// The positions of the clauses that the index picks for an atom.
    pub(crate) fn pick<T: Copy>(
        &self,
        atom: T,
        functor: &impl Fn(T) -> Option<Functor>,
        arg: &impl Fn(T, usize) -> T,
    ) -> Vec<u32> {
        self.index.get_or_init(|| Index::new(&self.clauses)).candidates(atom, functor, arg)
    }
}

/// The user's clauses, their auxiliary clauses and the prelude.
#[derive(Debug, Default)]
pub(crate) struct Program {
    clauses: Vec<Arc<Clause>>,
    predicates: FxHashMap<Functor, Predicate>,
    declarations: Declarations,
    pub(super) own_formulas: OnceLock<OwnFormulas>,
}

impl Program {
    pub(crate) fn new(clauses: Vec<Arc<Clause>>, numbers: Numbers) -> Program {
        Program::declared(clauses, Declarations { numbers, ..Declarations::default() })
    }

    pub(crate) fn declared(clauses: Vec<Arc<Clause>>, declarations: Declarations) -> Program {
        let mut predicates: FxHashMap<Functor, Predicate> = FxHashMap::default();
        for (number, clause) in (0..).zip(&clauses) {
            if let Some(functor) = clause.head.functor() {
                let predicate = predicates.entry(functor).or_default();
                predicate.clauses.push(clause.clone());
                predicate.numbers.push(number);
            }
        }
        Program { clauses, predicates, declarations, own_formulas: OnceLock::new() }
    }

    /// Other clauses under the same directives.
    pub(crate) fn with_clauses(&self, clauses: Vec<Arc<Clause>>) -> Program {
        Program::declared(clauses, Declarations { texts: None, ..self.declarations.clone() })
    }

    pub(crate) fn with_fairness(mut self, fairness: Vec<Assumption>) -> Program {
        self.declarations.fairness = fairness;
        self
    }

    pub(crate) fn with_texts(mut self, texts: super::Texts) -> Program {
        self.declarations.texts = Some(Arc::new(texts));
        self
    }

    pub(crate) fn declarations(&self) -> &Declarations {
        &self.declarations
    }

    /// In the order of the directives.
    pub(crate) fn fairness(&self) -> &[Assumption] {
        &self.declarations.fairness
    }

    pub(crate) fn numbers(&self) -> Numbers {
        self.declarations.numbers
    }

    pub(crate) fn domain(&self) -> Domain {
        self.numbers().domain()
    }

    /// In the order in which they were read.
    #[inline]
    pub(crate) fn clauses(&self) -> &[Arc<Clause>] {
        &self.clauses
    }

    #[inline]
    pub(crate) fn predicate(&self, functor: Functor) -> Option<&Predicate> {
        self.predicates.get(&functor)
    }

    pub(crate) fn clauses_of(&self, functor: Functor) -> &[Arc<Clause>] {
        self.predicates.get(&functor).map_or(&[], |predicate| &predicate.clauses)
    }

    /// Where a predicate comes from; `None` if it has no clauses.
    pub(crate) fn origin(&self, functor: Functor) -> Option<Origin> {
        self.clauses_of(functor).first().map(|clause| clause.origin)
    }

    pub(crate) fn defines(&self, name: &str, arity: usize) -> bool {
        self.predicates.contains_key(&Functor::new(name, arity))
    }

    /// The clauses whose heads may unify with `atom`, in order.
    pub(crate) fn candidates(&self, atom: &Term, bindings: &Bindings) -> Vec<&Arc<Clause>> {
        let Some(predicate) = atom.functor().and_then(|functor| self.predicates.get(&functor))
        else {
            return Vec::new();
        };
        let fits = |clause: &&Arc<Clause>| may_unify(&clause.head, atom, bindings, 3);
        if !predicate.is_indexed() {
            return predicate.clauses.iter().filter(fits).collect();
        }
        predicate
            .pick(atom, &Term::functor, &|term, at| bindings.walk(&term.args()[at]))
            .iter()
            .map(|i| &predicate.clauses[*i as usize])
            .filter(fits)
            .collect()
    }

    /// Whether the user's clauses speak of numbers alone. Then every variable is a number.
    pub(crate) fn is_numeric(&self) -> bool {
        let plain = |terms: &[Term]| terms.iter().all(|term| term.functor().is_none());
        self.clauses.iter().filter(|clause| clause.origin != Origin::Prelude).all(|clause| {
            plain(clause.head.args())
                && clause.body.iter().all(|literal| match &literal.kind {
                    LiteralKind::Unify(a, b) => a.functor().is_none() && b.functor().is_none(),
                    LiteralKind::Builtin(Builtin::Prolog(_)) => false,
                    _ => literal.calls().all(|(atom, _)| plain(atom.args())),
                })
        })
    }
}

/// A quick test, down to `depth`, that spares most failed unifications.
fn may_unify(head: &Term, term: &Term, bindings: &Bindings, depth: usize) -> bool {
    match (head, bindings.walk(term)) {
        (Term::Var(_), _) | (Term::Number(_), Term::Var(_)) => true,
        (_, Term::Var(var)) => !bindings.is_numeric(*var),
        (Term::Compound(_), term @ Term::Compound(_)) => {
            let mut pairs = head.args().iter().zip(term.args());
            head.functor() == term.functor()
                && (depth == 0 || pairs.all(|(a, b)| may_unify(a, b, bindings, depth - 1)))
        }
        (_, term) => head == term,
    }
}
