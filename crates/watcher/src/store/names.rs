//! What job files are called.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};

const EXTENSION: &str = ".json";
const REASON_SUFFIX: &str = ".error.txt";
const DEFAULTS_SUFFIX: &str = ".defaults";
/// What filesystems allow, less room for the longer of those suffixes.
const MOST_NAME_BYTES: usize = 255 - REASON_SUFFIX.len();

fn stem_and_extension(name: &OsStr) -> (&[u8], &[u8]) {
    name.as_bytes().split_at(name.len().saturating_sub(EXTENSION.len()))
}

pub fn is_job_name(name: &OsStr) -> bool {
    let (stem, extension) = stem_and_extension(name);
    extension.eq_ignore_ascii_case(EXTENSION.as_bytes()) && stem.first().is_some_and(|&first| first != b'.')
}

/// `a.json` for 0, then `a.1.json` and so on. A name that would be too long loses the end of its stem.
pub fn numbered(name: &OsStr, number: u64) -> OsString {
    let (stem, extension) = stem_and_extension(name);
    let infix = if number == 0 { String::new() } else { format!(".{number}") };
    let mut kept = stem.len().min(MOST_NAME_BYTES - infix.len() - extension.len());
    while kept > 1 && stem.get(kept).is_some_and(|byte| byte & 0xC0 == 0x80) {
        kept -= 1;
    }
    OsString::from_vec([&stem[..kept], infix.as_bytes(), extension].concat())
}

/// The name without its number, and the number, if it ends like a numbered one.
pub fn unnumbered(filed: &OsStr) -> Option<(OsString, u64)> {
    let (stem, extension) = stem_and_extension(filed);
    let (stem, digits) = stem.split_at(stem.iter().rposition(|&byte| byte == b'.')?);
    Some((OsString::from_vec([stem, extension].concat()), str::from_utf8(&digits[1..]).ok()?.parse().ok()?))
}

/// Whether `filed` is `name` with some number.
pub fn could_be_filed_as(name: &OsStr, filed: &OsStr) -> bool {
    [0].into_iter().chain(unnumbered(filed).map(|(_, number)| number)).any(|number| numbered(name, number) == filed)
}

pub fn defaults_name(filed: &OsStr) -> OsString {
    [filed, DEFAULTS_SUFFIX.as_ref()].into_iter().collect()
}

pub fn reason_name(filed: &OsStr) -> OsString {
    [filed, REASON_SUFFIX.as_ref()].into_iter().collect()
}

/// The name's FNV-1a hash. It is part of temporary names, which a later release must recognise.
pub fn fingerprint(name: &OsStr) -> u64 {
    name.as_bytes()
        .iter()
        .fold(0xCBF2_9CE4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3))
}

/// Percent-encodes all but printable ASCII, so that any name fits on a line of text.
pub fn escape(name: &OsStr) -> String {
    let escape = |&byte: &u8| {
        if byte.is_ascii_graphic() && byte != b'%' { char::from(byte).into() } else { format!("%{byte:02X}") }
    };
    name.as_bytes().iter().map(escape).collect()
}

pub fn unescape(text: &str) -> Option<OsString> {
    let mut parts = text.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        let (digits, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.as_bytes());
    }
    Some(OsString::from_vec(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_visible_json_files_are_jobs() {
        assert!(["a.json", "a b.JSON", "x.json.Json"].iter().all(|name| is_job_name(name.as_ref())));
        assert!(
            [".a.json", ".json", "json", "a.json.tmp", "a.jsonc", ""].iter().all(|name| !is_job_name(name.as_ref()))
        );
    }

    #[test]
    fn long_names_leave_room_for_their_number_and_reason() {
        let name = OsString::from("é".repeat(125) + ".json");
        let filed = numbered(&name, 12);
        assert!(filed.to_str().unwrap().ends_with("é.12.json") && reason_name(&filed).len() <= 255);
        assert!(could_be_filed_as(&name, &filed) && !could_be_filed_as("b.json".as_ref(), &filed));
    }

    #[test]
    fn any_name_survives_escaping() {
        let name = OsStr::from_bytes(b"100% a\n\xff.json");
        assert_eq!(unescape(&escape(name)).as_deref(), Some(name));
    }
}
