//! The calls that write. None looks at its sender.

use cosmwasm_std::{Addr, Api, DepsMut, Env, MessageInfo, Response, to_json_vec, wasm_execute};
use quorate::{Anchor, Conflict, ErrorCode, LightClient, Network, Update};

use crate::error::{Error, Result};
use crate::host::{Host, load_client};
use crate::msg::{self, ConflictResponse, ExecuteMsg, Inclusion, InstantiateMsg, ReceiverMsg};
use crate::{event, query, store};

/// About 80 KiB of JSON at most: well within what the host stores in one value and passes in one answer.
const CULPRITS_IN_A_PAGE: usize = 500;

/// Starts the light client from the anchor, and gives it the first bundles.
///
/// # Errors
///
/// What is wrong with the anchor, the period, the receiver or a bundle; `frozen` if the bundles conflict.
#[cfg_attr(not(feature = "library"), cosmwasm_std::entry_point)]
pub fn instantiate(
    deps: DepsMut,
    env: Env,
    info: MessageInfo,
    msg: InstantiateMsg,
) -> Result<Response> {
    refuse_funds(&info)?;
    let now = env.block.time.seconds();
    let period = msg.trusting_period.parse()?;
    let receiver = msg.receiver.map(|address| validate_receiver(deps.api, &address)).transpose()?;
    let network = msg.network.as_deref().map_or(Ok(Network::default()), str::parse)?;
    let trust = msg.trust.as_deref().map(str::parse).transpose()?;
    let anchor = Anchor::new(network, trust, msg.config.as_deref())?;

    let mut client = LightClient::start_on(Host(deps.as_ref()), &anchor, period, now);
    let mut response = Response::new();
    for bundle in &msg.bundles {
        let update = client.update(bundle, now)?;
        if let Update::Conflict(conflict) = &update {
            let reason = format!("the first bundles conflict: {}", conflict.kind());
            return Err(Error::new(ErrorCode::Frozen, reason));
        }
        response = response.add_event(event::update(&update, &client));
    }
    let changes = client.changes();
    store::initialise(deps.storage, receiver.as_ref());
    store::save_client(deps.storage, changes);
    Ok(response)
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
    let now = env.block.time.seconds();
    match msg {
        ExecuteMsg::Update { bundle } => update(deps, &bundle, now),
        ExecuteMsg::SubmitEvidence { a, b } => submit_evidence(deps, &a, &b, now),
        ExecuteMsg::Deliver(inclusion) => deliver(deps, &inclusion, now),
    }
}

fn update(deps: DepsMut, bundle: &[u8], now: u64) -> Result<Response> {
    let mut client = load_client(deps.as_ref())?;
    let update = client.update(bundle, now)?;
    let response = Response::new().add_event(event::update(&update, &client));
    let changes = client.changes();
    store::save_client(deps.storage, changes);
    match update {
        Update::Conflict(conflict) => record_freeze(deps, &conflict, response),
        _ => Ok(response),
    }
}

fn submit_evidence(deps: DepsMut, a: &[u8], b: &[u8], now: u64) -> Result<Response> {
    let mut client = load_client(deps.as_ref())?;
    let conflict = client.submit_evidence(a, b, now)?;
    let changes = client.changes();
    store::save_client(deps.storage, changes);
    record_freeze(deps, &conflict, Response::new())
}

/// The mark is written before the receiver runs, so a receiver that calls back finds it. The call is a
/// plain message with no reply, so a receiver that fails takes the mark with it.
fn deliver(deps: DepsMut, inclusion: &Inclusion, now: u64) -> Result<Response> {
    let entry = query::prove(&load_client(deps.as_ref())?, inclusion, now)?;
    let receiver = store::receiver(deps.storage).ok_or_else(Error::no_receiver)?;
    if store::is_delivered(deps.storage, entry.index()) {
        return Err(Error::already_delivered(entry.index()));
    }
    let message = ReceiverMsg::ReceiveEntry((&entry).into());
    let call = wasm_execute(&receiver, &message, Vec::new()).map_err(Error::json)?;
    store::mark_delivered(deps.storage, entry.index());
    Ok(Response::new().add_message(call).add_event(event::delivery(&entry, &receiver)))
}

/// Keeps the answers to the `conflict` query, so that naming the culprits takes one read.
fn record_freeze(deps: DepsMut, conflict: &Conflict, response: Response) -> Result<Response> {
    let count = conflict.culprits().len().div_ceil(CULPRITS_IN_A_PAGE).max(1) as u32;
    let mut chunks = conflict.culprits().chunks(CULPRITS_IN_A_PAGE);
    for page in 0..count {
        let answer = ConflictResponse {
            conflict: Some(msg::Conflict::new(conflict, chunks.next().unwrap_or_default())),
            next: Some(page + 1).filter(|&next| next < count),
        };
        store::save_conflict_page(deps.storage, page, &to_json_vec(&answer).map_err(Error::json)?);
    }
    Ok(response.add_event(event::freeze(conflict)))
}

fn refuse_funds(info: &MessageInfo) -> Result<()> {
    if !info.funds.is_empty() {
        let reason = "the bridge takes no funds: nobody could get them out again";
        return Err(Error::new(ErrorCode::InvalidArgument, reason));
    }
    Ok(())
}

fn validate_receiver(api: &dyn Api, address: &str) -> Result<Addr> {
    api.addr_validate(address).map_err(|error| {
        Error::new(ErrorCode::InvalidArgument, format!("the receiver is no address here: {error}"))
    })
}
