//! A wallet's questions, in the build that has their networks. `js/wallet.ts` asks them.
//!
//! A question takes two calls: one `ask_*` to state it, and one `*_answer` to give the proof.

use alloc::{string::String, vec::Vec};

use quorate::wallet::{self, Address, Balance, Body, Event, Question, Type};
use quorate::{Anchor, Entry, Error, LightClient};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::reply::reply;
use crate::results;
use crate::slots::{ANCHORS, CLIENTS, Slots};
use crate::value::Value;

static ASKED: Slots<Asked> = Slots::new();

enum Asked {
    Balance(Question<Balance>),
    Stored(Question<wallet::Value>),
    Payment(Payment),
}

struct Payment {
    index: Option<u64>,
    to: Address,
    asset: Option<Address>,
    amount: u128,
}

fn ask(make: impl FnOnce() -> Result<Asked, Error>) -> Vec<u8> {
    reply(|| Ok(make().map(|asked| ASKED.put(0, asked))?))
}

fn aged<A>(question: Question<A>, max_age: Option<u64>) -> Question<A> {
    max_age.into_iter().fold(question, Question::max_age)
}

/// Asks what `owner` holds.
#[wasm_bindgen]
pub fn ask_balance(owner: &str, asset: Option<String>, max_age: Option<u64>) -> Vec<u8> {
    ask(|| {
        let asset = asset.as_deref().map(str::parse).transpose()?;
        Ok(Asked::Balance(aged(Question::balance(owner.parse()?, asset), max_age)))
    })
}

/// Asks for a resource, or a member of `group`.
#[wasm_bindgen]
pub fn ask_resource(
    address: &str,
    resource: &str,
    group: Option<String>,
    max_age: Option<u64>,
) -> Vec<u8> {
    ask(|| {
        let question = match group {
            Some(group) => Question::member(address.parse()?, &group.parse()?, &resource.parse()?),
            None => Question::resource(address.parse()?, &resource.parse()?),
        };
        Ok(Asked::Stored(aged(question?, max_age)))
    })
}

/// Asks for an item of a table.
#[wasm_bindgen]
pub fn ask_table_item(handle: &str, key: &[u8], max_age: Option<u64>) -> Vec<u8> {
    ask(|| Ok(Asked::Stored(aged(Question::table_item(handle.parse()?, key), max_age))))
}

/// Asks whether a transaction paid `to`.
#[wasm_bindgen]
pub fn ask_payment(index: Option<u64>, to: &str, asset: Option<String>, amount: u128) -> Vec<u8> {
    ask(|| {
        let asset = asset.as_deref().map(str::parse).transpose()?;
        Ok(Asked::Payment(Payment { index, to: to.parse()?, asset, amount }))
    })
}

/// The answer of the anchor in `slot` to what was asked last.
#[wasm_bindgen]
pub fn anchor_answer(slot: usize, proof: &[u8], now: u64) -> Vec<u8> {
    let answer = |anchor: &Anchor, asked: &Asked| match asked {
        Asked::Balance(question) => anchor.answer(question, proof, now).map(Value::from),
        Asked::Stored(question) => anchor.answer(question, proof, now).map(Value::from),
        Asked::Payment(payment) => {
            payment.of(anchor.verify(proof)?.include(proof, payment.index)?)
        }
    };
    reply(|| Ok(ANCHORS.with(slot, |anchor| ASKED.with(0, |asked| answer(anchor, asked)))?))
}

/// The answer of the client in `slot` to what was asked last.
#[wasm_bindgen]
pub fn client_answer(slot: usize, proof: &[u8], now: u64) -> Vec<u8> {
    let answer = |client: &mut LightClient, asked: &Asked| match asked {
        Asked::Balance(question) => client.answer(question, proof, now).map(Value::from),
        Asked::Stored(question) => client.answer(question, proof, now).map(Value::from),
        Asked::Payment(payment) => payment.of(client.prove(proof, payment.index, now)?),
    };
    reply(|| Ok(CLIENTS.with(slot, |client| ASKED.with(0, |asked| answer(client, asked)))?))
}

impl Payment {
    fn of(&self, entry: Entry) -> Result<Value, Error> {
        let paid = entry.paid(self.to, self.asset, self.amount)?;
        let received = entry.received(self.to, self.asset).ok();
        Ok(Value::from(entry).with("paid", paid).with("received", received))
    }
}

impl From<Entry> for Value {
    fn from(entry: Entry) -> Self {
        let events = entry.events().map(|events| Self::from_iter(&events));
        results::entry(&entry, |transaction| entry.body().iter().fold(transaction, with_body))
            .with_some("events", events)
    }
}

fn with_body(transaction: Value, body: &Body) -> Value {
    let call = body.call().map(|call| {
        let arguments = call.arguments().iter().map(|argument| Value::hex(argument));
        Value::object()
            .with("function", call.function())
            .with("typeArguments", Value::from_iter(call.type_arguments().iter().map(Type::as_str)))
            .with("arguments", Value::from_iter(arguments))
    });
    transaction.with("sender", body.sender()).with("call", call)
}

impl From<&Event> for Value {
    fn from(event: &Event) -> Self {
        Self::object()
            .with("type", event.type_tag().as_str())
            .with("data", Self::hex(event.data()))
            .with_some("account", event.key().map(|(account, _)| account))
            .with_some("creationNumber", event.key().map(|(_, number)| number))
            .with_some("sequenceNumber", event.sequence_number())
    }
}

impl From<Address> for Value {
    fn from(address: Address) -> Self {
        Self::display(&address)
    }
}

impl From<Balance> for Value {
    fn from(balance: Balance) -> Self {
        Self::object().with("balance", balance.amount()).with("commit", balance.commit())
    }
}

impl From<wallet::Value> for Value {
    fn from(value: wallet::Value) -> Self {
        Self::object().with("value", value.data().map(Self::hex)).with("commit", value.commit())
    }
}
