//! The indexlab program.

#![cfg_attr(feature = "no-console", windows_subsystem = "windows")]

fn main() -> std::process::ExitCode {
    indexlab::run_command_line()
}
