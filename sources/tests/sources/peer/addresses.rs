use std::io;
use std::net::TcpListener;

use quorate_sources::ErrorKind;

use super::*;

#[test]
fn a_bad_address_says_what_is_wrong() {
    let key = "ab".repeat(32);
    let good = format!("/ip4/127.0.0.1/tcp/6182/noise-ik/0x{key}/handshake/0");
    let refusal = |network, text: &str| {
        let error = open(network, text, &Options::default()).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::InvalidInput);
        error.to_string()
    };
    for (from, to, reason) in [
        ("/handshake/0", "", "a part is missing"),
        ("/tcp/", "/udp/", "a part is missing or unknown"),
        ("127.0.0.1", "::1", "the host"),
        ("/ip4/127.0.0.1", "/dns/", "the host"),
        ("6182", "65536", "the port"),
        ("0xab", "0x", "the key"),
        ("handshake/0", "handshake/1", "version"),
    ] {
        let message = refusal(Network::Aptos, &good.replace(from, to));
        assert!(message.contains(reason), "{message}");
    }
    assert!(refusal(Network::Diem, &good).contains("only aptos and open-libra"));
}

#[test]
fn a_node_is_reached_by_name_and_over_ipv6() {
    let latest =
        |text: &str| open(Network::Aptos, text, &Options::default()).unwrap().latest(&call());
    let node = Node::start(&STORY.chain, Settings::default());
    let named = |kind| node.address().replace("/ip4/127.0.0.1", &format!("/{kind}/localhost"));
    for text in [named("dns"), named("dns4"), node.address().replace("/0x", "/")] {
        assert_eq!(latest(&text).unwrap(), encode(STORY.chain.newest()), "{text}");
    }
    let only_ipv4 = node.address().replace("/ip4/", "/dns6/");
    assert!(latest(&only_ipv4).unwrap_err().to_string().contains("no address of that kind"));

    match Node::bind("[::1]:0", &STORY.chain, Settings::default()) {
        Ok(node) => assert_eq!(latest(&node.address()).unwrap(), encode(STORY.chain.newest())),
        Err(error) => println!("skipping IPv6: {error}"),
    }
}

#[test]
fn a_wrong_key_and_a_closed_port_are_told_apart() {
    let failure = |text: &str| {
        let error = open(Network::Aptos, text, &Options::default()).unwrap().latest(&call());
        let error = error.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Down);
        error.to_string()
    };
    let node = Node::start(&STORY.chain, Settings::default());
    let wrong_key = |place| format!("{place}/noise-ik/0x{}/handshake/0", "09".repeat(32));
    let address = node.address();
    assert!(failure(&wrong_key(address.split_once("/noise").unwrap().0)).contains("key"));

    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    assert!(failure(&wrong_key(&format!("/ip4/127.0.0.1/tcp/{port}"))).contains("cannot connect"));
}
