//! What the program prints and logs.

use crate::arguments::{LogFormat, LoggingArguments};
use anyhow::{Context, Result};
use std::ffi::OsStr;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

pub fn start_logging(arguments: &LoggingArguments) {
    let logger = tracing_subscriber::fmt().with_writer(io::stderr).with_max_level(arguments.log_level);
    let logger = logger.with_target(false).with_ansi(io::stderr().is_terminal()).log_internal_errors(false);
    match arguments.log_format {
        LogFormat::Json => logger.json().flatten_event(true).init(),
        // The journal stamps each line itself.
        LogFormat::Text if std::env::var_os("JOURNAL_STREAM").is_some() && !io::stderr().is_terminal() => {
            logger.without_time().init()
        }
        LogFormat::Text => logger.init(),
    }
}

/// A name or a reason with its control characters escaped, so that it cannot forge a line.
pub fn one_line(text: impl AsRef<OsStr>) -> String {
    let mut line = String::new();
    for letter in text.as_ref().to_string_lossy().chars() {
        if letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}') {
            line.extend(letter.escape_default());
        } else {
            line.push(letter);
        }
    }
    line
}

/// To two units at most, such as `3 min 20 s`.
pub fn elapsed(time: Duration) -> String {
    match time.as_secs() {
        seconds @ 0..60 => format!("{seconds} s"),
        seconds @ 60..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}

/// A line on standard output. A reader that has seen enough is no error.
pub fn say(line: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error).context("cannot write to standard output")
        }
        _ => Ok(()),
    }
}

/// A line on standard error. Unlike `eprintln!`, this does not panic when nobody is listening.
pub fn tell(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}
