//! The options that the command line and `:set` share, and how their values are read.

use crate::base::diagnostic::nearest;
use crate::check::Way;
use crate::method::generalize::{Firing, Operator, Strategy};
use crate::session::Settings;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

/// One of a fixed list of values, each with a name.
pub(super) trait Choice: Copy + Send + Sync + 'static {
    fn values() -> impl Iterator<Item = Self>;

    fn word(self) -> &'static str;

    fn words() -> impl Iterator<Item = &'static str> {
        Self::values().map(|value| value.word())
    }

    fn read(text: &str) -> Result<Self, String> {
        let found = Self::values().find(|value| value.word().eq_ignore_ascii_case(text));
        found.ok_or_else(|| suggest(text, Self::words()))
    }

    /// For `clap`, which then lists the values in help and completions.
    fn parser() -> impl TypedValueParser<Value = Self> {
        PossibleValuesParser::new(Self::words()).try_map(|text| Self::read(&text))
    }
}

impl Choice for Firing {
    fn values() -> impl Iterator<Item = Firing> {
        Firing::ALL.iter().copied()
    }

    fn word(self) -> &'static str {
        self.name()
    }
}

impl Choice for Operator {
    fn values() -> impl Iterator<Item = Operator> {
        Operator::ALL.iter().copied()
    }

    fn word(self) -> &'static str {
        self.name()
    }
}

impl Choice for &'static Way {
    fn values() -> impl Iterator<Item = &'static Way> {
        Way::all().iter()
    }

    fn word(self) -> &'static str {
        self.name()
    }
}

/// What to say of a `word` that is none of the `known` ones.
pub(super) fn suggest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.collect();
    match nearest(word, known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("choose from {}", known.join(", ")),
    }
}

/// A time limit, or none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timeout(pub(super) Option<Duration>);

pub(super) fn timeout(text: &str) -> Result<Timeout, String> {
    match text.parse::<f64>() {
        _ if text == "none" => Ok(Timeout(None)),
        Ok(seconds) if seconds > 0.0 => Ok(Timeout(Duration::try_from_secs_f64(seconds).ok())),
        _ => Err("give a positive number of seconds, or `none`".into()),
    }
}

pub(super) fn jobs(text: &str) -> Result<NonZeroUsize, String> {
    text.parse().map_err(|_| "give a number of threads, from 1 up".into())
}

/// In bytes, from mebibytes or from a number with a unit, such as `2G`.
pub(super) fn memory(text: &str) -> Result<usize, String> {
    let text = text.to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit {
        "" | "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    match (number.trim().parse::<f64>(), shift) {
        (Ok(number), Some(shift)) if number > 0.0 => Ok((number * f64::from(1 << shift)) as usize),
        _ => Err("give a size such as `500M` or `4G`".into()),
    }
}

// What the user has chosen. A doc comment here would become the summary of each command.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Strategy and limits")]
pub(super) struct Flags {
    /// Read the program over the integers, as `:- integers.` does
    #[arg(long, help_heading = "Input")]
    pub(super) integers: bool,
    /// For a net (.pnml): formulas in the XML of the Model Checking Contest
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub(super) properties: Vec<PathBuf>,
    /// When to generalize [default: always]
    #[arg(long, value_name = "RELATION", value_parser = Firing::parser(), ignore_case = true)]
    pub(super) firing: Option<Firing>,
    /// How to generalize [default: widenmax]
    #[arg(long, value_name = "OPERATOR", value_parser = Operator::parser(), ignore_case = true)]
    pub(super) generalize: Option<Operator>,
    /// Check by this way alone; `kripq ways` lists them
    #[arg(long, value_name = "NAME", value_parser = <&Way>::parser(), ignore_case = true, hide_possible_values = true)]
    pub(super) way: Option<&'static Way>,
    /// Memory for each goal, such as 500M or 4G [default: 700M]
    #[arg(long, value_name = "SIZE", value_parser = memory)]
    pub(super) memory: Option<usize>,
    /// Seconds for each goal, or `none` [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = timeout)]
    pub(super) timeout: Option<Timeout>,
    /// Threads; with 1, all but times is the same on every run [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = jobs)]
    pub(super) jobs: Option<NonZeroUsize>,
}

impl Flags {
    pub(super) fn with_properties(&self, files: &[PathBuf]) -> Vec<PathBuf> {
        [files, &self.properties].concat()
    }

    /// `None` leaves the way to `check`.
    pub(super) fn strategy(&self) -> Option<Strategy> {
        let strategy =
            Strategy::new(self.firing.unwrap_or_default(), self.generalize.unwrap_or_default());
        (self.firing.is_some() || self.generalize.is_some()).then_some(strategy)
    }

    pub(super) fn apply(&self, settings: &mut Settings) {
        settings.strategy = self.strategy();
        settings.timeout = self.timeout.map_or_else(|| Settings::default().timeout, |own| own.0);
        settings.memory = self.memory.unwrap_or_else(|| Settings::default().memory);
        (settings.way, settings.jobs) = (self.way, self.jobs);
    }
}
