//! A job's fault and the machine's fault are different things: the queue fails the first and waits out the second.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

/// Why a job gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The job, or a file that it imports, must change.
    #[error(transparent)]
    Job(#[from] JobError),
    /// The machine failed; the same job may work later.
    #[error("cannot {action} {path:?}: {cause}")]
    #[non_exhaustive]
    Io {
        /// What was being done, such as `write`.
        action: &'static str,
        /// What it was being done to.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The job's [`Control`](crate::Control) was cancelled.
    #[error("the job was stopped before it finished")]
    Cancelled,
}

impl From<heightmap_field::Cancelled> for Error {
    fn from(_: heightmap_field::Cancelled) -> Self {
        Self::Cancelled
    }
}

impl Error {
    /// Puts `parent` before the path of a job's fault.
    pub(crate) fn within(self, parent: &str) -> Self {
        if let Self::Job(error) = self { error.within(parent).into() } else { self }
    }

    /// For `map_err`: names what was being done to which path.
    pub fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { action, path: path.to_owned(), cause }
    }
}

/// What is wrong with a job, where, and what is allowed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct JobError {
    path: String,
    message: String,
    is_unfinished: bool,
    import: Option<PathBuf>,
    defaulted_keys: Vec<String>,
}

impl Display for JobError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}{}{}", self.path, if self.path.is_empty() { "" } else { ": " }, self.message)?;
        if !self.defaulted_keys.is_empty() {
            write!(formatter, " (the defaults gave {})", self.defaulted_keys.join(", "))?;
        }
        Ok(())
    }
}

impl JobError {
    pub(crate) fn new(path: impl Into<String>, message: impl Display) -> Self {
        let (path, message) = (path.into(), message.to_string());
        Self { path, message, is_unfinished: false, import: None, defaulted_keys: Vec::new() }
    }

    pub(crate) fn about_import(self, import: Option<PathBuf>) -> Self {
        Self { import, ..self }
    }

    pub(crate) fn with_defaulted_keys(self, defaulted_keys: Vec<String>) -> Self {
        Self { defaulted_keys, ..self }
    }

    pub(crate) fn unfinished(message: impl Display) -> Self {
        Self { is_unfinished: true, ..Self::new("", message) }
    }

    /// Puts `parent` before the path.
    pub(crate) fn within(self, parent: impl Display) -> Self {
        let parent = parent.to_string();
        let dot = if parent.is_empty() || self.path.is_empty() || self.path.starts_with('[') { "" } else { "." };
        Self { path: format!("{parent}{dot}{}", self.path), ..self }
    }

    /// Ends the sentence that its message starts.
    pub(crate) fn followed_by(self, rest: impl Display) -> Self {
        Self { message: format!("{} {rest}", self.message), ..self }
    }

    /// The key at fault, such as `pipeline[2].octaves`; empty if the fault is the whole job's.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Whether the text is empty or cut short, as a file is while it is still being written.
    pub fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }

    /// The imported file, if the fault is that it is missing or does not fit. It may still be on its way.
    pub fn imported_file(&self) -> Option<&Path> {
        self.import.as_deref()
    }

    /// Whether the key at fault came from the [`Defaults`](crate::Defaults), and not from the job's own file.
    pub fn is_in_defaults(&self) -> bool {
        self.path.split(['.', '[']).next().is_some_and(|key| self.defaulted_keys.iter().any(|own| own == key))
    }
}

/// Text from a job, made safe and short enough for a message.
pub fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
