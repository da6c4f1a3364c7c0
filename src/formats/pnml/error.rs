//! What can be wrong with a net or with its properties.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::language::syntax::limits::FILE_BYTES;

/// Elements within each other.
pub(super) const MAX_DEPTH: usize = 200;

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("this is not well-formed XML: {0}")]
    Xml(String),
    #[error("the file declares an entity")]
    Entity,
    #[error("elements are nested deeper than the limit of {MAX_DEPTH} levels")]
    TooDeep,
    #[error("as a model, `{0}` is larger than the limit of {max} MiB", max = FILE_BYTES >> 20)]
    TooLarge(String),
    #[error("expected {0}, but found `<{1}>`")]
    Unexpected(&'static str, String),
    #[error("`<{0}>` lacks {1}")]
    Missing(String, String),
    #[error("the file has more than one net")]
    SeveralNets,
    #[error("this is a coloured net")]
    Coloured,
    #[error("this net has {0}, which a place/transition net has not")]
    Extension(&'static str),
    #[error("the id `{0}` is used twice")]
    Duplicate(String),
    #[error("the net has no {kind} `{name}`")]
    Unknown { kind: &'static str, name: String, near: Option<String> },
    #[error("this reference leads back to itself")]
    Circular,
    #[error("this arc does not {0}")]
    Arc(&'static str),
    #[error("unknown type of arc `{0}`")]
    ArcType(String),
    #[error("`{0}` is not a whole number from 0 to {max}", max = u64::MAX)]
    Number(String),
    #[error("this formula is neither CTL nor LTL")]
    Logic,
    #[error("this property asks for a number, and not for a verdict")]
    Bound,
}

impl Fault {
    pub(super) fn at(self, span: &Span) -> Diagnostic {
        Diagnostic { help: self.help(), ..Diagnostic::error(&self).at(span, "here") }
    }

    fn help(&self) -> Option<String> {
        let help = match self {
            Fault::Unknown { near, .. } => {
                return Some(format!("did you mean `{}`?", near.as_ref()?));
            }
            Fault::Entity => "entities are never expanded; write the text itself",
            Fault::SeveralNets => "save each net in a file of its own",
            Fault::Coloured => "unfold it to a place/transition net first",
            Fault::ArcType(_) => "an arc is normal, inhibitor, reset or read",
            Fault::Logic => {
                "in CTL each temporal operator has a path quantifier; in LTL only the whole formula has"
            }
            Fault::Bound => "state a bound with `<all-paths>`, `<globally>` and `<integer-le>`",
            _ => return None,
        };
        Some(help.into())
    }
}

/// The start of a text from the input, for a message.
pub(super) fn excerpt(text: &str) -> String {
    text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect()
}
