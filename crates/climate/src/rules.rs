//! What a job chooses.

/// Where on its planet the ground lies, and how that differs from Earth.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// Of the first row and the last, in degrees north.
    pub latitudes: [f32; 2],
    /// The compass bearing that the wind blows from. By default, that of each latitude's belt.
    pub wind: Option<f32>,
    /// In °C, added everywhere.
    pub warming: f32,
    /// It multiplies the rain.
    pub rainfall_factor: f32,
    /// In °C for each 1000 m.
    pub lapse_rate: f32,
    /// Ground at or below it is sea.
    pub sea_level: Option<f32>,
    /// Of how the belts wander on a wide map.
    pub seed: u64,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            latitudes: [45.0; 2],
            wind: None,
            warming: 0.0,
            rainfall_factor: 1.0,
            lapse_rate: 6.5,
            sea_level: Some(0.0),
            seed: 0,
        }
    }
}

impl Rules {
    /// Above the sea, whose surface has the weather of height 0.
    #[inline]
    pub(crate) fn altitude(&self, height: f32) -> f32 {
        heightmap_field::higher(height - self.sea_level.unwrap_or(0.0), 0.0)
    }

    #[inline]
    pub(crate) fn is_sea(&self, height: f32) -> bool {
        self.sea_level.is_some_and(|level| height <= level)
    }
}
