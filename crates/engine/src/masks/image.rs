//! The selector `image`.

use super::factor::{Factor, Selector};
use super::picture::Picture;
use crate::JobError;
use crate::parameters::{MOST_CELLS_A_SIDE, parameters};
use crate::setting::Setting;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Image {
    File(String),
    Keys(ImageKeys),
}

parameters! {
    pub struct ImageKeys {
        /// Any file that `import` reads, found in the same way. Required.
        file: String = String::new();
        /// The columns of a file without a header, as for `import`.
        width: Option<usize> = None, within(1, MOST_CELLS_A_SIDE);
        /// Its rows.
        height: Option<usize> = None, within(1, MOST_CELLS_A_SIDE);
    }
}

impl Selector for Image {
    fn factor(&self, setting: &Setting) -> Result<Factor, JobError> {
        let (file, size) = match self {
            Self::File(file) => (file, [None; 2]),
            Self::Keys(keys) => (&keys.file, [keys.width, keys.height]),
        };
        if file.is_empty() {
            return Err(JobError::new("file", "the key is missing; allowed: the path of a picture, such as a .png"));
        }
        Picture::inspect(file, size, setting).map(Factor::Picture)
    }

    fn is_tied_to_map(&self) -> bool {
        true
    }
}
