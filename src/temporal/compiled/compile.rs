//! From clauses to rules: the query machine solves a predicate once for all the states of a
//! layout, and each solution becomes a rule.

use super::layout::{Encoding, Kind, Layout};
use super::rule::{
    Change, Computation, Effect, Guard, MAX_VALUE, MAX_WEIGHT, Register, Sum, WordRule,
};
use crate::arith::linear::{Constraint, Domain, Form, Var};
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop, charge};
use crate::language::program::{Halt, Program, Symbol, Term};
use crate::language::query::{Solution, solve_all};
use crate::temporal::kripke::Id;
use rustc_hash::FxHashMap;

/// The work allowed for one predicate, and what each clause adds to that for each register.
const WORK: u64 = 200_000;
const WORK_PER_REGISTER: u64 = 60;
/// A computation recurs on its further integers.
const MAX_COMPUTED: usize = 500;

/// What is compiled. The numbers tell one from another quickly.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    /// `t/2`.
    Step,
    /// An elementary property.
    Label(Id, &'a Term),
    /// Another predicate on two states.
    Action(usize, Symbol),
}

/// For which states of the layout the rules are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Atoms {
    Any,
    /// Those with the same atoms as the given one. Negation and recursion may need to know them.
    Same,
}

/// The rules for the layout of `values`.
/// `None` if the query machine cannot solve that for so many states at once. The registers
/// must hold words and atoms only.
pub(super) fn compile(
    (program, subject): (&Program, Subject),
    (values, atoms): (&[i64], Atoms),
    encoding: &mut Encoding,
    budget: &Budget,
) -> Result<Option<Vec<WordRule>>, Stop> {
    let layout = encoding.layout(values).clone();
    let state = layout.pattern.substituted(&mut |var| match layout.kinds[var as usize] {
        Kind::Atom if atoms == Atoms::Same => encoding.leaf(values, var as Register),
        _ => Term::Var(var),
    });
    let width = layout.kinds.len();
    let atom = match subject {
        Subject::Step => Term::call("t", [state, Term::Var(width as Var)]),
        Subject::Label(_, name) => Term::call("elem", [state, name.clone()]),
        Subject::Action(_, name) => Term::apply(name, vec![state, Term::Var(width as Var)]),
    };
    let numeric: Vec<bool> =
        layout.kinds.iter().map(|it| *it == Kind::Word).chain([false]).collect();
    let work = WORK + WORK_PER_REGISTER * (program.clauses().len() * (width + 20)) as u64;
    let solutions = match solve_all(program, &atom, &numeric, &budget.share(work)) {
        Ok(solutions) => solutions,
        Err(Halt::Error(_) | Halt::Stop(Stop::Work | Stop::GaveUp(_))) => {
            return budget.poll().map(|()| None);
        }
        Err(Halt::Stop(stop)) => return Err(stop),
    };
    let (mut rules, has_target) = (Vec::new(), !matches!(subject, Subject::Label(..)));
    for solution in &solutions {
        charge(2 * width as u64);
        budget.poll()?;
        let Some(clause) = &solution.clause else { return Ok(None) };
        let mut reader = Reader::new(solution, &layout, program.domain(), encoding);
        if reader.meet(&layout.pattern, &solution.atom.args()[0]) {
            let effect = reader.effect(has_target.then(|| &solution.atom.args()[1]));
            let effect = effect.unwrap_or(Effect::Unknown);
            rules.push(WordRule { clause: clause.span.clone(), guard: reader.guard, effect });
        }
    }
    Ok(Some(rules))
}

struct Reader<'a> {
    solution: &'a Solution,
    source: &'a Layout,
    domain: Domain,
    encoding: &'a mut Encoding,
    guard: Guard,
    /// Where each variable for an atom is found.
    atoms: FxHashMap<Var, Register>,
    /// The numeric variables besides the source's, sorted.
    further: Vec<Var>,
}

impl<'a> Reader<'a> {
    fn new(
        solution: &'a Solution,
        source: &'a Layout,
        domain: Domain,
        encoding: &'a mut Encoding,
    ) -> Reader<'a> {
        let vars = solution.constraint.constraints().flat_map(Constraint::vars);
        let is_further =
            |var: &Var| *var as usize >= source.kinds.len() && solution.numeric[*var as usize];
        let mut further: Vec<Var> = vars.chain(solution.atom.vars()).filter(is_further).collect();
        further.sort_unstable();
        further.dedup();
        let (guard, atoms) = Default::default();
        Reader { solution, source, domain, encoding, guard, atoms, further }
    }

    /// Requires the atoms that the solution has. False if it has something else in their place.
    fn meet(&mut self, pattern: &Term, solved: &Term) -> bool {
        let mut pending = vec![(pattern, solved)];
        while let Some((pattern, solved)) = pending.pop() {
            let Term::Var(register) = *pattern else {
                pending.extend(pattern.args().iter().zip(solved.args()));
                continue;
            };
            let register = register as Register;
            let mut zero = match solved {
                _ if self.source.kinds[register] == Kind::Word => continue,
                Term::Var(var) if !self.solution.numeric[*var as usize] => {
                    match *self.atoms.entry(*var).or_insert(register) {
                        first if first == register => continue,
                        first => Sum::of(first),
                    }
                }
                Term::Atom(name) if name.name() != "[]" => {
                    Sum::constant(self.encoding.value(solved))
                }
                _ => return false,
            };
            zero.terms.push((register, -1));
            self.guard.require(zero.negated());
            self.guard.require(zero);
        }
        true
    }

    /// Completes the guard too. After `None` that may be too weak.
    fn effect(&mut self, target: Option<&Term>) -> Option<Effect> {
        let width = self.source.kinds.len();
        let mut limits = vec![Vec::new(); self.further.len()];
        let mut is_defined = vec![false; self.further.len()];
        let mut is_whole = true;
        for constraint in self.solution.constraint.constraints() {
            let (var, weight) = constraint.terms().last()?;
            let own = self.register(*var).checked_sub(width);
            let defines = constraint.is_equation() && weight.is_one();
            own.inspect(|own| is_defined[*own] |= defines);
            is_whole &= own.is_none() || defines || self.domain == Domain::Integer;
            for half in constraint.halves() {
                let sum = self.sum(half.tightened().form())?.negated();
                match own {
                    Some(own) => limits[own].push(sum),
                    None => self.guard.require(sum),
                }
            }
        }
        let has_sign = |sums: &[Sum], sign| {
            sums.iter().any(|sum| sum.terms.last().is_some_and(|term| term.1.signum() == sign))
        };
        if !is_whole || !limits.iter().all(|sums| has_sign(sums, 1) && has_sign(sums, -1)) {
            return None;
        }
        let is_determined = is_defined.iter().all(|is| *is);
        let (layout, target) = match target {
            Some(target) => self.target(target)?,
            None if is_determined => return Some(Effect::Plain(Vec::new())),
            None => (self.source.clone(), vec![Sum::constant(0)]),
        };
        match changes(&target).filter(|_| is_determined && layout == *self.source) {
            Some(changes) => Some(Effect::Plain(changes)),
            None if limits.len() > MAX_COMPUTED => None,
            None => Some(Effect::Computed(Computation { width, limits, target })),
        }
    }

    /// Its layout, and the value of each register.
    fn target(&mut self, target: &Term) -> Option<(Layout, Vec<Sum>)> {
        let numeric = &self.solution.numeric;
        let kind = |var: Var| if numeric[var as usize] { Kind::Word } else { Kind::Atom };
        let (layout, leaves) = Layout::of(target, &kind);
        let mut sums = vec![Sum::constant(self.encoding.number(layout.clone()))];
        for leaf in &leaves {
            sums.push(match *leaf {
                Term::Var(var) if kind(var) == Kind::Atom => Sum::of(*self.atoms.get(&var)?),
                Term::Var(var) if (var as usize) < self.source.kinds.len() => {
                    Sum::of(var as Register)
                }
                Term::Var(var) => match self.solution.constraint.solved(var) {
                    value if value.denominator().is_one() => self.sum(value.numerator())?,
                    _ => Sum::of(self.register(var)),
                },
                _ => Sum::constant(self.encoding.value(leaf)),
            });
        }
        Some((layout, sums))
    }

    fn register(&self, var: Var) -> Register {
        self.further.binary_search(&var).map_or(var as Register, |at| self.source.kinds.len() + at)
    }

    fn sum(&self, form: &Form) -> Option<Sum> {
        let word =
            |number: &Int, limit: i64| number.to_i64().filter(|n| (-limit..=limit).contains(n));
        let term =
            |(var, weight): &(Var, Int)| Some((self.register(*var), word(weight, MAX_WEIGHT)?));
        let terms = form.terms().iter().map(term).collect::<Option<_>>()?;
        Some(Sum { terms, constant: word(form.constant(), MAX_VALUE)? })
    }
}

/// The successor as changes of single registers, if it has that form.
fn changes(target: &[Sum]) -> Option<Vec<(Register, Change)>> {
    let mut changes = Vec::new();
    for (register, sum) in target.iter().enumerate().skip(1) {
        match sum.terms[..] {
            [] if sum.constant.unsigned_abs() <= MAX_VALUE as u64 => {
                changes.push((register, Change::Set(sum.constant)));
            }
            [(own, 1)] if own == register && sum.constant == 0 => {}
            [(own, 1)] if own == register => changes.push((register, Change::Add(sum.constant))),
            _ => return None,
        }
    }
    Some(changes)
}
