//! What the weather and the season look like at one moment. All thresholds are assumed.

use super::look::WeatherShown;
use crate::math::ease;
use crate::model::environment::calendar::add_days;
use crate::model::environment::sun;
use crate::model::environment::weather::Day;
use crate::model::simulation::Simulation;

/// How many days back snow, puddles and the grass remember.
const MEMORY_DAYS: i64 = 70;
/// The standard deviation of the bell with which days are smoothed, and how far it reaches.
const SMOOTHING_DAYS: (f32, i64) = (5.0, 14);
/// The cloud of a fair day.
const FAIR_CLOUD: f32 = 0.22;

/// The sky, and what it has left on the ground. Shares are from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conditions {
    /// The share of the sky that cloud covers.
    pub cloud: f32,
    /// How hard it rains.
    pub rain: f32,
    /// How hard it snows.
    pub snowfall: f32,
    /// How wet leaves and paths are.
    pub wet: f32,
    pub puddles: f32,
    /// How much of the ground snow covers.
    pub snow: f32,
    /// The night's frost, and the solar hour by which it has melted.
    pub frost: (f32, f32),
    /// 0 for winter's grass and bare woods, and 1 for summer's.
    pub greenness: f32,
    /// How far the woods have turned.
    pub autumn: f32,
    /// Chooses the clouds' shapes: those of near numbers are alike.
    pub cloud_shift: f32,
}

impl Conditions {
    /// A fair summer's day.
    pub const FAIR: Self = Self {
        cloud: FAIR_CLOUD,
        rain: 0.0,
        snowfall: 0.0,
        wet: 0.0,
        puddles: 0.0,
        snow: 0.0,
        frost: (0.0, 0.0),
        greenness: 1.0,
        autumn: 0.0,
        cloud_shift: 0.3,
    };

    /// Those of the moment posed. The land follows the season whichever weather is shown.
    pub fn of(simulation: &Simulation, shown: WeatherShown) -> Self {
        let scenario = simulation.scenario();
        let today = simulation.date();
        let mut memory = Memory::default();
        let days: Vec<(i64, Self)> = (-MEMORY_DAYS..=SMOOTHING_DAYS.1)
            .filter_map(|offset| {
                let date = add_days(today, offset);
                let day = scenario.weather.day(date, scenario.seed)?;
                let place = (scenario.site.latitude, f64::from(date.day_of_year()));
                Some((offset, memory.after(&day, place)))
            })
            .collect();
        // The days are numbered by their middles, from that of the last step done.
        let now = (simulation.day_of_year() + 0.4999).fract() as f32 - 0.5;
        let smoothed = Self {
            cloud_shift: 0.0006 * simulation.day_of_year() as f32,
            ..Self::smoothed(&days, now)
        };
        let land = |sky: Self| Self {
            greenness: smoothed.greenness,
            autumn: smoothed.autumn,
            ..sky
        };
        match (shown, days.iter().find(|(offset, _)| *offset == 0)) {
            (WeatherShown::Smoothed, _) => smoothed,
            (WeatherShown::Daily, Some(&(_, day))) => land(day),
            _ => land(Self::FAIR),
        }
    }

    /// The mean of days around a moment. Nothing falls, since single drops would flicker.
    fn smoothed(days: &[(i64, Self)], now: f32) -> Self {
        let weight =
            |offset: i64| (-0.5 * ((offset as f32 - now) / SMOOTHING_DAYS.0).powi(2)).exp();
        let total: f32 = days.iter().map(|&(offset, _)| weight(offset)).sum();
        if total < 1e-6 {
            return Self::FAIR;
        }
        let mean = |part: fn(&Self) -> f32| {
            let parts = days.iter().map(|(offset, day)| weight(*offset) * part(day));
            parts.sum::<f32>() / total
        };
        Self {
            cloud: mean(|day| day.cloud),
            wet: mean(|day| day.wet),
            snow: mean(|day| day.snow),
            greenness: mean(|day| day.greenness),
            autumn: mean(|day| day.autumn),
            ..Self::FAIR
        }
    }

    /// The frost that is left at a solar hour.
    pub fn frost_at(&self, hour: f32) -> f32 {
        let (frost, melted_h) = self.frost;
        frost * ease(melted_h, melted_h - 2.0, hour)
    }
}

/// What one day leaves to the next.
#[derive(Default)]
struct Memory {
    snow_cm: f64,
    /// Rain that has not yet soaked in.
    standing_mm: f32,
    /// Running means of the temperature, over about ten days and about thirty.
    warmth_c: Option<(f32, f32)>,
}

impl Memory {
    fn after(&mut self, day: &Day, (latitude, day_of_year): (f64, f64)) -> Conditions {
        let mean_c = day.mean_c() as f32;
        let rain_mm = day.rain_mm.unwrap_or(0.0) as f32;
        let is_freezing = f32::from(mean_c < 0.0);
        self.snow_cm = day.snow_after_cm(self.snow_cm);
        self.standing_mm = 0.3 * self.standing_mm + rain_mm * (1.0 - is_freezing);
        let (lately_c, month_c) = self.warmth_c.get_or_insert((mean_c, mean_c));
        *lately_c += (mean_c - *lately_c) / 10.0;
        *month_c += (mean_c - *month_c) / 30.0;

        let clearness = day.radiation_or_estimate_mj(latitude, day_of_year)
            / sun::extraterrestrial_mj(latitude, day_of_year).max(0.1);
        let dimmed = ((0.7 - clearness as f32) / 0.55).clamp(0.0, 1.0);
        let falling = ease(0.0, 4.0, (rain_mm - 1.0).max(0.0).sqrt());
        // Frost goes once the morning has warmed it to a little over freezing.
        let thaw = ((2.0 - day.tmin_c) / (day.tmax_c - day.tmin_c).max(0.1)) as f32;
        Conditions {
            cloud: dimmed.max(ease(0.0, 3.0, rain_mm)),
            rain: falling * (1.0 - is_freezing),
            snowfall: falling.sqrt() * is_freezing,
            wet: ease(0.5, 6.0, self.standing_mm),
            puddles: ease(6.0, 40.0, self.standing_mm).sqrt(),
            snow: ease(0.0, 1.7, self.snow_cm.sqrt() as f32),
            frost: (
                ease(0.5, -3.0, day.tmin_c as f32),
                if thaw < 1.0 { 7.0 + 5.0 * thaw } else { 30.0 },
            ),
            greenness: ease(1.0, 13.0, *lately_c),
            autumn: ease(0.5, 2.5, *month_c - *lately_c) * ease(21.0, 14.0, *lately_c),
            cloud_shift: 0.377 * day_of_year as f32 % 1.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::wheat;

    fn day(tmin_c: f64, tmax_c: f64, rain_mm: f64, radiation_mj: f64) -> Day {
        Day {
            tmin_c,
            tmax_c,
            rain_mm: Some(rain_mm),
            radiation_mj: Some(radiation_mj),
            sunshine_h: None,
            is_filled: false,
        }
    }

    fn after(days: &[Day]) -> Conditions {
        let mut memory = Memory::default();
        let seen = days.iter().map(|day| memory.after(day, (35.0, 100.0)));
        seen.fold(Conditions::FAIR, |_, last| last)
    }

    #[test]
    fn cloud_follows_radiation_and_puddles_outlast_the_rain() {
        let (bright, dull) = (day(10.0, 22.0, 0.0, 25.0), day(10.0, 22.0, 0.0, 6.0));
        assert!(after(&[bright]).cloud < 0.1 && after(&[dull]).cloud > 0.9);
        let storm = day(10.0, 15.0, 50.0, 4.0);
        assert!(after(&[storm]).rain > 0.9);
        let next = after(&[storm, bright]);
        assert!(next.rain == 0.0 && next.puddles > 0.2);
        assert_eq!(after(&[storm, bright, bright, bright]).puddles, 0.0);
    }

    #[test]
    fn snow_lies_until_a_thaw_and_frost_until_the_morning_warms() {
        let (fall, cold) = (day(-8.0, -1.0, 6.0, 4.0), day(-9.0, 1.0, 0.0, 15.0));
        assert!(after(&[fall]).snowfall > 0.5 && after(&[fall]).rain == 0.0);
        assert_eq!(after(&[fall, cold, cold]).snow, 1.0);
        let thaw = after(&[fall, day(-3.0, 14.0, 0.0, 15.0)]);
        assert_eq!(thaw.snow, 0.0);
        assert_eq!([thaw.frost_at(6.0), thaw.frost_at(12.0)], [1.0, 0.0]);
    }

    #[test]
    fn smoothed_weather_never_jumps_and_the_grass_greens_in_spring() {
        let mut simulation = Simulation::new(&wheat("2008-10-15", 100.0));
        let mut seen = Vec::new();
        for step in (4..200 * 8).step_by(4) {
            simulation.run_to(step);
            let shown = [WeatherShown::Daily, WeatherShown::Smoothed];
            seen.push(shown.map(|shown| Conditions::of(&simulation, shown)));
        }
        let [daily, smoothed] = [0, 1].map(|shown| {
            let changes = seen
                .windows(2)
                .map(|pair| (pair[0][shown].cloud - pair[1][shown].cloud).abs());
            changes.fold(0.0, f32::max)
        });
        assert!(daily > 0.4 && smoothed < 0.04, "{daily} {smoothed}");
        assert!(seen[190][0].greenness < 0.2 && seen[398][0].greenness > 0.9);
    }
}
