//! What is loaded and derived: commands in, data out.
