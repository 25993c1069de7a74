//! How `printf` writes a floating-point number.

/// A `double` has no more digits that are not zero, on either side of its point.
const MAX_DIGITS: usize = 1100;
const MAX_PRECISION: u64 = 1 << 20;

/// The prefix and the digits of a number that is not negative; `None` where they are not worked out.
pub fn digits(number: f64, letter: u8, precision: Option<u64>, is_alternate: bool) -> Option<(&'static str, String)> {
    if precision.is_some_and(|precision| precision > MAX_PRECISION) {
        return None;
    }
    let places = precision.unwrap_or(6) as usize;
    let (prefix, digits) = match letter.to_ascii_lowercase() {
        _ if number.is_nan() => ("", "nan".to_owned()),
        _ if number.is_infinite() => ("", "inf".to_owned()),
        b'f' => ("", with_point(fixed(number, places), is_alternate)),
        b'e' => {
            let (mantissa, exponent) = scientific(number, places);
            ("", format!("{}e{exponent:+03}", with_point(mantissa, is_alternate)))
        }
        b'g' => ("", general(number, places.max(1), is_alternate)),
        _ => (if letter == b'a' { "0x" } else { "0X" }, hexadecimal(number, precision, is_alternate)),
    };
    Some((prefix, if letter.is_ascii_uppercase() { digits.to_ascii_uppercase() } else { digits }))
}

/// The most characters that any number takes, with its sign.
pub fn longest(letter: u8, precision: Option<u64>, is_long: bool) -> u64 {
    let (whole_digits, exponent_digits) = if is_long { (4933, 4) } else { (309, 3) };
    match letter.to_ascii_lowercase() {
        b'f' => 2 + whole_digits + precision.unwrap_or(6),
        b'e' => 5 + exponent_digits + precision.unwrap_or(6),
        b'g' => 4 + exponent_digits + precision.unwrap_or(6).max(1),
        _ => 8 + exponent_digits + precision.unwrap_or(if is_long { 15 } else { 13 }),
    }
}

fn with_point(digits: String, is_wanted: bool) -> String {
    if is_wanted && !digits.contains('.') { digits + "." } else { digits }
}

fn fixed(number: f64, places: usize) -> String {
    format!("{number:.*}", places.min(MAX_DIGITS)) + &"0".repeat(places.saturating_sub(MAX_DIGITS))
}

fn scientific(number: f64, places: usize) -> (String, i64) {
    let text = format!("{number:.*e}", places.min(MAX_DIGITS));
    let (mantissa, exponent) = text.split_once('e').expect("Rust writes an exponent");
    let mantissa = mantissa.to_owned() + &"0".repeat(places.saturating_sub(MAX_DIGITS));
    (mantissa, exponent.parse().expect("an exponent is a number"))
}

fn general(number: f64, significant: usize, is_alternate: bool) -> String {
    let trim = |digits: String| match digits.contains('.') && !is_alternate {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => with_point(digits, is_alternate),
    };
    match scientific(number, significant - 1) {
        (_, exponent) if (-4..significant as i64).contains(&exponent) => {
            trim(fixed(number, (significant as i64 - 1 - exponent) as usize))
        }
        (mantissa, exponent) => format!("{}e{exponent:+03}", trim(mantissa)),
    }
}

fn hexadecimal(number: f64, precision: Option<u64>, is_alternate: bool) -> String {
    const PLACES: u64 = 13;
    let (biased, fraction) = (number.to_bits() >> 52, number.to_bits() & ((1 << 52) - 1));
    let exponent = if number == 0.0 { 0 } else { biased.max(1) as i64 - 1023 };
    let needed = PLACES - u64::from(fraction.trailing_zeros() / 4).min(PLACES);
    let (places, mantissa) = (precision.unwrap_or(needed), u64::from(biased > 0) << 52 | fraction);
    let (kept, dropped) = (places.min(PLACES) as usize, 4 * (PLACES - places.min(PLACES)));
    let rounding = if dropped == 0 { 0 } else { (1 << (dropped - 1)) - 1 + (mantissa >> dropped & 1) };
    let mut digits =
        format!("{:01$x}", (mantissa + rounding) >> dropped, kept + 1) + &"0".repeat(places as usize - kept);
    if places > 0 || is_alternate {
        digits.insert(1, '.');
    }
    format!("{digits}p{exponent:+}")
}
