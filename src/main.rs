//! The `tabdetect` command: arguments in, exit status out.

#![forbid(unsafe_code)]

mod cli;

use std::process::ExitCode;

use cli::Outcome;

fn main() -> ExitCode {
    ExitCode::from(match cli::run() {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::NoTable) => 1,
        Ok(Outcome::Failed) => 2,
        Ok(Outcome::Interrupted) => cli::INTERRUPTED,
        Err(error) if cli::is_closed_pipe(&error) => 0,
        Err(error) => {
            cli::tell(&cli::describe(&error));
            2
        }
    })
}
