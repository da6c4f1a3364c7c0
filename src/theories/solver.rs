//! Finds values for facts over all types: the numeric solver proposes, and where its proposal
//! breaks a law of arrays, data types or products, it is told that instance of the law.
//!
//! It serves refutations only, which are checked afterwards. So nothing rests on its being right.

use super::builder::Builder;
use super::model::{Flaws, Model};
use super::nonlinear::Tangent;
use super::terms::{Function, signed_equalities};
use super::value::Value;
use crate::arith::linear::{Expr, Point, Relation, Var};
use crate::base::budget::{Budget, Stop};
use crate::logic::smt::{self, Instance, Lit, Outcome};
use crate::logic::{Formula, Sort};
use rustc_hash::FxHashSet;

/// Tangents may come ever nearer to a solution, and never reach it.
const MAX_TANGENTS: usize = 120;

pub(super) enum Found {
    /// A value for each free variable.
    Values(Vec<Value>),
    /// These of the assumptions exclude all values.
    Conflict(Vec<usize>),
    Unknown,
}

pub(super) struct Solver<'t> {
    /// Its new facts are asserted at each check.
    pub(super) to: Builder<'t>,
    numeric: smt::Solver,
    /// The numeric solver's variable for each one that it has been told of.
    names: Vec<Var>,
    /// The equalities on whose falsity a fact may rely.
    disequalities: Vec<Var>,
    is_listed: FxHashSet<Var>,
    /// Those of them that have been told what their falsity means.
    is_unfolded: FxHashSet<Var>,
    /// Where products have been made exact.
    pub(super) tangents: Vec<Tangent>,
}

impl<'t> Solver<'t> {
    pub(super) fn new(to: Builder<'t>) -> Solver<'t> {
        let (names, disequalities, is_listed, is_unfolded, tangents) = Default::default();
        let numeric = smt::Solver::new(&[]);
        Solver { to, numeric, names, disequalities, is_listed, is_unfolded, tangents }
    }

    pub(super) fn check(&mut self, assumed: &[Formula], budget: &Budget) -> Result<Found, Stop> {
        let (mut guesses, limit) =
            (Vec::new(), self.tangents.len() + MAX_TANGENTS + self.to.vars.len());
        while self.tangents.len() <= limit {
            let lits = self.flush(assumed.iter().chain(&guesses), budget)?;
            match self.numeric.check(&lits, budget)? {
                Outcome::Sat => {}
                _ if !std::mem::take(&mut guesses).is_empty() => continue,
                Outcome::Unknown => break,
                Outcome::Unsat => {
                    let is_in_core = |at: &usize| self.numeric.core().contains(&lits[*at]);
                    return Ok(Found::Conflict((0..lits.len()).filter(is_in_core).collect()));
                }
            }
            let model = self.numeric.model();
            let point: Point = self.names.iter().map(|v| model[*v as usize].clone()).collect();
            let (values, flaws) = Model::of(&self.to, &point, &self.disequalities, budget)?;
            self.teach(flaws);
            guesses = self.linearize(&point, guesses.is_empty());
            if self.to.facts.is_empty() {
                return Ok(Found::Values(values));
            }
        }
        Ok(Found::Unknown)
    }

    /// Tells the numeric solver what is new, and gives a literal for each assumption.
    fn flush<'f>(
        &mut self,
        assumed: impl Iterator<Item = &'f Formula>,
        budget: &Budget,
    ) -> Result<Vec<Lit>, Stop> {
        let mut negative = Vec::new();
        while let Some(variable) = self.to.vars.get(self.names.len()).cloned() {
            budget.poll()?;
            let result = Expr::var(self.names.len() as Var);
            // An object is in no formula, so any number will do for its name.
            let sort = variable.kind.sort().unwrap_or(Sort::Bool);
            self.names.push(self.numeric.new_var(sort));
            if let Some(call) = &variable.call {
                let law = self.to.law(&result, call);
                self.to.facts.push(law);
                negative.extend(variable.operands());
            }
        }
        let facts = Formula::and(std::mem::take(&mut self.to.facts));
        let signs = signed_equalities(&self.to.vars, &facts).into_iter();
        negative.retain(|var| self.to.vars[*var as usize].args_of(Function::Equal).is_some());
        negative.extend(signs.filter(|(_, truth)| !truth).map(|(var, _)| var));
        self.disequalities.extend(negative.into_iter().filter(|var| self.is_listed.insert(*var)));
        let mut instance = Instance::renaming(&self.names);
        self.numeric.assert_if(Lit::TRUE, &facts, &mut instance);
        Ok(assumed.map(|formula| self.numeric.literal_in(formula, &mut instance)).collect())
    }

    fn teach(&mut self, Flaws { lemmas, alike }: Flaws) {
        let to = &mut self.to;
        for lemma in lemmas {
            let literals = lemma.iter().map(|(a, b, truth)| {
                let equation = to.equal(a, b);
                if *truth { equation } else { equation.negated() }
            });
            let lemma = Formula::or(literals);
            to.facts.push(lemma);
        }
        for flag in alike {
            let call = to.call(&Expr::var(flag)).filter(|_| self.is_unfolded.insert(flag));
            let Some(call) = call else { continue };
            let lemma = Formula::or([Formula::flag(flag), to.differ(&call.args[0], &call.args[1])]);
            to.facts.push(lemma);
        }
    }

    /// Adds a tangent for each product that is wrong at the point. Then it is exact while one
    /// factor keeps its value, so those values are worth a guess, if `may_guess`.
    fn linearize(&mut self, point: &Point, may_guess: bool) -> Vec<Formula> {
        let (mut guesses, mut lemmas) = (Vec::new(), Vec::new());
        let side = self.tangents.len() % 2;
        for (var, variable) in (0..).zip(&self.to.vars[..point.len()]) {
            let Some([x, y]) = variable.args_of(Function::Product) else { continue };
            let tangent = [x.value(point), y.value(point)];
            let guess = Expr::number(&tangent[side]);
            guesses.push(self.to.compare([x, y][side], Relation::Eq, &guess));
            if &tangent[0] * &tangent[1] != point[var as usize] {
                lemmas.push(self.to.tangent(&Expr::var(var), [x, y], &tangent));
                self.tangents.push(tangent);
            }
        }
        guesses.retain(|_| may_guess && !lemmas.is_empty());
        self.to.facts.extend(lemmas);
        guesses
    }
}
