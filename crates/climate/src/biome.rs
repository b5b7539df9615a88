//! Whittaker's diagram (Communities and Ecosystems, 1975), cut into rectangles, with ice and the sea added.

/// A kind of country.
#[derive(Debug, PartialEq)]
pub struct Biome {
    /// A plain identifier.
    pub name: &'static str,
    /// In °C.
    pub colder_than: f32,
    /// In mm a year.
    pub drier_than: f32,
    /// sRGB, for a map.
    pub color: [u8; 3],
}

const fn biome(name: &'static str, colder_than: f32, drier_than: f32, color: [u8; 3]) -> Biome {
    Biome { name, colder_than, drier_than, color }
}

const ANY: f32 = f32::INFINITY;

/// The sea comes first. Land is of the first of the others whose limits it keeps.
pub static BIOMES: [Biome; 13] = [
    biome("sea", ANY, ANY, [44, 88, 144]),
    biome("ice", -8.0, ANY, [240, 244, 250]),
    biome("tundra", -2.0, ANY, [160, 164, 148]),
    biome("cold_desert", 12.0, 200.0, [200, 186, 160]),
    biome("grassland", 12.0, 400.0, [190, 196, 112]),
    biome("boreal_forest", 4.0, ANY, [62, 110, 96]),
    biome("desert", ANY, 300.0, [236, 206, 142]),
    biome("shrubland", 19.0, 580.0, [176, 146, 92]),
    biome("temperate_forest", 19.0, 2000.0, [92, 150, 78]),
    biome("temperate_rainforest", 19.0, ANY, [36, 124, 104]),
    biome("savanna", ANY, 1100.0, [206, 180, 72]),
    biome("tropical_seasonal_forest", ANY, 1800.0, [118, 164, 44]),
    biome("tropical_rainforest", ANY, ANY, [22, 104, 40]),
];

/// The climate of one place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weather {
    /// The year's mean, in °C.
    pub temperature: f32,
    /// In mm a year. Fresh water nearby counts as more.
    pub rainfall: f32,
    /// Whether the ground is under the sea.
    pub is_sea: bool,
}

impl Weather {
    /// An index into [`BIOMES`].
    #[inline]
    pub fn biome_index(self) -> u8 {
        let holds = |own: &Biome| self.temperature < own.colder_than && self.rainfall < own.drier_than;
        if self.is_sea { 0 } else { BIOMES[1..].iter().position(holds).map_or(0, |index| index as u8 + 1) }
    }

    /// Its row of [`BIOMES`].
    pub fn biome(self) -> &'static Biome {
        &BIOMES[usize::from(self.biome_index())]
    }
}

#[cfg(test)]
mod tests {
    use super::Weather;

    #[test]
    fn real_places_get_their_biomes() {
        let places = [
            ("Manaus", 27.4, 2300.0, "tropical_rainforest"),
            ("Kano", 26.1, 750.0, "savanna"),
            ("Aswan", 26.0, 1.0, "desert"),
            ("Athens", 18.5, 400.0, "shrubland"),
            ("Frankfurt", 10.6, 630.0, "temperate_forest"),
            ("Hokitika", 11.8, 2900.0, "temperate_rainforest"),
            ("Astana", 3.5, 320.0, "grassland"),
            ("Dalanzadgad", 5.0, 125.0, "cold_desert"),
            ("Rovaniemi", 1.0, 600.0, "boreal_forest"),
            ("Longyearbyen", -5.0, 200.0, "tundra"),
            ("Summit Camp", -30.0, 220.0, "ice"),
        ];
        for (place, temperature, rainfall, biome) in places {
            assert_eq!(Weather { temperature, rainfall, is_sea: false }.biome().name, biome, "{place}");
        }
    }
}
