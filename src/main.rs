//! The `antenna` program.

/// A warm run reads thousands of small tables, and would spend a fifth of its time in the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    qcd_antenna::program()
}
