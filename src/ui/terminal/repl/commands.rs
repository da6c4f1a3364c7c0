//! The table of commands. Dispatch, completion and `:help` all read it.

use super::Repl;
use crate::base::diagnostic::nearest;
use crate::ui::terminal::console::{Result, refuse};

/// What a command's argument is completed from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Argument {
    None,
    Program,
    File,
    Goal,
    Predicate,
    Definition,
    Setting,
    Command,
    Words(&'static [&'static str]),
    Text,
}

pub(super) struct Command {
    pub(super) name: &'static str,
    pub(super) usage: &'static str,
    pub(super) argument: Argument,
    pub(super) run: fn(&mut Repl, &str) -> Result,
    pub(super) summary: &'static str,
    pub(super) detail: &'static str,
    /// Lines that work one after another in a new session.
    pub(super) example: &'static [&'static str],
}

/// In groups, each with its heading.
pub(super) const GROUPS: &[(&str, &[Command])] = &[
    ("Programs", PROGRAMS),
    ("Proving", PROVING),
    ("By hand", BY_HAND),
    ("Looking inside", LOOKING),
    ("The session", SESSION),
];

const PROGRAMS: &[Command] = &[
    Command {
        name: "load",
        usage: "FILE",
        argument: Argument::Program,
        run: Repl::load,
        summary: "Load a program, Horn clauses (.smt2) or a sample",
        detail: "The file replaces the loaded program, unless it has errors. A name that is not \
            on disk is looked up among the built-in samples.",
        example: &[":load bakery.clp"],
    },
    Command {
        name: "reload",
        usage: "",
        argument: Argument::None,
        run: Repl::reload,
        summary: "Read the last file again",
        detail: "Clauses that were added at the prompt are dropped.",
        example: &[":load bakery.clp", ":reload"],
    },
    Command {
        name: "samples",
        usage: "",
        argument: Argument::None,
        run: Repl::samples,
        summary: "List the built-in samples",
        detail: "They are part of kripq itself, so `:load` finds them in any folder.",
        example: &[":samples"],
    },
    Command {
        name: "list",
        usage: "[PRED]",
        argument: Argument::Predicate,
        run: Repl::list,
        summary: "Show the loaded clauses",
        detail: "PRED is a name, with or without its arity. `:list sat` shows the interpreter of \
            CTL that every program has.",
        example: &[":load bakery.clp", ":list t/2"],
    },
    Command {
        name: "add",
        usage: "CLAUSE",
        argument: Argument::Text,
        run: Repl::add,
        summary: "Add a fact or a rule to the program",
        detail: "A rule can also be typed as it is, on as many lines as it needs. A fact needs \
            `:add`, because on its own it would be a query.",
        example: &[":add edge(a, b).", "path(X, Y) :- edge(X, Y).", "path(a, To)."],
    },
];

const PROVING: &[Command] = &[
    Command {
        name: "check",
        usage: "[GOAL]",
        argument: Argument::Goal,
        run: Repl::check,
        summary: "Decide a goal, or every goal of the file",
        detail: "GOAL is a predicate without arguments, the name of a property, or a formula. \
            If a derivation of it has begun, the phases that have not run are run. The derivation \
            stays open to `:tree`, `:clauses`, `:model` and `:back`.",
        example: &[":load bakery.clp", ":check safety", ":check ag(ef(using))"],
    },
    Command {
        name: "when",
        usage: "[GOAL] [PAGE.html]",
        argument: Argument::Goal,
        run: Repl::when,
        summary: "Find the initial states in which a goal holds",
        detail: "They are clauses of `holds_in/1`. A number that the initial states leave free is a \
            parameter, and with two of them the page draws the region.",
        example: &[":load example1.clp", ":when ef(negative)"],
    },
    Command {
        name: "specialize",
        usage: "[GOAL]",
        argument: Argument::Goal,
        run: Repl::specialize,
        summary: "Run Phase 1 to its end",
        detail: "GOAL is a goal of `:check`, or any query with its arguments partly known. \
            Without one, the open derivation goes on, or one of the main goal begins.",
        example: &[":load append.clp", ":specialize append([a, b], Ys, Zs)"],
    },
    Command {
        name: "bottomup",
        usage: "[PRED] [ROUNDS]",
        argument: Argument::Predicate,
        run: Repl::bottom_up,
        summary: "Run Phase 2 to its end, or for some rounds",
        detail: "It evaluates the specialized program. With PRED, or in a program without goals, \
            it evaluates the clauses as they were written.",
        example: &[":load example1.clp", ":specialize prop", ":bottomup"],
    },
    Command {
        name: "start",
        usage: "[GOAL]",
        argument: Argument::Goal,
        run: Repl::start,
        summary: "Begin a derivation, to take it step by step",
        detail: "GOAL is as for `:specialize`. Without one, the open derivation begins again.",
        example: &[":load example1.clp", ":start prop"],
    },
    Command {
        name: "step",
        usage: "[N | UNTIL]",
        argument: Argument::Words(super::stepping::LANDMARKS),
        run: Repl::step,
        summary: "Apply one rule, or take one bottom-up round",
        detail: "With N, take so many steps. UNTIL is `definition`, `generalization`, `stratum`, \
            `phase` or `end`: go on to the next of these. Enter repeats the last step.",
        example: &[":load example1.clp", ":start prop", ":step 3", ":step generalization"],
    },
    Command {
        name: "back",
        usage: "[N]",
        argument: Argument::Text,
        run: Repl::back,
        summary: "Undo steps",
        detail: "After going back you can `:set` another operator and go on from there.",
        example: &[
            ":load example1.clp",
            ":step generalization",
            ":back",
            ":set generalize top",
            ":step",
        ],
    },
    Command {
        name: "compare",
        usage: "[GOAL]",
        argument: Argument::Goal,
        run: Repl::compare,
        summary: "Try each operator: the paper's Tables 3 and 4",
        detail: "Each operator runs with the current firing relation, for 10 seconds unless \
            `:set timeout` says otherwise.",
        example: &[":load synapse_cache.clp", ":compare"],
    },
];

const BY_HAND: &[Command] = &[
    Command {
        name: "hint",
        usage: "",
        argument: Argument::None,
        run: Repl::suggest,
        summary: "Say what the strategy would do next, and why",
        detail: "It takes no step.",
        example: &[":load example1.clp", ":step 10", ":hint"],
    },
    Command {
        name: "choose",
        usage: "C",
        argument: Argument::Text,
        run: Repl::choose,
        summary: "Give the next definition the constraint C",
        detail: "The next step must be one that introduces a definition, and `:hint` shows its \
            variables. The call must entail C.",
        example: &[":load example1.clp", ":step 10", ":choose X1 =< 0", ":bottomup"],
    },
    Command {
        name: "define",
        usage: "Head :- Body",
        argument: Argument::Text,
        run: Repl::define,
        summary: "Introduce a new predicate",
        detail: "Its body is a conjunction of the program's predicates, and of constraints. \
            `:unfold` then works on its clause, and `:fold` can use it.",
        example: &[
            ":load append.clp",
            ":start append(Xs, Ys, Zs)",
            ":define twice(L, R) :- append(L, L, R)",
        ],
    },
    Command {
        name: "unfold",
        usage: "[CLAUSE [ATOM]]",
        argument: Argument::Predicate,
        run: Repl::unfold,
        summary: "Unfold an atom of an open clause",
        detail: "Alone, it lists the open clauses with their numbers. ATOM is the position of an \
            atom in the body, or its name.",
        example: &[":load append.clp", ":start append([a, b], Ys, Zs)", ":unfold 1"],
    },
    Command {
        name: "fold",
        usage: "CLAUSE PRED",
        argument: Argument::Definition,
        run: Repl::fold,
        summary: "Fold an open clause with a definition",
        detail: "The body of the definition PRED is replaced by its head. A fold that could change \
            what the program means is refused. `:back` undoes any of these steps.",
        example: &[":load example1.clp", ":set generalize widen", ":step 19", ":fold 1 new2"],
    },
];

const LOOKING: &[Command] = &[
    Command {
        name: "tree",
        usage: "[PRED] [DEPTH]",
        argument: Argument::Definition,
        run: Repl::tree,
        summary: "Show the Definition Tree so far",
        detail: "With PRED, the subtree of that definition. With DEPTH, so many levels.",
        example: &[":load bakery.clp", ":specialize safety", ":tree new1 2"],
    },
    Command {
        name: "clauses",
        usage: "[PRED | STAGE]",
        argument: Argument::Definition,
        run: Repl::clauses,
        summary: "Show the derived clauses so far",
        detail: "Once Phase 1 has ended, they are the specialized program. After a way that \
            has no derivation, they are what its engine was given, and STAGE names an earlier form.",
        example: &[":load example1.clp", ":specialize prop", ":clauses new1"],
    },
    Command {
        name: "model",
        usage: "[PRED]",
        argument: Argument::Definition,
        run: Repl::model,
        summary: "Show the derived facts so far",
        detail: "They are what Phase 2 has found to be true.",
        example: &[":load bakery_bug.clp", ":check prop", ":model"],
    },
    Command {
        name: "why",
        usage: "PRED | GOAL",
        argument: Argument::Definition,
        run: Repl::why,
        summary: "Explain a definition, or a verdict",
        detail: "For a definition: why it has its constraint, and how its facts were derived. For \
            a goal: the invariant or the ranking functions that prove it, or the run that refutes it.",
        example: &[":load bakery.clp", ":check safety", ":why new3", ":why safety"],
    },
    Command {
        name: "generalize",
        usage: "C with D",
        argument: Argument::Text,
        run: Repl::generalize,
        summary: "Apply every firing relation and operator",
        detail: "C is the constraint of an ancestor and D is the new one, as in the paper's \
            Tables 1 and 2. With one or two variables, the results are plotted.",
        example: &[":generalize X >= 0, X =< 2 with X >= 2, Y >= 1"],
    },
    Command {
        name: "export",
        usage: "FILE",
        argument: Argument::File,
        run: Repl::export,
        summary: "Write the derivation as .html, .dot, .clp or .smt2",
        detail: "The extension chooses: a page that replays the derivation, the Definition Tree \
            for Graphviz, the specialized program, or a safety goal as Horn clauses. These are the \
            specialized ones after `:specialize`, and otherwise the program's own.",
        example: &[":load bakery.clp", ":specialize safety", ":export bakery.html"],
    },
];

const SESSION: &[Command] = &[
    Command {
        name: "set",
        usage: "[NAME VALUE]",
        argument: Argument::Setting,
        run: Repl::set,
        summary: "Show or change the strategy, the way, the limits",
        detail: "With `firing` or `generalize` set, `:check` runs the paper's two phases with \
            that strategy and nothing else. With `way` set, it runs that way alone. The limits \
            are `timeout`, `memory` and `jobs`. The value `auto` returns a setting to its default.",
        example: &[":set generalize widen", ":set timeout 5", ":set generalize auto", ":set"],
    },
    Command {
        name: "save",
        usage: "FILE",
        argument: Argument::File,
        run: Repl::save,
        summary: "Write the commands so far as a script",
        detail: "`kripq < FILE` replays it. Lines that were refused are left out, and those that a \
            limit or Ctrl-C stopped become comments.",
        example: &[":load example1.clp", ":step 3", ":save session.txt"],
    },
    Command {
        name: "all",
        usage: "",
        argument: Argument::None,
        run: Repl::all,
        summary: "Show the whole of the last output that was cut",
        detail: "Output is cut only at a terminal, never in a script.",
        example: &[":load bakery.clp", ":specialize liveness", ":clauses", ":all"],
    },
    Command {
        name: "tutorial",
        usage: "[LESSON | stop]",
        argument: Argument::Words(&["stop", "again", "solve"]),
        run: Repl::tutorial,
        summary: "Learn the method, with exercises",
        detail: "Enter runs the command that the lesson proposes, and you can try others in \
            between. With a number, it begins at that lesson. In an exercise, `again` undoes your \
            attempt, and `solve` shows a solution.",
        example: &[":tutorial"],
    },
    Command {
        name: "help",
        usage: "[COMMAND]",
        argument: Argument::Command,
        run: Repl::help,
        summary: "Show this list, or one command with an example",
        detail: "A unique prefix names a command, and a final full stop after one is ignored.",
        example: &[":help step"],
    },
    Command {
        name: "quit",
        usage: "",
        argument: Argument::None,
        run: Repl::quit,
        summary: "Leave",
        detail: "So do Ctrl-D and `halt.`",
        example: &[":quit"],
    },
];

pub(super) fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, commands)| *commands)
}

/// These leave a prefix to any other command that has it, so that `:ch` in a script stays `:check`.
const YIELDING: [&str; 4] = ["choose", "hint", "save", "when"];

/// The command with this name, or the only one that starts so.
pub(super) fn find(word: &str) -> Result<&'static Command> {
    let word = if word == "?" { "help".into() } else { word.to_lowercase() };
    let mut matches: Vec<&Command> =
        all().filter(|command| command.name.starts_with(&word)).collect();
    if matches.iter().filter(|command| !YIELDING.contains(&command.name)).count() == 1 {
        matches.retain(|command| !YIELDING.contains(&command.name));
    }
    match matches[..] {
        [only] => Ok(only),
        [_, _, ..] if !word.is_empty() => {
            let names: Vec<String> = matches.iter().map(|c| format!("`:{}`", c.name)).collect();
            refuse(format!("`:{word}` is ambiguous"), format!("it may be {}", names.join(" or ")))
        }
        _ => {
            let near = nearest(&word, all().map(|command| command.name));
            let near = if word == "exit" { Some("quit") } else { near };
            let help = near.map(|near| format!("did you mean `:{near}`?"));
            let word: String = word.chars().take(40).collect();
            refuse(
                format!("there is no command `:{word}`"),
                help.unwrap_or("`:help` lists them".into()),
            )
        }
    }
}

pub(super) fn takes_file(word: &str) -> bool {
    find(word).is_ok_and(|command| matches!(command.argument, Argument::Program | Argument::File))
}
