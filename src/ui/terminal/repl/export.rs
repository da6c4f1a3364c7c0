//! `:export`.

use super::Repl;
use super::program::path;
use crate::method::derivation::Phase;
use crate::ui::markup::Line;
use crate::ui::terminal::args::Format;
use crate::ui::terminal::console::{self, Result, refuse};
use crate::ui::terminal::{export, files};
use clap::ValueEnum;

impl Repl {
    pub(super) fn export(&mut self, file: &str) -> Result {
        let path = path(file);
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let Ok(format) = Format::from_str(&extension, true) else {
            let message = "`:export` needs a file that ends in .html, .dot, .clp or .smt2";
            return refuse(message, "for example, `:export derivation.html`");
        };
        files::check_target(&path, &self.session)?;
        let (text, what) = match format {
            Format::Smt2 if !self.is_specialized() => self.horn_clauses()?,
            Format::Model => (self.session.model_text()?, "the model".into()),
            _ => self.derivation_text(format)?,
        };
        files::write(&path, &text, &self.session)?;
        console::show(Line::from(format!("Wrote {what} to ")).name(path.display()).plain('.'))
    }

    fn is_specialized(&self) -> bool {
        self.open.as_ref().is_some_and(|open| open.derivation.phase() != Some(Phase::Specialize))
    }

    fn horn_clauses(&self) -> Result<(String, String)> {
        let goal = match self.current_goal() {
            Some(goal) => goal.into(),
            None => export::default_goal(&self.session, true)?,
        };
        Ok((self.session.horn_clauses(&goal)?, format!("the Horn clauses of {goal}")))
    }

    /// A tree or a page shows an open derivation as far as it has come.
    fn derivation_text(&mut self, format: Format) -> Result<(String, String)> {
        if self.open.is_none() || format == Format::Clp && !self.is_specialized() {
            export::complete(&mut self.resume("")?.derivation, format)?;
        }
        let session = self.session.clone();
        let derivation = &self.opened()?.derivation;
        let what = match format {
            Format::Smt2 => "the specialized Horn clauses",
            Format::Model => "the model",
            Format::Dot => "the Definition Tree",
            Format::Html => "the derivation",
            Format::Clp => "the specialized program",
        };
        Ok((export::text(derivation, &session, format)?, format!("{what} of {}", derivation.name)))
    }
}
