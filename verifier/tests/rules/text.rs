//! What people type, and the names that programs rely on.

use quorate::{Basis, ErrorCode, Hash, Network, Trust, TrustingPeriod};

use crate::assert_refused;

#[test]
fn a_hash_or_waypoint_is_read_the_ways_it_is_written() {
    let (digits, hash) = ("ab".repeat(32), Hash::from([0xab; 32]));
    for text in [digits.clone(), format!("0x{digits}"), format!("0X{}\r\n", digits.to_uppercase())]
    {
        assert_eq!(text.parse(), Ok(Trust::from(hash)));
    }
    assert_eq!(hex::encode(hash), digits);
    let waypoint = format!("{}:{digits}", u64::MAX);
    assert_eq!(waypoint.parse(), Ok(Trust { hash, version: Some(u64::MAX) }));
    assert_eq!(waypoint.parse::<Trust>().unwrap().to_string(), waypoint);
    for text in [
        "",
        &digits[1..],
        &format!("{digits}00"),
        &format!(":{digits}"),
        &format!("-1:{digits}"),
        &"é".repeat(32),
    ] {
        assert_refused(text.parse::<Trust>(), "invalid_argument", "64 hex digits");
    }
}

#[test]
fn a_trusting_period_needs_its_unit() {
    for (text, seconds) in [("14d", 1_209_600), ("36h", 129_600), ("30m", 1800), ("90s", 90)] {
        assert_eq!(text.parse(), Ok(TrustingPeriod::Seconds(seconds)));
        assert_eq!(TrustingPeriod::Seconds(seconds).to_string(), text);
    }
    assert_eq!("14d".parse(), Ok(TrustingPeriod::default()));
    assert_eq!(TrustingPeriod::Unlimited.to_string().parse(), Ok(TrustingPeriod::Unlimited));
    for text in ["", "14", "0d", "d", "-1d", "1.5d", "18446744073709551615d", "never"] {
        assert_refused(text.parse::<TrustingPeriod>(), "invalid_argument", "like 14d");
    }
}

#[test]
fn a_network_is_known_by_its_name() {
    for network in Network::ALL {
        assert_eq!(network.to_string().parse(), Ok(*network));
    }
    assert_refused("bitcoin".parse::<Network>(), "invalid_argument", "this build has: native");
}

#[test]
fn a_basis_is_shown_by_its_name() {
    let names = [Basis::ThreeChain, Basis::LedgerInfo].map(|basis| basis.to_string());
    assert_eq!(names, ["three_chain", "ledger_info"]);
}

#[test]
fn the_manual_lists_every_code_with_its_number() {
    let manual = include_str!("../../../docs/errors.md");
    for &code in ErrorCode::ALL {
        assert!(manual.contains(&format!("| {} | `{code}` |", code as u32)), "{code}");
    }
}
