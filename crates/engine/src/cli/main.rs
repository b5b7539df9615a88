//! The `heightmap-engine` program.

mod advice;
mod arguments;
mod commands;
mod console;
mod input;
mod supervise;

use arguments::{Arguments, Command};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser};
use commands::{check, generate, sample, sheet, split};
use console::{print, report};
use input::{options, with_defaults};
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| exit_with_usage(error));
    if let Err(message) = heightmap_noise::SimdLevel::from_environment() {
        Arguments::command().error(ErrorKind::InvalidValue, message).exit();
    }
    let outcome = match arguments.command {
        None => generate(arguments.generate),
        Some(Command::Check { job_files, defaults, memory }) => return check(&job_files, &defaults, &memory).into(),
        Some(Command::Sample { job_file, defaults, x, z }) => sample(&job_file, &defaults, x, z),
        Some(Command::Split { job_file, defaults, chunk_size, output_dir, threads }) => {
            split(&job_file, &defaults, chunk_size, &output_dir, &threads)
        }
        Some(Command::Sheet { job_file, defaults, seeds, output_file, threads, memory }) => {
            with_defaults(options(&memory), &defaults)
                .and_then(|options| sheet(&job_file, options, seeds, &output_file, &threads))
        }
        Some(Command::List { markdown: false }) => print(&heightmap_engine::catalogue()),
        Some(Command::List { markdown: true }) => print(&heightmap_engine::reference_markdown()),
        Some(Command::Schema) => print(&heightmap_engine::json_schema()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "heightmap-engine", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    report(outcome).into()
}

/// clap leaves the usage text out when only a value is wrong.
fn exit_with_usage(mut error: clap::Error) -> ! {
    if let Some(advice) = advice::on_bare_job_file(&error) {
        Arguments::command().error(error.kind(), advice).exit();
    }
    if error.get(ContextKind::Usage).is_none() {
        error.insert(ContextKind::Usage, ContextValue::StyledStr(Arguments::command().render_usage()));
    }
    error.exit()
}
