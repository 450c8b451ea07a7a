//! Ed25519 under ZIP-215, in batches.
//!
//! A signature `(R, S)` by key `A` on message `M` is valid when
//!
//! - `S` is below the group order,
//! - `R` is any encoding of a curve point, canonical or not, and
//! - `[8]([S]B − R − [k]A) = 0`, where `k = SHA-512(R ‖ A ‖ M)` over the bytes as sent.
//!
//! A batch checks one sum of those equations, each with a weight `z` of 128 random bits:
//!
//! ```text
//! [8]( Σ [z]R + Σ over keys [Σ z·k]A − [Σ z·S]B ) = 0
//! ```
//!
//! The cofactor 8 is what makes the batch and single checks agree on every input; the cofactorless
//! checks of `ed25519-dalek` do not. The weights come from a hash of the whole batch, so they are
//! fixed only after the signatures are, and a batch with a bad one passes with chance ≤ 2⁻¹²⁸.

use std::prelude::v1::*;
use std::{
    iter,
    sync::atomic::{AtomicUsize, Ordering},
};

use curve25519_dalek::constants::ED25519_BASEPOINT_POINT;
use curve25519_dalek::edwards::{CompressedEdwardsY, VartimeEdwardsPrecomputation};
use curve25519_dalek::traits::{VartimeMultiscalarMul, VartimePrecomputedMultiscalarMul};
use curve25519_dalek::{EdwardsPoint, Scalar};
use ed25519_dalek::{Signature, VerifyingKey};
use once_cell::race::OnceBox;
use sha2::{Digest, Sha512};

use super::signed::Signed;
use super::weights;

// The AVX-512 back end of `curve25519-dalek` 5.0 gives wrong points for some inputs. This name is new
// in 5.1, so a build that has that back end fails here until `cargo update` brings the fix.
#[cfg(any(target_feature = "avx512ifma", curve25519_dalek_backend = "avx512"))]
const _: Option<curve25519_dalek::scalar::HalfWidthScalar> = None;

/// From this many points on, `curve25519-dalek` sums by the bucket method, and below by Straus's.
/// Only Straus's can use tables, and past this it is slower even with them.
const BUCKETS_FROM: usize = 190;

/// The most points in one sum by the bucket method, which holds up to 340 bytes for each.
const MAX_POINTS: usize = 2048;

/// The most keys to build tables for, at 10 KiB each. More fall out of the cache, and gain nothing.
const MAX_TABLE_KEYS: usize = 128;

/// How often each key is used before tables are built: about as often as it takes to repay them.
/// Without the vector back ends of x86-64, every entry costs an inversion.
const USES_BEFORE_TABLES: usize = if cfg!(target_arch = "x86_64") { 4 } else { 64 };

/// Decodes a member's key. Anyone could sign for a key of small order, and a second encoding would
/// let one key be listed twice.
pub(super) fn decode_key(bytes: &[u8]) -> Result<EdwardsPoint, &'static str> {
    let key = VerifyingKey::try_from(bytes).map_err(|_| "is not a curve point")?;
    if key.is_weak() {
        return Err("has small order");
    }
    if !may_sign(key.as_bytes()) {
        return Err("is not canonically encoded");
    }
    Ok(key.to_edwards())
}

/// The y of the points of order 8, little-endian. The other points of small order have 0, 1 and −1.
const ORDER_8: [[u8; 32]; 2] = [
    *b"\x26\xe8\x95\x8f\xc2\xb2\x27\xb0\x45\xc3\xf4\x89\xf2\xef\x98\xf0\
       \xd5\xdf\xac\x05\xd3\xc6\x33\x39\xb1\x38\x02\x88\x6d\x53\xfc\x05",
    *b"\xc7\x17\x6a\x70\x3d\x4d\xd8\x4f\xba\x3c\x0b\x76\x0d\x10\x67\x0f\
       \x2a\x20\x53\xfa\x2c\x39\xcc\xc6\x4e\xc7\xfd\x77\x92\xac\x03\x7a",
];

/// Whether a key is canonical and not of small order. This takes no arithmetic, so a contract can
/// afford it before it calls its host.
pub(super) fn may_sign(key: &[u8; 32]) -> bool {
    let mut y = *key;
    y[31] &= 0x7f;
    match y {
        [0 | 1, rest @ ..] if rest == [0; 31] => false,
        // −1, and the numbers from the modulus up.
        [0xec..=0xff, middle @ .., 0x7f] if middle == [0xff; 30] => false,
        _ => !ORDER_8.contains(&y),
    }
}

/// An epoch's keys, by member. One that cannot be used is `None`, and never signs.
pub(crate) struct Keys {
    points: Vec<Option<EdwardsPoint>>,
    /// Multiples of the base point and of each key.
    tables: OnceBox<VartimeEdwardsPrecomputation>,
    /// How many keys have been multiplied in accepted batches, up to the count that earns tables.
    uses: AtomicUsize,
}

impl From<Vec<Option<EdwardsPoint>>> for Keys {
    fn from(points: Vec<Option<EdwardsPoint>>) -> Self {
        Self { points, tables: OnceBox::new(), uses: AtomicUsize::new(0) }
    }
}

impl Keys {
    /// Whether every signature in `batch` is valid.
    pub(super) fn verify(&self, batch: &[Signed<'_>]) -> bool {
        let accepted = self.weighted_sum(batch).is_some_and(|sum| sum.is_small_order());
        if accepted && !self.has_earned_tables() {
            self.uses.fetch_add(batch.len().min(self.points.len()), Ordering::Relaxed);
        }
        accepted
    }

    /// The sum in the batch equation, or `None` if some `R` or `S` does not decode.
    fn weighted_sum(&self, batch: &[Signed<'_>]) -> Option<EdwardsPoint> {
        let mut transcript = Sha512::new_with_prefix(b"quorate.v1.batch\0");
        let mut equations = Vec::with_capacity(batch.len());
        for signed in batch {
            let (s, k) = scalars(signed)?;
            // `k` stands for R, A and M.
            transcript.update(s.as_bytes());
            transcript.update(k.as_bytes());
            equations.push((s, k));
        }
        let weights: Vec<_> =
            weights::draw(&transcript.finalize()).take(batch.len()).map(Scalar::from).collect();

        // One coefficient for the base point, then one for each key, however often it signed.
        let mut base = Scalar::ZERO;
        let mut by_key = vec![Scalar::ZERO; self.points.len()];
        for ((signed, (s, k)), z) in batch.iter().zip(equations).zip(&weights) {
            self.points.get(signed.member)?.as_ref()?;
            base -= z * s;
            *by_key.get_mut(signed.member)? += z * k;
        }
        let coefficients = iter::once(&base).chain(&by_key);
        let nonces = batch.iter().map(|signed| {
            CompressedEdwardsY(*Signature::from_bytes(signed.signature).r_bytes()).decompress()
        });

        if let Some(tables) = self.tables(batch.len()) {
            return tables.optional_mixed_multiscalar_mul(coefficients, &weights, nonces);
        }
        let used = coefficients.zip(self.fixed_points()).filter(|(c, _)| c.as_bytes() != &[0; 32]);
        let (coefficients, points): (Vec<_>, Vec<_>) = used.unzip();
        let points = points.into_iter().copied().map(Some).chain(nonces);
        sum(coefficients.into_iter().chain(&weights), points)
    }

    fn fixed_points(&self) -> impl Iterator<Item = &EdwardsPoint> {
        // A key that never signs is never multiplied, so any point will do in its place.
        let keys = self.points.iter().map(|key| key.as_ref().unwrap_or(&ED25519_BASEPOINT_POINT));
        iter::once(&ED25519_BASEPOINT_POINT).chain(keys)
    }

    /// The tables, where they pay. They walk every key, so a batch that uses few does without.
    fn tables(&self, signatures: usize) -> Option<&VartimeEdwardsPrecomputation> {
        let most_points = 1 + self.points.len().min(signatures) + signatures;
        let pays = most_points < BUCKETS_FROM
            && self.points.len() <= MAX_TABLE_KEYS
            && signatures >= self.points.len() / 8
            && self.has_earned_tables();
        let build = || Box::new(VartimeEdwardsPrecomputation::new(self.fixed_points()));
        pays.then(|| self.tables.get_or_init(build))
    }

    fn has_earned_tables(&self) -> bool {
        self.uses.load(Ordering::Relaxed) >= USES_BEFORE_TABLES * self.points.len()
    }
}

/// A signature's `S` and `k`, or `None` if `S` is not below the group order.
fn scalars(signed: &Signed<'_>) -> Option<(Scalar, Scalar)> {
    let signature = Signature::from_bytes(signed.signature);
    let s = Scalar::from_canonical_bytes(*signature.s_bytes()).into_option()?;
    let hash = Sha512::new_with_prefix(signature.r_bytes())
        .chain_update(signed.key)
        .chain_update(signed.message);
    Some((s, Scalar::from_bytes_mod_order_wide(&hash.finalize().into())))
}

/// `Σ [scalar]point`, a part at a time, or `None` if a point is missing.
fn sum<'a>(
    mut scalars: impl Iterator<Item = &'a Scalar>,
    mut points: impl Iterator<Item = Option<EdwardsPoint>>,
) -> Option<EdwardsPoint> {
    let mut sum = EdwardsPoint::default();
    loop {
        let part: Vec<_> = scalars.by_ref().take(MAX_POINTS).collect();
        if part.is_empty() {
            return Some(sum);
        }
        let points = points.by_ref().take(part.len());
        sum += EdwardsPoint::optional_multiscalar_mul(part, points)?;
    }
}
