//! Reads the words of one line as values, ranges and keywords.

use super::{ParseError, Span};

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    None,
    Metres,
    Percent,
}

/// What an argument must be.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub name: &'static str,
    pub unit: Unit,
    pub lowest: f32,
    pub highest: f32,
}

pub struct Arguments<'a> {
    line_number: usize,
    line: &'a str,
    /// From the current word to the end of the line, or to its comment.
    rest: &'a str,
    code_length: usize,
}

impl<'a> Arguments<'a> {
    pub fn new(line_number: usize, line: &'a str) -> Self {
        let code = line.split('#').next().unwrap_or_default().trim_end();
        Self { line_number, line, rest: code.trim_start(), code_length: code.len() }
    }

    pub fn peek(&self) -> Option<&'a str> {
        self.rest.split_whitespace().next()
    }

    pub fn advance(&mut self) {
        self.rest = self.rest[self.peek().map_or(0, str::len)..].trim_start();
    }

    /// An error at the current word.
    pub fn error(&self, message: String) -> ParseError {
        ParseError::new(self.line_number, self.line, self.code_length - self.rest.len(), message)
    }

    pub fn expected(&self, what: &str) -> ParseError {
        match self.peek() {
            Some(word) => self.error(format!("expected {what}, found {:?}", word.chars().take(40).collect::<String>())),
            None => self.error(format!("expected {what}, found the end of the line")),
        }
    }

    /// Takes the current word if it is one of `choices`, in any letter case.
    pub fn keyword<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        let word = self.peek()?;
        let (_, choice) = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word))?;
        self.advance();
        Some(*choice)
    }

    /// Like [`Self::keyword`], but only the end of the line may stand in its place.
    pub fn optional_keyword<T: Copy>(&mut self, choices: &[(&str, T)], what: &str) -> Result<Option<T>, ParseError> {
        match self.keyword(choices) {
            None if self.peek().is_some() => Err(self.expected(what)),
            choice => Ok(choice),
        }
    }

    pub fn peek_span(&self, unit: Unit) -> Option<Span> {
        let word = self.peek()?;
        // A dash parts two values only where a value has just ended; any other is a sign.
        let ends_value = |before: &str| before.ends_with(|last: char| last.is_ascii_digit() || "mM%.".contains(last));
        let dash = word.match_indices('-').map(|(index, _)| index).find(|&index| ends_value(&word[..index]));
        let (first, second) = dash.map_or((word, word), |index| (&word[..index], &word[index + 1..]));
        let (first, second) = (number(first, unit)?, number(second, unit)?);
        Some(if first <= second { Span { low: first, high: second } } else { Span { low: second, high: first } })
    }

    pub fn span(&mut self, Quantity { name, unit, lowest, highest }: Quantity) -> Result<Span, ParseError> {
        let (suffix, example) = match unit {
            Unit::Metres => ("m", "with its m, such as 500m or 500m-900m"),
            Unit::Percent => ("", "such as 50 or 40-60"),
            Unit::None => ("", "as a number or a range"),
        };
        let span = self.peek_span(unit).ok_or_else(|| self.expected(&format!("{name} {example}")))?;
        if span.low < lowest || span.high > highest {
            return Err(self.expected(&format!("{name} from {lowest}{suffix} to {highest}{suffix}")));
        }
        self.advance();
        Ok(span)
    }
}

fn number(text: &str, unit: Unit) -> Option<f32> {
    let digits = match unit {
        Unit::None => text,
        Unit::Metres => text.strip_suffix(['m', 'M'])?,
        Unit::Percent => text.strip_suffix('%').unwrap_or(text),
    };
    // Rust would also read `inf`, `NaN` and exponents.
    digits.bytes().all(|byte| byte.is_ascii_digit() || b"+-.".contains(&byte)).then(|| digits.parse().ok())?
}
