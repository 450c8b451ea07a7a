//! The built `.wasm`, run in `cosmwasm-vm`.

mod artifact;
mod cases;
mod delivery;
mod following;
mod freezing;
mod limits;
mod manual;
mod networks;
mod receiver;
mod schema;
mod setup;
mod snapshot;
mod support;
