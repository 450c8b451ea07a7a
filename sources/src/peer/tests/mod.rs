mod habits;
mod recordings;
mod search;
