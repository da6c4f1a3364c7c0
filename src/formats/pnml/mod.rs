//! Petri nets in PNML, and the property files of the Model Checking Contest.
//!
//! They become the text of a model, which is then loaded like any other. So what is checked is
//! what `export` shows, and no engine knows the format.

mod error;
mod net;
mod properties;
#[cfg(test)]
mod tests;
mod write;
mod xml;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use net::Net;
use std::sync::Arc;
use xml::Xml;

/// By its extension, or else by its start, which no clause can have.
pub(crate) fn is_net(source: &Source) -> bool {
    let start = source.text.trim_start();
    source.name.to_lowercase().ends_with(".pnml")
        || ["<?xml", "<pnml", "<!--", "<!DOCTYPE"].iter().any(|word| start.starts_with(word))
}

/// The net and its properties as a Kripke encoding.
pub(crate) fn model(
    net: &Arc<Source>,
    property_files: &[Arc<Source>],
) -> Result<String, Vec<Diagnostic>> {
    let translate = || {
        let read = Net::read(Xml::parse(net)?.root())?;
        let mut properties = Vec::new();
        for file in property_files {
            properties::read(Xml::parse(file)?.root(), &read, &mut properties)?;
        }
        write::model(&read, &properties)
            .ok_or_else(|| Diagnostic::error(error::Fault::TooLarge(net.name.clone())))
    };
    translate().map_err(|error| vec![error])
}
