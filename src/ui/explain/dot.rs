//! The Definition Tree for Graphviz. Its colours can be read on a light or a dark background.

use super::words::caption;
use crate::language::rules::Names;
use crate::method::derivation::Derivation;
use crate::method::specialize::Node;

const PREAMBLE: &str = r##"digraph definitions {
  graph [bgcolor=transparent, fontname=Arial, fontsize=11, fontcolor="#768390", nodesep=0.3, ranksep=0.35];
  node [shape=box, style="rounded,filled", fillcolor="#eef2f7", color="#768390", fontcolor="#1f2328", fontname=Arial, fontsize=11, margin="0.16,0.08"];
  edge [color="#768390", arrowsize=0.7];
  "##;

/// The columns of a line in a box, where it can be broken.
const COLUMNS: usize = 32;
/// Graphviz refuses very long strings, so a box holds no more characters than this.
const CHARACTERS: usize = 1500;
/// Graphviz takes minutes to route many arrows across a large tree. Beyond this many
/// definitions, folds are named in the boxes instead.
const ARROWS_UP_TO: usize = 100;

/// The Definition Tree for Graphviz.
pub(crate) fn dot(derivation: &Derivation, names: &Names) -> String {
    let specializer = derivation.specializer();
    let has_arrows = derivation.definitions() <= ARROWS_UP_TO;
    let mut out = String::from(PREAMBLE);
    let nodes: Vec<Node> =
        (0..=derivation.definitions()).map(|index| specializer.node(index, names)).collect();
    out += &format!("  label=\"\\n{}\";\n", legend(&nodes, has_arrows));
    for (index, node) in nodes.iter().enumerate() {
        let mut lines = caption(node, node.parent.map(|parent| &nodes[parent]), COLUMNS);
        lines.extend(
            node.generalized_from
                .map(|ancestor| format!("generalized against {}", specializer.name(ancestor))),
        );
        if !has_arrows {
            lines.extend(
                node.folded_back
                    .iter()
                    .map(|other| format!("folded back to {}", specializer.name(*other))),
            );
        }
        out += &format!("  n{index} [label=<{}>{}];\n", label(node.name, &lines), style(node));
        out.extend(node.parent.map(|parent| format!("  n{parent} -> n{index};\n")));
        for other in node.folded_back.iter().filter(|_| has_arrows) {
            out += &format!(
                "  n{index} -> n{other} [style=dashed, color=\"#3b82f6\", constraint=false];\n"
            );
        }
    }
    out + "}\n"
}

/// What the marks in this tree mean.
fn legend(nodes: &[Node], has_arrows: bool) -> String {
    let marks = [
        (nodes.iter().any(|node| node.is_more_general), "amber: generalized"),
        (
            has_arrows && nodes.iter().any(|node| !node.folded_back.is_empty()),
            "dashed arrow: folded back",
        ),
        (nodes.iter().any(|node| node.is_pending), "dashed box: pending"),
    ];
    marks.iter().filter(|mark| mark.0).map(|mark| mark.1).collect::<Vec<_>>().join("    ")
}

fn style(node: &Node) -> String {
    let generalized = node.is_more_general.then_some(r##", fillcolor="#fdebc8", color="#c98a1b""##);
    let pending = node.is_pending.then_some(r#", style="rounded,filled,dashed""#);
    generalized.into_iter().chain(pending).collect()
}

/// An HTML-like label: the name in bold, and the lines under it.
fn label(name: &str, lines: &[String]) -> String {
    let escaped = |text: &str| {
        let mut shown: String = text.chars().take(CHARACTERS).collect();
        shown.extend((shown.len() < text.len()).then_some('…'));
        // Graphviz gives a backslash a meaning even here, as in `\N`.
        super::words::escaped(&shown).replace('\\', "\\\\").replace('\n', "<br/>")
    };
    format!("<b>{}</b><br/>{}", escaped(name), escaped(&lines.join("\n")))
}
