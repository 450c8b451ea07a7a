//! A node's reply to `get_state_proof`, saved whole.

use serde_json::{Deserializer, Value};

use super::encoding::{as_text, is_blank};

/// A reply is nearly all hex. JSON with more values than this is something else, and would take many
/// times its size to parse.
const MAX_VALUES: usize = 100_000;

/// The epoch-change proof had the second name in early Libra.
const ENDINGS: [&str; 2] = ["epoch_change_proof", "validator_change_proof"];
const LEDGER_INFO: &str = "ledger_info_with_signatures";

/// An epoch-change proof with no ending, as every reply within one epoch has.
const NO_ENDINGS: [u8; 2] = [0, 0];

/// The files in the replies that `bytes` holds, each epoch-change proof before its ledger info. There
/// are none unless it is such JSON: with or without its JSON-RPC envelope or HTTP's header, alone, in
/// a batch, or one after another.
pub fn files(bytes: &[u8]) -> Result<Vec<Vec<u8>>, String> {
    let Some(text) = as_text(bytes) else { return Ok(Vec::new()) };
    let is_small = |json: &&str| json.matches([',', '{', '[']).count() <= MAX_VALUES;
    let Some(json) = json_in(text.trim_matches(is_blank)).filter(is_small) else {
        return Ok(Vec::new());
    };
    let values: Vec<Value> = match Deserializer::from_str(json).into_iter().collect() {
        Ok(values) => values,
        Err(error) if json.contains(LEDGER_INFO) || json.contains(ENDINGS[0]) => {
            return Err(format!("its JSON is damaged: {error}"));
        }
        Err(_) => return Ok(Vec::new()),
    };
    let replies =
        || values.iter().flat_map(|it| it.as_array().map_or(std::slice::from_ref(it), |it| it));

    let mut files = Vec::new();
    for result in replies().map(|reply| reply.get("result").unwrap_or(reply)) {
        for key in ENDINGS.into_iter().chain([LEDGER_INFO]) {
            files.extend(field(result, key)?.filter(|file| *file != NO_ENDINGS));
        }
    }
    match replies().find_map(|reply| reply["error"]["message"].as_str()) {
        Some(message) if files.is_empty() => Err(format!("the node sent an error: {message:.200}")),
        _ => Ok(files),
    }
}

fn field(result: &Value, key: &str) -> Result<Option<Vec<u8>>, String> {
    let bytes = match &result[key] {
        Value::Null => return Ok(None),
        Value::String(text) => hex::decode(text.trim().trim_start_matches("0x")).ok(),
        _ => None,
    };
    let bytes = bytes.ok_or_else(|| format!("its {key} is not hex"))?;
    Ok(Some(bytes).filter(|bytes| !bytes.is_empty()))
}

/// From the first line that opens JSON. `curl -i` saves a header before it, and a page puts a fence
/// around it.
fn json_in(text: &str) -> Option<&str> {
    let before =
        text.split_inclusive('\n').take_while(|line| !line.trim_start().starts_with(['{', '[']));
    let json = text[before.map(str::len).sum()..].trim_end_matches(|c| c == '`' || is_blank(c));
    (!json.is_empty()).then_some(json)
}
