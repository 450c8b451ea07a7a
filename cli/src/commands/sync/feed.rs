//! Gives a client its bundles one by one, and counts what came of them.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use quorate::{ErrorCode, LightClient, Network, Update};
use serde_json::{Value, json};

use super::files::Files;
use crate::args;
use crate::failure::Failure;
use crate::input::{Input, claims};
use crate::output::text::{count, field, file_name};
use crate::state_file::StateFile;

/// The most work that a crash loses. A save waits for the disk twice, so it is not made per bundle.
const SAVE_EVERY: Duration = Duration::from_secs(2);

/// A run that is over sooner shows no progress bar.
const BAR_AFTER: Duration = Duration::from_millis(300);

/// How many bundles had each outcome.
#[derive(Default)]
pub struct Tally {
    advanced: usize,
    epoch_changed: usize,
    known: usize,
    conflict: usize,
    /// Of an epoch too far back to check.
    skipped: usize,
    first_skipped: Option<Failure>,
}

/// Takes every file, up to the first refusal. The caller saves the client afterwards.
pub fn all(
    client: &mut LightClient,
    files: &Files<'_>,
    state: &mut StateFile,
    now: Option<u64>,
) -> (Tally, Option<Failure>) {
    let (mut tally, network) = (Tally::default(), client.network());
    let (started, bar) = (Instant::now(), progress_bar(files.count()));
    let mut last_save = started;
    let plan = files.plan(network);

    let mut take = |path| {
        each_bundle(&*files.read(path)?, network, |input, bundle| {
            tally.record(update(client, input, bundle, now))?;
            if last_save.elapsed() >= SAVE_EVERY && tally.checked() > 0 {
                state.save(client)?;
                last_save = Instant::now();
            }
            if bar.is_hidden() && started.elapsed() >= BAR_AFTER {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.set_message(client.epoch().map(|n| format!("epoch {n}")).unwrap_or_default());
            Ok(())
        })?;
        bar.inc(1);
        Ok(())
    };
    let mut take_all = |paths: &[_]| paths.iter().copied().try_for_each(&mut take).err();
    let is_gap = |it: &Failure| it.is(ErrorCode::MissingEpoch) || it.is(ErrorCode::MissingConfig);
    let refusal = match take_all(&plan.ordered) {
        // A file that does not decode is the likely cause of a gap, so it is the one to name.
        Some(gap) if is_gap(&gap) => take_all(&plan.unplaced).or(Some(gap)),
        Some(refusal) => Some(refusal),
        None => take_all(&plan.unplaced),
    };
    let refusal = refusal.or_else(|| tally.take_skip_if_nothing_was_checked());
    (tally, refusal)
}

/// Whether `client` accepts the first bundle that it can check.
pub fn would_begin(mut client: LightClient, files: &Files<'_>, now: Option<u64>) -> bool {
    let (mut tally, network) = (Tally::default(), client.network());
    let verdict_on = |path| {
        let outcome = files.read(path).and_then(|input| {
            each_bundle(&input, network, |input, bundle| match tally.checked() {
                0 => tally.record(update(&mut client, input, bundle, now)),
                _ => Ok(()),
            })
        });
        (outcome.is_err() || tally.checked() > 0).then_some(outcome.is_ok())
    };
    files.plan(network).ordered.into_iter().find_map(verdict_on).unwrap_or(false)
}

/// A client takes a file whole or not at all, so one of several ledger infos is offered in parts.
fn each_bundle(
    input: &Input,
    network: Network,
    mut take: impl FnMut(&Input, &[u8]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    match claims::ledger_infos(network, input.bytes()).as_slice() {
        [] | [_] => take(input, input.bytes()),
        several => several.iter().try_for_each(|bytes| take(input, bytes)),
    }
}

fn update(
    client: &mut LightClient,
    input: &Input,
    bundle: &[u8],
    now: Option<u64>,
) -> Result<Update, Failure> {
    client.update(bundle, args::now(now)).map_err(|error| {
        let hint = match error.code() {
            ErrorCode::Expired => Some(
                "start a new --state from a recent anchor; only for an archive, where no money is \
                 at stake, give --trusting-period none",
            ),
            ErrorCode::MissingEpoch if client.network() == Network::Native => {
                Some("native bundles are taken in the order given, and a shell puts 10 before 2")
            }
            _ => None,
        };
        input.refuse(error, client.network()).hint(hint.map(String::from))
    })
}

/// It draws only on a terminal, and leaves nothing behind.
fn progress_bar(files: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {bar:30} {pos}/{len} files  {msg}");
    ProgressBar::with_draw_target(Some(files as u64), ProgressDrawTarget::hidden())
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}

impl Tally {
    /// How many bundles the client accepted.
    pub fn checked(&self) -> usize {
        self.advanced + self.epoch_changed + self.known + self.conflict
    }

    pub fn json(&self) -> Value {
        self.counts().into_iter().map(|(name, n)| (name, json!(n))).collect()
    }

    pub fn text(&self) -> String {
        let counts = self.counts().into_iter().filter(|&(_, n)| n > 0);
        let parts: Vec<_> =
            counts.map(|(name, n)| format!("{n} {}", name.replace('_', " "))).collect();
        if parts.is_empty() { String::new() } else { field("updates", parts.join(", ")) }
    }

    pub fn note(&self) -> Option<String> {
        let first = file_name(self.first_skipped.as_ref()?.file.as_ref()?);
        let bundles = count(self.skipped, "bundle");
        Some(format!("skipped {bundles} from too far back to check, starting with {first}"))
    }

    fn counts(&self) -> [(&'static str, usize); 5] {
        [
            (Update::EpochChanged.as_str(), self.epoch_changed),
            (Update::Advanced.as_str(), self.advanced),
            (Update::Known.as_str(), self.known),
            ("conflict", self.conflict),
            ("skipped", self.skipped),
        ]
    }

    /// Passes a refusal on, unless it only says that the bundle is too old to check.
    fn record(&mut self, outcome: Result<Update, Failure>) -> Result<(), Failure> {
        match outcome {
            Ok(Update::Advanced) => self.advanced += 1,
            Ok(Update::EpochChanged) => self.epoch_changed += 1,
            Ok(Update::Known) => self.known += 1,
            Ok(Update::Conflict(_)) => self.conflict += 1,
            Err(failure) if failure.is(ErrorCode::ForgottenEpoch) => {
                self.skipped += 1;
                self.first_skipped.get_or_insert(failure);
            }
            Err(failure) => return Err(failure),
        }
        Ok(())
    }

    fn take_skip_if_nothing_was_checked(&mut self) -> Option<Failure> {
        let checked = self.checked();
        self.first_skipped.take_if(|_| checked == 0)
    }
}
