//! Dates, which cells hold as year-month-day since no other order is safe to guess.

use super::text::quote;
use super::{Fault, Record};

/// `None` for a blank cell, and for a bad one, which is added to `faults`.
pub fn date(row: Record, id: &str, faults: &mut Vec<Fault>) -> Option<time::Date> {
    let text = Some(row.text(id)).filter(|text| !text.is_empty())?;
    let parts: Option<Vec<u16>> = text.split('-').map(|part| part.parse().ok()).collect();
    let date = match parts.as_deref() {
        Some(&[year @ 1000..=8999, month @ 1..=12, day @ 1..=31]) => time::Month::try_from(month as u8)
            .and_then(|month| time::Date::from_calendar_date(year.into(), month, day as u8))
            .ok(),
        _ => None,
    };
    faults.extend(date.is_none().then(|| row.fault(id, format!("{} is not a date such as 2027-01-04", quote(text)))));
    date
}
