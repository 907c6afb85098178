//! Which period each label of a sheet means: a number, a name from the settings, or a date.

use super::Loader;
use crate::files::spelling::likeness;
use crate::tables::edit::natural;
use crate::tables::spec::PERIODS;
use crate::tables::text::{count, fold, quote};

const CALENDAR: [&str; 19] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec", "mon", "tue", "wed", "thu",
    "fri", "sat", "sun",
];
const LONG_CALENDAR: &str = "january february march april june july august september sept october november december \
                             monday tuesday wednesday thursday friday saturday sunday";

/// If a heading could be a period's, the form that it has: "Week 3" and "Week 14" share one, as do all months.
/// A horizon's headings have one form, so that "Cost 2026" beside them is not taken for another period.
pub fn form(heading: &str) -> Option<String> {
    let is_calendar = |word: &str| CALENDAR.into_iter().chain(LONG_CALENDAR.split(' ')).any(|known| known == word);
    let letters = fold(heading).replace(|c: char| c.is_ascii_digit(), "");
    if is_calendar(&letters) {
        Some("month or day".into())
    } else {
        heading.contains(|c: char| c.is_ascii_digit()).then_some(letters)
    }
}

/// The number in "3", "P3" or "Week 3".
fn numbered(label: &str) -> Option<usize> {
    let word = fold(label.trim_end_matches(|c: char| c.is_ascii_digit()));
    let counts =
        ["", "p", "t", "w", "wk", "kw", "m", "d", "period", "week", "month", "day", "demand"].contains(&word.as_str());
    let digits = label.trim_start_matches(|c: char| !c.is_ascii_digit());
    digits.parse().ok().filter(|number| counts && (1..=crate::tables::limits::PERIODS).contains(number))
}

impl Loader<'_, '_> {
    /// Each label's period, from 0. Sets the number of periods and their names, where the files have not.
    /// `wide` labels stand across the top, so they are all there and in order.
    pub(super) fn periods(&mut self, labels: &[&str], wide: bool) -> Result<Vec<usize>, String> {
        let settings = self.book.settings().ok_or("this planner has no periods")?;
        let (index, table) = (settings.table, settings.declaration());
        let stated = self.book.periods().filter(|_| self.fresh.contains(&index));
        let names: Vec<Option<String>> =
            (0..self.book.periods().unwrap_or(0)).map(|p| self.book.period_name(p).map(likeness)).collect();
        let by_name: Option<Vec<usize>> =
            labels.iter().map(|label| names.iter().position(|name| *name == Some(likeness(label)))).collect();
        let by_number: Option<Vec<usize>> =
            labels.iter().map(|label| numbered(label).map(|number| number - 1)).collect();
        let most = if wide { Some(labels.len()) } else { stated };
        let by_number = by_number.filter(|periods| {
            periods.iter().all(|&period| most.is_none_or(|most| period < most))
                && (most.is_some() || periods.contains(&0))
        });
        let unnamed = by_name.is_none() && by_number.is_none();
        let periods = by_name.or(by_number).unwrap_or_else(|| {
            let mut order = labels.to_vec();
            if !wide
                && labels.iter().all(|label| {
                    numbered(label).is_some()
                        || label.split('-').next().is_some_and(|year| year.len() == 4 && year.parse::<u16>().is_ok())
                })
            {
                order.sort_by_key(|label| natural(label));
            }
            labels.iter().map(|label| order.iter().position(|other| other == label).unwrap_or(0)).collect()
        });
        if let Some(twice) = (0..periods.len()).find(|&at| periods[..at].contains(&periods[at])) {
            return Err(format!("the period {} appears twice", quote(labels[twice])));
        }
        let found = if wide || unnamed {
            labels.len()
        } else {
            stated.unwrap_or(periods.iter().max().map_or(0, |last| last + 1))
        };
        if let Some(stated) = stated.filter(|&stated| stated != found) {
            return Err(format!("this has {}, but the horizon has {stated}", count(found, "period")));
        }
        if unnamed && stated.is_some() && names.iter().any(Option::is_some) {
            let stranger = labels.iter().find(|label| !names.contains(&Some(likeness(label)))).unwrap_or(&"");
            return Err(format!("{} is not the name of a period", quote(stranger)));
        }
        self.book.put(index, 0, table.position(PERIODS), found.to_string());
        self.fresh.push(index);
        for (label, &period) in labels.iter().zip(&periods).filter(|_| unnamed && table.spread.is_some()) {
            self.book.put(index, 0, table.columns.len() + period, *label);
        }
        Ok(periods)
    }
}
