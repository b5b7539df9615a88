//! The programs whose scripts can be run.

/// Scripts of other programs count heights in these.
pub(crate) const METRES_PER_UNIT: f32 = 62.5;
/// The units from the sea floor that they start at up to the coast.
pub(crate) const UNITS_BELOW_SEA: f32 = 20.0;
/// Where Azgaar's coast lies until a script ends: half way from its whole height of 19 to 20, which is land.
pub(crate) const AZGAAR_COAST: f32 = -METRES_PER_UNIT / 2.0;

/// Whose reading of the language a script was written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// This crate's own.
    #[default]
    Heightmap,
    /// That of econ's map generator: the same words and `DepthRemap`, with wider hills and smaller pits.
    Econ,
    /// That of Azgaar's Fantasy Map Generator: five words a line, and heights from 0 to 100.
    Azgaar,
}

pub(crate) fn to_metres(units: f32) -> f32 {
    (units - UNITS_BELOW_SEA) * METRES_PER_UNIT
}

pub(crate) fn to_units(metres: f32) -> f32 {
    metres / METRES_PER_UNIT + UNITS_BELOW_SEA
}
