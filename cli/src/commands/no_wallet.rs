//! Stands in for `wallet` in a build with only the native format.

use quorate::Entry;

use crate::args::{Balance, Item, PaymentArgs, Resource};
use crate::failure::Failure;
use crate::output::Report;

pub struct Details;

impl Details {
    pub fn asked(args: &PaymentArgs) -> Result<Self, Failure> {
        if args.paid_to.is_some() { lacking() } else { Ok(Self) }
    }

    pub fn show(&self, _: &Entry, _: &mut Report) {}

    pub fn judge(&self, _: &Entry, _: &mut Report) {}
}

pub fn balance(_: &Balance) -> Result<Report, Failure> {
    lacking()
}

pub fn resource(_: &Resource) -> Result<Report, Failure> {
    lacking()
}

pub fn item(_: &Item) -> Result<Report, Failure> {
    lacking()
}

fn lacking<T>() -> Result<T, Failure> {
    Err(Failure::usage("this needs a build with the feature bls-networks"))
}
