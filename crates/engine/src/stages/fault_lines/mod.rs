//! Fault lines: each random line raises the ground on one side and sinks it on the other.

mod lines;
mod runs;

pub use runs::FaultField;

use super::{Action, Canvas, Context, Generator, MapStep, Step};
use crate::parameters::{Cost, parameters};
use crate::{Error, JobError};
use heightmap_field::{Grid, HeightRange, Progress};
use rayon::prelude::*;

pub const MOST_FAULT_LINES: u32 = 1_000_000;

parameters! {
    /// Random straight faults, each of which raises one side of the map and sinks the other. The first such stage
    /// takes the job's seed as it is.
    pub struct FaultLines {
        /// Lines. By default, the job's `fault_line_iteration_count`.
        iteration_count: Option<u32> = None, within(0, MOST_FAULT_LINES);
        /// How far a line raises one side and sinks the other, in world units.
        displacement: f64 = 2.0, within(0.0, 1e6);
        #[serde(flatten)]
        pub generator: Generator = Generator::default();
    }
}

impl FaultLines {
    fn line_count(&self) -> u32 {
        self.iteration_count.unwrap_or_default()
    }

    pub fn field(&self, columns: usize, rows: usize) -> FaultField {
        let lines = lines::Lines::draw(self.generator.seed(), self.line_count(), columns, rows);
        FaultField::new(lines, columns, rows, self.displacement as f32)
    }
}

impl Step for FaultLines {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.iteration_count.get_or_insert(context.setting.fault_line_count);
        if context.ordinal() == 0 {
            self.generator.seed.get_or_insert(context.seed);
        }
        self.generator.resolve(context);
        Ok(())
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        let most = self.line_count() as f32 * self.displacement as f32;
        self.generator.reach(before, HeightRange { min: -most, max: most })
    }

    fn cost(&self, grid: &Grid) -> Cost {
        let lines = f64::from(self.line_count());
        Cost { bytes: 26.0 * lines, nanoseconds: lines * (20.0 + 5.0 * grid.rows() as f64) }
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for FaultLines {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let faults = self.field(field.columns, field.rows);
        let buffers = || (faults.row_scratch(), vec![0.0; field.columns]);
        field.heights.par_chunks_mut(field.columns).enumerate().try_for_each_init(
            buffers,
            |(scratch, own), (row, heights)| {
                faults.for_each_run(row, scratch, |columns, rises| own[columns].fill(faults.height(rises)));
                self.generator.blend(heights, own);
                progress.advance(1.0 / field.rows as f64)
            },
        )?;
        Ok(())
    }
}
