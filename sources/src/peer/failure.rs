//! What it means when a connection ends. A node never says why it hangs up, so the moment has to.

use std::io;

use crate::error::{Error, ErrorKind};

#[derive(Clone, Debug)]
pub enum Failure {
    /// The connection was lost while it worked. Another will probably do.
    Lost(Error),
    /// The node would not begin. Another connection may do, after a pause.
    TurnedAway(Error),
    /// Asking again would not help.
    Final(Error),
}

/// How far a connection had come.
#[derive(Clone, Copy, Debug)]
pub enum Stage {
    Connecting,
    Noise,
    /// The node has not sent a frame yet.
    Admission,
    Talking,
}

impl Failure {
    pub fn at(stage: Stage, error: io::Error) -> Self {
        use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
        let is_hang_up = matches!(
            error.kind(),
            BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof
        );
        let down = |reason| Error::new(ErrorKind::Down, reason);
        match stage {
            Stage::Connecting => Self::Final(Error::from(error).within("cannot connect")),
            _ if !is_hang_up => Self::Final(error.into()),
            Stage::Noise => Self::TurnedAway(down(
                "it hung up in the handshake, as a node does when the key in its address is wrong",
            )),
            Stage::Admission => Self::TurnedAway(down(
                "it hung up without a word, as a node does when it is full: try later, or another",
            )),
            Stage::Talking => Self::lost(),
        }
    }

    pub fn lost() -> Self {
        Self::Lost(Error::new(ErrorKind::Down, "it keeps dropping the connection"))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Final(error)
    }
}
