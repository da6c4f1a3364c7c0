//! The operator table, which the reader and the printer share.

/// The priority of an operator, and the highest that each operand may have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operator {
    pub(crate) priority: u32,
    pub(crate) left: u32,
    pub(crate) right: u32,
}

/// The highest priority of an argument or a list element.
pub(crate) const ARGUMENT: u32 = 999;

pub(crate) fn infix(name: &str) -> Option<Operator> {
    let (priority, left, right) = match name {
        ":-" | "-->" => (1200, 1199, 1199),
        ";" | "|" => (1100, 1099, 1100),
        "->" | "*->" => (1050, 1049, 1050),
        "," => (1000, 999, 1000),
        "=" | "\\=" | "==" | "\\==" | "=.." | "is" | "=:=" | "=\\=" | "<" | "=<" | ">" | ">=" => {
            (700, 699, 699)
        }
        ".=." | ".<." | ".=<." | ".>." | ".>=." | ".<>." | "@<" | "@>" | "@=<" | "@>=" => {
            (700, 699, 699)
        }
        ":" => (600, 599, 600),
        "+" | "-" | "/\\" | "\\/" => (500, 500, 499),
        "*" | "/" | "//" | "mod" | "rem" | "div" | "rdiv" | "<<" | ">>" => (400, 400, 399),
        "**" => (200, 199, 199),
        "^" => (200, 199, 200),
        _ => return None,
    };
    Some(Operator { priority, left, right })
}

pub(crate) fn prefix(name: &str) -> Option<Operator> {
    let (priority, right) = match name {
        ":-" | "?-" => (1200, 1199),
        "dynamic" | "discontiguous" | "table" | "initialization" | "multifile" => (1150, 1149),
        "\\+" => (900, 900),
        "-" | "+" | "\\" => (200, 200),
        _ => return None,
    };
    Some(Operator { priority, left: 0, right })
}
