//! Gives a client a run of epoch endings.

use quorate::{ErrorCode, LightClient, Update};

use crate::chunk;

/// What came of a run.
pub(crate) struct Fed {
    /// How many of the first were taken, or were too old to check.
    pub count: usize,
    /// The most that any of them did.
    pub update: Option<Update>,
    /// Why the next was refused.
    pub refusal: Option<quorate::Error>,
}

/// The client checks one file's signatures as a batch, and takes it whole or not at all. So a run
/// that is refused is offered again one by one, which keeps the progress before the bad ending.
pub(crate) fn endings(client: &mut LightClient, endings: &[Vec<u8>], now: u64) -> Fed {
    if endings.len() > 1
        && let Ok(update) = client.update(&chunk::join(endings), now)
    {
        return Fed { count: endings.len(), update: Some(update), refusal: None };
    }
    let mut fed = Fed { count: 0, update: None, refusal: None };
    for ending in endings {
        match client.update(ending, now) {
            Ok(Update::Known) => fed.update = fed.update.or(Some(Update::Known)),
            Ok(update) => fed.update = Some(update),
            Err(error) if error.code() == ErrorCode::ForgottenEpoch => {}
            Err(error) => return Fed { refusal: Some(error), ..fed },
        }
        fed.count += 1;
        if matches!(fed.update, Some(Update::Conflict(_))) {
            break;
        }
    }
    fed
}
