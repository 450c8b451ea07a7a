//! A gateway as its callers see it: routes, errors and bounds.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Duration;

use quorate::Network::Aptos;
use quorate::wallet::Question;
use quorate_fixtures::diem::wire::{chunk, encode};
use quorate_sources::gateway::{Limits, Running};
use quorate_sources::{ErrorKind, Sources};

use crate::support::*;

fn honest(change: impl FnOnce(&mut Limits)) -> Running {
    gateway(sources([Stub::honest("honest", &CHAIN)]), change)
}

#[test]
fn it_is_a_source_and_may_stand_behind_another() {
    let inner = honest(|_| {});
    let outer = gateway(through(&inner), |_| {});
    let (sources, mut client) = (through(&outer), client(&CHAIN));
    assert_eq!(payment(&sources, &mut client, 3).0.unwrap(), 10);
    let (amount, seen) = balance(&sources, &mut client);
    assert_eq!((amount.unwrap(), seen.faults()), (50, vec![]));
    assert_eq!(payment(&sources, &mut client, 99).1.faults[0].1, ErrorKind::Missing);
}

#[test]
fn each_route_returns_a_file_that_the_client_reads() {
    let (gateway, endings) = (honest(|_| {}), CHAIN.endings());
    let balance = state_proof(&CHAIN, &Question::balance(carol(), None).keys(Aptos).unwrap());
    let value = |question: Question<_>| state_proof(&CHAIN, &question.keys(Aptos).unwrap());
    let [coins, group, member]: [quorate::wallet::Type; 3] =
        ["0x1::coin::CoinStore<u8>", "0x7::a::Group", "0x7::a::Member"]
            .map(|it| it.parse().unwrap());
    let keys = Question::balance(carol(), None).keys(Aptos).unwrap();
    let keys: Vec<_> = keys.iter().map(|key| hex::encode(key.bytes())).collect();
    for (path, body) in [
        ("/v1/status", br#"{"gateway":"quorate","network":"aptos"}"#.into()),
        ("/v1/waypoint/4", encode(&endings[2])),
        ("/v1/endings/1", chunk(&endings[1..3])),
        ("/v1/endings/1?count=1", chunk(&endings[1..2])),
        ("/v1/latest", encode(CHAIN.newest())),
        ("/v1/transaction/3", CHAIN.transaction_proof(3, 11).encode()),
        (&format!("/v1/balance/{}", carol()), balance.clone()),
        (&format!("/v1/balance/{}?asset=0xa", carol()), balance.clone()),
        (
            &format!("/v1/resource/{}/0x1::coin::CoinStore%3Cu8%3E", carol()),
            value(Question::resource(carol(), &coins).unwrap()),
        ),
        (
            &format!("/v1/resource/{}/{member}?group={group}", carol()),
            value(Question::member(carol(), &group, &member).unwrap()),
        ),
        (&format!("/v1/item/{}/0x07", carol()), value(Question::table_item(carol(), &[7]))),
        (&format!("/v1/state/{}", keys.join(",")), balance.clone()),
    ] {
        let reply = get(&gateway, path);
        assert_eq!((reply.status, reply.body), (200, body), "{path}");
        assert!(reply.head.contains("Access-Control-Allow-Origin: *"));
    }
    for epoch in [6, u64::MAX] {
        let reply = get(&gateway, &format!("/v1/endings/{epoch}"));
        assert!(reply.status == 204 && !reply.head.contains("Content-Length"), "{reply:?}");
    }
    assert_eq!(get(&gateway, &format!("/v1/state/{}", ["0200"; 8].join(","))).status, 200);
}

#[test]
fn errors_are_json_with_cors() {
    let gateway = honest(|_| {});
    for (path, status, kind) in [
        ("/", 404, "missing"),
        ("/v1/endings/1/2", 404, "missing"),
        ("http://127.0.0.1/v1/latest", 404, "missing"),
        ("/v1/waypoint/3", 404, "missing"),
        ("/v1/transaction/99", 404, "missing"),
        ("/v1/endings/-1", 400, "bad_request"),
        ("/v1/transaction/18446744073709551616", 400, "bad_request"),
        ("/v1/balance/carol", 400, "bad_request"),
        ("/v1/resource/0x1/%ff%0a", 400, "bad_request"),
        ("/v1/item/0x1/0", 400, "bad_request"),
        ("/v1/state/", 400, "bad_request"),
        ("/v1/state/0200ff", 400, "bad_request"),
        (&format!("/v1/state/{}", ["0200"; 9].join(",")), 400, "bad_request"),
        (&format!("/{}", "a".repeat(20_000)), 431, "bad_request"),
        ("/a b", 400, "bad_request"),
    ] {
        let reply = get(&gateway, path);
        let body: serde_json::Value = serde_json::from_slice(&reply.body).unwrap();
        assert_eq!((reply.status, body["error"].as_str()), (status, Some(kind)), "{path}");
        assert!(reply.head.contains("Access-Control-Allow-Origin: *"));
    }
}

#[test]
fn it_speaks_enough_http() {
    let gateway = honest(|_| {});
    let send = |request: &str| send(gateway.local_addr(), request);
    let head = send("HEAD /v1/status HTTP/1.0\r\n\r\n");
    assert!(head.head.contains("Content-Length: 39") && head.body.is_empty());
    assert!(send("OPTIONS /v1/latest HTTP/1.0\r\n\r\n").head.contains("Allow-Methods: GET"));

    // A body is never taken for the next request.
    for body in ["Content-Length: 18", "Transfer-Encoding: chunked"] {
        let post =
            send(&format!("POST /v1/latest HTTP/1.1\r\n{body}\r\n\r\nGET / HTTP/1.0\r\n\r\n"));
        assert!(post.status == 405 && post.body.ends_with(b"GET\"}"));
        assert!(post.head.contains("Allow: GET, HEAD, OPTIONS"));
    }
    let both = send("GET /v1/status HTTP/1.1\r\nHost: a\r\n\r\nGET /nothing HTTP/1.0\r\n\r\n");
    assert!(both.status == 200 && String::from_utf8(both.body).unwrap().contains("404 Not Found"));
}

#[test]
fn a_caller_that_dawdles_is_closed() {
    let gateway = honest(|limits| limits.idle = Duration::from_millis(200));
    let mut idle = TcpStream::connect(gateway.local_addr()).unwrap();
    let mut dripping = TcpStream::connect(gateway.local_addr()).unwrap();
    dripping.write_all(b"GET /").unwrap();
    eventually(|| dripping.write_all(b"a").is_err());
    assert_eq!(idle.read(&mut [0]).unwrap(), 0);
}

#[test]
fn idle_connections_keep_nobody_out() {
    let gateway = honest(|limits| limits.connections_per_caller = 2);
    let idle = [(); 2].map(|()| TcpStream::connect(gateway.local_addr()).unwrap());
    eventually(|| get(&gateway, "/v1/status").status == 200);
    let is_closed = |mut stream: &TcpStream| {
        stream.set_nonblocking(true).unwrap();
        stream.read(&mut [0]).is_ok()
    };
    eventually(|| idle.iter().any(is_closed));
}

#[test]
fn work_is_bounded_for_each_caller_and_in_all() {
    type Change = fn(&mut Limits);
    let cases: [(Change, u16); 4] = [
        (|limits| limits.fetches_per_caller = 1, 429),
        (|limits| limits.fetches = 1, 503),
        (|limits| limits.connections_per_caller = 1, 429),
        (|limits| limits.connections = 1, 503),
    ];
    for (change, status) in cases {
        let ((arrive, arrived), (release, released)) = (mpsc::channel(), mpsc::channel::<()>());
        let released = Mutex::new(released);
        let held = Stub::with("held", &CHAIN, move |method, _, answer| {
            if method == "transaction" {
                arrive.send(()).unwrap();
                let _ = released.lock().unwrap().recv();
            }
            answer
        });
        let gateway = gateway(Sources::new(Aptos, vec![held], timeout(200)), change);
        thread::scope(|scope| {
            let first = scope.spawn(|| get(&gateway, "/v1/transaction/1").status);
            arrived.recv().unwrap();
            let refused = get(&gateway, "/v1/transaction/2");
            drop(release);
            assert_eq!(refused.status, status);
            assert!(refused.head.contains("Retry-After: 1"));
            assert_eq!(first.join().unwrap(), 200);
        });
        eventually(|| get(&gateway, "/v1/transaction/2").status == 200);
    }
}

#[test]
fn a_gateway_that_is_dropped_closes_its_connections() {
    let gateway = honest(|_| {});
    let (address, mut reply) = (gateway.local_addr(), Vec::new());
    let mut open = TcpStream::connect(address).unwrap();
    open.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    // Connections are admitted in order, so the first has its seat once this is answered.
    assert_eq!(get(&gateway, "/v1/status").status, 200);
    drop(gateway);
    assert_eq!(open.read_to_end(&mut reply).unwrap(), 0);
}
