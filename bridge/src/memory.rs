//! `memcpy` and `memset` for the VM's meter.
//!
//! CosmWasm has no bulk memory instructions, and charges a branch as 14 others. The compiler's own
//! routines go by bytes and aligned words, and take a quarter of the gas that is not for signatures.
//! Wasm needs no alignment, so these go by 8 bytes, and end on a word that may overlap the one before.

use std::mem::MaybeUninit;

const WORD: usize = 8;

/// Calls `word` or `byte` at offsets that together cover `0..len`, and reach no further.
#[inline(always)]
fn cover(len: usize, word: impl Fn(usize), byte: impl Fn(usize)) {
    let mut at = 0;
    let Some(last) = len.checked_sub(WORD) else {
        while at < len {
            byte(at);
            at += 1;
        }
        return;
    };
    // No sum here is above `len`. They wrap only so that none is checked, which would be a branch.
    while len.wrapping_sub(at) >= 4 * WORD {
        word(at);
        word(at.wrapping_add(WORD));
        word(at.wrapping_add(2 * WORD));
        word(at.wrapping_add(3 * WORD));
        at = at.wrapping_add(4 * WORD);
    }
    if at < len {
        while at < last {
            word(at);
            at = at.wrapping_add(WORD);
        }
        word(last);
    }
}

/// # Safety
///
/// As in C: both are valid for `len` bytes, and they are the same or do not overlap.
#[cfg_attr(target_arch = "wasm32", unsafe(no_mangle))]
unsafe extern "C" fn memcpy(to: *mut u8, from: *const u8, len: usize) -> *mut u8 {
    #[inline(always)]
    unsafe fn copy<T>(to: *mut u8, from: *const u8, at: usize) {
        // SAFETY: both have a `T` at `at`. `MaybeUninit` allows for padding.
        unsafe {
            let value = from.add(at).cast::<MaybeUninit<T>>().read_unaligned();
            to.add(at).cast::<MaybeUninit<T>>().write_unaligned(value);
        }
    }
    // SAFETY: `cover` stays within `len`.
    unsafe {
        cover(
            len,
            #[inline(always)]
            |at| copy::<u64>(to, from, at),
            #[inline(always)]
            |at| copy::<u8>(to, from, at),
        )
    };
    to
}

/// # Safety
///
/// As in C: `to` is valid for `len` bytes.
#[cfg_attr(target_arch = "wasm32", unsafe(no_mangle))]
unsafe extern "C" fn memset(to: *mut u8, value: i32, len: usize) -> *mut u8 {
    let (byte, word) = (value as u8, u64::from_ne_bytes([value as u8; WORD]));
    // SAFETY: `cover` stays within `len`.
    unsafe {
        cover(
            len,
            #[inline(always)]
            |at| to.add(at).cast::<u64>().write_unaligned(word),
            #[inline(always)]
            |at| to.add(at).write(byte),
        );
    }
    to
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_write_what_std_writes_at_every_length_and_alignment() {
        let source: Vec<u8> = (1..=200).collect();
        for (len, to, from) in (0..=160).flat_map(|len| (0..64).map(move |i| (len, i / 8, i % 8))) {
            let (mut found, mut expected) = ([0; 200], [0; 200]);
            expected[to..][..len].copy_from_slice(&source[from..][..len]);
            // SAFETY: both have at least `len` bytes from there.
            unsafe { memcpy(found[to..].as_mut_ptr(), source[from..].as_ptr(), len) };
            assert_eq!(found, expected);

            expected[from..][..len].fill(0xa5);
            // SAFETY: as above.
            unsafe { memset(found[from..].as_mut_ptr(), 0x1a5, len) };
            assert_eq!(found, expected);
        }
    }
}
