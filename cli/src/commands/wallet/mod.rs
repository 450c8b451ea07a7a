//! A wallet's questions, on Aptos and 0L.

mod details;
mod parts;
mod state;
mod words;

pub use details::Details;
pub use parts::show_parts;
pub use state::{balance, item, resource};
