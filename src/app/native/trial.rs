//! Another way to draw, tried in a new process: after a failure, this one's drivers and event loop cannot be trusted.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use super::graphics::{self, Graphics};

/// Set in the new process, which then prints one verdict for the process that started it.
const VARIABLE: &str = "INDEXLAB_GRAPHICS_TRIAL";
const DRAWN: &str = "indexlab: drawn";
const FAILED: &str = "indexlab: failed: ";

/// Returns the new process once its window is drawn, or why it was not. The outer error is that it could not be started.
pub fn start(way: Graphics, files: &[PathBuf]) -> std::io::Result<Result<Child, String>> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("--").args(files).env(graphics::VARIABLE, way.name()).env(VARIABLE, "1");
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
    let heard = child.stdout.as_mut().and_then(|output| verdict(BufReader::new(output)));
    let Err(why) = heard.unwrap_or_else(|| Err("the driver crashed".into())) else { return Ok(Ok(child)) };
    child.wait()?;
    Ok(Err(why))
}

/// Drivers print lines of their own, in any encoding.
fn verdict(output: impl BufRead) -> Option<Result<(), String>> {
    output.split(b'\n').map_while(Result::ok).find_map(|line| {
        let line = String::from_utf8_lossy(&line);
        if line == DRAWN { Some(Ok(())) } else { line.strip_prefix(FAILED).map(|why| Err(why.into())) }
    })
}

pub fn is_this_process() -> bool {
    std::env::var_os(VARIABLE).is_some()
}

/// Gives this process's verdict.
pub fn report(verdict: Result<(), &str>) {
    _ = writeln!(std::io::stdout(), "\n{}", line(verdict));
}

fn line(verdict: Result<(), &str>) -> String {
    verdict.map_or_else(|why| format!("{FAILED}{why}"), |()| DRAWN.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_verdict_is_found_among_the_drivers_chatter() {
        let heard = |last: &str| verdict(&[b"Treiber \xfc 1.0\n", last.as_bytes(), b"\n"].concat()[..]);
        assert_eq!(heard(&line(Ok(()))), Some(Ok(())));
        assert_eq!(heard(&line(Err("no adapter"))), Some(Err("no adapter".into())));
        assert_eq!(heard("Segmentation fault"), None);
    }
}
