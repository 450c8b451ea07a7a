//! The calls that only read.

use cosmwasm_schema::serde::Serialize;
use cosmwasm_std::{Binary, Deps, Env, Uint64, to_json_binary};
use quorate::ErrorCode;

use crate::error::{Error, Result};
use crate::host::{Client, load_client};
use crate::msg::{
    CommitId, CommitResponse, ConflictResponse, DeliveredResponse, EvidenceFile, EvidenceResponse,
    Inclusion, QueryMsg, StatusResponse,
};
use crate::store::Era;
use crate::{entry, store};

/// In base64 twice over, this still fits in the 256 KiB of an answer that `cosmwasm-vm` decodes.
const BYTES_IN_A_PAGE: usize = 128 << 10;

/// Answers a [`QueryMsg`].
///
/// # Errors
///
/// Why an inclusion is not proven, or `no_conflict` for the evidence of a bridge that is not frozen.
#[cfg_attr(not(feature = "library"), cosmwasm_std::entry_point)]
pub fn query(deps: Deps, env: Env, msg: QueryMsg) -> Result<Binary> {
    let era = Era::load(deps.storage)?;
    let (client, now) = (load_client(deps, &era)?, env.block.time.seconds());
    match msg {
        QueryMsg::Status {} => json(status(deps, &client, now)),
        QueryMsg::Commit { at } => json(commit(&client, at, now)?),
        QueryMsg::Inclusion(Inclusion { proof, index, at }) => {
            let (epoch, round) = held_commit(&client, at);
            let proven = client.include_at(epoch, round, &proof, index.map(u64::from), now)?;
            json(entry::describe(&proven))
        }
        QueryMsg::Delivered { index } => {
            json(DeliveredResponse { delivered: store::is_delivered(deps.storage, index.u64()) })
        }
        QueryMsg::Conflict { page } => conflict(deps, &era, page),
        QueryMsg::Evidence { file, page } => json(evidence(&client, file, page)?),
    }
}

/// The epoch and round of the commit that `at` names, or else of the latest. With no commit at all,
/// any will do for the client to refuse.
pub(crate) fn held_commit(client: &Client<'_>, at: Option<CommitId>) -> (u64, u64) {
    let latest = || client.latest().map(|latest| (latest.epoch(), latest.header().round));
    at.map(|at| (at.epoch.u64(), at.round.u64())).or_else(latest).unwrap_or_default()
}

fn status(deps: Deps, client: &Client<'_>, now: u64) -> StatusResponse {
    StatusResponse {
        status: client.status(now).into(),
        network: client.network().as_str().into(),
        epoch: client.epoch().map(Uint64::new),
        trust: client.trust().to_string(),
        waypoint: client.waypoint().map(|waypoint| waypoint.to_string()),
        trusting_period: client.trusting_period().to_string(),
        expires_at: client.expires_at().map(Uint64::new),
        receiver: store::receiver(deps.storage),
    }
}

fn commit(client: &Client<'_>, at: Option<CommitId>, now: u64) -> Result<CommitResponse> {
    let commit = match at {
        Some(at) => client.checkpoint(at.epoch.u64(), at.round.u64())?,
        None => client.latest().cloned(),
    };
    Ok(CommitResponse {
        status: client.status(now).into(),
        commit: commit.as_ref().map(Into::into),
    })
}

fn conflict(deps: Deps, era: &Era, page: u32) -> Result<Binary> {
    match era.conflict_page(deps.storage, page) {
        Some(answer) => Ok(answer.into()),
        None if page == 0 => json(ConflictResponse { conflict: None, next: None }),
        None => Err(no_such_page()),
    }
}

fn evidence(client: &Client<'_>, file: EvidenceFile, page: u32) -> Result<EvidenceResponse> {
    let not_frozen = || Error::new(ErrorCode::NoConflict, "the bridge is not frozen");
    let quorate::Evidence { epoch, a, b, .. } = client.evidence()?.ok_or_else(not_frozen)?;
    let whole = match file {
        EvidenceFile::Config => epoch.encode(),
        EvidenceFile::A => a,
        EvidenceFile::B => b,
    };
    let mut pages = whole.chunks(BYTES_IN_A_PAGE);
    Ok(EvidenceResponse {
        epoch: epoch.number().into(),
        trust: epoch.trust().to_string(),
        bytes: pages.nth(page as usize).ok_or_else(no_such_page)?.into(),
        next: pages.next().map(|_| page + 1),
    })
}

fn no_such_page() -> Error {
    Error::new(ErrorCode::InvalidArgument, "there is no such page")
}

pub(crate) fn json(answer: impl Serialize) -> Result<Binary> {
    to_json_binary(&answer).map_err(Error::json)
}
