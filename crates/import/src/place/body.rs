//! The shape of a planet, and lengths on it.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Body {
    pub equatorial_radius: f64,
    eccentricity_squared: f64,
}

impl Default for Body {
    fn default() -> Self {
        Self::EARTH
    }
}

impl Body {
    /// The WGS 84 ellipsoid.
    pub const EARTH: Self = Self { equatorial_radius: 6_378_137.0, eccentricity_squared: 0.006_694_379_990_14 };

    pub fn of_radii(equatorial: f64, polar: f64) -> Self {
        Self { equatorial_radius: equatorial, eccentricity_squared: 1.0 - (polar / equatorial) * (polar / equatorial) }
    }

    /// A sphere's is written as 0.
    pub fn of_inverse_flattening(radius: f64, inverse: f64) -> Self {
        Self::of_radii(radius, if inverse > 1.0 { radius - radius / inverse } else { radius })
    }

    pub fn as_sphere(self) -> Self {
        Self { eccentricity_squared: 0.0, ..self }
    }

    /// A cell that is `degrees` wide and tall. The earth's many ellipsoids and spheres all stand for the same ground.
    pub fn cell_at_latitude(self, degrees: [f64; 2], latitude: f64) -> [f64; 2] {
        let is_earth = (self.equatorial_radius / Self::EARTH.equatorial_radius - 1.0).abs() < 0.002;
        let Self { equatorial_radius, eccentricity_squared } = if is_earth { Self::EARTH } else { self };
        let (sine, cosine) = libm::sincos(latitude.to_radians());
        let flattening = 1.0 - eccentricity_squared * sine * sine;
        let radius = equatorial_radius / flattening.sqrt();
        [
            radius * cosine * degrees[0].to_radians(),
            radius * (1.0 - eccentricity_squared) / flattening * degrees[1].to_radians(),
        ]
    }

    /// The radius of a parallel over the equator's. The latitude is in radians.
    pub fn share_of_equator(self, latitude: f64) -> f64 {
        let (sine, cosine) = libm::sincos(latitude);
        cosine / (1.0 - self.eccentricity_squared * sine * sine).sqrt()
    }

    /// How much longer than on the ground things are on a Mercator map that is true at the equator.
    pub fn stretch_of_mercator(self, northing: f64) -> f64 {
        let isometric = northing / self.equatorial_radius;
        if self.eccentricity_squared <= 0.0 {
            return libm::cosh(isometric);
        }
        let eccentricity = self.eccentricity_squared.sqrt();
        let closer = |latitude: f64| {
            libm::atan(libm::sinh(isometric + eccentricity * libm::atanh(eccentricity * libm::sin(latitude))))
        };
        1.0 / self.share_of_equator((0..8).fold(0.0, |latitude, _| closer(latitude)))
    }
}
