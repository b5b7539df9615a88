//! `Strait`.

use crate::dialect::{METRES_PER_UNIT, to_units};
use crate::ground::Ground;
use crate::guide::{Segment, distance_to, segments, wandering_line};
use crate::mesh::Point;
use crate::random::Random;
use crate::script::Span;
use crate::{Check, Landmass};

const DEPTH_IN_METRES: f32 = 250.0;
/// Reference cells over which the banks climb back to the land as it was.
const BANK_WIDTH: f32 = 7.0;

pub fn carve<E>(
    landmass: &mut Landmass,
    width: f32,
    is_vertical: bool,
    mut random: Random,
    check: &mut Check<E>,
) -> Result<(), E> {
    let (line, guide) = course(landmass, [Span { low: 38.0, high: 62.0 }; 2], is_vertical, &mut random);
    let mut path = landmass.mesh.path(&line);
    // The cell that holds a point of the border need not be a border cell.
    let (columns, rows) = (landmass.mesh.columns, landmass.mesh.rows);
    let on_border = |cell: usize| match (is_vertical, cell % columns, cell / columns) {
        (true, column, row) => column + if row < rows / 2 { 0 } else { (rows - 1) * columns },
        (false, column, row) => row * columns + if column < columns / 2 { 0 } else { columns - 1 },
    };
    path.insert(0, on_border(path[0]));
    path.push(on_border(path[path.len() - 1]));

    let half_width = width / 2.0;
    landmass.flood(&path, check, |_, ground, height| {
        let distance = distance_from(&guide, ground);
        let bank = (distance - half_width) / BANK_WIDTH;
        let carved =
            if bank < 0.0 { -DEPTH_IN_METRES * (1.0 - distance / half_width) } else { height * bank * (2.0 - bank) };
        (bank < 1.0).then_some(if carved < height { carved } else { height })
    })?;
    // A coarse mesh may have no site inside the channel, so the cells that it passes through sink as well.
    let shallowest = landmass.settings.clamp(-DEPTH_IN_METRES / 10.0);
    for &cell in &path {
        landmass.heights[cell] = landmass.heights[cell].min(shallowest);
    }
    landmass.straits.push(path);
    Ok(())
}

/// econ's strait, which lowers all its rings alike.
pub fn lower<E>(
    landmass: &mut Landmass,
    width: f32,
    is_vertical: bool,
    mut random: Random,
    check: &mut Check<E>,
) -> Result<(), E> {
    /// Its `width` is in rings of a mesh with this many cells.
    const CELLS_OF_WIDTH: f32 = 40_000.0;
    let (line, guide) = slanting_course(landmass, is_vertical, &mut random);
    let Some(home) = &mut landmass.home else { return Ok(()) };
    let ring_count = (libm::roundf(width * (home.cell_count() as f32 / CELLS_OF_WIDTH).sqrt()) as u32).max(1);
    let (rim, bank) =
        (home.rim_of_strait(&line, ring_count, |ground| distance_from(&guide, ground)), home.cell_width());
    // The map's spline spreads a wall over this many of the mesh's cells.
    let blur = libm::hypotf(bank, 2.3 * landmass.mesh.cell_width());
    landmass.flood(&landmass.mesh.path(&line), check, |_, ground, height| {
        let drop = (0.55 * height.abs()).max(375.0) + 37.5;
        // At home its walls are sheer. Ours slope, so where the floor is barely under water they move out, to leave the
        // shore at the rim.
        let shift = (height / drop - 0.5).min(3.0 - 2.5 * height / drop).max(0.0) * blur;
        let share = ((rim + shift - distance_from(&guide, ground)) / bank + 0.5).clamp(0.0, 1.0);
        (share > 0.0).then_some(height - share * drop)
    })
}

/// Azgaar's strait, which raises heights to a power below 1 and so leaves high ground dry.
pub fn wear_down<E>(
    landmass: &mut Landmass,
    ring_count: u32,
    is_vertical: bool,
    mut random: Random,
    check: &mut Check<E>,
) -> Result<(), E> {
    let (line, guide) = slanting_course(landmass, is_vertical, &mut random);
    let Some(home) = &mut landmass.home else { return Ok(()) };
    let (decay, truncation) =
        (home.strait(&line, ring_count, |ground| distance_from(&guide, ground)), home.truncation());
    landmass.flood(&landmass.mesh.path(&line), check, |_, ground, height| {
        let power = 1.0 - decay.metres_at(distance_from(&guide, ground))? / METRES_PER_UNIT;
        let units = to_units(height).max(1.0);
        let loss = units - libm::powf(units, power);
        Some(height - (loss + truncation.min(loss)) * METRES_PER_UNIT)
    })
}

fn slanting_course(landmass: &Landmass, is_vertical: bool, random: &mut Random) -> (Vec<Point>, Vec<Segment>) {
    let start = random.within(Span { low: 30.0, high: 70.0 });
    course(landmass, [Span::exactly(start), Span { low: 90.0 - start, high: 110.0 - start }], is_vertical, random)
}

/// A line from edge to edge, and the same on the warped ground. `ends` are percentages along each edge.
fn course(landmass: &Landmass, ends: [Span; 2], is_vertical: bool, random: &mut Random) -> (Vec<Point>, Vec<Segment>) {
    let [start, end] = [(ends[0], 0.0), (ends[1], 100.0)].map(|(across, edge)| {
        let along = Span::exactly(edge);
        landmass.point_in(if is_vertical { [across, along] } else { [along, across] }, random)
    });
    let size = landmass.mesh.size;
    let line = wandering_line(start, end, 6, 0.17, random);
    let line: Vec<_> = line.iter().map(|point| [0, 1].map(|axis| point[axis].clamp(0.0, size[axis]))).collect();
    let guide = segments(&landmass.warped(&line), |_| 0.0).collect();
    (line, guide)
}

fn distance_from(guide: &[Segment], ground: Ground) -> f32 {
    distance_to(guide, ground.warped) * (1.0 + 1.2 * ground.roughness).max(0.3)
}
