//! The words of each operation, with heights in metres.

use super::arguments::{Arguments, Quantity, Unit};
use super::{Features, Filter, Operation, ParseError, Span};

pub const fn quantity(name: &'static str, unit: Unit, lowest: f32, highest: f32) -> Quantity {
    Quantity { name, unit, lowest, highest }
}

pub const COUNT: Quantity = quantity("a count", Unit::None, 0.0, 500.0);
const MAGNITUDE: Quantity = quantity("a height", Unit::Metres, 0.0, 100_000.0);
const HEIGHT: Quantity = quantity("a height", Unit::Metres, -100_000.0, 100_000.0);
pub const X: Quantity = quantity("an x percentage", Unit::Percent, 0.0, 100.0);
pub const Y: Quantity = quantity("a y percentage", Unit::Percent, 0.0, 100.0);
pub const FRACTION: Quantity = quantity("a fraction", Unit::None, -1000.0, 1000.0);
pub const FACTOR: Quantity = quantity("a factor", Unit::None, -1000.0, 1000.0);
pub const GENTLENESS: Quantity = quantity("a blend factor", Unit::None, 0.0, 1000.0);
const WIDTH: Quantity = quantity("a width", Unit::None, 0.1, 50.0);
pub const PROBABILITY: Quantity = quantity("a probability", Unit::None, 0.0, 1.0);
const EXPONENT: Quantity = quantity("an exponent", Unit::None, 0.01, 100.0);

pub type Parsed = Result<Operation, ParseError>;
pub type Grammar = fn(&mut Arguments) -> Parsed;

pub const OPERATIONS: [(&str, Grammar); 10] = [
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

/// What econ has besides.
pub const DEPTH_REMAP: (&str, Grammar) =
    ("DepthRemap", |words| Ok(Operation::DepthRemap { exponent: words.span(EXPONENT)? }));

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

pub fn strait(words: &mut Arguments) -> Parsed {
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
