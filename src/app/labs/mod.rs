//! The window while a lab is played: the step on the left, the scene, and the notebook on the right.

mod notebook;
mod session;
mod step;
mod tools;
mod worker;

use std::sync::Arc;

use bevy_egui::egui::{self, Color32, Key, Panel, RichText, Ui};
pub use session::Session;
use step::Keys;
use worker::Order;
pub use worker::Paper;

use super::dialog::Purpose;
use super::scene::Scene;
use super::start::{Start, number_key};
use super::viewer::Viewer;
use super::{files, overlay, settings, theme, timeline};
use crate::input::{Result, printable};
use crate::lab::{Lab, LabEvaluator, Task, stars};
use crate::model::simulation::Playback;

/// Starts or resumes a lab, for the student and the class of the settings.
pub fn begin(lab: Arc<Lab>, viewer: &mut Viewer) -> Result<()> {
    let evaluator = LabEvaluator::new(lab, viewer.settings.class)?;
    files::require_nothing_lost(viewer)?;
    viewer.lab = Some(Session::new(evaluator, &viewer.settings.student));
    (
        viewer.start,
        viewer.tour,
        viewer.library.is_open,
        viewer.is_opening,
    ) = (None, None, false, false);
    (viewer.plot, viewer.plant, viewer.look.paint) = (0, 0, Default::default());
    settings::keep(viewer);
    Ok(())
}

/// Draws the lab.
pub fn draw(ui: &mut Ui, scene: &mut Scene, viewer: &mut Viewer, playback: &mut Playback) {
    let Some(mut session) = viewer.lab.take() else {
        return;
    };
    session
        .tend(viewer, playback)
        .unwrap_or_else(|problem| viewer.report(Err(problem)));
    // A slider keeps the focus, and Enter should still mean the green button; on any other button it means that one.
    let is_on_button = ui
        .memory(|memory| memory.focused())
        .and_then(|id| ui.ctx().read_response(id))
        .is_some_and(|focused| !focused.sense.senses_drag());
    let is_entered = !is_on_button
        && !ui.ctx().text_edit_focused()
        && !viewer.dialog.is_open()
        && ui.input(|input| input.key_pressed(Key::Enter));
    let keys = Keys {
        are_free: viewer.has_keys || is_entered,
        number: number_key(ui, viewer),
    };
    Panel::top("lab bar")
        .frame(theme::panel())
        .show_inside(ui, |ui| ui.horizontal(|ui| bar(ui, &mut session, viewer)));
    let width = (0.3 * ui.available_width()).clamp(300.0, 400.0);
    Panel::left("step")
        .exact_size(width)
        .resizable(false)
        .frame(theme::panel().inner_margin(14))
        .show_inside(ui, |ui| panel(ui, &mut session, keys, viewer, playback));
    if viewer.trees.is_none() && session.stage.is_some() {
        Panel::bottom("timeline")
            .frame(theme::panel())
            .show_inside(ui, |ui| timeline::show(ui, viewer, playback));
        timeline::shortcuts(
            |key| key != Key::L && keys.pressed(ui, key),
            viewer,
            playback,
        );
    }
    if notebook::latest(&session).is_some() {
        super::layout::side(
            ui,
            Panel::right("notebook").exact_size(0.87 * width),
            "notebook",
            |ui| notebook::show(ui, &mut session, &mut viewer.dialog),
        );
    }
    let (area, is_staged) = (ui.available_rect_before_wrap(), session.stage.is_some());
    viewer.lab = Some(session);
    let frame = is_staged.then(|| {
        if viewer.trees.is_some() {
            scene.show_trees(ui, area, viewer)
        } else {
            scene.show(ui, area, viewer, playback)
        }
    });
    let Some(mut session) = viewer.lab.take() else {
        return;
    };
    match frame.flatten() {
        Some(frame) if viewer.trees.is_some() => trees(ui, area, &frame, &mut session, viewer),
        Some(frame) => {
            tools::aim(ui, area, &frame, &mut session, viewer, playback);
            tools::draw(ui, area, &frame, &session, playback);
            overlay::depth_scale(ui, area, &frame);
        }
        None => drop(ui.painter().rect_filled(area, 0, theme::WELL)),
    }
    overlay::notice(ui, area, egui::Align2::CENTER_TOP, viewer);
    viewer.lab = Some(session);
}

/// The outline of the tree to match, and a switch between the trees of the stage.
fn trees(
    ui: &mut Ui,
    area: egui::Rect,
    frame: &crate::view::Frame,
    session: &mut Session,
    viewer: &mut Viewer,
) {
    let Some(stage) = session.stage.clone() else {
        return;
    };
    viewer
        .trees
        .iter_mut()
        .for_each(|trees| trees.room_m = stage.outline_m);
    stage
        .outline_m
        .inspect(|size_m| tools::target(ui, area, frame, *size_m));
    if stage.subjects.len() == 1 {
        return;
    }
    let switch = egui::Area::new("trees".into())
        .pivot(egui::Align2::CENTER_BOTTOM)
        .fixed_pos(area.center_bottom() - egui::vec2(0.0, 12.0));
    switch.show(ui.ctx(), |ui| {
        theme::plate().show(ui, |ui| {
            ui.horizontal(|ui| {
                for (index, (name, _)) in stage.subjects.iter().enumerate() {
                    if ui
                        .selectable_label(session.tree == index, printable(name))
                        .on_hover_text("Look at this tree")
                        .clicked()
                    {
                        session
                            .plant(index, false, viewer)
                            .unwrap_or_else(|problem| viewer.report(Err(problem)));
                    }
                }
            })
        })
    });
}

fn bar(ui: &mut Ui, session: &mut Session, viewer: &mut Viewer) {
    let lab = session.evaluator.lab.clone();
    if ui
        .button("⏴ Labs")
        .on_hover_text("Your progress is saved at every move")
        .clicked()
    {
        viewer.start = Some(Start::at_labs());
    }
    ui.label(
        RichText::new(printable(&lab.title))
            .size(17.0)
            .color(theme::GOLD),
    );
    for (index, step) in lab.steps.iter().enumerate().take(20) {
        let (dot, response) = ui.allocate_exact_size(egui::vec2(12.0, 12.0), egui::Sense::hover());
        let colour = if index < session.state.step {
            theme::GREEN
        } else if index == session.state.step {
            Color32::WHITE
        } else {
            theme::RAISED
        };
        ui.painter().circle_filled(dot.center(), 5.0, colour);
        response.on_hover_text(printable(&step.title));
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        ui.toggle_value(&mut viewer.show_help, "?")
            .on_hover_text("Help (F1)");
        for (name, help, factor) in [
            ("A+", "Larger text (Ctrl+plus)", 1.1),
            ("A-", "Smaller text (Ctrl+minus)", 1.0 / 1.1),
        ] {
            if ui.button(name).on_hover_text(help).clicked() {
                ui.ctx()
                    .set_zoom_factor((ui.ctx().zoom_factor() * factor).clamp(0.7, 3.0));
            }
        }
        ui.menu_button("More", |ui| {
            let papers = [
                (Paper::Report, "Save my report so far…"),
                (Paper::Worksheet, "Teacher: the worksheet…"),
                (Paper::Key, "Teacher: the answer key…"),
            ];
            papers
                .into_iter()
                .filter(|(_, name)| ui.button(*name).clicked())
                .for_each(|(paper, _)| ask_where(paper, session, viewer));
            ui.menu_button("Start this lab again", |ui| {
                ui.button("Yes, from the first step")
                    .clicked()
                    .then(|| session.order(Order::Restart))
            });
        });
        ui.menu_button("Words", |ui| words(ui, session))
            .response
            .on_hover_text("What the underlined words of this lab mean");
        ui.label(
            RichText::new(format!("Score {}  ", session.state.score))
                .size(17.0)
                .color(Color32::WHITE),
        );
        ui.add(
            egui::Label::new(
                RichText::new(format!(
                    "{}   class {}   ",
                    printable(&viewer.settings.student),
                    session.evaluator.class
                ))
                .weak(),
            )
            .truncate(),
        );
    });
}

/// The glossary of the steps so far, for those who use no pointer.
fn words(ui: &mut Ui, session: &Session) {
    ui.set_width(420.0);
    let texts = session.state.pages.iter().flat_map(|page| {
        [&page.say, &page.then]
            .into_iter()
            .chain(&page.goal)
            .chain(&page.hints)
    });
    let words: std::collections::BTreeMap<_, _> = texts
        .flat_map(|text| session.glossary.mark(text))
        .filter_map(|(word, meaning)| Some((meaning?, word)))
        .collect();
    for (meaning, word) in &words {
        ui.label(RichText::new(theme::capitalised(word)).color(theme::GOLD));
        ui.add(egui::Label::new(*meaning).wrap());
    }
    if words.is_empty() {
        ui.weak("No hard words so far.");
    }
}

fn ask_where(paper: Paper, session: &Session, viewer: &mut Viewer) {
    let whose = if paper == Paper::Report {
        viewer.settings.student.clone()
    } else {
        format!("class {}", session.evaluator.class)
    };
    viewer.dialog.save(
        &format!(
            "{}.html",
            crate::library::slug(&format!("{} {whose} {paper:?}", session.evaluator.lab.name))
        ),
        Purpose::LabPage(paper),
    );
}

fn panel(
    ui: &mut Ui,
    session: &mut Session,
    keys: Keys,
    viewer: &mut Viewer,
    playback: &mut Playback,
) {
    let (lab, is_busy) = (session.evaluator.lab.clone(), session.is_busy());
    let Some((step, page)) = lab
        .steps
        .get(session.state.step)
        .zip(session.state.pages.get(session.state.step).cloned())
    else {
        return match &session.refusal {
            Some(refusal) if session.state.pages.is_empty() => {
                drop(ui.colored_label(theme::ALERT, refusal))
            }
            _ if session.state.pages.is_empty() => drop(ui.spinner()),
            _ => {
                drop(egui::ScrollArea::vertical().show(ui, |ui| ending(ui, session, keys, viewer)))
            }
        };
    };
    let own = if is_busy {
        Keys {
            are_free: false,
            number: None,
        }
    } else {
        keys
    };
    let pressed = Panel::bottom("buttons")
        .frame(egui::Frame::NONE.inner_margin(egui::Margin {
            top: 8,
            ..egui::Margin::ZERO
        }))
        .show_inside(ui, |ui| {
            // A reading is of the day on show, so it waits until that has grown.
            let is_growing = matches!(step.task, Task::Measure(_))
                && !page.is_done
                && !playback.playing
                && f64::from(playback.shown().steps()) != playback.position();
            if !is_busy && !is_growing {
                return step::buttons(ui, session, (step, &page), own, playback);
            }
            ui.horizontal(|ui| {
                ui.spinner();
                ui.label("Growing…");
                if session.held.is_some()
                    && (ui
                        .add(theme::primary("Skip ahead"))
                        .on_hover_text("Enter")
                        .clicked()
                        || keys.pressed(ui, Key::Enter))
                {
                    playback.playing = false;
                    viewer
                        .trees
                        .iter_mut()
                        .for_each(|trees| trees.playing = false);
                }
            });
            None
        });
    let made = egui::ScrollArea::vertical()
        .id_salt(session.state.step)
        .auto_shrink(false)
        .show(ui, |ui| {
            let made = step::show(ui, session, (step, &page), own, playback);
            if std::mem::take(&mut session.has_news) {
                ui.scroll_to_cursor(None);
            }
            made
        });
    pressed
        .inner
        .or(made.inner)
        .into_iter()
        .filter(|_| !is_busy)
        .for_each(|own| session.order(Order::Play(own)));
}

fn ending(ui: &mut Ui, session: &mut Session, keys: Keys, viewer: &mut Viewer) {
    let (lab, score) = (session.evaluator.lab.clone(), session.state.score);
    theme::stars(ui, stars(score), 54.0);
    ui.label(
        RichText::new(format!("{score} of 100"))
            .size(30.0)
            .color(Color32::WHITE),
    );
    ui.weak(
        [
            "70 earns two stars, and 90 three.",
            "90 earns the third star.",
            "As good as an agronomist.",
        ][stars(score) - 1],
    );
    egui::Grid::new("points")
        .spacing([16.0, 5.0])
        .striped(true)
        .num_columns(2)
        .show(ui, |ui| {
            for (step, page) in lab
                .steps
                .iter()
                .zip(&session.state.pages)
                .filter(|(step, _)| step.points > 0)
            {
                ui.label(format!(
                    "{:.0} of {}",
                    page.share * f64::from(step.points),
                    step.points
                ));
                ui.add(egui::Label::new(printable(&step.title)).truncate());
                ui.end_row();
            }
        });
    ui.add_space(8.0);
    ui.label(RichText::new("You can now").color(theme::GOLD));
    lab.goals
        .iter()
        .for_each(|goal| step::prose(ui, &session.glossary, &format!("• {goal}"), theme::TEXT));
    session
        .refusal
        .iter()
        .for_each(|refusal| drop(ui.colored_label(theme::ALERT, refusal)));
    ui.horizontal_wrapped(|ui| {
        if session.is_busy() {
            ui.spinner();
        } else if ui
            .add(theme::primary("Save my report…"))
            .on_hover_text("One file to hand in, with your charts and pictures (R)")
            .clicked()
            || keys.pressed(ui, Key::R)
        {
            ask_where(Paper::Report, session, viewer);
        }
        if ui
            .button("Another lab")
            .on_hover_text("Back to the list")
            .clicked()
        {
            viewer.start = Some(Start::at_labs());
        }
    });
}
