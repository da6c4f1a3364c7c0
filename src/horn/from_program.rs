//! The Horn clauses of a program that has no negation and speaks of numbers alone.

use super::{Application, Horn, HornClause, Predicate};
use crate::arith::linear::{Constraint, Expr, Relation, Var};
use crate::arith::number::Rat;
use crate::base::stack::deep;
use crate::language::program::{
    Arith, Clause, Comparison, Functor, Literal, LiteralKind, Numbers, Origin, Program, Term,
    Valuation,
};
use crate::logic::{Formula, Sort};
use rustc_hash::FxHashMap;

/// Literals that may be folded into one clause before the conversion is given up.
const MAX_FOLDED: usize = 1 << 20;

/// The clauses that `goal` depends on, with `goal` as `false`. A predicate keeps its name and
/// arity. `None` if one of them has a negation, a term that is not a number, or a product that
/// is not linear as it stands.
pub(crate) fn from_program(program: &Program, goal: Functor) -> Option<Horn> {
    let sort = match program.numbers() {
        Numbers::Rationals => Sort::Real,
        Numbers::Integers => Sort::Int,
        Numbers::Mixed => return None,
    };
    let mut converter = Converter {
        program,
        goal: Some(goal).filter(|goal| goal.arity == 0)?,
        sort,
        reached: Vec::new(),
        indices: FxHashMap::default(),
        foldable: FxHashMap::default(),
        clause: Unfinished::default(),
    };
    let mut clauses = Vec::new();
    let mut next = 0;
    converter.clauses_of(goal, &mut clauses)?;
    let queries = clauses.len();
    while let Some(&functor) = converter.reached.get(next) {
        converter.clauses_of(functor, &mut clauses)?;
        next += 1;
    }
    clauses.rotate_left(queries);
    let predicate = |functor: &Functor| Predicate {
        name: functor.symbol.name().into(),
        sorts: vec![sort; functor.arity],
    };
    Some(Horn { predicates: converter.reached.iter().map(predicate).collect(), clauses })
}

struct Converter<'a> {
    program: &'a Program,
    goal: Functor,
    sort: Sort,
    reached: Vec<Functor>,
    indices: FxHashMap<Functor, usize>,
    foldable: FxHashMap<Functor, bool>,
    clause: Unfinished,
}

/// The Horn clause being built.
#[derive(Default)]
struct Unfinished {
    variables: Var,
    literals: usize,
    body: Vec<Application>,
    /// Equal calls of a disjunction share a formula, and so its local variables.
    folded: FxHashMap<(Functor, Vec<Expr>), Formula>,
}

/// The value of each variable of a program's clause.
struct Values(Vec<Expr>);

impl Valuation for Values {
    fn leaf(&mut self, term: &Term) -> Option<Expr> {
        match term {
            Term::Var(var) => self.0.get(*var as usize).cloned(),
            Term::Number(value) => Some(Expr::number(value)),
            _ => None,
        }
    }

    fn fixed(&mut self, _: &Expr) -> Option<Rat> {
        None
    }
}

impl Converter<'_> {
    fn clauses_of(&mut self, functor: Functor, clauses: &mut Vec<HornClause>) -> Option<()> {
        for clause in self.program.clauses_of(functor) {
            self.clause = Unfinished::default();
            let mut values = Values(clause.names.iter().map(|_| self.fresh().1).collect());
            let mut parts = Vec::new();
            let head = match functor == self.goal {
                true => None,
                false => Some(self.application(&clause.head, &mut values, &mut parts)?),
            };
            for literal in &clause.body {
                self.literal(literal, &mut values, &mut parts)?;
            }
            clauses.push(HornClause {
                names: clause.names.clone(),
                sorts: vec![self.sort; self.clause.variables as usize],
                head,
                body: std::mem::take(&mut self.clause.body),
                constraint: Formula::and(parts),
                span: Some(clause.span.clone()),
            });
        }
        Some(())
    }

    fn fresh(&mut self) -> (Var, Expr) {
        self.clause.variables += 1;
        (self.clause.variables - 1, Expr::var(self.clause.variables - 1))
    }

    fn atom(&self, constraint: Constraint) -> Formula {
        Formula::atom(if self.sort == Sort::Int { constraint.tightened() } else { constraint })
    }

    fn equation(&self, left: &Expr, right: &Expr) -> Formula {
        self.atom(Constraint::compare(left, Relation::Eq, right))
    }

    /// A fraction is a value that no variable of sort `Int` could pass on.
    fn arguments(&self, atom: &Term, values: &mut Values) -> Option<Vec<Expr>> {
        let fits = |expr: &Expr| self.sort == Sort::Real || expr.denominator().is_one();
        atom.args().iter().map(|arg| values.leaf(arg).filter(fits)).collect()
    }

    fn application(
        &mut self,
        atom: &Term,
        values: &mut Values,
        parts: &mut Vec<Formula>,
    ) -> Option<Application> {
        let functor = atom.functor()?;
        let predicate = *self.indices.entry(functor).or_insert_with(|| {
            self.reached.push(functor);
            self.reached.len() - 1
        });
        let args = self.arguments(atom, values)?.into_iter().map(|expr| {
            expr.as_var().unwrap_or_else(|| {
                let (var, value) = self.fresh();
                parts.push(self.equation(&value, &expr));
                var
            })
        });
        Some(Application { predicate, args: args.collect() })
    }

    fn literal(
        &mut self,
        literal: &Literal,
        values: &mut Values,
        parts: &mut Vec<Formula>,
    ) -> Option<()> {
        self.clause.literals += 1;
        let part = match &literal.kind {
            LiteralKind::Unify(a, b) => self.equation(&values.leaf(a)?, &values.leaf(b)?),
            LiteralKind::Compare(a, comparison, b) => self.comparison(a, *comparison, b, values)?,
            // The shortest derivation of the goal does not use the goal.
            LiteralKind::Call(atom) if atom.functor()? == self.goal => Formula::constant(false),
            LiteralKind::Call(atom) if self.is_foldable(atom.functor()?) => {
                deep(|| self.fold(atom, values))?
            }
            LiteralKind::Call(atom) => {
                let application = self.application(atom, values, parts)?;
                self.clause.body.push(application);
                return Some(());
            }
            _ => return None,
        };
        parts.push(part);
        Some(())
    }

    fn comparison(
        &self,
        left: &Arith,
        comparison: Comparison,
        right: &Arith,
        values: &mut Values,
    ) -> Option<Formula> {
        let (left, right) = (left.linearize(values).ok()??, right.linearize(values).ok()??);
        Some(Formula::or(comparison.cases(&left, &right).into_iter().map(|case| self.atom(case))))
    }

    /// Whether the predicate is a disjunction with nothing but constraints in it.
    fn is_foldable(&mut self, functor: Functor) -> bool {
        if let Some(known) = self.foldable.get(&functor) {
            return *known;
        }
        self.foldable.insert(functor, false);
        let literals = self.program.clauses_of(functor).iter().flat_map(|clause| &clause.body);
        let mut callees = literals.flat_map(Literal::calls).filter_map(|(atom, _)| atom.functor());
        let is_foldable = self.program.origin(functor) == Some(Origin::Auxiliary)
            && callees.all(|callee| deep(|| self.is_foldable(callee)));
        self.foldable.insert(functor, is_foldable);
        is_foldable
    }

    fn fold(&mut self, atom: &Term, values: &mut Values) -> Option<Formula> {
        let key = (atom.functor()?, self.arguments(atom, values)?);
        if let Some(formula) = self.clause.folded.get(&key) {
            return Some(formula.clone());
        }
        if self.clause.literals > MAX_FOLDED {
            return None;
        }
        let cases = self.program.clauses_of(key.0).iter().map(|clause| self.case(clause, &key.1));
        let formula = Formula::or(cases.collect::<Option<Vec<_>>>()?);
        self.clause.folded.insert(key, formula.clone());
        Some(formula)
    }

    /// One branch of a disjunction that was called with `args`.
    fn case(&mut self, clause: &Clause, args: &[Expr]) -> Option<Formula> {
        let mut passed: Vec<Option<&Expr>> = vec![None; clause.names.len()];
        for (parameter, arg) in clause.head.args().iter().zip(args) {
            if let Some(var) = parameter.as_var() {
                *passed.get_mut(var as usize)? = Some(arg);
            }
        }
        let value = |arg: Option<&Expr>| arg.cloned().unwrap_or_else(|| self.fresh().1);
        let mut values = Values(passed.into_iter().map(value).collect());
        let parameters = self.arguments(&clause.head, &mut values)?;
        let unlike = parameters.iter().zip(args).filter(|(a, b)| a != b);
        let mut parts = unlike.map(|(a, b)| self.equation(a, b)).collect();
        for literal in &clause.body {
            self.literal(literal, &mut values, &mut parts)?;
        }
        Some(Formula::and(parts))
    }
}
