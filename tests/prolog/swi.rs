//! One SWI-Prolog process that judges many cases.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

/// For each case: the number of its solutions, whether they are ours in order, whether they are
/// as a set, and then the solutions.
const JUDGE: &str = "
    repeat, read(Case),
    (   Case = case(Text, Goal, Shown, Ours)
    ->  catch(in_temporary_module(M, true, (
            open_string(Text, In), load_files(M:M, [stream(In)]), close(In),
            findall(Shown, M:Goal, Theirs))), Error, Theirs = [Error]),
        length(Theirs, Count),
        (Theirs =@= Ours -> Order = true ; Order = false),
        (sort(Theirs, Sorted), sort(Ours, Sorted) -> Set = true ; Set = false),
        format('~w ~w ~w ~q~n', [Count, Order, Set, Theirs]), flush_output, fail
    ;   halt
    )";

pub struct Swi(RefCell<Child>);

pub struct Judgement {
    pub has_solution: bool,
    pub is_same_list: bool,
    pub is_same_set: bool,
    pub solutions: String,
}

impl Swi {
    /// `None` if it is not installed.
    pub fn start() -> Option<Swi> {
        let mut command = Command::new("swipl");
        command.args(["-q", "-f", "none", "-g", "prompt(_, '')", "-g", JUDGE]);
        let child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        if child.is_err() {
            assert!(std::env::var_os("CI").is_none(), "CI needs swipl");
            eprintln!("skipped: swipl is not installed");
        }
        child.ok().map(|child| Swi(RefCell::new(child)))
    }

    /// Compares `ours` with the values of `R` in the solutions of `goal`. `None` if Prolog finds
    /// a type error in the goal, as in `a =.. [_|b]`: it then has no answers to compare.
    pub fn judge(&self, program: &str, goal: &str, ours: &[String]) -> Option<Judgement> {
        let child = &mut *self.0.borrow_mut();
        let case = format!("case({program:?}, ({goal}), R, [{}]).\n", ours.join(", "));
        child.stdin.as_mut().unwrap().write_all(case.as_bytes()).unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let [count, order, set, solutions] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            panic!("swipl said `{line}` of {case}");
        };
        if solutions.starts_with("[error(type_error(list,") {
            return None;
        }
        assert!(!solutions.starts_with("[error("), "{solutions} in {case}");
        Some(Judgement {
            has_solution: count != "0",
            is_same_list: order == "true",
            is_same_set: set == "true",
            solutions: solutions.into(),
        })
    }
}

impl Drop for Swi {
    fn drop(&mut self) {
        // It leaves at the end of its input, which waiting closes.
        self.0.get_mut().wait().unwrap();
    }
}
