//! What the contract for Aptos and 0L adds. It needs the capability `cosmwasm_2_1`.

pub(crate) mod pairing;

use cosmwasm_std::{Binary, Deps, Env, HexBinary, Uint64};
use quorate::wallet::{Address, Question};

use crate::error::Result;
use crate::host::load_client;
use crate::msg::bls::{BalanceResponse, Event, Handle, QueryMsg, ResourceResponse};
use crate::msg::{self, CommitId};
use crate::query::{held_commit, json};
use crate::store::Era;

/// Answers a [`QueryMsg`], in place of [`query`](crate::query()).
///
/// # Errors
///
/// As that, or why a balance or a resource is not proven.
pub fn query(deps: Deps, env: Env, msg: QueryMsg) -> Result<Binary> {
    let common = match msg {
        QueryMsg::Balance { address, asset, proof, at, max_age } => {
            let asset = asset.as_deref().map(str::parse).transpose()?;
            let question = Question::balance(address.parse()?, asset);
            let balance = answer(deps, &env, question, &proof, at, max_age)?;
            let (balance, commit) = (balance.amount().into(), balance.commit().into());
            return json(BalanceResponse { balance, commit });
        }
        QueryMsg::Resource { address, type_tag, group, proof, at, max_age } => {
            let (address, resource) = (address.parse()?, type_tag.parse()?);
            let question = match group {
                Some(group) => Question::member(address, &group.parse()?, &resource)?,
                None => Question::resource(address, &resource)?,
            };
            let value = answer(deps, &env, question, &proof, at, max_age)?;
            let (value, commit) = (value.data().map(HexBinary::from), value.commit().into());
            return json(ResourceResponse { value, commit });
        }
        QueryMsg::Status {} => msg::QueryMsg::Status {},
        QueryMsg::Commit { at } => msg::QueryMsg::Commit { at },
        QueryMsg::Inclusion(inclusion) => msg::QueryMsg::Inclusion(inclusion),
        QueryMsg::Delivered { index } => msg::QueryMsg::Delivered { index },
        QueryMsg::Conflict { page } => msg::QueryMsg::Conflict { page },
        QueryMsg::Evidence { file, page } => msg::QueryMsg::Evidence { file, page },
    };
    crate::query(deps, env, common)
}

/// A query leaves no record, so it answers only from a commit that the bridge holds.
fn answer<A>(
    deps: Deps,
    env: &Env,
    question: Question<A>,
    proof: &[u8],
    at: Option<CommitId>,
    max_age: Option<Uint64>,
) -> Result<A> {
    let era = Era::load(deps.storage)?;
    let client = load_client(deps, &era)?;
    let (epoch, round) = held_commit(&client, at);
    let question = match max_age {
        Some(seconds) => question.max_age(seconds.u64()),
        None => question,
    };
    Ok(client.answer_at(epoch, round, &question, proof, env.block.time.seconds())?)
}

pub(crate) fn events(entry: &quorate::Entry) -> Option<Vec<Event>> {
    let handle = |((account, creation_number), sequence_number): ((Address, u64), u64)| Handle {
        account: account.to_string(),
        creation_number: creation_number.into(),
        sequence_number: sequence_number.into(),
    };
    let events = entry.events()?.into_iter().map(|event| Event {
        type_tag: event.type_tag().as_str().into(),
        data: event.data().into(),
        handle: event.key().zip(event.sequence_number()).map(handle),
    });
    Some(events.collect())
}
