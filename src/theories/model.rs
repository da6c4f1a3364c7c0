//! Arrays and values of data types that fit the numbers of a proposal, or lemmas that say why there
//! are none.
//!
//! True equalities and stores join objects into *groups*. An answer about one object, such as an
//! element or a field, spreads through its group, though not across a store at its own index. Where
//! two answers meet they must agree (Brummayer and Biere, 2009).

use super::builder::{Builder, tag};
use super::terms::{Function, as_object};
use super::types::{Case, Type};
use super::value::Value;
use crate::arith::linear::{Expr, Point, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// That two terms are equal, or that they are not.
type Literal = (Expr, Expr, bool);

#[derive(Default)]
pub(super) struct Flaws {
    /// Disjunctions that the proposal makes false.
    pub(super) lemmas: Vec<Vec<Literal>>,
    /// Equalities that it calls false, though nothing tells their sides apart.
    pub(super) alike: Vec<Var>,
}

#[derive(Clone, Copy)]
enum Link<'a> {
    Equal(Var),
    /// At this index.
    Store(&'a Expr),
}

/// `function(subject, index)` is `result`. A constant array has an answer without an index.
#[derive(Clone)]
struct Answer<'a> {
    subject: Var,
    function: Function,
    index: Option<&'a Expr>,
    result: Expr,
}

/// The objects that can be reached from one, each with the last step to it.
type Region<'a> = FxHashMap<Var, Option<(Var, Link<'a>)>>;

pub(super) struct Model<'a> {
    terms: &'a Builder<'a>,
    point: &'a Point,
    links: Vec<Vec<(Var, Link<'a>)>>,
    answers: Vec<Vec<Answer<'a>>>,
    /// Whether a false equality has it for a side.
    is_apart: Vec<bool>,
    values: Vec<Option<Value>>,
    /// For each group whose value is being made, why it is as it is.
    open: Vec<Vec<Literal>>,
    places: FxHashMap<Var, usize>,
    samples: usize,
    flaws: Flaws,
    budget: &'a Budget,
}

impl<'a> Model<'a> {
    /// A value for each variable. They are right if there are no flaws.
    pub(super) fn of(
        terms: &'a Builder<'a>,
        point: &'a Point,
        disequalities: &[Var],
        budget: &'a Budget,
    ) -> Result<(Vec<Value>, Flaws), Stop> {
        let count = point.len();
        let (links, answers) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let (is_apart, values) = (vec![false; count], vec![None; count]);
        let (open, places, samples, flaws) = Default::default();
        let mut model = Model {
            terms,
            point,
            links,
            answers,
            is_apart,
            values,
            open,
            places,
            samples,
            flaws,
            budget,
        };
        (0..count as Var).for_each(|var| model.note(var));
        let false_flags = || disequalities.iter().filter(|flag| point[**flag as usize].is_zero());
        let sides = |flag: &Var| terms.vars[*flag as usize].operands();
        false_flags().flat_map(sides).for_each(|side| model.is_apart[side as usize] = true);
        let values: Vec<Value> =
            (0..count as Var).map(|var| model.value(&Expr::var(var))).collect::<Result<_, _>>()?;
        for flag in false_flags() {
            if let [a, b] = Vec::from_iter(sides(flag))[..]
                && values[a as usize] == values[b as usize]
            {
                model.separate(*flag, a, b)?;
            }
        }
        Ok((values, model.flaws))
    }

    fn note(&mut self, var: Var) {
        let Some(call) = &self.terms.vars[var as usize].call else { return };
        let (own, args) = (Expr::var(var), &call.args[..]);
        let first = args.first().and_then(|arg| as_object(&self.terms.vars, arg));
        match (call.function, first) {
            (Function::Equal, Some(a)) if !self.point[var as usize].is_zero() => {
                self.link(a, args[1].as_var().unwrap_or(a), Link::Equal(var));
            }
            (Function::Store, Some(array)) => {
                self.link(var, array, Link::Store(&args[1]));
                self.answer(var, Function::Select, Some(&args[1]), args[2].clone());
            }
            (Function::Select | Function::Tag | Function::Field(..), Some(subject)) => {
                self.answer(subject, call.function, args.get(1), own);
            }
            (Function::Constant(_), _) => self.answer(var, Function::Select, None, args[0].clone()),
            (Function::Construct(case), _) => {
                self.answer(var, Function::Tag, None, tag(case));
                for (at, field) in (0..).zip(args) {
                    self.answer(var, Function::Field(case, at), None, field.clone());
                }
            }
            _ => {}
        }
    }

    fn link(&mut self, a: Var, b: Var, link: Link<'a>) {
        self.links[a as usize].push((b, link));
        self.links[b as usize].push((a, link));
    }

    fn answer(&mut self, subject: Var, function: Function, index: Option<&'a Expr>, result: Expr) {
        self.answers[subject as usize].push(Answer { subject, function, index, result });
    }

    fn value(&mut self, term: &Expr) -> Result<Value, Stop> {
        let Some(var) = as_object(&self.terms.vars, term) else {
            return Ok(Value::Number(term.value(self.point)));
        };
        let (types, kind) = (self.terms.types, self.terms.kind(term));
        if self.values[var as usize].is_none() {
            match self.places.get(&var) {
                // It would be a part of itself.
                Some(place) => self.flaws.lemmas.push(self.open[*place..].concat()),
                None => deep(|| self.settle_group(var, kind))?,
            }
        }
        Ok(self.values[var as usize].clone().unwrap_or_else(|| Value::simplest(types, kind)))
    }

    fn settle_group(&mut self, start: Var, kind: Type) -> Result<(), Stop> {
        let region = self.region(start, |_, _| Ok(true))?;
        let mut group: Vec<Var> = region.keys().copied().collect();
        group.sort_unstable();
        self.places.extend(group.iter().map(|var| (*var, self.open.len())));
        let links = region.values().flatten().filter_map(|(_, link)| denial(*link, None));
        self.open.push(links.collect());
        let answers: Vec<Answer> =
            group.iter().flat_map(|var| self.answers[*var as usize].clone()).collect();
        match kind {
            Type::Array(_) => self.settle_arrays(&group, kind, &answers)?,
            _ => {
                let value = self.construct(&group, kind, &answers)?;
                group.iter().for_each(|var| self.values[*var as usize] = Some(value.clone()));
            }
        }
        self.open.pop();
        Ok(())
    }

    fn construct(
        &mut self,
        group: &[Var],
        kind: Type,
        answers: &[Answer<'a>],
    ) -> Result<Value, Stop> {
        let types = self.terms.types;
        let case = match self.agreed(answers, Function::Tag)? {
            Some((term, number)) => {
                let case = types.cases(kind).find(|case| number == i64::from(case.tag).into());
                let reason = case.map(|case| (term, tag(case), false));
                self.open.last_mut().into_iter().for_each(|open| open.extend(reason.clone()));
                case
            }
            None => answers.iter().find_map(|answer| match answer.function {
                Function::Field(case, _) => Some(case),
                _ => None,
            }),
        };
        let is_apart = group.iter().any(|var| self.is_apart[*var as usize]);
        let Some(case): Option<Case> = case else { return Ok(self.sample(kind, is_apart)) };
        let field = |(at, kind)| {
            let known = self.agreed(answers, Function::Field(case, at))?;
            Ok(known.map_or_else(|| self.sample(kind, is_apart), |(_, value)| value))
        };
        Ok(Value::construct(case, types.fields(case).map(field).collect::<Result<_, Stop>>()?))
    }

    fn sample(&mut self, kind: Type, is_apart: bool) -> Value {
        self.samples += usize::from(is_apart);
        Value::sample(self.terms.types, kind, if is_apart { self.samples - 1 } else { 0 })
    }

    /// The first answer to a question about a value of a data type. The others must agree.
    fn agreed(
        &mut self,
        answers: &[Answer<'a>],
        function: Function,
    ) -> Result<Option<(Expr, Value)>, Stop> {
        let mut answers = answers.iter().filter(|answer| answer.function == function);
        let Some(first) = answers.next() else { return Ok(None) };
        let (value, region) =
            (self.value(&first.result)?, self.region(first.subject, |_, _| Ok(true))?);
        answers.try_for_each(|other| self.meet(first, other, &region))?;
        Ok(Some((first.result.clone(), value)))
    }

    fn settle_arrays(
        &mut self,
        group: &[Var],
        kind: Type,
        answers: &[Answer<'a>],
    ) -> Result<(), Stop> {
        let (types, mut by_index) = (self.terms.types, BTreeMap::<Value, Vec<&Answer>>::new());
        let Some([index_kind, element]) = types.parts(kind) else { return Ok(()) };
        for (answer, index) in answers.iter().filter_map(|answer| Some((answer, answer.index?))) {
            by_index.entry(self.value(index)?).or_default().push(answer);
        }
        let constants: Vec<Answer> =
            answers.iter().filter(|a| a.index.is_none()).cloned().collect();
        let default = self.agreed(&constants, Function::Select)?.map(|(_, value)| value);
        let blank = Value::constant(default.unwrap_or_else(|| Value::simplest(types, element)));
        let mut entries: FxHashMap<Var, Vec<(Value, Value)>> = FxHashMap::default();
        for (index, mut pending) in by_index {
            while let Some(&first) = pending.first() {
                let region = self.region(first.subject, |this, at| Ok(this.value(at)? != index))?;
                let is_met = |answer: &Answer| region.contains_key(&answer.subject);
                let met = Vec::from_iter(pending.extract_if(.., |answer| is_met(answer)));
                for other in met.into_iter().skip(1).chain(constants.iter().filter(|c| is_met(c))) {
                    self.meet(first, other, &region)?;
                }
                let entry = (index.clone(), self.value(&first.result)?);
                region.keys().for_each(|var| entries.entry(*var).or_default().push(entry.clone()));
            }
        }
        for var in group {
            let array = entries.remove(var).and_then(|own| blank.stored(own, (types, index_kind)));
            self.values[*var as usize] = Some(array.unwrap_or_else(|| blank.clone()));
        }
        Ok(())
    }

    /// `passes` says whether the way leads on across a store at an index.
    fn region(
        &mut self,
        start: Var,
        mut passes: impl FnMut(&mut Self, &Expr) -> Result<bool, Stop>,
    ) -> Result<Region<'a>, Stop> {
        let (mut region, mut pending) = (Region::from_iter([(start, None)]), vec![start]);
        let mut next = 0;
        while let Some(&var) = pending.get(next) {
            self.budget.poll()?;
            next += 1;
            for at in 0..self.links[var as usize].len() {
                let (other, link) = self.links[var as usize][at];
                let is_new = !region.contains_key(&other);
                if is_new && if let Link::Store(index) = link { passes(self, index)? } else { true }
                {
                    region.insert(other, Some((var, link)));
                    pending.push(other);
                }
            }
        }
        Ok(region)
    }

    /// The region is that of the first answer.
    fn meet(&mut self, first: &Answer, other: &Answer, region: &Region) -> Result<(), Stop> {
        if self.value(&first.result)? != self.value(&other.result)? {
            let mut lemma = path(region, other.subject, first.index);
            lemma.extend(first.index.zip(other.index).map(|(i, j)| (i.clone(), j.clone(), false)));
            lemma.push((first.result.clone(), other.result.clone(), true));
            self.flaws.lemmas.push(lemma);
        }
        Ok(())
    }

    fn separate(&mut self, flag: Var, a: Var, b: Var) -> Result<(), Stop> {
        let region = self.region(a, |_, _| Ok(false))?;
        if region.contains_key(&b) {
            let conclusion = (Expr::var(flag), Expr::from(1), true);
            self.flaws.lemmas.push([path(&region, b, None), vec![conclusion]].concat());
        } else {
            self.flaws.alike.push(flag);
        }
        Ok(())
    }
}

/// What would break the way from the region's start to `end`, for an answer at that index.
fn path(region: &Region, end: Var, index: Option<&Expr>) -> Vec<Literal> {
    let step = |var: Var| region.get(&var).copied().flatten();
    let steps = std::iter::successors(step(end), |(before, _)| step(*before));
    steps.filter_map(|(_, link)| denial(link, index)).collect()
}

fn denial(link: Link, index: Option<&Expr>) -> Option<Literal> {
    match link {
        Link::Equal(flag) => Some((Expr::var(flag), Expr::from(1), false)),
        Link::Store(at) => index.map(|index| (at.clone(), index.clone(), true)),
    }
}
