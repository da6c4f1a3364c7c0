//! Systems of Horn clauses over the input's own sorts.

use super::terms::{Function, Variable};
use super::types::{Type, Types};
use crate::arith::linear::{Expr, Var};
use crate::base::source::Span;
use crate::horn::{self, Application, Horn, HornClause};
use crate::logic::{Formula, Sort};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    pub(crate) name: String,
    pub(crate) kinds: Vec<Type>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Atom {
    pub(crate) predicate: usize,
    pub(crate) args: Vec<Expr>,
}

/// `head :- constraint, body`, for all values of the free variables.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub(crate) vars: Arc<Vec<Variable>>,
    /// `None` is `false`.
    pub(crate) head: Option<Atom>,
    pub(crate) body: Vec<Atom>,
    pub(crate) constraint: Formula,
    pub(crate) span: Option<Span>,
}

/// It is *safe* when `false` cannot be derived. No transformation renumbers its predicates.
#[derive(Clone, Debug)]
pub(crate) struct System {
    pub(crate) types: Arc<Types>,
    pub(crate) predicates: Vec<Predicate>,
    pub(crate) clauses: Vec<Arc<Clause>>,
}

impl Atom {
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.args.iter().flat_map(|arg| arg.numerator().vars())
    }
}

impl From<&Application> for Atom {
    fn from(Application { predicate, args }: &Application) -> Atom {
        Atom { predicate: *predicate, args: args.iter().copied().map(Expr::var).collect() }
    }
}

impl Clause {
    pub(crate) fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.body.iter().chain(&self.head)
    }

    pub(super) fn defines(&self) -> Option<usize> {
        self.head.as_ref().map(|head| head.predicate)
    }
}

impl System {
    fn vars(&self) -> impl Iterator<Item = &Variable> {
        self.clauses.iter().flat_map(|clause| clause.vars.iter())
    }

    /// Whether it multiplies, or divides, by what is no constant.
    pub(super) fn has_products(&self) -> bool {
        self.vars().flat_map(|var| &var.call).any(|call| {
            use Function::{Div, Mod, Product, Quotient};
            matches!(call.function, Product | Quotient | Div | Mod)
                && call.args[1].as_number().is_none_or(|by| by.is_zero())
        })
    }

    /// Whether an abstraction may derive what it does not.
    pub(crate) fn needs_abstraction(&self) -> bool {
        let is_infinite = |kind| matches!(kind, Type::Array(_)) || self.types.is_recursive(kind);
        self.has_products() || self.vars().any(|var| is_infinite(var.kind))
    }
}

impl Predicate {
    /// With `Int` for each argument that is no number.
    pub(crate) fn numeric(&self) -> horn::Predicate {
        let sorts = self.kinds.iter().map(|kind| kind.sort().unwrap_or(Sort::Int)).collect();
        horn::Predicate { name: self.name.clone(), sorts }
    }
}

impl From<&Horn> for System {
    fn from(horn: &Horn) -> System {
        let predicate = |horn::Predicate { name, sorts }: &horn::Predicate| Predicate {
            name: name.clone(),
            kinds: sorts.iter().copied().map(Type::from).collect(),
        };
        let clause = |clause: &HornClause| Clause {
            vars: Arc::new(clause.sorts.iter().map(|s| Variable::free((*s).into())).collect()),
            head: clause.head.as_ref().map(Atom::from),
            body: clause.body.iter().map(Atom::from).collect(),
            constraint: clause.constraint.clone(),
            span: clause.span.clone(),
        };
        System {
            types: Arc::default(),
            predicates: horn.predicates.iter().map(predicate).collect(),
            clauses: horn.clauses.iter().map(clause).map(Arc::new).collect(),
        }
    }
}
