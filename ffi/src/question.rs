//! Questions about state
//!
//! You ask, and the library computes the keys, so a proof of anything else is refused. A type is
//! written as Aptos's REST API writes it: "0x1::coin::CoinStore<0x1::aptos_coin::AptosCoin>".

use std::ffi::c_char;
use std::mem::MaybeUninit;

use quorate::wallet::Question;

use crate::boundary::{call, give, input, parse, parse_required};
use crate::handles::{Asked, quorate_error, quorate_question, quorate_result};

/// Asks how much of `asset` `owner` holds. NULL is the network's coin; for APT, both of its parts.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_question_balance(
    owner: *const c_char,
    asset: *const c_char,
    out: Option<&mut MaybeUninit<Box<quorate_question>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes strings that are valid for the call, or NULL.
        let (owner, asset) = unsafe { (parse_required(owner, "owner")?, parse(asset)?) };
        give(out, || Ok(quorate_question(Asked::Balance(Question::balance(owner, asset)))))
    })
}

/// Asks for a resource. A member of a resource group is absent here even though it exists: use
/// `quorate_question_member`. The members that the library knows are refused.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_question_resource(
    address: *const c_char,
    resource: *const c_char,
    out: Option<&mut MaybeUninit<Box<quorate_question>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes strings that are valid for the call, or NULL.
        let question = unsafe {
            Question::resource(
                parse_required(address, "address")?,
                &parse_required(resource, "resource")?,
            )?
        };
        give(out, || Ok(quorate_question(Asked::Value(question))))
    })
}

/// Asks for a member of a resource group, which is most often "0x1::object::ObjectGroup".
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_question_member(
    address: *const c_char,
    group: *const c_char,
    member: *const c_char,
    out: Option<&mut MaybeUninit<Box<quorate_question>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes strings that are valid for the call, or NULL.
        let question = unsafe {
            Question::member(
                parse_required(address, "address")?,
                &parse_required(group, "group")?,
                &parse_required(member, "member")?,
            )?
        };
        give(out, || Ok(quorate_question(Asked::Value(question))))
    })
}

/// Asks for an item of a table. `handle` is written as an address, and `key` is in BCS.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_question_table_item(
    handle: *const c_char,
    key: *const u8,
    key_len: usize,
    out: Option<&mut MaybeUninit<Box<quorate_question>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes a string and bytes that are valid for the call, or NULL.
        let (handle, key) =
            unsafe { (parse_required(handle, "handle")?, input(key, key_len, "key")?) };
        give(out, || Ok(quorate_question(Asked::Value(Question::table_item(handle, key)))))
    })
}

/// Frees a question.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_question_free(question: Option<Box<quorate_question>>) {
    drop(question);
}
