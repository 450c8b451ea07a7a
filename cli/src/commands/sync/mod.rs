//! `quorate sync`: follow a chain across epochs.

mod evidence;
mod feed;
mod files;
mod summary;
mod tally;

use quorate::{ErrorCode, LightClient};
use serde_json::json;

use super::advice::advise;
use crate::anchor::{GivenAnchor, other_network};
use crate::args::{self, Sync};
use crate::failure::Failure;
use crate::input::backup;
use crate::output::Report;
use crate::remote::Remote;
use crate::state_file::StateFile;
use files::Files;
use summary::{report, state_json};
use tally::Tally;

/// What one run has for the client.
struct Work<'a> {
    args: &'a Sync,
    files: Files,
    file: StateFile,
    remote: Option<Remote>,
}

pub fn run(args: &Sync) -> Result<Report, Failure> {
    args.anchor.check_stdin(args.bundles.iter().chain(&args.conflict))?;
    let anchor = GivenAnchor::read(&args.anchor)?;
    let (mut file, now) = (StateFile::at(&args.state)?, args::now(args.now));
    let may_write = match file.exists() {
        true if brings_something(args) => true,
        // An anchor alone starts a client afresh, if it has no commit.
        true => {
            anchor.is_some() && file.load(None, None, now)?.is_some_and(|it| it.latest().is_none())
        }
        false => anchor.is_some(),
    };
    if may_write {
        file.lock()?;
    }
    let client = file.load(args.anchor.network, anchor.as_ref(), now)?;
    let network = client.as_ref().map_or(args.anchor.network(), LightClient::network);
    let open_remote = || {
        let open = || Remote::open(&args.sources, network, args.save.as_deref(), args.now);
        (!args.sources.from.is_empty()).then(open).transpose()
    };
    let files = Files::new(backup::expand(&args.bundles));
    let mut work = Work { args, files, file, remote: None };

    let mut report = match (client, anchor) {
        (Some(client), _) if !may_write => report(args, &client, &Tally::default(), []),
        (Some(client), _) => {
            work.remote = open_remote()?;
            work.resume(client)
        }
        (None, Some(anchor)) => {
            work.remote = open_remote()?;
            work.start(&anchor)?
        }
        (None, None) => {
            let reason = "there is no such state: to start one, give --trust, --config or both";
            return Err(Failure::usage(reason).about(&args.state));
        }
    };
    if let Some(remote) = work.remote {
        remote.tell(&mut report);
    }
    Ok(report)
}

fn brings_something(args: &Sync) -> bool {
    !(args.bundles.is_empty() && args.conflict.is_empty() && args.sources.from.is_empty())
        || args.trusting_period.is_some()
        || args.anchor.config.is_some()
}

impl Work<'_> {
    fn resume(&mut self, mut client: LightClient) -> Report {
        let (args, stored_period) = (self.args, client.trusting_period());
        client.set_trusting_period(args.trusting_period.unwrap_or(stored_period));
        let (tally, refusal) = self.give(&mut client);
        if refusal.is_some() && tally.checked() == 0 {
            // A run that only failed must not leave expiry switched off.
            client.set_trusting_period(stored_period);
            return report(args, &client, &tally, refusal);
        }
        let failures = [refusal, self.file.save(&client).err()];
        let mut report = report(args, &client, &tally, failures.into_iter().flatten());
        if client.trusting_period() != stored_period {
            let period = client.trusting_period();
            report.note(format!(
                "the trusting period was {stored_period}, and is {period} from now on"
            ));
        }
        report
    }

    fn start(&mut self, anchor: &GivenAnchor) -> Result<Report, Failure> {
        let (args, network) = (self.args, self.args.anchor.network());
        let period = args.trusting_period.unwrap_or_default();
        let new_client = |network| {
            anchor.open(network).map(|it| LightClient::new(&it, period, args::now(args.now)))
        };
        let suggest = |failure: Failure, files: &Files| {
            let fits =
                |other| new_client(other).is_ok_and(|it| feed::would_begin(it, files, args.now));
            failure.hint(other_network(network, fits))
        };

        let unsaved = |refusal, client: &LightClient, tally: &Tally| {
            let mut report = Report::from(refusal);
            report.add(state_json(client, tally, args), "");
            report.add(json!({ "saved": false }), "");
            report.note("nothing was accepted, so no state was saved".into());
            report
        };

        let mut client = new_client(network).map_err(|failure| suggest(failure, &self.files))?;
        Ok(match self.give(&mut client) {
            // Nothing has borne the anchor out. If it was mistyped, a state would hold the user to it.
            (tally, Some(refusal)) if tally.checked() == 0 => {
                unsaved(suggest(refusal, &self.files), &client, &tally)
            }
            // Nor is the user held to an anchor that has turned out too old.
            (tally, Some(refusal))
                if refusal.is(ErrorCode::Expired) && client.latest().is_none() =>
            {
                unsaved(refusal, &client, &tally)
            }
            (tally, refusal) => {
                let failures = [refusal, self.file.save(&client).err()];
                report(args, &client, &tally, failures.into_iter().flatten())
            }
        })
    }

    /// Gives the client the files, the evidence and the sources, up to the first refusal.
    fn give(&mut self, client: &mut LightClient) -> (Tally, Option<Failure>) {
        let Self { args, files, file, remote } = self;
        let mut tally = Tally::default();
        let mut give = || {
            feed::all(client, files, file, &mut tally, args.now)?;
            if let Ok(pair) = args.conflict.as_slice().try_into() {
                tally.add(&feed::conflict(client, pair, args.now)?, 1);
            }
            let Some(remote) = remote.as_mut().filter(|_| !tally.has_conflict()) else {
                return Ok(());
            };
            let followed = remote.sync(client, |client, update, bundles| {
                tally.add(update, bundles);
                file.save_if_due(client)
            });
            followed.map_err(|failure| advise(failure, client))
        };
        let refusal = give().err().or_else(|| tally.take_skip_if_nothing_was_checked());
        (tally, refusal)
    }
}
