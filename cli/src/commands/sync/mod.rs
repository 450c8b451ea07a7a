//! `quorate sync`: follow a chain across epochs.

mod evidence;
mod feed;
mod files;

use quorate::{LightClient, Status};
use serde_json::json;

use crate::anchor::{GivenAnchor, other_network};
use crate::args::{self, Sync};
use crate::failure::Failure;
use crate::output::text::{BAD, GOOD, WARN, headline};
use crate::output::{Report, describe, json};
use crate::state_file::StateFile;
use feed::Tally;
use files::Files;

/// As seconds, this is past the year 5000. As milliseconds, it is 1973.
const LOOKS_LIKE_MILLISECONDS: u64 = 100_000_000_000;

pub fn run(args: &Sync) -> Result<Report, Failure> {
    args.anchor.check_stdin(&args.bundles)?;
    let anchor = GivenAnchor::read(&args.anchor)?;
    let mut file = StateFile::at(&args.state)?;
    let may_write = match file.exists() {
        true => {
            !args.bundles.is_empty()
                || args.trusting_period.is_some()
                || args.anchor.config.is_some()
        }
        false => anchor.is_some(),
    };
    if may_write {
        file.lock()?;
    }
    let files = Files::new(&args.bundles);

    match (file.load(args.anchor.network, anchor.as_ref())?, anchor) {
        (Some(client), _) => Ok(resume(args, &files, may_write.then_some(&mut file), client)),
        (None, Some(anchor)) => start(args, &files, &mut file, &anchor),
        (None, None) => {
            let reason = "there is no such state: to start one, give --trust, --config or both";
            Err(Failure::usage(reason).about(&args.state))
        }
    }
}

fn resume(
    args: &Sync,
    files: &Files<'_>,
    file: Option<&mut StateFile>,
    mut client: LightClient,
) -> Report {
    let stored_period = client.trusting_period();
    client.set_trusting_period(args.trusting_period.unwrap_or(stored_period));
    let Some(file) = file else { return report(args, &client, &Tally::default(), []) };
    let (tally, refusal) = feed::all(&mut client, files, file, args.now);
    if refusal.is_some() && tally.checked() == 0 {
        // A run that only failed must not leave expiry switched off.
        client.set_trusting_period(stored_period);
        return report(args, &client, &tally, refusal);
    }
    let failures = [refusal, file.save(&client).err()];
    let mut report = report(args, &client, &tally, failures.into_iter().flatten());
    if client.trusting_period() != stored_period {
        let period = client.trusting_period();
        report
            .note(format!("the trusting period was {stored_period}, and is {period} from now on"));
    }
    report
}

fn start(
    args: &Sync,
    files: &Files<'_>,
    file: &mut StateFile,
    anchor: &GivenAnchor,
) -> Result<Report, Failure> {
    let network = args.anchor.network.unwrap_or_default();
    let period = args.trusting_period.unwrap_or_default();
    let new_client =
        |network| anchor.open(network).map(|it| LightClient::new(&it, period, args::now(args.now)));
    let suggest = |failure: Failure| {
        let fits = |other| new_client(other).is_ok_and(|it| feed::would_begin(it, files, args.now));
        failure.hint(other_network(network, fits))
    };

    let mut client = new_client(network).map_err(suggest)?;
    Ok(match feed::all(&mut client, files, file, args.now) {
        // Nothing has borne the anchor out. If it was mistyped, a state would hold the user to it.
        (tally, Some(refusal)) if tally.checked() == 0 => {
            let mut report = Report::from(suggest(refusal));
            report.add(state_json(&client, &tally, args), "");
            report.add(json!({ "saved": false }), "");
            report.note("nothing was accepted, so no state was saved".into());
            report
        }
        (tally, refusal) => {
            report(args, &client, &tally, [refusal, file.save(&client).err()].into_iter().flatten())
        }
    })
}

fn state_json(client: &LightClient, tally: &Tally, args: &Sync) -> serde_json::Value {
    let mut state = json!({
        "status": client.status(args::now(args.now)).as_str(),
        "commit": client.latest().map(json::checkpoint),
        "updates": tally.json(),
    });
    json::merge(&mut state, json::client(client));
    state
}

fn report(
    args: &Sync,
    client: &LightClient,
    tally: &Tally,
    failures: impl IntoIterator<Item = Failure>,
) -> Report {
    let status = client.status(args::now(args.now));
    let verdict = match status {
        Status::Active => headline(GOOD, "Active", "the client takes updates and proves entries"),
        Status::Expired => {
            headline(WARN, "Expired", "trust has run out, and it takes a new anchor")
        }
        Status::Frozen => headline(BAD, "Frozen", "the client has verified a conflict"),
    };
    let text = format!("{verdict}\n{}{}", tally.text(), describe::client(client));
    let mut report = Report::new(state_json(client, tally, args), text);
    if let Some(note) = tally.note() {
        report.note(note);
    }
    if args.now.is_some_and(|now| now > LOOKS_LIKE_MILLISECONDS) {
        report.note("--now is in seconds, and this looks like milliseconds".into());
    }
    failures.into_iter().for_each(|failure| report.fail(failure));
    if status == Status::Frozen {
        report.found_conflict();
        if let Err(failure) = evidence::show(client, args.evidence.as_deref(), &mut report) {
            report.fail(failure);
        }
    } else if args.evidence.is_some() {
        report.note("there is no conflict, so no evidence was written".into());
    }
    report
}
