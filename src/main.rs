//! The `kripq` binary.

fn main() -> std::process::ExitCode {
    kripq::terminal_main()
}
