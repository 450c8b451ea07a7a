//! Stands in for `threads.rs` in a build without that feature.

use super::signed::Signed;

pub(super) fn all(batch: &[Signed<'_>], verify: &dyn Fn(&[Signed<'_>]) -> bool) -> bool {
    verify(batch)
}
