//! From a file's bytes to a syntax tree, however an editor saved it.

use super::limits::MOST_FILE_BYTES;
use crate::JobError;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use jsonc_parser::ast::Value;
use jsonc_parser::{CollectOptions, ParseOptions, parse_to_ast};
use std::borrow::Cow;

pub fn decode<'a>(bytes: &'a [u8], warnings: &mut Vec<String>) -> Result<Cow<'a, str>, JobError> {
    if bytes.len() > MOST_FILE_BYTES {
        return Err(JobError::new("", "the job file is too large; the limit is 1 MiB"));
    }
    // A job starts with an ASCII character, so the zero bytes about it tell the encoding without a mark.
    let (encoding, mark_length) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [1..0x80, 0, 0, 0, 1..0x80, ..] | [0, 0, 0, 1..0x80, ..] => {
            return Err(JobError::new("", "the job file is UTF-32; save it as UTF-8"));
        }
        [1..0x80, 0, ..] => (UTF_16LE, 0),
        [0, 1..0x80, ..] => (UTF_16BE, 0),
        _ => Encoding::for_bom(bytes).unwrap_or((UTF_8, 0)),
    };
    let bytes = &bytes[mark_length..];
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok(text),
        None if encoding == UTF_8 => {
            warnings.push("the job file is not UTF-8, so it was read as Windows-1252".into());
            Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0)
        }
        None => Err(JobError::unfinished("the job file is UTF-16, but broken or cut short; save it as UTF-8")),
    }
}

pub fn parse(text: &str) -> Result<Value<'_>, JobError> {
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
    // Some tools end a text file with Ctrl-Z or pad it with zero bytes.
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    match parse_to_ast(text, &CollectOptions::default(), &options) {
        Ok(parsed) => parsed.value.ok_or_else(|| JobError::unfinished("the job file is empty; expected a JSON object")),
        Err(error) => {
            let (line, column, cause) = (error.line_display(), error.column_display(), error.kind().to_string());
            let message = format!("line {line}, column {column}: not valid JSON: {}", cause.to_lowercase());
            if cause.starts_with("Unterminated") || !text.trim_end().ends_with('}') {
                Err(JobError::unfinished(format!("{message} (is the file cut short?)")))
            } else {
                Err(JobError::new("", message))
            }
        }
    }
}
