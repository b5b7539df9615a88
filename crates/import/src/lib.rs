//! Reads heights from elevation files, pictures and raw grids. A [`Header`] is cheap, and is checked against the limits
//! before any cell is read. An error is a phrase about "it", the file.
//!
//! ```
//! use heightmap_field::HeightRange;
//! use heightmap_import::{Header, Request};
//!
//! let mut file = std::io::Cursor::new("ncols 2\nnrows 1\ncellsize 30\n412.5 -9999");
//! let header = Header::read(&mut file, "valley.asc", &Request::default())?;
//! let found = header.heights(&mut file, HeightRange::new(-1e6, 1e6))?;
//! assert_eq!((header.cell_size, found.heights[0], found.hole_count), (Some([30.0; 2]), 412.5, 1));
//! # Ok::<(), String>(())
//! ```

mod archive;
mod doubts;
mod fit;
mod folder;
mod formats;
mod header;
mod heights;
mod locate;
mod mosaic;
mod place;
mod read;
mod request;
mod samples;
mod units;

pub use folder::Folder;
pub use header::Header;
pub use heights::Heights;
pub use mosaic::{Cut, Mosaic, Remark};
pub use request::{ByteOrder, Channel, Encoding, Options, Request};
pub use units::metres_of_name;

use std::io::{BufRead, Seek};

/// An open file.
pub trait Input: BufRead + Seek {}
impl<T: BufRead + Seek> Input for T {}

const CHANGED: &str = "it changed while the job was waiting";

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("it is damaged or cut short ({cause})")
}

/// For a file that may well be sound.
fn unreadable(format: &str, what: impl std::fmt::Display, advice: &str) -> String {
    format!("it is a kind of {format} that cannot be read ({what}); {advice}")
}

/// In lower case.
fn extension(name: &str) -> String {
    name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase()
}
