//! CBOR (RFC 8949) as a tree, with only the types that the formats use.

/// Tags count as a level.
const MAX_DEPTH: usize = 127;

const BREAK: &[u8] = &[0xff];

#[derive(PartialEq)]
pub enum Cbor {
    Uint(u64),
    Bytes(Vec<u8>),
    Text(String),
    Array(Vec<Cbor>),
    Map(Vec<(Cbor, Cbor)>),
    Null,
}

impl Cbor {
    pub fn parse(mut bytes: &[u8]) -> Option<Self> {
        item(&mut bytes, MAX_DEPTH).filter(|_| bytes.is_empty())
    }

    pub fn uint(&self) -> Option<u64> {
        if let Self::Uint(value) = self { Some(*value) } else { None }
    }

    pub fn bytes(&self) -> Option<&[u8]> {
        if let Self::Bytes(bytes) = self { Some(bytes) } else { None }
    }

    pub fn fixed<const N: usize>(&self) -> Option<[u8; N]> {
        self.bytes()?.try_into().ok()
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn list<T>(&self, read: impl Fn(&Self) -> Option<T>) -> Option<Vec<T>> {
        if let Self::Array(items) = self { items.iter().map(read).collect() } else { None }
    }

    /// The values of `keys`, if this is a map with no other key and none twice.
    pub fn fields<const N: usize>(&self, keys: [&str; N]) -> Option<[Option<&Self>; N]> {
        let Self::Map(pairs) = self else { return None };
        let find = |wanted| pairs.iter().find(|(key, _)| key.text() == Some(wanted));
        let values = keys.map(|key| find(key).map(|(_, value)| value));
        (values.iter().flatten().count() == pairs.len()).then_some(values)
    }
}

fn item(input: &mut &[u8], depth: usize) -> Option<Cbor> {
    let first = *input.first()?;
    let (major, argument) = head(input)?;
    let inner = |input: &mut &[u8]| item(input, depth - 1);
    Some(match major {
        0 => Cbor::Uint(argument?),
        2 => Cbor::Bytes(string(input, major, argument)?),
        3 => Cbor::Text(String::from_utf8(string(input, major, argument)?).ok()?),
        4..=6 if depth == 0 => return None,
        4 => Cbor::Array(repeat(input, argument, inner)?),
        5 => Cbor::Map(repeat(input, argument, |input| Some((inner(input)?, inner(input)?)))?),
        6 => argument.and_then(|_tag| inner(input))?,
        _ => (first == 0xf6).then_some(Cbor::Null)?,
    })
}

/// The major type, and the argument unless the length is indefinite.
fn head(input: &mut &[u8]) -> Option<(u8, Option<u64>)> {
    let first = *input.split_off_first()?;
    let argument = match first & 31 {
        small @ ..24 => Some(small.into()),
        wide @ 24..28 => {
            let bytes = input.split_off(..1 << (wide - 24))?;
            Some(bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte)))
        }
        31 => None,
        _ => return None,
    };
    Some((first >> 5, argument))
}

fn string(input: &mut &[u8], major: u8, len: Option<u64>) -> Option<Vec<u8>> {
    if let Some(len) = len {
        return Some(input.split_off(..usize::try_from(len).ok()?)?.to_vec());
    }
    let chunks = repeat(input, None, |input| match head(input)? {
        (same, len @ Some(_)) if same == major => string(input, major, len),
        _ => None,
    });
    Some(chunks?.concat())
}

fn repeat<T>(
    input: &mut &[u8],
    count: Option<u64>,
    read: impl Fn(&mut &[u8]) -> Option<T>,
) -> Option<Vec<T>> {
    let mut items = Vec::new();
    while count.map_or(!input.starts_with(BREAK), |count| (items.len() as u64) < count) {
        items.push(read(input)?);
    }
    if count.is_none() {
        *input = input.strip_prefix(BREAK)?;
    }
    Some(items)
}
