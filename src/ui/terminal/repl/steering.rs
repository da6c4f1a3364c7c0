//! `:choose`, `:define`, `:unfold`, `:fold` and `:hint`.

use super::Repl;
use super::input::typed;
use super::state::Mover;
use crate::method::derivation::{Phase, Step};
use crate::method::specialize::Event;
use crate::session::{Derivation, Error};
use crate::ui::explain;
use crate::ui::markup::Line;
use crate::ui::terminal::console::{self, Result, refuse};
use crate::ui::terminal::live;

/// So many open clauses are shown after a step.
const SHOWN: usize = 12;

/// Splits `CLAUSE REST`.
fn numbered(text: &str) -> Option<(usize, &str)> {
    let (number, rest) = text.split_once(' ').unwrap_or((text, ""));
    Some((number.parse().ok()?, rest.trim().trim_end_matches('.')))
}

impl Repl {
    pub(super) fn choose(&mut self, text: &str) -> Result {
        if text.is_empty() {
            return refuse("`:choose` needs a constraint", "for example, `:choose X >= 0`");
        }
        self.by_hand(|derivation| derivation.choose(&typed(text)))?;
        self.repeat = Some(":step".into());
        Ok(())
    }

    pub(super) fn define(&mut self, text: &str) -> Result {
        self.by_hand(|derivation| derivation.define(&typed(text)))?;
        self.show_open(SHOWN)
    }

    pub(super) fn unfold(&mut self, text: &str) -> Result {
        match numbered(text) {
            _ if text.is_empty() => {
                return self.in_hand().map(drop).and_then(|()| self.show_open(usize::MAX));
            }
            Some((clause, atom)) => self.by_hand(|derivation| derivation.unfold(clause, atom))?,
            None => {
                let help = "`:unfold` alone lists them, and `:unfold 1 2` takes the second atom of the first";
                return refuse("`:unfold` takes the number of a clause", help);
            }
        }
        self.show_open(SHOWN)
    }

    pub(super) fn fold(&mut self, text: &str) -> Result {
        let Some((clause, name)) = numbered(text).filter(|(_, name)| !name.is_empty()) else {
            let message = "`:fold` takes the number of a clause and the name of a definition";
            return refuse(message, "for example, `:fold 2 new1`");
        };
        self.by_hand(|derivation| derivation.fold(clause, name))?;
        self.show_open(SHOWN)
    }

    pub(super) fn suggest(&mut self, _: &str) -> Result {
        let derivation = self.in_hand()?;
        let Some((step, number, copy)) = live::watch(&Default::default(), || derivation.foresee())?
        else {
            return console::show(Line::from("The derivation has ended."));
        };
        console::show(explain::hint(&copy, &derivation.names, &step, number))?;
        let open = derivation.open_clauses();
        let place = |clause| open.iter().position(|own| own == clause).map(|at| at + 1);
        let command = match &step {
            Step::Rule(Event::Unfold { clause, at, is_computed: false, .. }) => {
                place(clause).map(|number| format!(", as does `:unfold {number} {}`", at + 1))
            }
            Step::Rule(Event::Fold { definition, is_new: false, .. }) => {
                Some(format!(", as does `:fold 1 {}`", copy.specializer().name(*definition)))
            }
            Step::Rule(Event::Define { .. }) => {
                Some(", and `:choose C` gives it another constraint".into())
            }
            _ => None,
        };
        console::show(Line::new().dim(format!("`:step` takes it{}.", command.unwrap_or_default())))
    }

    fn in_hand(&mut self) -> Result<&mut Derivation> {
        if self.open.is_none() {
            self.begin("")?;
        }
        self.take_in_hand()
    }

    fn by_hand(
        &mut self,
        take: impl FnOnce(&mut Derivation) -> std::result::Result<Option<Step>, Error> + Send,
    ) -> Result {
        let derivation = self.in_hand()?;
        let step = live::watch(&Default::default(), || take(derivation))?;
        let Derivation { machine, names, settings, .. } = derivation;
        let number = machine.steps(&settings.budget())?;
        step.iter()
            .try_for_each(|step| console::show(explain::step(machine, names, step, number)))?;
        self.opened()?.mover = Mover::Steps;
        self.repeat = None;
        Ok(())
    }

    fn show_open(&mut self, most: usize) -> Result {
        let Derivation { machine, names, .. } = &self.opened()?.derivation;
        if machine.phase() != Some(Phase::Specialize) {
            return self.hint("No clause is open. `:clauses` shows the specialized program.");
        }
        console::show(Line::new().strong("Open clauses"))?;
        console::show(explain::open_clauses(machine, names, most))?;
        self.hint("`:unfold N ATOM` and `:fold N NAME` work on these. `:specialize` does the rest.")
    }
}
