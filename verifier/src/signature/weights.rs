//! The weights of a batch, drawn from its hash. No weight has a chance above 2⁻¹²⁸.
//!
//! Multiplying by a weight costs one point addition for each of its digits that is not zero, so the
//! cheapest weight depends on how `curve25519-dalek` will cut it into digits. That is a matter of
//! speed alone: either kind gives the right sum under any method.

use std::iter;
use std::prelude::v1::*;

use curve25519_dalek::Scalar;
use sha2::{Digest, Sha512};

/// Numbers of 128 bits, for the bucket method.
pub(super) fn short(seed: &[u8], count: usize) -> Vec<Scalar> {
    draw(seed, count, |random| Some(u128::from_le_bytes(*random).into()))
}

/// Numbers of 252 bits with only 16 digits, for Straus's method, where a short one has about 22.
pub(super) fn sparse(seed: &[u8], count: usize) -> Vec<Scalar> {
    draw(seed, count, spread)
}

/// Spreads 129 random bits over a number in width-5 non-adjacent form: odd digits from −15 to 15,
/// at least five places apart. Each digit takes a byte, half for its value and half for the gap
/// below it. Two more bits move them all up, and the top digit loses its sign.
///
/// A number has only one such form, so different bits give different numbers, and below 2²⁵² they
/// stay different as scalars. One in eight is too long and gives `None`, which leaves more than 2¹²⁸.
fn spread([lift, digits @ ..]: &[u8; 17]) -> Option<Scalar> {
    let mut words = [0i64; 8];
    let mut place = 16 * usize::from(lift % 4);
    for (byte, is_top) in digits.iter().zip(iter::repeat_n(false, 15).chain([true])) {
        let digit = 2 * i64::from(byte % 16) - 15;
        place += usize::from(byte / 16);
        let word = words.get_mut(place / 32).filter(|_| place + 4 <= 252)?;
        *word += (if is_top { digit.abs() } else { digit }) << (place % 32);
        place += 5;
    }
    let (mut bytes, mut carry) = ([0; 32], 0);
    for (bytes, word) in bytes.as_chunks_mut().0.iter_mut().zip(words) {
        carry = (carry >> 32) + word;
        *bytes = (carry as u32).to_le_bytes();
    }
    Some(Scalar::from_bytes_mod_order(bytes))
}

/// The first `count` weights that `make` finds in the output of SHA-512 in counter mode.
fn draw<const N: usize>(
    seed: &[u8],
    count: usize,
    make: fn(&[u8; N]) -> Option<Scalar>,
) -> Vec<Scalar> {
    let (mut weights, mut counter) = (Vec::with_capacity(count), 0u64);
    while weights.len() < count {
        let block = Sha512::new_with_prefix(seed).chain_update(counter.to_le_bytes()).finalize();
        weights.extend(block.as_chunks().0.iter().filter_map(make).take(count - weights.len()));
        counter += 1;
    }
    weights
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The places and digits of the width-5 non-adjacent form, from the bottom.
    fn non_adjacent_form(mut number: Scalar) -> Vec<(usize, i8)> {
        let mut digits = Vec::new();
        for place in 0..256 {
            if number[0] % 2 == 1 {
                let digit = (number[0] << 3) as i8 >> 3;
                let size = Scalar::from(digit.unsigned_abs());
                number -= if digit < 0 { -size } else { size };
                digits.push((place, digit));
            }
            number = number.div_by_2();
        }
        digits
    }

    #[test]
    fn a_sparse_weight_gives_its_129_bits_back() {
        let mut kept = 0;
        for seed in 0u32..500 {
            let mut random: [u8; 17] = *Sha512::digest(seed.to_le_bytes()).first_chunk().unwrap();
            let Some(weight) = spread(&random) else { continue };
            kept += 1;

            let digits = non_adjacent_form(weight);
            let lift = digits[0].0 / 16;
            let (mut found, mut next) = (vec![lift as u8], 16 * lift);
            for (place, digit) in digits {
                found.push(16 * (place - next) as u8 + (digit + 15) as u8 / 2);
                next = place + 5;
            }
            // The six spare bits of the first byte, and the sign of the top digit.
            random[0] %= 4;
            random[16] ^= if random[16] % 16 < 8 { 15 } else { 0 };
            assert_eq!(found, random);
        }
        assert!(kept > 400, "more than half must be kept, and {kept} of 500 were");
    }

    #[test]
    fn the_longest_sparse_weight_is_below_the_group_order() {
        // Every digit is 15, and the gaps put the top one at place 248.
        let mut random = [0xaf; 17];
        (random[0], random[1], random[2]) = (0, 0xff, 0xff);
        random[16] = 0xdf;
        assert_eq!(non_adjacent_form(spread(&random).unwrap()).last(), Some(&(248, 15)));
        random[16] = 0xef;
        assert_eq!(spread(&random), None);
    }

    #[test]
    fn weights_differ_by_place_and_by_seed() {
        for draw in [short, sparse] {
            let weights = [draw(b"a", 101), draw(b"b", 101)].concat();
            assert_eq!(weights.iter().map(Scalar::to_bytes).collect::<BTreeSet<_>>().len(), 202);
        }
    }

    #[test]
    fn short_weights_use_all_128_bits() {
        let weights = short(b"a", 64);
        let used = (0..32).map(|byte| weights.iter().fold(0, |used, weight| used | weight[byte]));
        assert_eq!(used.collect::<Vec<_>>(), [[0xff; 16], [0; 16]].concat());
    }
}
