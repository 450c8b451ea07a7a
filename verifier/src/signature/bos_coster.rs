//! A sum of multiples of points by the Bos–Coster method, from point additions alone.
//!
//! On a batch it takes a quarter fewer field multiplications than `curve25519-dalek`'s own methods,
//! and far less code. It cannot use their vector back ends, so it is for WebAssembly, which has none.

use std::collections::BinaryHeap;
use std::prelude::v1::*;

use curve25519_dalek::traits::Identity;
use curve25519_dalek::{EdwardsPoint, Scalar};

/// The low bits of a rank, which hold the place of its term.
const PLACE_BITS: u32 = 24;

/// `Σ [scalar]point`, in a time that depends on the scalars. `None` for too many terms to rank.
///
/// With `a` the largest scalar and `b` the next, `[a]P + [b]Q = [a − b]P + [b](P + Q)`. Among many
/// random scalars `a − b` is far shorter than `a`, for the price of one addition. Where that would
/// not halve `a`, `[a]P = [a / 2](P + P) + [a mod 2]P` does, so a bit costs two additions at most.
///
/// Both steps keep the sum whichever terms they are given: the order of the heap is only for speed.
pub(super) fn sum(scalars: &[Scalar], mut points: Vec<EdwardsPoint>) -> Option<EdwardsPoint> {
    if scalars.len() >> PLACE_BITS != 0 {
        return None;
    }
    let (mut integers, mut heap) = (Vec::with_capacity(scalars.len()), BinaryHeap::new());
    for (place, scalar) in scalars.iter().enumerate() {
        let integer = Integer::of(scalar)?;
        integers.push(integer);
        if let Some(rank) = integer.rank(place) {
            heap.push(rank);
        }
    }
    let place_of = |rank: u64| (rank % (1 << PLACE_BITS)) as usize;

    let mut total = EdwardsPoint::identity();
    while let Some(p) = heap.pop().map(place_of) {
        let q = heap.peek().copied().map_or(p, place_of);
        let (a, b) = (*integers.get(p)?, *integers.get(q)?);
        let rest = if q != p && a.half() < b && b <= a {
            *points.get_mut(q)? = points.get(q)? + points.get(p)?;
            a.minus(b)
        } else {
            let point = points.get_mut(p)?;
            if a.low % 2 == 1 {
                total += *point;
            }
            *point += *point;
            a.half()
        };
        *integers.get_mut(p)? = rest;
        if let Some(rank) = rest.rank(p) {
            heap.push(rank);
        }
    }
    Some(total)
}

/// A scalar as a plain integer, not modulo the group order. The fields' order makes it compare as one.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Integer {
    high: u128,
    low: u128,
}

impl Integer {
    fn of(scalar: &Scalar) -> Option<Self> {
        let (low, high) = (scalar.as_bytes().first_chunk()?, scalar.as_bytes().last_chunk()?);
        Some(Self { high: u128::from_le_bytes(*high), low: u128::from_le_bytes(*low) })
    }

    fn half(self) -> Self {
        Self { high: self.high >> 1, low: (self.low >> 1) | (self.high << 127) }
    }

    fn minus(self, smaller: Self) -> Self {
        let (low, borrow) = self.low.overflowing_sub(smaller.low);
        Self { high: self.high - smaller.high - u128::from(borrow), low }
    }

    /// One word that sorts nearly as the integer does, and far faster: its length in bits, its first
    /// 32 bits, then `place`. Zero has none, and is done with.
    fn rank(self, place: usize) -> Option<u64> {
        let (window, below) = match self {
            Self { high: 0, low } => (low, 0),
            Self { high, low } if high >> 64 == 0 => ((high << 64) | (low >> 64), 64),
            Self { high, .. } => (high, 128),
        };
        let length = below + window.checked_ilog2()?;
        let first = ((window << window.leading_zeros()) >> 96) as u64;
        Some((u64::from(length) << 56) | (first << PLACE_BITS) | place as u64)
    }
}

#[cfg(test)]
mod tests {
    use curve25519_dalek::constants::{ED25519_BASEPOINT_POINT, EIGHT_TORSION};
    use curve25519_dalek::traits::VartimeMultiscalarMul;
    use sha2::{Digest, Sha512};

    use super::*;

    fn random(seed: usize, bytes: usize) -> Scalar {
        let mut wide: [u8; 64] = Sha512::digest(seed.to_le_bytes()).into();
        wide[bytes..].fill(0);
        Scalar::from_bytes_mod_order_wide(&wide)
    }

    fn agrees(scalars: &[Scalar]) {
        let point = |i: usize| ED25519_BASEPOINT_POINT * random(!i, 64) + EIGHT_TORSION[i % 8];
        let points: Vec<_> = (0..scalars.len()).map(point).collect();
        let wanted = EdwardsPoint::vartime_multiscalar_mul(scalars, &points);
        assert_eq!(sum(scalars, points), Some(wanted));
    }

    #[test]
    fn agrees_with_the_library_on_scalars_of_every_length() {
        for count in [0, 1, 2, 3, 14, 302] {
            for lengths in [&[64, 16, 16][..], &[1], &[0, 1, 8, 9, 16, 17, 24, 25, 31]] {
                let scalar = |i| random(i + count, lengths[i % lengths.len()]);
                agrees(&(0..count).map(scalar).collect::<Vec<_>>());
            }
        }
    }

    #[test]
    fn agrees_where_ranks_tie_or_a_subtraction_borrows() {
        let (one, carry) = (Scalar::ONE, Scalar::from(u128::MAX) + Scalar::ONE);
        for a in [one, carry, carry * Scalar::from(1u128 << 64), -one, random(0, 64)] {
            agrees(&[a, a, a]);
            agrees(&[a + one, a, a - one]);
            agrees(&[a - one, a, a + one, one]);
        }
    }
}
