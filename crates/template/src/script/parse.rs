//! The grammar of each operation, and a script's limits.

use super::arguments::{Arguments, Quantity, Unit};
use super::{Features, Filter, Operation, ParseError, Script, Span};

const MOST_BYTES: usize = 65_536;
const MOST_OPERATIONS: usize = 256;

const fn quantity(name: &'static str, unit: Unit, lowest: f32, highest: f32) -> Quantity {
    Quantity { name, unit, lowest, highest }
}

const COUNT: Quantity = quantity("a count", Unit::None, 0.0, 500.0);
const MAGNITUDE: Quantity = quantity("a height", Unit::Metres, 0.0, 100_000.0);
const HEIGHT: Quantity = quantity("a height", Unit::Metres, -100_000.0, 100_000.0);
const X: Quantity = quantity("an x percentage", Unit::Percent, 0.0, 100.0);
const Y: Quantity = quantity("a y percentage", Unit::Percent, 0.0, 100.0);
const FRACTION: Quantity = quantity("a fraction", Unit::None, -1000.0, 1000.0);
const FACTOR: Quantity = quantity("a factor", Unit::None, -1000.0, 1000.0);
const GENTLENESS: Quantity = quantity("a blend factor", Unit::None, 0.0, 1000.0);
const WIDTH: Quantity = quantity("a width", Unit::None, 0.1, 50.0);
const PROBABILITY: Quantity = quantity("a probability", Unit::None, 0.0, 1.0);

type Parsed = Result<Operation, ParseError>;
type Grammar = fn(&mut Arguments) -> Parsed;

const OPERATIONS: [(&str, Grammar); 10] = [
    ("Hill", |words| features(words, false).map(Operation::Blob)),
    ("Pit", |words| features(words, true).map(Operation::Blob)),
    ("Range", |words| features(words, false).map(Operation::Ridge)),
    ("Trough", |words| features(words, true).map(Operation::Ridge)),
    ("Mask", mask),
    ("Add", |words| Ok(Operation::Add { metres: words.span(HEIGHT)?, filter: filter(words)? })),
    ("Multiply", |words| Ok(Operation::Multiply { factor: words.span(FACTOR)?, filter: filter(words)? })),
    ("Smooth", smooth),
    ("Strait", strait),
    ("Invert", invert),
];

impl Script {
    /// Checks a whole script.
    ///
    /// # Errors
    /// At the first word that does not fit, or past 65,536 bytes or 256 operations.
    pub fn parse(text: &str) -> Result<Self, ParseError> {
        if text.len() > MOST_BYTES {
            let message = format!("the script has {} bytes; the limit is {MOST_BYTES}", text.len());
            return Err(Arguments::new(1, text.lines().next().unwrap_or_default()).error(message));
        }
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let mut operations = Vec::new();
        for (index, line) in text.split(['\n', '\r']).enumerate() {
            let mut words = Arguments::new(index + 1, line);
            let Some(name) = words.peek() else { continue };
            if operations.len() == MOST_OPERATIONS {
                return Err(words.error(format!("too many operations; the limit is {MOST_OPERATIONS}")));
            }
            let grammar = words.keyword(&OPERATIONS).ok_or_else(|| unknown_operation(&words, name))?;
            operations.push(grammar(&mut words)?);
            if words.peek().is_some() {
                return Err(words.expected("the end of the line"));
            }
        }
        if operations.is_empty() {
            return Err(Arguments::new(1, "").error("expected at least one operation, found an empty script".into()));
        }
        Ok(Self { operations })
    }
}

fn unknown_operation(words: &Arguments, word: &str) -> ParseError {
    let names = OPERATIONS.map(|(name, _)| name);
    let is_close = |name: &&&str| strsim::osa_distance(&name.to_lowercase(), &word.to_lowercase()) <= 1;
    match names.iter().find(is_close) {
        Some(name) => words.expected(&format!("an operation (did you mean {name}?)")),
        None => words.expected(&format!("an operation ({})", names.join(", "))),
    }
}

fn features(words: &mut Arguments, digs: bool) -> Result<Features, ParseError> {
    Ok(Features {
        digs,
        count: words.span(COUNT)?,
        metres: words.span(MAGNITUDE)?,
        area: [words.span(X)?, words.span(Y)?],
    })
}

fn filter(words: &mut Arguments) -> Result<Filter, ParseError> {
    if words.peek_span(Unit::Metres).is_some_and(|span| span.low < span.high) {
        return words.span(HEIGHT).map(Filter::Between);
    }
    let named = [("all", Filter::All), ("land", Filter::Land), ("water", Filter::Water)];
    Ok(words.optional_keyword(&named, "land, water, all or a range such as 500m-5000m")?.unwrap_or(Filter::All))
}

fn mask(words: &mut Arguments) -> Parsed {
    // The formula divides by the fraction.
    if words.peek_span(Unit::None).is_some_and(|span| span.low < 0.01 && span.high > -0.01) {
        return Err(words.expected("a fraction that stays at least 0.01 away from 0"));
    }
    let fraction = words.span(FRACTION)?;
    let to_floor = words.optional_keyword(&[("floor", ())], "floor or the end of the line")?.is_some();
    Ok(Operation::Mask { fraction, to_floor })
}

fn smooth(words: &mut Arguments) -> Parsed {
    let gentleness = if words.peek().is_some() { words.span(GENTLENESS)? } else { Span::exactly(1.0) };
    Ok(Operation::Smooth { gentleness })
}

fn strait(words: &mut Arguments) -> Parsed {
    let width = words.span(WIDTH)?;
    let direction = words.keyword(&[("vertical", true), ("horizontal", false)]);
    Ok(Operation::Strait { width, is_vertical: direction.ok_or_else(|| words.expected("vertical or horizontal"))? })
}

fn invert(words: &mut Arguments) -> Parsed {
    let has_probability = words.peek_span(Unit::None).is_some();
    let probability = if has_probability { words.span(PROBABILITY)? } else { Span::exactly(0.5) };
    let axes = [("x", [true, false]), ("y", [false, true]), ("both", [true, true])];
    let what = if has_probability { "x, y or both" } else { "a probability, x, y or both" };
    Ok(Operation::Invert { probability, axes: words.optional_keyword(&axes, what)?.unwrap_or([true, true]) })
}
