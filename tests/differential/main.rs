//! Checks Weald against GCC on generated programs. `docs/testing.md` tells how to run and read these tests.

mod campaign;
mod grammar;
mod heap;
mod mistake;
mod native;
mod random;
mod tools;
mod words;
