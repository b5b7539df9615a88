//! From lines to operations, and a script's limits.

use super::arguments::{Arguments, Unit};
use super::grammar::{DEPTH_REMAP, Grammar, OPERATIONS};
use super::{ParseError, Script, azgaar};
use crate::Dialect;

const MOST_BYTES: usize = 65_536;
const MOST_OPERATIONS: usize = 256;

impl Script {
    /// Checks a whole script in this crate's own dialect.
    ///
    /// # Errors
    /// At the first word that does not fit, or past 65,536 bytes or 256 operations.
    pub fn parse(text: &str) -> Result<Self, ParseError> {
        Self::parse_in(text, Dialect::Heightmap)
    }

    /// Checks a whole script in any dialect. [`Dialect::of`] can tell which.
    ///
    /// # Errors
    /// As for [`Self::parse`].
    pub fn parse_in(text: &str, dialect: Dialect) -> Result<Self, ParseError> {
        if text.len() > MOST_BYTES {
            let message = format!("the script has {} bytes; the limit is {MOST_BYTES}", text.len());
            return Err(Arguments::new(1, text.lines().next().unwrap_or_default()).error(message));
        }
        let grammars = match dialect {
            Dialect::Heightmap => OPERATIONS.to_vec(),
            Dialect::Econ => OPERATIONS.into_iter().chain([DEPTH_REMAP]).collect(),
            Dialect::Azgaar => azgaar::OPERATIONS.to_vec(),
        };
        let mut operations = Vec::new();
        for mut words in lines(text) {
            let Some(name) = words.peek() else { continue };
            if operations.len() == MOST_OPERATIONS {
                return Err(words.error(format!("too many operations; the limit is {MOST_OPERATIONS}")));
            }
            let grammar = words.keyword(&grammars).ok_or_else(|| unknown_operation(&words, name, &grammars))?;
            operations.push(grammar(&mut words)?);
            // Azgaar pads its lines.
            while dialect == Dialect::Azgaar && words.keyword(&[("0", ())]).is_some() {}
            if words.peek().is_some() {
                return Err(words.expected("the end of the line"));
            }
        }
        if operations.is_empty() {
            return Err(Arguments::new(1, "").error("expected at least one operation, found an empty script".into()));
        }
        Ok(Self { operations, dialect })
    }
}

impl Dialect {
    /// [`Self::Azgaar`] for a script that has heights, none of them with a unit; otherwise [`Self::Heightmap`]. Only
    /// its author can tell that a script is econ's.
    pub fn of(text: &str) -> Self {
        let words_before_height = [("Hill", 1), ("Pit", 1), ("Range", 1), ("Trough", 1), ("Add", 0)];
        let has_unit = |mut words: Arguments| {
            for _ in 0..words.keyword(&words_before_height)? {
                words.advance();
            }
            Some(words.peek_span(Unit::None).is_none())
        };
        if lines(text).filter_map(has_unit).max() == Some(false) { Self::Azgaar } else { Self::Heightmap }
    }
}

fn lines(text: &str) -> impl Iterator<Item = Arguments<'_>> {
    let lines = text.trim_start_matches('\u{feff}').split("\r\n").flat_map(|part| part.split(['\n', '\r']));
    lines.enumerate().map(|(index, line)| Arguments::new(index + 1, line))
}

fn unknown_operation(words: &Arguments, word: &str, grammars: &[(&str, Grammar)]) -> ParseError {
    if word.eq_ignore_ascii_case(DEPTH_REMAP.0) {
        return words.error("only the dialect econ has DepthRemap".into());
    }
    let names: Vec<&str> = grammars.iter().map(|&(name, _)| name).collect();
    let is_close = |name: &&&str| strsim::osa_distance(&name.to_lowercase(), &word.to_lowercase()) <= 1;
    match names.iter().find(is_close) {
        Some(name) => words.expected(&format!("an operation (did you mean {name}?)")),
        None => words.expected(&format!("an operation ({})", names.join(", "))),
    }
}
