//! The time of day after a date: `14:30`, `2:30:05 PM +05:30`. Text comes in lower case.

use jiff::civil::Time;
use jiff::tz::Offset;

use super::text::is_digits;

pub(super) fn parse_time(text: &str) -> Option<(Time, Option<Offset>)> {
    let end = text
        .find(|c: char| !c.is_ascii_digit() && !matches!(c, ':' | '.' | ','))
        .unwrap_or(text.len());
    let (clock, rest) = text.split_at(end);
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, "0"));
    let parts: Vec<i8> = clock.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (hour, minute, second) = match (parts.as_slice(), fraction) {
        (&[hour, minute], "0") => (hour, minute, 0),
        (&[hour, minute, second], _) if is_digits(fraction) => (hour, minute, second),
        _ => return None,
    };
    let nanosecond = format!("{fraction:0<9.9}").parse().ok()?;

    let rest = rest.trim_start();
    let half = [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)];
    let (hour, zone) = match half
        .iter()
        .find_map(|(word, hours)| Some((hours, rest.strip_prefix(word)?)))
    {
        Some((hours, zone)) if (1..=12).contains(&hour) => (hour % 12 + hours, zone.trim_start()),
        Some(_) => return None,
        None => (hour, rest),
    };
    let offset = if zone.is_empty() { None } else { Some(parse_offset(zone)?) };
    Some((Time::new(hour, minute, second, nanosecond).ok()?, offset))
}

/// Not names such as `CST` and `IST`, which each stand for several offsets.
fn parse_offset(text: &str) -> Option<Offset> {
    if matches!(text, "z" | "utc" | "gmt") {
        return Some(Offset::UTC);
    }
    let text = text.strip_prefix("utc").or_else(|| text.strip_prefix("gmt")).unwrap_or(text);
    let (sign, amount) = text
        .strip_prefix('+')
        .map(|rest| (1, rest))
        .or(text.strip_prefix('-').map(|rest| (-1, rest)))?;
    let (hours, minutes) = match amount.split_once(':') {
        Some(parts) => parts,
        None if amount.len() == 4 => amount.split_at_checked(2)?,
        None => (amount, "0"),
    };
    let part = |text: &str, end: i32| {
        text.parse::<i32>().ok().filter(|value| is_digits(text) && *value < end)
    };
    Offset::from_seconds(sign * (part(hours, 24)? * 3600 + part(minutes, 60)? * 60)).ok()
}
