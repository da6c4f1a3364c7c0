//! The Definition Tree, drawn in the terminal.

use super::words::{self, count, some_of};
use crate::language::rules::Names;
use crate::method::derivation::Derivation;
use crate::method::specialize::{Node, Specializer};
use crate::ui::markup::{Line, Markup, Role};
use std::collections::VecDeque;

/// Below this level a subtree is continued at the margin, so that its lines keep their room.
const LEVELS: usize = 12;

/// The Definition Tree from the definition `root` down, to `depth` levels below it.
pub(crate) fn tree(
    derivation: &Derivation,
    names: &Names,
    root: Option<usize>,
    depth: Option<usize>,
) -> Markup {
    let specializer = derivation.specializer();
    let (children, descendants) = family(specializer);
    let mut drawing = Drawing {
        specializer,
        names,
        children,
        descendants,
        continued: VecDeque::from([(root.unwrap_or(0), depth.unwrap_or(usize::MAX))]),
        legend: [false; 3],
        out: Markup::new(),
    };
    while let Some((top, depth)) = drawing.continued.pop_front() {
        if !drawing.out.lines().is_empty() {
            drawing.out.blank();
        }
        drawing.subtree(
            top,
            &Place { first: String::new(), rest: String::new(), level: 0, parent: None },
            depth,
        );
    }
    // The legend comes first, since a long tree is cut.
    let marks = ["⊨ satisfies", "⊖ generalized against", "↺ folded back to"];
    let used: Vec<&str> =
        marks.into_iter().zip(drawing.legend).filter(|mark| mark.1).map(|mark| mark.0).collect();
    let mut out = Markup::new();
    if !used.is_empty() {
        out.text(Line::new().dim(used.join("    ")));
    }
    out.append(drawing.out);
    out
}

/// For each definition its children, and the number of its descendants.
fn family(specializer: &Specializer) -> (Vec<Vec<usize>>, Vec<usize>) {
    let definitions = specializer.definitions();
    let (mut children, mut descendants) =
        (vec![Vec::new(); definitions.len()], vec![0; definitions.len()]);
    for (child, definition) in definitions.iter().enumerate().rev() {
        if let Some(parent) = definition.parent() {
            children[parent].push(child);
            descendants[parent] += descendants[child] + 1;
        }
    }
    children.iter_mut().for_each(|children| children.reverse());
    (children, descendants)
}

struct Drawing<'a> {
    specializer: &'a Specializer,
    names: &'a Names,
    children: Vec<Vec<usize>>,
    descendants: Vec<usize>,
    /// The subtrees still to draw at the margin, each with its depth.
    continued: VecDeque<(usize, usize)>,
    /// Whether a formula has been shown, a generalization, and a fold.
    legend: [bool; 3],
    out: Markup,
}

/// Where a node is drawn.
struct Place<'a> {
    /// The branches to the left of its first line, and of all that follows under it.
    first: String,
    rest: String,
    level: usize,
    /// What is drawn above it, and need not be repeated.
    parent: Option<&'a Node>,
}

impl Drawing<'_> {
    fn subtree(&mut self, definition: usize, place: &Place, depth: usize) {
        let node = self.specializer.node(definition, self.names);
        let children = std::mem::take(&mut self.children[definition]);
        let stem = if children.is_empty() { "    " } else { "│   " };
        let rest = Line::new().dim(&place.rest).dim(stem);
        let text = match definition {
            0 => words::clause(&node.clause),
            _ => summary(&node, place.parent),
        };
        self.out.wrap(&Line::new().dim(&place.first), &rest, &text);
        let marks = self.marks(&node);
        self.out.aside(&rest, &marks);
        if !children.is_empty() && (depth == 0 || place.level == LEVELS) {
            let below = count(self.descendants[definition], "definition");
            let remark = match depth {
                0 => format!("… {below}: `:tree {}`", node.name),
                _ => format!("… {below}, under {} below", node.name),
            };
            self.out.item(Line::new().dim(&place.rest).dim("└─"), Line::new().dim(remark));
            self.continued.extend((depth > 0).then_some((definition, depth)));
            self.children[definition] = children;
            return;
        }
        for (index, child) in children.iter().enumerate() {
            let (branch, trunk) =
                if index + 1 == children.len() { ("└─", "  ") } else { ("├─", "│ ") };
            let below = Place {
                first: format!("{}{branch}", place.rest),
                rest: format!("{}{trunk}", place.rest),
                level: place.level + 1,
                parent: Some(&node),
            };
            self.subtree(*child, &below, depth - 1);
        }
    }

    fn marks(&mut self, node: &Node) -> Line {
        let name = |definition: &usize| self.specializer.name(*definition);
        let role = if node.is_more_general { Role::Warning } else { Role::Dim };
        let generalized = node
            .generalized_from
            .as_ref()
            .map(|ancestor| Line::new().with(role, "⊖ ").with(role, name(ancestor)));
        let folded = (!node.folded_back.is_empty())
            .then(|| Line::new().name("↺ ").name(some_of(node.folded_back.iter().map(name))));
        let uses = [node.formula.is_some(), generalized.is_some(), folded.is_some()];
        self.legend.iter_mut().zip(uses).for_each(|(is_used, now)| *is_used |= now);
        let marks = [generalized, folded, node.is_pending.then(|| Line::new().strong("pending"))];
        marks
            .into_iter()
            .flatten()
            .reduce(|all, mark| all.plain("  ").then(&mark))
            .unwrap_or_default()
    }
}

/// `new2 state ⊨ formula: constraint`, without what it shares with `parent`.
fn summary(node: &Node, parent: Option<&Node>) -> Line {
    let (subject, formula) = words::novelties(node, parent);
    let mut line = Line::new().strong(node.name);
    if !subject.is_empty() {
        line = line.plain(' ').code(subject.join(", "));
    }
    if let Some(formula) = formula {
        line = line.dim(" ⊨ ").code(formula);
    }
    match node.clause.constraints.join(", ") {
        constraint if !constraint.is_empty() => line.dim(": ").code(constraint),
        _ if subject.is_empty() => line.dim(": ").code("true"),
        _ => line,
    }
}
