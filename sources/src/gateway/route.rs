//! What a request asks for. It can name numbers and keys, and never a place.

use percent_encoding::percent_decode_str;
use quorate::Network;
use quorate::wallet::unverified::Layout;
use quorate::wallet::{Question, StateKey};

use super::reply::Refusal;
use crate::error::Error;
use crate::source::PAGE;

/// The most keys in a request. Each costs a peer some dozens of requests.
const MAX_KEYS: usize = 8;

pub(super) enum Route {
    Status,
    Waypoint(u64),
    Endings { epoch: u64, count: usize },
    Latest,
    Transaction(u64),
    State(Vec<StateKey>),
}

impl Route {
    pub fn parse(network: Network, target: &str) -> Result<Self, Refusal> {
        let decode = |text| percent_decode_str(text).decode_utf8_lossy();
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let parameter = |name: &str| {
            query.split('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=')).map(decode)
        };
        let parts: Vec<_> = path.split('/').map(decode).collect();
        Ok(match parts.iter().map(AsRef::as_ref).collect::<Vec<&str>>()[..] {
            ["", "v1", "status"] => Self::Status,
            ["", "v1", "latest"] => Self::Latest,
            ["", "v1", "waypoint", version] => Self::Waypoint(number(version)?),
            ["", "v1", "transaction", version] => Self::Transaction(number(version)?),
            ["", "v1", "endings", epoch] => {
                let count = parameter("count").map_or(Ok(u64::MAX), |count| number(&count))?;
                Self::Endings { epoch: number(epoch)?, count: count.clamp(1, PAGE as u64) as usize }
            }
            ["", "v1", "balance", owner] => {
                let asset = parameter("asset").map(|asset| asset.parse()).transpose()?;
                Self::State(Question::balance(owner.parse()?, asset).keys(network)?)
            }
            ["", "v1", "resource", address, resource] => {
                let (address, resource) = (address.parse()?, resource.parse()?);
                let question = match parameter("group") {
                    Some(group) => Question::member(address, &group.parse()?, &resource)?,
                    None => Question::resource(address, &resource)?,
                };
                Self::State(question.keys(network)?)
            }
            ["", "v1", "item", handle, key] => {
                Self::State(Question::table_item(handle.parse()?, &bytes(key)?).keys(network)?)
            }
            ["", "v1", "state", keys] if keys.split(',').count() > MAX_KEYS => {
                return Err(Refusal::bad_request(400, format_args!("at most {MAX_KEYS} keys")));
            }
            ["", "v1", "state", keys] => {
                Self::State(keys.split(',').map(|it| key(network, it)).collect::<Result<_, _>>()?)
            }
            _ => return Err(Error::missing("there is no such route").into()),
        })
    }
}

fn number(text: &str) -> Result<u64, Refusal> {
    text.parse().map_err(|_| Refusal::bad_request(400, "a number is decimal, and below 2^64"))
}

fn bytes(text: &str) -> Result<Vec<u8>, Refusal> {
    hex::decode(text.strip_prefix("0x").unwrap_or(text))
        .map_err(|_| Refusal::bad_request(400, "a key is pairs of hex digits"))
}

fn key(network: Network, text: &str) -> Result<StateKey, Refusal> {
    let bytes = bytes(text)?;
    match Layout::of(network)?.state_key(&bytes)? {
        (key, len) if len == bytes.len() => Ok(key),
        _ => Err(Refusal::bad_request(400, "a key has bytes after its end")),
    }
}

/// The verifier's refusal of an address, a type or a key.
impl From<quorate::Error> for Refusal {
    fn from(error: quorate::Error) -> Self {
        Self::bad_request(400, error)
    }
}
