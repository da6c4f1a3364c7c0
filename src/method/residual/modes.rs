//! Arithmetic for a Prolog without constraints: each test and each `is/2` where its operands are known.

use crate::arith::linear::{Constraint, Domain, Polyhedron, Var};
use crate::language::program::{Arith, Comparison, Term, print};
use crate::language::rules::{
    LiteralText, Mode, Naming, Premise, Rule, Rules, Waiting, arithmetic,
};

/// For each predicate, the arguments that are ground at every call, and after every answer.
#[derive(Clone, PartialEq)]
pub(super) struct Modes {
    pub(super) inputs: Vec<Vec<bool>>,
    outputs: Vec<Vec<bool>>,
}

/// A body in an order that runs.
pub(super) struct Order {
    pub(super) goals: Vec<LiteralText>,
    pub(super) is_whole: bool,
    /// For each variable, once they have run.
    pub(super) is_ground: Vec<bool>,
    /// The tests that have to wait for a call. A recursion that one should end would not end.
    late: usize,
    /// A negation is reached before its variables are ground.
    pub(super) flounders: bool,
}

impl Modes {
    /// The inputs are the first arguments of the goal: as few as let every guard come in time,
    /// and the last one only if nothing else runs.
    pub(super) fn of(rules: &Rules, arity: usize) -> Option<Modes> {
        let trials = (0..=arity).filter_map(|known| {
            let mut modes = Modes::given(rules, (0..arity).map(|at| at < known).collect());
            let orders = Vec::from_iter(
                rules.rules.iter().map(|r| modes.order(rules, r, &Naming::default())),
            );
            let late: usize =
                orders.iter().map(|order| order.late + usize::from(order.flounders)).sum();
            orders.iter().all(|order| order.is_whole).then_some(((known == arity, late), modes))
        });
        trials.min_by_key(|trial| trial.0).map(|trial| trial.1)
    }

    fn given(rules: &Rules, goal: Vec<bool>) -> Modes {
        let mut all = vec![Vec::new(); rules.predicates.len()];
        let atoms = rules
            .rules
            .iter()
            .flat_map(|rule| rule.body.iter().map(|p| &p.atom).chain([&rule.head]));
        atoms.for_each(|atom| all[atom.predicate] = vec![true; atom.args.len()]);
        let mut modes = Modes { inputs: all.clone(), outputs: all };
        modes.inputs[0] = goal;
        loop {
            let before = modes.clone();
            rules.rules.iter().for_each(|rule| _ = modes.order(rules, rule, &Naming::default()));
            if modes == before {
                return modes;
            }
        }
    }

    /// It weakens the modes where the rule shows that they promise too much.
    pub(super) fn order(&mut self, rules: &Rules, rule: &Rule, naming: &Naming) -> Order {
        let order = self.order_from(self.at_entry(rule), rules, rule, naming);
        let knows = |arg: &Term| arg.vars().all(|var| order.is_ground[var as usize]);
        let outputs = self.outputs[rule.head.predicate].iter_mut().zip(&rule.head.args);
        outputs.for_each(|(is_ground, arg)| *is_ground &= knows(arg));
        order
    }

    /// For each variable, whether the call makes it ground.
    pub(super) fn at_entry(&self, rule: &Rule) -> Vec<bool> {
        let mut is_ground = vec![false; rule.numeric.len()];
        let given = rule.head.args.iter().zip(&self.inputs[rule.head.predicate]);
        given
            .filter(|arg| *arg.1)
            .flat_map(|arg| arg.0.vars())
            .for_each(|var| is_ground[var as usize] = true);
        is_ground
    }

    pub(super) fn order_from(
        &mut self,
        is_ground: Vec<bool>,
        rules: &Rules,
        rule: &Rule,
        naming: &Naming,
    ) -> Order {
        let is_arithmetic = |goal: &Waiting| matches!(goal, Waiting::Compare(..));
        let mut run = Run {
            rules,
            naming,
            rows: rule.constraint.constraints().cloned().collect(),
            products: rule
                .waiting
                .iter()
                .map(|goal| &goal.1)
                .filter(|goal| is_arithmetic(goal))
                .collect(),
            has_called: false,
            order: Order {
                goals: Vec::new(),
                is_whole: true,
                late: 0,
                flounders: false,
                is_ground,
            },
        };
        for literal in rule.literals(|call| Ok(call.clone()), |goal| Err(goal.clone())) {
            run.compute();
            match literal {
                Ok(call) => run.call(&call, self),
                Err(goal) if !is_arithmetic(&goal) => run.test(&goal),
                Err(_) => {}
            }
        }
        run.compute();
        run.order.is_whole &= run.rows.is_empty() && run.products.is_empty();
        run.order
    }
}

struct Run<'a> {
    rules: &'a Rules,
    naming: &'a Naming,
    /// The arithmetic that has not run yet.
    rows: Vec<Constraint>,
    products: Vec<&'a Waiting>,
    has_called: bool,
    order: Order,
}

impl Run<'_> {
    fn knows(&self, term: &Term) -> bool {
        term.vars().all(|var| self.order.is_ground[var as usize])
    }

    fn ground(&mut self, term: &Term) {
        term.vars().for_each(|var| self.order.is_ground[var as usize] = true);
    }

    /// Prolog's `/` would give a float.
    fn say(&mut self, arithmetic: String) {
        self.order
            .goals
            .push(LiteralText::Positive(arithmetic.replace(" / ", " rdiv ").replace('/', "r")));
    }

    fn call(&mut self, Premise { mode, atom, .. }: &Premise, modes: &mut Modes) {
        let inputs = modes.inputs[atom.predicate].iter_mut().zip(&atom.args);
        inputs.for_each(|(is_ground, arg)| *is_ground &= self.knows(arg));
        match mode {
            Mode::Positive => {
                let outputs = atom.args.iter().zip(&modes.outputs[atom.predicate]);
                outputs.filter(|arg| *arg.1).for_each(|arg| self.ground(arg.0));
            }
            Mode::Negative => self.order.flounders |= !atom.args.iter().all(|arg| self.knows(arg)),
            Mode::ForAll { .. } => self.order.is_whole = false,
        }
        self.order.goals.push(LiteralText::new(mode, &self.rules.term(atom), self.naming));
        self.has_called = true;
    }

    /// A built-in of Prolog runs where it did in the original, and is trusted to give values.
    fn test(&mut self, goal: &Waiting) {
        let is_known = goal.terms().into_iter().all(|term| self.knows(term));
        let text =
            LiteralText::waiting(goal, &vec![false; self.order.is_ground.len()], self.naming);
        self.order.goals.push(match text {
            LiteralText::Differ(a, b) if !is_known => {
                LiteralText::Positive(format!("dif({a}, {b})"))
            }
            LiteralText::Arithmetic(test) => LiteralText::Positive(test),
            text => text,
        });
        let gives_values = match goal {
            Waiting::Prolog(goal, _) if let ("=", sides) = goal.parts() => {
                sides.iter().any(|side| self.knows(side))
            }
            goal => !matches!(goal, Waiting::Differ(_)),
        };
        if gives_values {
            goal.terms().into_iter().for_each(|term| self.ground(term));
        }
    }

    fn compute(&mut self) {
        while self.linear() | self.product() {}
    }

    /// Solves the equations for the variables that are not ground, and runs what then can.
    fn linear(&mut self) -> bool {
        let width = self.order.is_ground.len() as Var;
        let later = |var: Var| if self.order.is_ground[var as usize] { var } else { var + width };
        let solved: Polyhedron = self.rows.iter().map(|row| row.renamed(later)).collect();
        let (naming, before) = (self.naming, self.order.goals.len());
        let name = |var: Var| naming.name(var % width.max(1));
        let unknowns = |row: &Constraint| row.vars().filter(|var| *var >= width).count();
        let mut rows: Vec<&Constraint> = solved.constraints().collect();
        rows.sort_by_key(|row| unknowns(row));
        self.rows.clear();
        for row in rows {
            match (unknowns(row), row.vars().last()) {
                (0, _) => {
                    self.order.late += usize::from(self.has_called);
                    self.say(print::constraint(row, &name).replace(" = ", " =:= "));
                }
                (1, Some(var)) if row.is_equation() => {
                    let value = solved.solved(var);
                    let (form, divisor) = (value.numerator(), value.denominator());
                    let (target, sum) =
                        (name(var), print::sum(form.terms(), form.constant(), &name));
                    self.say(match self.rules.domain() {
                        _ if divisor.is_one() => format!("{target} is {sum}"),
                        Domain::Rational => format!("{target} is ({sum}) / {divisor}"),
                        _ => format!("{target} is ({sum}) / {divisor}, integer({target})"),
                    });
                    self.order.is_ground[(var - width) as usize] = true;
                }
                _ => self.rows.push(row.renamed(|var| var % width)),
            }
        }
        self.order.goals.len() > before
    }

    fn product(&mut self) -> bool {
        let runs = |goal: &&Waiting| {
            let Waiting::Compare(left, comparison, right) = goal else { return false };
            let is_target = matches!((left, comparison), (Arith::Leaf(_), Comparison::Eq));
            right.leaves().chain(left.leaves().filter(|_| !is_target)).all(|leaf| self.knows(leaf))
        };
        let Some(goal) = self.products.iter().position(runs).map(|at| self.products.remove(at))
        else {
            return false;
        };
        let text = match goal {
            Waiting::Compare(Arith::Leaf(target), Comparison::Eq, value) if !self.knows(target) => {
                self.ground(target);
                let [target, value] = [target.clone(), arithmetic(value)]
                    .map(|term| print::plain(&term, 699, &|var| self.naming.name(var)));
                format!("{target} is {value}")
            }
            _ => LiteralText::waiting(goal, &[], self.naming).to_string().replace(" = ", " =:= "),
        };
        self.say(text);
        true
    }
}
