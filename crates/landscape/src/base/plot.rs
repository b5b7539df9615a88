//! The given ground and its rock, on square cells and with a margin.

use crate::law::{Law, rock_noise, share_of_formations, softness};
use crate::nodes::{UNREACHED, WAYS};
use crate::pools::DRY;
use crate::rules::{Purpose, Rules};
use heightmap_field::{Cancelled, HeightField, Progress, higher, lower};
use heightmap_noise::{Basis, Noise};
use heightmap_sheet::{Area, Sheet, catmull_rom, noise_over, positions};
use rayon::prelude::*;

/// A drawn river's line, in metres.
#[derive(Clone)]
pub struct Course {
    /// Among those that were drawn.
    pub index: usize,
    pub points: Vec<[f64; 2]>,
    /// Where it comes from beyond the map, and where it goes on to.
    pub inlet: Option<[f64; 2]>,
    pub outlet: Option<[f64; 2]>,
    /// The index of the one that it is meant to end in.
    pub joins: Option<usize>,
    /// The catchment that gives it its width.
    pub inflow: f32,
}

impl Course {
    /// With its inlet and outlet. It starts within the lattice's edge.
    pub fn in_cells(&self, plot: &Plot) -> Vec<[f64; 2]> {
        let in_cells = |point: &[f64; 2]| point.map(|own| own / f64::from(plot.cell));
        let inlet = self.inlet.map(|own| plot.given.place(plot.inward(plot.given.index_at(in_cells(&own)))));
        let area = plot.given.area();
        // A coarser lattice may end further out.
        let outlet = self.outlet.map(|own| in_cells(&own)).map(|own| {
            let beyond = |axis: usize| {
                f64::from(own[axis] >= (area[axis].end - 2) as f64)
                    - f64::from(own[axis] <= (area[axis].start + 1) as f64)
            };
            [0, 1].map(|axis| own[axis] + 2.0 * beyond(axis))
        });
        inlet.into_iter().chain(self.points.iter().map(in_cells)).chain(outlet).collect()
    }
}

#[derive(Clone)]
pub struct Plot {
    pub cell: f32,
    pub given: Sheet,
    pub rock: Sheet,
    pub fold: Sheet,
    /// How many times a cell counts in a catchment, if not all count once.
    pub runoff: Option<Sheet>,
    /// How much of the thick beds its cells can show.
    formations: f32,
    /// The ground is built within these, where it can still drain.
    pub least: Sheet,
    pub most: Sheet,
    pub courses: Vec<Course>,
    /// The columns and rows of the ground that was given, and its cells in these.
    source: ([usize; 2], [f64; 2]),
    /// From the lowest land to the highest.
    pub relief: f32,
    /// The cells of the map itself.
    inner: Area,
    /// The map's longer side, without the margin.
    pub side: f32,
    /// [`DRY`] if there is no sea.
    pub sea_level: f32,
    /// The lowest ground's height, or the sea's.
    pub lowest: f32,
}

fn lay_out(values: &[f32], (size, scales): ([usize; 2], [f64; 2]), inner: &Area, area: &Area) -> Sheet {
    let own = Sheet::new(&size.map(|count| 0..count as i64), values.to_vec());
    let ([xs, zs], margin) = ([0, 1].map(|axis| positions(&inner[axis], scales[axis])), [-area[0].start as usize; 2]);
    Sheet::new(area, Sheet::new(inner, own.sample(&xs, &zs, catmull_rom)).field.extended(margin, margin).heights)
}

impl Plot {
    pub fn new(ground: &HeightField, hardness: &[f32], rules: &Rules, progress: Progress) -> Result<Self, Cancelled> {
        let sides = [0, 1].map(|axis| ([ground.columns, ground.rows][axis] - 1) as f64 * ground.spacing[axis]);
        let longer = usize::from(sides[1] > sides[0]);
        let (cell, side) = (ground.spacing[longer], sides[longer]);
        // What the edge of the lattice does to valleys should not show on the map.
        let margin = (side / cell / 16.0).min(1200.0 / cell).max(4.0) as usize;
        let inner = sides.map(|side| 0..(side / cell - 1e-6).ceil().max(1.0) as i64 + 1);
        let area = inner.clone().map(|range| -(margin as i64)..range.end + margin as i64);
        let source = ([ground.columns, ground.rows], ground.spacing.map(|own| cell / own));
        let laid_out = |values: &[f32]| lay_out(values, source, &inner, &area);
        let given = laid_out(&ground.heights);
        let mut rock = if hardness.is_empty() { given.with(|_| 0.0) } else { laid_out(hardness) };
        rock.field.heights.iter_mut().for_each(|rock| *rock *= 2.0);
        for octave in 0..12 {
            // As much as a level would add whose cells are this large.
            let size = (1 << octave) as f32;
            let strength =
                0.75 * rock_noise(size * cell as f32) * (side as f32 / (size * cell as f32) - 2.0).clamp(0.0, 1.0);
            let noise = Noise::new(Basis::Simplex, rules.seed_of(Purpose::Rock, 100 + octave))
                .with_frequency(0.15 / f64::from(size));
            if strength > 0.0 {
                progress.check()?;
                rock.field
                    .heights
                    .iter_mut()
                    .zip(noise_over(noise.with_octaves(1), &area, 1.0))
                    .for_each(|(rock, own)| *rock += strength * own);
            }
        }
        // The beds dip by up to about 20 degrees, where the cells are small enough to hold such folds.
        let size = 14_000.0 + 6.0 * cell;
        let folds =
            Noise::new(Basis::Simplex, rules.seed_of(Purpose::Beds, 1)).with_frequency(1.0 / size).with_octaves(2);
        let fold = Sheet::new(&area, noise_over(folds.with_persistence(0.3), &area, cell));
        let fold = fold.with(|index| 0.05 * size as f32 * fold.values()[index]);
        progress.check()?;
        let sea_level = rules.sea_level.unwrap_or(DRY);
        let lowest = ground.range().min.min(rules.base_level.unwrap_or(f32::MAX)).max(sea_level);
        let relief = higher(ground.range().max - lowest, 0.0);
        let [least, most] = [lowest, lowest + 2.0 * relief].map(|own| given.with(|_| own));
        Ok(Self {
            formations: share_of_formations(cell as f32),
            cell: cell as f32,
            given,
            rock,
            fold,
            runoff: None,
            least,
            most,
            courses: Vec::new(),
            source,
            relief,
            inner,
            side: side as f32,
            sea_level,
            lowest,
        })
    }

    /// From a value for each of the given ground's cells. It must not have been halved.
    pub fn laid_out(&self, values: &[f32]) -> Sheet {
        lay_out(values, self.source, &self.inner, &self.given.area())
    }

    /// From the rainfall of each of the given ground's cells, or of none. Little of a light rain reaches a river.
    pub fn water_with(&mut self, rainfall: &[f32]) {
        let rain = (!rainfall.is_empty()).then(|| self.laid_out(rainfall));
        self.runoff = rain.map(|rain| rain.with(|cell| ((rain.values()[cell] - 200.0) / 700.0).clamp(0.02, 2.0)));
    }

    /// Whether valleys are first grown on it. On a very large world even its smallest streams are rivers.
    pub fn is_coarsest(&self) -> bool {
        self.side / self.cell < 48.0 || self.cell > 1000.0
    }

    /// With the thick beds at some height. The rest of what they do is for finer levels.
    pub fn rock_at(&self, cell: usize, height: f32, law: &Law) -> f32 {
        let beds = if self.formations > 0.0 { law.formation(height + self.fold.values()[cell]) } else { 0.0 };
        self.rock.values()[cell] + self.formations * beds
    }

    /// With the crests that soil would leave, where the cells are small enough to show them. Soft rock has broad ones.
    pub fn rounded(&self, ground: &Sheet, progress: Progress) -> Result<Sheet, Cancelled> {
        let blurred = |metres: f32| ground.blurred(metres.min(self.side / 64.0) / self.cell, progress);
        let (sharp, broad) = (blurred(20.0)?, blurred(200.0)?);
        Ok(ground.with(|cell| {
            let [own, sharp, broad, least] = [ground, &sharp, &broad, &self.least].map(|sheet| sheet.values()[cell]);
            lower(own, higher(sharp + softness(self.rock.values()[cell]) * (broad - sharp), least))
        }))
    }

    /// With cells twice as wide.
    pub fn halved(&self) -> Self {
        let [given, rock, fold, least, most] =
            [&self.given, &self.rock, &self.fold, &self.least, &self.most].map(Sheet::halved);
        let inner = self.inner.clone().map(|range| 0..range.end / 2);
        Self {
            cell: 2.0 * self.cell,
            formations: share_of_formations(2.0 * self.cell),
            given,
            rock,
            fold,
            least,
            most,
            inner,
            runoff: self.runoff.as_ref().map(Sheet::halved),
            courses: self.courses.clone(),
            ..*self
        }
    }

    pub fn is_well_on_map(&self, cell: usize) -> bool {
        let place = self.given.place(cell);
        (0..2).all(|axis| (3..self.inner[axis].end - 3).contains(&(place[axis] as i64)))
    }

    /// The nearest cell that is not on the edge of the lattice.
    pub fn inward(&self, cell: usize) -> usize {
        let (columns, rows) = (self.columns(), self.given.field.rows);
        (cell / columns).clamp(1, rows - 2) * columns + (cell % columns).clamp(1, columns - 2)
    }

    /// Gives a height to the edge where no water may leave.
    pub fn close_edge(&self, ground: &mut [f32]) {
        for cell in 0..self.count() {
            if ground[cell] >= UNREACHED {
                ground[cell] = higher(ground[self.inward(cell)], self.given.values()[cell]);
            }
        }
    }

    pub fn count(&self) -> usize {
        self.given.values().len()
    }

    /// A value for each cell.
    pub fn each<T: Send>(&self, value: impl Fn(usize) -> T + Sync, progress: Progress) -> Result<Vec<T>, Cancelled> {
        const AT_A_TIME: usize = 1 << 20;
        let mut all = Vec::with_capacity(self.count());
        for first in (0..self.count()).step_by(AT_A_TIME) {
            progress.check()?;
            all.par_extend((first..self.count().min(first + AT_A_TIME)).into_par_iter().map(&value));
        }
        Ok(all)
    }

    pub fn columns(&self) -> usize {
        self.given.field.columns
    }

    /// What to add to an index for each way.
    pub fn steps(&self) -> [isize; 8] {
        WAYS.map(|[x, z]| z as isize * self.columns() as isize + x as isize)
    }

    /// Whether each cell is on the edge of the lattice.
    pub fn edge(&self) -> Vec<bool> {
        let (columns, count) = (self.columns(), self.count());
        (0..count).map(|index| index < columns || index >= count - columns || (index + 1) % columns < 2).collect()
    }
}
