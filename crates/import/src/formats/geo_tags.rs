//! What GeoTIFF and GDAL add to a TIFF: the size of a cell, the unit of heights, and the mark of holes.

use crate::{Header, Input, earth};
use tiff::decoder::Decoder;
use tiff::tags::Tag;

const GDAL_METADATA: Tag = Tag::Unknown(42112);

const FOOT: f64 = 0.3048;
const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

const MODEL_TYPE: u16 = 1024;
const GEOGRAPHIC_MODEL: u16 = 2;
const PROJECTION: u16 = 3072;
const WEB_MERCATOR: u16 = 3857;
const LINEAR_UNIT: u16 = 3076;
const VERTICAL_UNIT: u16 = 4099;

/// Fills in `header`, and says whether the file has any of these tags.
pub fn read(decoder: &mut Decoder<&mut dyn Input>, header: &mut Header) -> bool {
    let no_data = decoder.get_tag_ascii_string(Tag::GdalNodata).ok();
    header.no_data = no_data.and_then(|text| text.trim().parse::<f64>().ok()).map(|mark| mark as f32);
    let metadata = decoder.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
    let number = |role: &str| item(&metadata, role)?.parse::<f64>().ok().filter(|number| number.is_finite());
    let (scale, offset) = (number("scale"), number("offset"));

    let keys = decoder.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    // Each is its id, 0 if its value follows, a count, and the value.
    let key = |id: u16| keys.as_chunks::<4>().0.iter().skip(1).find(|key| key[..2] == [id, 0]).map(|key| key[3]);
    // GeoTIFF 1.1 leaves out the units that a known system implies, but its name tells them, as in "A (ft) + B (ft)".
    let citation = decoder.get_tag_ascii_string(Tag::GeoAsciiParamsTag).unwrap_or_default();
    let mut cited = citation
        .split('|')
        .next()
        .unwrap_or_default()
        .split(" + ")
        .map(|name| name.rsplit_once('(').map_or(1.0, |(_, unit)| metres_of_name(unit.trim_end_matches(')'))));
    let across = key(LINEAR_UNIT).map(metres_of_code).or(cited.next()).unwrap_or(1.0);
    let up =
        key(VERTICAL_UNIT).map(metres_of_code).or(item(&metadata, "unittype").map(metres_of_name)).or(cited.next());
    header.scale_and_offset = [scale.unwrap_or(1.0), offset.unwrap_or(0.0)].map(|number| number * up.unwrap_or(1.0));
    if up.is_none() && across != 1.0 {
        header
            .oddities
            .push("its cells are measured in feet, but its heights have no unit and are taken as metres".into());
    }

    let placement = placement(decoder, header.size);
    if let Some(Placement { cell, middle_y, is_south_first }) = placement {
        header.cell_size = Some(match (key(MODEL_TYPE), key(PROJECTION)) {
            (Some(GEOGRAPHIC_MODEL), _) => earth::cell_at_latitude(cell, middle_y),
            (_, Some(WEB_MERCATOR)) => earth::cell_in_web_mercator(cell, middle_y),
            _ => cell.map(|length| length * across),
        });
        header.is_south_first = is_south_first;
    }
    placement.is_some() || header.no_data.is_some() || scale.is_some()
}

/// By EPSG's code.
fn metres_of_code(code: u16) -> f64 {
    match code {
        9002 => FOOT,
        9003 => SURVEY_FOOT,
        _ => 1.0,
    }
}

fn metres_of_name(unit: &str) -> f64 {
    match &*unit.to_ascii_lowercase() {
        "ft" | "foot" | "feet" => FOOT,
        "ftus" | "us survey foot" => SURVEY_FOOT,
        _ => 1.0,
    }
}

/// The first of GDAL's items like `<Item name="SCALE" sample="0" role="scale">0.1</Item>`.
fn item<'a>(metadata: &'a str, role: &str) -> Option<&'a str> {
    let (_, rest) = metadata.split_once(&format!("role=\"{role}\""))?;
    Some(rest.split_once('>')?.1.split_once('<')?.0.trim())
}

/// In the file's own units.
#[derive(Clone, Copy)]
struct Placement {
    cell: [f64; 2],
    middle_y: f64,
    is_south_first: bool,
}

fn placement(decoder: &mut Decoder<&mut dyn Input>, size: [usize; 2]) -> Option<Placement> {
    let mut numbers = |tag| decoder.get_tag_f64_vec(tag).unwrap_or_default();
    let tags = [Tag::ModelPixelScaleTag, Tag::ModelTiepointTag, Tag::ModelTransformationTag].map(&mut numbers);
    // What a step to the next column and to the next row adds to x and y, and the y of the top left corner.
    let ([per_column, per_row], top) = match tags.each_ref().map(Vec::as_slice) {
        [&[across, down, ..], &[_, row, _, _, y, ..], _] => ([[across, 0.0], [0.0, -down]], y + row * down),
        [_, _, &[xx, xy, _, _, yx, yy, _, y, ..]] => ([[xx, yx], [xy, yy]], y),
        [&[across, down, ..], ..] => ([[across, 0.0], [0.0, -down]], 0.0),
        _ => return None,
    };
    Some(Placement {
        cell: [per_column, per_row].map(|[x, y]| libm::hypot(x, y)),
        middle_y: top + (per_column[1] * size[0] as f64 + per_row[1] * size[1] as f64) / 2.0,
        is_south_first: per_row[1] > 0.0,
    })
}
