//! Clauses with a conjunctive constraint, in a form that makes their images cheap.

use crate::arith::linear::{Constraint, Domain, Point, Polyhedron, Var};
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::Application;
use crate::logic::Sort;
use std::rc::Rc;

/// One case of a clause's constraint, over the clause's variables and some more.
pub(crate) struct Case {
    pub(crate) clause: usize,
    /// Not in normal form, and without a source.
    pub(crate) rule: ConvexClause,
}

/// In normal form, the arguments of the body are the variables `0..`, in order. The head shares
/// those that it copies. Others remain only where eliminating them would lose something over Z.
#[derive(Clone, Default)]
pub(crate) struct ConvexClause {
    pub(crate) head: Option<Application>,
    pub(crate) body: Vec<Application>,
    pub(crate) guard: Polyhedron,
    pub(crate) sorts: Vec<Sort>,
    /// The case that it is the normal form of, if it is one.
    pub(crate) source: Option<Rc<Case>>,
}

/// Gives variables new numbers in the order in which they are met.
struct Numbering {
    new: Vec<Option<Var>>,
    old: Vec<Var>,
}

impl Numbering {
    fn fresh(&mut self, var: Var) -> Var {
        self.old.push(var);
        self.old.len() as Var - 1
    }

    fn of(&mut self, var: Var) -> Var {
        let number = self.new[var as usize].unwrap_or_else(|| self.fresh(var));
        self.new[var as usize] = Some(number);
        number
    }
}

impl ConvexClause {
    /// The rule in normal form, whatever its variables were. `None` if it plainly cannot apply.
    pub(crate) fn normalized(
        self,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Option<ConvexClause>, Stop> {
        let mut rule = self.renumbered();
        let mut kept = vec![false; rule.sorts.len()];
        let inputs = rule.inputs();
        kept[..inputs as usize].fill(true);
        for arg in rule.head.iter_mut().flat_map(|head| &mut head.args) {
            if *arg >= inputs {
                *arg = rule.guard.solved(*arg).as_var().unwrap_or(*arg);
            }
            kept[*arg as usize] = true;
        }
        if kept.contains(&false) {
            rule.guard = rule.guard.simplified(|var| kept[var as usize], domain, budget)?;
            rule = rule.renumbered();
        }
        rule.guard = domain.tighten_all(rule.guard);
        Ok((!rule.guard.is_plainly_empty()).then_some(rule))
    }

    /// How many variables are arguments of the body.
    pub(crate) fn inputs(&self) -> Var {
        self.body.iter().map(|atom| atom.args.len() as Var).sum()
    }

    pub(crate) fn target(&self) -> Option<usize> {
        self.head.as_ref().map(|atom| atom.predicate)
    }

    /// The arguments of the head.
    pub(crate) fn outputs(&self) -> &[Var] {
        self.head.as_ref().map_or(&[], |head| &head.args)
    }

    pub(crate) fn is_local(&self, var: Var) -> bool {
        var >= self.inputs() && !self.outputs().contains(&var)
    }

    /// The variables of a rule in normal form that are no arguments.
    pub(crate) fn locals(&self) -> impl Iterator<Item = Var> {
        (self.inputs()..self.sorts.len() as Var).filter(|var| self.is_local(*var))
    }

    /// Goes on with `next`, whose one atom is this head. Returns the new names of its variables.
    pub(crate) fn append(&mut self, next: &ConvexClause) -> Vec<Var> {
        let mut names: Vec<Option<Var>> = vec![None; next.sorts.len()];
        let outputs = self.head.take().map(|head| head.args).unwrap_or_default();
        for (input, output) in next.body.iter().flat_map(|atom| &atom.args).zip(outputs) {
            let first = *names[*input as usize].get_or_insert(output);
            self.guard.add(Constraint::equate(first, output));
        }
        let names = names.into_iter().zip(&next.sorts);
        let names: Vec<Var> =
            names.map(|(name, sort)| name.unwrap_or_else(|| self.fresh(*sort))).collect();
        self.guard.extend(applied(&next.guard, &names));
        let args = next.outputs().iter().map(|var| names[*var as usize]).collect();
        self.head = next.target().map(|predicate| Application { predicate, args });
        self.source = None;
        names
    }

    /// Values of its variables that lie in `set`, if some can be found.
    pub(crate) fn solution(
        &self,
        set: &Polyhedron,
        budget: &Budget,
    ) -> Result<Option<Point>, Stop> {
        Ok(set.sample_of(|var| self.sorts[var as usize], budget)?.found())
    }

    pub(crate) fn fresh(&mut self, sort: Sort) -> Var {
        self.sorts.push(sort);
        self.sorts.len() as Var - 1
    }

    /// The rules that lead from the head to each atom of the body. Facts and queries swap roles.
    pub(crate) fn reversed(
        &self,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Vec<ConvexClause>, Stop> {
        let heads = self.body.iter().cloned().map(Some).chain(self.body.is_empty().then_some(None));
        let turn =
            |head| ConvexClause { head, body: Vec::from_iter(self.head.clone()), ..self.clone() };
        heads.filter_map(|head| turn(head).normalized(domain, budget).transpose()).collect()
    }

    fn renumbered(mut self) -> ConvexClause {
        charge(8 + self.sorts.len() as u64 / 2);
        let mut numbering = Numbering { new: vec![None; self.sorts.len()], old: Vec::new() };
        let mut repeats = Vec::new();
        for arg in self.body.iter_mut().flat_map(|atom| &mut atom.args) {
            let first = numbering.new[*arg as usize];
            *arg = if first.is_some() { numbering.fresh(*arg) } else { numbering.of(*arg) };
            repeats.extend(first.map(|first| Constraint::equate(first, *arg)));
        }
        for arg in self.head.iter_mut().flat_map(|head| &mut head.args) {
            *arg = numbering.of(*arg);
        }
        let mut vars = self.guard.constraints().flat_map(Constraint::vars);
        let unchanged = vars.all(|var| numbering.of(var) == var);
        drop(vars);
        if !unchanged {
            self.guard = self.guard.renamed(|var| numbering.of(var));
        }
        self.guard.extend(repeats);
        self.sorts = numbering.old.iter().map(|var| self.sorts[*var as usize]).collect();
        self
    }
}

/// The rules one after the other as one, and the names that each one's variables have in it.
pub(crate) fn chain<'a>(
    rules: impl IntoIterator<Item = &'a ConvexClause>,
    budget: &Budget,
) -> Result<(ConvexClause, Vec<Vec<Var>>), Stop> {
    let mut rules = rules.into_iter();
    let mut whole = rules.next().cloned().unwrap_or_default();
    let mut names = vec![Vec::from_iter(0..whole.sorts.len() as Var)];
    for rule in rules {
        budget.poll()?;
        names.push(whole.append(rule));
    }
    Ok((whole, names))
}

/// `set`, which speaks of the arguments `0..`, as it applies to the variables `args`.
pub(crate) fn applied<'a>(
    set: &'a Polyhedron,
    args: &'a [Var],
) -> impl Iterator<Item = Constraint> + 'a {
    set.constraints().map(|constraint| constraint.renamed(|var| args[var as usize]))
}
