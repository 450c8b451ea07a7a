//! Anchors

use std::ffi::c_char;
use std::mem::MaybeUninit;

use quorate::Anchor;

use crate::boundary::{Result, call, give, input, parse, required};
use crate::handles::{quorate_anchor, quorate_commit, quorate_error, quorate_result};

/// Makes an anchor from an epoch's name, its validator set, or both.
///
/// `network`  "native" (or NULL), "libra", "diem", "open-libra" or "aptos".
/// `trust`    An epoch hash (64 hex digits), a waypoint ("version:hash"), or NULL. Get it from a
///            source that you trust, never from the party that sends the bundles.
/// `config`   The validator set, or (NULL, 0) for none. With `trust` it may come from anyone, and is
///            checked; alone, it is what you trust. Outside "native" it is the ledger info that ends
///            the epoch before, or an Aptos trusted state.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_anchor_new(
    network: *const c_char,
    trust: *const c_char,
    config: *const u8,
    config_len: usize,
    out: Option<&mut MaybeUninit<Box<quorate_anchor>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes strings and bytes that are valid for the call, or NULL.
        give(out, || unsafe { anchor(network, trust, config, config_len) }.map(quorate_anchor))
    })
}

/// # Safety
///
/// As [`parse`] for the strings, and [`input`] for the bytes.
pub(crate) unsafe fn anchor(
    network: *const c_char,
    trust: *const c_char,
    config: *const u8,
    config_len: usize,
) -> Result<Anchor> {
    // SAFETY: the caller answers for all three.
    let (network, trust, bytes) =
        unsafe { (parse(network)?, parse(trust)?, input(config, config_len, "config")?) };
    Ok(Anchor::new(network.unwrap_or_default(), trust, (!config.is_null()).then_some(bytes))?)
}

/// Tells which block `bundle` commits, or the first rule that it breaks.
///
/// An anchor without a validator set checks the bundle's each time. To pay for that once, go on with
/// `quorate_commit_epoch`.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_anchor_verify(
    anchor: Option<&quorate_anchor>,
    bundle: *const u8,
    bundle_len: usize,
    out: Option<&mut MaybeUninit<Box<quorate_commit>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let bundle = unsafe { input(bundle, bundle_len, "bundle") }?;
        give(out, || Ok(quorate_commit(required(anchor, "anchor")?.0.verify(bundle)?)))
    })
}

/// Verifies two bundles for `quorate_commit_compare`. One validator set between them is enough.
///
/// You get both commits or neither. The message says which bundle was refused.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_anchor_verify_both(
    anchor: Option<&quorate_anchor>,
    a: *const u8,
    a_len: usize,
    b: *const u8,
    b_len: usize,
    out_a: Option<&mut MaybeUninit<Box<quorate_commit>>>,
    out_b: Option<&mut MaybeUninit<Box<quorate_commit>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    let commit = |side: &str, outcome: std::result::Result<_, quorate::Error>| {
        outcome.map(|commit| Box::new(quorate_commit(commit))).map_err(|error| {
            quorate_error::new(error.code() as quorate_result, format!("bundle {side}: {error}"))
        })
    };
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let (a, b) = unsafe { (input(a, a_len, "a")?, input(b, b_len, "b")?) };
        let (out_a, out_b) = (required(out_a, "out_a")?, required(out_b, "out_b")?);
        let (a, b) = required(anchor, "anchor")?.0.verify_both(a, b);
        let (a, b) = (commit("A", a)?, commit("B", b)?);
        out_a.write(a);
        out_b.write(b);
        Ok(())
    })
}

/// Frees an anchor.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_anchor_free(anchor: Option<Box<quorate_anchor>>) {
    drop(anchor);
}
