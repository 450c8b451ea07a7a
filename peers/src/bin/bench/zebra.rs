//! `ed25519-zebra`, which runs in a process of its own: see `peers/zebra`.

use std::io::{self, Read, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::speed::Vote;

pub struct Zebra(Child);

impl Zebra {
    pub fn start(program: &str) -> io::Result<Self> {
        Command::new(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().map(Self)
    }

    /// How long its batch takes to accept `votes`.
    pub fn time(&mut self, threads: usize, votes: &[Vote]) -> io::Result<Duration> {
        let mut request = [threads, votes.len()].map(|n| (n as u64).to_le_bytes()).concat();
        for Vote { key, message, signature } in votes {
            request.extend([&key.as_bytes()[..], &message.0, &signature.to_bytes()].concat());
        }
        let mut nanos = [0; 8];
        self.0.stdin.as_mut().expect("it is piped").write_all(&request)?;
        self.0.stdout.as_mut().expect("it is piped").read_exact(&mut nanos)?;
        Ok(Duration::from_nanos(u64::from_le_bytes(nanos)))
    }
}

impl Drop for Zebra {
    fn drop(&mut self) {
        // Waiting closes its input, at which it exits.
        let _ = self.0.wait();
    }
}
