//! What one folding replaces.

use crate::arith::linear::{Domain, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::Term;
use crate::language::rules::variable_for;
use smallvec::SmallVec;

/// Goals of a clause, as an instance of what the definitions of one family stand for.
#[derive(Clone, Debug)]
pub(super) struct Call {
    /// Positions among the goals of the leaf.
    pub(super) goals: SmallVec<[usize; 2]>,
    pub(super) family: usize,
    pub(super) args: Vec<Term>,
    /// The definition that was embedded in these goals, so that their terms were generalized.
    pub(super) embedded: Option<usize>,
    pub(super) cut: Option<Cut>,
}

/// Why a call has fewer goals than are linked by their variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    /// The conjunction had grown from that of this definition, by more atoms.
    Longer(usize),
    /// What it has in common with this definition links the atoms no more.
    Unlinked(usize),
    /// A conjunction may have no more than this many atoms.
    Limit(usize),
}

/// What a constraint says of some numbers and numeric variables, as a set over `0..args.len()`.
/// Over Z it may be too large, which is sound: a definition need only cover its calls.
pub(super) fn image(
    constraint: &Polyhedron,
    args: &[Term],
    domain: Domain,
    budget: &Budget,
) -> Result<Polyhedron, Stop> {
    let last = || args.iter().filter_map(Term::as_var).max().map_or(0, |var| var + 1);
    let (mut spare, mut equations): (Option<Var>, _) = (None, Vec::new());
    let mut fresh =
        || *spare.insert(spare.map_or_else(|| constraint.width().max(last()), |v| v + 1));
    let vars: Vec<Var> = args.iter().map(|a| variable_for(a, &mut fresh, &mut equations)).collect();
    let extended = (!equations.is_empty()).then(|| constraint.with(equations));
    Ok(extended.as_ref().unwrap_or(constraint).image(&vars, domain, budget)?.polyhedron)
}
