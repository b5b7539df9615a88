//! What the program prints, and its exit status.

use anyhow::{Context, Result};
use heightmap_engine::{Error, JobError};
use std::io::{self, Write};
use std::path::Path;

const INVALID: u8 = 2;

/// Prints an error, if there is one, and gives the exit status.
pub fn report(outcome: Result<()>) -> u8 {
    let Err(error) = outcome else { return 0 };
    tell(format_args!("error: {error:#}"));
    if error.is::<JobError>() || matches!(error.downcast_ref(), Some(Error::Job(_))) { INVALID } else { 1 }
}

/// Unlike `eprintln!`, this does not panic when nobody is listening.
pub fn tell(message: std::fmt::Arguments) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn print(text: &str) -> Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error).context("cannot write to standard output")
        }
        _ => Ok(()),
    }
}

pub fn warn(file: &Path, warnings: &[String]) {
    warnings.iter().for_each(|warning| tell(format_args!("warning: {file:?}: {warning}")));
}
