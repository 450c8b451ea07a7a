//! The entry points of the bridge contract for Aptos and 0L.
//!
//! This is a package because cargo keeps one `.wasm` for each, and would otherwise link the two
//! contracts anew in turn.

#![forbid(unsafe_code)]

use cosmwasm_std::{Binary, Deps, DepsMut, Env, MessageInfo, Response, entry_point};
use quorate_bridge::Error;
use quorate_bridge::msg::{ExecuteMsg, InstantiateMsg, SudoMsg, bls};

/// See [`quorate_bridge::instantiate`].
#[entry_point]
pub fn instantiate(
    deps: DepsMut,
    env: Env,
    info: MessageInfo,
    msg: InstantiateMsg,
) -> Result<Response, Error> {
    quorate_bridge::instantiate(deps, env, info, msg)
}

/// See [`quorate_bridge::execute()`].
#[entry_point]
pub fn execute(
    deps: DepsMut,
    env: Env,
    info: MessageInfo,
    msg: ExecuteMsg,
) -> Result<Response, Error> {
    quorate_bridge::execute(deps, env, info, msg)
}

/// See [`quorate_bridge::sudo`].
#[entry_point]
pub fn sudo(deps: DepsMut, env: Env, msg: SudoMsg) -> Result<Response, Error> {
    quorate_bridge::sudo(deps, env, msg)
}

/// See [`quorate_bridge::bls::query`].
#[entry_point]
pub fn query(deps: Deps, env: Env, msg: bls::QueryMsg) -> Result<Binary, Error> {
    quorate_bridge::bls::query(deps, env, msg)
}
