//! The extracted model as a process, and records in its notation. See `../oracle/oracle.ml`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use quorate::Hash;
use quorate::native::{Block, Bundle, Qc, Record, Vote};

use crate::Result;
use crate::world::World;

pub struct Oracle {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Oracle {
    pub fn start(path: &str) -> Result<Self> {
        let process = Command::new(path).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut process = process.map_err(|error| format!("cannot run {path}: {error}"))?;
        let answers = BufReader::new(process.stdout.take().expect("it is piped"));
        Ok(Self { process, answers })
    }

    pub fn ask(&mut self, question: &str) -> Result<String> {
        writeln!(self.process.stdin.as_mut().expect("it is piped"), "{question}")?;
        let mut answer = String::new();
        if self.answers.read_line(&mut answer)? == 0 {
            return Err("the oracle has stopped".into());
        }
        Ok(answer.trim_end().into())
    }
}

impl Drop for Oracle {
    fn drop(&mut self) {
        // This closes its input first, on which it ends.
        let _ = self.process.wait();
    }
}

pub fn powers(world: &World) -> String {
    world.committee.powers().iter().map(|power| format!("{power:x} ")).collect()
}

/// The model has no cryptography, so it is told each block's id and whether each signature is good.
pub fn records(world: &World, bundle: &Bundle) -> String {
    let record = |record: &Record| match record {
        Record::Block(it) => block(world, it),
        Record::Qc(it) => qc(world, it),
    };
    bundle.records.iter().map(record).collect()
}

fn block(world: &World, block: &Block) -> String {
    let optional = |hash: Option<Hash>| hash.map_or("-".into(), |hash| hash.to_string());
    let Block { round, timestamp, size, root, .. } = block;
    let (id, parent, next) = (world.id(block), optional(block.parent), optional(block.next_epoch));
    format!("B {id} {round:x} {parent} {timestamp:x} {size:x} {root} {next}; ")
}

fn qc(world: &World, qc: &Qc) -> String {
    let vote = |vote: &Vote| {
        let is_good = world.vote(vote.member, qc.round, qc.block).as_ref() == Some(vote);
        format!(" {}{:x}", if is_good { "" } else { "!" }, vote.member)
    };
    let votes: String = qc.votes.iter().map(vote).collect();
    format!("Q {:x} {}{votes}; ", qc.round, qc.block)
}
