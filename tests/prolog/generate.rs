//! Random pure programs that end, and whose tests are reached with ground arguments.
//!
//! A program is read off a tape of choices. A shorter tape, or a smaller choice, gives a simpler
//! program, and so failures shrink.

use proptest::prelude::*;

const PREDICATES: usize = 3;

#[derive(Clone)]
pub struct Case {
    /// Each `pN(In, Out)` gives ground outputs for a ground input.
    pub program: String,
    pub input: String,
    /// The same with some parts unknown.
    pub partial_input: String,
    /// A pattern for the output.
    pub wanted: String,
}

impl std::fmt::Debug for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Case { program, input, partial_input, wanted } = self;
        write!(f, "\n{program}% input {input}, known as {partial_input}; wanted {wanted}")
    }
}

pub fn cases() -> impl Strategy<Value = Case> {
    prop::collection::vec(any::<u8>(), 0..300).prop_map(|tape| {
        let mut writer =
            Writer { tape: tape.into_iter(), known: Vec::new(), parts: Vec::new(), count: 0 };
        let (input, partial_input) = writer.input(3);
        let wanted = writer.pattern(1);
        let program = (0..PREDICATES).map(|number| writer.predicate(number)).collect();
        Case { program, input, partial_input, wanted }
    })
}

struct Writer {
    tape: std::vec::IntoIter<u8>,
    /// The variables that are ground at this point of the clause.
    known: Vec<String>,
    /// Those that are proper parts of its input, on which it may recur.
    parts: Vec<String>,
    count: usize,
}

impl Writer {
    fn choose(&mut self, count: usize) -> usize {
        usize::from(self.tape.next().unwrap_or(0)) % count
    }

    fn pick(&mut self, texts: &[&str]) -> String {
        texts[self.choose(texts.len())].into()
    }

    fn constant(&mut self) -> String {
        self.pick(&["a", "1", "b", "[]", "0", "2"])
    }

    fn fresh(&mut self) -> String {
        self.count += 1;
        self.known.push(format!("V{}", self.count));
        format!("V{}", self.count)
    }

    fn variable(&mut self) -> String {
        let at = self.choose(self.known.len().max(1));
        self.known.iter().rev().nth(at).cloned().unwrap_or("a".into())
    }

    /// With `#` for each argument. A key is an atom, since `1-2` and `X-1` may be arithmetic.
    fn shape(&mut self) -> String {
        self.pick(&[
            "[#|#]", "(a - #)", "f(#)", "[#, #]", "(b / #)", "g(#, #)", "[#]", "(b - #)", "(a + #)",
        ])
    }

    fn compound(&mut self, mut arg: impl FnMut(&mut Writer) -> String) -> String {
        let shape = self.shape();
        shape.chars().map(|c| if c == '#' { arg(self) } else { c.into() }).collect()
    }

    fn input(&mut self, depth: usize) -> (String, String) {
        let mut args = Vec::new();
        let shape = if depth == 0 || self.choose(5) == 0 { self.constant() } else { self.shape() };
        shape.matches('#').for_each(|_| args.push(self.input(depth - 1)));
        let fill = |side: fn(&(String, String)) -> &String| {
            args.iter().fold(shape.clone(), |text, arg| text.replacen('#', side(arg), 1))
        };
        (fill(|arg| &arg.0), if self.choose(4) == 0 { "_".into() } else { fill(|arg| &arg.1) })
    }

    fn term(&mut self, depth: usize) -> String {
        match self.choose(if depth == 0 { 3 } else { 5 }) {
            0 | 1 => self.variable(),
            2 => self.constant(),
            _ => self.compound(|writer| writer.term(depth - 1)),
        }
    }

    /// Its new variables are known afterwards.
    fn pattern(&mut self, depth: usize) -> String {
        match self.choose(if depth == 0 { 6 } else { 12 }) {
            0..=3 => self.fresh(),
            4 => "_".into(),
            5 => self.constant(),
            6 | 7 => format!("({} {} {})", self.fresh(), self.pick(&["-", "/"]), self.fresh()),
            8 => format!("[{}|{}]", self.pattern(depth - 1), self.fresh()),
            _ => self.compound(|writer| writer.pattern(depth - 1)),
        }
    }

    /// What `write` binds is unknown again after it.
    fn scoped(&mut self, write: impl FnOnce(&mut Writer) -> String) -> String {
        let count = self.known.len();
        let text = write(self);
        self.known.truncate(count);
        text
    }

    /// A predicate calls only those after it, and itself on a part of its input.
    fn predicate(&mut self, number: usize) -> String {
        let clause = |_| {
            self.known.clear();
            let input = self.pattern(2);
            self.parts = self.known.iter().filter(|part| **part != input).cloned().collect();
            let mut goals: Vec<String> =
                (0..self.choose(4)).map(|_| self.goal(number, 2)).collect();
            let mut output = self.term(2);
            if goals.is_empty() || self.choose(3) == 1 {
                goals.push(format!("Out = {}", std::mem::replace(&mut output, "Out".into())));
            }
            format!("p{number}({input}, {output}) :- {}.\n", goals.join(", "))
        };
        (0..3).map(clause).collect()
    }

    fn call(&mut self, caller: usize) -> String {
        let callee = caller + self.choose(PREDICATES - caller);
        let input = match self.choose(self.parts.len().max(1)) {
            _ if callee > caller => self.term(1),
            at if at < self.parts.len() => self.parts[at].clone(),
            _ => return self.test(),
        };
        let output = self.pattern(1);
        match self.choose(8) {
            6 => format!("call(p{callee}({input}), {output})"),
            7 => format!("maplist(p{callee}, [{input}], [{output}])"),
            _ => format!("p{callee}({input}, {output})"),
        }
    }

    fn test(&mut self) -> String {
        let (x, y) = (self.variable(), self.variable());
        match self.choose(7) {
            0 => format!("{x} \\= {}", self.term(1)),
            1 => format!("{x} \\= {}", self.scoped(|writer| writer.pattern(1))),
            2 => format!("{x} {} {}", self.pick(&["\\==", "=="]), self.term(0)),
            3 => {
                format!("{}({x})", self.pick(&["atom", "integer", "atomic", "compound", "is_list"]))
            }
            4 if x != "a" && y != "a" => {
                format!(
                    "number({x}), number({y}), {x} {} {y}",
                    self.pick(&["=<", ">", "=\\=", "=:="])
                )
            }
            _ => format!("{x} = {}", self.pattern(1)),
        }
    }

    fn goal(&mut self, caller: usize, depth: usize) -> String {
        let x = self.variable();
        match self.choose(if depth == 0 { 9 } else { 14 }) {
            0..=2 => self.call(caller),
            3 | 4 => self.test(),
            5 => format!("member({1}, [{x}, {0}])", self.term(1), self.pattern(1)),
            6 if x != "a" => {
                let value = self.pick(&["# + 1", "2 * #", "# mod 2", "max(#, 1)"]).replace('#', &x);
                format!("integer({x}), {} is {value}", self.fresh())
            }
            6 | 7 => format!("{x} =.. [_|{}]", self.fresh()),
            8 => format!("compound({x}), arg(_, {x}, {})", self.fresh()),
            9 | 10 => format!("\\+ ({})", self.scoped(|writer| writer.goal(caller, depth - 1))),
            choice => {
                self.count += 1;
                let result = format!("V{}", self.count);
                let then = self.scoped(|writer| {
                    let test = writer.goal(caller, depth - 1);
                    format!(
                        "{test} {} {result} = {}",
                        if choice == 11 { "," } else { "->" },
                        writer.term(1)
                    )
                });
                let text = format!("({then} ; {result} = {})", self.term(1));
                self.known.push(result);
                text
            }
        }
    }
}
