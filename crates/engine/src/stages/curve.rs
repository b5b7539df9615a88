//! New heights for old.

use super::{Action, Context, Step};
use crate::JobError;
use crate::amount::MOST_POINTS;
use crate::parameters::{Cost, parameters};
use crate::tile::{Tile, TileStep};
use heightmap_design::Curve;
use heightmap_field::{Grid, HeightRange};

parameters! {
    /// Changes each height by a curve through given points. Local.
    pub struct HeightCurve {
        /// Each is an old height and its new one, in order of the old. Beyond the first and the last, heights move as
        /// that point does.
        #[schemars(length(min = 1, max = MOST_POINTS))]
        points: Vec<CurvePoint> = vec![CurvePoint([0.0; 2])];
        /// Rounds the corners, without overshooting. Otherwise the points are joined by straight lines.
        smooth: bool = true;
        #[serde(skip)]
        curve: Curve = Curve::default();
    }
}

#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
struct CurvePoint(#[schemars(inner(range(min = -1e9, max = 1e9)))] [f64; 2]);

impl Step for HeightCurve {
    fn resolve(&mut self, _: &Context) -> Result<(), JobError> {
        let points: Vec<_> = self.points.iter().map(|point| point.0).collect();
        if let Some(index) = (1..points.len()).find(|&index| points[index][0] as f32 <= points[index - 1][0] as f32) {
            let (own, before) = (points[index][0], points[index - 1][0]);
            let message = format!("found the old height {own}; allowed: one above that of the point before, {before}");
            return Err(JobError::new(format!("points[{index}]"), message));
        }
        self.curve = if self.smooth { Curve::smooth(points) } else { Curve::straight(points) };
        Ok(())
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.curve.reach(before)
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 0.0, 6.0)
    }

    fn action(&self) -> Action<'_> {
        Action::Local(self)
    }
}

impl TileStep for HeightCurve {
    fn apply(&self, tile: &mut Tile) {
        self.curve.apply(tile.heights);
    }
}
