//! Times contenders in turns, so that whatever else the machine does falls on all of them alike.

use std::time::Duration;

use crate::clock;

const ROUNDS: usize = 12;

/// Long enough to warm the caches, short enough that the machine is much the same for the next one.
const TURN: Duration = Duration::from_millis(25);

/// Takes the number of the call, by which it varies its input, and returns the time that counts.
pub type Contender<'a> = Box<dyn FnMut(usize) -> Duration + 'a>;

/// A contender on one thread, all of whose `work` counts. It must answer `true`.
pub fn timed<'a>(mut work: impl FnMut(usize) -> bool + 'a) -> Contender<'a> {
    Box::new(move |call| clock::time(1, || assert!(work(call), "a contender gave a wrong answer")))
}

/// Each contender's best call, in seconds.
pub fn race<const N: usize>(mut contenders: [Contender<'_>; N]) -> [f64; N] {
    let (mut best, mut calls) = ([Duration::MAX; N], [0; N]);
    for _ in 0..ROUNDS {
        for ((contender, best), calls) in contenders.iter_mut().zip(&mut best).zip(&mut calls) {
            let mut spent = Duration::ZERO;
            while spent < TURN {
                let time = contender(*calls);
                *best = time.min(*best);
                *calls += 1;
                spent += time;
            }
        }
    }
    best.map(|best| best.as_secs_f64())
}
