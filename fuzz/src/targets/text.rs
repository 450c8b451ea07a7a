//! Everything that is read as text: the command line's encodings, and hashes, waypoints and periods.
//! An input is two bytes that pick a way to save a file, and the file.
//!
//! A file saved in any of those ways must decode as the file itself does, and a network's own file
//! must be left as it is. Text that parses must print as text that parses to the same value.

#[path = "../../../cli/src/input/claims.rs"]
#[allow(dead_code, reason = "the rest of the command is not here")]
#[rustfmt::skip]
mod claims;
#[path = "../../../cli/src/input/encoding.rs"]
#[allow(dead_code, reason = "the rest of the command is not here")]
#[rustfmt::skip]
mod encoding;
#[path = "../../../cli/src/input/identify.rs"]
#[rustfmt::skip]
mod identify;

use std::fmt::{Debug, Display};
use std::io::Read;
use std::str::FromStr;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD, URL_SAFE, URL_SAFE_NO_PAD};
use flate2::{Compression, read::GzEncoder};
use quorate::{Hash, Network, Trust, TrustingPeriod};

use crate::{Target, samples};

pub const TARGET: Target =
    Target { name: "text", run, seeds, reaches: &["saved", "ambiguous", "encoded"] };

fn seeds() -> Vec<Vec<u8>> {
    let names = ["proof.cbor", "config.cbor", "aptos-rival.bcs", "epoch.txt", "diem-waypoint.txt"];
    let mut files = Vec::from(names.map(samples::file));
    files.extend(["14d", "90s", "none", "open-libra", "\0\0\0", "<html>"].map(Vec::from));
    let ways = samples::noise(8, 2);
    files.extend(ways.iter().map(|way| save(&samples::file("proof.cbor"), way[0], way[1]).0));
    let ways = ways.iter().map(Vec::as_slice).chain([[4, 0].as_slice()]);
    ways.flat_map(|way| files.iter().map(move |file| [way, file].concat())).collect()
}

fn run(input: &[u8]) -> &'static str {
    let &[digits, layout, ref file @ ..] = input else { return "empty" };
    if let Ok(text) = str::from_utf8(file) {
        reprint::<Hash>(text);
        reprint::<Trust>(text);
        reprint::<TrustingPeriod>(text);
        reprint::<Network>(text);
    }

    let Ok(decoded) = encoding::decode(file) else { return "too_large" };
    identify::identify(&decoded.bytes, Some(Network::Native));
    if decoded.bytes != file {
        let is_own = identify::foreign(file, None).is_some() && !file.starts_with(&[0x1f, 0x8b]);
        assert!(!is_own, "a network's own file was taken for text");
        return "encoded";
    }
    let (saved, is_ambiguous) = save(file, digits, layout);
    if is_ambiguous {
        return "ambiguous";
    }
    let read = encoding::decode(&saved[..]).ok().map(|decoded| decoded.bytes);
    assert_eq!(read.as_deref(), Some(file), "saved as {:?}", String::from_utf8_lossy(&saved));
    "saved"
}

fn reprint<T: FromStr<Err: Debug> + Display + Debug + PartialEq>(text: &str) {
    if let Ok(value) = text.parse::<T>() {
        assert_eq!(value.to_string().parse::<T>().unwrap(), value);
    }
}

/// `file` as some tool or editor might save it. That is ambiguous if it is empty, or is base64 that
/// is hex as well.
fn save(file: &[u8], digits: u8, layout: u8) -> (Vec<u8>, bool) {
    let pack_if = |wanted, bytes: Vec<u8>| if wanted { gzip(&bytes) } else { bytes };
    let bytes = pack_if(digits & 8 != 0, file.into());
    let text = match digits % 8 {
        0 => hex::encode(&bytes),
        1 => hex::encode_upper(&bytes),
        2 => format!("0x{}", hex::encode(&bytes)),
        3 => bytes.iter().map(|byte| format!("0x{byte:02X} ")).collect(),
        4 => STANDARD.encode(&bytes),
        5 => STANDARD_NO_PAD.encode(&bytes),
        6 => URL_SAFE.encode(&bytes),
        _ => URL_SAFE_NO_PAD.encode(&bytes),
    };
    let is_hex = |c: char| c.is_ascii_hexdigit() || c == 'x' || c == 'X';
    let is_ambiguous = bytes.is_empty() || (digits % 8 >= 4 && text.chars().all(is_hex));

    let pick = |shift: u8| usize::from(layout >> shift) % 4;
    let lines: Vec<_> = text.as_bytes().chunks([usize::MAX, 60, 75, 15][pick(0)]).collect();
    let newline = if digits & 16 != 0 { "\r\n" } else { "\n" };
    let text = String::from_utf8(lines.join(newline.as_bytes())).unwrap();
    let (before, after) =
        [("", ""), ("\"", "\"\n"), ("\u{feff} '", "'"), ("\t", "\r\n\u{1a}")][pick(2)];
    let text = format!("{before}{text}{after}");
    let marked = || "\u{feff}".encode_utf16().chain(text.encode_utf16());
    let saved = match pick(4) {
        0 => text.clone().into(),
        1 => marked().flat_map(u16::to_le_bytes).collect(),
        2 => marked().flat_map(u16::to_be_bytes).collect(),
        _ => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    };
    (pack_if(digits & 32 != 0, saved), is_ambiguous)
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    GzEncoder::new(bytes, Compression::none()).read_to_end(&mut packed).unwrap();
    packed
}
