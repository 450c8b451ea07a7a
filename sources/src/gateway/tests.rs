//! Who makes room for whom, among connections and in the cache.

use std::net::{IpAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Limits;
use super::admit::{Caller, Connections, GRACE};
use super::cache::{Cache, Entry, Key, OVERHEAD};

fn caller(address: &str) -> Caller {
    address.parse::<IpAddr>().unwrap().into()
}

#[test]
fn a_caller_is_an_address_or_the_first_half_of_a_long_one() {
    assert_eq!(caller("2001:db8:0:1::1"), caller("2001:db8:0:1:ffff::2"));
    assert_ne!(caller("2001:db8:0:1::1"), caller("2001:db8:0:2::1"));
    assert_eq!(caller("::ffff:192.0.2.1"), caller("192.0.2.1"));
    assert_ne!(caller("::ffff:192.0.2.1"), caller("::ffff:192.0.2.2"));
}

#[test]
fn a_caller_with_its_share_of_seats_takes_none_from_another() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let stream = Arc::new(TcpStream::connect(listener.local_addr().unwrap()).unwrap());
    let limits = Limits { connections: 2, connections_per_caller: 1, ..Limits::default() };
    let connections = Connections::new(limits);
    let admit = |address| connections.admit(caller(address), &stream).ok();

    let (idle, _busy) = (admit("192.0.2.1").unwrap(), admit("192.0.2.2").unwrap());
    assert!(idle.set_idle(true));
    std::thread::sleep(GRACE);
    assert!(admit("192.0.2.2").is_none());
    assert!(admit("192.0.2.3").is_some());
    assert!(!idle.set_idle(false));
}

#[test]
fn the_cache_counts_keys_and_holds_nothing_over_a_quarter_of_it() {
    let (quarter, mut cache) = (1_000, Cache::new(4_000));
    let key = |number| Key::State([number; 100].into());
    let mut put = |number, size: usize| {
        let bytes = vec![0; size - OVERHEAD - 100].into();
        let (fetched, life) = (Instant::now(), Duration::MAX);
        cache.put(key(number), Entry { bytes, epoch: 0, source: 0, fetched, life });
        Vec::from_iter((0..9).filter(|&number| cache.get(&key(number)).is_some()))
    };
    assert_eq!(put(0, quarter + 1), [0; 0]);
    for number in [1, 1, 2, 3] {
        put(number, quarter);
    }
    assert_eq!(put(4, quarter), [1, 2, 3, 4]);
    assert_eq!(put(5, quarter / 2), [2, 3, 4, 5]);
    assert_eq!(put(6, quarter / 2), [2, 3, 4, 5, 6]);
}
