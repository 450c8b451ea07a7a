//! The weights of a batch, drawn from its hash, so that they are fixed only after the signatures are.

use sha2::{Digest, Sha512};

/// Numbers of 128 bits, from SHA-512 in counter mode.
pub(super) fn draw(seed: &[u8]) -> impl Iterator<Item = u128> {
    (0u64..).flat_map(move |counter| {
        let block = Sha512::new_with_prefix(seed).chain_update(counter.to_le_bytes()).finalize();
        let mut weights = block.as_chunks().0.iter().copied().map(u128::from_le_bytes);
        [(); 4].map(|()| weights.next()).into_iter().flatten()
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn weights_differ_by_place_and_by_seed() {
        let weights = draw(b"a").take(101).chain(draw(b"b").take(101));
        assert_eq!(weights.collect::<BTreeSet<_>>().len(), 202);
    }

    #[test]
    fn weights_use_all_128_bits() {
        assert_eq!(draw(b"a").take(64).fold(0, |used, weight| used | weight), u128::MAX);
    }
}
