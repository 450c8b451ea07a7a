mod answers;
mod frames;
mod habits;
mod recordings;
mod search;

fn framed(frame: Vec<u8>) -> Vec<u8> {
    crate::chunk::join(&[frame])
}
