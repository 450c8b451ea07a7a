//! Gives a client the bundles of a run's files.

use std::mem;
use std::path::PathBuf;

use indicatif::ProgressBar;
use quorate::{ErrorCode, LightClient, Update};

use super::files::{Bundle, Files, Part, Plan};
use super::tally::Tally;
use crate::args;
use crate::commands::advice::advise;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::progress;
use crate::state_file::StateFile;

/// The verifier checks the signatures of a run of endings together, and gains little beyond this many.
const MAX_RUN: usize = 64;

struct Feed<'a> {
    client: &'a mut LightClient,
    files: &'a Files,
    plan: &'a Plan<'a>,
    state: &'a mut StateFile,
    tally: &'a mut Tally,
    now: Option<u64>,
    bar: ProgressBar,
    /// The endings of the client's epoch and of those after it, which it has yet to be given.
    run: Vec<Bundle>,
}

/// Takes every file, up to the first refusal. The caller saves the client afterwards.
pub fn all(
    client: &mut LightClient,
    files: &Files,
    state: &mut StateFile,
    tally: &mut Tally,
    now: Option<u64>,
) -> Result<(), Failure> {
    let bar = progress::bar("{spinner} {bar:30} {pos}/{len} files  {msg}");
    let plan = &files.plan(client.network());
    bar.set_length((plan.ordered.len() + plan.unplaced.len()) as u64);
    let mut feed = Feed { client, files, plan, state, tally, now, bar, run: Vec::new() };

    let is_gap = |it: &Failure| it.is(ErrorCode::MissingEpoch) || it.is(ErrorCode::MissingConfig);
    match feed.take(&plan.ordered) {
        // A file that does not decode is the likely cause of a gap, so it is the one to name.
        Err(gap) if is_gap(&gap) => feed.take(&plan.unplaced).and(Err(gap)),
        ordered => ordered.and_then(|()| feed.take(&plan.unplaced)),
    }
}

impl Feed<'_> {
    fn take(&mut self, parts: &[Part<'_>]) -> Result<(), Failure> {
        let taken = parts.iter().try_for_each(|&part| {
            let bundles = self.files.bundles(part, self.client.network())?;
            self.bar.inc(1);
            bundles.into_iter().try_for_each(|bundle| self.offer(bundle))
        });
        self.give_run().and(taken)
    }

    fn offer(&mut self, bundle: Bundle) -> Result<(), Failure> {
        let is_next = |feed: &Self| {
            let next = feed.client.epoch().and_then(|it| it.checked_add(feed.run.len() as u64));
            next.is_some() && next == bundle.ends
        };
        if !is_next(self) || self.run.len() == MAX_RUN {
            self.give_run()?;
        }
        if !is_next(self) {
            return self.give(&bundle);
        }
        self.run.push(bundle);
        Ok(())
    }

    /// A run that does not simply lead on is given one by one, which finds the ending to blame and
    /// keeps those before it.
    fn give_run(&mut self) -> Result<(), Failure> {
        let run = mem::take(&mut self.run);
        if run.len() > 1 {
            let mut chunk = Vec::new();
            for Bundle { bytes, .. } in &run {
                chunk.extend((bytes.len() as u32).to_be_bytes());
                chunk.extend(bytes);
            }
            let mut client = self.client.clone();
            if let Ok(Update::EpochChanged) = client.update(&chunk, args::now(self.now)) {
                *self.client = client;
                self.tally.add(&Update::EpochChanged, run.len());
                return self.keep();
            }
        }
        run.iter().try_for_each(|bundle| self.give(bundle))
    }

    fn give(&mut self, bundle: &Bundle) -> Result<(), Failure> {
        let outcome = update(self.client, bundle, self.now).or_else(|refusal| {
            let is_rival = refusal.is(ErrorCode::NeedsEvidence);
            is_rival.then(|| self.find_rival(bundle)).flatten().ok_or(refusal)
        });
        self.tally.record(outcome)?;
        self.keep()
    }

    /// A client does not keep every bundle, but the one that `bundle` conflicts with may be in the run.
    fn find_rival(&mut self, bundle: &Bundle) -> Option<Update> {
        let (network, now) = (self.client.network(), args::now(self.now));
        let all = self.plan.ordered.iter().flat_map(|&part| self.files.bundles(part, network));
        let submit =
            |other: Bundle| self.client.submit_evidence(&other.bytes, &bundle.bytes, now).ok();
        all.flatten().find_map(submit).map(Update::Conflict)
    }

    fn keep(&mut self) -> Result<(), Failure> {
        self.bar.set_message(self.client.epoch().map(|n| format!("epoch {n}")).unwrap_or_default());
        if self.tally.checked() == 0 { Ok(()) } else { self.state.save_if_due(self.client) }
    }
}

/// Freezes `client` with the two bundles of `--conflict`.
pub fn conflict(
    client: &mut LightClient,
    [a, b]: &[PathBuf; 2],
    now: Option<u64>,
) -> Result<Update, Failure> {
    let (a, b, now) = (Input::read(a)?, Input::read(b)?, args::now(now));
    client.submit_evidence(a.bytes(), b.bytes(), now).map(Update::Conflict).map_err(|error| {
        let fails_so = |input: &&Input| {
            client.clone().update(input.bytes(), now).is_err_and(|it| it.code() == error.code())
        };
        let failure = match [&a, &b].into_iter().find(fails_so) {
            Some(input) => input.refuse(error, client.network()),
            None => error.into(),
        };
        advise(failure, client)
    })
}

/// Whether `client` accepts the first bundle that it can check.
pub fn would_begin(mut client: LightClient, files: &Files, now: Option<u64>) -> bool {
    let network = client.network();
    let bundles =
        files.plan(network).ordered.into_iter().map_while(|it| files.bundles(it, network).ok());
    let mut outcomes = bundles.flatten().map(|bundle| update(&mut client, &bundle, now));
    let is_skipped =
        |it: &Result<_, Failure>| it.as_ref().is_err_and(|it| it.is(ErrorCode::ForgottenEpoch));
    outcomes.find(|outcome| !is_skipped(outcome)).is_some_and(|outcome| outcome.is_ok())
}

fn update(client: &mut LightClient, bundle: &Bundle, now: Option<u64>) -> Result<Update, Failure> {
    let update = client.update(&bundle.bytes, args::now(now));
    update.map_err(|error| advise(bundle.input.refuse(error, client.network()), client))
}
