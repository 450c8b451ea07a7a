//! The script's commands, carried out on the Rust crate.

use std::fs;

use quorate::{Anchor, Error, ErrorCode, LightClient, Relation};

use crate::show;

/// An argument that is left out.
pub const NONE: &str = "-";

#[derive(Default)]
pub struct Session {
    /// A command on each line, with tabs between its words.
    pub script: String,
    pub transcript: String,
    anchor: Option<Anchor>,
    client: Option<LightClient>,
    now: u64,
}

struct Refusal(ErrorCode, String);

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self(error.code(), error.to_string())
    }
}

fn read(path: &str) -> Vec<u8> {
    fs::read(path).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn given(word: &str) -> Option<&str> {
    (word != NONE).then_some(word)
}

fn index(word: &str) -> Option<u64> {
    given(word).map(|index| index.parse().unwrap())
}

impl Session {
    /// Records a command and its answer, and tells whether it succeeded.
    pub fn run(&mut self, words: &[&str]) -> bool {
        let line = words.join("\t");
        self.script += &format!("{line}\n");
        let outcome = self.answer(words);
        self.transcript += &match &outcome {
            Ok(answer) => format!("> {line}\n{answer}"),
            Err(Refusal(code, message)) => format!("> {line}\nerror {code}: {message}\n"),
        };
        outcome.is_ok()
    }

    pub fn run_all(&mut self, commands: &[&[&str]]) {
        for words in commands {
            self.run(words);
        }
    }

    fn anchor(&self) -> &Anchor {
        self.anchor.as_ref().unwrap()
    }

    fn client(&mut self) -> &mut LightClient {
        self.client.as_mut().unwrap()
    }

    fn answer(&mut self, words: &[&str]) -> Result<String, Refusal> {
        let now = self.now;
        Ok(match *words {
            ["anchor", network, trust, config] => {
                let network = given(network).unwrap_or("native").parse()?;
                let trust = given(trust).map(str::parse).transpose()?;
                let anchor = Anchor::new(network, trust, given(config).map(read).as_deref())?;
                self.anchor.insert(anchor).epoch().map(show::epoch).unwrap_or_default()
            }
            ["verify", bundle] => {
                let commit = self.anchor().verify(&read(bundle))?;
                let again = commit.epoch().verify(&read(bundle))?;
                show::commit(&commit) + &show::epoch(commit.epoch()) + &show::commit(&again)
            }
            ["compare", a, b] => {
                let (a, b) = self.anchor().verify_both(&read(a), &read(b));
                let named =
                    |side, error: Error| Refusal(error.code(), format!("bundle {side}: {error}"));
                let a = a.map_err(|error| named("A", error))?;
                show::relation(&a.compare(&b.map_err(|error| named("B", error))?)?)
            }
            ["include", bundle, proof, at] => {
                show::entry(&self.anchor().verify(&read(bundle))?.include(&read(proof), index(at))?)
            }
            ["start", period, now] => {
                self.now = now.parse().unwrap();
                let period = given(period).map(str::parse).transpose()?.unwrap_or_default();
                let client = LightClient::new(self.anchor(), period, self.now);
                show::client(self.client.insert(client), self.now)
            }
            ["update", bundle] => {
                let update = self.client().update(&read(bundle), now)?;
                format!("update {}\n{}", update.as_str(), show::client(self.client(), now))
            }
            ["submit", a, b] => {
                let conflict = self.client().submit_evidence(&read(a), &read(b), now)?;
                show::relation(&Relation::Conflict(conflict))
            }
            ["prove", proof, at] => {
                show::entry(&self.client().include(&read(proof), index(at), now)?)
            }
            ["prove-in", bundle, proof, at] => show::entry(&self.client().include_in(
                &read(bundle),
                &read(proof),
                index(at),
                now,
            )?),
            ["prove-at", proof, at] => {
                let latest = self.client().latest();
                let (epoch, round) = latest.map_or((0, 0), |at| (at.epoch(), at.header().round));
                show::entry(&self.client().include_at(
                    epoch,
                    round,
                    &read(proof),
                    index(at),
                    now,
                )?)
            }
            ["period", period] => {
                self.client().set_trusting_period(period.parse()?);
                String::new()
            }
            ["reopen"] => {
                let state = self.client().export();
                let client = LightClient::import(&state)?;
                client.check_anchor(self.anchor())?;
                let evidence = client.evidence()?.as_ref().map(show::evidence).unwrap_or_default();
                let client = show::client(self.client.insert(client), now);
                show::bytes("state", &state) + &client + &evidence
            }
            _ => panic!("no such command: {words:?}"),
        })
    }
}
