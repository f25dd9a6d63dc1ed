//! Marks a win, the second round and the end of a lab, for a moment, over the scene.

use std::f32::consts::TAU;

use bevy::prelude::{Local, Res};
use bevy_egui::egui::{self, Color32, FontId, LayerId, Order, Painter, Pos2, Vec2, vec2};

use super::session::LabSession;
use crate::app::layout::RootUi;
use crate::app::widgets::theme;
use crate::lab::{Round, stars};

const CHEER_S: f64 = 2.2;

/// Where the game stands.
#[derive(Clone, Copy, PartialEq)]
struct Standing {
    /// The index of the step, which may be one of free play.
    step: Option<usize>,
    steps_begun: usize,
    is_won: bool,
    is_finished: bool,
    score: u32,
}

#[derive(Default)]
pub struct Cheer {
    last: Option<Standing>,
    /// Its words, its stars, and the time at which it began.
    shown: Option<(String, usize, f64)>,
}

pub fn show(ui: Res<RootUi>, session: Res<LabSession>, mut cheer: Local<Cheer>) {
    let state = &session.state;
    let now = (!state.pages.is_empty()).then(|| Standing {
        step: session.page().map(|(step, _)| step.index),
        steps_begun: state.pages.len(),
        is_won: session.page().is_some_and(|(_, page)| page.is_won),
        is_finished: state.is_finished,
        score: state.score,
    });
    let time = ui.input(|input| input.time);
    let before = std::mem::replace(&mut cheer.last, now);
    if let Some((before, now)) = before.zip(now).filter(|(before, now)| before != now) {
        let occasion = occasion(&session, before, now);
        cheer.shown = occasion.map(|(words, stars)| (words, stars, time));
    }
    cheer.shown.take_if(|(.., began)| time > *began + CHEER_S);
    if let Some((words, stars, began)) = &cheer.shown {
        let area = session.free_area.intersect(ui.max_rect());
        let centre = area.center_top() + vec2(0.0, 0.3 * area.height());
        let painter = ui
            .ctx()
            .layer_painter(LayerId::new(Order::Foreground, "cheer".into()));
        draw(
            painter,
            centre,
            words,
            *stars,
            ((time - began) / CHEER_S) as f32,
        );
        ui.ctx().request_repaint();
    }
}

/// The words and the stars for a change, if it deserves any.
fn occasion(session: &LabSession, before: Standing, now: Standing) -> Option<(String, usize)> {
    let steps = &session.evaluator.lab.steps;
    let second_round = steps.iter().position(|step| step.round == Round::Second);
    if now.is_finished && !before.is_finished {
        Some(("Lab finished!".to_owned(), stars(now.score)))
    } else if now.steps_begun > before.steps_begun && now.step == second_round {
        Some(("Round 2: a harder case".to_owned(), 0))
    } else if now.step == before.step && now.is_won && !before.is_won {
        let words = match now.score.saturating_sub(before.score) {
            0 => "Well done!".to_owned(),
            gain => format!("Well done! +{gain}"),
        };
        Some((words, 1))
    } else {
        None
    }
}

/// `age` runs from 0 to 1.
fn draw(mut painter: Painter, centre: Pos2, words: &str, stars: usize, age: f32) {
    painter.set_opacity((4.0 * (1.0 - age)).min(1.0));
    let flown = 1.0 - (1.0 - age).powi(4);
    for spark in 0..18 * stars {
        let way = Vec2::angled(spark as f32 * 2.4);
        let reach = 70.0 + 22.0 * (spark % 7) as f32;
        let at = centre + way * reach * flown + vec2(0.0, 70.0 * age * age);
        let colour = [theme::GOLD, theme::GOOD, Color32::WHITE][spark % 3];
        painter.circle_filled(at, 5.5 - 3.0 * age, colour);
    }
    for star in 0..stars {
        let across = 92.0 * (star as f32 - (stars - 1) as f32 / 2.0);
        draw_star(
            &painter,
            centre + vec2(across, 0.0),
            44.0 * (0.4 + 8.0 * age).min(1.0),
        );
    }
    let words = painter.layout_no_wrap(words.to_owned(), FontId::proportional(28.0), theme::GOLD);
    let place = egui::Rect::from_center_size(centre + vec2(0.0, 74.0), words.size());
    painter.rect_filled(place.expand2(vec2(16.0, 7.0)), 12, theme::PANEL);
    painter.galley(place.min, words, theme::GOLD);
}

fn draw_star(painter: &Painter, centre: Pos2, radius: f32) {
    let corner = |index: u32| {
        let reach = if index.is_multiple_of(2) {
            radius
        } else {
            0.45 * radius
        };
        centre + Vec2::angled(TAU * (index as f32 / 10.0 - 0.25)) * reach
    };
    let mut star = egui::Mesh::default();
    star.colored_vertex(centre, Color32::from_rgb(255, 240, 180));
    for index in 0..10 {
        star.colored_vertex(corner(index), theme::GOLD);
        star.add_triangle(0, 1 + index, 1 + (index + 1) % 10);
    }
    painter.add(star);
    let outline = (0..10).map(corner).collect();
    painter.add(egui::Shape::closed_line(
        outline,
        (2.0_f32, Color32::from_rgb(150, 100, 20)),
    ));
}
