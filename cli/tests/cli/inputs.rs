//! Files as people save them, and files that are not what was asked for.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD, URL_SAFE, URL_SAFE_NO_PAD};
use flate2::{Compression, write::GzEncoder};
use quorate::limits::MAX_INPUT_BYTES;
use quorate::native::Proof;

use crate::support::{Scratch, sample, trust};

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn wrap(text: &str, width: usize, start: &str, end: &str) -> String {
    let lines = text.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap());
    lines.flat_map(|line| [start, line, end]).collect()
}

fn encodings(bytes: &[u8]) -> Vec<(&'static str, Vec<u8>)> {
    let (hex, base64) = (hex::encode(bytes), STANDARD.encode(bytes));
    let windows = format!("\u{feff}{}", wrap(&base64, 76, "", "\r\n"));
    let (front, back) = bytes.split_at(bytes.len() / 2);
    vec![
        ("binary", bytes.into()),
        ("hex", format!("{hex}\n").into()),
        ("upper-case hex", format!("0X{}", hex.to_uppercase()).into()),
        ("hex wrapped within a byte", format!("0x{}", wrap(&hex, 61, "", "\r\n")).into()),
        ("hex with 0x on each byte", wrap(&hex, 2, "0x", " ").into()),
        ("a JSON string", format!("\"0x{hex}\"\n").into()),
        ("base64", base64.clone().into()),
        ("unpadded base64", STANDARD_NO_PAD.encode(bytes).into()),
        ("URL base64", URL_SAFE.encode(bytes).into()),
        ("unpadded URL base64", URL_SAFE_NO_PAD.encode(bytes).into()),
        ("indented from a web page", wrap(&base64, 64, "\u{a0}\t", "\n\n").into()),
        ("UTF-8 with a mark", windows.clone().into()),
        ("UTF-16LE", utf16(&windows, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&windows, u16::to_be_bytes)),
        ("UTF-16LE with no mark", utf16(&hex, u16::to_le_bytes)),
        ("UTF-16BE with no mark", utf16(&hex, u16::to_be_bytes)),
        ("gzip", gzip(bytes)),
        ("two gzip members", [gzip(front), gzip(back)].concat()),
        ("gzip of text", gzip(utf16(&windows, u16::to_le_bytes))),
        ("text of gzip", STANDARD.encode(gzip(bytes)).into()),
        ("gzip of text of gzip", gzip(hex::encode(gzip(bytes)))),
    ]
}

#[test]
fn every_encoding_gives_the_same_answer() {
    let scratch = Scratch::with_samples();
    let wanted = scratch.json("include --config config.cbor commit.cbor proof.cbor").exits(0);
    let [configs, bundles, proofs] =
        ["config.cbor", "commit.cbor", "proof.cbor"].map(|name| encodings(&sample(name)));
    for (((name, config), (_, bundle)), (_, proof)) in configs.iter().zip(&bundles).zip(&proofs) {
        scratch.write("config", config);
        scratch.write("proof", proof);
        let run = scratch.pipe(bundle, "include --json --config config - proof");
        assert_eq!(run.exits(0), wanted, "{name}");
    }
}

#[test]
fn a_wrong_file_is_told_what_it_looks_like() {
    let scratch = Scratch::with_samples();
    scratch.json("sync --state state --trust TRUST").exits(0);
    let bundle = sample("commit.cbor");
    let hex = hex::encode(&bundle);
    let latin1: String = bundle.iter().copied().map(char::from).collect();
    let wrong: Vec<(&str, Vec<u8>)> = vec![
        ("an inclusion proof", sample("proof.cbor")),
        ("an inclusion proof", hex::encode(sample("proof.cbor")).into()),
        ("a config", sample("config.cbor")),
        ("a saved state", scratch.read("state")),
        ("JSON", sample("cases.json")),
        ("JSON", utf16("\u{feff}{\"error\": 404}", u16::to_le_bytes)),
        ("HTML", b"\n<!DOCTYPE html><title>Not found</title>".into()),
        ("PEM", b"-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n".into()),
        ("a hash or a waypoint", sample("epoch.txt")),
        ("a hash or a waypoint", format!("12:{}\r\n", trust()).into()),
        ("PowerShell", utf16(&format!("\u{feff}{latin1}\r\n"), u16::to_le_bytes)),
        ("PowerShell", String::from_utf8_lossy(&bundle).into_owned().into()),
        ("PowerShell", bundle.iter().map(|&b| if b.is_ascii() { b } else { b'?' }).collect()),
        ("an empty file", Vec::new()),
        ("an empty file", "\u{feff}\r\n".into()),
        ("a digit missing", hex[1..].into()),
        ("a stray 'O'", hex.replacen('0', "O", 1).into()),
        ("cut short", gzip(&bundle)[..100].into()),
        ("Git LFS", b"version https://git-lfs.github.com/spec/v1\nsize 12\n".into()),
        ("zip archive", b"PK\x03\x04\x14\0\0\0".into()),
        ("neither whole hex nor whole base64", b"404: Not Found".into()),
    ];
    for (kind, bytes) in wrong {
        scratch.write("wrong", bytes);
        scratch.json("verify --trust TRUST wrong").fails(1, "malformed", &["wrong: ", kind]);
    }
}

#[test]
fn the_error_names_the_file_at_fault() {
    let scratch = Scratch::with_samples();
    for (line, code, file) in [
        ("compare commit.cbor bad-signature.cbor", "bad_signature", "bad-signature.cbor"),
        ("compare bad-signature.cbor commit.cbor", "bad_signature", "bad-signature.cbor"),
        ("compare commit-no-config.cbor bad-quorum.cbor", "no_quorum", "bad-quorum.cbor"),
        ("include proof.cbor commit.cbor", "malformed", "proof.cbor"),
        ("include commit.cbor config.cbor", "malformed", "config.cbor"),
        ("verify --config proof.cbor commit.cbor", "malformed", "proof.cbor"),
    ] {
        let answer = scratch.json(&format!("{line} --trust TRUST")).fails(1, code, &[file]);
        assert_eq!(answer["error"]["file"], file);
    }
}

#[test]
fn hex_of_the_largest_input_is_read() {
    let proof = |len| Proof { index: 0, entry: vec![0xab; len], path: Vec::new() }.encode();
    let overhead = proof(1 << 16).len() - (1 << 16);
    let largest = proof(MAX_INPUT_BYTES - overhead);
    assert_eq!(largest.len(), MAX_INPUT_BYTES);

    // The verdict is on the proof, so it was decoded whole.
    let scratch = Scratch::with_samples();
    scratch.write("largest", hex::encode(largest) + "\r\n");
    scratch.json("include --trust TRUST commit.cbor largest").fails(1, "not_included", &[]);
}

#[test]
fn oversized_input_is_refused() {
    let scratch = Scratch::empty();
    // Joined gzip members unpack as one, so these would come to 4 GiB each.
    let bomb = |byte| gzip(vec![byte; 1 << 20]).repeat(4096);
    for bytes in [vec![0; MAX_INPUT_BYTES + 1], bomb(0), bomb(b'a')] {
        scratch.write("big", bytes);
        scratch.json("verify --trust TRUST big").fails(1, "too_large", &["big: "]);
    }
    #[cfg(unix)]
    scratch.json("inspect /dev/zero").fails(1, "too_large", &[]);
}

#[test]
fn inspect_shows_each_native_kind_as_unverified() {
    let scratch = Scratch::with_samples();
    scratch.json("sync --state state --trust TRUST --now NOW commit.cbor").exits(0);
    for (file, kind, pointer, wanted) in [
        ("bad-signature.cbor", "bundle", "/config/hash", trust()),
        ("commit-no-config.cbor", "bundle", "/network", "native".into()),
        ("config.cbor", "config", "/config/hash", trust()),
        ("proof.cbor", "proof", "/index", "2".into()),
        ("state", "state", "/latest/round", "5".into()),
    ] {
        let answer = scratch.json(&format!("inspect {file}")).exits(0);
        assert_eq!((&answer["verified"], &answer["kind"]), (&false.into(), &kind.into()));
        assert_eq!(answer.pointer(pointer).unwrap(), &wanted);
        assert!(answer.get("commit").is_none());
        assert!(scratch.run(&format!("inspect {file}")).out.starts_with("Unverified: "));
    }
    scratch.json("inspect bad-version.cbor").fails(1, "unsupported_version", &[]);
    scratch.json("inspect bad-truncated.cbor").fails(1, "malformed", &["ends early"]);
    scratch.json("inspect cases.json").fails(1, "malformed", &["JSON"]);
}

#[cfg(unix)]
#[test]
fn a_hash_may_come_from_a_file_in_utf16() {
    use std::os::unix::ffi::OsStringExt;

    // A shell drops the zeros.
    let word = [b"\xff\xfe", trust().as_bytes(), b"\r"].concat();
    let scratch = Scratch::with_samples();
    let mut command = scratch.command("verify commit.cbor --trust");
    assert!(command.arg(std::ffi::OsString::from_vec(word)).output().unwrap().status.success());
}
