//! Phrases that several screens share.

use crate::arith::linear::{Constraint, Var};
use crate::language::program::print;
use crate::language::rules::ClauseText;
use crate::method::specialize::Node;
use crate::ui::markup::{Line, Role};
use unicode_width::UnicodeWidthStr;

/// `1 clause`, `2 clauses`, `no clauses`.
pub(super) fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// The first few names, and how many more there are.
pub(super) fn some_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 5;
    let names: Vec<&str> = names.into_iter().collect();
    match names.len().checked_sub(SHOWN) {
        Some(more @ 2..) => format!("{} and {more} more", names[..SHOWN].join(", ")),
        _ => names.join(", "),
    }
}

pub(super) fn clause(clause: &ClauseText) -> Line {
    Line::clause(clause, false, |_| Role::Code)
}

/// The clause with the literals at `places` in another role.
pub(super) fn marking(clause: &ClauseText, places: &[usize], role: Role) -> Line {
    let is_marked = |goal: usize| places.iter().any(|at| clause.constraints.len() + at == goal);
    Line::clause(clause, false, |goal| if is_marked(goal) { role } else { Role::Code })
}

/// The names of the variables `0..`, to print constraints with.
#[derive(Clone, Copy)]
pub(super) struct Variables<'a>(pub(super) &'a [String]);

impl Variables<'_> {
    pub(super) fn name(self, var: Var) -> String {
        self.0[var as usize].clone()
    }

    pub(super) fn atom(self, atom: &Constraint) -> String {
        print::constraint(atom, &|var| self.name(var))
    }

    pub(super) fn conjunction<'c>(self, atoms: impl IntoIterator<Item = &'c Constraint>) -> Line {
        let atoms = print::conjunction(atoms, &|var| self.name(var));
        Line::new().code(if atoms.is_empty() { "true".into() } else { atoms.join(", ") })
    }
}

/// The items with commas between them, as many to a line as fit in `width` columns.
pub(super) fn pack(items: &[impl AsRef<str>], width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items.iter().map(AsRef::as_ref) {
        match lines.last_mut() {
            Some(last) if last.width() + item.width() + 3 <= width => *last += &format!(", {item}"),
            last => {
                last.into_iter().for_each(|last| last.push(','));
                lines.push(item.into());
            }
        }
    }
    lines
}

/// What a definition speaks of, and its formula, each unless it is the same as in `parent`.
pub(super) fn novelties<'a>(
    node: &'a Node,
    parent: Option<&Node>,
) -> (&'a [String], Option<&'a String>) {
    let formula = node
        .formula
        .as_ref()
        .filter(|_| parent.is_none_or(|parent| parent.formula != node.formula));
    let is_same = formula.is_none() && parent.is_some_and(|parent| parent.subject == node.subject);
    (if is_same { &[] } else { &node.subject }, formula)
}

/// The text of a box in a picture, in lines of about `width` columns.
pub(super) fn caption(node: &Node, parent: Option<&Node>, width: usize) -> Vec<String> {
    let (subject, formula) = novelties(node, parent);
    let lines = |term: &String| pack(&term.split(", ").collect::<Vec<_>>(), width);
    let terms = subject.iter().chain(formula).flat_map(lines);
    let caption: Vec<String> = terms.chain(pack(&node.clause.constraints, width)).collect();
    if caption.is_empty() { vec!["true".into()] } else { caption }
}

/// Text that stays text in HTML and XML.
pub(super) fn escaped(text: &str) -> String {
    let is_forbidden =
        |c: char| c.is_control() && c != '\n' || matches!(c, '\u{fffe}' | '\u{ffff}');
    let text = text.replace(is_forbidden, "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
