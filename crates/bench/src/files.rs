//! Meshes and exports, beside moving their bytes or beside each other.

use crate::measure::*;
use anyhow::Result;
use heightmap_engine::{MeshOptions, TerrainBuilder};
use serde_json::json;

pub fn run(bench: &Bench) -> Result<()> {
    let terrain = TerrainBuilder::new(1024.0, 1024.0, 1025, 1025).build()?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let build = || Ok(terrain.mesh(&MeshOptions::default())?);
    let mesh = build()?;
    let [ours, copy] = best_of(15, [&mut || pool.install(|| time(build)), &mut || time(|| Ok(mesh.clone()))])?;
    row("A 1025² mesh with normals, one thread", ours, "copying its buffers", copy, seconds, Target::Within(5.0));

    let job = |exports: &[&str]| json!({ "seed": 1, "width": 4097, "height": 4097, "pipeline": [{ "stage": "noise", "octaves": 1 }], "exports": exports });
    let (mut with, mut without, bytes) =
        (bench.engine("with", &job(&["r16"]))?, bench.engine("without", &job(&[]))?, vec![1u8; 2 * 4097 * 4097]);
    let mut write = || time(|| Ok(std::fs::write(bench.scratch("bytes"), &bytes)?));
    let [with, without, write] =
        best_of(15, [&mut || bench.time_process(&mut with), &mut || bench.time_process(&mut without), &mut write])?;
    row("What `r16` adds at 4097²", with - without, "writing its bytes", write, seconds, Target::Within(3.0));

    let engine = |export: &str| {
        bench.engine(
            export,
            &json!({ "seed": 1, "width": 4097, "height": 4097, "pipeline": ["noise"], "exports": [export] }),
        )
    };
    let mut png16 = engine("png16")?;
    for (export, most) in [("preview", 2.0), ("exr", 3.0)] {
        let mut own = engine(export)?;
        let [ours, png16] =
            best_of(10, [&mut || bench.time_process(&mut own), &mut || bench.time_process(&mut png16)])?;
        row(&format!("`noise` at 4097² with `{export}`"), ours, "with `png16`", png16, seconds, Target::Within(most));
    }
    Ok(())
}
