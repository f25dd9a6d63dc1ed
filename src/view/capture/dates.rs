//! The moments that a recording passes through, from its ends or from its camera's keyframes.

use super::preset::{Staging, own_season};
use crate::input::{Problem, Result};
use crate::model::environment::calendar::{add_days, days_between};
use crate::model::scenario::{CameraPlan, Keyframe, KeyframeDate};
use crate::model::subject::{Subject, Timeline};

/// Two moments or more, in days or growth cycles, that a recording reaches at equal intervals.
#[derive(Clone, Debug, PartialEq)]
pub struct Moments(Vec<f64>);

impl Moments {
    /// What the user asks for. Each of the `ends` is the name of a flag or a box, and its text, which may
    /// be empty. They overrule a preset's own season and the dates of a camera's keyframes.
    pub fn asked(
        whole: &Timeline,
        staging: Option<&Staging>,
        camera: Option<&CameraPlan>,
        ends: [(&str, &str); 2],
    ) -> Result<Self> {
        match (staging, camera) {
            (Some(staging), _) => {
                let chosen = staging.timeline(whole)?;
                Self::within(&chosen, own_season(&chosen), ends)
            }
            (_, Some(camera)) if ends.iter().all(|(_, text)| text.is_empty()) => {
                Self::of_camera(whole, camera)
            }
            _ => Self::within(whole, whole.span(), ends),
        }
    }

    /// Time runs evenly between the `ends` of [`Self::asked`], or those of the `span` where they are empty.
    pub fn within(timeline: &Timeline, span: (f64, f64), ends: [(&str, &str); 2]) -> Result<Self> {
        let read = |(place, text): (&str, &str), default: f64| match text {
            "" => Ok(default),
            _ => timeline.moment(text).map_err(|problem| problem.at(place)),
        };
        let (from, to) = (read(ends[0], span.0)?, read(ends[1], span.1)?);
        Self::between(timeline, from, to).map_err(|problem| problem.at(ends[1].0))
    }

    pub(super) fn between(timeline: &Timeline, from: f64, to: f64) -> Result<Self> {
        if to < from {
            let [from, to] = [from, to].map(|moment| timeline.name_of(moment));
            return Err(Problem::new(
                format_args!("the recording would run backwards, from {from} to {to}"),
                "swap its start and its end",
            ));
        }
        Ok(Self(vec![from, to]))
    }

    /// Time follows a camera's keyframes. Where they have no dates, it runs through the whole life.
    pub(super) fn of_camera(timeline: &Timeline, camera: &CameraPlan) -> Result<Self> {
        let mut earlier = f64::MIN;
        for (number, keyframe) in (1..).zip(&camera.keyframes) {
            let Some(date) = keyframe.date else { continue };
            let place = format!("keyframe {number} of the camera `{}`", camera.name);
            let moment = timeline.moment(&date.to_string());
            let moment = moment.map_err(|problem| problem.at(&place))?;
            if moment < std::mem::replace(&mut earlier, moment) {
                let cause = "its date is earlier than that of the keyframe before it";
                return Err(Problem::new(cause, "put them in order of date").at(place));
            }
        }
        let (first, last) = timeline.span();
        if camera.keyframes.iter().all(|own| own.date.is_none()) {
            return Self::between(timeline, first, last);
        }
        let mut moments = keyframe_moments(&timeline.subject(), &camera.keyframes, (first, last));
        if let [only] = moments[..] {
            moments.push(last.max(only));
        }
        Ok(Self(moments))
    }

    /// The moment a share of the way through the recording.
    pub fn at(&self, share: f64) -> f64 {
        let place = share * (self.0.len() - 1) as f64;
        let index = (place as usize).min(self.0.len() - 2);
        let (from, to) = (self.0[index], self.0[index + 1]);
        (from + (place - index as f64) * (to - from)).min(to)
    }

    pub fn last(&self) -> f64 {
        self.0[self.0.len() - 1]
    }
}

/// The date that a keyframe stores for a moment.
pub fn keyframe_date(subject: &Subject, moment: f64) -> KeyframeDate {
    match subject.scenario() {
        Some(scenario) => KeyframeDate::Day(add_days(
            scenario.start(),
            (moment.ceil() as i64 - 1).max(0),
        )),
        None => KeyframeDate::Count((moment * 8.0).round() as f32 / 8.0),
    }
}

/// The reverse of [`keyframe_date`]; a tree has no moment for a day.
pub fn keyframe_moment(subject: &Subject, keyframe: &Keyframe) -> Option<f64> {
    let end_of = |date| Some((days_between(subject.scenario()?.start(), date) + 1) as f64);
    match (keyframe.date?, subject.scenario()) {
        (KeyframeDate::Day(date), _) => end_of(date),
        (KeyframeDate::Count(days), Some(scenario)) => {
            Some(end_of(scenario.first_sowing())? + f64::from(days))
        }
        (KeyframeDate::Count(cycles), None) => Some(cycles.into()),
        (KeyframeDate::Unreadable, _) => None,
    }
}

/// Each keyframe's moment. Without a date, the first and the last are at the ends of the `span`,
/// and others are spread evenly between their neighbours.
pub fn keyframe_moments(subject: &Subject, keyframes: &[Keyframe], span: (f64, f64)) -> Vec<f64> {
    let dated = keyframes.iter().map(|own| keyframe_moment(subject, own));
    let mut known: Vec<Option<f64>> = dated.collect();
    let first = known.iter().flatten().copied().fold(span.0, f64::min);
    let last = known.iter().flatten().copied().fold(span.1, f64::max);
    for (index, end) in [(0, first), (keyframes.len().saturating_sub(1), last)] {
        if let Some(moment) = known.get_mut(index) {
            moment.get_or_insert(end);
        }
    }
    let fixed = || {
        (0u16..)
            .zip(&known)
            .filter_map(|(at, own)| Some((f64::from(at), (*own)?)))
    };
    let spread = |index: f64| {
        let (before, from) = fixed().take_while(|(at, _)| *at <= index).last()?;
        let (after, to) = fixed().find(|(at, _)| *at >= index)?;
        Some(from + (to - from) * (index - before) / (after - before).max(1.0))
    };
    (0..known.len())
        .filter_map(|index| spread(index as f64))
        .collect()
}
