//! The built-ins of pure Prolog. Each waits until its arguments are known enough that no further
//! binding could change its answer. Queries and the specializer both ask [`step`].

use super::functions::{self, Undefined};
use super::term::{CONS, NIL};
use super::{Bindings, EvalError, Functor, Halt, Program, Symbol, Term};
use crate::arith::linear::{Domain, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Stop, charge};
use crate::base::source::Span;
use crate::base::stack::deep;

const ARITY_LIMIT: i64 = 1_000_000;
const TOO_LONG: Stop = Stop::GaveUp("a power has more than 100,000 digits");

/// What a built-in comes to, given what is known.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    Holds,
    Fails,
    Unify(Term, Term),
    /// Of a predicate of the program. For a control construct it has auxiliary clauses.
    Call(Term),
    Waits,
}

impl From<bool> for Step {
    fn from(holds: bool) -> Step {
        if holds { Step::Holds } else { Step::Fails }
    }
}

pub(crate) fn is_type_test(key: (&str, usize)) -> bool {
    matches!(
        key,
        ("atom" | "atomic" | "number" | "integer" | "rational" | "float", 1)
            | ("compound" | "callable" | "nonvar" | "ground" | "is_list", 1)
    )
}

/// Whether it runs a goal that it is given.
pub(crate) fn is_meta_call(key: (&str, usize)) -> bool {
    matches!(key, ("call", 1..) | ("phrase", 2 | 3))
}

/// Whether a goal with this name is one of these built-ins, unless the program defines it.
pub(crate) fn is_builtin(key: (&str, usize)) -> bool {
    is_type_test(key)
        || is_meta_call(key)
        || matches!(key, ("=.." | "==", 2) | ("functor" | "arg", 3))
}

/// Whether the goal only tests, or gives a number.
pub(crate) fn binds_no_term(goal: &Term) -> bool {
    let (name, args) = goal.parts();
    is_type_test((name, args.len())) || matches!(name, "==" | "is")
}

/// Evaluates a built-in, or `Value is Term`, in the variables of `bindings`. It binds none, but
/// may add some. `fixed` gives the value of a numeric variable that has only one.
pub(crate) fn step(
    goal: &Term,
    span: &Span,
    program: &Program,
    bindings: &mut Bindings,
    fixed: &mut dyn FnMut(Var) -> Option<Rat>,
) -> Result<Step, Halt> {
    match (Evaluator { span, program, bindings, fixed }).step(goal) {
        Ok(step) | Err(Exit::Step(step)) => Ok(step),
        Err(Exit::Halt(halt)) => Err(halt),
    }
}

/// An early end of an evaluation.
enum Exit {
    Step(Step),
    Halt(Halt),
}

const WAITS: Exit = Exit::Step(Step::Waits);
const FAILS: Exit = Exit::Step(Step::Fails);

impl<T: Into<Halt>> From<T> for Exit {
    fn from(halt: T) -> Exit {
        Exit::Halt(halt.into())
    }
}

struct Evaluator<'a> {
    span: &'a Span,
    program: &'a Program,
    bindings: &'a mut Bindings,
    fixed: &'a mut dyn FnMut(Var) -> Option<Rat>,
}

impl Evaluator<'_> {
    fn step(&mut self, goal: &Term) -> Result<Step, Exit> {
        charge(4);
        match goal.parts() {
            ("call", [closure, rest @ ..]) => self.call(closure, rest),
            ("phrase", [body, list]) => self.phrase(body, list, &Term::nil()),
            ("phrase", [body, list, rest]) => self.phrase(body, list, rest),
            ("==", [a, b]) => self.identity(a, b),
            ("=..", [term, list]) => self.univ(term, list),
            ("functor", [term, name, arity]) => self.functor(term, name, arity),
            ("arg", [index, term, arg]) => self.arg(index, term, arg),
            ("is", [value, term]) => {
                let result = match self.known(term)? {
                    number @ Term::Var(_) => number,
                    _ => Term::Number(self.value(term)?),
                };
                let is_whole = !matches!(&result, Term::Number(value) if !value.is_integer());
                let fits = is_whole || self.program.domain() == Domain::Rational;
                Ok(if fits { Step::Unify(value.clone(), result) } else { Step::Fails })
            }
            (name, [term]) => self.has_type(name, term).map(Step::from),
            _ => Ok(Step::Fails),
        }
    }

    fn misuse(&self, wanted: &'static str) -> Exit {
        EvalError::Argument(self.span.clone(), wanted).into()
    }

    /// The term, once its kind is known. A variable is then a number.
    fn known(&self, term: &Term) -> Result<Term, Exit> {
        match self.bindings.walk(term) {
            Term::Var(var) if !self.bindings.is_numeric(*var) => Err(WAITS),
            term => Ok(term.clone()),
        }
    }

    /// The value of an expression. As in a comparison, what is not a number fails.
    fn value(&mut self, term: &Term) -> Result<Rat, Exit> {
        let term = self.known(term)?;
        let (name, args) = match &term {
            Term::Number(value) => return Ok(value.clone()),
            Term::Var(var) => return (self.fixed)(*var).ok_or(WAITS),
            _ => term.parts(),
        };
        if !functions::is_exact((name, args.len())) {
            return Err(FAILS);
        }
        // Shared subterms can make a small store stand for a huge expression.
        self.bindings.resolve(&term).map(drop)?;
        self.applied(&term)
    }

    fn applied(&mut self, term: &Term) -> Result<Rat, Exit> {
        let term = self.known(term)?;
        let (name, args) = term.parts();
        if !functions::is_exact((name, args.len())) {
            return self.value(&term);
        }
        let args: Result<Vec<Rat>, Exit> =
            args.iter().map(|arg| deep(|| self.applied(arg))).collect();
        functions::apply(name, &args?).map_err(|undefined| match undefined {
            Undefined::ZeroDivisor => EvalError::ZeroDivisor(self.span.clone()).into(),
            Undefined::Fraction => self.misuse("integers"),
            Undefined::TooLong => TOO_LONG.into(),
        })
    }

    fn has_type(&mut self, test: &str, term: &Term) -> Result<bool, Exit> {
        let term = self.known(term)?;
        let is_number = term.functor().is_none();
        let is_atom = matches!(term, Term::Atom(name) if name.name() != NIL);
        let is_compound = !term.args().is_empty();
        Ok(match test {
            "atom" => is_atom,
            "atomic" => !is_compound,
            "number" | "rational" => is_number,
            "integer" if term.as_var().is_some() && self.program.domain() == Domain::Integer => {
                true
            }
            "integer" => is_number && self.value(&term)?.is_integer(),
            "compound" => is_compound,
            "callable" => is_atom || is_compound,
            "is_list" => self.items(&term)?.is_some(),
            "ground" => {
                let term = self.bindings.resolve(&term)?;
                term.vars().try_for_each(|var| self.known(&Term::Var(var)).map(drop))?;
                true
            }
            _ => test == "nonvar",
        })
    }

    /// `None` if it is not a list.
    fn items(&self, list: &Term) -> Result<Option<Vec<Term>>, Exit> {
        let (mut items, mut rest) = (Vec::new(), self.known(list)?);
        while let (CONS, [item, tail]) = rest.parts() {
            charge(1);
            items.push(item.clone());
            rest = self.known(tail)?;
        }
        Ok((rest.parts() == (NIL, &[])).then_some(items))
    }

    /// Numbers are identical if they are equal, which is left to the constraints.
    fn identity(&mut self, a: &Term, b: &Term) -> Result<Step, Exit> {
        let (mark, mut equations) = (self.bindings.mark(), Vec::new());
        let unifies = self.bindings.unify(a, b, &mut equations);
        let binds = self.bindings.changed_since(mark).next().is_some();
        self.bindings.undo(mark);
        Ok(match unifies? {
            true if binds => Step::Waits,
            true if !equations.is_empty() => Step::Unify(a.clone(), b.clone()),
            holds => holds.into(),
        })
    }

    fn univ(&mut self, term: &Term, list: &Term) -> Result<Step, Exit> {
        if let Ok(term) = self.known(term) {
            let parts = [&[name_of(&term)], term.args()].concat();
            return Ok(Step::Unify(list.clone(), Term::list(parts.into_iter(), Term::nil())));
        }
        let items = self.items(list)?.unwrap_or_default();
        let (name, args) = items.split_first().ok_or_else(|| self.misuse("a list with a name"))?;
        Ok(Step::Unify(term.clone(), self.built(name, args.to_vec())?))
    }

    fn functor(&mut self, term: &Term, name: &Term, arity: &Term) -> Result<Step, Exit> {
        if let Ok(term) = self.known(term) {
            let found = [name_of(&term), Term::Number(Rat::from(term.args().len() as i64))];
            let pair = |items: [Term; 2]| Term::list(items.into_iter(), Term::nil());
            return Ok(Step::Unify(pair([name.clone(), arity.clone()]), pair(found)));
        }
        self.known(name)?;
        let arity = self.value(arity)?;
        let count = arity.numerator().to_i64().filter(|count| (0..=ARITY_LIMIT).contains(count));
        let count = count.filter(|_| arity.is_integer());
        let count = count.ok_or_else(|| self.misuse("an arity from 0 to 1,000,000"))?;
        let args = (0..count).map(|_| Term::Var(self.bindings.fresh())).collect();
        Ok(Step::Unify(term.clone(), self.built(name, args)?))
    }

    fn built(&self, name: &Term, args: Vec<Term>) -> Result<Term, Exit> {
        match self.known(name)? {
            Term::Atom(symbol) => Ok(Term::apply(symbol, args)),
            number if number.functor().is_none() && args.is_empty() => Ok(number),
            _ => Err(self.misuse("an atom as the name")),
        }
    }

    fn arg(&mut self, index: &Term, term: &Term, arg: &Term) -> Result<Step, Exit> {
        let term = self.known(term)?;
        if term.args().is_empty() {
            return Err(self.misuse("a compound term"));
        }
        let Ok(index) = self.value(index) else {
            let args = Term::list(term.args().iter().cloned(), Term::nil());
            let first = Term::Number(Rat::ONE);
            return Ok(Step::Call(Term::call("$arg", [args, first, index.clone(), arg.clone()])));
        };
        let at = index.numerator().to_i64().filter(|_| index.is_integer());
        let found = at.and_then(|at| term.args().get(usize::try_from(at).ok()?.checked_sub(1)?));
        Ok(found.map_or(Step::Fails, |found| Step::Unify(arg.clone(), found.clone())))
    }

    fn call(&mut self, closure: &Term, rest: &[Term]) -> Result<Step, Exit> {
        let closure = self.known(closure)?;
        let Functor { symbol, arity } = closure.functor().ok_or_else(|| self.misuse("a goal"))?;
        let functor = Functor { symbol, arity: arity + rest.len() };
        let goal = Term::apply(symbol, [closure.args(), rest].concat());
        match goal.parts() {
            ("true", []) => Ok(Step::Holds),
            ("false" | "fail", []) => Ok(Step::Fails),
            (";", [left, otherwise]) if let ("->", [test, then]) = self.known(left)?.parts() => {
                Ok(Step::Call(Term::call("$if", [test.clone(), then.clone(), otherwise.clone()])))
            }
            _ if self.program.origin(functor).is_some() => Ok(Step::Call(goal)),
            _ if is_builtin(functor.key()) => deep(|| self.step(&goal)),
            _ => Err(EvalError::Undefined(self.span.clone(), functor).into()),
        }
    }

    /// One level of the body of a grammar rule, between the lists `from` and `to`.
    fn phrase(&mut self, body: &Term, from: &Term, to: &Term) -> Result<Step, Exit> {
        let body = self.known(body)?;
        let phrase = |body: &Term, from: &Term, to: &Term| {
            Term::call("phrase", [body.clone(), from.clone(), to.clone()])
        };
        let then_stays =
            |goal| Term::call(",", [goal, Term::call("=", [from.clone(), to.clone()])]);
        let goal = match body.parts() {
            (CONS, [_, _]) | (NIL, []) => {
                let items = self.items(&body)?.ok_or_else(|| self.misuse("a list of terminals"))?;
                return Ok(Step::Unify(from.clone(), Term::list(items.into_iter(), to.clone())));
            }
            (name @ ("," | "->"), [a, b]) => {
                let between = Term::Var(self.bindings.fresh());
                Term::call(name, [phrase(a, from, &between), phrase(b, &between, to)])
            }
            (";", [a, b]) => {
                let left = match self.known(a)?.parts() {
                    ("->", [test, then]) => {
                        let between = Term::Var(self.bindings.fresh());
                        Term::call("->", [phrase(test, from, &between), phrase(then, &between, to)])
                    }
                    _ => phrase(a, from, to),
                };
                Term::call(";", [left, phrase(b, from, to)])
            }
            ("{}", [goal]) => then_stays(goal.clone()),
            ("\\+", [a]) => then_stays(Term::call("$unmatched", [a.clone(), from.clone()])),
            _ => return self.call(&body, &[from.clone(), to.clone()]),
        };
        self.call(&goal, &[])
    }
}

/// A number is its own name.
fn name_of(term: &Term) -> Term {
    let symbol: Option<Symbol> = term.functor().map(|functor| functor.symbol);
    symbol.map_or_else(|| term.clone(), Term::Atom)
}
