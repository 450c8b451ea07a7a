//! Readers that keep what a source sends within bounds.

use std::io::{self, Read};

use crate::call::Call;
use crate::error::{Error, Result};

/// A file or an HTTP body, and its length if that is known.
pub(crate) struct Download {
    pub reader: Box<dyn Read>,
    pub len: Option<u64>,
}

/// Fails, rather than ends, after `limit` bytes, and when its call is over.
pub(crate) struct Bounded<R> {
    reader: R,
    read: u64,
    limit: u64,
    call: Call,
}

impl<R: Read> Bounded<R> {
    pub fn new(reader: R, limit: usize, call: &Call) -> Self {
        Self { reader, read: 0, limit: limit as u64, call: call.clone() }
    }
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.call.left()?;
        let len = self.reader.read(buffer)?;
        self.read += len as u64;
        if self.read > self.limit {
            return Err(Error::invalid(format_args!("it is over {} bytes long", self.limit)).into());
        }
        Ok(len)
    }
}

impl Download {
    pub fn read_all(self, limit: usize, call: &Call) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        Bounded::new(self.reader, limit, call).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// The same, telling `call` how much of it has been read.
    pub fn watched(self, call: &Call) -> Self {
        let (len, call) = (self.len, call.clone());
        Self { reader: Box::new(Watched { download: self, done: 0, call }), len }
    }
}

struct Watched {
    download: Download,
    done: u64,
    call: Call,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.download.reader.read(buffer)?;
        self.done += len as u64;
        self.call.progress(self.done, self.download.len);
        Ok(len)
    }
}
