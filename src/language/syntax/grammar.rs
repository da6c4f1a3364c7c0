//! Grammar rules to clauses.

use super::literal;
use super::mistake::{Fault, Mistake};
use super::sentence::Sentence;
use super::tree::{Children, Kind, Node, Variable};
use crate::arith::linear::Var;
use crate::base::source::Span;
use crate::base::stack::deep;
use crate::language::program::Symbol;

/// `Head --> Body` as a clause with two more arguments: the list before, and the list after.
pub(super) fn translate(mut sentence: Sentence) -> Result<Sentence, Fault> {
    let Ok([mut head, body]) = <[Node; 2]>::try_from(sentence.root.take_children()) else {
        return Ok(sentence);
    };
    let mut rule = Rule { span: &sentence.span, variables: &mut sentence.variables };
    let (from, to) = (rule.fresh(), rule.fresh());
    let mut pushed = None;
    if let (",", [_, _]) = head.parts() {
        let mut parts = head.take_children();
        (pushed, head) = (parts.pop(), parts.swap_remove(0));
    }
    let body = match pushed {
        None => rule.body(body, from, to)?,
        Some(pushed) => {
            let (rest, place) = (rule.fresh(), (body.start, body.end));
            let goals = vec![rule.body(body, from, rest)?, rule.body(pushed, to, rest)?];
            Node::call(",", goals, place)
        }
    };
    let place = (sentence.root.start, sentence.root.end);
    sentence.root = Node::call(":-", vec![with_lists(head, from, to), body], place);
    sentence.recount();
    Ok(sentence)
}

struct Rule<'a> {
    span: &'a Span,
    variables: &'a mut Vec<Variable>,
}

/// It stands where the part of the rule starts that it belongs to.
fn list(var: Var, (start, _): (u32, u32)) -> Node {
    Node { kind: Kind::Var(var), start, end: start }
}

/// What is not a nonterminal stays as it is, to be refused as a head or a goal.
fn with_lists(mut node: Node, from: Var, to: Var) -> Node {
    let Kind::Apply(symbol, _) = node.kind else { return node };
    let (mut args, place) = (node.take_children(), (node.start, node.end));
    args.extend([list(from, place), list(to, place)]);
    Node { kind: Kind::Apply(symbol, Children(args.into())), ..node }
}

impl Rule<'_> {
    fn fresh(&mut self) -> Var {
        self.variables.push(Variable::default());
        self.variables.len() as Var - 1
    }

    fn body(&mut self, mut node: Node, from: Var, to: Var) -> Result<Node, Fault> {
        let place = (node.start, node.end);
        let stays = || Node::call("=", vec![list(from, place), list(to, place)], place);
        let (name, arity) = (node.parts().0, node.children().len());
        let lists = match (&node.kind, name, arity) {
            (Kind::List(_) | Kind::String, ..) => return self.terminals(node, from, to),
            (Kind::Var(_), ..) => {
                return Ok(with_lists(Node::call("phrase", vec![node], place), from, to));
            }
            (_, "[]" | "{}", 0) => return Ok(stays()),
            (_, "!", 0) => return Ok(node),
            (_, "{}", 1) => Vec::new(),
            (_, "\\+", 1) => vec![(from, self.fresh())],
            (_, ";", 2) => vec![(from, to); 2],
            (_, "," | "->" | "*->", 2) => {
                let between = self.fresh();
                vec![(from, between), (between, to)]
            }
            _ => return Ok(with_lists(node, from, to)),
        };
        let mut goals = node.take_children();
        if name != "{}" {
            let parts = goals.into_iter().zip(lists);
            let parts = parts.map(|(part, (from, to))| deep(|| self.body(part, from, to)));
            goals = vec![Node::call(name, parts.collect::<Result<_, _>>()?, place)];
        }
        goals.extend((arity == 1).then(stays));
        Ok(if arity == 1 { Node::call(",", goals, place) } else { goals.swap_remove(0) })
    }

    /// A string stands for its character codes.
    fn terminals(&mut self, mut node: Node, from: Var, to: Var) -> Result<Node, Fault> {
        let place @ (start, end) = (node.start, node.end);
        let span = Span::new(self.span.source(), start as usize..end as usize);
        let mut items = node.take_children();
        if let Kind::String = node.kind {
            let text =
                span.text().trim_matches(|c: char| c == '(' || c == ')' || c.is_whitespace());
            let inside = text.get(1..text.len().saturating_sub(1)).unwrap_or_default();
            let text = literal::unquote(inside, '"').map_err(|mistake| mistake.at(span.clone()))?;
            let code = |c: char| Kind::Number(i64::from(u32::from(c)).into());
            items.extend(text.chars().map(|c| Node { kind: code(c), start, end }));
        } else if items
            .pop()
            .is_none_or(|tail| tail.functor().map(|it| it.symbol) != Some(Symbol::new("[]")))
        {
            return Err(Mistake::Terminals.at(span));
        }
        items.push(list(to, place));
        let whole = Node { kind: Kind::List(Children(items.into())), start, end };
        Ok(Node::call("=", vec![list(from, place), whole], place))
    }
}
