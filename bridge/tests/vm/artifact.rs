//! What is promised of the files themselves: their size, their entry points, and what they link.

use std::collections::BTreeSet;

use cosmwasm_vm::capabilities_from_csv;

use crate::support::machine::{BLS, COSMWASM_2_1, SHIPPED};

/// The low words of the BLS12-381 base field's modulus, which all arithmetic on the curve reduces by.
const BLS_MODULUS: [u64; 3] = [0xb9fe_ffff_ffff_aaab, 0x1eab_fffe_b153_ffff, 0x6730_d2a0_f6b0_f624];

#[test]
fn each_is_at_most_600_kib() {
    for machine in [&SHIPPED, &BLS] {
        assert!(machine.wasm.len() <= 600 << 10, "it has {} bytes", machine.wasm.len());
    }
}

#[test]
fn neither_has_an_entry_point_for_an_admin() {
    for machine in [&SHIPPED, &BLS] {
        let found: BTreeSet<_> =
            machine.analysis.entrypoints.iter().map(ToString::to_string).collect();
        assert_eq!(found, ["execute", "instantiate", "query", "sudo"].map(String::from).into());
    }
}

#[test]
fn only_the_one_for_aptos_needs_a_capability() {
    assert!(SHIPPED.analysis.required_capabilities.is_empty());
    assert!(!holds(&SHIPPED.wasm, b"bls12_381"));
    let needed = BTreeSet::from_iter(capabilities_from_csv(COSMWASM_2_1));
    assert_eq!(BLS.analysis.required_capabilities, needed);
}

#[test]
fn the_pairing_is_the_hosts_and_no_bls_arithmetic_is_linked() {
    assert!(holds(&BLS.wasm, b"bls12_381_pairing_equality"));
    assert!(!BLS_MODULUS.iter().any(|&word| has_constant(&BLS.wasm, word)));
    // A panic in arkworks would name its file.
    assert!(!holds(&BLS.wasm, b"/ark-"));

    // The same search finds what is linked: Keccak's last round constant, and a limb of 2²⁵⁵ - 19.
    assert!(has_constant(&BLS.wasm, 0x8000_0000_8000_8008));
    assert!(has_constant(&BLS.wasm, (1 << 26) - 1));
}

/// Whether `word` is in the data, or is the operand of an `i64.const`.
fn has_constant(wasm: &[u8], word: u64) -> bool {
    let (mut instruction, mut rest) = (vec![0x42], word as i64);
    while !(-64..64).contains(&rest) {
        instruction.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    instruction.push(rest as u8 & 0x7f);
    holds(wasm, &word.to_le_bytes()) || holds(wasm, &instruction)
}

fn holds(wasm: &[u8], bytes: &[u8]) -> bool {
    wasm.windows(bytes.len()).any(|window| window == bytes)
}
