//! The `heightmap-view` program: a page that shows a job in 3D, and the local server behind it.

mod bundle;
mod detail;
mod frame;
mod guard;
mod job_file;
mod layout;
mod materials;
mod page;
mod plan;
mod routes;
mod save;
mod secret;
mod studio;

use anyhow::{Context, Result, anyhow};
use clap::Parser;
use heightmap_engine::{ByteSize, Defaults, ReadOptions};
use secret::Secret;
use std::ffi::OsString;
use std::io::{self, Write};
use std::net::Ipv4Addr;
use std::path::PathBuf;
use std::process::ExitCode;
use studio::Studio;
use tokio::net::TcpListener;

/// Shows a job's terrain in 3D in the browser, where you can draw on it, walk on it, save it and export it.
#[derive(Parser)]
#[command(name = "heightmap-view", version)]
#[command(after_help = "It listens on this machine only, and writes only the job that you save. Ctrl-C stops it.")]
struct Arguments {
    /// The job to show; without one, the page starts from the presets
    #[arg(value_name = "JOB")]
    job_file: Option<PathBuf>,
    /// The port to listen on [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address
    #[arg(long)]
    no_open: bool,
    /// A JSON file of keys for a job file that lacks them
    #[arg(long, value_name = "FILE", env = "HEIGHTMAP_DEFAULTS")]
    defaults: Option<OsString>,
    /// Refuse a job that is estimated to need more, such as 4G [default: half of the machine's or the cgroup's]
    #[arg(long, value_name = "SIZE")]
    memory_limit: Option<ByteSize>,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let (outcome, status) = match studio(&arguments) {
        Ok(studio) => (serve(studio, &arguments).await, 1),
        Err(error) => (Err(error), 2),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    let _ = writeln!(io::stderr(), "error: {error:#}");
    status.into()
}

fn studio(arguments: &Arguments) -> Result<Studio> {
    let options = arguments.memory_limit.into_iter().fold(ReadOptions::default(), ReadOptions::with_memory_limit);
    let defaults = match arguments.defaults.as_ref().filter(|path| !path.is_empty()) {
        Some(path) => Defaults::from_file(path).with_context(|| format!("{path:?}"))?,
        None => Defaults::default(),
    };
    let studio = Studio::new(options, defaults);
    arguments.job_file.as_deref().map(|path| studio.follow(path)).transpose()?;
    Ok(studio)
}

async fn serve(studio: Studio, arguments: &Arguments) -> Result<()> {
    let port = arguments.port.unwrap_or(0);
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .await
        .with_context(|| format!("cannot listen on port {port} (choose another --port, or leave it out)"))?;
    let address = listener.local_addr()?;
    let secret = Secret::new().map_err(|error| anyhow!("cannot make a secret: {error}"))?;
    let [url, ticket] = [&secret.text, &secret.ticket].map(|own| format!("http://{address}/{own}/"));
    let _ = writeln!(io::stdout(), "{url}");
    if !arguments.no_open {
        // Some openers return only when the browser ends.
        std::thread::spawn(move || {
            if open::that(ticket).is_err() {
                let _ = writeln!(io::stderr(), "note: no browser could be started; open {url} in one");
            }
        });
    }
    Ok(axum::serve(listener, routes::router(studio, secret, address.port())).await?)
}
