//! The script's commands, carried out on the Rust crate.

use std::fs;
use std::path::{Path, PathBuf};

use quorate::wallet::{Address, Balance, Question, Value};
use quorate::{Anchor, Entry, Error, ErrorCode, LightClient, Relation};

use crate::show;

/// An argument that is left out.
pub const NONE: &str = "-";

#[derive(Default)]
pub struct Session {
    /// A command on each line, with tabs between its words.
    pub script: String,
    pub transcript: String,
    folder: PathBuf,
    files: usize,
    anchor: Option<Anchor>,
    client: Option<LightClient>,
    now: u64,
    /// The one that was proven last.
    entry: Option<Entry>,
    question: Option<Asked>,
}

#[derive(Clone)]
enum Asked {
    Balance(Question<Balance>),
    Value(Question<Value>),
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

fn number(word: &str) -> Option<u64> {
    given(word).map(|number| number.parse().unwrap())
}

fn asset(word: &str) -> Result<Option<Address>, Error> {
    given(word).map(str::parse).transpose()
}

fn question(words: &[&str]) -> Result<Asked, Error> {
    Ok(Asked::Value(match *words {
        ["balance", owner, of] => {
            return Ok(Asked::Balance(Question::balance(owner.parse()?, asset(of)?)));
        }
        ["resource", at, name] => Question::resource(at.parse()?, &name.parse()?)?,
        ["member", at, group, name] => {
            Question::member(at.parse()?, &group.parse()?, &name.parse()?)?
        }
        ["item", handle, key] => Question::table_item(handle.parse()?, &read(key)),
        _ => panic!("no such question: {words:?}"),
    }))
}

impl Session {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.into(), ..Self::default() }
    }

    /// Saves an input for the script, and gives its path.
    pub fn file(&mut self, bytes: &[u8]) -> String {
        self.files += 1;
        let path = self.folder.join(self.files.to_string());
        fs::write(&path, bytes).unwrap();
        path.display().to_string()
    }

    /// Records a command whose answer must have `outcome` in it, and gives that answer.
    #[track_caller]
    pub fn expect(&mut self, words: &[&str], outcome: &str) -> &str {
        let start = self.transcript.len();
        self.run(words);
        let (_, answer) = self.transcript[start..].split_once('\n').unwrap();
        assert!(answer.contains(outcome), "{words:?} gives no `{outcome}`:\n{answer}");
        answer
    }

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

    fn keep(&mut self, entry: Entry) -> String {
        show::entry(self.entry.insert(entry))
    }

    fn ask<A>(
        &mut self,
        whom: &str,
        mut asked: Question<A>,
        proof: &str,
        age: &str,
    ) -> Result<A, Error> {
        let (proof, now) = (read(proof), self.now);
        if let Some(seconds) = number(age) {
            asked = asked.max_age(seconds);
        }
        match whom {
            "anchor" => self.anchor().answer(&asked, &proof, now),
            "commit" => self.anchor().verify(&proof)?.answer(&asked, &proof, now),
            _ => self.client().answer(&asked, &proof, now),
        }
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
                self.keep(self.anchor().verify(&read(bundle))?.include(&read(proof), number(at))?)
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
                let entry = self.client().prove(&read(proof), number(at), now)?;
                self.keep(entry)
            }
            ["prove-in", bundle, proof, at] => {
                let entry =
                    self.client().include_in(&read(bundle), &read(proof), number(at), now)?;
                self.keep(entry)
            }
            ["prove-at", proof, at] => {
                let latest = self.client().latest();
                let (epoch, round) = latest.map_or((0, 0), |at| (at.epoch(), at.header().round));
                let entry = self.client().prove_at(epoch, round, &read(proof), number(at), now)?;
                self.keep(entry)
            }
            ["paid", to, of, low, high] => {
                let amount = high.parse::<u128>().unwrap() << 64 | low.parse::<u128>().unwrap();
                let entry = self.entry.as_ref().unwrap();
                format!("paid {}\n", entry.paid(to.parse()?, asset(of)?, amount)?)
            }
            ["received", to, of] => {
                show::amount(self.entry.as_ref().unwrap().received(to.parse()?, asset(of)?)?)
            }
            ["question", ref words @ ..] => {
                self.question = Some(question(words)?);
                String::new()
            }
            ["ask", whom, proof, age] => match self.question.clone().unwrap() {
                Asked::Balance(asked) => show::balance(&self.ask(whom, asked, proof, age)?),
                Asked::Value(asked) => show::value(&self.ask(whom, asked, proof, age)?),
            },
            ["clock", now] => {
                self.now = now.parse().unwrap();
                String::new()
            }
            ["take-anchor"] => {
                let anchor = self.anchor().clone();
                self.client().take_anchor(&anchor, now)?;
                show::client(self.client(), now)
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
