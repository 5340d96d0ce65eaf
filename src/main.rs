//! The `antenna` program.

fn main() -> std::process::ExitCode {
    qcd_antenna::program()
}
