//! The REPL and the command line.
