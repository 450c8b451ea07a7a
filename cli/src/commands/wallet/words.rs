//! Addresses, types and amounts, from the command line and for people.

use std::str::FromStr;

use quorate::wallet::Address;
use quorate::{Error, Network};

use crate::failure::Failure;

/// APT as a fungible asset, and its smallest units in one.
const APT: (&str, u128) = ("0xa", 100_000_000);

/// `name` is the argument's, as `--help` has it.
pub fn parse<T: FromStr<Err = Error>>(name: &str, text: &str) -> Result<T, Failure> {
    let invalid = |error| Failure::usage(format!("invalid value '{text}' for {name}: {error}"));
    text.trim_start_matches('\u{feff}').trim().parse().map_err(invalid)
}

pub fn parse_asset(text: Option<&str>) -> Result<Option<Address>, Failure> {
    text.map(|text| parse("--asset", text)).transpose()
}

/// "250000000 (2.5 APT)". No other asset's decimals are known.
pub fn amount(amount: u128, asset: Option<Address>, network: Network) -> String {
    match asset.filter(|asset| asset.to_string() != APT.0) {
        Some(asset) => format!("{amount} of asset {asset}"),
        None if network == Network::Aptos => {
            let decimal = format!("{}.{:08}", amount / APT.1, amount % APT.1);
            format!("{amount} ({} APT)", decimal.trim_end_matches('0').trim_end_matches('.'))
        }
        None => amount.to_string(),
    }
}
