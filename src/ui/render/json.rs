//! A verdict as one line of JSON.

use crate::base::diagnostic::Diagnostic;
use crate::method::derivation::Phase;
use crate::session::Report;
use crate::temporal::evidence::Trace;
use serde_json::{Value, json};
use std::time::Duration;

fn milliseconds(time: Duration) -> Value {
    (time.as_micros() as f64 / 1e3).into()
}

/// The `warnings` are those of the file. The line has its line break.
pub(crate) fn json(file: &str, report: &Report, warnings: &[Diagnostic]) -> String {
    let (outcome, trace) = (&report.outcome, report.trace());
    let derivation = outcome.derivation.as_ref();
    let time = |phase| milliseconds(derivation.map_or(Duration::ZERO, |run| run.time(phase)));
    let states = trace.iter().flat_map(|trace| &trace.states);
    let mut fields: Vec<(&str, Value)> = vec![
        ("file", file.into()),
        ("goal", report.goal().into()),
        ("verdict", report.verdict().to_string().into()),
        ("strategy", report.way().into()),
        ("definitions", derivation.map_or(0, |run| run.definitions()).into()),
        ("specialize_ms", time(Phase::Specialize)),
        ("bottomup_ms", time(Phase::BottomUp)),
        ("total_ms", milliseconds(report.time())),
        ("trace", states.map(ToString::to_string).collect()),
        ("loop_from", trace.as_ref().and_then(|trace| trace.loop_from).into()),
        ("warnings", warnings.iter().chain(report.warnings()).map(ToString::to_string).collect()),
    ];
    fields.extend(
        super::verdict::solver_word(&report.goal, report.verdict())
            .map(|word| ("answer", word.into())),
    );
    let marks = trace.iter().flat_map(|trace| &trace.marks);
    let marks = marks.map(|(state, mark)| json!({"state": state, "mark": mark}));
    let lists = [
        ("stages", report.stages().into()),
        ("marks", marks.collect()),
        ("rankings", report.rankings().into()),
    ];
    fields.extend(lists.into_iter().filter(|(_, list): &(_, Value)| *list != json!([])));
    let long = outcome.trace.as_ref().filter(|_| trace.is_none());
    fields.extend(long.map(|trace| ("trace_in_short", in_short(&trace.in_short()))));
    fields.extend(outcome.attempts.first().map(|first| ("reason", first.stop.to_string().into())));
    let fields: Vec<String> =
        fields.iter().map(|(key, value)| format!("\"{key}\": {value}")).collect();
    format!("{{{}}}\n", fields.join(", "))
}

/// The count of turns is a string, since it can be of any size.
fn in_short(trace: &Trace) -> Value {
    let first = json!({"state": trace.start.to_string(), "lines": [], "turns": "0"});
    let legs = trace.legs.iter().map(|leg| {
        let lines: Vec<usize> = leg.clauses.iter().map(|clause| clause.line()).collect();
        json!({"state": leg.state.to_string(), "lines": lines, "turns": leg.turns.to_string()})
    });
    [first].into_iter().chain(legs).collect()
}
