//! Characters that come with text pasted from a paper or a word processor.

/// A character outside ASCII that stands for something that can be typed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pasted {
    pub(crate) name: &'static str,
    /// What to type in a `.clp` file.
    pub(crate) prolog: &'static str,
    /// What to type in a `.smt2` file.
    pub(crate) smtlib: &'static str,
}

pub(crate) fn pasted(c: char) -> Option<Pasted> {
    let (name, prolog, smtlib) = match c {
        '≤' | '⩽' | '≦' => ("less-than-or-equal sign", "=<", "<="),
        '≥' | '⩾' | '≧' => ("greater-than-or-equal sign", ">=", ">="),
        '≠' => ("not-equal sign", "\\=", "distinct"),
        '−' => ("minus sign", "-", "-"),
        '‐' | '‑' | '‒' | '–' | '—' => ("dash", "-", "-"),
        '×' | '·' | '⋅' | '∗' => ("multiplication sign", "*", "*"),
        '÷' | '∕' | '⁄' => ("division sign", "/", "/"),
        '←' | '⟵' | '⇐' => ("left arrow", ":-", "=>"),
        '→' | '⟶' | '⇒' => ("right arrow", "implies(F, G)", "=>"),
        '¬' => ("not sign", "\\+", "not"),
        '∧' => ("logical and", ",", "and"),
        '∨' => ("logical or", ";", "or"),
        '∀' => ("for-all sign", "forall(Condition, Goal)", "forall"),
        '‘' | '’' | '´' => ("curly quote", "'", "|"),
        '“' | '”' | '„' => ("curly double quote", "'", "\""),
        '′' => ("prime", "_next", "_next"),
        '（' => ("full-width parenthesis", "(", "("),
        '）' => ("full-width parenthesis", ")", ")"),
        '，' | '、' => ("full-width comma", ",", " "),
        '；' => ("full-width semicolon", ";", ";"),
        '。' | '．' => ("full-width full stop", ".", "."),
        '＝' => ("full-width equals sign", "=", "="),
        _ => return None,
    };
    Some(Pasted { name, prolog, smtlib })
}

/// `` `≤` (U+2264, less-than-or-equal sign) ``, with as much as is known and visible.
pub(crate) fn describe(c: char) -> String {
    let code = format!("U+{:04X}", c as u32);
    match pasted(c) {
        Some(known) => format!("`{c}` ({code}, {})", known.name),
        None if c.is_ascii_graphic() => format!("`{c}`"),
        None if c.escape_debug().len() > 1 => code,
        None => format!("`{c}` ({code})"),
    }
}

/// Includes the spaces without width, and the byte-order marks of files that were joined.
pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

/// The operator that a pasted sign is read as.
pub(super) fn operator(c: char) -> Option<&'static str> {
    let typed = pasted(c)?.prolog;
    (crate::language::program::operators::infix(typed).is_some() || typed == "\\+").then_some(typed)
}
