//! The sources that `--from` names. All fetching is `quorate_sources`'; this shows it, and keeps what
//! it brings.

mod failed;
mod gateway;
mod open;
mod save;

use std::io;
use std::path::Path;

use failed::Failed;
pub use gateway::serve;
use indicatif::ProgressBar;
use open::{open, usage_or_io};
use quorate::{Error, LightClient, Network, Update};
pub use quorate_sources::Query;
use quorate_sources::{self as sources, Event, Sources};
use save::Destination;

use crate::args::{self, SourceArgs};
use crate::failure::Failure;
use crate::output::text::escape;
use crate::output::{Report, progress};

const WAITING: &str = "{spinner} {prefix}{wide_msg}";
const RECEIVING: &str = "{spinner} {prefix}{bytes} {wide_msg}";
const RECEIVING_OF: &str = "{spinner} {prefix}{bar:30} {bytes}/{total_bytes} {wide_msg}";

/// Is told of the client after it has taken a file, with the outcome and the count of its bundles.
type Taken<'a> = &'a mut dyn FnMut(&LightClient, &Update, usize) -> Result<(), Failure>;

/// Is told of all that happens in one call.
type Observer<'a> = &'a mut dyn FnMut(Event<'_>) -> io::Result<()>;

pub struct Remote {
    sources: Sources,
    now: Option<u64>,
    destination: Option<Destination>,
    failed: Failed,
}

impl Remote {
    pub fn open(
        args: &SourceArgs,
        network: Network,
        save: Option<&Path>,
        now: Option<u64>,
    ) -> Result<Self, Failure> {
        let (sources, destination) = (open(args, network)?, save.map(Destination::at));
        Ok(Self { sources, now, destination, failed: Failed::default() })
    }

    /// Follows every source to its end.
    pub fn sync(
        &mut self,
        client: &mut LightClient,
        mut taken: impl FnMut(&LightClient, &Update, usize) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.destination.as_mut().map(Destination::make_folder).transpose()?;
        self.watch(client, &mut taken, Sources::sync)
    }

    /// What `check` makes of the first proof that it accepts.
    pub fn prove<T>(
        &mut self,
        client: &mut LightClient,
        query: Query,
        mut keep: impl FnMut(&LightClient) -> Result<(), Failure>,
        check: impl FnMut(&mut LightClient, &[u8]) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        self.destination.as_mut().map(|it| it.prepare(client.network())).transpose()?;
        let taken: Taken<'_> = &mut |client, _, _| keep(client);
        let (answer, proof) = self.watch(client, taken, |sources, client, now, observe| {
            sources.prove(client, query, now, observe, check)
        })?;
        self.destination.as_mut().map(|it| it.put_proof(&proof)).transpose()?;
        Ok(answer)
    }

    /// Adds which sources failed and how, and what was saved.
    pub fn tell(self, report: &mut Report) {
        self.failed.tell(report);
        if let Some(destination) = self.destination {
            destination.tell(report);
        }
    }

    /// Runs `work` under a progress bar.
    fn watch<T>(
        &mut self,
        client: &mut LightClient,
        taken: Taken<'_>,
        work: impl FnOnce(
            &Sources,
            &mut LightClient,
            &dyn Fn() -> u64,
            Observer<'_>,
        ) -> Result<T, sources::Failure>,
    ) -> Result<T, Failure> {
        let (bar, mut stopped) = (progress::bar(WAITING), None);
        bar.set_message("asking");
        let mut observe = |event: Event<'_>| {
            match event {
                Event::Progress { source, done, total, .. } => show(&bar, source, done, total),
                Event::Failed { source, error, .. } => self.failed.add(source, error),
                Event::Taken { client, update, file, name, count, .. } => {
                    bar.set_prefix(
                        client.epoch().map(|n| format!("epoch {n}  ")).unwrap_or_default(),
                    );
                    // An anchor's own ending can be `known`, and is still what another client starts with.
                    let is_new = *update != Update::Known || client.latest().is_none();
                    let destination = self.destination.as_mut().filter(|_| is_new);
                    let unsaved = destination.and_then(|it| it.put(name, file).err());
                    stopped = taken(client, update, count).err().or(unsaved);
                }
                _ => {}
            }
            if stopped.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(()) }
        };
        let outcome = work(&self.sources, client, &|| args::now(self.now), &mut observe);
        outcome.map_err(|failure| match failure {
            sources::Failure::Sources(_) => self.failed.none_served(client),
            sources::Failure::Client(error) => error.into(),
            sources::Failure::Io(error) => {
                stopped.unwrap_or_else(|| usage_or_io(&error, error.to_string()))
            }
        })
    }
}

fn show(bar: &ProgressBar, source: &str, done: u64, total: Option<u64>) {
    bar.set_style(progress::style(if total.is_some() { RECEIVING_OF } else { RECEIVING }));
    bar.set_length(total.unwrap_or(done));
    bar.set_position(done);
    bar.set_message(escape(source));
}
