//! A GeoTIFF's keys, which tell its coordinate system.

use crate::place::{Body, Projection, System, epsg, wkt};
use crate::{Input, units};
use tiff::decoder::Decoder;
use tiff::tags::Tag;

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_CODE: u16 = 2048;
const ANGULAR_UNIT: u16 = 2054;
const ANGULAR_UNIT_SIZE: u16 = 2055;
const EQUATORIAL_RADIUS: u16 = 2057;
const POLAR_RADIUS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PROJECTED_CODE: u16 = 3072;
const CONVERSION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const STANDARD_PARALLEL: u16 = 3078;
const MERIDIANS: [u16; 3] = [3080, 3084, 3088];
const ORIGIN_LATITUDES: [u16; 2] = [3081, 3089];
const FALSE_NORTHINGS: [u16; 2] = [3083, 3087];
const SCALE: u16 = 3092;
const VERTICAL_CODE: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;

const PROJECTED_MODEL: u16 = 1;
const GEOGRAPHIC_MODEL: u16 = 2;
/// Other keys describe it.
const OWN: u16 = 32767;

pub struct Keys {
    /// After a first entry of versions, each is its id, the tag that holds its value or 0, a count, and the value or
    /// its index.
    directory: Vec<u16>,
    numbers: Vec<f64>,
    citations: String,
}

impl Keys {
    pub fn of(decoder: &mut Decoder<&mut dyn Input>) -> Self {
        let numbers = decoder.get_tag_f64_vec(Tag::GeoDoubleParamsTag);
        Self {
            directory: decoder.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default(),
            numbers: numbers.unwrap_or_default(),
            citations: decoder.get_tag_ascii_string(Tag::GeoAsciiParamsTag).unwrap_or_default(),
        }
    }

    /// Whether its coordinates are those of a cell's middle, and not of its corner.
    pub fn places_middles(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    pub fn height_unit_code(&self) -> Option<u16> {
        self.code(VERTICAL_UNIT).filter(|&code| ![0, OWN].contains(&code))
    }

    pub fn system(&self) -> Option<System> {
        let mut system = self.horizontal()?;
        let (code, of_code, size): (_, fn(_) -> _, _) = match system.projection {
            Projection::Angles => (
                self.code(ANGULAR_UNIT),
                units::degrees_of_code,
                self.number(&[ANGULAR_UNIT_SIZE]).map(f64::to_degrees),
            ),
            _ => (self.code(LINEAR_UNIT), units::metres_of_code, self.number(&[LINEAR_UNIT_SIZE])),
        };
        match (code.and_then(of_code).or(size), code) {
            (Some(unit), _) => system.unit = Some(unit),
            (None, Some(code)) if system.unit.is_none() => {
                system.doubt = Some(format!("the unit of its cells, of code {code}, is not known"));
            }
            _ => {}
        }
        let vertical = self.code(VERTICAL_CODE);
        system.height_unit = vertical.and_then(epsg::height_unit).or(system.height_unit).or(self.cited_unit(1));
        system.has_depths |= vertical.is_some_and(epsg::has_depths);
        Some(system)
    }

    fn horizontal(&self) -> Option<System> {
        let by_code = |key: u16| epsg::system(self.code(key)?);
        let by_text = || wkt::system(self.citations.split_once("ESRI PE String = ")?.1.split('|').next()?);
        let angles =
            || System { body: self.body(), ..by_code(GEOGRAPHIC_CODE).unwrap_or(System::of(Projection::Angles)) };
        let has = |keys: &[u16]| keys.iter().any(|&key| self.code(key).is_some());
        match self.code(MODEL_TYPE) {
            Some(GEOGRAPHIC_MODEL) => Some(System { projection: Projection::Angles, ..angles() }),
            _ if let Some(system) = by_code(PROJECTED_CODE).or_else(by_text) => Some(system),
            model if model == Some(PROJECTED_MODEL) || has(&[PROJECTED_CODE, METHOD, LINEAR_UNIT]) => {
                Some(self.projected())
            }
            _ => has(&[GEOGRAPHIC_CODE]).then(angles),
        }
    }

    fn projected(&self) -> System {
        let projection = match self.code(METHOD) {
            Some(7) => Projection::Mercator,
            Some(17) => Projection::Equirectangular,
            None | Some(1..=6 | 8..=16 | 18 | 22 | 26 | 27 | 9815) => Projection::Faithful,
            Some(_) => Projection::Other,
        };
        let unit = self.code(LINEAR_UNIT).and_then(units::metres_of_code).or(self.cited_unit(0));
        let unknown = self.code(PROJECTED_CODE).filter(|&code| code != OWN && unit.is_none());
        let zone =
            self.code(CONVERSION).filter(|code| (16001..=16160).contains(code)).map(|code| f64::from(code % 100));
        System {
            unit,
            body: self.body(),
            meridian: zone.map(epsg::meridian_of_zone).or(self.number(&MERIDIANS)).unwrap_or_default(),
            true_latitude: self.number(&[STANDARD_PARALLEL]).unwrap_or_default(),
            origin_latitude: self.number(&ORIGIN_LATITUDES).unwrap_or_default(),
            scale: self.number(&[SCALE]),
            false_northing: self.number(&FALSE_NORTHINGS).unwrap_or_default() * unit.unwrap_or(1.0),
            doubt: unknown
                .map(|code| format!("its system, EPSG:{code}, is not known, so its cells are taken as metres")),
            ..System::of(projection)
        }
    }

    fn body(&self) -> Body {
        match [EQUATORIAL_RADIUS, POLAR_RADIUS, INVERSE_FLATTENING].map(|key| self.number(&[key])) {
            [Some(radius), Some(polar), _] => Body::of_radii(radius, polar),
            [Some(radius), _, inverse] => Body::of_inverse_flattening(radius, inverse.unwrap_or_default()),
            _ => Body::EARTH,
        }
    }

    /// The name of a system tells its units, as in "A (ftUS) + B (ft)": those of its cells, and of its heights.
    fn cited_unit(&self, part: usize) -> Option<f64> {
        let name = self.citations.split('|').next()?.split(" + ").nth(part)?;
        let unit = name.rsplit_once('(').and_then(|(_, unit)| units::metres_of_name(unit));
        unit.or((part == 1).then_some(1.0))
    }

    fn entry(&self, id: u16, tag: u16) -> Option<u16> {
        self.directory.as_chunks::<4>().0.iter().skip(1).find(|key| key[..2] == [id, tag]).map(|key| key[3])
    }

    fn code(&self, id: u16) -> Option<u16> {
        self.entry(id, 0)
    }

    /// Of the first of `ids` that it has.
    fn number(&self, ids: &[u16]) -> Option<f64> {
        let index = ids.iter().find_map(|&id| self.entry(id, Tag::GeoDoubleParamsTag.to_u16()))?;
        self.numbers.get(usize::from(index)).copied()
    }
}
