//! Tells whether two light clients are in one state.

use quorate::host::{SignatureCheck, Storage};
use quorate::{Checkpoint, Conflict, LightClient, Status, Trust};

/// All that a client tells of itself.
#[derive(Debug, PartialEq)]
pub struct View {
    pub latest: Option<Checkpoint>,
    pub epoch: Option<u64>,
    pub trust: Trust,
    pub waypoint: Option<Trust>,
    pub expires_at: Option<u64>,
    pub evidence: Option<(Conflict, Vec<u8>, Vec<u8>)>,
}

impl View {
    pub fn of<H: SignatureCheck + Storage>(client: &LightClient<H>) -> Self {
        let evidence = client.evidence().expect("the evidence is whole");
        assert_eq!(evidence.is_some(), client.status(0) == Status::Frozen);
        Self {
            latest: client.latest().cloned(),
            epoch: client.epoch(),
            trust: client.trust(),
            waypoint: client.waypoint(),
            expires_at: client.expires_at(),
            evidence: evidence.map(|evidence| (evidence.conflict, evidence.a, evidence.b)),
        }
    }
}

/// Exports and imports a client, and checks that nothing is lost on the way.
pub fn reopen(client: &LightClient) -> LightClient {
    let saved = client.export();
    let reopened = LightClient::import(&saved).expect("an export can be imported");
    assert_eq!(View::of(&reopened), View::of(client));
    assert!(reopened.export() == saved, "a second export differs");
    reopened
}
