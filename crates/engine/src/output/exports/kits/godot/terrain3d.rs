//! Terrain3D's three images. It keeps whole regions on a lattice about the world's origin, and cannot be moved.

use super::super::kit::Kit;
use crate::Error;
use crate::output::exports::engines::godot::{LEAST_SPACING, MOST_CELLS, MOST_SPACING, REGION_SIZE};
use crate::output::exports::exr::write_exr;
use crate::output::exports::kit_names::prefix_of_tile;
use heightmap_field::HeightField;
use serde_json::{Value, json};
use std::ops::Range;

/// To each side of the origin.
const REGIONS: i64 = (MOST_CELLS / REGION_SIZE) as i64;
const LARGEST_REGION: i64 = 2048;
const HOLE: u32 = 1 << 2;
/// The colour map's alpha changes the roughness, and this leaves it.
const PLAIN_ALPHA: u8 = 128;

/// Along one axis, in cells from the world's origin.
struct Span {
    /// Of the kit.
    first: i64,
    /// Whole regions. The kit's last cell is left out if it would be alone in one.
    cells: Range<i64>,
}

/// The ground stays where it is if that is within reach, and is otherwise centred.
fn span_of(corner: f64, gaps: i64, region: i64) -> Option<Span> {
    [libm::round(corner.clamp(-1e15, 1e15)) as i64, -gaps / 2].into_iter().find_map(|first| {
        let (low, high) = (first.div_euclid(region), (first + gaps - 1).div_euclid(region) + 1);
        (-REGIONS <= low && high <= REGIONS).then_some(Span { first, cells: low * region..high * region })
    })
}

pub fn write(kit: &mut Kit) -> Result<(), Error> {
    let (axes, spacing) = ([kit.grid.x, kit.grid.z], kit.grid.x.spacing());
    let spans_for = |region: i64| {
        let [x, z] = axes.map(|axis| span_of(axis.position(0.0) / spacing, axis.cell_count as i64 - 1, region));
        Some((region, [x?, z?]))
    };
    let mut regions = (0..).map(|doublings| (REGION_SIZE as i64) << doublings).take_while(|&own| own <= LARGEST_REGION);
    let fitting = regions.find_map(spans_for).filter(|_| (LEAST_SPACING..=MOST_SPACING).contains(&spacing));
    let Some((region, spans)) = fitting else {
        kit.add_facts(json!({ "region_size": REGION_SIZE, "shift": [0, 0, 0], "imports": [] }));
        kit.note(format!(
            "This kit has no files for Terrain3D, which takes cells from {LEAST_SPACING} to {MOST_SPACING} apart; these are {spacing}."
        ));
        return Ok(());
    };
    let pieces = |Span { cells, .. }: &Span| {
        let end = cells.end;
        cells.clone().step_by(MOST_CELLS).map(move |first| first..end.min(first + MOST_CELLS as i64))
    };
    let (is_lone, mut imports) = (pieces(&spans[0]).count() * pieces(&spans[1]).count() == 1, Vec::new());
    for rows in pieces(&spans[1]) {
        for columns in pieces(&spans[0]) {
            let prefix = prefix_of_tile((!is_lone).then_some(imports.len()));
            let size = [&columns, &rows].map(|own| (own.end - own.start) as usize);
            write_images(kit, &prefix, [columns.start - spans[0].first, rows.start - spans[1].first], size)?;
            let position = [columns.start as f64 * spacing, 0.0, rows.start as f64 * spacing];
            imports.push(json!({ "prefix": prefix, "position": position }));
        }
    }
    let [east, south] = [0, 1].map(|axis| spans[axis].first as f64 * spacing - axes[axis].position(0.0));
    let shift = [east, 0.0, south].map(|own| if own.abs() > 1e-6 * spacing { own } else { 0.0 });
    kit.add_facts(json!({ "region_size": region, "shift": shift, "imports": Value::from(imports) }));
    Ok(())
}

/// `corner` is in the kit's cells. Beyond those there are holes, at the height of the nearest ground.
fn write_images(kit: &Kit, prefix: &str, corner: [i64; 2], size: [usize; 2]) -> Result<(), Error> {
    let (field, suffix) = (kit.field, |name: &str| kit.suffix(&format!("{prefix}terrain3d_{name}")));
    let nearest = |column: usize, row: usize| {
        let place = [corner[0] + column as i64, corner[1] + row as i64];
        let own = [(0, field.columns), (1, field.rows)].map(|(axis, count)| place[axis].clamp(0, count as i64 - 1));
        (own[1] as usize * field.columns + own[0] as usize, own == place)
    };
    let write_floats = |name: &str, value: &dyn Fn((usize, bool)) -> f32| {
        let mut heights = Vec::with_capacity(size[0] * size[1]);
        for row in 0..size[1] {
            kit.files.progress.check()?;
            heights.extend((0..size[0]).map(|column| value(nearest(column, row))));
        }
        write_exr(&HeightField { columns: size[0], rows: size[1], heights, ..*field }, kit.files, &suffix(name))
    };
    write_floats("height.exr", &|(cell, _)| field.heights[cell])?;
    write_floats("control.exr", &|(cell, is_inside)| {
        f32::from_bits(
            control_of((0..kit.texture_count).map(|own| kit.weight(cell, own))) | if is_inside { 0 } else { HOLE },
        )
    })?;
    kit.picture(&format!("{prefix}terrain3d_color.png"), size, &|column, row| {
        let [red, green, blue] = kit.colors[nearest(column, row).0];
        [red, green, blue, PLAIN_ALPHA]
    })
}

/// The two heaviest textures, and the share of the second.
fn control_of(weights: impl Iterator<Item = u8>) -> u32 {
    let mut heaviest = [(0, 0); 2];
    for own in weights.map(u32::from).zip(0..) {
        if own.0 > heaviest[1].0 {
            heaviest = if own.0 > heaviest[0].0 { [own, heaviest[0]] } else { [heaviest[0], own] };
        }
    }
    let packed = |[(under, base), (over, overlay)]: [(u32, u32); 2]| {
        base << 27 | overlay << 22 | ((255 * over + (under + over) / 2) / (under + over).max(1)) << 14
    };
    // The earlier lies under the later on both sides of a border, so the blend is smooth across it.
    if heaviest[1].0 > 0 && heaviest[1].1 < heaviest[0].1 {
        heaviest.reverse();
    }
    // Whatever copies a float may change the bits of a NaN.
    if f32::from_bits(packed(heaviest)).is_finite() { packed(heaviest) } else { packed([heaviest[1], heaviest[0]]) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_of_textures_keeps_its_shares_in_a_finite_float() {
        for (one, other) in (0..32 * 32).map(|pair| (pair / 32, pair % 32)) {
            let weight = |own: u32| 200 * u8::from(own == one) + 55 * u8::from(own == other);
            let control = control_of((0..32).map(weight));
            let (base, overlay, blend) = (control >> 27, control >> 22 & 31, (control >> 14) as u8);
            assert!(f32::from_bits(control).is_finite() && control & 0x3FFF == 0);
            assert!(weight(base) == 255 - blend && (blend == 0 || weight(overlay) == blend), "{one}, {other}");
        }
    }
}
