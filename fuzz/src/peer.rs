//! The peer client's frame decoder, which its crate keeps to itself.

#[path = "../../sources/src/peer/frame.rs"]
pub mod frame;
#[path = "../../sources/src/peer/wire.rs"]
#[expect(dead_code, reason = "frames need only some of it")]
mod wire;
