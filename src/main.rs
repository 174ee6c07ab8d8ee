//! The `mka` command.

fn main() -> std::process::ExitCode {
    mka::cli::main()
}
