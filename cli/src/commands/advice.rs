//! What to do next, when a client refuses.

use quorate::{ErrorCode, LightClient, Network};

use crate::failure::{Code, Failure};

const ARCHIVE: &str =
    "only for an archive, where no money is at stake, give --trusting-period none";

/// Adds a hint to `failure`, if `client` has a way out of it.
pub fn advise(failure: Failure, client: &LightClient) -> Failure {
    let Code::Verifier(code) = failure.code else { return failure };
    let is_native = client.network() == Network::Native;
    let hint = match code {
        ErrorCode::Expired if client.latest().is_some() => {
            format!("start a new --state from a recent anchor; {ARCHIVE}")
        }
        ErrorCode::Expired if client.waypoint().is_some() => format!(
            "the waypoint is too old, and its validators may have left: start anew with a recent \
             one, from a source that you trust; {ARCHIVE}"
        ),
        ErrorCode::Expired => "if the clock was wrong, give the anchor again".into(),
        ErrorCode::NeedsEvidence => "the chain may have forked, so trust neither answer: `quorate \
             sync --state FILE --conflict EARLIER THIS` takes the two bundles and freezes the client"
            .into(),
        ErrorCode::MissingEpoch if is_native => {
            "native bundles are taken in the order given, and a shell puts 10 before 2".into()
        }
        ErrorCode::MissingEpoch => "give `quorate sync` the endings, or fetch them with --from".into(),
        ErrorCode::ForgottenEpoch => "it takes an older anchor, from before that epoch".into(),
        _ => return failure,
    };
    failure.hint(hint)
}
