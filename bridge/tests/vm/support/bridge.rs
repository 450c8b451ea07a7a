//! One instance of the contract, spoken to in JSON as a relayer would.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use cosmwasm_std::testing::{MockApi, message_info, mock_env};
use cosmwasm_std::{
    Addr, Binary, ContractResult, CosmosMsg, Env, MessageInfo, Response, SubMsg, Timestamp, WasmMsg,
};
use cosmwasm_vm::{VmResult, call_execute, call_instantiate, call_query, call_sudo};
use quorate::Network;
use quorate_fixtures::{Chain, START};
use serde_json::{Value, json};

use super::fees::Bill;
use super::machine::{BLS, Disk, Machine, SHIPPED, Vm};

/// An hour after the fixtures' chains begin.
pub const NOW: u64 = START + 3600;
pub const DAY: u64 = 86_400;

/// The contract's refusal, as text.
pub type Outcome<T> = Result<T, String>;

#[derive(Clone)]
pub struct Bridge {
    pub machine: &'static Machine,
    pub storage: BTreeMap<Vec<u8>, Vec<u8>>,
    pub env: Env,
    pub info: MessageInfo,
    /// What the last call cost.
    pub bill: Bill,
    /// How often the last call wrote to the storage.
    pub writes: usize,
}

impl Bridge {
    /// A contract that is not instantiated yet.
    pub fn blank(machine: &'static Machine) -> Self {
        let info = message_info(&address("anyone"), &[]);
        let (storage, bill) = (BTreeMap::new(), Bill::default());
        let mut bridge = Self { machine, storage, env: mock_env(), info, bill, writes: 0 };
        bridge.at(NOW);
        bridge
    }

    pub fn new(msg: &Value) -> Outcome<Self> {
        let mut bridge = Self::blank(&SHIPPED);
        bridge.instantiate(msg).map(|_| bridge)
    }

    /// A bridge on the contract for `network`, at `now`, anchored by the epoch ending in `config`.
    pub fn from_ending(network: Network, config: &[u8], now: u64) -> Outcome<Self> {
        let mut bridge = Self::blank(machine_for(network.as_str()));
        bridge.at(now).instantiate(&json!({
            "network": network.as_str(), "config": base64(config),
            "trusting_period": "14d", "receiver": address("receiver"),
        }))?;
        Ok(bridge)
    }

    /// A bridge that has only the hash of `chain`'s epoch.
    pub fn anchored(chain: &Chain) -> Self {
        Self::new(&settings(chain)).unwrap()
    }

    /// A bridge that has verified `chain`'s commit.
    pub fn following(chain: &Chain) -> Self {
        let mut bridge = Self::anchored(chain);
        assert_eq!(bridge.update(&chain.bundle().encode()).unwrap(), "advanced");
        bridge
    }

    /// Sets the block time.
    pub fn at(&mut self, seconds: u64) -> &mut Self {
        self.env.block.time = Timestamp::from_seconds(seconds);
        self
    }

    pub fn instantiate(&mut self, msg: &Value) -> Outcome<Response> {
        self.call(|vm, env, info| call_instantiate(vm, env, info, msg.to_string().as_bytes()))
    }

    pub fn execute(&mut self, msg: &Value) -> Outcome<Response> {
        let msg = msg.to_string();
        let response = self.call(|vm, env, info| call_execute(vm, env, info, msg.as_bytes()))?;
        self.bill.add_call(&msg, &response);
        Ok(response)
    }

    pub fn sudo(&mut self, msg: &Value) -> Outcome<Response> {
        self.call(|vm, env, _| call_sudo(vm, env, msg.to_string().as_bytes()))
    }

    pub fn query(&mut self, msg: &Value) -> Outcome<Value> {
        let answer = self.call(|vm, env, _| call_query(vm, env, msg.to_string().as_bytes()))?;
        Ok(serde_json::from_slice(&answer).unwrap())
    }

    /// Relays a bundle, and returns the outcome that the event states.
    pub fn update(&mut self, bundle: &[u8]) -> Outcome<String> {
        let response = self.execute(&json!({ "update": { "bundle": base64(bundle) } }))?;
        Ok(event(&response, "quorate_update")["outcome"].as_str().unwrap().into())
    }

    /// Delivers a proof that names its own index, and returns the entry that the receiver gets.
    pub fn deliver(&mut self, proof: &[u8]) -> Outcome<Value> {
        let response = self.execute(&json!({ "deliver": { "proof": base64(proof) } }))?;
        Ok(sent(&response)["receive_entry"].take())
    }

    pub fn submit_evidence(&mut self, a: &[u8], b: &[u8]) -> Outcome<Response> {
        self.execute(&json!({ "submit_evidence": { "a": base64(a), "b": base64(b) } }))
    }

    pub fn status(&mut self) -> Value {
        self.query(&json!({ "status": {} })).unwrap()
    }

    pub fn latest(&mut self) -> Value {
        self.query(&json!({ "commit": {} })).unwrap()["commit"].take()
    }

    /// The culprits' indices, from every page.
    pub fn culprits(&mut self) -> Vec<usize> {
        let pages = self.pages("conflict", json!({}));
        let culprits =
            pages.iter().flat_map(|page| page["conflict"]["culprits"].as_array().unwrap());
        culprits.map(|culprit| culprit["member"].as_u64().unwrap() as usize).collect()
    }

    /// A file of the evidence, from every page.
    pub fn evidence(&mut self, file: &str) -> Vec<u8> {
        let bytes = |page: Value| Binary::from_base64(page["bytes"].as_str().unwrap()).unwrap();
        let pages = self.pages("evidence", json!({ "file": file }));
        pages.into_iter().flat_map(|page| bytes(page).to_vec()).collect()
    }

    /// The keys in the storage that start with `prefix`.
    pub fn keys(&self, prefix: &str) -> Vec<&str> {
        let keys = self.storage.keys().map(|key| str::from_utf8(key).unwrap());
        keys.filter(|key| key.starts_with(prefix)).collect()
    }

    fn pages(&mut self, name: &str, mut query: Value) -> Vec<Value> {
        let mut pages = Vec::new();
        loop {
            let page = self.query(&json!({ name: query })).unwrap();
            query["page"] = page["next"].clone();
            pages.push(page);
            if query["page"].is_null() {
                return pages;
            }
        }
    }

    /// Nothing is rolled back here. So every test also checks that the contract never traps, that it
    /// writes nothing in a call that it refuses, and that it never pays twice to read a key.
    fn call<T>(
        &mut self,
        entry: impl FnOnce(&mut Vm, &Env, &MessageInfo) -> VmResult<ContractResult<T>>,
    ) -> Outcome<T> {
        let mut vm =
            self.machine.boot(Disk { data: mem::take(&mut self.storage), ..Disk::default() });
        let outcome = entry(&mut vm, &self.env, &self.info).expect("the VM ends the call");
        let metered = vm.create_gas_report().used_internally;
        let Disk { data, writes, reads, sdk_gas } = vm.recycle().unwrap().storage;
        (self.storage, self.writes, self.bill) = (data, writes, Bill::new(metered, sdk_gas.get()));
        assert!(outcome.is_ok() || self.writes == 0, "a refused call wrote to the storage");
        let reads = reads.into_inner();
        assert_eq!(BTreeSet::from_iter(&reads).len(), reads.len(), "a key was read twice");
        outcome.into_result()
    }
}

/// The smaller contract that follows `network`.
pub fn machine_for(network: &str) -> &'static Machine {
    if matches!(network, "aptos" | "open-libra") { &BLS } else { &SHIPPED }
}

/// An `InstantiateMsg` with the hash of `chain`'s epoch.
pub fn settings(chain: &Chain) -> Value {
    let trust = chain.committee().hash().to_string();
    json!({ "trust": trust, "trusting_period": "14d", "receiver": address("receiver") })
}

/// An `Inclusion` of the entry at `index`, against `chain`'s commit by name.
pub fn inclusion(chain: &Chain, index: u64) -> Value {
    let (epoch, round) = (chain.committee().config().epoch, chain.committed().block.round);
    let at = json!({ "epoch": epoch.to_string(), "round": round.to_string() });
    json!({ "proof": base64(&chain.proof(index).encode()), "at": at })
}

pub fn address(name: &str) -> Addr {
    MockApi::default().addr_make(name)
}

pub fn base64(bytes: &[u8]) -> String {
    Binary::from(bytes).to_base64()
}

/// The attributes of the one event of this name.
pub fn event(response: &Response, name: &str) -> Value {
    let events: Vec<_> = response.events.iter().filter(|event| event.ty == name).collect();
    assert_eq!(events.len(), 1, "{name} in {response:?}");
    events[0].attributes.iter().map(|pair| (pair.key.clone(), pair.value.clone())).collect()
}

/// What a delivery sends to the receiver.
pub fn sent(response: &Response) -> Value {
    match &response.messages[..] {
        [SubMsg { msg: CosmosMsg::Wasm(WasmMsg::Execute { msg, .. }), .. }] => {
            serde_json::from_slice(msg).unwrap()
        }
        other => panic!("not one call: {other:?}"),
    }
}

/// The code in an error's text, found as the manual says to.
pub fn code_in(error: &str) -> &str {
    let code = error.split_once("quorate[").and_then(|(_, rest)| rest.split_once("]: "));
    code.unwrap_or_else(|| panic!("no code in: {error}")).0
}

/// The code of a refusal, or `accepted`.
pub fn code<T>(outcome: Outcome<T>) -> String {
    outcome.map_or_else(|error| code_in(&error).into(), |_| "accepted".into())
}

/// Whether `found` has all that `expected` has. A string that ends in `…` gives only the start.
pub fn has(found: &Value, expected: &Value) -> bool {
    match (found, expected) {
        (_, Value::Object(keys)) => keys.iter().all(|(key, value)| has(&found[key], value)),
        (Value::Array(found), Value::Array(items)) => {
            found.len() == items.len() && found.iter().zip(items).all(|(a, b)| has(a, b))
        }
        (Value::String(found), Value::String(text)) if text.ends_with('…') => {
            found.starts_with(text.trim_end_matches('…'))
        }
        _ => found == expected,
    }
}
