//! The manual's receiver.

use cosmwasm_std::{DepsMut, Env, MessageInfo, Response, StdError, StdResult};
use quorate_bridge::msg::bls::ReceiverMsg;

const LOCKED: &str = "0x42::vault::Locked";

pub fn execute(deps: DepsMut, _: Env, info: MessageInfo, msg: ReceiverMsg) -> StdResult<Response> {
    if deps.storage.get(b"bridge").as_deref() != Some(info.sender.as_bytes()) {
        return Err(StdError::msg("only the bridge delivers"));
    }
    let ReceiverMsg::ReceiveEntry(entry) = msg;
    let succeeded = entry.transaction.is_some_and(|it| it.status == "success");
    let events = entry.events.into_iter().flatten();
    // Only the type's own module can emit it without a handle.
    let ours = events.filter(|it| succeeded && it.type_tag == LOCKED && it.handle.is_none());
    Ok(Response::new().add_attributes(ours.map(|it| ("locked", it.data.to_hex()))))
}
