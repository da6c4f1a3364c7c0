//! Model-based projection: the one case of a quantifier elimination that a model lies in.

use super::cube::{Cube, tighten};
use crate::arith::linear::{Constraint, Expr, Form, Point, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop, charge};
use crate::logic::{Literal, Sort};
use std::collections::BTreeSet;

/// A cube over `0..targets.len()` that holds at the values of `targets` in `model`. Each of its
/// points is the value of `targets` in some solution of `literals`, which hold in `model`.
pub(crate) fn project(
    literals: Vec<Literal>,
    (sorts, model): (&[Sort], &[Rat]),
    (target_sorts, targets): (&[Sort], &[Expr]),
    budget: &Budget,
) -> Result<Cube, Stop> {
    let width = targets.len() as Var;
    let mut names: Vec<Var> = (width..).take(sorts.len()).collect();
    let mut definitions = Vec::new();
    for (name, target) in (0..).zip(targets) {
        let is_free = |var: &Var| names[*var as usize] >= width;
        match target.as_var().filter(is_free) {
            Some(var) if sorts[var as usize] == target_sorts[name as usize] => {
                names[var as usize] = name;
            }
            _ => definitions.push((name, target)),
        }
    }
    let rename = |form: &Form| form.renamed(|var| names[var as usize]);
    let values = targets.iter().map(|target| target.value(model));
    let mut case = Case {
        literals: Vec::new(),
        sorts: [target_sorts, sorts].concat(),
        model: values.chain(model[..sorts.len()].iter().cloned()).collect(),
    };
    for (name, target) in definitions {
        let form = rename(target.numerator());
        let form = form.combine(&Int::ONE, &Form::var(name), &-target.denominator());
        case.add(Constraint::new(form, Relation::Eq));
    }
    for literal in literals {
        case.add_literal(match literal {
            Literal::Linear(c) => Literal::Linear(Constraint::new(rename(c.form()), c.relation())),
            Literal::Divides(divisor, form) => Literal::Divides(divisor, rename(&form)),
        });
    }
    case.fix_booleans(width);
    // What is already about the targets alone need not be looked at again.
    let mut done = Vec::new();
    loop {
        budget.poll()?;
        done.extend(case.literals.extract_if(.., |l| l.form().vars().all(|var| var < width)));
        let Some(var) = case.next_var(width) else { return Ok(Cube::new(done, target_sorts)) };
        case.eliminate(var);
    }
}

/// Literals that hold in a model.
struct Case {
    literals: Vec<Literal>,
    sorts: Vec<Sort>,
    model: Point,
}

impl Case {
    fn add(&mut self, constraint: Constraint) {
        if constraint.truth().is_none() {
            self.literals.push(Literal::Linear(tighten(constraint, &self.sorts)));
        }
    }

    fn add_literal(&mut self, literal: Literal) {
        match literal {
            Literal::Linear(constraint) => self.add(constraint),
            Literal::Divides(divisor, form) => self.add_divides(&divisor, &form),
        }
    }

    fn add_divides(&mut self, divisor: &Int, form: &Form) {
        let literal = Literal::divides(divisor, form);
        if !literal.form().terms().is_empty() {
            self.literals.push(literal);
        }
    }

    fn sort(&self, var: Var) -> Sort {
        self.sorts[var as usize]
    }

    fn take(&mut self, var: Var) -> Vec<Literal> {
        charge(self.literals.len() as u64);
        self.literals.extract_if(.., |literal| literal.form().coefficient(var).is_some()).collect()
    }

    /// Adds `literals` with `var` replaced by what `equation` makes it.
    fn substitute(&mut self, var: Var, equation: &Constraint, literals: Vec<Literal>) {
        let Some(value) = equation.form().root(var) else { return };
        for literal in literals {
            match literal {
                Literal::Linear(constraint) => self.add(constraint.cancel(var, equation)),
                divides => {
                    let new = |v| if v == var { value.clone() } else { Expr::var(v) };
                    self.add_literal(divides.substituted(new));
                }
            }
        }
    }

    fn fix(&mut self, var: Var, literals: Vec<Literal>) {
        self.substitute(var, &Constraint::assign(var, &self.model[var as usize]), literals);
    }

    /// Leaves a Boolean only in a literal of its own, and only if it is one of the first `width`.
    fn fix_booleans(&mut self, width: Var) {
        let (sorts, model) = (&self.sorts, &self.model);
        let is_boolean = |var: &Var| sorts[*var as usize] == Sort::Bool;
        let fixed = |var| {
            if is_boolean(&var) { Expr::number(&model[var as usize]) } else { Expr::var(var) }
        };
        let (mut kept, mut mixed) = (BTreeSet::new(), Vec::new());
        for literal in self.literals.extract_if(.., |l| l.form().vars().any(|var| is_boolean(&var)))
        {
            charge(4);
            kept.extend(literal.form().vars().filter(|var| *var < width).filter(is_boolean));
            if !literal.form().vars().all(|var| is_boolean(&var)) {
                mixed.push(literal.substituted(fixed));
            }
        }
        mixed.into_iter().for_each(|literal| self.add_literal(literal));
        for var in kept {
            let off = Constraint::new(Form::var(var), Relation::Le);
            self.add(if off.holds_at(&self.model) { off } else { off.complement() });
        }
    }

    /// Reals before integers, and within each first those that an equation gives most simply.
    fn next_var(&self, width: Var) -> Option<Var> {
        charge(2 * self.literals.len() as u64);
        let ranked = self.literals.iter().flat_map(|literal| {
            let is_equation = matches!(literal, Literal::Linear(c) if c.is_equation());
            let terms = literal.form().terms().iter().filter(|term| term.0 >= width);
            terms.map(move |(var, c)| {
                (self.sort(*var) != Sort::Real, !is_equation, !c.is_unit(), *var)
            })
        });
        ranked.min().map(|rank| rank.3)
    }

    fn eliminate(&mut self, var: Var) {
        let literals = self.take(var);
        let is_real = self.sort(var) == Sort::Real;
        let is_integral = |form: &Form| form.vars().all(|var| self.sort(var) != Sort::Real);
        let linear = || literals.iter().filter_map(Literal::linear);
        let equations = linear().filter(|c| c.is_equation() && (is_real || is_integral(c.form())));
        let simplest = equations.min_by_key(|c| (weight(c, var), c.terms().len()));
        if let Some(equation) = simplest.cloned() {
            self.solve(var, &equation, literals);
        } else if !is_real && !literals.iter().all(|literal| is_integral(literal.form())) {
            self.fix(var, literals);
        } else if let Some(shadow) = self.shadow(var, &literals) {
            shadow.into_iter().for_each(|constraint| self.add(constraint));
        } else {
            match (self.nearest_bound(var, linear().collect()), is_real) {
                (None, true) => {}
                (Some(bound), true) => self.resolve(var, &bound, literals),
                (bound, false) => self.settle(var, bound, literals),
            }
        }
    }

    fn solve(&mut self, var: Var, equation: &Constraint, literals: Vec<Literal>) {
        if self.sort(var) != Sort::Real {
            self.add_divides(&weight(equation, var), equation.form());
        }
        self.substitute(var, equation, literals);
    }

    /// Pugh's dark shadow: each pair of bounds is so far apart that an integer lies between them.
    /// It spares a case for each remainder, but only serves if it holds in the model.
    fn shadow(&self, var: Var, literals: &[Literal]) -> Option<Vec<Constraint>> {
        let bounds: Vec<&Constraint> =
            literals.iter().map(Literal::linear).collect::<Option<_>>()?;
        let (lower, upper): (Vec<_>, Vec<_>) = bounds.into_iter().partition(|c| is_lower(c, var));
        if self.sort(var) == Sort::Real || lower.len() * upper.len() > literals.len() + 2 {
            return None;
        }
        let pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high)));
        let apart = pairs.map(|(low, high)| {
            Some(low.dark_shadow(var, high)).filter(|gap| gap.holds_at(&self.model))
        });
        apart.collect()
    }

    /// The bound that is nearest in the model, on the side that gives the simpler result. `None`
    /// if one side has no bound.
    fn nearest_bound(&self, var: Var, bounds: Vec<&Constraint>) -> Option<Constraint> {
        let (lower, upper): (Vec<_>, Vec<_>) = bounds.into_iter().partition(|c| is_lower(c, var));
        let nearest = |side: &[&Constraint]| {
            let reach = |c: &Constraint| c.form().value(&self.model) / Rat::from(weight(c, var));
            let bound = side.iter().max_by_key(|c| (reach(c), c.is_strict()))?;
            let is_rough = self.sort(var) != Sort::Real && !weight(bound, var).is_one();
            Some((is_rough, side.len(), (*bound).clone()))
        };
        Some(nearest(&lower)?.min(nearest(&upper)?).2)
    }

    /// Over Q: `bound` is the tightest of its side, and leaves room before those of the other.
    fn resolve(&mut self, var: Var, bound: &Constraint, literals: Vec<Literal>) {
        let edge = bound.with_relation(Relation::Eq);
        for literal in literals {
            let Literal::Linear(other) = literal else { continue };
            if is_lower(&other, var) != is_lower(bound, var) {
                self.add(other.cancel(var, bound));
            } else if bound.is_strict() {
                self.add(other.with_relation(Relation::Le).cancel(var, &edge));
            } else {
                self.add(other.cancel(var, &edge));
            }
        }
    }

    /// Over Z: moves `var` as near to `bound` as its remainders allow, and keeps it there.
    fn settle(&mut self, var: Var, bound: Option<Constraint>, mut literals: Vec<Literal>) {
        let period = literals.iter().fold(Int::ONE, |period, literal| match literal {
            Literal::Divides(divisor, _) => period.lcm(divisor),
            Literal::Linear(_) => period,
        });
        let Some(bound) = bound else {
            literals.retain(|literal| matches!(literal, Literal::Divides(..)));
            return self.fix(var, literals);
        };
        let slack = -bound.form().value(&self.model).floor();
        let rest = slack.mod_floor(&(period * weight(&bound, var)));
        let form = bound.form().clone().with_constant(bound.form().constant() + &rest);
        self.solve(var, &Constraint::new(form, Relation::Eq), literals);
    }
}

fn weight(constraint: &Constraint, var: Var) -> Int {
    constraint.form().coefficient(var).map_or(Int::ONE, Int::abs)
}

fn is_lower(inequation: &Constraint, var: Var) -> bool {
    inequation.form().coefficient(var).is_some_and(Int::is_negative)
}
