//! What a job file holds that the engine does not read.

use super::file::JOB;
use super::shape::Shape;
use super::{conform, text};
use crate::JobError;
use jsonc_parser::common::Ranged;
use jsonc_parser::tokens::Token;
use jsonc_parser::{Scanner, ScannerOptions};

/// What a program that writes a job file again would lose, if it wrote only the job.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Extras {
    /// The top-level keys that are unknown, or that may hold anything, such as `metadata`. Each is a name, in its plain
    /// spelling if it has one, and the value's text as it stands.
    pub keys: Vec<(String, String)>,
    /// Whether there is a comment outside those values.
    pub has_comments: bool,
}

impl Extras {
    /// Of a job file's bytes. Its other keys need not be valid.
    ///
    /// # Errors
    /// If it is not JSON.
    pub fn of(bytes: &[u8]) -> Result<Self, JobError> {
        let (source, is_legacy) = text::decode(bytes)?;
        let (node, mut rest, mut keys) = (text::parse(&source, is_legacy)?, source.to_string(), Vec::new());
        // Going backwards keeps the earlier positions true.
        for property in node.as_object().iter().flat_map(|object| &object.properties).rev() {
            let name = conform::job_key(property.name.as_str()).unwrap_or(property.name.as_str());
            if JOB.keys.iter().all(|key| key.name != name || matches!(key.shape, Shape::Anything)) {
                keys.insert(0, (name.into(), property.value.text(&source).into()));
                rest.replace_range(property.value.start()..property.value.end(), "0");
            }
        }
        let mut scanner = Scanner::new(&rest, &ScannerOptions::default());
        let has_comments = std::iter::from_fn(|| scanner.scan().ok()?)
            .any(|token| matches!(token, Token::CommentLine(_) | Token::CommentBlock(_)));
        Ok(Self { keys, has_comments })
    }
}
