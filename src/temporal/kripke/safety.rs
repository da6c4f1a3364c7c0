//! A safety formula as Horn clauses: `false` is derivable when a finite path refutes it.
//!
//! A predicate holds of the states of one location that a path reaches with one *claim* still to
//! make good. For `ag(p)` the only claim is `ef(not(p))`, so the predicates are the locations.

use super::{Ctl, Id, Kripke, Op, States};
use crate::arith::linear::{Constraint, Domain, Form, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::source::Span;
use crate::base::stack::deep;
use crate::horn::{Application, Horn, HornClause, Predicate};
use crate::language::program::{Halt, Shape, Term};
use crate::logic::{Formula, Sort};
use rustc_hash::FxHashMap;

const NOT_SAFETY: Stop = Stop::GaveUp("no finite path can refute the formula");
const UNIVERSAL: Stop = Stop::GaveUp("a negated elementary property has a variable of its own");

/// That a subformula has the given truth.
pub(crate) type Claim = (Id, bool);

pub(crate) struct Safety {
    pub(crate) horn: Horn,
    /// For each predicate, its claim and the shape of its states.
    pub(crate) places: Vec<(Claim, Shape)>,
}

/// Whether one finite path shows it, from any state where the formula has the given truth. With
/// false, that makes it a safety formula.
pub(crate) fn shows_on_a_path(ctl: &Ctl, truth: bool) -> bool {
    // For each subformula: whether one path can show it false, and true.
    let mut shows: Vec<[bool; 2]> = Vec::new();
    for id in 0..=ctl.root() {
        let one = |f: Id, g: Id| ctl.is_propositional(f) && shows[g][1];
        shows.push(match *ctl.op(id) {
            Op::True | Op::Elem(_) => [true, true],
            Op::Not(f) => [shows[f][1], shows[f][0]],
            Op::And(f, g) => [shows[f][0] && shows[g][0], one(f, g) || one(g, f)],
            Op::Ex(f) => [false, shows[f][1]],
            Op::Eu(f, g) => [false, one(f, g)],
            Op::Af(_) => [false, false],
        });
    }
    shows[ctl.root()][usize::from(truth)]
}

/// One way to make a claim good: a condition here, and maybe a claim for a successor.
struct Alternative {
    condition: Formula,
    next: Option<Claim>,
}

struct Builder<'a> {
    kripke: &'a Kripke,
    ctl: &'a Ctl,
    budget: &'a Budget,
    sort: Sort,
    safety: Safety,
    predicates: FxHashMap<(Claim, usize), usize>,
    locations: Vec<usize>,
    /// The variables of the conditions in hand: the holes, then the existential ones.
    width: Var,
}

impl Safety {
    /// `false` is derivable when the formula has the given truth in some initial state.
    pub(crate) fn new(
        kripke: &Kripke,
        ctl: &Ctl,
        truth: bool,
        budget: &Budget,
    ) -> Result<Safety, Halt> {
        let mut builder = Builder {
            kripke,
            ctl,
            budget,
            sort: if kripke.domain() == Domain::Integer { Sort::Int } else { Sort::Real },
            safety: Safety { horn: Horn::default(), places: Vec::new() },
            predicates: FxHashMap::default(),
            locations: Vec::new(),
            width: 0,
        };
        for (location, states) in &kripke.initial {
            let head = builder.atom((ctl.root(), truth), *location, states.args.clone());
            let constraint = Formula::from(&states.constraint);
            builder.add(Some(head), None, constraint, states.width, Some(states.clause.clone()));
        }
        for predicate in 0.. {
            if predicate == builder.locations.len() {
                break;
            }
            builder.add_uses_of(predicate)?;
        }
        Ok(builder.safety)
    }

    /// Clauses for the reachable states alone, with a predicate for each location.
    pub(crate) fn reachability(kripke: &Kripke, budget: &Budget) -> Result<Safety, Halt> {
        Safety::new(kripke, &Ctl::new(&Term::call("ag", [Term::atom("true")])), false, budget)
    }
}

impl Builder<'_> {
    fn atom(&mut self, claim: Claim, location: usize, args: Vec<Var>) -> Application {
        let claim =
            if let Op::Not(inner) = self.ctl.op(claim.0) { (*inner, !claim.1) } else { claim };
        let predicate = *self.predicates.entry((claim, location)).or_insert_with(|| {
            let shape = &self.kripke.locations[location].shape;
            let sorts = vec![self.sort; args.len()];
            self.safety.horn.predicates.push(Predicate { name: name_of(shape), sorts });
            self.safety.places.push((claim, shape.clone()));
            self.locations.push(location);
            self.locations.len() - 1
        });
        Application { predicate, args }
    }

    fn add(
        &mut self,
        head: Option<Application>,
        body: Option<Application>,
        constraint: Formula,
        width: Var,
        span: Option<Span>,
    ) {
        let (sorts, body) = (vec![self.sort; width as usize], body.into_iter().collect());
        self.safety.horn.clauses.push(HornClause {
            names: Vec::new(),
            sorts,
            head,
            body,
            constraint,
            span,
        });
    }

    fn add_uses_of(&mut self, predicate: usize) -> Result<(), Halt> {
        let location = &self.kripke.locations[self.locations[predicate]];
        let holes = location.shape.holes();
        let body = Application { predicate, args: (0..holes).collect() };
        self.width = holes;
        for way in self.alternatives(self.safety.places[predicate].0, &location.shape)? {
            let Some(next) = way.next else {
                self.add(None, Some(body.clone()), way.condition, self.width, None);
                continue;
            };
            for (step, target) in location.moves.iter().zip(&location.targets) {
                self.budget.poll()?;
                let apart = |var| if var < holes { var } else { var - holes + step.width };
                let constraint =
                    Formula::and([way.condition.renamed(apart), Formula::from(&step.constraint)]);
                let head = self.atom(next, *target, step.args.clone());
                let span = Some(step.clause.span.clone());
                self.add(Some(head), Some(body.clone()), constraint, apart(self.width), span);
            }
        }
        Ok(())
    }

    fn alternatives(&mut self, claim: Claim, shape: &Shape) -> Result<Vec<Alternative>, Halt> {
        self.budget.poll()?;
        let ((id, truth), ctl) = (claim, self.ctl);
        let mut of = |id, truth| deep(|| self.alternatives((id, truth), shape));
        let then = |next| vec![Alternative { condition: Formula::constant(true), next }];
        Ok(match (ctl.op(id), truth) {
            (Op::True, true) => then(None),
            (Op::True, false) => Vec::new(),
            (Op::Elem(name), _) => self.elementary(name, truth, shape)?,
            (Op::Not(f), _) => of(*f, !truth)?,
            (Op::And(f, g), true) => both(of(*f, true)?, of(*g, true)?),
            (Op::And(f, g), false) => of(*f, false)?.into_iter().chain(of(*g, false)?).collect(),
            (Op::Ex(f), true) => then(Some((*f, true))),
            (Op::Eu(f, g), true) => {
                both(of(*f, true)?, then(Some(claim))).into_iter().chain(of(*g, true)?).collect()
            }
            _ => return Err(NOT_SAFETY.into()),
        })
    }

    fn elementary(
        &mut self,
        name: &Term,
        truth: bool,
        shape: &Shape,
    ) -> Result<Vec<Alternative>, Halt> {
        let (holes, width) = (shape.holes(), self.width);
        let sets = States::labelled(shape, name, &self.kripke.program, self.budget)?;
        let mut cases: Vec<Formula> = sets.iter().map(|set| self.condition(set, holes)).collect();
        if !truth && self.width > width {
            return Err(UNIVERSAL.into());
        }
        if !truth {
            cases = match &sets[..] {
                [set] if set.width() <= holes => {
                    set.constraints().flat_map(Constraint::negations).map(Formula::atom).collect()
                }
                _ => vec![Formula::or(cases).negated()],
            };
        }
        cases.retain(|case| case.truth() != Some(false));
        Ok(cases.into_iter().map(|condition| Alternative { condition, next: None }).collect())
    }

    /// The set with its existential variables made fresh, or said by divisibility where one
    /// occurs in nothing but one equation.
    fn condition(&mut self, set: &Polyhedron, holes: Var) -> Formula {
        let mut fresh: FxHashMap<Var, Var> = FxHashMap::default();
        let is_lone = |var| set.constraints().filter(|c| c.vars().any(|v| v == var)).count() == 1;
        let mut part = |c: &Constraint| match c.terms().split_last() {
            Some(((var, factor), rest))
                if c.is_equation()
                    && *var >= holes
                    && is_lone(*var)
                    && rest.iter().all(|term| term.0 < holes) =>
            {
                let dividend = Form::new(rest.iter().cloned(), c.form().constant().clone());
                Formula::divides(factor.clone(), dividend)
            }
            _ => Formula::atom(c.renamed(|var| match self.width + fresh.len() as Var {
                _ if var < holes => var,
                next => *fresh.entry(var).or_insert(next),
            })),
        };
        let formula = Formula::and(set.constraints().map(&mut part));
        self.width += fresh.len() as Var;
        formula
    }
}

/// More alternatives than this are not multiplied out, but left as one disjunction.
const MAX_CASES: usize = 32;

/// The conjunction of two claims, of which one at most goes on to a successor.
fn both(left: Vec<Alternative>, right: Vec<Alternative>) -> Vec<Alternative> {
    let is_local = |ways: &[Alternative]| ways.iter().all(|way| way.next.is_none());
    let (local, other) = if is_local(&left) { (left, right) } else { (right, left) };
    let mut conditions: Vec<Formula> = local.into_iter().map(|way| way.condition).collect();
    if conditions.len() > 1 && conditions.len() * other.len() > MAX_CASES {
        conditions = vec![Formula::or(conditions)];
    }
    let pairs = conditions.iter().flat_map(|first| other.iter().map(move |way| (first, way)));
    let joined = |(first, way): (&Formula, &Alternative)| Alternative {
        condition: Formula::and([first.clone(), way.condition.clone()]),
        next: way.next,
    };
    pairs.map(joined).collect()
}

/// `reach_wait_use` for `s(wait, use, _, _)`.
fn name_of(shape: &Shape) -> String {
    let atoms = shape.pattern().subterms().filter(|term| matches!(term, Term::Atom(_)));
    atoms.fold("reach".into(), |name, atom| name + "_" + atom.parts().0)
}
