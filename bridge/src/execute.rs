//! The calls that anyone may make to write. None looks at its sender.

use cosmwasm_std::{DepsMut, Env, MessageInfo, Response, Storage, to_json_vec, wasm_execute};
use quorate::{Conflict, ErrorCode, Status, Update};

use crate::error::{Error, Result};
use crate::host::{Client, load_client};
use crate::msg::bls::ReceiverMsg;
use crate::msg::{self, ConflictResponse, ExecuteMsg, Inclusion};
use crate::query::held_commit;
use crate::store::Era;
use crate::{entry, event, store};

/// About 100 KiB of JSON at most: within what the host stores in one value and passes in one answer.
const CULPRITS_IN_A_PAGE: usize = 500;

/// What a call did, beyond moving the client.
enum Effect {
    None,
    Freeze(Conflict),
    Delivery { index: u64 },
}

/// Carries out an [`ExecuteMsg`].
///
/// # Errors
///
/// The light client's refusal, `already_delivered` or `no_receiver`. Nothing is written then. A
/// conflict is **not** an error, since the chain would undo the freeze.
#[cfg_attr(not(feature = "library"), cosmwasm_std::entry_point)]
pub fn execute(deps: DepsMut, env: Env, info: MessageInfo, msg: ExecuteMsg) -> Result<Response> {
    refuse_funds(&info)?;
    let (era, now) = (Era::load(deps.storage)?, env.block.time.seconds());
    let mut client = load_client(deps.as_ref(), &era)?;
    let (response, effect) = match msg {
        ExecuteMsg::Update { bundle } => update(&mut client, &bundle, now)?,
        ExecuteMsg::SubmitEvidence { a, b } => {
            (Response::new(), Effect::Freeze(client.submit_evidence(&a, &b, now)?))
        }
        ExecuteMsg::Deliver(inclusion) => deliver(deps.storage, &mut client, &inclusion, now)?,
    };
    let changes = client.changes();
    era.save_client(deps.storage, changes);
    match effect {
        Effect::None => {}
        Effect::Delivery { index } => store::mark_delivered(deps.storage, index),
        Effect::Freeze(conflict) => {
            record_freeze(deps.storage, &era, &conflict)?;
            return Ok(response.add_event(event::freeze(&conflict)));
        }
    }
    Ok(response)
}

fn update(client: &mut Client<'_>, bundle: &[u8], now: u64) -> Result<(Response, Effect)> {
    let update = client.update(bundle, now)?;
    let response = Response::new().add_event(event::update(&update, client));
    Ok(match update {
        Update::Conflict(conflict) => (response, Effect::Freeze(conflict)),
        _ => (response, Effect::None),
    })
}

/// The mark is written before the receiver runs, so a receiver that calls back finds it. The call is a
/// plain message with no reply, so a receiver that fails takes the mark with it.
fn deliver(
    storage: &dyn Storage,
    client: &mut Client<'_>,
    asked: &Inclusion,
    now: u64,
) -> Result<(Response, Effect)> {
    let ((epoch, round), index) = (held_commit(client, asked.at), asked.index.map(u64::from));
    let proven = match client.prove_at(epoch, round, &asked.proof, index, now) {
        // The latest commit was tried first because that takes no signature check.
        Err(_) if asked.at.is_none() && client.status(now) == Status::Active => {
            let proven = client.prove(&asked.proof, index, now);
            if let Some(evidence) = client.evidence()? {
                return Ok((Response::new(), Effect::Freeze(evidence.conflict)));
            }
            proven?
        }
        held => held?,
    };
    let (receiver, index) =
        (store::receiver(storage).ok_or_else(Error::no_receiver)?, proven.index());
    if store::is_delivered(storage, index) {
        return Err(Error::already_delivered(index));
    }
    let message = ReceiverMsg::ReceiveEntry(entry::deliverable(&proven)?);
    let call = wasm_execute(&receiver, &message, Vec::new()).map_err(Error::json)?;
    let response = Response::new().add_message(call).add_event(event::delivery(&proven, &receiver));
    Ok((response, Effect::Delivery { index }))
}

/// Keeps the answers to the `conflict` query, so that naming the culprits takes one read.
fn record_freeze(storage: &mut dyn Storage, era: &Era, conflict: &Conflict) -> Result<()> {
    let count = conflict.culprits().len().div_ceil(CULPRITS_IN_A_PAGE).max(1) as u32;
    let mut chunks = conflict.culprits().chunks(CULPRITS_IN_A_PAGE);
    for page in 0..count {
        let answer = ConflictResponse {
            conflict: Some(msg::Conflict::new(conflict, chunks.next().unwrap_or_default())),
            next: Some(page + 1).filter(|&next| next < count),
        };
        era.save_conflict_page(storage, page, &to_json_vec(&answer).map_err(Error::json)?);
    }
    Ok(())
}

pub(crate) fn refuse_funds(info: &MessageInfo) -> Result<()> {
    if !info.funds.is_empty() {
        let reason = "the bridge takes no funds: nobody could get them out again";
        return Err(Error::new(ErrorCode::InvalidArgument, reason));
    }
    Ok(())
}
