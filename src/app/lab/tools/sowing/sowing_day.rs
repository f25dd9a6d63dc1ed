//! The day of sowing, which is the day on show, and the thermometer that tells its weather.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{Align2, Color32, FontId};
use jiff::civil::Date;

use super::seedbed::Seedbed;
use crate::app::lab::tools::Hands;
use crate::lab::Control;
use crate::model::environment::calendar::{STEPS_PER_DAY, days_between};
use crate::model::environment::{Action, Event};
use crate::model::scenario::Scenario;
use crate::view::{BakedMesh, Material, PropLight, TIMBER};

/// The thermometer's height, as a share of the plot's size.
const HEIGHT: f32 = 0.56;

/// How high a temperature is on a thermometer 1 m tall.
fn level_m(celsius: f64) -> f32 {
    0.44 + 0.011 * celsius.clamp(-12.0, 46.0) as f32
}

fn thermometer(mean_c: f64) -> BakedMesh {
    let mut mesh = BakedMesh::default();
    let paint = |red, green, blue| (Material::Paint, Vec3::new(red, green, blue));
    let at = |height_m| Vec3::new(0.04, height_m, 0.02);
    mesh.add_beam(
        [Vec3::NEG_Z * 0.03, Vec3::new(0.0, 0.9, -0.03)],
        0.04,
        TIMBER,
    );
    let board = Vec3::new(0.24, 0.8, 0.02);
    mesh.add_block(
        Vec3::Y * 0.6,
        board,
        Quat::IDENTITY,
        paint(0.96, 0.96, 0.92),
    );
    for mark in -2..=8 {
        let size = Vec3::new(if mark % 2 == 0 { 0.1 } else { 0.06 }, 0.005, 0.004);
        let centre = at(level_m(f64::from(5 * mark))).with_z(0.011);
        mesh.add_block(centre, size, Quat::IDENTITY, paint(0.1, 0.1, 0.1));
    }
    let spirit = if mean_c < 5.0 {
        paint(0.1, 0.4, 0.9)
    } else {
        paint(0.88, 0.1, 0.08)
    };
    mesh.add_rod([at(0.27), at(0.96)], 0.012, paint(0.75, 0.82, 0.85));
    mesh.add_rod([at(0.27), at(level_m(mean_c))], 0.021, spirit);
    let bulb = [
        (0.0, 0.0),
        (0.012, 0.03),
        (0.04, 0.042),
        (0.068, 0.03),
        (0.08, 0.0),
    ];
    mesh.add_turned(at(0.22), Vec3::Y, &bulb, spirit);
    mesh
}

/// What the last `Warming` up to a day adds.
fn warming_c(events: &[Event], date: Date) -> f64 {
    let warming = |event: &Event| match event.action {
        Action::Warming { degrees_c } if event.date <= date => Some(degrees_c),
        _ => None,
    };
    events.iter().rev().find_map(warming).unwrap_or(0.0)
}

/// The degree-days that the first plot's crop would collect on these days.
fn degree_days(scenario: &Scenario, dates: impl Iterator<Item = Date>) -> f64 {
    let plot = &scenario.plots[0];
    let response = &plot.cultivar.species.development.thermal_response;
    let of_day = |date| {
        let weather = scenario.weather.day(date, scenario.seed)?;
        let warming_c = warming_c(&plot.events, date);
        let steps = (0..STEPS_PER_DAY).map(|step| response.at(weather.step_c(step) + warming_c));
        Some(steps.sum::<f64>() / f64::from(STEPS_PER_DAY))
    };
    dates.filter_map(of_day).sum()
}

/// Its mesh, with the temperature that it shows.
#[derive(Default)]
pub struct Thermometer(Option<(f64, Arc<BakedMesh>)>);

impl Thermometer {
    /// Sets the control to the day on show. Returns that day as it is written.
    pub fn follow_day(
        &mut self,
        hands: &mut Hands,
        bed: &Seedbed,
        sown: &Control,
    ) -> Option<String> {
        let lab = hands.session.evaluator.lab.clone();
        let playback = hands.playback.as_deref()?;
        let scenario = playback.scenario()?.clone();
        // The day that is asked for, which the soil on show may not have reached yet.
        let day =
            days_between(lab.origin, scenario.start()) as f64 + playback.moment().ceil() - 1.0;
        let day = sown.snapped(day);
        if hands.session.set(&sown.name, day) {
            hands.animate();
        }
        let (date, written) = (lab.date(day), lab.shown(day, "date", 0));
        if let Some(weather) = scenario.weather.day(date, scenario.seed) {
            let warming_c = warming_c(&scenario.plots[0].events, date);
            let mean_c = weather.mean_c() + warming_c;
            let [mean, most] =
                [mean_c, weather.tmax_c + warming_c].map(|celsius| lab.shown(celsius, "°C", 0));
            let words = format!("{written}: {mean} on average,\nand {most} at its hottest");
            self.show(hands, bed, mean_c, &words);
        }
        let due = hands.session.stage.as_ref().and_then(|scene| scene.due);
        if let Some((due, edge)) = due.zip(hands.project(bed.beside(0.25, -1.0))) {
            let dates = (day as i64..=due).map(|day| lab.date(day as f64));
            let sum = degree_days(&scenario, dates);
            let due = lab.shown(due as f64, "date", 0);
            let words = format!("From {written} to {due}:\n{sum:.0} degree-days");
            hands.tag(edge, Align2::CENTER_BOTTOM, &words);
        }
        Some(written)
    }

    fn show(&mut self, hands: &mut Hands, bed: &Seedbed, mean_c: f64, words: &str) {
        self.0.take_if(|(shown_c, _)| *shown_c != mean_c);
        let (_, mesh) = self
            .0
            .get_or_insert_with(|| (mean_c, Arc::new(thermometer(mean_c))));
        let foot = Vec3::new(
            bed.area.min.x - 0.2 * bed.size_m,
            0.0,
            0.45 * bed.area.max.y,
        );
        let place = Transform::from_translation(foot)
            .with_rotation(Quat::from_rotation_x(-0.2))
            .with_scale(Vec3::splat(HEIGHT * bed.size_m));
        hands.put(mesh, place, PropLight::Lamp);
        for celsius in [0.0, 20.0, 40.0] {
            if let Some(at) = hands.project(place * Vec3::new(-0.06, level_m(celsius), 0.01)) {
                let font = FontId::proportional(14.0);
                hands
                    .painter()
                    .text(at, Align2::CENTER_CENTER, celsius, font, Color32::BLACK);
            }
        }
        if let Some(top) = hands.project(place * Vec3::Y) {
            hands.tag(top, Align2::CENTER_BOTTOM, words);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::simulation::Simulation;

    #[test]
    fn the_sum_on_show_is_what_the_crop_collects() {
        let scenario = Scenario::load("wheat").unwrap();
        let mut crop = Simulation::new(&scenario);
        for _ in 0..60 {
            crop.step_day();
        }
        let days: Vec<_> = crop.results().plots().next().unwrap().days().collect();
        let collected = days[59].gdd() - days[29].gdd();
        let sum = degree_days(&scenario, days[30..60].iter().map(|day| day.date()));
        assert!(sum > 0.0 && (sum - collected).abs() < 0.1, "{sum}");
    }
}
