//! As much of a coordinate system as tells the size of a cell and the meaning of a height.

use super::Body;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Projection {
    /// x and y are longitude and latitude.
    Angles,
    /// One that keeps lengths to a few parts in a hundred, where it is meant to be used.
    #[default]
    Faithful,
    Mercator,
    Equirectangular,
    Other,
}

#[derive(Clone, Debug, Default)]
pub struct System {
    pub projection: Projection,
    /// In metres, or for angles in degrees. By default 1.
    pub unit: Option<f64>,
    pub body: Body,
    /// In degrees. The first only tells one zone from the next.
    pub meridian: f64,
    pub true_latitude: f64,
    pub origin_latitude: f64,
    pub scale: Option<f64>,
    /// In metres.
    pub false_northing: f64,
    /// In metres.
    pub height_unit: Option<f64>,
    pub has_depths: bool,
    /// What was not understood, as a phrase about the file.
    pub doubt: Option<String>,
}

impl System {
    pub fn of(projection: Projection) -> Self {
        Self { projection, ..Self::default() }
    }

    /// The metres on the ground of a cell that is `size` in its units, and lies at `y`.
    pub fn measure(&self, size: [f64; 2], y: f64) -> [f64; 2] {
        let unit = self.unit.unwrap_or(1.0);
        let (size, northing) = (size.map(|length| length * unit), y * unit - self.false_northing);
        match self.projection {
            Projection::Angles => self.body.cell_at_latitude(size, y * unit),
            Projection::Faithful | Projection::Other => size,
            Projection::Mercator => {
                let scale = self.scale.filter(|_| self.true_latitude == 0.0);
                let scale = scale.unwrap_or(self.body.share_of_equator(self.true_latitude.to_radians()));
                size.map(|length| length / (scale * self.body.stretch_of_mercator(northing / scale)))
            }
            Projection::Equirectangular => {
                let degrees = |length: f64| (length / self.body.equatorial_radius).to_degrees();
                let across = size[0] / libm::cos(self.true_latitude.to_radians());
                self.body.cell_at_latitude([across, size[1]].map(degrees), self.origin_latitude + degrees(northing))
            }
        }
    }

    /// Whether the same coordinates are the same place in both, as far as can be told.
    pub fn matches(&self, other: &Self) -> bool {
        let marks = |own: &Self| [own.unit.unwrap_or(1.0), own.meridian / 1e3, own.false_northing / 1e9];
        let are_close = marks(self).into_iter().zip(marks(other)).all(|(own, other)| (own - other).abs() < 1e-7);
        self.projection == other.projection && are_close
    }
}
