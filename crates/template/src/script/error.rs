//! An error that quotes its line and points at the column.

/// Why a script was refused. Its text quotes the line and points at the column.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}\n{quotation}")]
pub struct ParseError {
    line: usize,
    column: usize,
    message: String,
    quotation: String,
}

impl ParseError {
    pub(super) fn new(line: usize, text: &str, byte_offset: usize, message: String) -> Self {
        const SHOWN_EACH_SIDE: usize = 60;
        let before = text[..byte_offset].chars().count();
        let hidden = before.saturating_sub(SHOWN_EACH_SIDE);
        let shown = text.chars().skip(hidden).take(2 * SHOWN_EACH_SIDE);
        let shown: String = shown.map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
        let quotation = format!("    {}\n    {}^", shown.trim_end(), " ".repeat(before - hidden));
        Self { line, column: before + 1, message, quotation }
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column, in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}
