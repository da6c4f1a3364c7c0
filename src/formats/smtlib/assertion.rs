//! One assertion while it is read: its variables, and what its terms stand for.

use super::error::{Cause, Error, Result};
use super::reader::Reader;
use super::sexp::Sexp;
use crate::arith::linear::{Constraint, Expr, Form, Relation, Var};
use crate::arith::number::Int;
use crate::horn::Application;
use crate::logic::{Formula, Node, Sharing, Sort};
use crate::theories::{Type, Variable};
use rustc_hash::FxHashMap;
use std::ops::Range;

#[derive(Clone)]
pub(super) enum Value {
    /// The sort is the term's own, `Int` or `Real`, whatever those of its variables.
    Number(Expr, Type),
    Truth(Claim),
    /// An array, or a value of a data type.
    Object(Var, Type),
}

/// A term of sort `Bool`.
#[derive(Clone)]
pub(super) enum Claim {
    Constraint(Formula),
    /// It has predicates or quantifiers: an index into [`Assertion::structures`].
    Structure(usize),
}

pub(super) enum Structure<'a> {
    Call(Application, Sexp<'a>),
    Not(usize),
    /// A conjunction or a disjunction, with all its constraints in one formula.
    Junction {
        is_and: bool,
        constraint: Formula,
        parts: Vec<usize>,
    },
    /// `ite`. It is kept whole, so that each branch may have a head of its own.
    Branch {
        condition: Claim,
        then: Claim,
        otherwise: Claim,
    },
    /// Its variables are already among the assertion's, with the others that its body has made.
    Quantified {
        made: Range<Var>,
        is_forall: bool,
        body: Claim,
        word: Sexp<'a>,
    },
}

/// What a fresh variable stands for, where an equation can do without the variable.
#[derive(Clone)]
pub(super) enum Shortcut {
    Choice { condition: Formula, then: Expr, otherwise: Expr, uses_left: u8, leaves: u8 },
    Remainder { dividend: Expr, modulus: Int },
}

pub(super) struct Assertion<'a, 's> {
    pub(super) script: &'s Reader<'a>,
    pub(super) scope: Scope<'a>,
    pub(super) vars: Vec<Variable>,
    /// Of the variables that the text has.
    pub(super) names: Vec<Option<&'a str>>,
    pub(super) structures: Vec<Structure<'a>>,
    /// For a fresh variable, a formula that one value of it satisfies whatever the earlier
    /// variables are. So it can be conjoined to the clause, wherever the term stood.
    pub(super) definitions: FxHashMap<Var, Formula>,
    pub(super) shortcuts: FxHashMap<Var, Shortcut>,
    /// The variable for each `dividend div modulus`, so that `div` and `mod` share it.
    pub(super) quotients: FxHashMap<(Expr, Int), Var>,
    /// Files repeat an `ite` many times, and a solver would have to prove the copies equal. So
    /// each has one variable, and each equation with it one formula.
    pub(super) choices: FxHashMap<(usize, Expr, Expr, Type), Var>,
    pub(super) equations: FxHashMap<(Var, Expr), Formula>,
    pub(super) sharing: Sharing,
    /// The terms that `:named` has given a name.
    pub(super) labels: Vec<(Sexp<'a>, Sexp<'a>, Value)>,
    /// Whether a variable of that sort has been made.
    pub(super) has_integers: bool,
    pub(super) has_reals: bool,
}

impl<'a, 's> Assertion<'a, 's> {
    pub(super) fn new(script: &'s Reader<'a>) -> Self {
        Assertion {
            script,
            scope: Scope::default(),
            vars: Vec::new(),
            names: Vec::new(),
            structures: Vec::new(),
            definitions: FxHashMap::default(),
            shortcuts: FxHashMap::default(),
            quotients: FxHashMap::default(),
            choices: FxHashMap::default(),
            equations: FxHashMap::default(),
            sharing: Sharing::default(),
            labels: Vec::new(),
            has_integers: false,
            has_reals: false,
        }
    }

    pub(super) fn fresh(&mut self, sort: Type) -> Var {
        self.has_integers |= sort == Type::Int;
        self.has_reals |= sort == Type::Real;
        self.vars.push(Variable::free(sort));
        self.vars.len() as Var - 1
    }

    pub(super) fn kind(&self, var: Var) -> Type {
        self.vars[var as usize].kind
    }

    pub(super) fn variable(&mut self, name: &'a str, sort: Type) -> Value {
        let var = self.fresh(sort);
        self.names.resize(var as usize, None);
        self.names.push(Some(name));
        Value::of(var, sort)
    }

    pub(super) fn is_integral(&self, form: &Form) -> bool {
        form.vars().all(|var| self.kind(var) == Type::Int)
    }

    pub(super) fn atom(&self, constraint: Constraint) -> Formula {
        let is_loose = !constraint.is_tight() && self.is_integral(constraint.form());
        Formula::atom(if is_loose { constraint.tightened() } else { constraint })
    }

    pub(super) fn compare(&self, left: &Expr, relation: Relation, right: &Expr) -> Formula {
        self.atom(Constraint::compare(left, relation, right))
    }

    /// The variable, if the formula is just one of sort `Bool`.
    fn as_flag(&self, formula: &Formula) -> Option<Var> {
        let var = formula.form()?.vars().next()?;
        (self.kind(var) == Type::Bool).then_some(var)
    }

    pub(super) fn negation(&self, formula: &Formula) -> Formula {
        match formula.node() {
            Node::Atom(atom) if !atom.is_equation() && self.as_flag(formula).is_none() => {
                self.atom(atom.complement())
            }
            _ => formula.negated(),
        }
    }

    /// `if condition then a else b`, as two disjoint cases.
    pub(super) fn split(&self, condition: &Formula, a: Formula, b: Formula) -> Formula {
        let other = self.negation(condition);
        Formula::or([Formula::and([condition.clone(), a]), Formula::and([other, b])])
    }

    pub(super) fn structure(&mut self, structure: Structure<'a>) -> Claim {
        self.structures.push(structure);
        Claim::Structure(self.structures.len() - 1)
    }

    pub(super) fn not(&mut self, claim: &Claim) -> Claim {
        match claim {
            Claim::Constraint(formula) => Claim::Constraint(self.negation(formula)),
            Claim::Structure(index) => self.structure(Structure::Not(*index)),
        }
    }

    pub(super) fn junction(&mut self, is_and: bool, claims: Vec<Claim>) -> Claim {
        let mut parts = Vec::new();
        let formulas = claims.into_iter().filter_map(|claim| match claim {
            Claim::Constraint(formula) => Some(formula),
            Claim::Structure(index) => {
                parts.push(index);
                None
            }
        });
        let constraint = if is_and { Formula::and(formulas) } else { Formula::or(formulas) };
        if parts.is_empty() {
            return Claim::Constraint(constraint);
        }
        self.structure(Structure::Junction { is_and, constraint, parts })
    }

    pub(super) fn branch(&mut self, condition: &Claim, then: Claim, otherwise: Claim) -> Claim {
        match (condition.clone(), then, otherwise) {
            (Claim::Constraint(condition), Claim::Constraint(a), Claim::Constraint(b)) => {
                Claim::Constraint(self.split(&condition, a, b))
            }
            (condition, then, otherwise) => {
                self.structure(Structure::Branch { condition, then, otherwise })
            }
        }
    }

    /// An `Int` may stand for a `Real`, as in Z3.
    pub(super) fn coerced(&self, value: Value, sort: Type, place: Sexp) -> Result<Value> {
        match value {
            Value::Number(expr, _) if sort == Type::Real => Ok(Value::Number(expr, sort)),
            _ if value.sort() == sort => Ok(value),
            _ => {
                let types = &self.script.sorts.borrow().types;
                let [expected, found] = [sort, value.sort()].map(|sort| types.name(sort));
                Err(place.error(Cause::Sort { expected, found }))
            }
        }
    }

    /// A variable of `sort` that equals the argument of a predicate.
    pub(super) fn argument(&mut self, value: Value, sort: Type, place: Sexp) -> Result<Var> {
        let (var, definition) = match self.coerced(value, sort, place)? {
            Value::Object(var, _) => return Ok(var),
            Value::Number(expr, _) => {
                if let Some(var) = expr.as_var().filter(|var| self.kind(*var) == sort) {
                    return Ok(var);
                }
                let var = self.fresh(sort);
                (var, self.compare(&Expr::var(var), Relation::Eq, &expr))
            }
            Value::Truth(claim) => {
                let formula = claim.constraint("an argument", place)?;
                if let Some(var) = self.as_flag(&formula) {
                    return Ok(var);
                }
                let var = self.fresh(sort);
                let flag = Formula::flag(var);
                (var, self.split(&formula, flag.clone(), flag.negated()))
            }
        };
        self.definitions.insert(var, definition);
        Ok(var)
    }
}

impl Claim {
    pub(super) fn constraint(self, role: &'static str, place: Sexp) -> Result<Formula> {
        match self {
            Claim::Constraint(formula) => Ok(formula),
            Claim::Structure(_) => Err(place.error(Cause::NotAConstraint(role))),
        }
    }
}

impl Value {
    pub(super) fn of(var: Var, sort: Type) -> Value {
        match sort {
            Type::Bool => Value::Truth(Claim::Constraint(Formula::flag(var))),
            Type::Int | Type::Real => Value::Number(Expr::var(var), sort),
            _ => Value::Object(var, sort),
        }
    }

    pub(super) fn sort(&self) -> Type {
        match self {
            Value::Number(_, sort) | Value::Object(_, sort) => *sort,
            Value::Truth(_) => Type::Bool,
        }
    }

    /// The error for a term of this sort where one of another is `expected`.
    pub(super) fn misplaced(&self, expected: &str, place: Sexp) -> Box<Error> {
        let found = match self.sort() {
            Type::Array(_) => "an array",
            sort => sort.sort().map_or("of a data type", Sort::name),
        };
        place.error(Cause::Sort { expected: expected.into(), found: found.into() })
    }

    pub(super) fn claim(self, place: Sexp) -> Result<Claim> {
        match self {
            Value::Truth(claim) => Ok(claim),
            _ => Err(self.misplaced("Bool", place)),
        }
    }

    pub(super) fn number(self, place: Sexp) -> Result<Expr> {
        match self {
            Value::Number(expr, _) => Ok(expr),
            _ => Err(self.misplaced("Int or Real", place)),
        }
    }
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    /// The innermost binding of each name, as an index into `bindings`.
    pub(super) innermost: FxHashMap<&'a str, usize>,
    pub(super) bindings: Vec<Binding<'a>>,
    /// Within a `define-fun`: its first binding and its rank. It sees neither the bindings of
    /// its caller nor the declarations after its own.
    pub(super) function: Option<(usize, usize)>,
    /// By rank and arguments: the functions expanded and the `declare-var`s met.
    pub(super) known: FxHashMap<(usize, Vec<Key>), Value>,
    /// Arguments that are keys by their address, which must not be used again.
    pub(super) pinned: Vec<Value>,
    pub(super) depth: usize,
    /// The variables from `declare-var`, which no quantifier binds.
    pub(super) declared: Vec<Var>,
}

pub(super) struct Binding<'a> {
    pub(super) name: &'a str,
    pub(super) value: Value,
    pub(super) shadowed: Option<usize>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Key {
    Number(Expr),
    Constraint(usize),
    Structure(usize),
}
