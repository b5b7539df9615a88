//! From a map's units to metres on the ground.

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
/// Of the WGS 84 ellipsoid.
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;

/// A cell that is `degrees` wide and tall.
pub fn cell_at_latitude(degrees: [f64; 2], latitude: f64) -> [f64; 2] {
    let (sine, cosine) = libm::sincos(latitude.to_radians());
    let flattening = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
    let radius = EQUATORIAL_RADIUS / flattening.sqrt();
    [
        radius * cosine * degrees[0].to_radians(),
        radius * (1.0 - ECCENTRICITY_SQUARED) / flattening * degrees[1].to_radians(),
    ]
}

/// Web Mercator's metres are true only at the equator.
pub fn cell_in_web_mercator(size: [f64; 2], northing: f64) -> [f64; 2] {
    size.map(|length| length / libm::cosh(northing / EQUATORIAL_RADIUS))
}
