//! The words of each operation as Azgaar's generator has them, turned into metres and with y from the bottom.

use super::arguments::{Arguments, Quantity, Unit};
use super::grammar::{COUNT, FACTOR, FRACTION, GENTLENESS, Grammar, PROBABILITY, Parsed, X, Y, quantity, strait};
use super::{Features, Filter, Operation, ParseError, Span};
use crate::dialect::{METRES_PER_UNIT, UNITS_BELOW_SEA, to_metres};

// More than 100 is probably metres that have lost their m.
const MAGNITUDE: Quantity = quantity("a height in metres with its m, or in Azgaar's units", Unit::None, 0.0, 100.0);
const HEIGHT: Quantity = Quantity { lowest: -100.0, ..MAGNITUDE };

pub const OPERATIONS: [(&str, Grammar); 10] = [
    ("Hill", |words| features(words, false).map(Operation::Blob)),
    ("Pit", |words| features(words, true).map(Operation::Blob)),
    ("Range", |words| features(words, false).map(Operation::Ridge)),
    ("Trough", |words| features(words, true).map(Operation::Ridge)),
    ("Mask", mask),
    ("Add", |words| Ok(Operation::Add { metres: metres(words, HEIGHT)?, filter: filter(words)? })),
    ("Multiply", |words| Ok(Operation::Multiply { factor: words.span(FACTOR)?, filter: filter(words)? })),
    ("Smooth", smooth),
    ("Strait", strait),
    ("Invert", invert),
];

fn metres(words: &mut Arguments, quantity: Quantity) -> Result<Span, ParseError> {
    if words.peek_span(Unit::Metres).is_some() {
        return Err(words.expected("a height without m, since the dialect is azgaar"));
    }
    let Span { low, high } = words.span(quantity)?;
    Ok(Span { low: low * METRES_PER_UNIT, high: high * METRES_PER_UNIT })
}

fn features(words: &mut Arguments, digs: bool) -> Result<Features, ParseError> {
    let (count, metres, x, y) = (words.span(COUNT)?, metres(words, MAGNITUDE)?, words.span(X)?, words.span(Y)?);
    Ok(Features { digs, count, metres, area: [x, Span { low: 100.0 - y.high, high: 100.0 - y.low }] })
}

fn filter(words: &mut Arguments) -> Result<Filter, ParseError> {
    let has_two_ends = words.peek().is_some_and(|word| word.contains('-'));
    let Span { low, high } = if has_two_ends {
        words.span(quantity("heights", Unit::None, 0.0, 100.0))?
    } else {
        let named = [("all", 0.0), ("land", UNITS_BELOW_SEA)];
        let low = words.optional_keyword(&named, "land, all or a range such as 20-100")?;
        Span { low: low.unwrap_or(0.0), high: 100.0 }
    };
    // A whole height stands for all that are nearer to it than to the next.
    let top = if high == 100.0 { f32::MAX } else { to_metres(high.floor() + 0.5) };
    let span = Span { low: to_metres(low.ceil() - 0.5), high: top };
    Ok(if low == UNITS_BELOW_SEA { Filter::FromCoast(span) } else { Filter::Between(span) })
}

fn mask(words: &mut Arguments) -> Parsed {
    let fraction = words.span(FRACTION)?;
    let fraction = if fraction == Span::exactly(0.0) { Span::exactly(1.0) } else { fraction };
    Ok(Operation::Mask { fraction, to_floor: true })
}

fn smooth(words: &mut Arguments) -> Parsed {
    let gentleness = if words.peek().is_some() { words.span(GENTLENESS)? } else { Span::exactly(2.0) };
    Ok(Operation::Smooth { gentleness })
}

fn invert(words: &mut Arguments) -> Parsed {
    let probability = words.span(Quantity { highest: 100.0, ..PROBABILITY })?;
    let axes = words.keyword(&[("x", [true, false]), ("y", [false, true])]).unwrap_or_else(|| {
        words.advance();
        [true, true]
    });
    Ok(Operation::Invert { probability, axes })
}
