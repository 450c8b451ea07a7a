//! A chain to follow, with its waypoint and the commands that a user would type.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Child;

use quorate::Network;
use quorate_fixtures::START;
use quorate_fixtures::node::{Fault, Node, Settings, Story};
use serde_json::Value;

use crate::support::{Run, Scratch};

/// The time of the newest commit.
pub const TIME: u64 = START + 1_000;

/// Long enough for an honest source on a busy machine, and short enough to wait out.
pub const IMPATIENT: &str = "--timeout 2s --deadline 4s";

pub struct Live {
    pub story: Story,
    pub scratch: Scratch,
}

impl Live {
    pub fn on(network: Network) -> Self {
        Self { story: Story::new(network, TIME, 50), scratch: Scratch::empty() }
    }

    pub fn node(&self, fault: Option<Fault>) -> Node {
        let node = Node::start(&self.story.chain, Settings::default());
        node.set_fault(fault);
        node
    }

    pub fn anchor(&self) -> String {
        format!("--network {} --trust {}", self.story.chain.network(), self.story.waypoint)
    }

    /// Runs `line` at the time of the newest commit, for JSON.
    pub fn run(&self, line: &str) -> Run {
        self.scratch.json(&format!("{line} --now {TIME}"))
    }

    /// Starts the state `wallet` anew.
    pub fn sync(&self, rest: &str) -> Run {
        let _ = fs::remove_file(self.scratch.path("wallet"));
        self.run(&format!("sync {} --state wallet {rest}", self.anchor()))
    }

    /// Asks for Carol's balance, which must be right.
    #[track_caller]
    pub fn balance(&self, rest: &str) -> Value {
        let answer = self.run(&format!("{} {rest}", self.balance_line())).exits(0);
        assert_eq!(answer["balance"], self.story.accounts[2].balance.to_string());
        answer
    }

    pub fn balance_line(&self) -> String {
        format!("balance 0x{}", hex::encode(self.story.accounts[2].address))
    }

    /// Asks whether the story's `n`th payment was made.
    pub fn payment(&self, n: usize, rest: &str) -> Run {
        let payment = &self.story.payments[n];
        let (index, to, amount) = (payment.index, hex::encode(payment.to), payment.amount);
        self.run(&format!("include --index {index} --paid-to {to} --amount {amount} {rest}"))
    }

    pub fn is_newest(&self, answer: &Value) -> bool {
        let size = self.story.chain.records().len().to_string();
        answer["commit"]["size"] == size
    }

    pub fn serve(&self, sources: &str) -> Gateway {
        let network = self.story.chain.network();
        let line = format!("serve --json --network {network} --listen 127.0.0.1:0 {sources}");
        let mut gateway =
            Gateway { child: self.scratch.command(&line).spawn().unwrap(), url: String::new() };
        let mut first = String::new();
        BufReader::new(gateway.child.stdout.as_mut().unwrap()).read_line(&mut first).unwrap();
        let said: Value = serde_json::from_str(&first).unwrap();
        gateway.url = said["listening"].as_str().expect(&first).into();
        gateway
    }
}

/// `quorate serve`, until it is dropped.
pub struct Gateway {
    child: Child,
    pub url: String,
}

impl Drop for Gateway {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// Each source that an answer says has failed, and how.
pub fn failed(answer: &Value) -> Vec<(&str, &str)> {
    let all = answer["failed_sources"].as_array().unwrap().iter();
    all.map(|it| (it["source"].as_str().unwrap(), it["kind"].as_str().unwrap())).collect()
}
