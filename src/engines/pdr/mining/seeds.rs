//! What the text of the clauses says of each predicate: which arguments are control, and formulas
//! that may be invariant.

use crate::arith::linear::{Expr, Form, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::{Application, Horn, HornClause};
use crate::logic::{Formula, Node, Sharing, Sort};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// How many seeds a predicate takes.
const SEED_LIMIT: usize = 1000;
/// How many disjunctions within each other are taken apart.
const DEPTH: usize = 2;
/// A disjunct with fewer conjuncts is a value or half of an `iff`, and no case of a step.
const CASE_SIZE: usize = 3;

#[derive(Default)]
pub(super) struct Seeds {
    /// The arguments that every case of every step tests for a constant.
    pub(super) control: Option<BTreeSet<Var>>,
    /// The arguments that some step may change.
    pub(super) changing: FxHashSet<Var>,
    pub(super) formulas: Vec<Formula>,
    ids: FxHashSet<usize>,
}

/// Variables of a clause, as expressions over the arguments of one of its atoms.
type Aliases = FxHashMap<Var, Expr>;

struct Reader<'a> {
    sorts: &'a [Sort],
    seeds: &'a mut Seeds,
    sharing: &'a mut Sharing,
    /// The disjunctions that have been taken apart, kept so that their ids are not used again.
    opened: FxHashMap<usize, Formula>,
    budget: &'a Budget,
}

/// The seeds of each predicate.
pub(super) fn gather(
    horn: &Horn,
    sharing: &mut Sharing,
    budget: &Budget,
) -> Result<Vec<Seeds>, Stop> {
    let mut all: Vec<Seeds> = horn.predicates.iter().map(|_| Seeds::default()).collect();
    let (queries, steps): (Vec<_>, Vec<_>) = horn.clauses.iter().partition(|c| c.head.is_none());
    for clause in queries.into_iter().chain(steps) {
        let (sorts, conjuncts) = (&clause.sorts[..], clause.constraint.operands(true));
        for atom in clause.head.as_ref().map_or(&clause.body[..], std::slice::from_ref) {
            let seeds = &mut all[atom.predicate];
            let mut reader = Reader { sorts, seeds, sharing, opened: FxHashMap::default(), budget };
            let aliases = atom.args.iter().copied().zip((0..).map(Expr::var)).collect();
            let aliases = reader.extended(aliases, &conjuncts);
            if clause.head.is_none() {
                let renamed = conjuncts.iter().filter_map(|c| renamed(c, &aliases)).collect();
                reader.deny(renamed, DEPTH)?;
                continue;
            }
            for before in clause.body.iter().filter(|before| before.predicate == atom.predicate) {
                reader.note_step(clause, before, &aliases);
            }
            reader.affirm(&conjuncts, &aliases, DEPTH)?;
        }
    }
    Ok(all)
}

fn renamed(formula: &Formula, aliases: &Aliases) -> Option<Formula> {
    let is_known = formula.vars().all(|var| aliases.contains_key(&var));
    is_known.then(|| formula.substituted(|var| aliases[&var].clone()))
}

impl Reader<'_> {
    fn add(&mut self, formula: &Formula) {
        let seed = self.sharing.share(formula);
        if seed.truth().is_none()
            && self.seeds.ids.len() < SEED_LIMIT
            && self.seeds.ids.insert(seed.id())
        {
            self.seeds.formulas.push(seed);
        }
    }

    /// Adds that a query's `conjuncts` do not all hold, with a seed for each case of the widest.
    fn deny(&mut self, mut conjuncts: Vec<Formula>, depth: usize) -> Result<(), Stop> {
        self.budget.poll()?;
        let cases = conjuncts.iter().map(|conjunct| conjunct.operands(false)).enumerate();
        match cases.max_by_key(|(_, cases)| cases.len()) {
            Some((at, cases)) if cases.len() > 1 && depth > 0 => {
                conjuncts.remove(at);
                for case in cases {
                    self.deny([conjuncts.clone(), case.operands(true)].concat(), depth - 1)?;
                }
            }
            _ => self.add(&Formula::or(conjuncts.iter().map(Formula::negated))),
        }
        Ok(())
    }

    /// Adds each conjunct that speaks of the head alone, and looks into the cases of the others.
    fn affirm(
        &mut self,
        conjuncts: &[Formula],
        aliases: &Aliases,
        depth: usize,
    ) -> Result<(), Stop> {
        for conjunct in conjuncts {
            self.budget.poll()?;
            if let Some(seed) = renamed(conjunct, aliases) {
                // A location finds such equations for itself.
                if self.copy(conjunct).is_none() && self.fixed(conjunct).is_none() {
                    self.add(&seed);
                }
            } else if depth > 0 && self.opened.insert(conjunct.id(), conjunct.clone()).is_none() {
                for case in cases(conjunct).unwrap_or_default() {
                    charge(aliases.len() as u64);
                    self.affirm(&case, &self.extended(aliases.clone(), &case), depth - 1)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the variables that `conjuncts` copy to or from those that have an alias.
    fn extended(&self, mut aliases: Aliases, conjuncts: &[Formula]) -> Aliases {
        let copies: Vec<_> = conjuncts.iter().filter_map(|conjunct| self.copy(conjunct)).collect();
        for (a, b, gap) in copies.iter().chain(copies.iter().rev()) {
            for (from, to, gap) in [(a, b, gap.clone()), (b, a, -gap)] {
                if let Some(alias) = aliases.get(from).filter(|_| !aliases.contains_key(to)) {
                    aliases.insert(*to, alias + &Form::number(gap).into());
                }
            }
        }
        aliases
    }

    /// `(A, B, c)` if the formula says `B = A + c`, or that two Booleans are the same.
    fn copy(&self, formula: &Formula) -> Option<(Var, Var, Int)> {
        let sort = |var: &Var| self.sorts[*var as usize];
        if let Node::Atom(atom) = formula.node() {
            let [(a, minus), (b, plus)] = atom.terms() else { return None };
            let is_copy = atom.is_equation() && plus.is_one() && (-minus).is_one();
            let is_numeric = sort(a) == sort(b) && sort(a) != Sort::Bool;
            return (is_copy && is_numeric).then(|| (*a, *b, -atom.form().constant()));
        }
        let Node::Or(cases) = formula.node() else { return None };
        let [on, off] = &cases[..] else { return None };
        let flags = |case: &Formula| match (case.node(), case.parts()) {
            (Node::And(_), [a, b]) => self.flag(a).zip(self.flag(b)),
            _ => None,
        };
        let ((a, b), other) = flags(on).zip(flags(off))?;
        (a.1 == b.1 && other == ((a.0, !a.1), (b.0, !b.1))).then_some((a.0, b.0, Int::ZERO))
    }

    /// The Boolean that the formula is, and whether without a negation.
    fn flag(&self, formula: &Formula) -> Option<(Var, bool)> {
        match formula.node() {
            Node::Not(inner) => self.flag(inner).map(|(var, truth)| (var, !truth)),
            Node::Atom(atom) if let [(var, factor)] = atom.terms() => {
                let at_one = Rat::from(factor + atom.form().constant());
                let is_on =
                    if atom.is_equation() { at_one.is_zero() } else { factor.is_negative() };
                (self.sorts[*var as usize] == Sort::Bool).then_some((*var, is_on))
            }
            _ => None,
        }
    }

    /// The variable that the formula leaves one value.
    fn fixed(&self, formula: &Formula) -> Option<Var> {
        match formula.node() {
            Node::Atom(atom) if atom.is_equation() && atom.terms().len() == 1 => atom.vars().next(),
            _ => self.flag(formula).map(|flag| flag.0),
        }
    }

    /// Notes what a step tests and changes of the atom `before`, given the head's `aliases`.
    fn note_step(&mut self, clause: &HornClause, before: &Application, aliases: &Aliases) {
        let conjuncts = clause.constraint.operands(true);
        let fixed = |case: &Vec<Formula>| -> BTreeSet<Var> {
            case.iter().filter_map(|conjunct| self.fixed(conjunct)).collect()
        };
        let in_all = |cases: Vec<Vec<Formula>>| cases.iter().map(fixed).reduce(|a, b| &a & &b);
        let mut tested = fixed(&conjuncts);
        tested.extend(conjuncts.iter().filter_map(cases).filter_map(in_all).flatten());
        let args = || (0..).zip(&before.args);
        let control = args().filter(|(_, var)| tested.contains(var)).map(|arg| arg.0).collect();
        self.seeds.control =
            Some(self.seeds.control.take().map(|old| &old & &control).unwrap_or(control));
        let stays = |(at, var): &(Var, &Var)| aliases.get(var).and_then(Expr::as_var) == Some(*at);
        self.seeds.changing.extend(args().filter(|arg| !stays(arg)).map(|arg| arg.0));
    }
}

/// The conjuncts of each disjunct, if the formula is a choice between cases.
fn cases(formula: &Formula) -> Option<Vec<Vec<Formula>>> {
    let cases: Vec<_> = formula.operands(false).iter().map(|case| case.operands(true)).collect();
    (cases.len() > 1 && cases.iter().any(|case| case.len() >= CASE_SIZE)).then_some(cases)
}
