//! Clauses with a conjunctive constraint, in a form that makes their images cheap.

use crate::budget::{Budget, Stop, charge};
use crate::horn::{Application, Sort};
use crate::linear::{Constraint, Domain, Polyhedron, Var};
use std::rc::Rc;

/// One case of a clause's constraint, over the clause's variables and some more.
pub(super) struct Case {
    pub(super) clause: usize,
    pub(super) sorts: Vec<Sort>,
    pub(super) set: Polyhedron,
}

/// The arguments of the body are the variables `0..`, in order. The head shares those that it
/// copies. Other variables remain only where eliminating them would lose something over Z.
#[derive(Clone)]
pub(super) struct Rule {
    pub(super) head: Option<Application>,
    pub(super) body: Vec<Application>,
    pub(super) guard: Polyhedron,
    /// The number of variables.
    pub(super) width: Var,
    pub(super) case: Rc<Case>,
}

/// Gives variables new numbers in the order in which they are met.
struct Numbering {
    new: Vec<Option<Var>>,
    count: Var,
}

impl Numbering {
    fn fresh(&mut self) -> Var {
        self.count += 1;
        self.count - 1
    }

    fn of(&mut self, var: Var) -> Var {
        let number = self.new[var as usize].unwrap_or_else(|| self.fresh());
        self.new[var as usize] = Some(number);
        number
    }
}

impl Rule {
    /// The rule in normal form, whatever its variables were. `None` if it plainly cannot apply.
    pub(super) fn normalized(self, domain: Domain, budget: &Budget) -> Result<Option<Rule>, Stop> {
        let mut rule = self.renumbered();
        let mut kept = vec![false; rule.width as usize];
        let inputs = rule.inputs();
        kept[..inputs as usize].fill(true);
        for arg in rule.head.iter_mut().flat_map(|head| &mut head.args) {
            if *arg >= inputs {
                *arg = rule.guard.solved(*arg).as_var().unwrap_or(*arg);
            }
            kept[*arg as usize] = true;
        }
        if kept.contains(&false) {
            rule.guard = without_locals(rule.guard, &kept, domain, budget)?;
            rule = rule.renumbered();
        }
        rule.guard = domain.tighten_all(rule.guard);
        Ok((!rule.guard.is_plainly_empty()).then_some(rule))
    }

    /// How many variables are arguments of the body.
    pub(super) fn inputs(&self) -> Var {
        self.body.iter().map(|atom| atom.args.len() as Var).sum()
    }

    fn renumbered(mut self) -> Rule {
        charge(8 + u64::from(self.width) / 2);
        let mut numbering = Numbering { new: vec![None; self.width as usize], count: 0 };
        let mut repeats = Vec::new();
        for arg in self.body.iter_mut().flat_map(|atom| &mut atom.args) {
            let first = numbering.new[*arg as usize];
            *arg = if first.is_some() { numbering.fresh() } else { numbering.of(*arg) };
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
        self.width = numbering.count;
        self
    }
}

/// `guard` without those variables outside `kept` that can be eliminated exactly.
fn without_locals(
    mut guard: Polyhedron,
    kept: &[bool],
    domain: Domain,
    budget: &Budget,
) -> Result<Polyhedron, Stop> {
    let all = guard.project(|var| kept[var as usize], domain, budget)?;
    if all.exact {
        return Ok(all.polyhedron);
    }
    for local in (0..kept.len() as Var).rev().filter(|var| !kept[*var as usize]) {
        let one = guard.project(|var| var != local, domain, budget)?;
        if one.exact {
            guard = one.polyhedron;
        }
    }
    Ok(guard)
}

/// `set`, which speaks of the arguments `0..`, as it applies to the variables `args`.
pub(super) fn applied<'a>(
    set: &'a Polyhedron,
    args: &'a [Var],
) -> impl Iterator<Item = Constraint> + 'a {
    set.constraints().map(|constraint| constraint.renamed(|var| args[var as usize]))
}
