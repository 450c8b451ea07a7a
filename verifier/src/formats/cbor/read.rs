//! Turns `serde_cbor`'s calls to a visitor into [`Item`]s.
//!
//! There is one visitor for all types, so the parser is compiled once: that matters in a browser.

use std::prelude::v1::*;
use std::{cell::Cell, fmt};

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess};
use serde_cbor::de::{EitherLifetime, Read, SliceRead};

use super::item::{Item, Items, Reader};
use crate::base::error::{Error, Result};

const NULL: u8 = 0xf6;

/// Hands the one item in `bytes` to `reader`. Tags are skipped, and bytes after the end refused.
pub(crate) fn read(bytes: &[u8], reader: Reader<'_>) -> Result<()> {
    let state = State { input_len: bytes.len(), ..State::default() };
    let source = Source { bytes: SliceRead::new(bytes), state: &state };
    let mut parser = serde_cbor::Deserializer::new(source);
    Visit { state: &state, reader }.deserialize(&mut parser).map_err(|_| state.error())?;
    parser.end().map_err(|_| Error::malformed("there are bytes after the end"))
}

/// What `serde_cbor` does not pass on. Without `std` its errors drop their messages, and it reports
/// `null` and `undefined` alike.
#[derive(Default)]
struct State {
    input_len: usize,
    refusal: Cell<Option<Error>>,
    ran_out: Cell<bool>,
    last_byte: Cell<u8>,
    offset: Cell<u64>,
}

impl State {
    /// Why the parser has just stopped.
    fn error(&self) -> Error {
        self.refusal.take().unwrap_or_else(|| {
            Error::malformed(if self.ran_out.get() {
                format!("the input ends early, after {} bytes", self.input_len)
            } else {
                format!("invalid or too deeply nested CBOR near byte {}", self.offset.get())
            })
        })
    }
}

/// A slice reader that keeps [`State`] up to date.
struct Source<'a> {
    bytes: SliceRead<'a>,
    state: &'a State,
}

impl<'a> Read<'a> for Source<'a> {
    fn next(&mut self) -> serde_cbor::Result<Option<u8>> {
        let byte = self.peek()?;
        self.state.last_byte.set(byte.unwrap_or_default());
        self.state.offset.set(self.offset());
        self.bytes.next()
    }

    fn peek(&mut self) -> serde_cbor::Result<Option<u8>> {
        self.bytes.peek().inspect(|byte| self.state.ran_out.set(byte.is_none()))
    }

    fn read<'b>(&'b mut self, len: usize) -> serde_cbor::Result<EitherLifetime<'b, 'a>> {
        self.bytes.read(len).inspect_err(|_| self.state.ran_out.set(true))
    }

    fn read_to_buffer(&mut self, len: usize) -> serde_cbor::Result<()> {
        self.bytes.read_to_buffer(len).inspect_err(|_| self.state.ran_out.set(true))
    }

    fn read_into(&mut self, buffer: &mut [u8]) -> serde_cbor::Result<()> {
        self.bytes.read_into(buffer).inspect_err(|_| self.state.ran_out.set(true))
    }

    fn clear_buffer(&mut self) {
        self.bytes.clear_buffer();
    }

    fn take_buffer<'b>(&'b mut self) -> EitherLifetime<'b, 'a> {
        self.bytes.take_buffer()
    }

    fn discard(&mut self) {
        self.bytes.discard();
    }

    fn offset(&self) -> u64 {
        self.bytes.offset()
    }
}

/// Hands the next item to `reader`.
struct Visit<'a, 'r> {
    state: &'a State,
    reader: Reader<'r>,
}

impl Visit<'_, '_> {
    #[inline(never)]
    fn hand<E: de::Error>(self, item: Item<'_>) -> Result<(), E> {
        (self.reader)(item).map_err(|refusal| {
            self.state.refusal.set(Some(refusal));
            E::custom("refused")
        })
    }
}

impl<'de> DeserializeSeed<'de> for Visit<'_, '_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> de::Visitor<'de> for Visit<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any item")
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.hand(Item::Uint(value))
    }

    fn visit_bytes<E: de::Error>(self, value: &[u8]) -> Result<(), E> {
        self.hand(Item::Bytes(value))
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<(), E> {
        self.hand(Item::Text(value))
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        let is_null = self.state.last_byte.get() == NULL;
        self.hand(if is_null { Item::Null } else { Item::Other("undefined") })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        let state = self.state;
        self.hand(Item::Array(&mut Array { access, state }))
    }

    fn visit_map<A: MapAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        let state = self.state;
        self.hand(Item::Map(&mut Map { access, state, at_value: false }))
    }

    fn visit_bool<E: de::Error>(self, _: bool) -> Result<(), E> {
        self.hand(Item::Other("a boolean"))
    }

    fn visit_i64<E: de::Error>(self, _: i64) -> Result<(), E> {
        self.hand(Item::Other("a negative integer"))
    }

    fn visit_i128<E: de::Error>(self, _: i128) -> Result<(), E> {
        self.visit_i64(-1)
    }

    fn visit_f64<E: de::Error>(self, _: f64) -> Result<(), E> {
        self.hand(Item::Other("a float"))
    }
}

struct Array<'a, A> {
    access: A,
    state: &'a State,
}

impl<'de, A: SeqAccess<'de>> Items for Array<'_, A> {
    fn next(&mut self, reader: Reader<'_>) -> Result<bool> {
        let found = self.access.next_element_seed(Visit { state: self.state, reader });
        found.map(|found| found.is_some()).map_err(|_| self.state.error())
    }

    fn claimed(&self) -> Option<usize> {
        self.access.size_hint().filter(|&len| len <= self.state.input_len)
    }
}

struct Map<'a, A> {
    access: A,
    state: &'a State,
    at_value: bool,
}

impl<'de, A: MapAccess<'de>> Items for Map<'_, A> {
    fn next(&mut self, reader: Reader<'_>) -> Result<bool> {
        let visit = Visit { state: self.state, reader };
        let found = if self.at_value {
            self.access.next_value_seed(visit).map(|()| true)
        } else {
            self.access.next_key_seed(visit).map(|key| key.is_some())
        };
        self.at_value = !self.at_value;
        found.map_err(|_| self.state.error())
    }
}
