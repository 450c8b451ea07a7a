//! Resource groups. A member has no leaf of its own, so anywhere but in its group it is provably
//! absent although it exists. Only its module says where it belongs; the framework's are listed here.

use std::prelude::v1::*;

use super::state::struct_tag;
use crate::base::error::{Error, Result};
use crate::formats::diem::Dialect;
use crate::formats::diem::details::{address::Address, state::StateKey, types::Type};

const OBJECT_GROUP: &str = "0x1::object::ObjectGroup";

/// The members of [`OBJECT_GROUP`] in the framework and its token standard, by module.
const MEMBERS: &[(&str, &[&str])] = &[
    ("0x1::account_abstraction", &["DispatchableAuthenticator"]),
    ("0x1::coin", &["MigrationFlag", "PairedCoinType", "PairedFungibleAssetRefs"]),
    ("0x1::dispatchable_fungible_asset", &["TransferRefStore"]),
    (
        "0x1::fungible_asset",
        &[
            "ConcurrentFungibleBalance",
            "ConcurrentSupply",
            "DeriveSupply",
            "DispatchFunctionStore",
            "FungibleAssetEvents",
            "FungibleStore",
            "Metadata",
            "Supply",
            "Untransferable",
        ],
    ),
    ("0x1::object", &["ObjectCore", "TombStone", "Untransferable"]),
    ("0x1::object_code_deployment", &["ManagingRefs"]),
    ("0x1::primary_fungible_store", &["DeriveRefPod"]),
    ("0x4::aptos_token", &["AptosCollection", "AptosToken"]),
    ("0x4::collection", &["Collection", "ConcurrentSupply", "FixedSupply", "UnlimitedSupply"]),
    ("0x4::property_map", &["PropertyMap"]),
    ("0x4::royalty", &["Royalty"]),
    ("0x4::token", &["ConcurrentTokenIdentifiers", "Token", "TokenIdentifiers"]),
];

/// The key of the group that most members are in.
pub(super) fn object_key(dialect: Dialect, address: Address) -> Result<StateKey> {
    Ok(StateKey::group(dialect, address, struct_tag(&OBJECT_GROUP.parse()?)?))
}

/// Refuses to look for `resource` in `group`, or on its own, where it is known never to be.
pub(super) fn check_place(resource: &Type, group: Option<&Type>) -> Result<()> {
    if resource.as_str() == OBJECT_GROUP {
        return Err(Error::argument(format!("{resource} is a group: ask for one of its members")));
    }
    let is_member = resource.as_str().rsplit_once("::").is_some_and(|(module, name)| {
        MEMBERS.iter().any(|(known, names)| *known == module && names.contains(&name))
    });
    if is_member && group.map(Type::as_str) != Some(OBJECT_GROUP) {
        return Err(misplaced(resource, OBJECT_GROUP));
    }
    Ok(())
}

pub(super) fn misplaced(member: &Type, group: &str) -> Error {
    Error::argument(format!("{member} is a member of the group {group}: ask for it in that group"))
}
