use super::*;
use crate::language::syntax;

const LOCK: &str = r#"
    <place id="p1"><name><text>idle</text></name><initialMarking><text> 2 </text></initialMarking></place>
    <page id="inner">
      <place id="in use"/>
      <referencePlace id="r2" ref="r1"/><referencePlace id="r1" ref="p1"/>
      <transition id="enter"/><transition id="t2"><name><text>it's over</text></name></transition>
      <arc source="r2" target="enter"/><arc source="enter" target="in use"/>
      <arc source="in use" target="enter"><type value="inhibitor"/></arc>
      <arc source="in use" target="t2"><arctype><text>reset</text></arctype></arc>
      <arc source="t2" target="p1"><inscription><value>Default,3</value></inscription></arc>
    </page>"#;

fn translated(parts: &str, formula: Option<&str>) -> Result<String, String> {
    let net =
        format!("<?xml version=\"1.0\"?>\n<pnml><net id=\"n\"><page>{parts}</page></net></pnml>");
    let file = |formula| {
        let property = format!("<property><id>goal</id><formula>{formula}</formula></property>");
        Source::new("goals.xml", format!("<property-set>{property}</property-set>"))
    };
    let files: Vec<_> = formula.map(file).into_iter().collect();
    model(&Source::new("net.pnml", net), &files).map_err(|errors| errors[0].to_string())
}

fn property(formula: &str) -> String {
    translated(LOCK, Some(formula)).unwrap().lines().last().unwrap().into()
}

fn assert_loads(text: &str) {
    let loaded = syntax::load(&[Source::new("net.clp", text)]).unwrap();
    assert!(loaded.warnings.is_empty(), "{:?}", loaded.warnings);
}

#[test]
fn pages_references_and_every_kind_of_arc_become_clauses() {
    let formula = "<exists-path><finally><integer-le><integer-constant>3</integer-constant>\
        <tokens-count><place>p1</place><place>in use</place></tokens-count>\
        </integer-le></finally></exists-path>";
    let text = translated(LOCK, Some(formula)).unwrap();
    let expected = "
places(s(idle, 'in use')).
initial(s(2, 0)).

% transition enter
t(s(Idle, In_use),
  s(Idle - 1, In_use + 1)) :-
    Idle >= 1, In_use < 1.

% transition it's over
t(s(Idle, _),
  s(Idle + 3, 0)).

elem(s(Idle, _), marked(idle)) :- Idle >= 1.
elem(s(_, In_use), marked('in use')) :- In_use >= 1.
elem(s(Idle, In_use), enabled(enter)) :- Idle >= 1, In_use < 1.
elem(s(_, _), enabled('it\\'s over')).
elem(s(Idle, In_use), '3 =< idle + in use') :- 3 =< Idle + In_use.

property(goal, ef('3 =< idle + in use')).
";
    assert_eq!(text.split_once(":- integers.\n").unwrap().1, expected);
    assert_loads(&text);
}

#[test]
fn a_wide_net_with_awkward_names_loads_and_stays_short() {
    let name = |n: usize| ["é-", "é+", "G", "_", "%"][n % 5].to_string() + &(n / 5).to_string();
    let step = |n: usize| {
        let (from, to) = (name(n), name((n + 1) % 400));
        format!(
            r#"<place id="{from}"/><transition id="t{n}"/>
            <arc source="{from}" target="t{n}"/><arc source="t{n}" target="{to}"/>"#
        )
    };
    let text = translated(&(0..400).map(step).collect::<String>(), None).unwrap();
    assert!(text.len() < 400 * 1200, "{}", text.len());
    assert_loads(&text);
}

#[test]
fn a_deadlock_repeats_for_ever_in_ltl() {
    let enter = "<is-fireable><transition>enter</transition></is-fireable>";
    assert_eq!(
        property(&format!(
            "<all-paths><finally><globally>{enter}</globally></finally></all-paths>"
        )),
        "property(goal, ltl(eventually(always(enabled(enter)))))."
    );
    let stays = "and(not(next(true)), enabled(enter))";
    assert_eq!(
        property(&format!("<all-paths><next><next>{enter}</next></next></all-paths>")),
        format!("property(goal, ltl(or(next(or(next(enabled(enter)), {stays})), {stays}))).")
    );
}

#[test]
fn each_fault_is_named_with_its_place() {
    let deep = "<page>".repeat(100_000);
    let nets = [
        ("<place id='a'>", "net.pnml:2:39: this is not well-formed XML"),
        ("<place/>", "net.pnml:2:25: `<place>` lacks the attribute `id`"),
        ("<place id='a'/><transition id='a'/>", "2:40: the id `a` is used twice"),
        ("<place id='a'/><arc source='a' target='b'/>", "no place or transition `b`"),
        ("<place id='a'/><arc source='a' target='a'/>", "does not join a place and a transition"),
        ("<place id='a' initialMarking='1,000'/>", "`1,000` is not a whole number"),
        ("<place id='a'><hlinitialMarking/></place>", "2:39: this is a coloured net"),
        ("<place id='a' invariant='&lt;= 4'/>", "time limits"),
        ("<referencePlace id='a' ref='b'/><referencePlace id='b' ref='a'/>", "back to itself"),
        ("<!ENTITY x SYSTEM 'other.txt'>", "declares an entity"),
        (&deep, "deeper than the limit"),
    ];
    let formulas = [
        ("<is-fireable><transition>entr</transition></is-fireable>", "no transition `entr`"),
        ("<negation/>", "`<negation>` lacks an operand"),
        ("<finally><true/></finally>", "neither CTL nor LTL"),
        ("<place-bound><place>p1</place></place-bound>", "asks for a number"),
    ];
    let errors = nets.map(|(net, message)| (translated(net, None), message));
    let others = formulas.map(|(formula, message)| (translated(LOCK, Some(formula)), message));
    for (result, message) in errors.into_iter().chain(others) {
        let error = result.unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}
