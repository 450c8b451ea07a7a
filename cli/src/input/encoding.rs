//! From a file as someone saved it to the bytes that it stands for.
//!
//! Each layer of gzip, hex or base64 is taken off only if all of it decodes. Anything else is left as
//! it is, for the verifier to judge: a binary file may start like gzip, or like a byte-order mark.

use std::borrow::Cow;
use std::io::{self, Read};

use base64::Engine;
use base64::engine::general_purpose::{STANDARD_NO_PAD, URL_SAFE_NO_PAD};
use flate2::bufread::MultiGzDecoder;
use quorate::limits::{MAX_INPUT_BYTES, MAX_STATE_BYTES};

/// How every saved state starts, whatever its version.
pub const STATE_MAGIC: &[u8] = b"quorate state\0";

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b, 8];

/// Enough for gzip of base64 of gzip, and it stops a file that unpacks to itself.
const MAX_LAYERS: usize = 4;

/// Text may spend this many characters on a byte: two digits, a space, and a share of the line ends.
const CHARACTERS_PER_BYTE: usize = 4;

pub struct Decoded {
    pub bytes: Vec<u8>,
    /// What seems wrong with the encoding. It matters only if the bytes turn out not to decode.
    pub doubt: Option<String>,
}

pub enum Unreadable {
    Io(io::Error),
    TooLarge,
}

pub fn decode(source: impl Read) -> Result<Decoded, Unreadable> {
    let mut decoded = Decoded { bytes: read_bounded(source)?, doubt: None };
    for _ in 0..MAX_LAYERS {
        let Some(inner) = peel(&decoded.bytes, &mut decoded.doubt)? else { break };
        decoded.bytes = inner;
    }
    Ok(decoded)
}

fn peel(bytes: &[u8], doubt: &mut Option<String>) -> Result<Option<Vec<u8>>, Unreadable> {
    if bytes.starts_with(GZIP_MAGIC) {
        return match read_bounded(MultiGzDecoder::new(bytes)) {
            Err(Unreadable::Io(_)) => {
                *doubt = Some("it looks like gzip that is damaged or cut short".into());
                Ok(None)
            }
            inflated => inflated.map(Some),
        };
    }
    let Some(text) = as_text(bytes) else { return Ok(None) };
    let text = text.trim_matches(is_blank);
    let text =
        ['"', '\''].iter().find_map(|&q| text.strip_prefix(q)?.strip_suffix(q)).unwrap_or(text);
    let words = || text.split(is_blank);
    if text.is_empty() {
        return Ok(None);
    }

    let digits: String = words().map(without_0x).collect();
    let stray = digits.chars().find(|c| !c.is_ascii_hexdigit());
    let Some(stray) = stray else {
        let inner = hex::decode(digits).ok();
        *doubt = inner.is_none().then(|| "it looks like hex with a digit missing".into());
        return Ok(inner);
    };
    // Hex with a slip in it is often good base64, and base64 of zeros is nearly hex.
    let is_nearly_hex =
        digits.bytes().filter(u8::is_ascii_hexdigit).count() > digits.len() / 10 * 9;
    drop(digits);

    let symbols: String = words().collect();
    let symbols = symbols.trim_end_matches('=');
    let inner = STANDARD_NO_PAD.decode(symbols).or_else(|_| URL_SAFE_NO_PAD.decode(symbols)).ok();
    *doubt = Some(match inner {
        _ if is_nearly_hex => format!("it looks like hex with a stray {stray:?} in it"),
        Some(_) => "it is text, and was read as base64".into(),
        None => "it looks like text that is neither whole hex nor whole base64".into(),
    });
    Ok(inner)
}

fn without_0x(word: &str) -> &str {
    word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")).unwrap_or(word)
}

/// Reads to the end, or only until it is plain that the contents cannot be within the limit.
fn read_bounded(mut source: impl Read) -> Result<Vec<u8>, Unreadable> {
    let mut bytes = Vec::new();
    let mut read_past = |limit: usize, bytes: &mut Vec<u8>| {
        let room = (limit + 1).saturating_sub(bytes.len());
        source.by_ref().take(room as u64).read_to_end(bytes).map_err(Unreadable::Io)?;
        Ok(bytes.len() > limit)
    };
    if read_past(MAX_INPUT_BYTES, &mut bytes)? && read_past(allowance(&bytes), &mut bytes)? {
        return Err(Unreadable::TooLarge);
    }
    Ok(bytes)
}

/// The most bytes in a file that starts like this one.
fn allowance(bytes: &[u8]) -> usize {
    let start = bytes.get(..256).unwrap_or(bytes);
    if start.starts_with(STATE_MAGIC) {
        MAX_STATE_BYTES
    } else if start.starts_with(GZIP_MAGIC) {
        CHARACTERS_PER_BYTE * MAX_INPUT_BYTES
    } else if as_text(start).is_some() {
        let width = if utf16_order(start).is_some() { 2 } else { 1 };
        width * CHARACTERS_PER_BYTE * MAX_INPUT_BYTES
    } else {
        MAX_INPUT_BYTES
    }
}

/// The file's characters, if it is UTF-8 or UTF-16 with none of the controls that binary data has.
pub fn as_text(bytes: &[u8]) -> Option<Cow<'_, str>> {
    characters(bytes).filter(|text| !text.contains(|c: char| c.is_control() && !is_blank(c)))
}

/// The file's characters, if it is UTF-8 or UTF-16.
pub fn characters(bytes: &[u8]) -> Option<Cow<'_, str>> {
    match (utf16_order(bytes), bytes.as_chunks()) {
        (Some(unit), (pairs, [])) => {
            let text: Result<_, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
            text.ok().map(Cow::Owned)
        }
        _ => str::from_utf8(bytes).ok().map(Cow::Borrowed),
    }
}

/// By the byte-order mark, or without one by the zero halves of two ASCII characters.
fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match bytes {
        [0xff, 0xfe, ..] | [1..128, 0, 1..128, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..128, 0, 1..128, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// Spaces and line ends, a byte-order mark, a zero-width space, and the end-of-file mark of DOS.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}
