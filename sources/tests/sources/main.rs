//! The sources against stand-ins, on loopback.

mod backups;
mod cuts;
mod damage;
mod gateway;
mod hostile;
mod peer;
mod relay;
mod several;
mod support;
mod vectors;
