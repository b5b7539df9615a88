//! Fits what the user asks for to what the file holds.

use crate::header::Format;
use crate::place::Projection;
use crate::{Channel, Header, Request};

impl Header {
    /// Takes a channel that names no band as a colour.
    pub(crate) fn fit_channel(&mut self) -> Result<(), String> {
        let Some(wanted) = self.options.channel.as_deref() else { return Ok(()) };
        self.request.channel = Channel::called(wanted).filter(|_| !self.has_named_band);
        if self.has_named_band || self.request.channel.is_some() {
            return Ok(());
        }
        let own = if self.band_names.is_empty() { String::new() } else { format!(", {}", self.list_of_bands()) };
        Err(format!("it has no channel {wanted:?}; allowed: red, green, blue, alpha{own}"))
    }

    /// Makes real heights come out in metres.
    pub(crate) fn fit_unit(&mut self) {
        let system = self.system.clone().unwrap_or_default();
        let unit = self.options.unit.or(self.height_unit).or(system.height_unit);
        self.scale_and_offset = self.scale_and_offset.map(|number| number * unit.unwrap_or(1.0));
        self.says_depths |= system.has_depths;
        let of_cells = system.unit.filter(|&own| system.projection != Projection::Angles && (own - 1.0).abs() > 1e-3);
        let unlike_cells = of_cells.filter(|_| unit.is_none()).map(|metres| {
            let name = if (0.3..0.31).contains(&metres) { "feet".into() } else { format!("units of {metres} m") };
            format!("its cells are measured in {name}, but its heights have no unit")
        });
        if let Some(doubt) = self.doubt_of_unit.take().or(unlike_cells)
            && self.options.unit.is_none()
            && self.holds_real_heights()
        {
            let taken = if unit.is_none() { ", so they are taken as metres" } else { "" };
            self.oddities.push(format!("{doubt}{taken}; set \"units\""));
        }
    }

    pub(crate) fn check_request(&self) -> Result<(), String> {
        let (Request { size, byte_order, channel, encoding, .. }, [width, height]) = (self.request, self.size);
        if size.iter().zip(self.size).any(|(stated, found)| stated.is_some_and(|stated| stated != found)) {
            return Err(format!("it has {width}×{height} cells, which is not the stage's width and height"));
        }
        let clash = if byte_order.is_some() && !matches!(self.format, Format::Hgt | Format::Raw(_)) {
            "its format fixes the order of its bytes; remove byte_order"
        } else if encoding.is_some() && self.options.channel.is_some() {
            "an encoding uses all three colours; remove channel"
        } else if encoding.is_some() && !self.has_24_bit_colour() {
            "an encoding needs a picture with 8 bits each of red, green and blue"
        } else if channel.is_some_and(|channel| self.index_of(channel).is_none()) {
            "it has no alpha channel"
        } else if self.options.is_signed && self.white != Some(65535.0) {
            "only 16-bit shades can be given a sign; remove signed"
        } else if self.options.has_depths == Some(true) && !self.holds_real_heights() {
            "shades are no depths; set units too"
        } else {
            return Ok(());
        };
        Err(format!("{clash} (found: {self})"))
    }
}
