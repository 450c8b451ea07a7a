//! What every question shares: the saved client that it is put to, and the fetching of its proof.

use std::path::Path;

use quorate::{Error, ErrorCode, LightClient, Network};

use super::advice::advise;
use crate::anchor::GivenAnchor;
use crate::args::{self, AskingArgs};
use crate::failure::{Code, Failure};
use crate::output::Report;
use crate::remote::{Query, Remote};
use crate::state_file::StateFile;

/// A saved client, for the length of one question.
pub struct Saved<'a> {
    pub client: LightClient,
    path: &'a Path,
    file: StateFile,
}

impl<'a> Saved<'a> {
    /// Locks the state, because a question can teach the client something.
    pub fn lock(args: &AskingArgs, path: &'a Path) -> Result<Self, Failure> {
        match Self::lock_or_read(args, path)? {
            (saved, None) => Ok(saved),
            (_, Some(unlocked)) => Err(unlocked),
        }
    }

    /// Reads the state even if it cannot be locked, and then says why not.
    pub fn lock_or_read(
        args: &AskingArgs,
        path: &'a Path,
    ) -> Result<(Self, Option<Failure>), Failure> {
        let anchor = GivenAnchor::read(&args.anchor)?;
        let mut file = StateFile::at(path)?;
        let unlocked = file.exists().then(|| file.lock().err()).flatten();
        let client = file.load(args.anchor.network, anchor.as_ref(), args::now(args.now))?;
        let client = client.ok_or_else(|| {
            Failure::new(Code::Io, "there is no such state: `quorate sync` makes one").about(path)
        })?;
        Ok((Self { client, path, file }, unlocked))
    }

    /// Adds what to do next. Where the client refuses whatever it is given, the state is to blame.
    pub fn explain(&self, failure: Failure) -> Failure {
        let failure = advise(failure, &self.client);
        if failure.is(ErrorCode::Frozen) {
            let hint = "`quorate sync` shows the conflict, and with --evidence writes it out";
            failure.about(self.path).hint(hint.to_owned())
        } else if failure.is(ErrorCode::Expired) {
            failure.about(self.path)
        } else {
            failure
        }
    }

    /// What the client learned is kept even if the question failed, and a freeze above all.
    pub fn finish(mut self, outcome: Result<Report, Failure>) -> Report {
        let mut report = outcome.unwrap_or_else(|failure| self.explain(failure).into());
        if let Err(failure) = self.file.save(&self.client) {
            report.fail(failure);
        }
        report
    }
}

/// Fetches the proof for `query` from the first source whose proof passes `check`. With only an
/// anchor, a client lives for this one question.
pub fn fetch(
    args: &AskingArgs,
    query: impl FnOnce(Network) -> Result<Query, Failure>,
    check: impl FnMut(&mut LightClient, &[u8]) -> Result<Report, Error>,
) -> Result<Report, Failure> {
    let open = |network| {
        let remote = Remote::open(&args.sources, network, args.save.as_deref(), args.now)?;
        Ok::<_, Failure>((remote, query(network)?))
    };
    let (remote, mut report) = match &args.state {
        Some(path) => {
            let mut saved = Saved::lock(args, path)?;
            let (mut remote, query) = open(saved.client.network())?;
            let keep = |client: &LightClient| saved.file.save_if_due(client);
            let outcome = remote.prove(&mut saved.client, query, keep, check);
            (remote, saved.finish(outcome))
        }
        None => {
            let (anchor, network) = (GivenAnchor::require(&args.anchor)?, args.anchor.network());
            let (mut remote, query) = open(network)?;
            let period = args.trusting_period.unwrap_or_default();
            let mut client = LightClient::new(&anchor.open(network)?, period, args::now(args.now));
            let outcome = remote.prove(&mut client, query, |_| Ok(()), check);
            (remote, outcome.unwrap_or_else(|failure| advise(failure, &client).into()))
        }
    };
    remote.tell(&mut report);
    Ok(report)
}
