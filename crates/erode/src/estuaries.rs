//! A beach may shut a river's mouth off as a lagoon. The river then goes on through it.

use crate::bedrock::Bedrock;
use heightmap_field::{Cancelled, Progress, higher};
use heightmap_sheet::Sheet;
use heightmap_water::Sea;
use std::collections::VecDeque;

/// For each cell whose rock is under the sea, the next on the shortest way to open water; `None` once it is there.
pub fn ways_to_open_sea(bedrock: &Bedrock, floors: &Sheet, progress: Progress) -> Result<Vec<Option<u32>>, Cancelled> {
    let (rock, sea_level) = (bedrock.rock.values(), bedrock.rules.sea_level);
    let mut ways = vec![None; rock.len()];
    if bedrock.rock.field.range().min > sea_level {
        return Ok(ways);
    }
    let ground = floors.with(|cell| higher(floors.values()[cell], rock[cell]));
    let sea = Sea::find(&ground.field, sea_level, progress)?;
    let wetness =
        ground.with(|cell| f32::from(sea.covers(cell, ground.values()[cell]))).blurred(0.5 * bedrock.step, progress)?;
    let mut is_reached: Vec<_> = wetness.values().iter().map(|&wetness| wetness > 0.9).collect();
    let mut front: VecDeque<_> = (0..rock.len()).filter(|&cell| is_reached[cell]).collect();
    while let Some(cell) = front.pop_front() {
        progress.check()?;
        for other in ground.field.neighbours(cell).filter(|&other| rock[other] <= sea_level) {
            if !std::mem::replace(&mut is_reached[other], true) {
                ways[other] = Some(cell as u32);
                front.push_back(other);
            }
        }
    }
    Ok(ways)
}
