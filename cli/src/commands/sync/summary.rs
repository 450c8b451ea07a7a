//! The state in which a run leaves the client.

use quorate::{LightClient, Status};
use serde_json::json;

use super::evidence;
use super::tally::Tally;
use crate::args::{self, Sync};
use crate::failure::Failure;
use crate::output::text::{BAD, GOOD, WARN, headline};
use crate::output::{Report, describe, json};

/// As seconds, this is past the year 5000. As milliseconds, it is 1973.
const LOOKS_LIKE_MILLISECONDS: u64 = 100_000_000_000;

pub fn state_json(client: &LightClient, tally: &Tally, args: &Sync) -> serde_json::Value {
    let mut state = json!({
        "status": client.status(args::now(args.now)).as_str(),
        "commit": client.latest().map(json::checkpoint),
        "updates": tally.json(),
    });
    json::merge(&mut state, json::client(client));
    state
}

pub fn report(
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
