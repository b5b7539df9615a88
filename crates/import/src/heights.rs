//! From a file's numbers to heights.

use crate::samples::Samples;
use crate::{Channel, Header};
use heightmap_field::HeightRange;

/// A file's cells.
#[derive(Clone, Debug)]
pub struct Heights {
    /// Row by row from the top. A hole is NaN.
    pub heights: Vec<f32>,
    /// Fewer than there are cells.
    pub hole_count: usize,
    /// Signs that the file has been misread. Each is a phrase about "it" that names the key to set.
    pub doubts: Vec<String>,
}

/// How one value is made of a cell's channels.
pub struct Reading<'a> {
    header: &'a Header,
    samples: &'a Samples,
    /// They are summed.
    channels: std::ops::Range<usize>,
    /// Whether a real height is the value's opposite.
    pub is_depth: bool,
}

impl<'a> Reading<'a> {
    /// Without a channel: the mean of a picture's colours, or the first channel of any other file.
    pub fn new(header: &'a Header, samples: &'a Samples) -> Self {
        let channels = match header.request.channel.and_then(|channel| header.index_of(channel)) {
            Some(index) => index..index + 1,
            None if header.channel_count >= 3 && !header.holds_real_heights() => 0..3,
            None => 0..1,
        };
        let reading = Self { header, samples, channels, is_depth: false };
        // Many files that say so hold heights all the same.
        let is_depth = header.options.has_depths.unwrap_or_else(|| header.says_depths && !reading.is_mostly_negative());
        Self { is_depth, ..reading }
    }

    pub fn is_mostly_negative(&self) -> bool {
        let [scale, offset] = self.header.scale_and_offset;
        let values = (0..self.header.cell_count()).filter_map(|cell| self.value(cell));
        values.map(|value| (f64::from(value) * scale + offset).total_cmp(&0.0) as i64).sum::<i64>() < 0
    }

    /// In the terms of `no_data`. `None` for a hole.
    pub fn value(&self, cell: usize) -> Option<f32> {
        let Header { request, options, white, .. } = self.header;
        let is_clear_a_hole = request.encoding.is_some()
            || (options.makes_heights_real() && white.is_some() && request.channel != Some(Channel::Alpha));
        if self.samples.is_hole(cell) || (is_clear_a_hole && self.alpha(cell) == Some(0.0)) {
            return None;
        }
        let value = match request.encoding {
            Some(encoding) => encoding.height([0, 1, 2].map(|colour| self.samples.get(cell, colour))),
            None if options.is_signed && white.is_some() => f32::from(self.sum(cell) as u16 as i16),
            None => (self.sum(cell) / self.channels.len() as f64) as f32,
        };
        // People, and some programs, round the largest float when they write it.
        let marks = |mark: f32| value == mark || (mark.abs() > 1e30 && (value / mark - 1.0).abs() < 0.01);
        let is_hole = self.header.no_data.is_some_and(marks)
            || self.header.request.no_data.is_some_and(|mark| marks(mark as f32));
        (value.is_finite() && !is_hole).then_some(value)
    }

    fn sum(&self, cell: usize) -> f64 {
        self.channels.clone().map(|channel| f64::from(self.samples.get(cell, channel))).sum()
    }

    fn alpha(&self, cell: usize) -> Option<f32> {
        Some(self.samples.get(cell, self.header.index_of(Channel::Alpha)?))
    }

    /// `opacity` darkens a picture.
    fn height(&self, cell: usize, range: HeightRange, opacity: f64) -> Option<f32> {
        let (value, [scale, offset]) = (self.value(cell)?, self.header.scale_and_offset);
        Some(match self.header.white.filter(|_| !self.header.holds_real_heights()) {
            Some(white) => {
                let most = f64::from(white) * self.channels.len() as f64;
                (f64::from(range.min) + f64::from(range.span()) * (self.sum(cell) * opacity) / most) as f32
            }
            None if self.is_depth => range.clamp((0.0 - (f64::from(value) * scale + offset)) as f32),
            None if [scale, offset] == [1.0, 0.0] => range.clamp(value),
            None => range.clamp((f64::from(value) * scale + offset) as f32),
        })
    }
}

impl Heights {
    /// It has no doubts.
    pub(crate) fn new(heights: Vec<f32>) -> Result<Self, String> {
        let hole_count = heights.iter().filter(|height| height.is_nan()).count();
        if hole_count == heights.len() {
            return Err("it has no height at all: every cell is NaN or marked as having no data".into());
        }
        Ok(Self { heights, hole_count, doubts: Vec::new() })
    }
}

pub fn of(header: &Header, samples: &Samples, range: HeightRange) -> Vec<f32> {
    let reading = Reading::new(header, samples);
    (0..header.cell_count()).map(|cell| reading.height(cell, range, 1.0).unwrap_or(f32::NAN)).collect()
}

pub fn weights(header: &Header, samples: &Samples) -> Vec<f32> {
    let reading = Reading::new(header, samples);
    let weight = |cell: usize| {
        let opacity =
            reading.alpha(cell).zip(header.white).map_or(1.0, |(alpha, white)| f64::from(alpha) / f64::from(white));
        reading.height(cell, HeightRange::new(0.0, 1.0), opacity).unwrap_or(0.0)
    };
    (0..header.cell_count()).map(weight).collect()
}
