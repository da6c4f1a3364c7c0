//! The conjuncts of a clause that only compute a value which nothing needs.
//!
//! A variable is *idle* if some value of it satisfies all the conjuncts that it occurs in, whatever
//! the other variables are. These conjuncts can then go, which may leave more variables idle.

use crate::arith::linear::{Constraint, Domain, Polyhedron, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::HornClause;
use crate::logic::cube::tighten;
use crate::logic::{Formula, Node, Sort};

/// A variable in more conjuncts is taken to be needed.
const CONJUNCT_LIMIT: usize = 8;
/// The most parts of a formula that one truth table looks at.
const TABLE_FUEL: usize = 400;

pub(super) struct Conjuncts<'a> {
    clause: &'a HornClause,
    parts: Vec<Formula>,
    /// The variables of each part, and the parts of each variable.
    vars: Vec<Vec<Var>>,
    occurrences: Vec<Vec<usize>>,
    is_kept: Vec<bool>,
}

impl<'a> Conjuncts<'a> {
    pub(super) fn of(clause: &'a HornClause, budget: &Budget) -> Result<Conjuncts<'a>, Stop> {
        let parts = clause.constraint.operands(true);
        let (mut vars, mut occurrences) = (Vec::new(), vec![Vec::new(); clause.sorts.len()]);
        for (index, part) in parts.iter().enumerate() {
            budget.poll()?;
            let mut own: Vec<Var> = part.vars().collect();
            own.sort_unstable();
            own.dedup();
            own.iter().for_each(|var| occurrences[*var as usize].push(index));
            vars.push(own);
        }
        Ok(Conjuncts { clause, parts, vars, occurrences, is_kept: Vec::new() })
    }

    /// For each variable, whether it matters once the `wanted` ones do.
    pub(super) fn needs(
        &mut self,
        wanted: impl Iterator<Item = Var>,
        budget: &Budget,
    ) -> Result<Vec<bool>, Stop> {
        let count = self.occurrences.len();
        charge(2 * count as u64);
        let (mut is_needed, mut is_input) = (vec![false; count], vec![false; count]);
        wanted.for_each(|var| is_needed[var as usize] = true);
        for var in self.clause.body.iter().flat_map(|atom| &atom.args) {
            // To occur twice in the body is a test.
            is_needed[*var as usize] |= std::mem::replace(&mut is_input[*var as usize], true);
        }
        self.is_kept = vec![true; self.parts.len()];
        let mut pending: Vec<Var> = (0..count as Var).collect();
        while let Some(var) = pending.pop() {
            if is_needed[var as usize] || is_input[var as usize] {
                continue;
            }
            budget.poll()?;
            let own = self.occurrences[var as usize].iter().copied().filter(|at| self.is_kept[*at]);
            let own: Vec<usize> = own.take(CONJUNCT_LIMIT + 1).collect();
            if (1..=CONJUNCT_LIMIT).contains(&own.len()) && self.is_idle(var, &own, budget)? {
                own.iter().for_each(|at| self.is_kept[*at] = false);
                pending.extend(own.iter().flat_map(|at| &self.vars[*at]));
            }
        }
        let kept = self.vars.iter().zip(&self.is_kept).filter(|part| *part.1);
        kept.flat_map(|part| part.0).for_each(|var| is_needed[*var as usize] = true);
        Ok(is_needed)
    }

    /// The constraint without what the last call of [`Conjuncts::needs`] found idle.
    pub(super) fn rest(self) -> Formula {
        Formula::and(
            self.parts.into_iter().zip(self.is_kept).filter_map(|(part, is)| is.then_some(part)),
        )
    }

    /// `false` may be too careful.
    fn is_idle(&self, var: Var, own: &[usize], budget: &Budget) -> Result<bool, Stop> {
        let (all, sorts) =
            (Formula::and(own.iter().map(|at| self.parts[*at].clone())), &self.clause.sorts);
        let Some(atoms) = all.as_conjunction().filter(|atoms| atoms.len() > 1) else {
            return Ok(Table::is_total(&all, var, sorts));
        };
        let has = |sort| atoms.iter().flat_map(Constraint::vars).any(|v| sorts[v as usize] == sort);
        let domain = match sorts[var as usize] {
            Sort::Real => Domain::Rational,
            Sort::Int if !has(Sort::Real) => Domain::Integer,
            _ => return Ok(false),
        };
        Ok(Polyhedron::from_iter(atoms)
            .inner_shadow(|other| other != var, domain, budget)?
            .is_universe())
    }
}

/// A truth table with a column for each of up to six largest parts that do not have the variable.
struct Table<'a> {
    var: Var,
    sorts: &'a [Sort],
    columns: Vec<Formula>,
    fuel: usize,
}

/// How the variable is given its value.
enum Choice<'a> {
    Bit(Rat),
    /// So that this atom has this truth.
    Satisfy(&'a Constraint, bool),
}

/// The rows in which a formula is surely true, and those in which it is surely false.
type Rows = [u64; 2];

const COLUMNS: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

fn turned([yes, no]: Rows, truth: bool) -> Rows {
    if truth { [yes, no] } else { [no, yes] }
}

impl Table<'_> {
    /// Whether in each row some choice makes `formula` true.
    fn is_total(formula: &Formula, var: Var, sorts: &[Sort]) -> bool {
        let mut table = Table { var, sorts, columns: Vec::new(), fuel: 0 };
        let choices = table.choices(formula);
        let rows = choices.iter().take(CONJUNCT_LIMIT).fold(0, |rows, choice| {
            table.fuel = TABLE_FUEL;
            rows | table.rows(formula, choice).map_or(0, |rows| rows[0])
        });
        rows == u64::MAX
    }

    fn choices<'f>(&self, formula: &'f Formula) -> Vec<Choice<'f>> {
        let sort = |var: Var| self.sorts[var as usize];
        if sort(self.var) == Sort::Bool {
            return vec![Choice::Bit(Rat::ZERO), Choice::Bit(Rat::ONE)];
        }
        let mut choices = Vec::new();
        for part in formula.subformulas().take(TABLE_FUEL) {
            let Node::Atom(atom) = part.node() else { continue };
            let Some(factor) = atom.form().coefficient(self.var) else { continue };
            let is_whole = factor.is_unit() && atom.vars().all(|var| sort(var) != Sort::Real);
            let can_hold = !atom.is_equation() || sort(self.var) == Sort::Real || is_whole;
            choices.extend(can_hold.then_some(Choice::Satisfy(atom, true)));
            choices.push(Choice::Satisfy(atom, false));
        }
        choices
    }

    /// `None` if the formula does not have the variable.
    fn rows(&mut self, formula: &Formula, choice: &Choice) -> Option<Rows> {
        charge(2);
        let Some(fuel) = self.fuel.checked_sub(1) else { return Some([0, 0]) };
        self.fuel = fuel;
        if let Some(form) = formula.form() {
            form.coefficient(self.var)?;
        }
        let truth = match (formula.node(), choice) {
            (Node::Atom(atom), Choice::Satisfy(chosen, truth)) if atom == *chosen => *truth,
            (Node::Atom(atom), Choice::Bit(bit)) if atom.terms().len() == 1 => {
                atom.renamed(|_| 0).holds_at(std::slice::from_ref(bit))
            }
            (Node::Atom(_) | Node::Divides(..), _) => return Some([0, 0]),
            (Node::Not(inner), _) => {
                return self.rows(inner, choice).map(|rows| turned(rows, false));
            }
            (Node::And(parts), _) => return self.junction(parts, true, choice),
            (Node::Or(parts), _) => return self.junction(parts, false, choice),
        };
        Some(turned([u64::MAX, 0], truth))
    }

    fn junction(&mut self, parts: &[Formula], is_all: bool, choice: &Choice) -> Option<Rows> {
        let own: Vec<Option<Rows>> = parts.iter().map(|part| self.rows(part, choice)).collect();
        own.iter().flatten().next()?;
        let rows = own
            .into_iter()
            .zip(parts)
            .map(|(rows, part)| turned(rows.unwrap_or_else(|| self.column(part)), is_all));
        Some(turned(
            rows.fold([u64::MAX, 0], |[all, any], [yes, no]| [all & yes, any | no]),
            is_all,
        ))
    }

    /// A part and its negation share a column.
    fn column(&mut self, part: &Formula) -> Rows {
        if let Node::Not(inner) = part.node() {
            return turned(self.column(inner), false);
        }
        let agrees = |known: &Formula| match (known.node(), part.node()) {
            (Node::Atom(a), Node::Atom(b)) if a == b => Some(true),
            (Node::Atom(a), Node::Atom(b))
                if !a.is_equation() && a.terms().len() == b.terms().len() =>
            {
                (tighten(a.complement(), self.sorts) == *b).then_some(false)
            }
            _ => (known.id() == part.id()).then_some(true),
        };
        let found =
            self.columns.iter().enumerate().find_map(|(at, known)| Some((at, agrees(known)?)));
        let (at, truth) = found.unwrap_or((self.columns.len(), true));
        let Some(rows) = COLUMNS.get(at) else { return [0, 0] };
        self.columns.extend(found.is_none().then(|| part.clone()));
        turned([*rows, !rows], truth)
    }
}
