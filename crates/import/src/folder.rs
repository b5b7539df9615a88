//! Where files are found by name.

use crate::Input;

/// The files of heights, and those beside them that tell more.
pub trait Folder {
    /// Whether there is anything of that name.
    fn has(&self, name: &str) -> bool;

    /// # Errors
    /// With the cause, if it cannot be opened.
    fn open(&self, name: &str) -> Result<Box<dyn Input + '_>, String>;
}

/// For a file that comes alone.
pub struct Empty;

impl Folder for Empty {
    fn has(&self, _: &str) -> bool {
        false
    }

    fn open(&self, _: &str) -> Result<Box<dyn Input + '_>, String> {
        Err("there is no such file".into())
    }
}
