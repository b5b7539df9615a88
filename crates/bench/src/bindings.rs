//! A chunk in each language, beside Rust. The programs are in `bindings/`.

use crate::measure::*;
use anyhow::{Result, ensure};
use heightmap_engine::{ChunkOptions, Control, Job, MeshOptions, ReadOptions, WorldOptions};
use serde_json::json;
use std::process::Command;

pub const WALK_FLAG: &str = "--walk";
const STEPS: i64 = 100;

/// As `walk.c`.
pub fn walk(job_file: &str, has_parts: bool) -> Result<()> {
    let job = Job::from_file(job_file, &ReadOptions::default().without_output_limits())?;
    let world = job.world_with(WorldOptions::default().on_calling_thread(), &Control::default())?;
    let options = ChunkOptions::default();
    let options = if has_parts { options.with_water().with_splat().with_mesh(MeshOptions::default()) } else { options };
    let chunk = |step: i64| world.chunk_with(4000 + step, 4000, 129, 0, &options, &Control::default()).map(drop);
    (-STEPS..0).try_for_each(chunk)?;
    println!("{}", time(|| Ok((0..STEPS).try_for_each(chunk)?))? / STEPS as f64);
    Ok(())
}

pub fn run(bench: &Bench) -> Result<()> {
    let (crates, programs, release) =
        (crate_folder().join(".."), crate_folder().join("bindings"), bench.target.join("release"));
    ensure!(crates.join("js/src/heightmap.wasm").exists(), "first build the module: npm run build, in crates/js");
    let [in_c, in_sharp, python, job] =
        ["walk-c", "walk.exe", "bindings-python", "walk.json"].map(|name| bench.target.join(name));
    output(Command::new("python3").args(["-m", "venv"]).arg(&python))?;
    output(Command::new(python.join("bin/pip")).arg("install").arg(crates.join("python")))?;
    output(cargo().args(["build", "--release", "-p", "heightmap-c"]))?;
    let sources = [programs.join("walk.c"), release.join("libheightmap.a")];
    output(
        Command::new("cc").args(sources).arg("-I").arg(crates.join("c/include")).args(["-O2", "-lm", "-o"]).arg(&in_c),
    )?;
    let sources = [programs.join("Walk.cs"), crates.join("c/csharp/Runtime/Heightmap.cs")];
    output(Command::new("mcs").args(sources).arg("-optimize").arg(format!("-out:{}", in_sharp.display())))?;
    std::fs::write(
        &job,
        json!({ "seed": 2, "width": 1_048_577, "height": 1_048_577, "preset": "earthlike" }).to_string(),
    )?;

    let (this, interpreter) = (std::env::current_exe()?, python.join("bin/python"));
    for (what, has_parts) in [("Heights", "0"), ("With water, splat and a mesh", "1")] {
        let timer = |words: &[&std::path::Path], simd: &str| {
            let mut command = Command::new(words[0]);
            command
                .args(&words[1..])
                .arg(&job)
                .arg(has_parts)
                .env("LD_LIBRARY_PATH", &release)
                .env("HEIGHTMAP_SIMD", simd);
            move || printed_number(&mut command)
        };
        let [rust, c, sharp, python, baseline, wasm] = best_of(
            5,
            [
                &mut timer(&[&this, WALK_FLAG.as_ref()], ""),
                &mut timer(&[&in_c], ""),
                &mut timer(&["mono".as_ref(), &in_sharp], ""),
                &mut timer(&[&interpreter, &programs.join("walk.py")], ""),
                &mut timer(&[&this, WALK_FLAG.as_ref()], "baseline"),
                &mut timer(&["node".as_ref(), &programs.join("walk.mjs")], ""),
            ],
        )?;
        for (language, own) in [("C", c), ("C#", sharp), ("Python", python)] {
            row(&format!("{what}, in {language}"), own, "Rust", rust, seconds, Target::Within(1.15));
        }
        row(&format!("{what}, in WebAssembly"), wasm, "Rust with SSE2", baseline, seconds, Target::Within(2.0));
    }
    Ok(())
}
