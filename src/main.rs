//! The indexlab program.

fn main() -> std::process::ExitCode {
    indexlab::run_command_line()
}
