//! Where a file's cells lie, and how large they are on the ground.

mod body;
pub mod epsg;
mod sidecars;
mod system;
pub mod wkt;

pub use body::Body;
pub use system::{Projection, System};

use crate::header::Format;
use crate::{Folder, Header};

/// In the units of its system.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// The outer corner of the first cell.
    pub corner: [f64; 2],
    /// What a step to the next column and to the next row adds to x and y.
    pub per_column: [f64; 2],
    pub per_row: [f64; 2],
    pub middle_y: f64,
    /// Small scans and models start there.
    pub is_at_origin: bool,
}

impl Placement {
    pub fn new(corner: [f64; 2], per_column: [f64; 2], per_row: [f64; 2], size: [usize; 2]) -> Self {
        let height = per_column[1] * size[0] as f64 + per_row[1] * size[1] as f64;
        let is_near_zero = |at: f64, step: f64| at.abs() <= step.abs();
        let is_at_origin = is_near_zero(corner[0], per_column[0])
            && (is_near_zero(corner[1], per_row[1]) || is_near_zero(corner[1] + height, per_row[1]));
        Self { corner, per_column, per_row, middle_y: corner[1] + height / 2.0, is_at_origin }
    }

    pub fn point(&self, [column, row]: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.corner[axis] + column * self.per_column[axis] + row * self.per_row[axis])
    }

    /// The opposite of [`Self::point`].
    pub fn cell_at(&self, point: [f64; 2]) -> [f64; 2] {
        let cross = |a: [f64; 2], b: [f64; 2]| a[0] * b[1] - a[1] * b[0];
        let way = [point[0] - self.corner[0], point[1] - self.corner[1]];
        [cross(way, self.per_row), cross(self.per_column, way)].map(|area| area / cross(self.per_column, self.per_row))
    }

    pub fn cell(&self) -> [f64; 2] {
        [self.per_column, self.per_row].map(|[x, y]| libm::hypot(x, y))
    }

    fn fits_on_globe(&self, size: [usize; 2]) -> bool {
        let fits = |[x, y]: [f64; 2]| (-181.0..=361.0).contains(&x) && y.abs() <= 91.0;
        fits(self.corner) && fits(self.point(size.map(|count| count as f64)))
    }
}

/// Works out the size of a cell, from the file and those beside it.
pub fn settle(header: &mut Header, name: &str, folder: &dyn Folder) {
    if header.format != Format::Hgt {
        sidecars::read(header, name, folder);
    }
    let Some(placement) = header.placement else { return };
    let system = header.system.get_or_insert_with(|| guess(&placement, header.size, header.format));
    header.doubts_of_size.extend(system.doubt.clone());
    if system.projection == Projection::Other {
        header.doubts_of_size.push("its projection is not known to keep lengths, but is taken to".into());
    }
    let [across, down] = system.measure(placement.cell(), placement.middle_y);
    header.cell_size = Some([across, down]).filter(|size| size.iter().all(|metres| (1e-3..=1e7).contains(metres)));
    if header.cell_size.is_none() {
        header.doubts_of_size.push(format!("its cells would measure {across:.1e} by {down:.1e} m, so they count as 1"));
    }
    header.is_south_first = placement.per_row[1] > 0.0;
    header.is_east_first = placement.per_column[0] < 0.0;
}

/// Cells are degrees if the grid fits on the globe, and they are too small to be metres.
fn guess(placement: &Placement, size: [usize; 2], format: Format) -> System {
    let (cell, is_on_globe) = (placement.cell()[1], placement.fits_on_globe(size));
    // An ASCII grid never names a system, while another file without one is often a local survey.
    let (most_degrees, most_in_doubt) = match format {
        _ if placement.is_at_origin => (0.005, 0.005),
        Format::Asc => (0.9, 0.9),
        _ => (0.02, 0.9),
    };
    let (projection, unit) = if is_on_globe && cell < most_degrees {
        (Projection::Angles, "degrees")
    } else {
        (Projection::Faithful, "metres")
    };
    let doubt = (is_on_globe && cell < most_in_doubt)
        .then(|| format!("it names no coordinate system and has no .prj, so its cells of {cell} are taken as {unit}"));
    System { doubt, ..System::of(projection) }
}
