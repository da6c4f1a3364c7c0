//! `:set`.

use super::Repl;
use crate::base::diagnostic::Diagnostic;
use crate::check::Way;
use crate::method::generalize::{Firing, Operator};
use crate::ui::markup::{Line, Markup};
use crate::ui::terminal::console::{self, Result, refuse};
use crate::ui::terminal::flags::{self, Choice};

const NAMES: [&str; 6] = ["firing", "generalize", "way", "timeout", "memory", "jobs"];
const AUTO: &str = "auto";

/// The words that a setting takes; without a setting, their names.
pub(super) fn values_of(name: Option<&str>) -> Vec<&'static str> {
    match name {
        None => NAMES.to_vec(),
        Some("firing") => Firing::words().chain([AUTO]).collect(),
        Some("generalize") => Operator::words().chain([AUTO]).collect(),
        Some("way") => <&Way>::words().chain([AUTO]).collect(),
        Some("timeout") => vec!["none", AUTO],
        Some(_) => vec![AUTO],
    }
}

/// `None` for `auto`.
fn read<T>(
    name: &str,
    value: &str,
    parse: fn(&str) -> std::result::Result<T, String>,
) -> Result<Option<T>> {
    let refusal =
        |help| Diagnostic::error(format!("`{value}` is not a value of `{name}`")).help(help);
    Ok((value != AUTO).then(|| parse(value)).transpose().map_err(refusal)?)
}

impl Repl {
    pub(super) fn set(&mut self, text: &str) -> Result {
        let words: Vec<&str> =
            text.split([' ', '\t', '=']).filter(|word| !word.is_empty()).collect();
        match words[..] {
            [] => return NAMES.iter().try_for_each(|name| console::show(self.setting(name, true))),
            [name, ..] if !NAMES.contains(&name) => {
                return refuse(
                    format!("there is no setting `{name}`"),
                    flags::suggest(name, NAMES.into_iter()),
                );
            }
            [name] => return console::show(self.setting(name, true)),
            [name, value] => self.change(name, value)?,
            _ => {
                return refuse("a setting takes one value", "for example, `:set generalize widen`");
            }
        }
        self.flags.apply(&mut self.session.settings);
        console::show(self.setting(words[0], false))
    }

    fn change(&mut self, name: &str, value: &str) -> Result {
        match name {
            "firing" => self.flags.firing = read(name, value, Firing::read)?,
            // A firing relation alone would keep `:check` from picking its own way.
            "generalize" if value == AUTO => {
                (self.flags.firing, self.flags.generalize) = (None, None)
            }
            "generalize" => self.flags.generalize = read(name, value, Operator::read)?,
            "way" => self.flags.way = read(name, value, <&Way>::read)?,
            "memory" => self.flags.memory = read(name, value, flags::memory)?,
            "timeout" => self.flags.timeout = read(name, value, flags::timeout)?,
            _ => self.flags.jobs = read(name, value, flags::jobs)?,
        }
        // A strategy is the paper's, so choosing one takes back the choice of another way.
        if matches!(name, "firing" | "generalize") {
            self.flags.way.take_if(|way| !way.is_paper());
        }
        Ok(())
    }

    /// The settings that are not at their defaults, as `:set` takes them.
    pub(super) fn chosen_settings(&self) -> impl Iterator<Item = (&'static str, String)> {
        let is_chosen = |name: &&str| match *name {
            "timeout" => self.flags.timeout.is_some(),
            "memory" => self.flags.memory.is_some(),
            _ => true,
        };
        let value = |name| Some((name, self.value(name)?.trim_end_matches(" s").into()));
        NAMES.into_iter().filter(is_chosen).filter_map(value)
    }

    fn value(&self, name: &str) -> Option<String> {
        let settings = &self.session.settings;
        match name {
            "firing" => self.flags.firing.map(|firing| firing.name().into()),
            "generalize" => self.flags.generalize.map(|operator| operator.name().into()),
            "way" => settings.way.map(|way| way.name().into()),
            "memory" => Some(format!("{}M", settings.memory >> 20)),
            "timeout" => {
                Some(settings.timeout.map_or("none".into(), |t| format!("{} s", t.as_secs_f64())))
            }
            _ => settings.jobs.map(|jobs| jobs.to_string()),
        }
    }

    fn setting(&self, name: &str, with_choices: bool) -> Markup {
        let value = self.value(name);
        let line = Line::from(format!("{name}: ")).strong(value.as_deref().unwrap_or(AUTO));
        let choices = match name {
            "timeout" => "seconds, none, auto".into(),
            "memory" => "a size such as 500M or 4G, auto".into(),
            "jobs" => "threads, auto".into(),
            _ => values_of(Some(name)).join(", "),
        };
        let mut out = Markup::new();
        match with_choices {
            true => out.item(line.plain(' ').padded(24), Line::new().dim(choices)),
            false => out.line(line),
        };
        out
    }
}
