//! A net as clauses that a person can read and edit.

use super::net::{Arcs, Net, Transition};
use super::properties::{Formula, Property, Sum, Summand};
use crate::language::program::print::atom;
use crate::language::syntax::limits::FILE_BYTES;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// With more places than this a state has groups of them, and a clause spells out only the groups
/// that it touches. That keeps a clause near the square root of the places in length.
const FLAT: usize = 32;

const HEADER: &str = "% A Petri net. A state has the tokens of each place, in the order of places/1.\n\
                      :- integers.\n";

/// What stands for some of the places.
type Slots = BTreeMap<usize, String>;

/// Hands out names, each once.
#[derive(Default)]
struct Names {
    taken: FxHashSet<String>,
}

impl Names {
    fn fresh(&mut self, mut name: String) -> String {
        while !self.taken.insert(name.clone()) {
            name += &format!("_{}", self.taken.len());
        }
        name
    }

    fn variable(&mut self, place: &str) -> String {
        let plain = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
        let mut name: String = place.chars().take(40).map(plain).collect();
        if !name.starts_with(char::is_alphabetic) {
            name.insert(0, 'P');
        }
        name[..1].make_ascii_uppercase();
        self.fresh(name)
    }
}

struct Writer<'a> {
    net: &'a Net,
    variables: Vec<String>,
    /// The variable for each group as a whole.
    groups: Vec<String>,
    /// The places in a group.
    width: usize,
    /// The name of each comparison, by its text, and the clauses for them.
    comparisons: FxHashMap<String, String>,
    definitions: String,
    names: Names,
}

/// `None` if the text is larger than a program may be.
pub(super) fn model(net: &Net, properties: &[Property]) -> Option<String> {
    let mut writer = Writer::new(net);
    let formulas = properties.iter().map(|property| {
        format!("property({}, {}).\n", atom(&property.id), writer.formula(&property.formula))
    });
    let formulas: String = formulas.collect();
    let everywhere = |slot: &dyn Fn(usize) -> String| writer.state(&Slots::new(), slot, None);
    let places = everywhere(&|place| atom(&net.places[place].name).into());
    let initial = everywhere(&|place| net.places[place].tokens.to_string());
    let pieces = [format!("{HEADER}\nplaces({places}).\ninitial({initial}).\n")]
        .into_iter()
        .chain(net.transitions.iter().map(|transition| writer.transition(transition)))
        .chain(["\n".into()])
        .chain((0..net.places.len()).map(|place| writer.marked(place)))
        .chain(net.transitions.iter().map(|transition| writer.enabled(transition)))
        .chain([writer.definitions.clone(), "\n".into(), formulas]);
    let mut text = String::new();
    for piece in pieces {
        text += &piece;
        if text.len() > FILE_BYTES {
            return None;
        }
    }
    Some(text.trim_end().to_string() + "\n")
}

fn clause(head: String, joint: &str, tests: &[String]) -> String {
    if tests.is_empty() { head + ".\n" } else { format!("{head} :-{joint}{}.\n", tests.join(", ")) }
}

fn shifted(variable: &str, by: i128) -> String {
    match by {
        0 => variable.into(),
        1.. => format!("{variable} + {by}"),
        _ => format!("{variable} - {}", -by),
    }
}

impl<'a> Writer<'a> {
    fn new(net: &'a Net) -> Writer<'a> {
        let (mut names, count) = (Names::default(), net.places.len());
        let variables = net.places.iter().map(|place| names.variable(&place.name)).collect();
        let width = count.isqrt() + 1;
        let groups = (1..=count.div_ceil(width)).map(|n| names.fresh(format!("G{n}"))).collect();
        let (comparisons, definitions, names) = Default::default();
        Writer { net, variables, groups, width, comparisons, definitions, names }
    }

    /// A state with `slots` filled in, and `other` for each other place. With `group`, that
    /// stands for a group without slots.
    fn state(
        &self,
        slots: &Slots,
        other: &dyn Fn(usize) -> String,
        group: Option<&dyn Fn(usize) -> String>,
    ) -> String {
        let count = self.variables.len();
        let list = |places: std::ops::Range<usize>| {
            let slot = |place| slots.get(&place).cloned().unwrap_or_else(|| other(place));
            places.map(slot).collect::<Vec<_>>().join(", ")
        };
        let part = |number: usize| {
            let places = number * self.width..count.min((number + 1) * self.width);
            match group.filter(|_| slots.range(places.clone()).next().is_none()) {
                Some(group) => group(number),
                None => format!("g({})", list(places)),
            }
        };
        match count {
            0 => "s".into(),
            1..=FLAT => format!("s({})", list(0..count)),
            _ => format!("s({})", (0..self.groups.len()).map(part).collect::<Vec<_>>().join(", ")),
        }
    }

    /// What a transition asks of one place.
    fn tests(&self, place: usize, arcs: &Arcs) -> Vec<String> {
        let (variable, least) = (&self.variables[place], arcs.takes.max(arcs.reads));
        let room = self.net.places[place].capacity.and_then(|capacity| match arcs.resets {
            true => (arcs.gives > capacity).then_some(-1),
            false => (arcs.gives > arcs.takes).then_some(capacity + arcs.takes - arcs.gives),
        });
        let tests = [
            (least > 0).then(|| format!("{variable} >= {least}")),
            arcs.inhibits.map(|limit| format!("{variable} < {limit}")),
            room.map(|room| format!("{variable} =< {room}")),
        ];
        tests.into_iter().flatten().collect()
    }

    fn transition(&self, transition: &Transition) -> String {
        let (mut before, mut after, mut tests) = (Slots::new(), Slots::new(), Vec::new());
        for (&place, arcs) in &transition.arcs {
            let (variable, own) = (&self.variables[place], self.tests(place, arcs));
            let is_unread = arcs.resets && own.is_empty();
            before.insert(place, if is_unread { "_".into() } else { variable.clone() });
            let kept = || shifted(variable, arcs.gives - arcs.takes);
            after.insert(place, if arcs.resets { arcs.gives.to_string() } else { kept() });
            tests.extend(own);
        }
        let (variable, group) =
            (|at: usize| self.variables[at].clone(), |at: usize| self.groups[at].clone());
        let [before, after] =
            [before, after].map(|slots| self.state(&slots, &variable, Some(&group)));
        let name = transition.name.replace(char::is_control, " ");
        let head = format!("\n% transition {name}\nt({before},\n  {after})");
        clause(head, "\n    ", &tests)
    }

    fn elem(&self, name: &str, places: impl Iterator<Item = usize>, tests: &[String]) -> String {
        let slots = places.map(|place| (place, self.variables[place].clone())).collect();
        let state = self.state(&slots, &|_| "_".into(), Some(&|_| "_".into()));
        clause(format!("elem({state}, {name})"), " ", tests)
    }

    fn marked(&self, place: usize) -> String {
        let name = format!("marked({})", atom(&self.net.places[place].name));
        self.elem(&name, [place].into_iter(), &[format!("{} >= 1", self.variables[place])])
    }

    fn enabled(&self, transition: &Transition) -> String {
        let tests = transition.arcs.iter().map(|(place, arcs)| (*place, self.tests(*place, arcs)));
        let (places, tests): (Vec<_>, Vec<_>) = tests.filter(|pair| !pair.1.is_empty()).unzip();
        let name = format!("enabled({})", atom(&transition.name));
        self.elem(&name, places.into_iter(), &tests.concat())
    }

    fn formula(&mut self, formula: &Formula) -> String {
        match formula {
            Formula::Enabled(at) => format!("enabled({})", atom(&self.net.transitions[*at].name)),
            Formula::Compare(left, operator, right) => self.comparison(left, operator, right),
            Formula::Apply(name, operands) if operands.is_empty() => (*name).into(),
            Formula::Apply(name, operands) => {
                let operands: Vec<String> = operands.iter().map(|it| self.formula(it)).collect();
                format!("{name}({})", operands.join(", "))
            }
        }
    }

    /// An elementary property that has the comparison as its name.
    fn comparison(&mut self, left: &Sum, operator: &str, right: &Sum) -> String {
        let spelled = |name: &dyn Fn(usize) -> String| {
            format!("{} {operator} {}", sum(left, name), sum(right, name))
        };
        let test = spelled(&|place| self.variables[place].clone());
        if let Some(name) = self.comparisons.get(&test) {
            return name.clone();
        }
        let name = self.names.fresh(spelled(&|place| self.net.places[place].name.clone()));
        let name = atom(&name).into_owned();
        let places = left.iter().chain(right).filter_map(|(_, summand)| match summand {
            Summand::Tokens(place) => Some(*place),
            Summand::Number(_) => None,
        });
        self.definitions += &self.elem(&name, places, std::slice::from_ref(&test));
        self.comparisons.insert(test, name.clone());
        name
    }
}

/// The first summand is never subtracted.
fn sum(summands: &Sum, name: &dyn Fn(usize) -> String) -> String {
    let mut text = String::new();
    for (index, (is_subtracted, summand)) in summands.iter().enumerate() {
        if index > 0 {
            text += if *is_subtracted { " - " } else { " + " };
        }
        text += &match summand {
            Summand::Number(number) => number.to_string(),
            Summand::Tokens(place) => name(*place),
        };
    }
    text
}
