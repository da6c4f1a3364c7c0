//! Warnings about models that load but may not say what was meant.
