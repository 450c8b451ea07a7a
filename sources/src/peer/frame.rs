//! Frames, and the messages that they carry whole or in fragments.

use std::io::{self, Read};

use quorate::limits::MAX_INPUT_BYTES;

use super::wire::{self, Reader};

/// The protocol's limit on a frame.
pub const MAX_FRAME: usize = 4 << 20;

/// The most bytes in a message. The protocol allows four times as many, but a node cuts its answers
/// at 10 MiB, and the verifier would not take what is in a longer one.
pub const MAX_MESSAGE: usize = MAX_INPUT_BYTES;

#[derive(Debug, PartialEq, Eq)]
pub struct Message {
    pub kind: Kind,
    pub bytes: Vec<u8>,
}

/// Each side numbers its own requests, so an id means nothing without its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Request {
        protocol: u8,
        id: u32,
    },
    Response {
        id: u32,
    },
    /// An error or a one-way message. Nothing here reads those.
    Other,
}

pub fn request(protocol: u8, id: u32, bytes: &[u8]) -> Vec<u8> {
    whole(&[1, protocol], id, bytes)
}

pub fn response(id: u32, bytes: &[u8]) -> Vec<u8> {
    whole(&[2], id, bytes)
}

/// One frame, after its length. What a client sends is never long enough to need fragments.
fn whole(kind: &[u8], id: u32, bytes: &[u8]) -> Vec<u8> {
    let priority = [0];
    let frame =
        [&[0], kind, &id.to_le_bytes(), &priority, &wire::count(bytes.len()), bytes].concat();
    [&(frame.len() as u32).to_be_bytes(), &frame[..]].concat()
}

/// The messages in a stream of frames.
pub struct Messages<R> {
    input: R,
    /// A node sends one message in fragments at a time, though whole ones may come between them.
    partial: Option<Partial>,
}

struct Partial {
    stream: u32,
    fragments: u8,
    received: u8,
    message: Message,
}

enum Frame<'a> {
    Whole(Message),
    Head(Partial),
    Fragment { stream: u32, number: u8, bytes: &'a [u8] },
}

impl<R: Read> Messages<R> {
    pub fn new(input: R) -> Self {
        Self { input, partial: None }
    }

    /// The next message to be complete. `InvalidData` is the sender's fault.
    pub fn read(&mut self) -> io::Result<Message> {
        loop {
            let frame = self.frame()?;
            match decode(&frame).ok_or_else(|| invalid("it sent a frame that does not parse"))? {
                Frame::Whole(message) => return Ok(message),
                Frame::Head(partial) => {
                    if self.partial.replace(partial).is_some() {
                        return Err(invalid("it left a message unfinished"));
                    }
                }
                Frame::Fragment { stream, number, bytes } => {
                    if let Some(message) = self.extend(stream, number, bytes)? {
                        return Ok(message);
                    }
                }
            }
        }
    }

    fn frame(&mut self) -> io::Result<Vec<u8>> {
        let mut len = [0; 4];
        self.input.read_exact(&mut len)?;
        let len = u32::from_be_bytes(len);
        if len as usize > MAX_FRAME {
            return Err(invalid(format!("it sent a frame of over {MAX_FRAME} bytes")));
        }
        // Room follows what was read.
        let mut frame = Vec::new();
        if self.input.by_ref().take(len.into()).read_to_end(&mut frame)? < len as usize {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(frame)
    }

    fn extend(&mut self, stream: u32, number: u8, bytes: &[u8]) -> io::Result<Option<Message>> {
        let is_next = |it: &&mut Partial| (it.stream, it.received + 1) == (stream, number);
        let partial = self.partial.as_mut().filter(is_next);
        let partial = partial.ok_or_else(|| invalid("it sent a fragment out of turn"))?;
        if partial.message.bytes.len() + bytes.len() > MAX_MESSAGE {
            return Err(invalid(format!("it sent a message of over {MAX_MESSAGE} bytes")));
        }
        partial.message.bytes.extend_from_slice(bytes);
        partial.received = number;
        Ok(self.partial.take_if(|it| it.received == it.fragments).map(|it| it.message))
    }
}

fn decode(frame: &[u8]) -> Option<Frame<'_>> {
    let input = &mut Reader(frame);
    let frame = if input.expect(&[0]).is_some() {
        Frame::Whole(message(input)?)
    } else if input.expect(&[1, 0]).is_some() {
        let (stream, fragments) = (input.u32()?, input.u8().filter(|&count| count > 0)?);
        Frame::Head(Partial { stream, fragments, received: 0, message: message(input)? })
    } else {
        input.expect(&[1, 1])?;
        Frame::Fragment { stream: input.u32()?, number: input.u8()?, bytes: input.bytes()? }
    };
    input.end().map(|()| frame)
}

fn message(input: &mut Reader<'_>) -> Option<Message> {
    let kind = match input.u8()? {
        1 => Kind::Request { protocol: input.u8()?, id: input.u32()? },
        2 => Kind::Response { id: input.u32()? },
        0 | 3 => {
            return Some(Message { kind: Kind::Other, bytes: input.take(input.0.len())?.into() });
        }
        _ => return None,
    };
    let _priority = input.u8()?;
    Some(Message { kind, bytes: input.bytes()?.into() })
}

pub fn invalid(reason: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, reason.into())
}
