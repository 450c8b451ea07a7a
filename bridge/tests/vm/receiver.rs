//! A receiver of plain entries, as written against the first release.

use cosmwasm_std::{DepsMut, Env, MessageInfo, Response, StdError, StdResult};
use quorate_bridge::msg::ReceiverMsg;

pub fn execute(deps: DepsMut, _: Env, info: MessageInfo, msg: ReceiverMsg) -> StdResult<Response> {
    if deps.storage.get(b"bridge").as_deref() != Some(info.sender.as_bytes()) {
        return Err(StdError::msg("only the bridge delivers"));
    }
    let ReceiverMsg::ReceiveEntry(entry) = msg;
    if entry.transaction.is_some_and(|transaction| transaction.status != "success") {
        return Ok(Response::new());
    }
    Ok(Response::new().add_attribute("received", entry.entry.to_hex()))
}
