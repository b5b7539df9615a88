//! What GeoTIFF and GDAL add to a TIFF: its place, the meaning of its values, and the mark of holes.

use super::geo_keys::Keys;
use crate::place::Placement;
use crate::{Header, Input, units};
use tiff::decoder::Decoder;
use tiff::tags::Tag;

/// GDAL's notes, such as `<Item name="SCALE" sample="0" role="scale">0.1</Item>`.
pub struct Notes(String);

impl Notes {
    pub fn of(decoder: &mut Decoder<&mut dyn Input>) -> Self {
        Self(decoder.get_tag_ascii_string(Tag::Unknown(42112)).unwrap_or_default())
    }

    pub fn description(&self, band: usize) -> &str {
        self.item("role", "description", band).unwrap_or_default()
    }

    /// One that names no band is about them all.
    fn item(&self, attribute: &str, wanted: &str, band: usize) -> Option<&str> {
        let (wanted, band) = (format!("{attribute}=\"{wanted}\""), format!("sample=\"{band}\""));
        let mut items = self.0.split("<Item").filter_map(|item| item.split_once('>'));
        let (_, rest) =
            items.find(|(tag, _)| tag.contains(&wanted) && (tag.contains(&band) || !tag.contains("sample=")))?;
        Some(rest.split_once('<')?.0.trim())
    }
}

/// Fills in what holds for all bands, and says whether the file has any of these tags.
pub fn read_place(decoder: &mut Decoder<&mut dyn Input>, keys: &Keys, notes: &Notes, header: &mut Header) -> bool {
    let no_data = decoder.get_tag_ascii_string(Tag::GdalNodata).ok();
    header.no_data = no_data.and_then(|text| text.trim().parse::<f64>().ok()).map(|mark| mark as f32);
    header.system = keys.system();
    header.placement = placement(decoder, header.size)
        .map(|own| Placement { corner: if keys.places_middles() { own.point([-0.5; 2]) } else { own.corner }, ..own });
    let has = |tag| decoder.find_tag(tag).is_ok_and(|value| value.is_some());
    header.tells_place =
        header.placement.is_none() || [Tag::ModelTiepointTag, Tag::ModelTransformationTag].into_iter().any(has);
    header.placement.is_some() || header.no_data.is_some() || notes.0.contains("role=\"scale\"")
}

/// Fills in what the values of `band` mean.
pub fn read_meaning(keys: &Keys, notes: &Notes, band: usize, header: &mut Header) {
    let number = |role: &str| notes.item("role", role, band)?.parse::<f64>().ok().filter(|number| number.is_finite());
    header.scale_and_offset = [number("scale").unwrap_or(1.0), number("offset").unwrap_or(0.0)];

    let name = notes.item("role", "unittype", band).or(notes.item("name", "units", band));
    let name = name.filter(|name| !["", "unspecified", "unknown"].contains(&&*name.to_ascii_lowercase()));
    let (code, by_name) = (keys.height_unit_code(), name.and_then(units::metres_of_name));
    let by_code = code.and_then(units::metres_of_code);
    header.height_unit = by_code.or(by_name);
    header.doubt_of_unit = match (name, code) {
        (Some(name), _) if by_code.zip(by_name).is_some_and(|(code, name)| (code / name - 1.0).abs() > 1e-4) => {
            Some(format!("its band is in {name:?}, but the unit of its system counts"))
        }
        (Some(name), _) if header.height_unit.is_none() => {
            Some(format!("the unit of its heights, {name:?}, is not known"))
        }
        (_, Some(code)) if header.height_unit.is_none() => {
            Some(format!("the unit of its heights, of code {code}, is not known"))
        }
        _ => None,
    };
    header.says_depths = notes.item("name", "positive", band).is_some_and(|way| way.eq_ignore_ascii_case("down"));
    header.hints_at_depths = notes.description(band).to_ascii_lowercase().contains("depth");
}

fn placement(decoder: &mut Decoder<&mut dyn Input>, size: [usize; 2]) -> Option<Placement> {
    let mut numbers = |tag| decoder.get_tag_f64_vec(tag).unwrap_or_default();
    let tags = [Tag::ModelPixelScaleTag, Tag::ModelTiepointTag, Tag::ModelTransformationTag].map(&mut numbers);
    let (corner, per_column, per_row) = match tags.each_ref().map(Vec::as_slice) {
        [&[across, down, ..], &[column, row, _, x, y, ..], _] => {
            ([x - column * across, y + row * down], [across, 0.0], [0.0, -down])
        }
        [_, _, &[xx, xy, _, x, yx, yy, _, y, ..]] => ([x, y], [xx, yx], [xy, yy]),
        [&[across, down, ..], ..] => ([0.0; 2], [across, 0.0], [0.0, -down]),
        _ => return None,
    };
    Some(Placement::new(corner, per_column, per_row, size))
}
