//! A backup's chunk: a run of records, each after its length as a big-endian `u32`.

use std::io::{self, BufRead, Read};

use crate::error::{Error, Result};

/// Reads a chunk as a stream.
pub(crate) struct Records<R> {
    reader: R,
    /// The most bytes in a record.
    limit: usize,
    record: Vec<u8>,
}

impl<R: BufRead> Records<R> {
    pub fn new(reader: R, limit: usize) -> Self {
        Self { reader, limit, record: Vec::new() }
    }

    /// As `next`, where there must be one.
    pub fn expect(&mut self, keep: usize) -> Result<&[u8]> {
        self.next(keep)?.ok_or_else(|| Error::invalid("it has too few records"))
    }

    /// The first `keep` bytes of the next record. The rest of it is passed over.
    pub fn next(&mut self, keep: usize) -> Result<Option<&[u8]>> {
        if self.reader.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let len = self.take(4)?.iter().fold(0, |len, &byte| len << 8 | usize::from(byte));
        if len == 0 || len > self.limit {
            return Err(Error::invalid(format_args!("a record claims to have {len} bytes")));
        }
        self.take(len.min(keep))?;
        let rest = len.saturating_sub(keep) as u64;
        if io::copy(&mut self.reader.by_ref().take(rest), &mut io::sink())? < rest {
            return Err(cut_short());
        }
        Ok(Some(&self.record))
    }

    fn take(&mut self, len: usize) -> Result<&[u8]> {
        self.record.clear();
        self.record.reserve_exact(len);
        if self.reader.by_ref().take(len as u64).read_to_end(&mut self.record)? < len {
            return Err(cut_short());
        }
        Ok(&self.record)
    }
}

fn cut_short() -> Error {
    Error::invalid("it ends within a record")
}

/// The chunk of `records`, none of which has 4 GiB.
pub(crate) fn join(records: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut chunk = Vec::new();
    for record in records.iter().map(AsRef::as_ref) {
        chunk.extend((record.len() as u32).to_be_bytes());
        chunk.extend(record);
    }
    chunk
}
