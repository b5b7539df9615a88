//! From a text file's bytes to its text, however an editor saved it. The crate encoding_rs would add its tables for all the
//! world's encodings to the module that a page downloads.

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
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [1..0x80, 0, 0, 0, 1..0x80, ..] | [0, 0, 0, 1..0x80, ..] => {
            Err(Unreadable::Utf32)
        }
        [0xFF, 0xFE, rest @ ..] | rest @ [1..0x80, 0, ..] => of_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] | rest @ [0, 1..0x80, ..] => of_utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => {
            Ok(str::from_utf8(rest).map_or_else(|_| (of_windows_1252(rest).into(), true), |text| (text.into(), false)))
        }
    }
}

fn of_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<(Cow<'static, str>, bool), Unreadable> {
    let (pairs, odd) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    Ok((text.ok().filter(|_| odd.is_empty()).ok_or(Unreadable::BrokenUtf16)?.into(), false))
}

/// Every byte gets a letter of its own. Most get that of their number.
pub fn of_windows_1252(bytes: &[u8]) -> String {
    const FROM_128: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let own = |byte: u8| FROM_128.chars().nth(byte.checked_sub(128)?.into());
    bytes.iter().map(|&byte| own(byte).unwrap_or(byte.into())).collect()
}

/// Some tools end a text file with Ctrl-Z or pad it with zero bytes.
pub fn without_padding(text: &str) -> &str {
    text.trim_end_matches(['\0', '\u{1a}'])
}

#[cfg(test)]
mod tests {
    #[test]
    fn windows_1252_is_read_as_encoding_rs_reads_it() {
        let bytes = Vec::from_iter(0..=255);
        assert_eq!(super::of_windows_1252(&bytes), encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes).0);
    }
}
