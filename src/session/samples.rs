//! The files of `samples/`, built into the binary.

use crate::base::source::Source;
use std::sync::Arc;

/// A built-in file.
#[derive(Debug)]
pub(crate) struct Sample {
    /// With its extension.
    pub(crate) name: &'static str,
    pub(crate) text: &'static str,
}

macro_rules! samples {
    ($($name:literal,)*) => {
        &[$(Sample { name: $name, text: include_str!(concat!("../../samples/", $name)) }),*]
    };
}

const SAMPLES: &[Sample] = samples![
    "example1.clp",
    "bakery.clp",
    "bakery_bug.clp",
    "bakery_unguarded.clp",
    "bakery3.clp",
    "berkeley_cache.clp",
    "bounded_buffer.clp",
    "central_server.clp",
    "client_server_v1.clp",
    "client_server_v2.clp",
    "dragon_cache.clp",
    "fetch_and_add_mutex.clp",
    "firefly_cache.clp",
    "futurebus_cache.clp",
    "illinois_cache.clp",
    "insertion_sort.clp",
    "java_producer_consumer.clp",
    "kanban.clp",
    "mesi_cache.clp",
    "moesi_cache.clp",
    "office_light.clp",
    "peterson.clp",
    "reset_petri_net.clp",
    "selection_sort.clp",
    "sleeping_barber.clp",
    "synapse_cache.clp",
    "ticket.clp",
    "train.clp",
    "unbounded_buffer.clp",
    "thread_pool.clp",
    "deep_bug.clp",
    "backwards.clp",
    "even_steps.clp",
    "batches.clp",
    "stacks.clp",
    "collatz.clp",
    "workshop.clp",
    "semaphore.clp",
    "spinning_bakery.clp",
    "lossy_channel.clp",
    "fischer.clp",
    "crossing.clp",
    "printer.pnml",
    "printer.xml",
    "append.clp",
    "power.clp",
    "deforest.clp",
    "interpreter.clp",
    "compiler.clp",
    "matcher.clp",
    "mortgage.clp",
    "counter.smt2",
    "water_tank.smt2",
    "check_bits.smt2",
    "scrambler.smt2",
    "fill.smt2",
    "stack.smt2",
];

/// The first models to try, the paper's others, ours, programs to specialize, and Horn clauses.
pub(crate) fn all() -> &'static [Sample] {
    SAMPLES
}

/// The extension may be left out.
pub(crate) fn find(name: &str) -> Option<&'static Sample> {
    let has_stem = |sample: &Sample| sample.name.rsplit_once('.').is_some_and(|(s, _)| s == name);
    SAMPLES.iter().find(|sample| sample.name == name || has_stem(sample))
}

pub(crate) fn source(name: &str) -> Option<Arc<Source>> {
    find(name).map(|sample| Source::new(sample.name, sample.text))
}

impl Sample {
    /// The comment at its start.
    pub(crate) fn summary(&self) -> &'static str {
        let first = self.text.lines().find(|line| !line.starts_with("<?xml")).unwrap_or_default();
        first.trim_start_matches(['%', ';', ' ', '<', '!', '-']).trim_end_matches([' ', '-', '>'])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_list_matches_the_folder() {
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples")).unwrap();
        let mut files: Vec<_> = folder.map(|entry| entry.unwrap().file_name()).collect();
        let mut listed: Vec<_> = all().iter().map(|sample| sample.name).collect();
        files.sort();
        listed.sort();
        assert_eq!(files, listed);
    }

    #[test]
    fn each_has_a_summary_and_fits_the_screen() {
        for sample in all() {
            assert!(sample.text.starts_with(['%', ';', '<']), "{}", sample.name);
            assert!((10..=52).contains(&sample.summary().len()), "{}", sample.name);
            assert!(sample.text.lines().all(|line| line.len() <= 80), "{}", sample.name);
        }
    }

    #[test]
    fn each_loads_without_a_warning() {
        for Sample { name, .. } in all() {
            let net = name.strip_suffix(".xml").and_then(|stem| source(&format!("{stem}.pnml")));
            let session =
                crate::Session::from_sources(net.into_iter().chain(source(name)).collect())
                    .unwrap();
            assert!(session.warnings().is_empty(), "{:?}", session.warnings());
        }
    }

    #[test]
    fn a_name_is_found_with_or_without_its_extension() {
        let found = |name| find(name).map(|sample| sample.name);
        assert_eq!(found("bakery"), Some("bakery.clp"));
        assert_eq!(found("counter.smt2"), Some("counter.smt2"));
        assert_eq!((found("bake"), found("bakery.smt2")), (None, None));
    }
}
