//! What can be wrong with a text, in the words that the user reads.

use super::limits::Limit;
use super::pasted::{describe, pasted};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::language::program::Functor;

#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum Mistake {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error("unexpected character {}", describe(*.0))]
    Character(char),
    #[error("this comment is never closed")]
    OpenComment,
    #[error("this quote is not closed on its line")]
    OpenQuote,
    #[error("a backslash here starts no known escape")]
    Escape,
    #[error("these digits do not fit their base")]
    Radix,
    #[error("a variable's name cannot have a prime")]
    Primed(String),

    #[error("there is nothing to read")]
    Empty,
    #[error("there is more text after the full stop")]
    SecondSentence,
    #[error("a full stop is missing")]
    MissingStop,
    #[error("this clause ends with a comma instead of a full stop")]
    CommaForStop,
    #[error("a clause has only one `:-`")]
    SecondNeck,
    #[error("a full stop needs a space or a new line after it")]
    Dot,
    #[error("a clause cannot start with `{0}`")]
    BadStart(String),
    #[error("a term is missing after `{0}`")]
    MissingTerm(String),
    #[error("a term is missing before `{0}`")]
    MissingOperand(String),
    #[error("a comma or an operator is missing before `{0}`")]
    MissingComma(String),
    #[error("a `*` is missing after `{0}`")]
    MissingTimes(String),
    #[error("this `{0}` is not closed")]
    OpenBracket(String),
    #[error("this `{0}` closes nothing")]
    CloseBracket(String),
    #[error("a space parts `{0}` from its arguments")]
    SpacedArguments(String),
    #[error("the variable `{0}` cannot take arguments")]
    VariableFunctor(String),
    /// With advice.
    #[error("`{0}` is not an operator")]
    Operator(String, Option<String>),
    #[error("`{0}` and `{1}` cannot be chained")]
    Chain(&'static str, String),

    /// The construct, and advice.
    #[error("{0} is not allowed: the language is pure")]
    Impure(String, &'static str),
    #[error("{0} is not supported")]
    Unsupported(String, &'static str),
    #[error("{0} cannot be the head of a clause")]
    Head(String),
    #[error("{0} cannot be a goal")]
    Goal(&'static str),
    #[error("`{0}` is not a number")]
    NotNumeric(String),
    #[error("division by zero")]
    ZeroDivisor,
    #[error("`entailed/1` takes only comparisons")]
    Entailed,
    #[error("a list of terminals cannot have an open end")]
    Terminals,

    /// With the nearest known name.
    #[error("unknown directive `{0}`")]
    Directive(String, Option<&'static str>),
    /// The directive, and an example of it.
    #[error("the arguments of `{0}` are not as expected")]
    Arguments(&'static str, &'static str),
    #[error("`{0}` includes itself")]
    IncludeCycle(String),

    #[error("no `elem/2` clause defines `{0}`")]
    Elementary(String, Option<String>),
    #[error("`{0}` is neither a CTL operator nor an elementary property")]
    Connective(String, Option<String>),
    #[error("`{0}` takes {1}, not {2}")]
    Arity(&'static str, &'static str, usize),
    #[error("a formula cannot hold a variable")]
    OpenFormula,
    /// With the spelling that works.
    #[error("a comparison is not a formula")]
    Comparison(String),
    #[error("the variable `{0}` of `state/2` also occurs outside it")]
    StateVariable(String),
    #[error("no clause of the program's own `sat/2` matches `{0}`")]
    Uninterpreted(String),
    #[error("the program's own `sat/2` is no interpreter of formulas")]
    NoInterpreter,
    /// With its counterpart.
    #[error("`{0}` speaks of one path, so it must stand within `ltl(...)`")]
    OutsideLtl(&'static str, &'static str),
    #[error("`{0}` cannot stand within `ltl(...)`")]
    InsideLtl(&'static str, &'static str),
    #[error("`sat/2` has no clause for `ltl(...)`")]
    LtlInCall,
    #[error("the temporal operator `{0}` cannot stand within `fair(...)`")]
    TemporalInFair(&'static str),
    /// With the nearest predicate that has clauses.
    #[error("an action is a predicate on two states, and the program has no `{0}`")]
    Action(Functor, Option<Functor>),
    #[error("a property is a fact that gives a formula a name")]
    Property,
    #[error("there are two properties named `{0}`")]
    DuplicateProperty(String),
    #[error("negation is not stratified: `{0}` depends on its own negation")]
    Unstratified(Functor),
}

impl Mistake {
    pub(super) fn at(self, span: Span) -> Fault {
        let remark = self.remark().into();
        Fault(Box::new((self, vec![(span, remark)])))
    }

    pub(super) fn remarked(self, span: Span, remark: String) -> Fault {
        Fault(Box::new((self, vec![(span, remark)])))
    }

    fn remark(&self) -> &'static str {
        match self {
            Mistake::MissingStop => "the clause seems to end here",
            Mistake::OpenComment | Mistake::OpenQuote | Mistake::OpenBracket(_) => "it opens here",
            Mistake::ZeroDivisor => "this divisor is 0",
            Mistake::NotNumeric(_) => "arithmetic needs a number or a variable here",
            Mistake::DuplicateProperty(_) => "this is the second",
            _ => "here",
        }
    }

    fn help(&self) -> Option<String> {
        let text = match self {
            Mistake::Character(c) => return Some(format!("write `{}`", pasted(*c)?.prolog)),
            Mistake::Primed(name) => return Some(format!("write a name such as `Next{name}`")),
            Mistake::SpacedArguments(name) => return Some(format!("write `{name}(...)`")),
            Mistake::Operator(_, advice) => return advice.clone(),
            Mistake::Elementary(_, Some(name)) | Mistake::Connective(_, Some(name)) => {
                return Some(format!("did you mean `{name}`?"));
            }
            Mistake::Directive(_, Some(name)) => return Some(format!("did you mean `{name}`?")),
            Mistake::Arguments(_, example) => return Some(format!("write it like `{example}`")),
            Mistake::Comparison(spelled) => return Some(format!("write `{spelled}`")),
            Mistake::Action(_, Some(near)) if near.arity == 2 => {
                return Some(format!("did you mean `{}`?", near.symbol.name()));
            }
            Mistake::Action(_, near) => return near.map(|near| format!("there is only `{near}`")),
            Mistake::OutsideLtl(name, branching) => {
                return Some(format!("write `ltl({name}(...))`, or `{branching}(...)` in CTL"));
            }
            Mistake::InsideLtl("ltl", _) => "leave the inner `ltl` out",
            Mistake::InsideLtl(_, linear) => return Some(format!("write `{linear}(...)` there")),
            Mistake::LtlInCall => "state the formula with `property/2`, or give it as the goal",
            Mistake::TemporalInFair(_) => "`fair(F)` already says that `F` is true again and again",
            Mistake::StateVariable(_) => {
                "its variables are its own; define the property with `elem/2`"
            }
            Mistake::Uninterpreted(_) => {
                "a whole interpreter takes the prelude's place, so it needs a clause for each operator"
            }
            Mistake::NoInterpreter => "it takes the prelude's place; give it another name",
            Mistake::Impure(_, advice) | Mistake::Unsupported(_, advice) => advice,
            Mistake::OpenComment => "end it with `*/`",
            Mistake::Escape => "write `\\\\` for a backslash",
            Mistake::MissingStop => "end every clause with `.`",
            Mistake::SecondNeck => "a full stop may be missing before this head",
            Mistake::MissingComma(_) => "if a new clause starts here, end the last one with `.`",
            Mistake::VariableFunctor(_) => "the name of a predicate or a term starts in lower case",
            Mistake::Chain(..) => "write `0 < X, X < 9` for `0 < X < 9`, or add parentheses",
            Mistake::Head(_) => {
                "if this continues the clause before, that has a full stop too many"
            }
            Mistake::NotNumeric(_) => "variables start with a capital; `=` and `\\=` compare terms",
            Mistake::Directive(..) => "a file holds clauses; goals are run at the prompt",
            Mistake::Connective(..) => {
                "the operators are not, and, or, implies, iff, ex, ax, ef, af, eg, ag, eu, au, ew, aw and ltl"
            }
            Mistake::OpenFormula => "names and operators start in lower case",
            Mistake::Property => "write it like `property(safety, not(ef(unsafe))).`",
            Mistake::Unstratified(_) => {
                "no predicate may reach itself through a negation, but on a smaller formula"
            }
            _ => return None,
        };
        Some(text.into())
    }
}

/// A mistake with its places. It is boxed to keep the parser's results small.
#[derive(Clone, Debug)]
pub(super) struct Fault(Box<(Mistake, Vec<(Span, String)>)>);

impl Fault {
    pub(super) fn also(mut self, span: Span, remark: impl Into<String>) -> Fault {
        self.0.1.push((span, remark.into()));
        self
    }
}

impl From<Fault> for Diagnostic {
    fn from(fault: Fault) -> Diagnostic {
        let (mistake, labels) = *fault.0;
        Diagnostic { labels, help: mistake.help(), ..Diagnostic::error(&mistake) }
    }
}

impl From<Fault> for Vec<Diagnostic> {
    fn from(fault: Fault) -> Vec<Diagnostic> {
        vec![fault.into()]
    }
}

/// As much of the user's text as fits in a message.
pub(super) fn excerpt(text: &str) -> String {
    let shown: String = text.chars().take(40).take_while(|c| !c.is_control()).collect();
    if shown.len() < text.len() { shown + "..." } else { shown }
}
