//! The stand-in's habits that a good guest never meets, and that so only these tests can show.

use std::io::Read;
use std::net::TcpStream;
use std::time::Duration;

use quorate::Network;
use quorate_fixtures::START;
use quorate_fixtures::node::{Node, Settings, Story};

use crate::call::{Call, Options};
use crate::error::ErrorKind;
use crate::peer::address::Address;
use crate::peer::connection::Connection;
use crate::peer::dial::{dial, greet};
use crate::peer::failure::Failure;
use crate::peer::noise::{self, Opener};

const PATIENCE: Duration = Duration::from_secs(30);

fn start(settings: Settings) -> (Node, Address) {
    let node = Node::start(&Story::new(Network::Aptos, START, 8).chain, settings);
    let address = Address::parse(&node.address()).unwrap();
    (node, address)
}

fn connect(address: &Address) -> Connection {
    let (sealer, opener) = dial(address, PATIENCE).unwrap();
    Connection::new(sealer, opener).unwrap()
}

fn request(tag: u8, numbers: &[u64], flags: &[u8]) -> Vec<u8> {
    let numbers = numbers.iter().flat_map(|number| number.to_le_bytes());
    [0, tag].into_iter().chain(numbers).chain(flags.iter().copied()).collect()
}

fn ask(connection: &Connection, request: &[u8], timeout: Duration) -> Result<Vec<u8>, Failure> {
    let call = Call::new(&Options { timeout, ..Options::default() });
    connection.receive(&connection.send(request, |answer| Ok(answer.to_vec()), &call)?, &call)
}

#[test]
fn it_refuses_as_a_node_does_and_at_last_refuses_all() {
    let (node, address) = start(Settings { invalid_requests: 3, ..Settings::default() });
    let connection = connect(&address);
    let (newest, ending, payment) = (12, 9, 10);
    let exchanges: [(Vec<u8>, &[u8]); 10] = [
        (request(3, &[newest], &[0]), &[1, 0, 1, 3]),
        (request(3, &[payment], &[0]), &[1, 1, 0]),
        (request(5, &[newest, 0, 0], &[0]), &[1, 1, 0]),
        (request(5, &[ending, 99, 99], &[0]), &[1, 1, 0]),
        (request(8, &[3, 5, 5], &[1, 0]), &[1, 0, 1, 8, 0, 0, 0, 0, 0, 0]),
        (request(4, &[], &[1]), b"\x01\0\0\x0acompressed\x0e\x09\0\0\0\x90\x04\x01"),
        (request(5, &[ending, 2, 1], &[0]), &[1, 1, 1]),
        (request(0, &[0, 4], &[0]), &[1, 1, 1]),
        (request(8, &[newest, 13, 13], &[1, 0]), &[1, 1, 1]),
        (request(6, &[], &[0]), &[1, 1, 2]),
    ];
    for (request, start) in exchanges {
        let answer = ask(&connection, &request, PATIENCE).unwrap();
        assert!(answer.starts_with(start), "{request:?} got {answer:?}");
    }
    assert_eq!(node.counts().invalid, 3);
}

#[test]
fn it_ignores_what_does_not_parse_and_what_is_beyond_its_limit() {
    for (in_flight, tag) in [(100, 99), (0, 6)] {
        let (_node, address) = start(Settings { in_flight, ..Settings::default() });
        let outcome = ask(&connect(&address), &request(tag, &[], &[0]), Duration::from_millis(300));
        assert!(matches!(outcome, Err(Failure::Final(error)) if error.kind() == ErrorKind::Slow));
    }
}

/// A connection that is admitted, and answers nothing.
fn bare(address: &Address, secret: &[u8]) -> Opener<TcpStream> {
    let socket = TcpStream::connect(&address.resolve(PATIENCE).unwrap()[..]).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    let (mut sealer, mut opener) =
        noise::initiate(socket, noise::builder().unwrap(), secret, &address.key, 0).unwrap();
    greet(&mut sealer, &mut opener).unwrap();
    let mut asks_for_a_summary = [0; 16];
    opener.read_exact(&mut asks_for_a_summary).unwrap();
    assert_eq!(asks_for_a_summary[4..], [0, 1, 8, 0, 0, 0, 0, 0, 3, 0, 6, 1]);
    opener
}

#[test]
fn it_drops_a_guest_who_comes_twice_or_answers_no_pings() {
    let (_node, address) = start(Settings::default());
    let (mut first, _second) = (bare(&address, &[7; 32]), bare(&address, &[7; 32]));
    assert_eq!(first.stream.read_to_end(&mut Vec::new()).unwrap(), 0);

    let ping_interval = Duration::from_millis(10);
    let (_node, address) = start(Settings { ping_interval, ..Settings::default() });
    assert!(bare(&address, &[7; 32]).stream.read_to_end(&mut Vec::new()).unwrap() > 0);
}
