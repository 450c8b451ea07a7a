use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, mpsc};
use std::time::Duration;

use quorate::wallet::unverified::{DetailedProof, StateItem};
use quorate::wallet::{Address, Question, StateKey};
use quorate::{Anchor, LightClient, Network, TrustingPeriod};
use quorate_fixtures::START;
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Economy, ValidatorSet, account};
use quorate_sources::gateway::{Limits, Running};
use quorate_sources::{
    Call, Error, ErrorKind, Event, Failure, Gateway, Options, Query, Source, Sources,
};

pub const NOW: u64 = START + 1_000;

/// Five epochs that have ended, each with a payment to carol, and a block in the sixth.
pub static CHAIN: LazyLock<Economy> = LazyLock::new(|| chain(Network::Aptos, 5));

pub fn chain(network: Network, epochs: u64) -> Economy {
    extend(Economy::new(ValidatorSet::new(network, 1, &[1], 7), START, 5), epochs)
}

pub fn extend(mut chain: Economy, epochs: u64) -> Economy {
    for _ in 0..epochs {
        chain.pay(account("alice"), account("carol"), 10);
        chain.end_epoch();
    }
    chain.close_block();
    chain
}

pub fn endings(chain: &Economy) -> Vec<Vec<u8>> {
    chain.endings().iter().map(encode).collect()
}

pub fn client(chain: &Economy) -> LightClient {
    let anchor = Anchor::new(chain.network(), Some(chain.waypoint()), None).unwrap();
    LightClient::new(&anchor, TrustingPeriod::default(), NOW)
}

/// Times that a loaded machine does not reach.
pub fn patient() -> Options {
    timeout(120_000)
}

/// Only for a source that is meant to time out: one that should answer may not, on a loaded machine.
pub fn timeout(millis: u64) -> Options {
    let mut options = Options::default();
    options.timeout = Duration::from_millis(millis);
    options
}

pub fn call() -> Call {
    Call::new(&patient())
}

pub fn open(network: Network, text: impl AsRef<std::ffi::OsStr>) -> Arc<dyn Source> {
    quorate_sources::open(network, text.as_ref().to_str().unwrap(), &patient()).unwrap()
}

pub fn sources<const N: usize>(all: [Arc<dyn Source>; N]) -> Sources {
    Sources::new(Network::Aptos, all.into(), patient())
}

/// What an observer saw.
#[derive(Debug, Default)]
pub struct Seen {
    pub faults: Vec<(String, ErrorKind)>,
    pub files: BTreeMap<String, Vec<u8>>,
}

impl Seen {
    pub fn observe(&mut self, event: Event<'_>) -> std::io::Result<()> {
        match event {
            Event::Failed { source, error } => self.faults.push((source.into(), error.kind())),
            Event::Taken { name, file, .. } => drop(self.files.insert(name.into(), file.into())),
            _ => {}
        }
        Ok(())
    }

    pub fn faults(&self) -> Vec<(&str, ErrorKind)> {
        let mut faults: Vec<_> = self.faults.iter().map(|(name, kind)| (&**name, *kind)).collect();
        faults.sort_by_key(|fault| fault.0);
        faults
    }
}

pub fn sync(sources: &Sources, client: &mut LightClient) -> (Result<(), Failure>, Seen) {
    let mut seen = Seen::default();
    (sources.sync(client, &|| NOW, &mut |event| seen.observe(event)), seen)
}

pub fn carol() -> Address {
    Address(account("carol"))
}

pub fn balance(sources: &Sources, client: &mut LightClient) -> (Result<u128, Failure>, Seen) {
    let (question, mut seen) = (Question::balance(carol(), None), Seen::default());
    let query = Query::State(question.keys(client.network()).unwrap());
    let check = |client: &mut LightClient, proof: &[u8]| client.answer(&question, proof, NOW);
    let answer = sources.prove(client, query, &|| NOW, &mut |event| seen.observe(event), check);
    (answer.map(|(balance, _)| balance.amount()), seen)
}

/// What the transaction at `version` paid carol.
pub fn payment(
    sources: &Sources,
    client: &mut LightClient,
    version: u64,
) -> (Result<u128, Failure>, Seen) {
    let mut seen = Seen::default();
    let check = |client: &mut LightClient, proof: &[u8]| {
        client.include_in(proof, proof, None, NOW)?.received(carol(), None)
    };
    let query = Query::Transaction(version);
    let answer = sources.prove(client, query, &|| NOW, &mut |event| seen.observe(event), check);
    (answer.map(|(amount, _)| amount), seen)
}

pub type Answer = Result<Vec<Vec<u8>>, Error>;
type Habit = Arc<dyn Fn(&str, u64, Answer) -> Answer + Send + Sync>;

/// A source in memory, like a peer, with two endings to a page.
pub struct Stub {
    name: &'static str,
    pub chain: Mutex<Economy>,
    habit: Habit,
    asked: AtomicUsize,
}

impl Stub {
    pub fn honest(name: &'static str, chain: &Economy) -> Arc<Self> {
        Self::with(name, chain, |_, _, answer| answer)
    }

    /// `habit` gets the method's name, its number and the honest answer.
    pub fn with(
        name: &'static str,
        chain: &Economy,
        habit: impl Fn(&str, u64, Answer) -> Answer + Send + Sync + 'static,
    ) -> Arc<Self> {
        Arc::new(Self {
            name,
            chain: chain.clone().into(),
            habit: Arc::new(habit),
            asked: 0.into(),
        })
    }

    /// It flips a bit in what `method` returns for numbers from `from` on: in a signature, in the
    /// transaction, or in the state's path.
    pub fn lying(
        name: &'static str,
        chain: &Economy,
        method: &'static str,
        from: u64,
    ) -> Arc<Self> {
        Self::with(name, chain, move |asked, number, answer| {
            let lie = |(number, file): (u64, Vec<u8>)| {
                if asked == method && number >= from { flipped(file) } else { file }
            };
            Ok((number..).zip(answer?).map(lie).collect())
        })
    }

    /// It stalls in the methods chosen, until the sender is dropped.
    pub fn stuck(chain: &Economy, stalls: fn(&str) -> bool) -> (mpsc::Sender<()>, Arc<Self>) {
        let (hold, held) = mpsc::channel();
        let held = Mutex::new(held);
        let stuck = Self::with("stuck", chain, move |method, _, answer| {
            if stalls(method) {
                let _ = held.lock().unwrap().recv();
            }
            answer
        });
        (hold, stuck)
    }

    /// How many questions it has had since the last look.
    pub fn take_count(&self) -> usize {
        self.asked.swap(0, Ordering::SeqCst)
    }

    fn answer(&self, method: &str, number: u64, honest: impl FnOnce(&Economy) -> Answer) -> Answer {
        self.asked.fetch_add(1, Ordering::SeqCst);
        let answer = honest(&self.chain.lock().unwrap());
        (self.habit)(method, number, answer)
    }

    fn one(
        &self,
        method: &str,
        number: u64,
        honest: impl FnOnce(&Economy) -> Option<Vec<u8>>,
    ) -> Result<Vec<u8>, Error> {
        let honest = |chain: &Economy| Ok(vec![honest(chain).ok_or(error(ErrorKind::Missing))?]);
        Ok(self.answer(method, number, honest)?.remove(0))
    }
}

pub fn flipped(mut file: Vec<u8>) -> Vec<u8> {
    let at = file.len() - 20;
    file[at] ^= 1;
    file
}

pub fn error(kind: ErrorKind) -> Error {
    Error::new(kind, "as the test wants")
}

impl Source for Stub {
    fn name(&self) -> &str {
        self.name
    }

    fn endings(&self, epoch: u64, _: &Call) -> Answer {
        let page =
            |chain: &Economy| Ok(endings(chain).into_iter().skip(epoch as usize).take(2).collect());
        self.answer("endings", epoch, page)
    }

    fn ending_at(&self, version: u64, _: &Call) -> Result<Vec<u8>, Error> {
        self.one("ending_at", version, |chain| {
            chain
                .endings()
                .iter()
                .find(|it| it.ledger_info.commit_info.version == version)
                .map(encode)
        })
    }

    fn latest(&self, _: &Call) -> Result<Vec<u8>, Error> {
        self.one("latest", 0, |chain| Some(encode(chain.newest())))
    }

    fn transaction(&self, version: u64, _: &Call) -> Result<Vec<u8>, Error> {
        self.one("transaction", version, |chain| {
            let newest = chain.newest().ledger_info.commit_info.version;
            (version <= newest).then(|| chain.transaction_proof(version, newest).encode())
        })
    }

    fn state(&self, keys: &[StateKey], _: &Call) -> Result<Vec<u8>, Error> {
        self.one("state", 0, |chain| Some(state_proof(chain, keys)))
    }
}

/// What is under `keys` at the last ending.
pub fn state_proof(chain: &Economy, keys: &[StateKey]) -> Vec<u8> {
    let index = chain.endings().last().unwrap().ledger_info.commit_info.version;
    let item = |key: &StateKey| StateItem {
        key: key.bytes().into(),
        value: chain.state(index).get(key.hash()).map(|leaf| leaf.value.clone()),
        path: encode(&chain.state(index).proof(key.hash())),
    };
    let (proof, state) = (chain.proof(index, index), keys.iter().map(item).collect());
    DetailedProof { index, proof, state, ..DetailedProof::default() }.encode()
}

impl std::fmt::Debug for Stub {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

pub fn gateway(sources: Sources, change: impl FnOnce(&mut Limits)) -> Running {
    let mut limits = Limits::default();
    limits.idle = Duration::from_secs(120);
    change(&mut limits);
    Gateway::bind(sources, "127.0.0.1:0", limits).unwrap().spawn()
}

pub fn through(gateway: &Running) -> Sources {
    sources([open(Network::Aptos, format!("http://{}", gateway.local_addr()))])
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

pub fn get(gateway: &Running, path: &str) -> Reply {
    send(gateway.local_addr(), &format!("GET {path} HTTP/1.1\r\nConnection: close\r\n\r\n"))
}

pub fn send(address: SocketAddr, request: &str) -> Reply {
    let (mut stream, mut bytes) = (TcpStream::connect(address).unwrap(), Vec::new());
    stream.write_all(request.as_bytes()).unwrap();
    stream.read_to_end(&mut bytes).unwrap();
    let body = bytes.split_off(bytes.windows(4).position(|it| it == b"\r\n\r\n").unwrap() + 4);
    let head = String::from_utf8(bytes).unwrap();
    Reply { status: head[9..12].parse().unwrap(), head, body }
}

/// Waits for something that a gateway does in its own time.
pub fn eventually(mut holds: impl FnMut() -> bool) {
    for _ in 0..1_200 {
        if holds() {
            return;
        }
        std::thread::sleep(Duration::from_millis(50));
    }
    panic!("it did not come to hold");
}
