//! The surface of the sediment: valley floors, fans and beaches. It goes on beneath the hills, and shows wherever the
//! rock of any level lies below it. So its edge is as fine as the map.

use crate::bedrock::Bedrock;
use crate::rules::{Rules, Stream};
use heightmap_field::{Cancelled, Progress, distance, higher, lower, smoothstep};
use heightmap_sheet::Sheet;

/// In cells of the coarsest grid: the catchments from which a stream lays a fan, a floor and a floodplain.
const LEAST_FOR_FAN: f32 = 1.5;
const LEAST_FOR_FLOOR: f32 = 3.77;
const LEAST_FOR_PLAIN: f32 = 15.0;

/// Where a stream comes out of its own valley, and the cell at which its sediment ends.
struct Fan {
    apex: usize,
    toe: usize,
}

pub fn lay(bedrock: &Bedrock, progress: Progress) -> Result<Sheet, Cancelled> {
    let (levels, fans) = levels_along_streams(bedrock, progress)?;
    let mut spread = levels.clone();
    for fan in fans {
        progress.check()?;
        fan.spread(bedrock, &levels, &mut spread);
    }
    with_beaches(bedrock, &smoothed(bedrock, &levels, &spread, progress)?, progress)?.blurred(0.7, progress)
}

/// The higher of rock and floor, with an apron that rounds the corner between them. `slope` is the usual one there, and
/// `ripple` is noise.
#[inline(always)]
pub fn ground(rock: f32, floor: f32, slope: f32, ripple: f32, rules: &Rules) -> f32 {
    // Near the sea, neither ripples nor aprons may undo a beach.
    let slope = lower(slope, 2.0 * (floor - rules.sea_level).abs());
    let (floor, apron) = (floor + 0.035 * slope * ripple, 0.6 * rules.step() as f32 * rules.sediment.sqrt() * slope);
    let nearness = higher(1.0 - (rock - floor).abs() / (apron + f32::MIN_POSITIVE), 0.0);
    higher(rock, floor) + nearness * nearness * nearness * apron / 6.0
}

/// A larger stream lays its floor deeper. Upstream of any floor, sediment backs up: the smaller the stream, the steeper.
fn levels_along_streams(bedrock: &Bedrock, progress: Progress) -> Result<(Vec<f32>, Vec<Fan>), Cancelled> {
    let Bedrock { rules, drainage, step, berm, .. } = bedrock;
    let (rock, slopes) = (bedrock.rock.values(), bedrock.slopes.values());
    let supply = rules.noise_on_base(Stream::Supply, 0.04, 2, &bedrock.rock.area());
    let coastal_plain = rules.sea_level + berm * (1.0 + 4.0 * lower(3.0 * rules.sediment, 1.0));
    let girth = |catchment: f32| libm::powf(lower(catchment, 1500.0), 0.4);
    let (mut levels, mut toes, mut is_apex) = (rock.to_vec(), vec![0; rock.len()], vec![false; rock.len()]);
    for (index, cell) in drainage.upstream().enumerate() {
        progress.check_now_and_then(index)?;
        let (catchment, mut own) = (bedrock.catchment(cell), f32::MIN);
        if catchment > LEAST_FOR_FLOOR {
            // With a depth that goes by the slope of its sides, a floor is as wide in hills as in mountains.
            let width = 0.15 * rules.sediment * (girth(catchment) - girth(LEAST_FOR_FLOOR)) * step;
            own = rock[cell]
                + lower(width * slopes[cell] * higher(1.0 + 1.2 * supply[cell], 0.2), rock[cell] - rules.sea_level);
        }
        let Some(receiver) = drainage.receiver(cell) else {
            (levels[cell], toes[cell]) = (higher(own, rock[cell]), cell);
            continue;
        };
        let gradient = slopes[cell] * 0.12 / (1.0 + 0.1 * catchment) * lower(4.0 * rules.sediment, 1.0);
        let backed_up = higher(levels[receiver], coastal_plain) + bedrock.rock.run(cell, receiver) * gradient;
        if backed_up > higher(rock[cell], own) && catchment > LEAST_FOR_FAN {
            (is_apex[cell], is_apex[receiver]) = (true, false);
        }
        let toe = if bedrock.catchment(receiver) > 4.0 * catchment { receiver } else { toes[receiver] };
        (levels[cell], toes[cell]) = if own > backed_up { (own, cell) } else { (backed_up, toe) };
    }
    Ok((levels, (0..rock.len()).filter(|&cell| is_apex[cell]).map(|apex| Fan { apex, toe: toes[apex] }).collect()))
}

impl Fan {
    /// A cone, which thins out to nothing a little beyond its toe.
    fn spread(&self, Bedrock { rock, step, .. }: &Bedrock, levels: &[f32], spread: &mut [f32]) {
        let radius = distance(rock.place(self.apex), rock.place(self.toe)) as f32;
        if !(1.0..3.0 * step).contains(&radius) {
            return;
        }
        let (field, reach, gradient) = (&rock.field, 1.5 * radius, (levels[self.apex] - levels[self.toe]) / radius);
        let about = |own: usize, count: usize| {
            (own.saturating_sub(reach as usize)..count.min(own + reach as usize + 1))
                .map(move |index| (index, index.abs_diff(own) as f32))
        };
        for (row, dz) in about(self.apex / field.columns, field.rows) {
            for (column, dx) in about(self.apex % field.columns, field.columns) {
                let (cell, distance) = (row * field.columns + column, (dx * dx + dz * dz).sqrt());
                if distance < reach {
                    let cone = levels[self.apex]
                        - gradient * (distance + radius * higher(distance - radius, 0.0) / (reach - distance));
                    let thickest = higher(levels[cell], field.heights[cell]) + gradient * (reach - distance);
                    spread[cell] = higher(spread[cell], lower(cone, thickest));
                }
            }
        }
    }
}

fn smoothed(bedrock: &Bedrock, levels: &[f32], spread: &[f32], progress: Progress) -> Result<Sheet, Cancelled> {
    let (sheet, rock, step) = (&bedrock.rock, bedrock.rock.values(), bedrock.step);
    let blurred = |weights: Sheet, value: &(dyn Fn(usize) -> f32 + Sync), deviation: f32| {
        let sums = sheet.with(|cell| weights.values()[cell] * value(cell)).blurred(deviation * step, progress)?;
        Ok((sums, weights.blurred(deviation * step, progress)?))
    };
    // What lies under the hills hardly counts, or it would drag the sediment that shows. A large river levels a plain.
    let (sums, totals) =
        blurred(sheet.with(|cell| if spread[cell] > rock[cell] { 1.0 } else { 0.02 }), &|cell| spread[cell], 0.4)?;
    let rivers = sheet.with(|cell| 0.03 * higher(lower(bedrock.catchment(cell), 600.0) - LEAST_FOR_PLAIN, 0.0) * step);
    let (river_sums, rivers) = blurred(rivers, &|cell| higher(levels[cell], rock[cell]), 0.8)?;
    let before = sheet.with(|cell| higher(spread[cell], rock[cell])).blurred(1.0, progress)?;
    Ok(sheet.with(|cell| {
        let floor = (sums.values()[cell] + river_sums.values()[cell]) / (totals.values()[cell] + rivers.values()[cell]);
        // It must not be carried out over a cliff.
        lower(floor, before.values()[cell] + 0.5 * bedrock.slopes.values()[cell])
    }))
}

/// At the sea, the floors slope away along a smooth line, which fills the coves and leaves the headlands.
fn with_beaches(
    Bedrock { rules, rock, step, berm, .. }: &Bedrock,
    floors: &Sheet,
    progress: Progress,
) -> Result<Sheet, Cancelled> {
    let land = rock.with(|cell| f32::from(rock.values()[cell] > rules.sea_level)).blurred(0.8 * step, progress)?;
    let top = rules.sea_level + berm;
    Ok(rock.with(|cell| {
        let (floor, land, depth) =
            (floors.values()[cell], land.values()[cell], higher(rules.sea_level - rock.values()[cell], 0.0));
        let (offshore, inland) =
            (higher(1.0 - land / (0.9 - 0.5 * rules.sediment), 0.0), smoothstep(2.6 * land - 1.56));
        let beach = top - (4.0 * berm + 2.0 * depth * offshore * offshore * offshore) * offshore;
        if inland < 1.0 { beach + higher(floor - top, 0.0) * inland } else { floor }
    }))
}
