//! Move's types, from text to BCS.

use std::prelude::v1::*;
use std::str::FromStr;

use super::address::Address;
use super::types::{PRIMITIVES, STRUCT, Type, VECTOR, check_depth, is_in_name};
use crate::base::error::{Error, Result};
use crate::base::limits::{MAX_TYPE_TEXT_BYTES, at_most};
use crate::formats::diem::Dialect;
use crate::formats::diem::bcs::{Reader, write_bytes, write_uleb};
use crate::formats::network::Network;

impl FromStr for Type {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        at_most(text.len(), MAX_TYPE_TEXT_BYTES, "bytes in a type")?;
        let mut parser = Parser { text, rest: text };
        let bcs = parser.any(1)?;
        if !parser.rest.trim_ascii().is_empty() {
            return Err(parser.expected("the end"));
        }
        // Its text is then the one that the same type has when it comes from a chain.
        Self::read(&mut Reader::new(Dialect::with_details(Network::Aptos)?, &bcs))
    }
}

impl Type {
    /// The type that an event names in a Move string, which has its length in front.
    pub(crate) fn named(string: &[u8]) -> Option<Self> {
        let input = &mut Reader::new(Dialect::of(Network::Aptos)?, string);
        let name = input.bytes().ok().filter(|_| input.is_empty())?;
        str::from_utf8(name).ok()?.parse().ok()
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn any(&mut self, depth: usize) -> Result<Vec<u8>> {
        check_depth(depth)?;
        let word = self.word();
        if word == "vector" {
            self.require("<")?;
            let element = self.any(depth + 1)?;
            self.require(">")?;
            return Ok([&[VECTOR], &element[..]].concat());
        }
        if let Some(&(tag, _)) = PRIMITIVES.iter().find(|(_, name)| *name == word) {
            return Ok(vec![tag]);
        }
        let address: Address = word.parse().map_err(|_| self.expected("a type or an address"))?;
        let mut bcs = [&[STRUCT], &address.0[..]].concat();
        for what in ["a module's name", "a struct's name"] {
            self.require("::")?;
            let name = self.word();
            if !name.starts_with(|first: char| !first.is_ascii_digit()) {
                return Err(self.expected(what));
            }
            write_bytes(&mut bcs, name.as_bytes());
        }
        let mut arguments = Vec::new();
        while self.take(if arguments.is_empty() { "<" } else { "," }) {
            arguments.push(self.any(depth + 1)?);
        }
        if !arguments.is_empty() {
            self.require(">")?;
        }
        write_uleb(&mut bcs, arguments.len());
        Ok([bcs, arguments.concat()].concat())
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest.trim_ascii_start();
        let word;
        (word, self.rest) =
            rest.split_at(rest.bytes().take_while(|&byte| is_in_name(byte)).count());
        word
    }

    fn take(&mut self, mark: &str) -> bool {
        self.rest.trim_ascii_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn require(&mut self, mark: &str) -> Result<()> {
        if self.take(mark) { Ok(()) } else { Err(self.expected(&format!("\"{mark}\""))) }
    }

    fn expected(&self, what: &str) -> Error {
        Error::argument(format!(
            "a type is written like 0x1::coin::CoinStore<0x1::aptos_coin::AptosCoin>: expected \
             {what} near character {}",
            self.text.len() - self.rest.len() + 1
        ))
    }
}
