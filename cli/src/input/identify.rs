//! What a file that was refused looks like.

use quorate::native::{Bundle, Config, Proof};
use quorate::{Network, Trust};

use super::claims;
use super::encoding::{STATE_MAGIC, as_text, characters, is_blank};

const OTHER_FORMATS: &[(&[u8], &str)] = &[
    (STATE_MAGIC, "a saved state, which goes after --state"),
    (b"PK\x03\x04", "a zip archive: unpack it first"),
    (b"\x28\xb5\x2f\xfd", "zstd data: unpack it first"),
    (b"\xfd7zXZ\0", "xz data: unpack it first"),
    (b"BZh91AY", "bzip2 data: unpack it first"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a PNG image"),
];

const OTHER_TEXTS: &[(&str, &str)] = &[
    ("{", "JSON, and not the bytes that validators sign"),
    ("[", "JSON, and not the bytes that validators sign"),
    ("<", "HTML or XML: perhaps a web page was saved in place of the file"),
    ("-----BEGIN", "PEM: if the file is in there, keep only the lines between BEGIN and END"),
    ("version https://git-lfs", "a Git LFS pointer: run `git lfs pull` for the file itself"),
    ("00000000", "a hex dump with offsets: `xxd -p` writes plain hex"),
];

/// The end of a sentence that starts "it looks like". `chosen` is the network that refused it.
pub fn identify(bytes: &[u8], chosen: Option<Network>) -> Option<String> {
    if let Some(kind) = chosen.and_then(|network| kind_on(network, bytes)) {
        return Some(kind);
    }
    foreign(bytes, chosen).or_else(|| other(bytes).map(String::from))
}

/// The file's kind on the networks that read it, unless `chosen` is one of them.
pub fn foreign(bytes: &[u8], chosen: Option<Network>) -> Option<String> {
    let readers =
        Network::ALL.iter().filter_map(|&network| Some((network, kind_on(network, bytes)?)));
    let (networks, kinds): (Vec<_>, Vec<_>) = readers.unzip();
    let kind = kinds.into_iter().next()?;
    let names = networks.iter().map(|network| network.as_str()).collect::<Vec<_>>();
    match chosen {
        None => Some(kind),
        Some(chosen) if networks.contains(&chosen) => None,
        Some(_) => Some(format!("{kind} for --network {}", names.join(" or "))),
    }
}

fn kind_on(network: Network, bytes: &[u8]) -> Option<String> {
    let kind = match network {
        Network::Native if Bundle::decode(bytes).is_ok() => "a bundle",
        Network::Native if Config::decode(bytes).is_ok() => "a config",
        Network::Native if Proof::decode(bytes).is_ok() => "an inclusion proof",
        _ => {
            let kind = claims::kind(network, bytes)?;
            let article = if kind.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" };
            return Some(format!("{article} {kind}"));
        }
    };
    Some(kind.into())
}

/// The things that are no network's file.
fn other(bytes: &[u8]) -> Option<&'static str> {
    const NAME: &str = "a hash or a waypoint, whose text goes after --trust";
    const MANGLED: &str = "binary data that was rewritten as text, as PowerShell's > and | do: \
        that cannot be undone, so save it again with -OutFile, or as hex or base64";

    if let Some((_, format)) = OTHER_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Some(format);
    }
    let Some(text) = characters(bytes) else { return (bytes.len() == 32).then_some(NAME) };
    let text = text.trim_matches(is_blank);
    if text.is_empty() {
        Some("an empty file")
    } else if text.split(is_blank).take(2).any(|word| word.parse::<Trust>().is_ok()) {
        Some(NAME)
    } else if let Some((_, kind)) = OTHER_TEXTS.iter().find(|(start, _)| text.starts_with(start)) {
        Some(kind)
    } else {
        // Binary data is all but never valid Unicode, unless a program has replaced its high bytes.
        (as_text(bytes).is_none() && (!text.is_ascii() || text.contains("??"))).then_some(MANGLED)
    }
}
