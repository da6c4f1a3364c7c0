//! Queries at the prompt.

use super::Repl;
use super::input::typed;
use super::state::OpenQuery;
use crate::session::{Answer, Error};
use crate::ui::markup::{Line, Markup};
use crate::ui::terminal::console::{self, Result};
use crate::ui::terminal::live;
use crate::ui::terminal::query::stopped;

/// A script cannot press a key, so it gets up to this many answers at a time.
const BATCH: usize = 100;

fn answer_lines(answer: &Answer, end: &str) -> Markup {
    let mut out = Markup::new();
    out.code("", Line::new().code(answer).plain(end.replace(' ', "\u{A0}")));
    out
}

/// The no-break space kept the `;` on the line of its answer.
fn show(answer: &Answer, end: &str) -> Result {
    console::write(&answer_lines(answer, end).plain().replace("\u{A0};\n", " ;\n"))
}

impl Repl {
    pub(super) fn query(&mut self, text: &str) -> Result {
        let goal = text.trim_start_matches("?-").trim_end_matches('.').trim();
        if goal == "halt" {
            return self.quit("");
        }
        let answers = self.session.query_source(&typed(text))?;
        console::report(answers.warnings());
        if !answers.warnings().is_empty()
            && super::commands::all().any(|command| command.name == goal)
        {
            console::show(Line::new().dim(format!("A command starts with a colon: try :{goal}")))?;
        }
        self.query = Some(OpenQuery { text: goal.into(), answers, ahead: None });
        self.more()
    }

    /// Goes on with the last query.
    pub(super) fn more(&mut self) -> Result {
        let Some(mut query) = self.query.take() else {
            return self.hint("No query has more answers.");
        };
        let is_open = match self.editor {
            Some(_) => self.converse(&mut query),
            None => self.recite(&mut query),
        }?;
        self.query = is_open.then_some(query);
        Ok(())
    }

    /// One answer for each key. True if the user stopped before the last.
    fn converse(&mut self, query: &mut OpenQuery) -> Result<bool> {
        while let Some(answer) = self.next_answer(query)? {
            let Some(editor) = self.editor.as_mut().filter(|_| query.answers.may_have_more())
            else {
                return show(&answer, ".").map(|()| false);
            };
            let text = answer_lines(&answer, "").plain();
            let last = text.trim_end().rfind('\n').map_or(0, |newline| newline + 1);
            console::write(&text[..last])?;
            if !editor.wants_more(text[last..].trim_end())? {
                return Ok(true);
            }
        }
        console::show(Line::new().bad("false.")).map(|()| false)
    }

    /// A batch of answers. True if there are more.
    fn recite(&mut self, query: &mut OpenQuery) -> Result<bool> {
        let first =
            query.ahead.take().map_or_else(|| self.next_answer(query), |own| Ok(Some(own)))?;
        let Some(mut answer) = first else {
            return console::show(Line::from("false.")).map(|()| false);
        };
        for _ in 0..BATCH {
            let next = self.next_answer(query);
            show(&answer, if matches!(next, Ok(None)) { "." } else { " ;" })?;
            let Some(next) = next? else { return Ok(false) };
            answer = next;
        }
        query.ahead = Some(answer);
        console::show(Line::from("… There are more answers. A line with `;` asks for them."))
            .map(|()| true)
    }

    fn next_answer(&self, query: &mut OpenQuery) -> Result<Option<Answer>> {
        let progress = crate::method::derivation::Progress::default();
        match live::watch(&progress, || query.answers.next()).transpose() {
            Err(Error::Stopped(stop)) => {
                console::report([&stopped(stop, &query.text, ":check")]);
                Err(console::Failure::Reported)
            }
            result => Ok(result?),
        }
    }
}
