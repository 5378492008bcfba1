//! Durations, timers and the clock.

use core::{fmt, time::Duration};

use serde::{Deserialize, Serialize};

use crate::wire::{EncodeError, Value, Writer};

/// The unit of an [`Interval`] on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// Minutes.
    Minutes = 0,
    /// Seconds.
    Seconds = 1,
    /// Tenths of a second.
    Tenths = 2,
}

impl TimeUnit {
    const fn millis(self) -> u32 {
        match self {
            Self::Minutes => 60_000,
            Self::Seconds => 1_000,
            Self::Tenths => 100,
        }
    }
}

/// A duration of up to 255 minutes (TS 102 223 §8.8).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    /// How long. It is rounded up to a whole number of units.
    pub duration: Duration,
    /// `None` picks seconds, or tenths or minutes where seconds will not do.
    pub unit: Option<TimeUnit>,
}

impl From<Duration> for Interval {
    fn from(duration: Duration) -> Self {
        Self { duration, unit: None }
    }
}

impl Value for Interval {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let [unit, count] = Value::read(bytes)?;
        let unit =
            *[TimeUnit::Minutes, TimeUnit::Seconds, TimeUnit::Tenths].get(usize::from(unit))?;
        let duration = Duration::from_millis(unit.millis().into()) * count.into();
        Some(Self { duration, unit: Some(unit) })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        let millis = self.duration.as_millis();
        let unit = self.unit.unwrap_or(match millis {
            ..=25_500 if !millis.is_multiple_of(1_000) => TimeUnit::Tenths,
            ..=255_000 => TimeUnit::Seconds,
            _ => TimeUnit::Minutes,
        });
        match u8::try_from(millis.div_ceil(unit.millis().into())) {
            Ok(count @ 1..) => out.bytes(&[unit as u8, count]),
            _ => Err(EncodeError::Range("a duration is 1 to 255 minutes, seconds or tenths")),
        }
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.duration)
    }
}

/// One of the terminal's timers, 1 to 8 (TS 102 223 §8.37).
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct TimerId(pub u8);

impl fmt::Display for TimerId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
newtype_value!(TimerId);

/// The time on a timer: whole seconds, up to 24 hours (TS 102 223 §8.38).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TimerValue(pub Duration);

impl TimerValue {
    /// The longest that a timer runs.
    pub const MAX: Duration = Duration::from_secs(24 * 3600);

    fn parts(self) -> [u64; 3] {
        let seconds = self.0.as_secs().saturating_add(u64::from(self.0.subsec_nanos() > 0));
        [seconds / 3600, seconds / 60 % 60, seconds % 60]
    }
}

impl From<Duration> for TimerValue {
    fn from(duration: Duration) -> Self {
        Self(duration)
    }
}

/// Two decimal digits, the tens in the low half (GSM 03.40 §9.2.3.11).
fn from_semi_octets(byte: u8) -> Option<u8> {
    (byte & 0xF < 10 && byte >> 4 < 10).then(|| (byte & 0xF) * 10 + (byte >> 4))
}

fn to_semi_octets(number: u8) -> u8 {
    ((number % 10) << 4) | (number / 10 % 10)
}

impl Value for TimerValue {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let [hours, minutes, seconds] = <[u8; 3]>::read(bytes)?.map(from_semi_octets);
        let seconds = (u64::from(hours?) * 60 + u64::from(minutes?)) * 60 + u64::from(seconds?);
        Some(Self(Duration::from_secs(seconds)))
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        if self.0 > Self::MAX {
            return Err(EncodeError::Range("a timer runs for 24 hours at most"));
        }
        out.bytes(&self.parts().map(|part| to_semi_octets(part as u8)))
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [hours, minutes, seconds] = self.parts();
        write!(f, "{hours:02}:{minutes:02}:{seconds:02}")
    }
}

/// A local date and time (TS 102 223 §8.39, GSM 03.40 §9.2.3.11).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DateTime {
    /// The last two digits of the year.
    pub year: u8,
    /// 1 to 12.
    pub month: u8,
    /// 1 to 31.
    pub day: u8,
    /// 0 to 23.
    pub hour: u8,
    /// 0 to 59.
    pub minute: u8,
    /// 0 to 59.
    pub second: u8,
    /// Quarters of an hour ahead of GMT, if the terminal knows.
    pub zone: Option<i8>,
}

const DAY: u64 = 24 * 3600;

/// Every fourth year is a leap year from 2000 to 2099, which is all that two digits can say.
fn days_in(year: u8, month: u8) -> u64 {
    match month {
        2 => 28 + u64::from(year.is_multiple_of(4)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

fn months() -> impl Iterator<Item = (u8, u8)> {
    (0..100).flat_map(|year| (1..=12).map(move |month| (year, month)))
}

impl DateTime {
    /// The time in GMT that lies this long after the start of 2000. It wraps after 2099.
    pub fn from_2000(elapsed: Duration) -> Self {
        let seconds = elapsed.as_secs() % (36_525 * DAY);
        let mut days = seconds / DAY;
        let mut now = Self::default();
        for (year, month) in months() {
            (now.year, now.month) = (year, month);
            let Some(later) = days.checked_sub(days_in(year, month)) else { break };
            days = later;
        }
        let [hour, minute, second] =
            TimerValue(Duration::from_secs(seconds % DAY)).parts().map(|part| part as u8);
        Self { day: days as u8 + 1, hour, minute, second, ..now }
    }

    /// How long after the start of 2000, in GMT, this time is. Use it to compare and subtract.
    pub fn since_2000(&self) -> Duration {
        let earlier = months().take_while(|&month| month < (self.year, self.month));
        let days = earlier.map(|(year, month)| days_in(year, month)).sum::<u64>();
        let hours = (days + u64::from(self.day.saturating_sub(1))) * 24 + u64::from(self.hour);
        let local = (hours * 60 + u64::from(self.minute)) * 60 + u64::from(self.second);
        Duration::from_secs(local.saturating_add_signed(-900 * i64::from(self.zone.unwrap_or(0))))
    }
}

/// The start of 2000, in GMT.
impl Default for DateTime {
    fn default() -> Self {
        Self { year: 0, month: 1, day: 1, hour: 0, minute: 0, second: 0, zone: Some(0) }
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { year, month, day, hour, minute, second, zone } = *self;
        write!(f, "{year:02}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")?;
        let Some(zone) = zone else { return Ok(()) };
        let (sign, quarters) = (if zone < 0 { '-' } else { '+' }, zone.unsigned_abs());
        write!(f, " {sign}{:02}:{:02}", quarters / 4, quarters % 4 * 15)
    }
}

impl Value for DateTime {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let [year, month, day, hour, minute, second] =
            <[u8; 6]>::read(bytes)?.map(from_semi_octets);
        let zone = match u8::read(bytes)? {
            0xFF => None,
            byte if byte & 0x08 == 0 => Some(from_semi_octets(byte)? as i8),
            byte => Some(-(from_semi_octets(byte & !0x08)? as i8)),
        };
        let (year, month, day) = (year?, month?, day?);
        Some(Self { year, month, day, hour: hour?, minute: minute?, second: second?, zone })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        let Self { year, month, day, hour, minute, second, zone } = *self;
        out.bytes(&[year, month, day, hour, minute, second].map(to_semi_octets))?;
        out.byte(
            zone.map_or(0xFF, |zone| to_semi_octets(zone.unsigned_abs()) | u8::from(zone < 0) << 3),
        )
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
