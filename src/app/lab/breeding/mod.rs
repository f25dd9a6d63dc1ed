//! The nursery in the window: the student flags two plots, and crosses them.

mod flags;
mod pedigree;
mod plate;
mod row;
mod sketch;
mod tags;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::session::Phase;
use super::tools::{Hands, ToolSystems};
use crate::lab::{Move, Nursery};
use flags::Flags;
use row::Row;

/// The days that pass in a second, from a prediction to the day on which parents are picked.
const DAYS_PER_S: f64 = 12.0;

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, breed.in_set(ToolSystems));
}

/// What the student has done in this generation.
#[derive(Default)]
struct Breeder {
    flags: Flags,
    /// The plot that is looked at closely.
    inspected: Option<usize>,
    /// Whether a cross was asked for with a flag still free.
    was_hasty: bool,
}

fn breed(mut hands: Hands, mut breeder: Local<Breeder>) {
    let phase = hands.session.phase();
    let Some((step, page)) = hands.session.page().filter(|_| phase != Phase::Between) else {
        return;
    };
    let Some(nursery) = page.nursery.clone() else {
        return;
    };
    // The tags name the plots, whose signs would be seen edge-on.
    hands.field.signs = false;
    let is_over = phase == Phase::Reviewing && page.is_done && step.points > 0;
    let Some(row) = Row::on_show(&hands, nursery.plots.len()) else {
        return;
    };
    if hands.is_afresh() {
        *breeder = default();
    }
    let seen = match breeder.inspected {
        Some(plot) => plot..=plot,
        None if is_over => winner_and_checks(&nursery),
        None => 0..=nursery.plots.len() - 1,
    };
    row.look_at(&mut hands, &seen);
    if phase == Phase::Growing && hands.session.held.is_none() {
        breeder.flags.show_pollen(&mut hands, &row);
    }
    if matches!(phase, Phase::Predicting | Phase::Growing) || grow_to_the_day(&mut hands) {
        return;
    }
    if !is_over {
        pick_parents(&mut hands, &mut breeder, &nursery, &row);
    }
    let chart = breeder
        .inspected
        .is_none()
        .then(|| pedigree::show(&hands, &nursery));
    let ceiling = chart
        .flatten()
        .map_or(hands.session.free_area.top(), |chart| chart.bottom());
    for place in seen {
        let tag = tags::Tag {
            plot: &nursery.plots[place],
            flag: breeder.flags.colour_on(place),
            is_close: breeder.inspected.is_some(),
            is_over,
            ceiling,
        };
        if tag.show(&hands, &row, place) {
            breeder.inspected = breeder.inspected.xor(Some(place));
            hands.animate();
        }
    }
}

/// The places of the best line, and of the old kinds that stand beside it at the end.
fn winner_and_checks(nursery: &Nursery) -> std::ops::RangeInclusive<usize> {
    let best = nursery.plots.iter().position(|plot| plot.is_best);
    let checks = nursery.plots.iter().filter(|plot| plot.is_check).count();
    best.map_or(0..=nursery.plots.len() - 1, |best| best..=best + checks)
}

/// Lets the days pass that a prediction held back. Returns whether they still do.
fn grow_to_the_day(hands: &mut Hands) -> bool {
    let (Some(scene), Some(playback)) = (&hands.session.stage, &mut hands.playback) else {
        return true;
    };
    let wanted = hands.session.moment(playback.subject(), scene.day);
    let is_early = playback.moment() < wanted.min(playback.end().unwrap_or(wanted));
    if is_early {
        playback.speed = DAYS_PER_S;
        playback.playing = true;
        hands.animate();
    }
    is_early
}

fn pick_parents(hands: &mut Hands, breeder: &mut Breeder, nursery: &Nursery, row: &Row) {
    let before = Vec::from_iter(breeder.flags.places());
    breeder.flags.handle(hands, row, &nursery.plots);
    if breeder.flags.places().ne(before) {
        hands.animate();
    }
    let parents: Vec<_> = breeder
        .flags
        .places()
        .map(|at| &nursery.plots[at])
        .collect();
    let words = match parents[..] {
        [a, b] => format!("Parents: {} and {}.", a.name, b.name),
        [a] => format!("{} is one parent. Tap a second plot.", a.name),
        _ if breeder.was_hasty => "First tap two plots, or press their numbers.".to_owned(),
        _ => "Tap two plots to flag them as parents.".to_owned(),
    };
    if hands.prompt(&words, Some("Cross them")) {
        breeder.was_hasty = true;
        if let [a, b] = parents[..] {
            breeder.inspected = None;
            hands.session.play(Move::Cross(a.number, b.number));
        }
    }
}
