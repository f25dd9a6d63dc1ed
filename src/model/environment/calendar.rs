//! Whole days between dates, and the steps of a day.

use jiff::SignedDuration;
use jiff::civil::Date;

/// Growth steps in a day: each is three hours.
pub const STEPS_PER_DAY: u32 = 8;

/// The date `days` after `date`.
pub fn add_days(date: Date, days: i64) -> Date {
    date.saturating_add(SignedDuration::from_hours(24 * days))
}

/// Days from `from` to `to`; negative where `to` is the earlier.
pub fn days_between(from: Date, to: Date) -> i64 {
    to.duration_since(from).as_hours() / 24
}
