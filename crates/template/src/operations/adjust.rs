//! The operations that change every cell by a formula.

use crate::Landmass;
use crate::dialect::METRES_PER_UNIT;
use crate::script::Filter;

pub fn mask(landmass: &mut Landmass, fraction: f32, to_floor: bool) {
    let strength = (fraction * landmass.settings.tuning.mask_scale).abs().max(1e-6);
    let base = if to_floor { -landmass.settings.initial_depth } else { 0.0 };
    let truncation = landmass.home.as_ref().map_or(0.0, |home| home.truncation() * METRES_PER_UNIT);
    landmass.map_cells(|Landmass { mesh, heights, .. }, cell| {
        let [x, y] = [0, 1].map(|axis| 2.0 * mesh.sites[cell][axis] / mesh.size[axis] - 1.0);
        let centrality = (1.0 - x * x) * (1.0 - y * y);
        let kept = if fraction < 0.0 { 1.0 - centrality } else { centrality };
        base + (heights[cell] - base) * (strength - 1.0 + kept) / strength - truncation
    });
}

pub fn add(landmass: &mut Landmass, metres: f32, filter: Filter) {
    let metres = metres * landmass.settings.tuning.add_magnitude_scale;
    change_where(
        landmass,
        filter,
        |height| if filter == Filter::Land && height < -metres { 0.0 } else { height + metres },
    );
}

pub fn multiply(landmass: &mut Landmass, factor: f32, filter: Filter) {
    let scale = landmass.settings.tuning.land_multiply_factor_scale;
    let factor = if filter == Filter::Land { 1.0 + (factor - 1.0) * scale } else { factor };
    change_where(landmass, filter, |height| height * factor);
}

pub fn change_where(landmass: &mut Landmass, filter: Filter, change: impl Fn(f32) -> f32 + Sync) {
    landmass.map_cells(
        |Landmass { heights, .. }, cell| {
            if filter.takes(heights[cell]) { change(heights[cell]) } else { heights[cell] }
        },
    );
}

pub fn smooth(landmass: &mut Landmass, gentleness: f32) {
    landmass.map_cells(|Landmass { mesh, heights, .. }, cell| {
        let own = heights[cell];
        let (sum, count) =
            mesh.neighbours(cell).fold((own, 1.0), |(sum, count), other| (sum + heights[other], count + 1.0));
        if gentleness <= 1.0 { sum / count } else { (own * (gentleness - 1.0) + sum / count) / gentleness }
    });
}

/// `Smooth` as on a mesh whose cells are `cell_width` apart, whatever the real one's are.
pub fn smooth_over(landmass: &mut Landmass, gentleness: f32, cell_width: f32, truncation: f32) {
    const ACROSS: f32 = 0.866;
    const NEIGHBOURS: [[f32; 2]; 6] =
        [[0.0, 1.0], [ACROSS, 0.5], [ACROSS, -0.5], [0.0, -1.0], [-ACROSS, -0.5], [-ACROSS, 0.5]];
    /// The mean distance of a cell's neighbours, in cell widths.
    const REACH: f32 = 1.15;
    landmass.map_cells(|landmass, cell| {
        let (own, [x, y]) = (landmass.heights[cell], landmass.mesh.sites[cell]);
        let rises = NEIGHBOURS
            .map(|[dx, dy]| landmass.height_at([x + dx * REACH * cell_width, y + dy * REACH * cell_width]) - own);
        // Level ground has no fraction to lose.
        let unevenness = rises.iter().map(|rise| rise.abs()).sum::<f32>().min(METRES_PER_UNIT);
        own + rises.iter().sum::<f32>() / 7.0 / gentleness.max(1.0) - truncation * unevenness
    });
}

/// econ's `DepthRemap`.
pub fn remap_depths(landmass: &mut Landmass, exponent: f32) {
    let deepest = -landmass.settings.max_depth;
    landmass.map_cells(|Landmass { heights, .. }, cell| match heights[cell] {
        height if height < 0.0 => deepest * libm::powf(height / deepest, exponent),
        height => height,
    });
}

#[cfg(test)]
mod tests {
    use crate::{Script, Settings};

    #[test]
    fn smooth_blends_each_cell_with_the_mean_of_its_voronoi_neighbours() {
        let settings = Settings { cell_count: 2000, ..Settings::default() };
        let run = |more: &str| Script::parse(&format!("Range 4 4000m 10-90 10-90\n{more}")).unwrap().run(&settings);
        let before = run("");
        for (line, own_share) in [("Smooth", 0.0), ("Smooth 1", 0.0), ("Smooth 2", 0.5), ("Smooth 3", 2.0 / 3.0)] {
            for (cell, after) in run(line).heights.into_iter().enumerate() {
                let around: Vec<f32> = before.mesh.neighbours(cell).chain([cell]).map(|c| before.heights[c]).collect();
                let mean = around.iter().sum::<f32>() / around.len() as f32;
                assert!((after - (before.heights[cell] * own_share + mean * (1.0 - own_share))).abs() < 0.01, "{line}");
            }
        }
    }
}
