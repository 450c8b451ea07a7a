//! The two calls that give the bridge its trust.

use cosmwasm_std::{Addr, Api, Binary, DepsMut, Env, MessageInfo, Response};
use quorate::{Anchor, ErrorCode, LightClient, Network, Status, TrustingPeriod, Update};

use crate::error::{Error, Result};
use crate::event;
use crate::execute::refuse_funds;
use crate::host::{Host, load_client};
use crate::msg::{InstantiateMsg, SudoMsg};
use crate::store::{self, Era};

/// Starts the light client from the anchor, and gives it the first bundles.
///
/// # Errors
///
/// What is wrong with the anchor, the period, the receiver or a bundle; `frozen` or `expired` if the
/// bridge would start so.
#[cfg_attr(not(feature = "library"), cosmwasm_std::entry_point)]
pub fn instantiate(
    mut deps: DepsMut,
    env: Env,
    info: MessageInfo,
    msg: InstantiateMsg,
) -> Result<Response> {
    refuse_funds(&info)?;
    let period = msg.trusting_period.parse()?;
    let receiver = msg.receiver.map(|address| validate_receiver(deps.api, &address)).transpose()?;
    let network = msg.network.as_deref().map_or(Ok(Network::default()), str::parse)?;
    let anchor = anchor(network, msg.trust, msg.config)?;
    let response = start(deps.branch(), &env, &Era::default(), &anchor, period, &msg.bundles)?;
    store::initialise(deps.storage, receiver.as_ref());
    Ok(response)
}

/// Carries out a [`SudoMsg`]. No account and no contract can call this: only the chain's own modules.
///
/// # Errors
///
/// `invalid_argument` if the bridge is active, or as [`instantiate`]. Nothing is written then.
#[cfg_attr(not(feature = "library"), cosmwasm_std::entry_point)]
pub fn sudo(deps: DepsMut, env: Env, msg: SudoMsg) -> Result<Response> {
    let SudoMsg::Recover { trust, config, trusting_period, bundles } = msg;
    let era = Era::load(deps.storage)?;
    let old = load_client(deps.as_ref(), &era)?;
    if old.status(env.block.time.seconds()) == Status::Active {
        let reason = "the bridge is active: only an expired or frozen one takes another anchor";
        return Err(Error::new(ErrorCode::InvalidArgument, reason));
    }
    let period = trusting_period.as_deref().map_or(Ok(old.trusting_period()), str::parse)?;
    let anchor = anchor(old.network(), trust, config)?;
    let response = start(deps, &env, &era.next(), &anchor, period, &bundles)?;
    Ok(response.add_event(event::recovery(&anchor)))
}

fn anchor(network: Network, trust: Option<String>, config: Option<Binary>) -> Result<Anchor> {
    let trust = trust.as_deref().map(str::parse).transpose()?;
    Ok(Anchor::new(network, trust, config.as_deref())?)
}

fn start(
    deps: DepsMut,
    env: &Env,
    era: &Era,
    anchor: &Anchor,
    period: TrustingPeriod,
    bundles: &[Binary],
) -> Result<Response> {
    let (host, now) = (Host { deps: deps.as_ref(), era }, env.block.time.seconds());
    let mut client = LightClient::start_on(host, anchor, period, now);
    let mut response = Response::new();
    for bundle in bundles {
        let update = client.update(bundle, now)?;
        if let Update::Conflict(conflict) = &update {
            let reason = format!("the first bundles conflict: {}", conflict.kind());
            return Err(Error::new(ErrorCode::Frozen, reason));
        }
        response = response.add_event(event::update(&update, &client));
    }
    if client.status(now) == Status::Expired {
        let reason = "the anchor is older than the trusting period: start from a newer one";
        return Err(Error::new(ErrorCode::Expired, reason));
    }
    let changes = client.changes();
    era.begin(deps.storage);
    era.save_client(deps.storage, changes);
    Ok(response)
}

fn validate_receiver(api: &dyn Api, address: &str) -> Result<Addr> {
    api.addr_validate(address).map_err(|error| {
        Error::new(ErrorCode::InvalidArgument, format!("the receiver is no address here: {error}"))
    })
}
