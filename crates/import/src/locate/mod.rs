//! Where a file's cells lie, and how large they are on the ground.

mod sidecars;

use crate::header::Format;
use crate::place::{Placement, Projection, System};
use crate::{Folder, Header};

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
