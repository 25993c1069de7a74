//! Times and sizes as users write them.

use std::time::Duration;

/// More than anyone waits, and little enough that no sum of times overflows.
const MAX_SECONDS: f64 = 1e9;

/// As in BenchExec, `GB` is a power of ten.
const SIZE_UNITS: [(&[&str], u64); 9] = [
    (&["", "b"], 1),
    (&["k", "kb"], 1_000),
    (&["m", "mb"], 1_000_000),
    (&["g", "gb"], 1_000_000_000),
    (&["t", "tb"], 1_000_000_000_000),
    (&["kib"], 1 << 10),
    (&["mib"], 1 << 20),
    (&["gib"], 1 << 30),
    (&["tib"], 1 << 40),
];

pub fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    match split_unit(text) {
        Some((seconds, "" | "s")) => Ok(Duration::from_secs_f64(seconds.min(MAX_SECONDS))),
        _ => Err("expected a positive number of seconds, such as 60 or 0.5"),
    }
}

pub fn parse_size(text: &str) -> Result<u64, &'static str> {
    let bytes = split_unit(text).and_then(|(number, unit)| {
        let (_, factor) = SIZE_UNITS.iter().find(|(names, _)| names.contains(&unit.to_lowercase().as_str()))?;
        Some((number * *factor as f64) as u64)
    });
    bytes.ok_or("expected a positive number of bytes, or a size such as 500MB, 4GB or 2GiB")
}

/// A positive number, and the letters after it.
fn split_unit(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    Some((number.trim_end().parse().ok().filter(|&number| number > 0.0)?, unit))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_decimal_and_binary_units() {
        assert_eq!(parse_size("15000000000"), Ok(15_000_000_000));
        assert_eq!(parse_size("1.5 GB"), Ok(1_500_000_000));
        assert_eq!(parse_size("2mib"), Ok(2 << 20));
    }

    #[test]
    fn times_may_be_fractional_or_huge() {
        assert_eq!(parse_seconds("0.25"), Ok(Duration::from_millis(250)));
        assert_eq!(parse_seconds("1e400"), Ok(Duration::from_secs_f64(MAX_SECONDS)));
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "0", "-1", "nan", "inf", "GB", "4 parsecs", "1,5"] {
            assert!(parse_size(text).is_err() && parse_seconds(text).is_err(), "{text}");
        }
    }
}
