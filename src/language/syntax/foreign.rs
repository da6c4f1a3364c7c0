//! What other Prologs have and this language does not, so that messages can name it.

use super::mistake::Mistake;
use crate::language::program::Functor;

/// Why a predicate that the program does not define cannot simply be empty.
pub(super) fn refusal(functor: Functor) -> Option<Mistake> {
    let impure = |reason| Some(Mistake::Impure(format!("`{}`", written(functor)), reason));
    let missing = |advice| Some(Mistake::Unsupported(format!("`{}`", written(functor)), advice));
    match functor.key() {
        ("!", 0) => Some(Mistake::Impure("the cut".into(), EXCLUSIVE)),
        ("if", 3) => missing("write `(Condition *-> Then ; Else)`"),
        ("once" | "ignore", 1) | ("repeat", 0) | ("memberchk", 2) => impure(EXCLUSIVE),
        ("@<" | "@>" | "@=<" | "@>=" | "sort" | "msort" | "keysort", 2)
        | ("compare" | "predsort", 3)
        | ("sort", 4) => impure("terms have no standard order; compare numbers with `<` and `=<`"),
        ("var" | "string", 1)
        | ("copy_term" | "term_variables" | "freeze" | "when", 2)
        | ("setarg" | "numbervars", 3) => {
            impure("its answer depends on what is bound when it runs; match on terms instead")
        }
        ("assert" | "asserta" | "assertz" | "retract" | "retractall" | "abolish", 1)
        | ("clause" | "nb_setval" | "nb_getval" | "b_setval" | "b_getval" | "recorda", 2)
        | ("flag" | "op", 3)
        | ("consult" | "use_module", 1) => {
            impure("clauses do not change while they run; pass the state in an argument")
        }
        ("write" | "writeln" | "writeq" | "print" | "display" | "write_canonical", 1 | 2)
        | ("read" | "get_char" | "put_char" | "tab" | "portray_clause" | "close", 1 | 2)
        | ("nl" | "halt" | "listing" | "flush_output" | "trace", 0 | 1)
        | ("format", 1..=3)
        | ("write_term" | "read_term" | "print_message", 2 | 3)
        | ("open", 3 | 4)
        | ("random" | "random_between" | "statistics" | "get_time" | "time", 1..=3) => {
            impure("a program has no input or output; a query prints its own answers")
        }
        ("findall" | "bagof" | "setof" | "aggregate_all", 3 | 4) => {
            impure("`forall(Condition, Goal)` speaks of all solutions, and `ts/2` is derived")
        }
        ("catch" | "setup_call_cleanup", 3) | ("throw", 1) => impure("there are no exceptions"),
        ("delete" | "subtract" | "intersection" | "union" | "selectchk", 3)
        | ("flatten" | "list_to_set" | "subset" | "max_member" | "min_member", 2) => {
            missing("Prolog's own is not pure; define it with `=` and `dif/2`")
        }
        ("atom_length" | "atom_chars" | "atom_codes" | "number_codes" | "atom_number", 2)
        | ("atom_concat" | "atomic_list_concat" | "string_concat", 2 | 3)
        | ("sub_atom", 5) => missing("atoms cannot be taken apart or joined"),
        ("label", 1) | ("labeling", 2) | ("all_different" | "all_distinct", 1) => missing(FINITE),
        (":", 2) => missing("there are no modules; leave out the module's name"),
        ("\\+", 2..) => missing("put a space between `\\+` and a conjunction: `\\+ (A, B)`"),
        (":-", 1 | 2) | ("?-", 1) => {
            missing("a body cannot hold a clause; `X < -1` needs its space")
        }
        _ => None,
    }
}

const EXCLUSIVE: &str = "give each clause its own condition, or write `(Condition -> Then ; Else)`";
const FINITE: &str = "there are no finite domains; use `:- integers.` and plain comparisons";

/// Whether a directive that starts with this word only describes the program: a declaration of
/// SICStus or SWI-Prolog, or an assertion of Ciao. These have operators of their own.
pub(super) fn is_annotation(word: &str) -> bool {
    const WORDS: &str = "block mode meta_predicate public volatile thread_local \
        calls check comment comp doc entry exit pred prop regtype success test trust";
    WORDS.split(' ').any(|known| known == word)
}

/// `name/arity` without quotes.
pub(super) fn written(functor: Functor) -> String {
    format!("{}/{}", super::mistake::excerpt(functor.symbol.name()), functor.arity)
}

/// What to write for an operator of another language.
pub(super) fn operator_advice(text: &str) -> Option<String> {
    let advice = match text {
        "!=" | "<>" | "/=" | "=/=" | "~=" => "write `=\\=` for numbers or `\\=` for terms",
        "=>" => "write `>=` to compare, `Head :- Body` for a rule, `implies(F, G)` in a formula",
        "&" | "&&" | "and" => "write `,` between goals, or `and(F, G)` in a formula",
        "or" => "write `;` between goals, or `or(F, G)` in a formula",
        "implies" => "write `implies(F, G)`",
        "not" | "~" => "write `\\+ Goal`, or `not(F)` in a formula",
        ":=" => "write `=`, with a new variable for the new value",
        ".<=." => "write `.=<.`",
        "#=" | "#\\=" | "#<" | "#>" | "#=<" | "#>=" | "in" | "ins" | ".." => FINITE,
        _ => return None,
    };
    Some(advice.into())
}
