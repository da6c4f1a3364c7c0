//! Sets of one variable, as intervals over a number line.

use super::{Outcome, Variables, bounds, point};
use crate::arith::linear::{Polyhedron, Var};
use crate::arith::number::Rat;
use crate::ui::markup::{Line, Markup, Role, width};

/// The column where the number line starts.
const MARGIN: usize = 14;

/// The ends of the intervals are evenly spaced, so that any numbers can be told apart.
pub(super) fn plot(
    c: &Polyhedron,
    d: &Polyhedron,
    results: &[Outcome],
    x: Var,
    variables: Variables,
) -> Markup {
    let mut rows = vec![("c", c, Role::Name), ("d", d, Role::Warning)];
    for result in results {
        rows.extend(result.operators.iter().map(|name| (*name, &result.set, Role::Good)));
    }
    let mut ends: Vec<Rat> = rows.iter().flat_map(|row| bounds(row.1, x)).collect();
    ends.sort_unstable();
    ends.dedup();
    let gap = (width().saturating_sub(MARGIN) / (ends.len() + 1)).clamp(2, 14) - 1;
    let mut out = Markup::new();
    for (name, set, role) in rows {
        let bar = interval(&ends, gap, |value| set.contains_point(&point([(x, value)])));
        out.line(Line::from("  ").name(name).padded(MARGIN).with(role, bar));
    }
    let ticks = vec!["─".repeat(gap); ends.len() + 1].join("┬");
    let name = Line::from("  ").plain(variables.name(x)).shortened(MARGIN - 1);
    out.line(name.padded(MARGIN).dim(ticks));
    let label = |line: Line, (index, end): (usize, &Rat)| {
        let label = Line::from(end.to_string()).shortened(gap);
        line.padded(MARGIN + index * (gap + 1) + gap - label.width() / 2).then(&label)
    };
    out.line(ends.iter().enumerate().fold(Line::new(), label));
    out.text(Line::new().dim("● an end that is included, ○ one that is not. Not to scale."));
    out
}

fn interval(ends: &[Rat], gap: usize, contains: impl Fn(&Rat) -> bool) -> String {
    // The set is the same all through the stretch before an end, so one point decides.
    let has_stretch = |index: usize| {
        contains(&match (index.checked_sub(1).map(|before| &ends[before]), ends.get(index)) {
            (Some(low), Some(high)) => (low + high) / Rat::from(2),
            (Some(low), None) => low + &Rat::from(1),
            (None, Some(high)) => high - &Rat::from(1),
            (None, None) => Rat::ZERO,
        })
    };
    let mut bar = Vec::new();
    for index in 0..=ends.len() {
        bar.extend(std::iter::repeat_n(if has_stretch(index) { '━' } else { ' ' }, gap));
        bar.extend(ends.get(index).map(|end| {
            match (has_stretch(index), contains(end), has_stretch(index + 1)) {
                (true, _, true) => '━',
                (_, true, _) => '●',
                (false, false, false) => ' ',
                _ => '○',
            }
        }));
    }
    for (at, arrow) in [(0, '<'), (bar.len() - 1, '>')] {
        if bar[at] != ' ' {
            bar[at] = arrow;
        }
    }
    bar.into_iter().collect()
}
