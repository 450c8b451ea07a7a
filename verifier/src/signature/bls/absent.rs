//! No back end, in a build that has no network that signs with BLS, or leaves the check to a host.

use super::equation::Equation;

pub(super) const IS_PRESENT: bool = false;

pub(super) enum Point {}

pub(super) fn decode_key(_bytes: &[u8; 48]) -> Option<Point> {
    None
}

pub(super) fn holds(_equations: &[Equation<'_, Point>]) -> Option<bool> {
    None
}
