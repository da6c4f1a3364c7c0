//! The instances of the theories' axioms that bear on one clause. With them among its facts, each
//! call can be forgotten. Any instance is true, so to leave one out only abstracts more.

use super::builder::{Builder, choice, implies};
use super::nonlinear::Tangent;
use super::terms::{Call, Function, signed_equalities};
use super::types::Type;
use crate::arith::linear::{Expr, Relation, Var};
use crate::base::budget::{Budget, Stop};
use crate::logic::Formula;
use rustc_hash::{FxHashMap, FxHashSet};

const MAX_FACTS: usize = 20_000;
/// How often in a row an equality of a recursive type may give rise to others.
const MAX_GENERATION: usize = 2;
/// The products and quotients that are compared with each other.
const MAX_COMPARED: usize = 8;

/// What a call asks of an array or of a value of a data type: the function, and any index.
type Question = (Function, Option<Expr>);

struct Equality {
    flag: Var,
    truth: bool,
    generation: usize,
    asked: FxHashSet<Question>,
}

pub(super) struct Axioms<'t> {
    pub(super) to: Builder<'t>,
    tangents: &'t [Tangent],
    /// How many variables and facts have been looked at.
    seen: (usize, usize),
    /// By their subject.
    questions: FxHashMap<Var, Vec<(Question, Expr)>>,
    /// Two indices of one array, and the elements there, that have yet to be compared.
    pairs: Vec<[Expr; 4]>,
    nonlinear: Vec<Var>,
    /// Those on whose truth, or on whose falsity, the clause may rely.
    equalities: Vec<Equality>,
    relied_on: FxHashSet<(Var, bool)>,
}

impl<'t> Axioms<'t> {
    pub(super) fn new(to: Builder<'t>, tangents: &'t [Tangent]) -> Axioms<'t> {
        let (seen, questions, pairs, nonlinear, equalities, relied_on) = Default::default();
        Axioms { to, tangents, seen, questions, pairs, nonlinear, equalities, relied_on }
    }

    /// The clause may rely on this truth of the term, if that is an equality.
    pub(super) fn rely_on(&mut self, term: &Expr, truth: bool, generation: usize) {
        let is_equality =
            |var: &Var| self.to.vars[*var as usize].args_of(Function::Equal).is_some();
        if let Some(flag) = term.as_var().filter(is_equality)
            && self.relied_on.insert((flag, truth))
        {
            self.equalities.push(Equality { flag, truth, generation, asked: Default::default() });
        }
    }

    /// The indices at which an array is read, and the elements there.
    pub(super) fn reads(&self, array: &Expr) -> impl Iterator<Item = (&Expr, &Expr)> {
        let questions = self.questions.get(&self.stores(array).0).into_iter().flatten();
        questions.filter_map(|((_, index), element)| Some((index.as_ref()?, element)))
    }

    /// The array that this one is made of by stores, and their indices.
    fn stores(&self, array: &Expr) -> (Var, Vec<Expr>) {
        let (mut var, mut indices) = (array.as_var().unwrap_or_default(), Vec::new());
        while let Some([inner, index, _]) = self.to.vars[var as usize].args_of(Function::Store) {
            var = inner.as_var().unwrap_or_default();
            indices.push(index.clone());
        }
        (var, indices)
    }

    pub(super) fn saturate(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.spread(budget)?;
        while !self.pairs.is_empty() && self.to.facts.len() < MAX_FACTS {
            for [i, j, a, b] in std::mem::take(&mut self.pairs) {
                let is_same = self.to.equal(&i, &j);
                if is_same.truth() != Some(false) {
                    let fact = implies(&is_same, self.to.equal(&a, &b));
                    self.to.facts.push(fact);
                }
            }
            self.spread(budget)?;
        }
        Ok(())
    }

    /// Carries each question through stores and equalities, and does not yet compare indices.
    pub(super) fn spread(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.catch_up(0, budget)?;
        loop {
            let count = self.to.facts.len();
            for at in 0..self.equalities.len() {
                let generation = self.instantiate(at);
                self.catch_up(generation, budget)?;
            }
            if self.to.facts.len() == count {
                return Ok(());
            }
        }
    }

    /// Two values of a recursive type have no finite list of questions that settles whether they
    /// are equal. So each gets a number, and they are equal just if their numbers are.
    pub(super) fn add_transitivity(&mut self) {
        let (to, mut numbers) = (&mut self.to, FxHashMap::default());
        let sides = |equality: &Equality| to.call(&Expr::var(equality.flag));
        let mut listed: Vec<_> =
            self.equalities.iter().filter_map(|e| Some((e, sides(e)?))).collect();
        listed.retain(|(_, call)| to.types.is_recursive(to.kind(&call.args[0])));
        if listed.iter().all(|(equality, _)| equality.truth) {
            return;
        }
        for (Equality { flag, truth, .. }, call) in listed {
            let [a, b] = [0, 1].map(|side| {
                let number = numbers.entry(call.args[side].clone());
                number.or_insert_with(|| to.variable(Type::Int)).clone()
            });
            let (flag, is_same) = (Formula::flag(*flag), to.compare(&a, Relation::Eq, &b));
            to.facts.push(if *truth { implies(&flag, is_same) } else { implies(&is_same, flag) });
        }
    }

    /// Looks at the variables and the facts that are new.
    fn catch_up(&mut self, generation: usize, budget: &Budget) -> Result<(), Stop> {
        budget.poll()?;
        while self.seen.0 < self.to.vars.len() && self.to.facts.len() < MAX_FACTS {
            budget.poll()?;
            let var = Expr::var(self.seen.0 as Var);
            self.seen.0 += 1;
            let Some(call) = self.to.call(&var) else { continue };
            for arg in &call.args {
                [true, false].into_iter().for_each(|truth| self.rely_on(arg, truth, generation));
            }
            self.define(&var, &call);
        }
        let new = Formula::and(self.to.facts[self.seen.1..].iter().cloned());
        self.seen.1 = self.to.facts.len();
        for (flag, truth) in signed_equalities(&self.to.vars, &new) {
            self.rely_on(&Expr::var(flag), truth, generation);
        }
        Ok(())
    }

    fn define(&mut self, result: &Expr, call: &Call) {
        let fact = self.to.law(result, call);
        self.to.facts.push(fact);
        match (call.function, &call.args[..]) {
            (Function::Select, [array, index]) => self.read(result, array, index),
            (Function::Tag | Function::Field(..) | Function::Measure(_), [value]) => {
                self.observe(result, call.function, value);
            }
            (Function::Product | Function::Quotient | Function::Div | Function::Mod, [x, y]) => {
                self.compare(result, call.function, [x, y]);
            }
            _ => {}
        }
    }

    fn read(&mut self, element: &Expr, array: &Expr, index: &Expr) {
        let to = &mut self.to;
        if let Some(store) = to.call(array).filter(|call| call.function == Function::Store) {
            let (is_hit, old) = (to.equal(index, &store.args[1]), to.select(&store.args[0], index));
            let fact = choice(&is_hit, to.equal(element, &store.args[2]), to.equal(element, &old));
            return to.facts.push(fact);
        }
        let others = self.questions.entry(array.as_var().unwrap_or_default()).or_default();
        let room = MAX_FACTS.saturating_sub(self.pairs.len());
        let places = others.iter().filter_map(|((_, place), other)| Some((place.as_ref()?, other)));
        let pair = |(place, other): (&Expr, &Expr)| [index, place, element, other].map(Expr::clone);
        self.pairs.extend(places.take(room).map(pair));
        others.push(((Function::Select, Some(index.clone())), element.clone()));
    }

    /// Once both a value's constructor and a measure of it are asked for, the two are related.
    fn observe(&mut self, result: &Expr, function: Function, value: &Expr) {
        let (kind, to) = (self.to.kind(value), &mut self.to);
        let asked = self.questions.entry(value.as_var().unwrap_or_default()).or_default();
        asked.push(((function, None), result.clone()));
        let is_open = !to.types.is_recursive(kind) || asked.iter().any(|q| q.0.0 == Function::Tag);
        for ((other, _), size) in asked.iter().filter(|_| is_open) {
            let Function::Measure(measure) = *other else { continue };
            if *other == function || function == Function::Tag && to.types.is_recursive(kind) {
                let fact = to.unfolding(measure, value, size);
                to.facts.push(fact);
            }
        }
    }

    fn compare(&mut self, result: &Expr, function: Function, [x, y]: [&Expr; 2]) {
        let to = &mut self.to;
        let is_product = function == Function::Product;
        for [a, b] in self.tangents.iter().filter(|_| is_product) {
            to.facts.push(to.tangent(result, [x, y], &[a.clone(), b.clone()]));
            to.facts.push(to.tangent(result, [y, x], &[a.clone(), b.clone()]));
        }
        if y.as_number().is_some_and(|divisor| !divisor.is_zero()) {
            return;
        }
        for other in self.nonlinear.iter().take(MAX_COMPARED) {
            let Some([u, v]) = to.vars[*other as usize].args_of(function) else { continue };
            let same = |a, b| to.compare(a, Relation::Eq, b);
            let crossed = Formula::and([same(x, v), same(y, u), Formula::constant(is_product)]);
            let is_same = Formula::or([Formula::and([same(x, u), same(y, v)]), crossed]);
            let fact = implies(&is_same, same(result, &Expr::var(*other)));
            to.facts.push(fact);
        }
        self.nonlinear.extend(result.as_var());
    }

    /// Adds what is new of an equality, and gives the generation of those that this makes.
    fn instantiate(&mut self, at: usize) -> usize {
        let Equality { flag, truth, generation, .. } = self.equalities[at];
        let Some(call) = self.to.call(&Expr::var(flag)) else { return 0 };
        let (a, b, flag) = (&call.args[0], &call.args[1], Formula::flag(flag));
        let is_recursive = self.to.types.is_recursive(self.to.kind(a));
        if self.to.facts.len() >= MAX_FACTS || is_recursive && generation > MAX_GENERATION {
            return 0;
        }
        let questions = match truth {
            true => [self.questions_of(a), self.questions_of(b)].concat(),
            false => vec![(Function::Equal, None)],
        };
        for (function, index) in questions {
            if !self.equalities[at].asked.insert((function, index.clone())) {
                continue;
            }
            let mut ask = |side: &Expr| {
                self.to.apply(function, [side.clone()].into_iter().chain(index.clone()).collect())
            };
            let fact = match truth {
                true => {
                    let answers = [ask(a), ask(b)];
                    implies(&flag, self.to.equal(&answers[0], &answers[1]))
                }
                false => Formula::or([flag.clone(), self.to.differ(a, b)]),
            };
            self.to.facts.push(fact);
        }
        generation + usize::from(is_recursive)
    }

    fn questions_of(&self, value: &Expr) -> Vec<Question> {
        let (root, indices) = self.stores(value);
        let asked = self.questions.get(&root).into_iter().flatten().map(|q| q.0.clone());
        let written = indices.into_iter().map(|index| (Function::Select, Some(index)));
        let (types, kind) = (self.to.types, self.to.kind(value));
        let mut own: Vec<Function> = Vec::new();
        if types.is_recursive(kind) {
            own.extend(types.measures(kind).iter().copied().map(Function::Measure));
        }
        if let Some(Function::Construct(case)) = self.to.call(value).map(|call| call.function) {
            own.push(Function::Tag);
            own.extend(types.fields(case).map(|(at, _)| Function::Field(case, at)));
        }
        asked.chain(written).chain(own.into_iter().map(|function| (function, None))).collect()
    }
}
