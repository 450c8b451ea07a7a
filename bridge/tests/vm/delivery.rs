//! The bridge and its receiver on one chain. `cw-multi-test` routes the messages and rolls back, and
//! the bridge's own code still runs in the VM.

use cosmwasm_std::{
    Addr, Binary, Deps, DepsMut, Empty, Env, HexBinary, MessageInfo, Order, Reply, Response,
    StdError, StdResult, SubMsg, Timestamp, WasmMsg, from_json, to_json_binary, wasm_execute,
};
use cw_multi_test::{App, AppResponse, Contract, ContractWrapper, Executor};
use quorate_bridge::msg::{
    CommitResponse, DeliveredResponse, Entry, QueryMsg, ReceiverMsg, Status, StatusResponse,
};
use quorate_fixtures::{Chain, Committee};
use serde_json::{Value, json};

use crate::receiver;
use crate::support::bridge::*;
use crate::support::machine::SHIPPED;

/// The built contract, for `cw-multi-test`.
struct InVm;

impl InVm {
    fn open(deps: Deps, env: Env) -> Bridge {
        let storage = deps.storage.range(None, None, Order::Ascending).collect();
        Bridge { storage, env, ..Bridge::blank(&SHIPPED) }
    }

    fn write(
        deps: DepsMut,
        bridge: Bridge,
        call: impl FnOnce(&mut Bridge) -> Outcome<Response>,
    ) -> StdResult<Response> {
        let mut after = bridge.clone();
        let outcome = call(&mut after);
        bridge.storage.keys().for_each(|key| deps.storage.remove(key));
        after.storage.iter().for_each(|(key, value)| deps.storage.set(key, value));
        outcome.map_err(StdError::msg)
    }
}

impl Contract<Empty> for InVm {
    fn instantiate(
        &self,
        deps: DepsMut,
        env: Env,
        info: MessageInfo,
        msg: Vec<u8>,
    ) -> StdResult<Response> {
        let (bridge, msg) = (Bridge { info, ..Self::open(deps.as_ref(), env) }, from_json(msg)?);
        Self::write(deps, bridge, |bridge| bridge.instantiate(&msg))
    }

    fn execute(
        &self,
        deps: DepsMut,
        env: Env,
        info: MessageInfo,
        msg: Vec<u8>,
    ) -> StdResult<Response> {
        let (bridge, msg) = (Bridge { info, ..Self::open(deps.as_ref(), env) }, from_json(msg)?);
        Self::write(deps, bridge, |bridge| bridge.execute(&msg))
    }

    fn query(&self, deps: Deps, env: Env, msg: Vec<u8>) -> StdResult<Binary> {
        to_json_binary(&Self::open(deps, env).query(&from_json(msg)?).map_err(StdError::msg)?)
    }

    fn reply(&self, _: DepsMut, _: Env, _: Reply) -> StdResult<Response> {
        Err(StdError::msg("the contract has no `reply`"))
    }

    fn sudo(&self, _: DepsMut, _: Env, _: Vec<u8>) -> StdResult<Response> {
        Err(StdError::msg("these tests do not call `sudo`"))
    }

    fn migrate(&self, _: DepsMut, _: Env, _: Vec<u8>) -> StdResult<Response> {
        Err(StdError::msg("the contract has no `migrate`"))
    }
}

/// The plain receiver, with levers. It queries the bridge first, fails while `broken` is set, and
/// calls the bridge back once with the message in `call_back`. Any other message it passes on, and it
/// swallows the failure.
fn execute(mut deps: DepsMut, env: Env, info: MessageInfo, msg: Value) -> StdResult<Response> {
    let Ok(ReceiverMsg::ReceiveEntry(entry)) = serde_json::from_value(msg.clone()) else {
        let call: WasmMsg = serde_json::from_value(msg)?;
        return Ok(Response::new().add_submessage(SubMsg::reply_on_error(call, 0)));
    };
    let (bridge, index) = (info.sender.clone(), entry.index);
    let mut response =
        receiver::execute(deps.branch(), env, info, ReceiverMsg::ReceiveEntry(entry))?;
    let mark: DeliveredResponse =
        deps.querier.query_wasm_smart(&bridge, &QueryMsg::Delivered { index })?;
    assert!(mark.delivered, "the mark comes before the call");
    if deps.storage.get(b"broken").is_some() {
        return Err(StdError::msg("the receiver is broken"));
    }
    if let Some(msg) = deps.storage.get(b"call_back") {
        deps.storage.remove(b"call_back");
        response = response.add_message(wasm_execute(bridge, &from_json::<Value>(msg)?, vec![])?);
    }
    Ok(response)
}

/// Asks the bridge from inside another contract, with the types that the crate exports.
fn query(deps: Deps, _: Env, inclusion: Value) -> StdResult<Binary> {
    let bridge = String::from_utf8(deps.storage.get(b"bridge").unwrap())?;
    let inclusion = QueryMsg::Inclusion(serde_json::from_value(inclusion)?);
    let status: StatusResponse = deps.querier.query_wasm_smart(&bridge, &QueryMsg::Status {})?;
    let latest: CommitResponse =
        deps.querier.query_wasm_smart(&bridge, &QueryMsg::Commit { at: None })?;
    let entry: Option<Entry> = deps.querier.query_wasm_smart(&bridge, &inclusion).ok();
    to_json_binary(&(status.status, latest.commit.map(|c| c.round), entry.map(|e| e.entry)))
}

struct World {
    app: App,
    bridge: Addr,
    receiver: Addr,
    chain: Chain,
}

impl World {
    fn new() -> Self {
        let chain = Chain::new(Committee::seeded(1, 4)).extend(1..=5).clone();
        let (mut app, owner) = (App::default(), address("owner"));
        app.update_block(|block| block.time = Timestamp::from_seconds(NOW));

        let instantiate = |_: DepsMut, _, _, _: Empty| Ok::<_, StdError>(Response::new());
        let swallow = |_: DepsMut, _, _| Ok::<_, StdError>(Response::new());
        let code = ContractWrapper::new(execute, instantiate, query).with_reply(swallow);
        let code = app.store_code(Box::new(code));
        let receiver = app
            .instantiate_contract(code, owner.clone(), &Empty {}, &[], "receiver", None)
            .unwrap();

        let mut msg = settings(&chain);
        (msg["receiver"], msg["bundles"]) =
            (json!(receiver), json!([base64(&chain.bundle().encode())]));
        let code = app.store_code(Box::new(InVm));
        let bridge = app.instantiate_contract(code, owner, &msg, &[], "bridge", None).unwrap();
        app.contract_storage_mut(&receiver).set(b"bridge", bridge.as_bytes());
        Self { app, bridge, receiver, chain }
    }

    fn delivery(&self, index: u64) -> Value {
        json!({ "deliver": inclusion(&self.chain, index) })
    }

    fn send(&mut self, msg: &Value) -> Outcome<AppResponse> {
        let sent = self.app.execute_contract(address("relayer"), self.bridge.clone(), msg, &[]);
        sent.map_err(|error| error.to_string())
    }

    /// Delivers an entry, and returns all that the receiver says it got.
    fn deliver(&mut self, index: u64) -> Outcome<Vec<Vec<u8>>> {
        let events = self.send(&self.delivery(index))?.events;
        let received =
            events.iter().flat_map(|event| &event.attributes).filter(|a| a.key == "received");
        Ok(received.map(|pair| HexBinary::from_hex(&pair.value).unwrap().into()).collect())
    }

    fn delivered(&self) -> Vec<u64> {
        let is_delivered = |&index: &u64| {
            let query = QueryMsg::Delivered { index: index.into() };
            self.app
                .wrap()
                .query_wasm_smart::<DeliveredResponse>(&self.bridge, &query)
                .unwrap()
                .delivered
        };
        (0..self.chain.committed().block.size).filter(is_delivered).collect()
    }

    fn set(&mut self, lever: &str, value: &Value) {
        let mut storage = self.app.contract_storage_mut(&self.receiver);
        storage.set(lever.as_bytes(), value.to_string().as_bytes());
    }

    fn freeze(&mut self) {
        let fork =
            Chain::new(self.chain.committee().clone()).fork("mallory").extend(1..=3).bundle();
        self.send(&json!({ "update": { "bundle": base64(&fork.encode()) } })).unwrap();
    }
}

#[test]
fn each_entry_arrives_once_in_any_order() {
    let mut world = World::new();
    for index in [2, 0] {
        assert_eq!(world.deliver(index).unwrap(), [world.chain.entry(index)]);
        assert_eq!(code(world.deliver(index)), "already_delivered");
    }
    assert_eq!(world.delivered(), [0, 2]);
}

#[test]
fn another_proof_of_a_delivered_entry_is_a_replay() {
    let mut world = World::new();
    world.deliver(1).unwrap();
    let mut next = world.chain.hand_over(world.chain.committee().next());
    for bundle in [world.chain.bundle(), next.extend(1..=3).bundle()] {
        world.send(&json!({ "update": { "bundle": base64(&bundle.encode()) } })).unwrap();
    }
    world.chain = next;
    assert_eq!(code(world.deliver(1)), "already_delivered");
    assert_eq!(world.deliver(0).unwrap(), [world.chain.entry(0)]);
}

#[test]
fn a_false_entry_neither_arrives_nor_uses_up_its_index() {
    let mut world = World::new();
    let mut proof = world.chain.proof(1);
    proof.entry = b"mallory gets everything".into();
    let forged = json!({ "deliver": { "proof": base64(&proof.encode()) } });
    assert_eq!(code(world.send(&forged)), "not_included");

    let mut misplaced = world.delivery(0);
    misplaced["deliver"]["index"] = json!("1");
    assert_eq!(code(world.send(&misplaced)), "not_included");
    assert_eq!(world.deliver(1).unwrap(), [world.chain.entry(1)]);
}

#[test]
fn a_receiver_that_fails_leaves_the_entry_undelivered() {
    let mut world = World::new();
    world.set("broken", &json!(true));
    assert!(world.deliver(1).unwrap_err().contains("the receiver is broken"));

    // So it is too when the relayer is a contract that carries on after the failure.
    let call = wasm_execute(&world.bridge, &world.delivery(1), vec![]).unwrap();
    world.app.execute_contract(address("relayer"), world.receiver.clone(), &call, &[]).unwrap();
    assert!(world.delivered().is_empty());

    world.app.contract_storage_mut(&world.receiver).remove(b"broken");
    assert_eq!(world.deliver(1).unwrap(), [world.chain.entry(1)]);
}

#[test]
fn a_receiver_that_calls_back_cannot_get_an_entry_twice() {
    let mut world = World::new();
    world.set("call_back", &world.delivery(1));
    assert_eq!(code(world.deliver(1)), "already_delivered");
    assert!(world.delivered().is_empty());

    assert_eq!(world.deliver(0).unwrap(), [world.chain.entry(0), world.chain.entry(1)]);
    assert_eq!(world.delivered(), [0, 1]);
}

#[test]
fn a_frozen_or_expired_bridge_delivers_nothing() {
    let (mut frozen, mut expired) = (World::new(), World::new());
    frozen.freeze();
    expired.app.update_block(|block| block.time = block.time.plus_days(14));
    assert_eq!([frozen.deliver(0), expired.deliver(0)].map(code), ["frozen", "expired"]);
}

#[test]
fn another_contract_can_query_the_status_the_commit_and_an_entry() {
    let mut world = World::new();
    let ask = |world: &World| -> Value {
        world.app.wrap().query_wasm_smart(&world.receiver, &inclusion(&world.chain, 1)).unwrap()
    };
    assert_eq!(ask(&world), json!([Status::Active, "3", HexBinary::from(world.chain.entry(1))]));
    world.freeze();
    assert_eq!(ask(&world), json!([Status::Frozen, "3", null]));
}
