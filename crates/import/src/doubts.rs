//! Signs that a file has been misread. Ground is smooth and has no lone extremes, so a reading that is much rougher
//! than another is probably the wrong one.

use crate::header::Format;
use crate::heights::Reading;
use crate::samples::{Number, Samples};
use crate::{ByteOrder, Channel, Encoding, Header};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// What programs write for no data, and what some of them become when read without their sign.
const USUAL_MARKS: [f32; 11] =
    [-9999.0, -9999.9, -99_999.0, -999_999.0, -32_768.0, -32_767.0, 32_767.0, 32_768.0, 55_537.0, 65_535.0, 99_999.0];
const HEIGHTS_ON_EARTH: RangeInclusive<f32> = -11_500.0..=9500.0;
const ACROSS: [usize; 2] = [1, 0];
const DOWN: [usize; 2] = [0, 1];

/// The first only, since one misreading looks like several.
pub fn about(header: &Header, samples: &Samples) -> Option<String> {
    let reading = Reading::new(header, samples);
    byte_order(header, samples)
        .or_else(|| encoding(header, samples, &reading))
        .or_else(|| channel(header, samples, &reading))
        .or_else(|| no_data(header, &reading))
        .or_else(|| width(header, &reading))
        .or_else(|| signed(header, &reading))
        .or_else(|| units(header, &reading))
        .or_else(|| depths(header, &reading))
}

/// Up to 256 × 256 cells, spread evenly, that have a neighbour at `step`.
fn probes(header: &Header, step: [usize; 2]) -> impl Iterator<Item = usize> {
    let width = header.size[0];
    let along = |axis: usize| (0..header.size[axis] - step[axis]).step_by(header.size[axis].div_ceil(256));
    let columns = along(0);
    along(1).flat_map(move |row| columns.clone().map(move |column| row * width + column))
}

/// The mean step between neighbours, over the mean distance from the mean: about 1.3 for noise, and near 0 for ground.
/// `None` if it is flat, or too small to tell.
fn roughness(header: &Header, step: [usize; 2], value: impl Fn(usize) -> Option<f32>) -> Option<f64> {
    let pair = |cell: usize| Some([value(cell)?, value(cell + step[0] + step[1] * header.size[0])?].map(f64::from));
    let pairs: Vec<[f64; 2]> = probes(header, step).filter_map(pair).collect();
    let mean = pairs.iter().map(|[own, _]| own).sum::<f64>() / pairs.len() as f64;
    let spread: f64 = pairs.iter().map(|[own, _]| (own - mean).abs()).sum();
    (pairs.len() >= 64 && spread > 0.0)
        .then(|| pairs.iter().map(|[own, next]| (own - next).abs()).sum::<f64>() / spread)
}

pub fn roughness_both_ways(header: &Header, value: impl Fn(usize) -> Option<f32>) -> Option<f64> {
    Some(roughness(header, ACROSS, &value)? + roughness(header, DOWN, &value)?)
}

fn byte_order(header: &Header, samples: &Samples) -> Option<String> {
    if !matches!(header.format, Format::Hgt | Format::Raw(Number::U16 | Number::F32)) {
        return None;
    }
    let (other, name) = match samples.byte_order {
        ByteOrder::Little => (ByteOrder::Big, "big"),
        ByteOrder::Big => (ByteOrder::Little, "little"),
    };
    let looks_swapped = if samples.number == Number::F32 {
        // Its exponent would be anything. The largest floats are left out, since they mark holes.
        let is_absurd = |size: f32| (size > 0.0 && size < 1e-15) || (1e15..1e38).contains(&size);
        let sizes: Vec<f32> =
            probes(header, [0, 0]).map(|cell| samples.get(cell, 0).abs()).filter(|&size| size != 0.0).collect();
        3 * sizes.iter().filter(|&&size| is_absurd(size)).count() > sizes.len()
    } else {
        let with_sign = |value: f32| if header.options.is_signed { f32::from(value as i32 as i16) } else { value };
        let in_order = |order| roughness_both_ways(header, |cell| Some(with_sign(samples.get_in(order, cell, 0))));
        2.0 * in_order(other)? < in_order(samples.byte_order)?
    };
    looks_swapped
        .then(|| format!("it looks like noise, or as if its bytes were swapped; try \"byte_order\": \"{name}\""))
}

fn encoding(header: &Header, samples: &Samples, reading: &Reading) -> Option<String> {
    if !header.has_24_bit_colour() || header.request.channel.is_some() {
        return None;
    }
    let decoded = |encoding: Encoding, cell: usize| {
        let is_transparent = header.channel_count == 4 && samples.get(cell, 3) == 0.0;
        (!is_transparent).then(|| encoding.height([0, 1, 2].map(|colour| samples.get(cell, colour))))
    };
    let is_earthly = |encoding: Encoding| {
        let heights: Vec<f32> = probes(header, [0, 0]).filter_map(|cell| decoded(encoding, cell)).collect();
        10 * heights.iter().filter(|height| HEIGHTS_ON_EARTH.contains(height)).count() > 9 * heights.len()
    };
    let fitting = Encoding::ALL.into_iter().find(|&(encoding, _)| is_earthly(encoding));
    match (header.request.encoding, fitting) {
        (Some(own), _) if is_earthly(own) => None,
        (Some(_), Some((_, name))) => Some(format!("its heights are not of this earth; try \"encoding\": \"{name}\"")),
        (Some(_), None) => Some("its heights are not of this earth; try it without \"encoding\"".into()),
        (None, None) => None,
        (None, Some((encoding, name))) => {
            let as_shades = roughness_both_ways(header, |cell| reading.value(cell))?;
            (2.0 * roughness_both_ways(header, |cell| decoded(encoding, cell))? < as_shades)
                .then(|| format!("its colours look like encoded heights; try \"encoding\": \"{name}\""))
        }
    }
}

fn channel(header: &Header, samples: &Samples, reading: &Reading) -> Option<String> {
    let varies = |value: &dyn Fn(usize) -> Option<f32>| {
        let mut values = (0..header.cell_count()).filter_map(value);
        values.next().is_some_and(|first| values.any(|value| value != first))
    };
    if header.channel_count == 1 || header.request.encoding.is_some() || varies(&|cell| reading.value(cell)) {
        return None;
    }
    let holds_heights = |&(channel, _): &(Channel, &str)| {
        header.index_of(channel).is_some_and(|index| varies(&|cell| Some(samples.get(cell, index))))
    };
    let (_, name) = Channel::ALL.into_iter().find(holds_heights)?;
    Some(format!("it is flat as read, but its {name} channel is not; try \"channel\": \"{name}\""))
}

fn no_data(header: &Header, reading: &Reading) -> Option<String> {
    let (mut marks, mut lowest, mut highest) = (Vec::new(), f32::MAX, f32::MIN);
    for value in (0..header.cell_count()).filter_map(|cell| reading.value(cell)) {
        if value.abs() < 9999.0 || !(value.abs() > 1e30 || USUAL_MARKS.contains(&value)) {
            (lowest, highest) = (lowest.min(value), highest.max(value));
        } else if marks.len() < USUAL_MARKS.len() && !marks.contains(&value) {
            marks.push(value);
        }
    }
    let span = highest - lowest;
    let mark = marks.into_iter().find(|&mark| span > 0.0 && (mark < lowest - span / 2.0 || mark > highest + span))?;
    let mark = if mark.abs() > 1e30 { format!("{mark:e}") } else { mark.to_string() };
    Some(format!(
        "it holds {mark}, far from its other values of {lowest} to {highest}; if that marks holes, set \"no_data\": {mark}"
    ))
}

fn signed(header: &Header, reading: &Reading) -> Option<String> {
    if header.white != Some(65535.0) || header.options.is_signed {
        return None;
    }
    let values = probes(header, [0, 0]).filter_map(|cell| reading.value(cell));
    let values: BTreeSet<i16> = values.map(|value| value as u16 as i16).filter(|&value| value != i16::MIN).collect();
    let are_earthly = values.iter().all(|&value| HEIGHTS_ON_EARTH.contains(&value.into()));
    (are_earthly && values.range(..0).count() >= 3 && values.range(0..).count() >= 1).then(|| {
        "its values are all nearly black or nearly white, as heights about 0 would be; try \"signed\": true".into()
    })
}

fn units(header: &Header, reading: &Reading) -> Option<String> {
    if !header.options.doubts_shades || header.holds_real_heights() {
        return None;
    }
    let values = || probes(header, [0, 0]).filter_map(|cell| reading.value(cell));
    let (lowest, highest) = (values().reduce(f32::min)?, values().reduce(f32::max)?);
    let is_dark = header.white == Some(65535.0) && highest <= *HEIGHTS_ON_EARTH.end();
    (lowest < highest && (is_dark || header.cell_size.is_some())).then(|| {
        format!(
            "its values of about {lowest} to {highest} are read as shades; if they are real heights, set \"units\": \
             \"metres\", and otherwise \"min\" and \"max\""
        )
    })
}

fn depths(header: &Header, reading: &Reading) -> Option<String> {
    if header.options.has_depths.is_some() || reading.is_depth || !header.holds_real_heights() {
        None
    } else if header.says_depths {
        Some("it says that it holds depths, but most are negative, so they are read as heights; set \"depths\"".into())
    } else {
        (header.hints_at_depths && !reading.is_mostly_negative())
            .then(|| "its band is called a depth, but is read as heights; try \"depths\": true".into())
    }
}

fn width(header: &Header, reading: &Reading) -> Option<String> {
    if !matches!(header.format, Format::Raw(_)) {
        return None;
    }
    let [across, down] = [ACROSS, DOWN].map(|step| roughness(header, step, |cell| reading.value(cell)));
    (across? > 0.0 && down? > (8.0 * across?).max(0.4))
        .then(|| format!("its rows do not follow on from each other at {} cells each; set \"width\"", header.size[0]))
}
