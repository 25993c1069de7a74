//! The Gregorian calendar, and how `strftime` writes a date in the "C" locale.

/// The members of a `struct tm` from `tm_sec` to `tm_yday`.
pub type Date = [i64; 8];

pub const SECOND: usize = 0;
pub const MINUTE: usize = 1;
pub const HOUR: usize = 2;
pub const DAY: usize = 3;
pub const MONTH: usize = 4;
pub const YEAR: usize = 5;
pub const WEEKDAY: usize = 6;
pub const YEAR_DAY: usize = 7;

/// The least and the greatest value of each member.
pub const NORMAL: [(i64, i64); 8] =
    [(0, 60), (0, 59), (0, 23), (1, 31), (0, 11), (i32::MIN as i64, i32::MAX as i64), (0, 6), (0, 365)];

const DAY_SECONDS: i64 = 86400;
const WEEKDAYS: &str = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday";
const MONTHS: &str = "January February March April May June July August September October November December";

/// From 1970 to the first day of a month, which may lie outside its year.
fn days_until(year: i64, month: i64) -> i64 {
    // In a year that starts in March, the leap day comes last.
    let (year, month) = (1900 + year + (month - 2).div_euclid(12), (month - 2).rem_euclid(12));
    365 * year + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400) + (153 * month + 2) / 5 - 719_468
}

pub fn to_seconds(date: &Date) -> i64 {
    (days_until(date[YEAR], date[MONTH]) + date[DAY] - 1) * DAY_SECONDS
        + date[HOUR] * 3600
        + date[MINUTE] * 60
        + date[SECOND]
}

pub fn from_seconds(seconds: i64) -> Date {
    let (days, rest) = (seconds.div_euclid(DAY_SECONDS), seconds.rem_euclid(DAY_SECONDS));
    let estimate = 70 + (days * 400).div_euclid(146_097);
    let year = (estimate - 1..=estimate + 1).rfind(|&year| days_until(year, 0) <= days).unwrap_or(estimate);
    let month = (0..12).rfind(|&month| days_until(year, month) <= days).unwrap_or(0);
    let (day, year_day) = (days - days_until(year, month) + 1, days - days_until(year, 0));
    [rest % 60, rest / 60 % 60, rest / 3600, day, month, year, (days + 4).rem_euclid(7), year_day]
}

/// The conversions that a conversion stands for.
pub fn expansion(letter: u8) -> Option<&'static str> {
    Some(match letter {
        b'c' => "%a %b %e %H:%M:%S %Y",
        b'D' | b'x' => "%m/%d/%y",
        b'F' => "%Y-%m-%d",
        b'r' => "%I:%M:%S %p",
        b'R' => "%H:%M",
        b'T' | b'X' => "%H:%M:%S",
        b'n' => "\n",
        b't' => "\t",
        _ => return None,
    })
}

/// The members that a conversion reads; `None` if it is not one of [`write`].
pub fn members_of(letter: u8) -> Option<&'static [usize]> {
    Some(match letter {
        b'%' => &[],
        b'S' => &[SECOND],
        b'M' => &[MINUTE],
        b'H' | b'I' | b'k' | b'l' | b'p' | b'P' => &[HOUR],
        b'd' | b'e' => &[DAY],
        b'm' | b'b' | b'B' | b'h' => &[MONTH],
        b'y' | b'Y' | b'C' => &[YEAR],
        b'a' | b'A' | b'u' | b'w' => &[WEEKDAY],
        b'j' => &[YEAR_DAY],
        b'U' | b'W' => &[WEEKDAY, YEAR_DAY],
        b'V' | b'g' | b'G' => &[YEAR, WEEKDAY, YEAR_DAY],
        _ => return None,
    })
}

/// The year and the week of ISO 8601: those of the week's Thursday.
fn iso_week(date: &Date) -> (i64, i64) {
    let thursday = days_until(date[YEAR], 0) + date[YEAR_DAY] + 3 - (date[WEEKDAY] + 6) % 7;
    let thursday = from_seconds(thursday * DAY_SECONDS);
    (thursday[YEAR] + 1900, thursday[YEAR_DAY] / 7 + 1)
}

/// The members that it reads must be normal. `flag` is one of `-`, `_` and `0`.
pub fn write(date: &Date, letter: u8, flag: Option<u8>) -> String {
    let name = |names: &'static str, member: usize| names.split(' ').nth(date[member] as usize).unwrap_or("???");
    let (year, is_morning) = (date[YEAR] + 1900, date[HOUR] < 12);
    let (number, width) = match letter {
        b'a' => return name(WEEKDAYS, WEEKDAY)[..3].to_owned(),
        b'A' => return name(WEEKDAYS, WEEKDAY).to_owned(),
        b'b' | b'h' => return name(MONTHS, MONTH)[..3].to_owned(),
        b'B' => return name(MONTHS, MONTH).to_owned(),
        b'p' => return if is_morning { "AM" } else { "PM" }.to_owned(),
        b'P' => return if is_morning { "am" } else { "pm" }.to_owned(),
        b'S' => (date[SECOND], 2),
        b'M' => (date[MINUTE], 2),
        b'H' | b'k' => (date[HOUR], 2),
        b'I' | b'l' => ((date[HOUR] + 11) % 12 + 1, 2),
        b'd' | b'e' => (date[DAY], 2),
        b'm' => (date[MONTH] + 1, 2),
        b'y' => (year.rem_euclid(100), 2),
        b'Y' => (year, 1),
        b'C' => (year.div_euclid(100), 1),
        b'u' => ((date[WEEKDAY] + 6) % 7 + 1, 1),
        b'w' => (date[WEEKDAY], 1),
        b'j' => (date[YEAR_DAY] + 1, 3),
        b'U' => ((date[YEAR_DAY] + 7 - date[WEEKDAY]) / 7, 2),
        b'W' => ((date[YEAR_DAY] + 7 - (date[WEEKDAY] + 6) % 7) / 7, 2),
        b'V' => (iso_week(date).1, 2),
        b'g' => (iso_week(date).0.rem_euclid(100), 2),
        b'G' => (iso_week(date).0, 1),
        _ => return "%".to_owned(),
    };
    match flag.unwrap_or(if b"ekl".contains(&letter) { b'_' } else { b'0' }) {
        b'-' => number.to_string(),
        b'_' => format!("{number:width$}"),
        _ => format!("{number:0width$}"),
    }
}
