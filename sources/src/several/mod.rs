//! Follows a chain from several sources, none of which is trusted.

mod lane;
mod prove;
mod report;
mod sync;

use std::io;
use std::sync::Arc;

use quorate::{LightClient, Network, Status};

pub use self::report::{Event, Failure};
use crate::call::Options;
use crate::error::{Error, ErrorKind};
use crate::source::{Query, Source, open, refuse};

/// The sources of one chain, in the order of preference.
#[derive(Clone, Debug)]
pub struct Sources {
    pub(crate) network: Network,
    pub(crate) all: Vec<Arc<dyn Source>>,
    pub(crate) options: Options,
}

impl Sources {
    /// Opens each of `texts`, as [`open`] does.
    ///
    /// # Errors
    ///
    /// That of the first that does not open, with its text in front; `InvalidInput` for none.
    pub fn open(
        network: Network,
        texts: impl IntoIterator<Item = impl AsRef<str>>,
        options: Options,
    ) -> io::Result<Self> {
        let open = |text: &str| {
            open(network, text, &options)
                .map_err(|error| io::Error::new(error.kind(), format!("{text}: {error}")))
        };
        let all =
            texts.into_iter().map(|text| open(text.as_ref())).collect::<io::Result<Vec<_>>>()?;
        if all.is_empty() {
            return Err(refuse("name at least one source: none is built in"));
        }
        Ok(Self::new(network, all, options))
    }

    /// Takes sources of any making.
    pub fn new(network: Network, all: Vec<Arc<dyn Source>>, options: Options) -> Self {
        Self { network, all, options }
    }

    /// Brings `client` to the newest commit that any source has.
    ///
    /// Every source is asked for every ending, and for its newest commit, so a fork between two of
    /// them freezes the client, and one that withholds is reported as behind. `now` tells the time in
    /// seconds since 1970. The client keeps what it has taken whatever the outcome: save it either way.
    ///
    /// # Errors
    ///
    /// If no source could be followed as far as the client's epoch. A fork is no error: the
    /// [`Event::Taken`] tells it, and so does the client's status.
    pub fn sync(
        &self,
        client: &mut LightClient,
        now: &dyn Fn() -> u64,
        observe: &mut dyn FnMut(Event<'_>) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let mut session = Session::begin(self, client, now, observe)?;
        if session.sync(None)? { Ok(()) } else { Err(session.failure()) }
    }

    /// Fetches a proof from each source in turn until `check` accepts one, and returns what `check`
    /// did and the proof. `check` is a call such as [`LightClient::answer`].
    ///
    /// For a transaction, the client is first brought as far as the proof's epoch, and with several
    /// sources then [synced](Self::sync), so that a fork gives `frozen` and no answer. For state it is
    /// synced first, and a proof from before the last ending is reported as behind, and used only if
    /// no source has a newer one. Save the client either way.
    ///
    /// # Errors
    ///
    /// If no source has a proof that is accepted, or `check` fails for a reason that is no source's.
    pub fn prove<T>(
        &self,
        client: &mut LightClient,
        query: Query,
        now: &dyn Fn() -> u64,
        observe: &mut dyn FnMut(Event<'_>) -> io::Result<()>,
        mut check: impl FnMut(&mut LightClient, &[u8]) -> Result<T, quorate::Error>,
    ) -> Result<(T, Vec<u8>), Failure> {
        Session::begin(self, client, now, observe)?.prove(&query, &mut check)
    }
}

/// One call's client, and what has been wrong with each source during it.
struct Session<'a> {
    sources: &'a Sources,
    client: &'a mut LightClient,
    now: &'a dyn Fn() -> u64,
    observe: &'a mut dyn FnMut(Event<'_>) -> io::Result<()>,
    faults: Vec<Option<Error>>,
}

impl<'a> Session<'a> {
    fn begin(
        sources: &'a Sources,
        client: &'a mut LightClient,
        now: &'a dyn Fn() -> u64,
        observe: &'a mut dyn FnMut(Event<'_>) -> io::Result<()>,
    ) -> Result<Self, Failure> {
        let (ours, theirs) = (client.network(), sources.network);
        if ours != theirs {
            return Err(
                refuse(format!("the client follows {ours}, and the sources {theirs}")).into()
            );
        }
        let faults = vec![None; sources.all.len()];
        let mut session = Self { sources, client, now, observe, faults };
        session.require_active()?;
        Ok(session)
    }

    fn require_active(&mut self) -> Result<(), Failure> {
        let now = (self.now)();
        if self.client.status(now) != Status::Active {
            // It says why before it looks at the bytes.
            let _ = self.client.update(&[], now).map_err(Failure::Client)?;
        }
        Ok(())
    }

    /// A source that only lacks one thing may have another.
    fn is_usable(&self, source: usize) -> bool {
        let lacks = |fault: &Error| matches!(fault.kind(), ErrorKind::Missing | ErrorKind::Behind);
        self.faults[source].as_ref().is_none_or(lacks)
    }

    fn blame(&mut self, source: usize, error: Error) -> Result<(), Failure> {
        let name = self.sources.all[source].name();
        if self.faults[source].as_ref().is_none_or(|told| told.kind() != error.kind()) {
            (self.observe)(Event::Failed { source: name, error: &error })?;
        }
        self.faults[source] = Some(error);
        Ok(())
    }

    fn show(&mut self, source: usize, (done, total): (u64, Option<u64>)) -> io::Result<()> {
        (self.observe)(Event::Progress { source: self.sources.all[source].name(), done, total })
    }

    fn failure(&self) -> Failure {
        let named = self.sources.all.iter().zip(&self.faults);
        Failure::Sources(
            named.filter_map(|(it, fault)| Some((it.name().into(), fault.clone()?))).collect(),
        )
    }
}
