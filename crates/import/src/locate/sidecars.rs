//! The files beside a map that tell its place: a world file, a `.prj`, and GDAL's `.aux.xml`.

use crate::place::{Placement, Projection, System, epsg, wkt};
use crate::{Folder, Header, units};
use std::io::Read;

/// Fills in what the map itself does not tell.
pub fn read(header: &mut Header, name: &str, folder: &dyn Folder) {
    let (stem, extension) = name.rsplit_once('.').filter(|(_, end)| !end.contains('/')).unwrap_or((name, ""));
    let ends: String = extension.chars().take(1).chain(extension.chars().last()).collect();
    let named = |ends: &[String]| {
        let cases = ends.iter().flat_map(|end| [end.to_lowercase(), end.to_uppercase()]);
        cases.map(|end| format!("{stem}.{end}")).find(|name| folder.has(name))
    };
    let notes = Some(format!("{name}.aux.xml")).filter(|name| folder.has(name));
    let notes = notes.and_then(|name| text(folder, &name).ok()).unwrap_or_default();
    let (size, doubts) = (header.size, &mut header.doubts_of_size);

    if header.placement.is_none() {
        let world_file = named(&[format!("{ends}w"), format!("{extension}w"), "wld".into()]);
        header.placement = parsed(folder, world_file, "six numbers", doubts, |text| {
            // It places the middle of the first cell.
            let [xx, yx, xy, yy, x, y] = numbers(text.replace(',', ".").split_whitespace())?;
            Some(Placement::new([x - (xx + xy) / 2.0, y - (yx + yy) / 2.0], [xx, yx], [xy, yy], size))
        })
        .or_else(|| {
            let [x, xx, xy, y, yx, yy] = numbers(element(&notes, "GeoTransform")?.split(','))?;
            Some(Placement::new([x, y], [xx, yx], [xy, yy], size))
        });
    }
    if header.placement.is_some() && header.system.is_none() {
        header.system = parsed(folder, named(&["prj".into()]), "a coordinate system", doubts, system)
            .or_else(|| wkt::system(&element(&notes, "SRS")?.replace("&quot;", "\"")));
    }
}

fn parsed<T>(
    folder: &dyn Folder,
    name: Option<String>,
    expected: &str,
    doubts: &mut Vec<String>,
    parse: impl FnOnce(&str) -> Option<T>,
) -> Option<T> {
    let name = name?;
    let found = text(folder, &name).and_then(|text| parse(&text).ok_or(format!("it does not hold {expected}")));
    found.map_err(|cause| doubts.push(format!("{name:?} beside it is left out ({cause})"))).ok()
}

/// What matters in these files is ASCII, so without its other bytes a text is the same in any encoding.
fn text(folder: &dyn Folder, name: &str) -> Result<String, String> {
    let mut bytes = Vec::new();
    folder.open(name)?.take(1 << 20).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    let letters = bytes.into_iter().filter(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    Ok(letters.map(char::from).collect())
}

fn numbers<'a>(words: impl Iterator<Item = &'a str>) -> Option<[f64; 6]> {
    let number = |word: &str| word.trim().parse().ok().filter(|number: &f64| number.is_finite());
    words.map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn element<'a>(xml: &'a str, tag: &str) -> Option<&'a str> {
    Some(xml.split_once(&format!("<{tag}"))?.1.split_once('>')?.1.split_once('<')?.0)
}

fn system(text: &str) -> Option<System> {
    let by_code = || epsg::system(text.trim().to_ascii_uppercase().strip_prefix("EPSG:")?.parse().ok()?);
    wkt::system(text).or_else(|| epsg::of_proj_text(text)).or_else(by_code).or_else(|| of_arc_info(text))
}

/// ESRI's older form: lines such as `Projection UTM` and `Units FEET`.
fn of_arc_info(text: &str) -> Option<System> {
    let text = text.to_ascii_lowercase();
    let value = |key: &str| text.split_whitespace().skip_while(|word| *word != key).nth(1);
    let metres = |name: &str| if name == "feet" { Some(units::SURVEY_FOOT) } else { units::metres_of_name(name) };
    let (projection, unit) = match (value("projection")?, value("units")) {
        ("geographic", Some("ds")) => (Projection::Angles, 1.0 / 3600.0),
        ("geographic", None | Some("dd")) => (Projection::Angles, 1.0),
        ("utm" | "stateplane" | "transverse" | "albers" | "lambert", unit) => {
            (Projection::Faithful, unit.map_or(Some(1.0), metres)?)
        }
        (_, unit) => (Projection::Other, metres(unit?)?),
    };
    let meridian = value("zone").and_then(|zone| zone.parse().ok()).map_or(0.0, epsg::meridian_of_zone);
    Some(System { unit: Some(unit), meridian, height_unit: value("zunits").and_then(metres), ..System::of(projection) })
}
