//! From a text file's bytes to its text, however an editor saved it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Its message lacks a subject.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Unreadable {
    #[error("is UTF-32; save it as UTF-8")]
    Utf32,
    #[error("is UTF-16, but broken or cut short; save it as UTF-8")]
    BrokenUtf16,
}

/// The text, and whether it had to be read as Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, bool), Unreadable> {
    // Our files start with an ASCII character, so the zero bytes about it tell the encoding without a mark.
    let (encoding, mark_length) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [1..0x80, 0, 0, 0, 1..0x80, ..] | [0, 0, 0, 1..0x80, ..] => {
            return Err(Unreadable::Utf32);
        }
        [1..0x80, 0, ..] => (UTF_16LE, 0),
        [0, 1..0x80, ..] => (UTF_16BE, 0),
        _ => Encoding::for_bom(bytes).unwrap_or((UTF_8, 0)),
    };
    let bytes = &bytes[mark_length..];
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok((text, false)),
        None if encoding == UTF_8 => Ok((WINDOWS_1252.decode_without_bom_handling(bytes).0, true)),
        None => Err(Unreadable::BrokenUtf16),
    }
}

/// Some tools end a text file with Ctrl-Z or pad it with zero bytes.
pub fn without_padding(text: &str) -> &str {
    text.trim_end_matches(['\0', '\u{1a}'])
}
