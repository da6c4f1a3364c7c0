//! The generalization operators G1 to G5. A new one is a new line in the table below.

use super::Measure;
use crate::arith::linear::{Constraint, Polyhedron};
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop};

/// What an operator takes for `c ⊖ d`.
struct Recipe {
    /// `d` is first replaced by the convex hull of `c` and `d`.
    hull: bool,
    /// The atoms of `c` that `d` entails.
    widen: bool,
    /// The atoms of `d` that are no larger than `c` in this measure.
    small: Option<Measure>,
}

macro_rules! operators {
    ($($(#[$attribute:meta])* $variant:ident = $name:literal, hull: $hull:literal, widen: $widen:literal, small: $small:expr;)*) => {
        /// Computes `c ⊖ d`: a constraint that `d` entails, and that is no larger than `c`.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Operator {
            $($(#[$attribute])* $variant,)*
        }

        impl Operator {
            /// Every operator.
            pub const ALL: &[Operator] = &[$(Operator::$variant),*];

            /// The name in flags and commands.
            pub fn name(self) -> &'static str {
                match self { $(Operator::$variant => $name,)* }
            }

            fn recipe(self) -> Recipe {
                match self { $(Operator::$variant => Recipe { hull: $hull, widen: $widen, small: $small },)* }
            }
        }
    };
}

const MAX: Option<Measure> = Some(Measure::Maxcoeff);
const SUM: Option<Measure> = Some(Measure::Sumcoeff);

operators! {
    /// `true`.
    Top = "top", hull: false, widen: false, small: None;
    /// The atoms of `c` that `d` entails.
    Widen = "widen", hull: false, widen: true, small: None;
    /// Widen, and the atoms of `d` whose largest coefficient is within those of `c`.
    #[default]
    WidenMax = "widenmax", hull: false, widen: true, small: MAX;
    /// Widen, and the atoms of `d` whose sum of coefficients is within those of `c`.
    WidenSum = "widensum", hull: false, widen: true, small: SUM;
    /// The atoms of the convex hull whose largest coefficient is within those of `c`.
    ChMax = "chmax", hull: true, widen: false, small: MAX;
    /// The atoms of the convex hull whose sum of coefficients is within those of `c`.
    ChSum = "chsum", hull: true, widen: false, small: SUM;
    /// WidenMax against the convex hull.
    ChWidenMax = "chwidenmax", hull: true, widen: true, small: MAX;
    /// WidenSum against the convex hull.
    ChWidenSum = "chwidensum", hull: true, widen: true, small: SUM;
}

/// An atom that an operator looked at, and what became of it.
#[derive(Clone, Debug)]
pub(crate) struct Judgement {
    pub(crate) atom: Constraint,
    pub(crate) kept: bool,
    pub(crate) ground: Ground,
}

#[derive(Clone, Debug)]
pub(crate) enum Ground {
    /// An atom of `c` is kept if `d` entails it.
    Entailment,
    /// An atom of `d`, or of the hull, is kept if its size is within `limit`: the size of the
    /// largest atom of `c` with the same strictness, if there is one.
    Size { of_hull: bool, measure: Measure, size: Int, limit: Option<Int> },
}

impl Operator {
    /// The fate of each candidate atom of `c ⊖ d`. `d` must be minimized.
    pub(crate) fn judge(
        self,
        c: &[Constraint],
        d: &Polyhedron,
        budget: &Budget,
    ) -> Result<Vec<Judgement>, Stop> {
        let recipe = self.recipe();
        let hull = recipe.hull.then(|| d.hull(&c.iter().cloned().collect(), budget)).transpose()?;
        let mut judgements = Vec::new();
        // The hull entails an atom of `c` just when `d` does.
        let mut entailment = d.entailment();
        for atom in c.iter().filter(|_| recipe.widen) {
            budget.poll()?;
            judgements.push(Judgement {
                atom: atom.clone(),
                kept: entailment.entails(atom),
                ground: Ground::Entailment,
            });
        }
        let Some(measure) = recipe.small else { return Ok(judgements) };
        let ceilings = measure.ceilings(c);
        for atom in hull.as_ref().unwrap_or(d).atoms() {
            let (size, limit) =
                (measure.of(&atom), ceilings[usize::from(atom.is_strict())].clone());
            let kept = limit.as_ref().is_some_and(|limit| size <= *limit);
            judgements.push(Judgement {
                atom,
                kept,
                ground: Ground::Size { of_hull: recipe.hull, measure, size, limit },
            });
        }
        Ok(judgements)
    }

    /// The atoms of `c ⊖ d`, and the set that they describe. `d` must be minimized.
    pub(crate) fn apply(
        self,
        c: &[Constraint],
        d: &Polyhedron,
        budget: &Budget,
    ) -> Result<(Vec<Constraint>, Polyhedron), Stop> {
        let mut kept: Vec<Constraint> =
            self.judge(c, d, budget)?.into_iter().filter(|j| j.kept).map(|j| j.atom).collect();
        kept.sort_unstable();
        kept.dedup();
        let set = kept.iter().cloned().collect::<Polyhedron>().minimized(budget)?;
        let tidy = set.atoms();
        // Solving equations can raise coefficients, and termination rests on their not growing.
        let measure = self.recipe().small.unwrap_or(Measure::Maxcoeff);
        let is_tame = measure.precedes(&tidy, c)
            && (self.recipe().small.is_some() || Measure::Sumcoeff.precedes(&tidy, c));
        Ok((if is_tame { tidy } else { kept }, set))
    }
}
