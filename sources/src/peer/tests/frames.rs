//! Greetings, frames and fragments, at their limits and past them.

use std::io::{self, ErrorKind};

use super::framed;
use crate::peer::dial::read_greeting;
use crate::peer::frame::{self, Kind, MAX_FRAME, MAX_MESSAGE, Message, Messages};
use crate::peer::wire::{self, Reader};

fn read(stream: &[u8]) -> io::Result<Message> {
    Messages::new(stream).read()
}

#[track_caller]
fn assert_invalid(stream: &[u8], words: &str) {
    let error = read(stream).map(|message| message.kind).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidData && error.to_string().contains(words), "{error}");
}

/// Begins response 7 in stream 9, with no bytes yet.
fn head(fragments: u8) -> Vec<u8> {
    framed(vec![1, 0, 9, 0, 0, 0, fragments, 2, 7, 0, 0, 0, 0, 0])
}

fn fragment(number: u8, len: usize) -> Vec<u8> {
    framed([vec![1, 1, 9, 0, 0, 0, number], wire::count(len), vec![0; len]].concat())
}

#[test]
fn a_length_has_one_encoding() {
    for (value, bytes) in [(0, &[0][..]), (127, &[0x7f]), (128, &[0x80, 1]), (300, &[0xac, 2])] {
        assert_eq!((wire::count(value), Reader(bytes).count()), (bytes.into(), Some(value)));
    }
    assert_eq!(Reader(&[0x80, 0]).count(), None);
}

#[test]
fn storage_is_offered_by_its_own_bit_under_our_version() {
    let offers = |version, mask: [u8; 2]| {
        read_greeting(&[1, version, 2, mask[0], mask[1], 4, 1]).map(|(has_storage, ..)| has_storage)
    };
    assert_eq!(offers(0, [0, 0x80]), Some(true));
    assert_eq!(offers(0, [0xff, 0x7f]), Some(false));
    assert_eq!(offers(1, [0, 0x80]), Some(false));
}

#[test]
fn a_frame_is_read_only_whole_and_within_the_limit() {
    let response = frame::response(7, b"abc");
    let expected = Message { kind: Kind::Response { id: 7 }, bytes: b"abc".into() };
    assert_eq!(read(&response).unwrap(), expected);
    assert_eq!(read(&response[..response.len() - 1]).unwrap_err().kind(), ErrorKind::UnexpectedEof);
    assert_invalid(&framed([&response[4..], &[0]].concat()), "does not parse");

    // An error, and a one-way message.
    assert_eq!(read(&framed(vec![0; MAX_FRAME])).unwrap().kind, Kind::Other);
    assert_eq!(read(&framed(vec![0, 3, 1])).unwrap().kind, Kind::Other);
    assert_invalid(&(MAX_FRAME as u32 + 1).to_be_bytes(), "a frame of over");
}

#[test]
fn fragments_come_in_turn_and_within_the_limit() {
    let message = |last| {
        let whole = (1..=8).map(|number| fragment(number, MAX_MESSAGE / 8));
        Vec::from_iter([head(9)].into_iter().chain(whole).chain([fragment(9, last)])).concat()
    };
    assert_eq!(read(&message(0)).unwrap().bytes.len(), MAX_MESSAGE);
    assert_invalid(&message(1), "a message of over");
    assert_invalid(&head(0), "does not parse");
    assert_invalid(&[head(2), fragment(2, 1)].concat(), "out of turn");
    assert_invalid(&[head(2), head(2)].concat(), "unfinished");
}
