//! The built `.wasm`, run in `cosmwasm-vm`.

mod artifact;
mod cases;
mod delivery;
mod following;
mod freezing;
mod gas;
mod limits;
mod main_nets;
mod manual;
mod networks;
mod pairing;
mod receiver;
mod recovery;
mod relayer;
mod released;
mod schema;
mod setup;
mod snapshot;
mod state;
mod support;
mod transactions;
mod trust;
mod vault;
