//! The REPL through a pseudo-terminal.

use crate::support::{BINARY, Folder};
use rexpect::session::{Options, PtySession};

struct Terminal(PtySession);

impl Terminal {
    fn open(folder: &Folder, environment: &[(&str, &str)]) -> Terminal {
        let mut command = folder.command(BINARY);
        command.env("TERM", "xterm").envs(environment.iter().copied());
        let options = Options::new().timeout_ms(Some(60_000));
        let mut terminal = Terminal(rexpect::spawn_with_options(command, options).unwrap());
        terminal.see("Ctrl-D leaves");
        terminal
    }

    fn plain(folder: &Folder) -> Terminal {
        Terminal::open(folder, &[("NO_COLOR", "1")])
    }

    fn press(&mut self, keys: &str) -> &mut Terminal {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
        self
    }

    /// Waits for the text, and returns what came before it.
    fn see(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    /// Types at the next prompt. The editor turns on bracketed paste when it begins to read.
    fn enter(&mut self, keys: &str) -> &mut Terminal {
        self.see("\x1b[?2004h");
        self.press(keys).press("\r")
    }

    fn leave(mut self) {
        self.see("\x1b[?2004h");
        self.press("\x04").0.exp_eof().unwrap();
    }
}

#[test]
fn tab_completes_commands_samples_goals_and_values() {
    let mut terminal = Terminal::plain(&Folder::new());
    terminal.enter(":lo\tbakery_b\t").see("Loaded bakery_bug.clp");
    terminal.enter(":se\tgen\tchwidens\t").see("generalize: chwidensum");
    terminal.enter(":ch\tsaf\t").see("safety: fails");
    terminal.leave();
}

#[test]
fn history_outlives_the_session() {
    let folder = Folder::new();
    let mut first = Terminal::plain(&folder);
    first.enter("X = 6 * 7.").see("X = 42.");
    first.leave();
    let mut second = Terminal::plain(&folder);
    second.enter("\x1b[A").see("X = 42.");
    second.leave();
}

#[test]
#[cfg(target_os = "linux")]
fn history_is_kept_past_a_byte_that_is_not_utf_8() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path(".local/state/kripq")).unwrap();
    let folder = folder.with(".local/state/kripq/history", b"#V2\nX = caf\xe9.\n");
    let mut terminal = Terminal::plain(&folder);
    terminal.enter("X = 6 * 7.").see("X = 42.");
    terminal.leave();
    assert_eq!(folder.read(".local/state/kripq/history"), "#V2\nX = café.\nX = 6 * 7.\n");
}

#[test]
fn tab_shows_an_escape_character_as_text() {
    let model = "initial(a). elem(a, p). property('red\\e[31m', p).";
    let folder = Folder::new().with("m.clp", model);
    let mut terminal = Terminal::plain(&folder);
    let shown = terminal.enter(":load m.clp").enter(":check \t").see(": holds");
    assert!(shown.contains("'red\\") && !shown.contains("\x1b[31m"), "{shown:?}");
    terminal.leave();
}

#[test]
fn a_semicolon_asks_for_the_next_answer() {
    let mut terminal = Terminal::plain(&Folder::new());
    terminal.enter("X = 1 + 1 ; X = 2 + 2 ;").see("...>");
    terminal.press("X = 4 + 4 ; X = 8 + 8.\r").see("X = 2 (; for more)");
    terminal.press(";").see("X = 4 (; for more)");
    terminal.press("\r").see("X = 4.");
    terminal.enter(";").see("X = 8 (; for more)");
    terminal.press(";").see("X = 16.");
    terminal.leave();
}

#[test]
fn ctrl_c_stops_an_endless_phase_2_and_keeps_the_state() {
    let mut terminal = Terminal::plain(&Folder::new());
    terminal.enter(":load example1.clp").enter(":set generalize top").enter(":set timeout none");
    terminal.enter(":check prop").see("Phase 2: ");
    terminal.press("\x03").see("prop: unknown");
    terminal.see("interrupted");
    terminal.enter(":model").see("X1 >= 1, X2 < ");
    terminal.enter(":set generalize widen").enter(":check prop").see("prop: holds");
    terminal.leave();
}

#[test]
fn long_output_is_cut_until_all_is_asked_for() {
    let mut terminal = Terminal::plain(&Folder::new());
    terminal.enter(":load bakery.clp").enter(":specialize liveness").enter(":clauses");
    assert!(!terminal.see(":all shows them").contains("\nnew54("));
    terminal.enter(":all").see("\nnew54(");
    terminal.leave();
}

#[test]
fn enter_repeats_the_last_step() {
    let mut terminal = Terminal::plain(&Folder::new());
    terminal.enter(":load bakery.clp").enter(":step 4").enter("").enter("");
    terminal.enter(":back 2").see("Back at step 10,");
    terminal.leave();
}

#[test]
fn enter_leads_through_a_lesson() {
    let mut terminal = Terminal::plain(&Folder::new());
    terminal.enter(":tutorial").see("(Enter)");
    terminal.press("\r").see("Loaded example1.clp");
    terminal.enter("X = 1 + 2.").see("X = 3.");
    terminal.enter("").see("initial(s(X1, X2))");
    terminal.leave();
}

#[test]
fn a_lesson_goes_back_with_its_student() {
    let mut terminal = Terminal::plain(&Folder::new());
    terminal.enter(":tutorial 3").enter("").enter("").enter("").enter("").enter("").see("Step 2:");
    terminal.enter(":back").see("we stop here");
    terminal.enter(":step 5").enter("").see("Step 2:");
    terminal.enter("").see("Step 3:");
    terminal.leave();
}

#[test]
fn each_exercise_tells_a_wrong_solution_from_a_right_one() {
    let distance =
        |body: &str| format!(":add function(distance, {body})\n:specialize run(distance, X, Y)");
    for (lesson, wrong, right) in [
        (4, ":choose X2 >= 0\n:bottomup 6".into(), ":choose X1 < 1, X2 > -5\n:bottomup 6".into()),
        (
            7,
            "sat(X, soon(F)) :- sat(X, ef(F)).".into(),
            "sat(X, soon(F)) :- sat(X, F) ; sat(X, ex(or(F, ex(F)))).".into(),
        ),
        (8, ":- weakly_fair(enters).".into(), ":- strongly_fair(enters).".into()),
        (
            9,
            distance("plus(arg, num(-3))"),
            distance("apply(absolute, plus(num(3), times(-1, arg)))"),
        ),
        (10, ":specialize".into(), ":unfold 2 1\n:unfold 3 2\n:fold 3 both".into()),
    ] {
        let mut terminal = Terminal::plain(&Folder::new());
        terminal.enter(&format!(":tutorial {lesson}"));
        while !terminal.see("\x1b[?2004h").contains("Exercise.") {
            terminal.press("\r");
        }
        terminal.press(":tutorial again\r");
        wrong.lines().fold(&mut terminal, Terminal::enter).see("Not yet.");
        terminal.enter(":tutorial again");
        right.lines().fold(&mut terminal, Terminal::enter).see("Right.");
        terminal.leave();
    }
}

#[test]
fn colours_follow_no_color() {
    let is_coloured = |environment: &[(&str, &str)]| {
        let folder = Folder::new();
        let mut terminal = Terminal::open(&folder, environment);
        let shown = terminal.enter("{X > 1}, nothing.").enter(":check 1 +").see("Error")
            + &terminal.see("kripq>");
        terminal.press("\x04").0.exp_eof().unwrap();
        shown.contains("\x1b[0m")
    };
    assert!(is_coloured(&[]));
    assert!(!is_coloured(&[("NO_COLOR", "1")]));
}
