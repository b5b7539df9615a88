//! A checked script, apart from its execution.

mod arguments;
mod azgaar;
mod error;
mod grammar;
mod parse;

use crate::Dialect;
pub use error::ParseError;

/// A script that has been checked whole and can run any number of times.
#[derive(Clone, Debug, PartialEq)]
pub struct Script {
    pub(crate) operations: Vec<Operation>,
    pub(crate) dialect: Dialect,
}

impl Script {
    /// The most passes over the mesh that running this can take, for estimating its cost.
    pub fn most_passes(&self) -> u32 {
        let passes = |operation: &Operation| match operation {
            Operation::Blob(features) | Operation::Ridge(features) => features.count.high.ceil() as u32,
            _ => 1,
        };
        self.operations.iter().map(passes).sum()
    }
}

/// A value, or a range from which one is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub low: f32,
    pub high: f32,
}

impl Span {
    pub const fn exactly(value: f32) -> Self {
        Self { low: value, high: value }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// `Hill` or `Pit`.
    Blob(Features),
    /// `Range` or `Trough`.
    Ridge(Features),
    Mask {
        fraction: Span,
        to_floor: bool,
    },
    Add {
        metres: Span,
        filter: Filter,
    },
    Multiply {
        factor: Span,
        filter: Filter,
    },
    Smooth {
        gentleness: Span,
    },
    Strait {
        width: Span,
        is_vertical: bool,
    },
    Invert {
        probability: Span,
        axes: [bool; 2],
    },
    /// It waits for the end of the script.
    DepthRemap {
        exponent: Span,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Features {
    pub digs: bool,
    pub count: Span,
    pub metres: Span,
    /// The box that they start in, in percent from the left and from the bottom.
    pub area: [Span; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Filter {
    All,
    Land,
    Water,
    Between(Span),
    /// Azgaar's filters that start at 20, under which land stays land.
    FromCoast(Span),
}

impl Filter {
    pub fn takes(self, height: f32) -> bool {
        match self {
            Self::All => true,
            Self::Land => height >= 0.0,
            Self::Water => height <= 0.0,
            Self::Between(span) | Self::FromCoast(span) => (span.low..=span.high).contains(&height),
        }
    }
}
