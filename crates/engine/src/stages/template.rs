//! A landmass from a script in the template language.

use super::{Action, Canvas, Context, Generator, MapStep, Scale, Step};
use crate::error::quoted;
use crate::parameters::{Cost, choices, parameters};
use crate::quantize::NormalizeMode;
use crate::{Assets, Error, JobError, assets, text};
use heightmap_field::{Grid, HeightRange, Progress};
use heightmap_template::{BuiltIn, ParseError, Script, Settings};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use std::io::Read;
use std::path::PathBuf;

const DEFAULT_TEMPLATE: &str = "high_island";

parameters! {
    /// An island or continents from a script in the template language. Heights are metres.
    pub struct Template {
        /// A built-in template. Without this or a script, it is `high_island`.
        #[schemars(schema_with = "name_schema")]
        name: Option<String> = None;
        /// A script of the job's own, as one text or a list of lines. Not with `name`.
        script: Option<ScriptText> = None;
        /// A text file that holds the script, in place of `script`. It is found as the file of `import` is.
        script_file: Option<String> = None;
        /// The program that the script was written for. By default `azgaar` if its heights have no unit, or else
        /// `heightmap`.
        dialect: Option<Dialect> = None;
        /// Cells of the Voronoi mesh. More give finer coasts with the same layout, whatever the map's size.
        cell_count: u32 = 50_000, within(500, 4_000_000);
        /// No cell rises above this.
        max_elevation: f64 = 5000.0, within(1.0, 1e5);
        /// No cell sinks further below the sea than this.
        max_depth: f64 = 5000.0, within(1.0, 1e5);
        /// How far below the sea every cell starts.
        initial_depth: f64 = 1250.0, within(0.0, 1e5);
        /// Factors on the script's values.
        tuning: Tuning = Tuning::default();
        #[serde(flatten)]
        generator: Generator = Generator::default();
        #[serde(skip)]
        parsed: Option<Script> = None;
        #[serde(skip)]
        path: Option<PathBuf> = None;
    }
}

choices! {
    pub enum Dialect {
        Heightmap,
        Econ,
        Azgaar,
    }
}

parameters! {
    pub struct Tuning {
        /// On the metres of `Hill`, `Pit`, `Range` and `Trough`.
        terrain_magnitude_scale: f64 = 1.0, within(0.0, 100.0);
        /// On the metres of `Add`.
        add_magnitude_scale: f64 = 1.0, within(0.0, 100.0);
        /// On the fraction of `Mask`.
        mask_scale: f64 = 1.0, within(0.01, 100.0);
        /// On how far the factor of `Multiply … land` is from 1.
        land_multiply_factor_scale: f64 = 1.0, within(0.0, 100.0);
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum ScriptText {
    Whole(String),
    Lines(#[schemars(length(min = 1, max = 4096))] Vec<String>),
}

fn name_schema(_: &mut SchemaGenerator) -> Schema {
    let names: Vec<_> = BuiltIn::ALL.iter().map(|template| Some(template.name())).chain([None]).collect();
    json_schema!({ "enum": names })
}

impl Template {
    fn parse(&self, assets: &Assets) -> Result<Script, JobError> {
        let built_in = self.name.as_deref().and_then(BuiltIn::named);
        let in_script = |error| JobError::new("script", error);
        match (built_in, &self.script, &self.script_file) {
            (Some(_), None, None) if self.dialect.is_some_and(|dialect| dialect != Dialect::Heightmap) => {
                Err(JobError::new("dialect", "the built-in templates are not in this dialect; give a script"))
            }
            (Some(template), None, None) => self.parse_text(template.text()).map_err(in_script),
            (None, Some(ScriptText::Whole(text)), None) => self.parse_text(text).map_err(in_script),
            (None, Some(ScriptText::Lines(lines)), None) => self.parse_text(&lines.join("\n")).map_err(in_script),
            (None, None, Some(name)) => {
                let refusal = |cause: String| {
                    JobError::new("script_file", format!("cannot use {}: {cause}", quoted(name)))
                        .about_import(self.path.clone())
                };
                let text = read_script(assets, name).map_err(refusal)?;
                self.parse_text(&text).map_err(|error| refusal(error.to_string()))
            }
            _ => Err(JobError::new("script", "a template has a name or a script or a script_file; give only one")),
        }
    }

    fn parse_text(&self, text: &str) -> Result<Script, ParseError> {
        let dialect = match self.dialect {
            None => heightmap_template::Dialect::of(text),
            Some(Dialect::Heightmap) => heightmap_template::Dialect::Heightmap,
            Some(Dialect::Econ) => heightmap_template::Dialect::Econ,
            Some(Dialect::Azgaar) => heightmap_template::Dialect::Azgaar,
        };
        Script::parse_in(text, dialect)
    }
}

fn read_script(assets: &Assets, name: &str) -> Result<String, String> {
    const MOST_BYTES: u64 = 1 << 20;
    let mut bytes = Vec::new();
    assets::open(assets, name)?.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err("it has more than 1 MiB, which is too much for a script".into());
    }
    let (text, _) = text::decode(&bytes).map_err(|fault| format!("it {fault}"))?;
    Ok(text::without_padding(&text).into())
}

impl Step for Template {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.generator.resolve(context);
        if self.script.is_none() && self.script_file.is_none() {
            self.name.get_or_insert_with(|| DEFAULT_TEMPLATE.into());
        }
        self.path = self.script_file.as_ref().and_then(|name| assets::path(&context.setting.assets, name));
        self.parsed = Some(self.parse(&context.setting.assets)?);
        Ok(())
    }

    fn imports(&self) -> &[PathBuf] {
        self.path.as_slice()
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.generator.reach(before, HeightRange::new(-self.max_depth, self.max_elevation))
    }

    fn cost(&self, grid: &Grid) -> Cost {
        let passes = self.parsed.as_ref().map_or(0, Script::most_passes);
        Cost::per_cell(self.cell_count as usize, 240.0, 1000.0 + 20.0 * f64::from(passes))
            + Cost::per_cell(grid.cell_count(), 4.0, 5.0)
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }

    fn default_scale(&self) -> Scale {
        Scale::LongerSide(100_000.0)
    }

    fn default_normalize(&self) -> NormalizeMode {
        NormalizeMode::SeaLevel
    }
}

impl MapStep for Template {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let Some(script) = &self.parsed else { return Ok(()) };
        let length = |cells: usize, spacing: f64| (cells - 1).max(1) as f64 * spacing;
        let mut settings = Settings::default();
        settings.seed = self.generator.seed();
        settings.may_start_thread = !crate::calling_thread::is_confined();
        settings.cell_count = self.cell_count;
        settings.aspect_ratio = length(field.columns, field.spacing[0]) / length(field.rows, field.spacing[1]);
        settings.max_elevation = self.max_elevation as f32;
        settings.max_depth = self.max_depth as f32;
        settings.initial_depth = self.initial_depth as f32;
        settings.tuning.terrain_magnitude_scale = self.tuning.terrain_magnitude_scale as f32;
        settings.tuning.add_magnitude_scale = self.tuning.add_magnitude_scale as f32;
        settings.tuning.mask_scale = self.tuning.mask_scale as f32;
        settings.tuning.land_multiply_factor_scale = self.tuning.land_multiply_factor_scale as f32;

        let mut reported = 0.0;
        let report = |share: f64| progress.advance(share - std::mem::replace(&mut reported, share));
        let landmass = script.run_with_progress(&settings, report)?;
        let heights = landmass.rasterize_with_check(field.columns, field.rows, || progress.check())?;
        self.generator.blend(&mut field.heights, &heights);
        Ok(progress.advance(1.0 - reported)?)
    }
}
