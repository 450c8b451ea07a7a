//! The peer client's frame decoder, against the `bcs` crate.
//!
//! Both must find the same messages in a stream of frames, and stop at the same one for the same
//! kind of reason. A second try splits the input into frames at each 0xfe, so that the lengths fit.

use std::io::ErrorKind;

use serde::Deserialize;

use crate::Target;
use crate::peer::frame::{self, Kind, MAX_FRAME, Messages};

pub const TARGET: Target =
    Target { name: "frames", run, seeds, reaches: &["whole", "joined", "cut short", "refused"] };

#[derive(Deserialize)]
enum Frame {
    Whole(Message),
    Stream(Piece),
}

#[derive(Deserialize)]
enum Piece {
    Head(u32, u8, Message),
    Fragment(u32, u8, Vec<u8>),
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "nothing reads a priority")]
enum Message {
    Error,
    Request(u8, u32, u8, Vec<u8>),
    Response(u32, u8, Vec<u8>),
    OneWay,
}

fn framed(frame: &[u8]) -> Vec<u8> {
    [&(frame.len() as u32).to_be_bytes(), frame].concat()
}

fn seeds() -> Vec<Vec<u8>> {
    let (ping, answer) = (frame::request(5, 1, &[0, 1, 2, 3, 4]), frame::response(7, &[9; 200]));
    let head = framed(&[1, 0, 3, 0, 0, 0, 2, 2, 8, 0, 0, 0, 0, 2, 0xaa, 0xbb]);
    let fragment = |number| framed(&[1, 1, 3, 0, 0, 0, number, 1, number]);
    vec![
        [&ping[..], &answer, &framed(&[0, 0, 1, 2]), &framed(&[0, 3, 5, 0, 0])].concat(),
        [&head[..], &fragment(1), &ping, &fragment(2), &answer].concat(),
        [&head[..], &fragment(2)].concat(),
        [&head[..], &head].concat(),
        answer[..100].into(),
        vec![0xff; 4],
    ]
}

fn run(input: &[u8]) -> &'static str {
    check(&input.split(|&byte| byte == 0xfe).flat_map(framed).collect::<Vec<_>>());
    check(input)
}

fn check(input: &[u8]) -> &'static str {
    let mut expected = Vec::new();
    let ending = reference(input, &mut expected).unwrap_or("refused");
    let mut messages = Messages::new(input);
    for message in expected {
        assert_eq!(messages.read().unwrap(), message);
    }
    let kind = if ending == "refused" { ErrorKind::InvalidData } else { ErrorKind::UnexpectedEof };
    assert_eq!(messages.read().unwrap_err().kind(), kind);
    ending
}

/// Collects the messages, and tells how the stream ends. `None` where it breaks a rule.
fn reference(mut input: &[u8], messages: &mut Vec<frame::Message>) -> Option<&'static str> {
    let (mut open, mut ending) = (None, "whole");
    while !input.is_empty() {
        let Some((len, rest)) = input.split_first_chunk() else { return Some("cut short") };
        let len = Some(u32::from_be_bytes(*len) as usize).filter(|&len| len <= MAX_FRAME)?;
        let Some((bytes, rest)) = rest.split_at_checked(len) else { return Some("cut short") };
        input = rest;
        // What follows the tag of an error or a one-way message is not read.
        let (bytes, unread) = match bytes {
            [0, 0 | 3, ..] => bytes.split_at(2),
            [1, 0, _, _, _, _, _, 0 | 3, ..] => bytes.split_at(8),
            _ => (bytes, &[][..]),
        };
        let plain = |message| {
            let (kind, bytes) = match message {
                Message::Request(protocol, id, _, bytes) => (Kind::Request { protocol, id }, bytes),
                Message::Response(id, _, bytes) => (Kind::Response { id }, bytes),
                Message::Error | Message::OneWay => (Kind::Other, unread.into()),
            };
            frame::Message { kind, bytes }
        };
        match (bcs::from_bytes(bytes).ok()?, &mut open) {
            (Frame::Whole(message), _) => messages.push(plain(message)),
            (Frame::Stream(Piece::Head(stream, count @ 1.., message)), None) => {
                open = Some((stream, 1..=count, plain(message)));
            }
            (Frame::Stream(Piece::Fragment(stream, number, bytes)), Some((ours, due, message))) => {
                (stream == *ours && due.next() == Some(number)).then_some(())?;
                message.bytes.extend(bytes);
                if number == *due.end() {
                    messages.push(open.take()?.2);
                    ending = "joined";
                }
            }
            _ => return None,
        }
    }
    Some(ending)
}
