//! From a file's bytes to a syntax tree.

use super::limits::MOST_FILE_BYTES;
use crate::JobError;
use crate::text::{Unreadable, without_padding};
use jsonc_parser::ast::Value;
use jsonc_parser::{CollectOptions, ParseOptions, parse_to_ast};
use std::borrow::Cow;

/// The text, and whether it had to be read as Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, bool), JobError> {
    if bytes.len() > MOST_FILE_BYTES {
        return Err(JobError::new("", "the job file is too large; the limit is 1 MiB"));
    }
    crate::text::decode(bytes).map_err(|fault| match (fault, format!("the job file {fault}")) {
        (Unreadable::Utf32, message) => JobError::new("", message),
        (Unreadable::BrokenUtf16, message) => JobError::unfinished(message),
    })
}

/// `is_legacy` says that the text came from a code page, which may have been another than the one assumed.
pub fn parse(text: &str, is_legacy: bool) -> Result<Value<'_>, JobError> {
    let options = ParseOptions {
        allow_comments: true,
        allow_trailing_commas: true,
        allow_loose_object_property_names: true,
        allow_single_quoted_strings: true,
        allow_unary_plus_numbers: true,
        allow_bare_decimal_point_numbers: true,
        allow_extended_string_escapes: false,
        allow_hexadecimal_numbers: false,
        allow_missing_commas: false,
        // So that the refusal names the key.
        allow_non_finite_numbers: true,
    };
    let text = without_padding(text);
    match parse_to_ast(text, &CollectOptions::default(), &options) {
        Ok(parsed) => parsed.value.ok_or_else(|| JobError::unfinished("the job file is empty; expected a JSON object")),
        Err(error) => {
            let (line, column, cause) = (error.line_display(), error.column_display(), error.kind().to_string());
            let is_open = cause.starts_with("Unterminated") || !text.trim_end().ends_with('}');
            let hint = match (is_open, is_legacy) {
                (true, _) if text.trim_start().starts_with(['{', '/']) => " (is the file cut short?)",
                (_, true) => " (the file is not UTF-8; save it as UTF-8)",
                _ => "",
            };
            let message = format!("line {line}, column {column}: not valid JSON: {}{hint}", cause.to_lowercase());
            Err(if is_open { JobError::unfinished(message) } else { JobError::new("", message) })
        }
    }
}
