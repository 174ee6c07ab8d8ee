//! The `mka` command.

#[global_allocator]
static ALLOCATOR: mka::cli::CountingAllocator = mka::cli::CountingAllocator;

fn main() -> std::process::ExitCode {
    mka::cli::main()
}
