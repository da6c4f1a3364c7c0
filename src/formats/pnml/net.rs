//! A place/transition net, read from PNML or from the dialects of common editors.

use super::error::{Fault, excerpt};
use super::xml::Element;
use crate::base::diagnostic::{Diagnostic, nearest};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub(super) struct Place {
    pub(super) name: String,
    pub(super) tokens: i128,
    pub(super) capacity: Option<i128>,
}

/// All the arcs between one place and one transition.
#[derive(Default)]
pub(super) struct Arcs {
    pub(super) takes: i128,
    pub(super) gives: i128,
    /// Tokens that must be there, and stay.
    pub(super) reads: i128,
    /// With this many tokens the transition is disabled.
    pub(super) inhibits: Option<i128>,
    /// The place is emptied before it is given anything.
    pub(super) resets: bool,
}

pub(super) struct Transition {
    pub(super) name: String,
    /// By place.
    pub(super) arcs: BTreeMap<usize, Arcs>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Place,
    Transition,
}

#[derive(Default)]
pub(super) struct Net {
    pub(super) places: Vec<Place>,
    pub(super) transitions: Vec<Transition>,
    ids: FxHashMap<String, (Kind, usize)>,
    /// The labels that name one node only.
    labels: FxHashMap<(Kind, String), usize>,
}

impl Net {
    pub(super) fn read(root: Element) -> Result<Net, Diagnostic> {
        let mut parts = Vec::new();
        flatten(only_net(root)?, &mut parts);
        parts.iter().try_for_each(|part| require_plain(*part))?;
        let tagged = |tags: &'static [&str]| {
            parts.iter().copied().filter(move |it| tags.contains(&it.tag()))
        };
        let mut net = Net::default();
        for (element, name) in net.declare(Kind::Place, tagged(&["place"]).collect())? {
            let tokens = count(element, "initialMarking")?.unwrap_or(0);
            let capacity = count(element, "capacity")?.filter(|capacity| *capacity > 0);
            net.places.push(Place { name, tokens, capacity });
        }
        let transitions: Vec<Element> = tagged(&["transition"]).collect();
        require_one_priority(&transitions)?;
        for (_, name) in net.declare(Kind::Transition, transitions)? {
            net.transitions.push(Transition { name, arcs: BTreeMap::new() });
        }
        net.resolve(tagged(&["referencePlace", "referenceTransition"]).collect())?;
        tagged(&["arc", "inputArc", "outputArc", "inhibitorArc"])
            .try_for_each(|arc| net.connect(arc))?;
        Ok(net)
    }

    /// Numbers the nodes, and names each by its label unless that could mean another.
    fn declare<'a>(
        &mut self,
        kind: Kind,
        elements: Vec<Element<'a>>,
    ) -> Result<Vec<(Element<'a>, String)>, Diagnostic> {
        let label = |element: Element| element.label("name").map(|label| label.0);
        let mut uses = FxHashMap::<_, usize>::default();
        for (index, element) in elements.iter().enumerate() {
            self.identify(*element, (kind, index))?;
            *uses.entry(label(*element)).or_default() += 1;
        }
        let mut named = Vec::new();
        for (index, element) in elements.into_iter().enumerate() {
            let is_free = |name: &String| self.ids.get(name).is_none_or(|node| node.0 != kind);
            let name =
                Some(label(element)).filter(|name| uses[name] == 1).flatten().filter(is_free);
            self.labels.extend(name.clone().map(|name| ((kind, name), index)));
            named.push((element, name.unwrap_or(element.required_attribute("id")?.into())));
        }
        Ok(named)
    }

    fn identify(&mut self, element: Element, node: (Kind, usize)) -> Result<(), Diagnostic> {
        let id = element.required_attribute("id")?;
        let old = self.ids.insert(id.into(), node);
        old.map_or(Ok(()), |_| Err(element.fault(Fault::Duplicate(excerpt(id)))))
    }

    /// Makes each reference another id of the node that it leads to.
    fn resolve(&mut self, references: Vec<Element>) -> Result<(), Diagnostic> {
        let mut open = FxHashMap::default();
        for reference in &references {
            let id = reference.required_attribute("id")?;
            if self.ids.contains_key(id) || open.insert(id, *reference).is_some() {
                return Err(reference.fault(Fault::Duplicate(excerpt(id))));
            }
        }
        for reference in references {
            let (mut chain, mut id) = (Vec::new(), reference.required_attribute("id")?);
            while let Some(link) = open.remove(id) {
                chain.push(link);
                id = link.required_attribute("ref")?;
            }
            if chain.iter().any(|link| link.attribute("id") == Some(id)) {
                return Err(reference.fault(Fault::Circular));
            }
            for link in chain.into_iter().rev() {
                let kind =
                    if link.tag() == "referencePlace" { Kind::Place } else { Kind::Transition };
                self.identify(link, (kind, self.find(kind, id, link)?))?;
            }
        }
        Ok(())
    }

    /// The number of the node with that id, or else with that label.
    pub(super) fn find(&self, kind: Kind, name: &str, at: Element) -> Result<usize, Diagnostic> {
        let by_id = self.ids.get(name).filter(|node| node.0 == kind).map(|node| node.1);
        let found = by_id.or_else(|| self.labels.get(&(kind, name.into())).copied());
        found.ok_or_else(|| self.unknown(Some(kind), name, at))
    }

    fn unknown(&self, kind: Option<Kind>, name: &str, at: Element) -> Diagnostic {
        let ids = self.ids.iter().filter(|(_, node)| kind.is_none_or(|kind| node.0 == kind));
        let labels = self.labels.keys().filter(|key| Some(key.0) == kind).map(|key| &key.1);
        let near = nearest(name, ids.map(|id| id.0).chain(labels).map(String::as_str)).map(excerpt);
        let kind = match kind {
            Some(Kind::Place) => "place",
            Some(Kind::Transition) => "transition",
            None => "place or transition",
        };
        at.fault(Fault::Unknown { kind, name: excerpt(name), near })
    }

    fn connect(&mut self, arc: Element) -> Result<(), Diagnostic> {
        let end = |attribute| {
            let id = arc.required_attribute(attribute)?;
            self.ids.get(id).copied().ok_or_else(|| self.unknown(None, id, arc))
        };
        let (place, transition, is_input) = match (end("source")?, end("target")?) {
            ((Kind::Place, place), (Kind::Transition, transition)) => (place, transition, true),
            ((Kind::Transition, transition), (Kind::Place, place)) => (place, transition, false),
            _ => return Err(arc.fault(Fault::Arc("join a place and a transition"))),
        };
        let weight = weight(arc)?;
        let arcs = self.transitions[transition].arcs.entry(place).or_default();
        let kind = arc.label("type").or(arc.label("arctype"));
        let (kind, at) = kind.unwrap_or((arc.tag().into(), arc));
        let kind =
            if arc.tag() == "inhibitorArc" { "inhibitor".into() } else { kind.to_lowercase() };
        match (kind.as_str(), is_input) {
            ("arc" | "normal" | "regular" | "timed" | "inputarc", true) => arcs.takes += weight,
            ("arc" | "normal" | "regular" | "outputarc", false) => arcs.gives += weight,
            ("inhibitor" | "inhibition" | "tapninhibitor", true) => {
                arcs.inhibits = Some(arcs.inhibits.unwrap_or(weight).min(weight));
            }
            ("inhibitor" | "inhibition" | "tapninhibitor", false) => {
                return Err(arc.fault(Fault::Arc("start at the place that inhibits")));
            }
            ("read" | "test", _) => arcs.reads = arcs.reads.max(weight),
            ("reset", _) => arcs.resets = true,
            _ => return Err(at.fault(Fault::ArcType(excerpt(&kind)))),
        }
        Ok(())
    }
}

fn only_net(root: Element) -> Result<Element, Diagnostic> {
    if root.tag() != "pnml" {
        return Err(root.unexpected("a net, in `<pnml>`"));
    }
    if let Some(second) = root.children().filter(|child| child.tag() == "net").nth(1) {
        return Err(second.fault(Fault::SeveralNets));
    }
    root.required_child("net")
}

/// The net, and what is on it and on its pages.
fn flatten<'a>(element: Element<'a>, parts: &mut Vec<Element<'a>>) {
    parts.push(element);
    if matches!(element.tag(), "net" | "page") {
        element.children().for_each(|child| flatten(child, parts));
    }
}

/// Refuses what would change the behaviour if it were ignored.
fn require_plain(part: Element) -> Result<(), Diagnostic> {
    let kind = part.attribute("type").unwrap_or_default().to_lowercase();
    let has_colours = ["symmetric", "highlevel", "hlpn"].iter().any(|word| kind.contains(word));
    let colours = part.child("hlinitialMarking").or(part.child("hlinscription"));
    if let Some(at) = colours.or(Some(part).filter(|_| has_colours)) {
        return Err(at.fault(Fault::Coloured));
    }
    let differs = |name, untimed: &str| {
        part.attribute(name).is_some_and(|text| text.replace(' ', "") != untimed)
    };
    let is_timed = differs("invariant", "<inf")
        || interval(part).is_some() && differs("inscription", "[0,inf)")
        || part.child("delay").is_some()
        || part.tag() == "transportArc";
    if is_timed { Err(part.fault(Fault::Extension("time limits"))) } else { Ok(()) }
}

fn require_one_priority(transitions: &[Element]) -> Result<(), Diagnostic> {
    let rank = |it: Element| ["priority", "timed"].map(|name| it.label(name).map(|label| label.0));
    let odd = transitions.windows(2).find(|pair| rank(pair[0]) != rank(pair[1]));
    odd.map_or(Ok(()), |pair| Err(pair[1].fault(Fault::Extension("priorities"))))
}

/// TAPAAL writes the ages that an arc accepts where others write its weight.
fn interval(arc: Element<'_>) -> Option<&str> {
    arc.attribute("inscription").filter(|text| text.starts_with(['[', '(']))
}

fn weight(arc: Element) -> Result<i128, Diagnostic> {
    match count(arc, "weight")? {
        Some(weight) => Ok(weight),
        None if interval(arc).is_some() => Ok(1),
        None => Ok(count(arc, "inscription")?.unwrap_or(1)),
    }
}

/// PIPE puts the name of the one kind of token first, as in `Default,3`.
fn count(element: Element, label: &str) -> Result<Option<i128>, Diagnostic> {
    let Some((text, at)) = element.label(label) else { return Ok(None) };
    let named = text.split_once(',').filter(|(name, _)| name.starts_with(char::is_alphabetic));
    match named {
        Some((_, rest)) if rest.contains(',') => Err(at.fault(Fault::Coloured)),
        Some((_, rest)) => at.number(rest).map(Some),
        None => at.number(&text).map(Some),
    }
}
