//! Every firing relation and operator on two constraints: the paper's Tables 1 and 2.

use super::plot;
use super::sheet::Sheet;
use super::words::Variables;
use crate::arith::linear::{Constraint, Polyhedron};
use crate::base::budget::{Budget, Stop};
use crate::method::generalize::{Firing, Measure, Operator};
use crate::ui::markup::{Line, Markup};

/// Every firing relation and operator on `c` and `d`, with a plot if they have one or two variables.
pub(crate) fn generalize(
    c: &[Constraint],
    d: &[Constraint],
    variables: &[String],
    budget: &Budget,
) -> Result<Markup, Stop> {
    let variables = Variables(variables);
    let c: Vec<Constraint> = c.iter().flat_map(Constraint::halves).collect();
    let d = d.iter().cloned().collect::<Polyhedron>().minimized(budget)?;
    let mut sheet = Sheet::default();
    sheet.row("c", variables.conjunction(&c)).note("of an ancestor");
    sheet.row("d", variables.conjunction(d.constraints())).note("of the new call");

    sheet.heading("When to generalize: does c ◁ d hold?").note("firing relations");
    for firing in Firing::ALL {
        let fires = firing.fires(&c, &d.atoms());
        let answer = if fires { Line::new().good("yes") } else { Line::new().bad("no") };
        sheet.row(firing.name(), answer.padded(5).dim(firing_ground(*firing, &c, &d.atoms())));
    }

    sheet.heading("How to generalize: c ⊖ d").note("generalization operators");
    let mut results: Vec<plot::Outcome> = Vec::new();
    for operator in Operator::ALL {
        let (atoms, set) = operator.apply(&c, &d, budget)?;
        sheet.row(operator.name(), variables.conjunction(&atoms));
        let is_same = |other: &Polyhedron| set.is_subset_of(other) && other.is_subset_of(&set);
        match results.iter_mut().find(|result| is_same(&result.set)) {
            Some(result) => result.operators.push(operator.name()),
            None => results.push(plot::Outcome { operators: vec![operator.name()], set }),
        }
    }
    let mut out = sheet.markup();
    out.append(plot::plot(&c.into_iter().collect(), &d, &results, variables));
    Ok(out)
}

/// What a firing relation sees in `c` and `d`.
pub(super) fn firing_ground(firing: Firing, c: &[Constraint], d: &[Constraint]) -> String {
    match firing {
        Firing::Always => "any two constraints are related".into(),
        Firing::Maxcoeff => sizes(Measure::Maxcoeff, c, d),
        Firing::Sumcoeff => sizes(Measure::Sumcoeff, c, d),
        Firing::Homeocoeff if firing.fires(c, d) => {
            "each inequation of c embeds in its own one of d".into()
        }
        Firing::Homeocoeff => "not every inequation of c embeds in its own one of d".into(),
    }
}

/// What a measure takes as the size of an inequation.
pub(super) fn size_name(measure: Measure) -> &'static str {
    match measure {
        Measure::Maxcoeff => "largest coefficient",
        Measure::Sumcoeff => "sum of coefficients",
    }
}

/// Strict inequations are compared only with strict ones, so there may be two comparisons.
fn sizes(measure: Measure, c: &[Constraint], d: &[Constraint]) -> String {
    let is_mixed = [true, false]
        .iter()
        .all(|strict| c.iter().chain(d).any(|atom| atom.is_strict() == *strict));
    let kinds = if is_mixed { [" (non-strict)", " (strict)"] } else { ["", ""] };
    let pairs = measure.ceilings(c).into_iter().zip(measure.ceilings(d)).zip(kinds);
    let compared = pairs.filter_map(|((own, other), kind)| {
        let other = other.map_or("none".into(), |size| size.to_string());
        Some(format!("{} in c, {other} in d{kind}", own?))
    });
    match compared.collect::<Vec<_>>().join("; ") {
        text if text.is_empty() => "c has no inequation to compare".into(),
        text => format!("{}: {text}", size_name(measure)),
    }
}
