//! Every benchmark, each beside its peer or baseline in the same run. Prints Markdown tables.
//!
//! `cargo run --release -p heightmap-bench [SECTION...]`

mod bindings;
mod climate;
mod erode;
mod fault_lines;
mod files;
mod jobs;
mod landscape;
mod masks;
mod measure;
mod noise_kernels;
mod playable;
mod queue;
mod simplify;
mod stopping;
mod template;
mod viewer;
mod water;
mod world;

use anyhow::{Result, ensure};
use measure::Bench;

type Section = (&'static str, fn(&Bench) -> Result<()>);

const SECTIONS: [Section; 17] = [
    ("fault-lines", fault_lines::run),
    ("noise", noise_kernels::run),
    ("masks", masks::run),
    ("template", template::run),
    ("files", files::run),
    ("simplify", simplify::run),
    ("water", water::run),
    ("landscape", landscape::run),
    ("climate", climate::run),
    ("erode", erode::run),
    ("world", world::run),
    ("bindings", bindings::run),
    ("playable", playable::run),
    ("jobs", jobs::run),
    ("viewer", viewer::run),
    ("stopping", stopping::run),
    ("queue", queue::run),
];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, command @ ..] = &arguments[..]
        && flag == measure::PEAK_FLAG
    {
        return measure::print_peak_of(command);
    }
    if arguments == [world::MANY_CHUNKS_FLAG] {
        return world::make_many_chunks();
    }
    if let [flag, job_file, has_parts] = &arguments[..]
        && flag == bindings::WALK_FLAG
    {
        return bindings::walk(job_file, has_parts == "1");
    }
    let names = SECTIONS.map(|(name, _)| name);
    ensure!(arguments.iter().all(|name| names.contains(&name.as_str())), "the sections are: {}", names.join(", "));
    let bench = Bench::new()?;
    for (name, run) in
        SECTIONS.into_iter().filter(|(name, _)| arguments.is_empty() || arguments.iter().any(|own| own == name))
    {
        println!("\n### {name}\n\n| What | Ours | Beside | Theirs | Result | Target |\n|---|---|---|---|---|---|");
        run(&bench)?;
    }
    Ok(())
}
