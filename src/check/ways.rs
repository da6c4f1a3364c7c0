//! The table of ways.

use super::phases::Phases;
use super::way::{Route, Way};
use crate::engines::{diagrams, fixpoints, ground, nets, pdr, polyhedra, unrolling};
use crate::horn::{CASES, INLINED, INTEGERS, SLICED};
use crate::temporal::{PRODUCT, narrow};

/// In the order in which they first get a turn. A share follows how often the way answers first.
static WAYS: &[Way] = &[
    Way {
        name: "paper",
        summary: "specialization",
        route: Route::Paper(Phases::Plain),
        share: 2,
        hoards: true,
    },
    Way {
        name: "covering",
        summary: "search through the markings of a net",
        route: Route::Horn(&[], &nets::COVERING),
        share: 4,
        hoards: false,
    },
    Way {
        name: "iteration",
        summary: "analysis forwards and backwards",
        route: Route::Horn(&[&SLICED, &CASES, &INLINED], &polyhedra::ITERATION),
        share: 4,
        hoards: false,
    },
    Way {
        name: "pdr",
        summary: "property-directed reachability",
        route: Route::Horn(&[&SLICED, &INLINED], &pdr::PDR),
        share: 8,
        hoards: false,
    },
    Way {
        name: "acceleration",
        summary: "forward search with accelerated loops",
        route: Route::Horn(&[&SLICED, &CASES, &INLINED], &polyhedra::ACCELERATION),
        share: 3,
        hoards: false,
    },
    Way {
        name: "temporal",
        summary: "fixpoints, ranking functions and recurrent sets",
        route: Route::Temporal(&[&PRODUCT, &narrow::SIMPLIFIED], &fixpoints::FIXPOINTS),
        share: 4,
        hoards: false,
    },
    Way {
        name: "invariants",
        summary: "specialization with invariants",
        route: Route::Paper(Phases::WithInvariants),
        share: 2,
        hoards: true,
    },
    Way {
        name: "unrolling",
        summary: "bounded model checking",
        route: Route::Horn(&[&SLICED, &INLINED], &unrolling::UNROLLING),
        share: 2,
        hoards: true,
    },
    Way {
        name: "approximation",
        summary: "specialization and approximation",
        route: Route::Paper(Phases::Approximate),
        share: 1,
        hoards: true,
    },
    Way {
        name: "congruences",
        summary: "analysis over the integers",
        route: Route::Horn(&[&INTEGERS, &SLICED, &CASES, &INLINED], &polyhedra::ITERATION),
        share: 1,
        hoards: false,
    },
    Way {
        name: "enumeration",
        summary: "search on demand through single states",
        route: Route::Temporal(&[&PRODUCT, &narrow::SIMPLIFIED, &narrow::SLICED], &ground::GROUND),
        share: 3,
        hoards: true,
    },
    Way {
        name: "diagrams",
        summary: "decision diagrams with saturation",
        route: Route::Temporal(&[&narrow::SIMPLIFIED, &narrow::SLICED], &diagrams::DIAGRAMS),
        share: 1,
        hoards: true,
    },
];

impl Way {
    /// Every way, the paper's first.
    pub fn all() -> &'static [Way] {
        WAYS
    }

    /// The way of that name.
    pub fn named(name: &str) -> Option<&'static Way> {
        WAYS.iter().find(|way| way.name == name)
    }
}
