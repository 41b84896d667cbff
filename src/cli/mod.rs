//! The command line: arguments, then the window or a headless command.

mod args;
mod failure;
mod inputs;
mod output;
mod over_time;
mod review;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use failure::{Done, Failure};
use output::{Outputs, print, tell};

use crate::export::text::aligned;
use crate::present::tables::setup;
use crate::sample;

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    let (status, message) = match execute(Cli::parse()) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Input(message)) => (1, message),
        Err(Failure::Usage(message)) => (2, message),
        Err(Failure::Strict) => (3, "An index was made, but a limit is unmet (--strict).".into()),
    };
    tell("error", &message);
    ExitCode::from(status)
}

fn execute(cli: Cli) -> Done {
    match cli.command {
        None => mistyped_command(&cli.files).map_or_else(|| window(cli.files), Err),
        Some(Command::Run(args)) => review::run(&args),
        Some(Command::Explain(args)) => review::explain(&args),
        Some(Command::Sweep(args)) => review::sweep(&args),
        Some(Command::Events(args)) => over_time::events(&args),
        Some(Command::History(args)) => over_time::history(&args),
        Some(Command::Calendar(args)) => over_time::calendar(&args),
        Some(Command::Transition(args)) => over_time::transition(&args),
        Some(Command::Eligibility(args)) => over_time::eligibility(&args),
        Some(Command::Params { method }) => print(aligned(&setup::declarations(&method.params()?)).as_bytes()),
        Some(Command::Sample { folder, history, force }) => write_sample(&folder, history, force),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "indexlab", &mut script);
            print(&script)
        }
    }
}

/// Any word may be a file for the window, but a script with a slip in its command must not sit waiting on one.
fn mistyped_command(files: &[std::path::PathBuf]) -> Option<Failure> {
    let word = files.first().filter(|path| !path.exists())?.to_str()?;
    let commands = Cli::command();
    let distances = commands.get_subcommands().map(|own| (strsim::osa_distance(own.get_name(), word), own.get_name()));
    let nearest = distances.min().filter(|(distance, _)| *distance <= 2).map(|(_, name)| name.to_string());
    let meant = crate::methodology::own::named(word).map(|_| format!("run {word}")).or(nearest)?;
    Some(Failure::Usage(format!("There is no command or file \"{word}\". Did you mean `indexlab {meant}`?")))
}

fn write_sample(folder: &std::path::Path, with_history: bool, force: bool) -> Done {
    let mut files: Vec<_> = sample::files()
        .map_err(|error| error.to_string())?
        .into_iter()
        .map(|(name, text)| (folder.join(name), text.into_bytes()))
        .collect();
    for source in with_history.then(sample::history).into_iter().flatten().chain(with_history.then(sample::indicators))
    {
        let name = source.name();
        files.push((
            folder.join("history").join(name.rsplit([' ', '/']).next().unwrap_or_default()),
            source.bytes().to_vec(),
        ));
    }
    if let Some((path, _)) = files.iter().find(|(path, _)| path.exists() && !force) {
        return Err(Failure::Input(format!(
            "{} is already there. Choose another folder, or add --force to replace it.",
            path.display()
        )));
    }
    let mut outputs = Outputs::default();
    for (path, bytes) in files {
        outputs.add_folder(path.parent().unwrap_or(folder));
        outputs.add(Some(&path), || Ok(bytes))?;
    }
    outputs.write(std::iter::empty(), force)
}

#[cfg(feature = "gui")]
fn window(files: Vec<std::path::PathBuf>) -> Done {
    crate::app::native::open_window(files).map_err(|why| no_window(&why))
}

#[cfg(not(feature = "gui"))]
fn window(_files: Vec<std::path::PathBuf>) -> Done {
    Err(no_window("This build has no window."))
}

fn no_window(why: &str) -> Failure {
    Failure::Input(format!(
        "{why}\n`indexlab run METHOD --snapshot FILE` needs no display or graphics; see `indexlab --help`."
    ))
}
