//! Move's types, from BCS to text.

use std::fmt::{self, Write};
use std::prelude::v1::*;

use super::address::Address;
use crate::base::error::Result;
use crate::base::limits::{MAX_TYPE_DEPTH, at_most};
use crate::formats::diem::bcs::Reader;

pub(super) const VECTOR: u8 = 6;
pub(super) const STRUCT: u8 = 7;
const FUNCTION: u8 = 11;

/// The tag and name of each type that has no parts.
pub(super) const PRIMITIVES: [(u8, &str); 15] = [
    (0, "bool"),
    (1, "u8"),
    (2, "u64"),
    (3, "u128"),
    (4, "address"),
    (5, "signer"),
    (8, "u16"),
    (9, "u32"),
    (10, "u256"),
    (12, "i8"),
    (13, "i16"),
    (14, "i32"),
    (15, "i64"),
    (16, "i128"),
    (17, "i256"),
];

/// A Move type, written as the REST API writes it: `0x1::coin::CoinStore<0x1::aptos_coin::AptosCoin>`.
///
/// The text is printable ASCII, and no two types have the same: a byte that cannot be in a Move name
/// is written as `\xNN`. Parsing takes any form of an [`Address`], and no function types.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Type {
    text: String,
    /// Its `TypeTag`.
    bcs: Vec<u8>,
}

impl Type {
    /// The type as text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub(super) fn read(input: &mut Reader<'_>) -> Result<Self> {
        let (start, mut text) = (input.offset(), Text(Some(String::new())));
        text.any(input, 1)?;
        Ok(Self { text: text.0.unwrap_or_default(), bcs: input.since(start).to_vec() })
    }

    /// Reads a `StructTag`, which is a struct's type without the tag in front.
    pub(super) fn read_struct(input: &mut Reader<'_>) -> Result<Self> {
        let (start, mut text) = (input.offset(), Text(Some(String::new())));
        text.structure(input, 1)?;
        Ok(Self { text: text.0.unwrap_or_default(), bcs: [&[STRUCT], input.since(start)].concat() })
    }

    /// Reads past a type. Bytes that nobody has vouched for yet are not worth their text.
    pub(super) fn skip(input: &mut Reader<'_>) -> Result<()> {
        Text(None).any(input, 1)
    }

    /// Its `StructTag`, if it is a struct.
    pub(crate) fn struct_tag(&self) -> Option<&[u8]> {
        self.bcs.strip_prefix(&[STRUCT])
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Type({self})")
    }
}

/// Reads `address::module::name`, which is how a struct and a function are both named.
pub(super) fn read_name(input: &mut Reader<'_>) -> Result<String> {
    let mut text = Text(Some(String::new()));
    text.name(input)?;
    Ok(text.0.unwrap_or_default())
}

pub(super) fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

pub(super) fn check_depth(depth: usize) -> Result<()> {
    at_most(depth, MAX_TYPE_DEPTH, "levels in a type")
}

/// Writes down what it reads, if it has a string to write to.
struct Text(Option<String>);

type Part = fn(&mut Text, &mut Reader<'_>, usize) -> Result<()>;

impl Text {
    fn any(&mut self, input: &mut Reader<'_>, depth: usize) -> Result<()> {
        check_depth(depth)?;
        let tag = input.uleb()?;
        match u8::try_from(tag) {
            Ok(VECTOR) => {
                self.push(&"vector<");
                self.any(input, depth + 1)?;
                self.push(&">");
            }
            Ok(STRUCT) => self.structure(input, depth)?,
            Ok(FUNCTION) => self.function(input, depth)?,
            _ => match PRIMITIVES.iter().find(|(known, _)| usize::from(*known) == tag) {
                Some((_, name)) => self.push(name),
                None => return Err(input.newer("type", tag)),
            },
        }
        Ok(())
    }

    fn structure(&mut self, input: &mut Reader<'_>, depth: usize) -> Result<()> {
        self.name(input)?;
        let count = input.uleb()?;
        if count > 0 {
            self.push(&"<");
            self.each(count, Self::any, input, depth)?;
            self.push(&">");
        }
        Ok(())
    }

    /// `|u8, &u64|(bool) has copy + drop`
    fn function(&mut self, input: &mut Reader<'_>, depth: usize) -> Result<()> {
        self.push(&"|");
        for end in ["|(", ")"] {
            self.each(input.uleb()?, Self::parameter, input, depth)?;
            self.push(&end);
        }
        let [abilities @ 0..16] = input.fixed()? else {
            return Err(input.error("a function has an unknown ability"));
        };
        let names = ["copy", "drop", "store", "key"].into_iter().enumerate();
        for (place, (_, name)) in names.filter(|(bit, _)| abilities >> bit & 1 == 1).enumerate() {
            self.push(&if place == 0 { " has " } else { " + " });
            self.push(&name);
        }
        Ok(())
    }

    fn parameter(&mut self, input: &mut Reader<'_>, depth: usize) -> Result<()> {
        let tag = input.uleb()?;
        self.push(["&", "&mut ", ""].get(tag).ok_or_else(|| input.newer("parameter", tag))?);
        self.any(input, depth)
    }

    fn each(
        &mut self,
        count: usize,
        part: Part,
        input: &mut Reader<'_>,
        depth: usize,
    ) -> Result<()> {
        for place in 0..count {
            self.push(&if place == 0 { "" } else { ", " });
            part(self, input, depth + 1)?;
        }
        Ok(())
    }

    fn name(&mut self, input: &mut Reader<'_>) -> Result<()> {
        let (address, module, name) = (Address(input.fixed()?), input.bytes()?, input.bytes()?);
        self.push(&format_args!("{address}::{}::{}", Escaped(module), Escaped(name)));
        Ok(())
    }

    fn push(&mut self, part: &dyn fmt::Display) {
        if let Some(text) = &mut self.0 {
            // Writing to a string does not fail.
            let _ = write!(text, "{part}");
        }
    }
}

/// A name from a chain, which can neither pass for a longer type nor drive a terminal.
struct Escaped<'a>(&'a [u8]);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|&byte| match is_in_name(byte) {
            true => f.write_char(byte.into()),
            false => write!(f, "\\x{byte:02x}"),
        })
    }
}
