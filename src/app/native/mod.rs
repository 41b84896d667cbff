//! Opens the platform's window, with whichever way to draw works on this machine.

mod graphics;
mod placement;
mod trial;
mod window;

use std::path::PathBuf;
use std::process::Child;

use graphics::{Graphics, Memory};
use window::{Failure, NAME, Stage};

const HAS_CONSOLE: bool = !cfg!(all(windows, feature = "no-console"));

/// Returns when the window is closed. The error says, in whole sentences, why it could not open or stay open.
pub fn open_window(files: Vec<PathBuf>) -> Result<(), String> {
    let ended = open(&files);
    if let (Err(message), false) = (&ended, HAS_CONSOLE) {
        let advice = "In a terminal, `indexlab run` needs no graphics.";
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title(NAME);
        dialog.set_description(format!("{message}\n\n{advice}")).show();
    }
    ended
}

fn open(files: &[PathBuf]) -> Result<(), String> {
    let named = std::env::var(graphics::VARIABLE).ok().filter(|name| !name.is_empty());
    let chosen = named.map(|name| Graphics::named(&name)).transpose()?;
    // The graphics library has a variable of its own for the back end. A choice made by the user is not remembered.
    let is_users_choice =
        !trial::is_this_process() && (chosen.is_some() || eframe::wgpu::Backends::from_env().is_some());
    let memory = Memory(eframe::storage_dir(NAME).filter(|_| !is_users_choice).map(|folder| folder.join("graphics")));
    let remembered = memory.first();
    let first = chosen.or(remembered).unwrap_or(Graphics::Automatic);

    // With no console a crash would be silent, so the first start on a machine is watched from outside.
    let is_watched = !HAS_CONSOLE && !is_users_choice && chosen.or(remembered).is_none();
    if is_watched && let Ok(verdict) = trial::start(first, files) {
        return verdict.map_or_else(|why| try_others(first, &why, &memory, files), hand_over);
    }
    let Err(Failure { stage, why }) = window::run(first, &memory, files) else { return Ok(()) };
    match stage {
        Stage::Drawn => Err(format!("The window has stopped: {why}\nOpen it again to recover any unsaved work.")),
        _ if trial::is_this_process() => {
            trial::report(Err(&why));
            Ok(())
        }
        Stage::StartingGraphics if !is_users_choice => try_others(first, &why, &memory, files),
        _ => Err(format!("The window cannot open: {why}")),
    }
}

fn try_others(failed: Graphics, why: &str, memory: &Memory, files: &[PathBuf]) -> Result<(), String> {
    let mut message = "The window cannot open: no way to draw it works. A newer graphics driver may help.".to_owned();
    message += &format!("\n{}: {why}", failed.name());
    for way in failed.others() {
        match trial::start(way, files) {
            Ok(Ok(child)) => return hand_over(child),
            Ok(Err(why)) => message += &format!("\n{}: {why}", way.name()),
            // The memory is kept, and names the next way.
            Err(error) => {
                return Err(format!("The window cannot open: {why}\nStart it again to try another way ({error})."));
            }
        }
    }
    memory.forget();
    Err(message)
}

/// A terminal expects a command to last as long as its window. With no terminal, this process has nothing left to do.
fn hand_over(mut child: Child) -> Result<(), String> {
    if let (true, Some(mut output)) = (HAS_CONSOLE, child.stdout.take()) {
        _ = std::io::copy(&mut output, &mut std::io::stdout());
        if !child.wait().is_ok_and(|status| status.success()) {
            return Err("The window closed with a fault.".into());
        }
    }
    Ok(())
}
