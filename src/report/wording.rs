//! Words that several parts of a report share.

use crate::outcome::Engine;

pub fn engine(engine: Engine) -> &'static str {
    match engine {
        Engine::Forest => "forest",
        Engine::Paths => "paths",
    }
}

/// As in "1 byte" and "2 bytes".
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
