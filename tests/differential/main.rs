//! Checks Weald against GCC on generated programs. `docs/testing.md` tells how to run and read these tests.

mod calls;
mod campaign;
mod fuzz;
mod gnu_c;
mod grammar;
mod headers;
mod heap;
mod heap_program;
mod macros;
mod mistake;
mod mutation;
mod native;
mod random;
mod streams;
mod tools;
mod values;
mod words;
