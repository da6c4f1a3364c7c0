//! The grammar of the command line.

use super::flags::{self, Choice, Flags, Timeout};
use super::when::When;
use crate::method::generalize::{Firing, Operator};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::num::NonZeroUsize;
use std::path::PathBuf;

const AFTER_HELP: &str = "\
Without a command, kripq starts the REPL; piped input runs as a script.
A FILE that is not on disk may be a built-in sample, and - is standard input.
A goal has 30 seconds unless --timeout says otherwise. Try:

  kripq check bakery.clp
  kripq                      and then  :tutorial";

const CHECK_HELP: &str = "\
With --firing or --generalize, the paper's two phases run with that strategy
and nothing else. With --way, that way runs alone. Otherwise kripq picks its own.

Exits 2 on bad input; else 1 if a goal fails; else 3 if one is unknown; else 0.";

const SOLVE_HELP: &str = "\
Prints sat, unsat or unknown for each check-sat or query, in Z3's sense of each,
and the model after (get-model). There is no timeout unless one is given.

Exits 0, or 2 on bad input.";

/// Proves CTL properties of infinite-state systems by program specialization
#[derive(Parser)]
#[command(name = "kripq", version, after_help = AFTER_HELP, args_conflicts_with_subcommands = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Option<Command>,
    /// Files that the REPL loads as one program
    #[arg(value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) flags: Flags,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Decide the goals of each file
    #[command(after_help = CHECK_HELP)]
    Check(Check),
    /// Print the initial states in which a goal holds
    #[command(
        after_help = "Exits 0 if these are all of them, and 3 if they are the part that is sure."
    )]
    When(When),
    /// Print the program specialized to a goal
    Specialize(Specialize),
    /// Print the answers to a query, one a line
    #[command(after_help = "Exits 0 with an answer, 1 with none, 2 on an error, 3 at a limit.")]
    Query(Query),
    /// Run the strategies side by side, as in the paper's Tables 3 and 4
    Compare(Compare),
    /// Print Horn clauses, the Definition Tree, or the derivation as a page
    Export(Export),
    /// Answer a file of Horn clauses as a CHC-COMP solver does
    #[command(after_help = SOLVE_HELP)]
    Solve(Solve),
    /// List the ways of proving, for --way
    Ways,
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Check {
    /// Programs (.clp), Horn clauses (.smt2) or nets (.pnml), each checked on its own
    #[arg(value_name = "FILE", required = true)]
    pub(super) files: Vec<PathBuf>,
    /// A predicate, a property or a formula [default: every goal of the file]
    #[arg(long, short)]
    pub(super) goal: Vec<String>,
    /// Print one JSON object a line for each goal
    #[arg(long)]
    pub(super) json: bool,
    /// Write the invariant of a safety goal that holds, in SMT-LIB
    #[arg(long, value_name = "FILE")]
    pub(super) certificate: Option<PathBuf>,
    #[command(flatten)]
    pub(super) flags: Flags,
}

#[derive(Args)]
pub(super) struct Specialize {
    /// A program (.clp), Horn clauses (.smt2) or a net (.pnml)
    pub(super) file: PathBuf,
    /// A predicate, a property, a formula or any query [default: the main goal]
    #[arg(long, short)]
    pub(super) goal: Option<String>,
    /// Put constraints in braces, for SWI-Prolog's library(clpq)
    #[arg(long)]
    pub(super) braces: bool,
    /// Plain Prolog with is/2, for a goal whose inputs will be ground
    #[arg(long, conflicts_with = "braces")]
    pub(super) prolog: bool,
    #[command(flatten)]
    pub(super) flags: Flags,
}

#[derive(Args)]
pub(super) struct Solve {
    /// Horn clauses in SMT-LIB (.smt2 or .smt2.gz)
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub(super) flags: Flags,
}

#[derive(Args)]
pub(super) struct Query {
    /// A program
    pub(super) file: PathBuf,
    /// The query, such as 'append(Xs, Ys, [a, b])'
    #[arg(allow_hyphen_values = true)]
    pub(super) goal: String,
    /// Stop after so many answers
    #[arg(long, short = 'n', value_name = "N", default_value = "10000")]
    pub(super) limit: NonZeroUsize,
    /// After the answers, print how many resolution steps they took
    #[arg(long)]
    pub(super) steps: bool,
    /// Read the program over the integers, as `:- integers.` does
    #[arg(long)]
    pub(super) integers: bool,
    /// Memory for the query, such as 500M or 4G [default: 700M]
    #[arg(long, value_name = "SIZE", value_parser = flags::memory)]
    pub(super) memory: Option<usize>,
    /// Seconds for the whole query, or `none` [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = flags::timeout)]
    pub(super) timeout: Option<Timeout>,
}

#[derive(Args)]
pub(super) struct Compare {
    /// Programs or Horn clauses; those without the goal are skipped
    #[arg(value_name = "FILE", required = true)]
    pub(super) files: Vec<PathBuf>,
    /// A predicate, a property or a formula [default: every goal of each file]
    #[arg(long, short)]
    pub(super) goal: Option<String>,
    /// The firing relations to try, with commas between them [default: always]
    #[arg(long, value_name = "RELATIONS", value_delimiter = ',', value_parser = Firing::parser(), ignore_case = true)]
    pub(super) firing: Vec<Firing>,
    /// The operators to try, with commas between them [default: all]
    #[arg(long, value_name = "OPERATORS", value_delimiter = ',', value_parser = Operator::parser(), ignore_case = true)]
    pub(super) generalize: Vec<Operator>,
    /// Try all four firing relations
    #[arg(long, conflicts_with = "firing")]
    pub(super) all: bool,
    /// Read the program over the integers, as `:- integers.` does
    #[arg(long)]
    pub(super) integers: bool,
    /// For a net (.pnml): formulas in the XML of the Model Checking Contest
    #[arg(long, value_name = "FILE")]
    pub(super) properties: Vec<PathBuf>,
    /// Seconds for each cell, or `none` [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = flags::timeout)]
    pub(super) timeout: Option<Timeout>,
    /// Memory for each cell, such as 500M or 4G [default: 700M]
    #[arg(long, value_name = "SIZE", value_parser = flags::memory)]
    pub(super) memory: Option<usize>,
    /// Cells to run at once [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = flags::jobs)]
    pub(super) jobs: Option<NonZeroUsize>,
    /// Print one JSON object a line for each cell
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
pub(super) struct Export {
    /// A program (.clp), Horn clauses (.smt2) or a net (.pnml)
    pub(super) file: PathBuf,
    /// A predicate, a property, a formula or any query [default: the main goal]
    #[arg(long, short)]
    pub(super) goal: Option<String>,
    /// What to print
    #[arg(long, short)]
    pub(super) format: Format,
    /// With smt2: the clauses after Phase 1, and not before
    #[arg(long)]
    pub(super) specialized: bool,
    /// Write to this file, and not to standard output
    #[arg(long, short, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    #[command(flatten)]
    pub(super) flags: Flags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// A safety goal as Horn clauses in SMT-LIB
    Smt2,
    /// The Definition Tree, for Graphviz
    Dot,
    /// The derivation step by step, as one page that works offline
    Html,
    /// The specialized program
    Clp,
    /// A net and its properties as a Kripke encoding
    Model,
}
