//! Reads a formula as NuSMV spells it, only to show how it is written here.

use crate::language::program::ctl;

/// Longer texts get no hint. This bounds the recursion too.
const LONGEST: usize = 400;

/// The advice for a text that did not read, if it is such a formula.
pub(super) fn hint(text: &str) -> Option<String> {
    let text = text.trim().trim_end_matches(['.', ';']);
    let mut reader =
        Reader { rest: text.get(..).filter(|_| text.len() <= LONGEST)?, is_linear: false };
    ["CTLSPEC", "LTLSPEC", "SPEC"].iter().any(|keyword| reader.eat(keyword));
    let formula = reader.binary(0).filter(|_| reader.rest.trim().is_empty())?;
    let is_wrapped = !reader.is_linear || formula.starts_with("ltl(");
    Some(if is_wrapped { format!("write `{formula}`") } else { format!("write `ltl({formula})`") })
}

/// The same for a line that holds a `property/2` or a `fair/1`.
pub(super) fn hint_in_line(line: &str) -> Option<String> {
    let property = || line.split_once("property(")?.1.split_once(',').map(|parts| parts.1);
    let rest = property().or_else(|| Some(line.split_once("fair(")?.1))?;
    hint(rest.rsplit_once(").")?.0)
}

/// The loosest first.
const BINARY: [(&[&str], &str); 5] = [
    (&["<->"], "iff"),
    (&["->", "=>"], "implies"),
    (&["||", "|"], "or"),
    (&["&&", "&"], "and"),
    (&["U "], "until"),
];

struct Reader<'a> {
    rest: &'a str,
    is_linear: bool,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, sign: &str) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let word;
        (word, self.rest) = text
            .split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
        word
    }

    fn binary(&mut self, level: usize) -> Option<String> {
        let Some((signs, name)) = BINARY.get(level) else { return self.unary() };
        let left = self.binary(level + 1)?;
        if !signs.iter().any(|sign| self.eat(sign)) {
            return Some(left);
        }
        self.is_linear |= *name == "until";
        Some(format!("{name}({left}, {})", self.binary(level)?))
    }

    fn unary(&mut self) -> Option<String> {
        if self.eat("!") || self.eat("~") {
            return Some(format!("not({})", self.unary()?));
        } else if self.eat("(") {
            return self.binary(0).filter(|_| self.eat(")"));
        }
        match self.word() {
            "" => None,
            word @ ("AG" | "AF" | "AX" | "EG" | "EF" | "EX") => {
                Some(format!("{}({})", word.to_lowercase(), self.unary()?))
            }
            word @ ("A" | "E") if self.eat("[") || self.eat("(") => {
                let was_linear = self.is_linear;
                let until = self.binary(0).filter(|_| self.eat("]") || self.eat(")"))?;
                self.is_linear = was_linear;
                Some(format!("{}u{}", word.to_lowercase(), until.strip_prefix("until")?))
            }
            word @ ("TRUE" | "FALSE") => Some(word.to_lowercase()),
            word if let Some(test) = self.comparison(word) => Some(test),
            word if word.chars().all(|c| "GFX".contains(c)) => {
                self.is_linear = true;
                let name = |c| {
                    if c == 'G' {
                        "always"
                    } else if c == 'F' {
                        "eventually"
                    } else {
                        "next"
                    }
                };
                Some(word.chars().rfold(self.unary()?, |inner, c| format!("{}({inner})", name(c))))
            }
            word if word.starts_with(char::is_uppercase) => None,
            word => self.application(word),
        }
    }

    fn comparison(&mut self, left: &str) -> Option<String> {
        let signs = [
            (">=", ">="),
            ("<=", "=<"),
            ("=<", "=<"),
            ("!=", "\\="),
            (">", ">"),
            ("<", "<"),
            ("=", "="),
        ];
        let is_arrow = ["<->", "=>"].iter().any(|arrow| self.rest.trim_start().starts_with(arrow));
        let (_, sign) = signs.iter().find(|(sign, _)| !is_arrow && self.eat(sign))?;
        let (minus, mut letters) = (if self.eat("-") { "-" } else { "" }, left.chars());
        let variable: String = letters.next()?.to_uppercase().chain(letters).collect();
        Some(format!("state(Pattern, {variable} {sign} {minus}{})", self.word()))
    }

    fn application(&mut self, name: &str) -> Option<String> {
        let is_operator = |arity| ctl::scope((name, arity)).is_some();
        if !self.eat("(") {
            return if is_operator(1) {
                Some(format!("{name}({})", self.unary()?))
            } else {
                Some(name.into())
            };
        }
        let mut args = vec![self.binary(0)?];
        while self.eat(",") {
            args.push(self.binary(0)?);
        }
        self.eat(")").then(|| format!("{name}({})", args.join(", ")))
    }
}
