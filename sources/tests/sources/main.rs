//! The sources against stand-ins, on loopback.
