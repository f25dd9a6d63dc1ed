//! The panel on the left: the present step, the final score, or the choice over an earlier save.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{NextState, Res, ResMut};
use bevy_egui::egui::{self, Color32, Key, Panel, RichText, Ui};

use super::bar::save_paper;
use super::keys::{StepKeys, step_keys};
use super::notebook;
use super::session::LabSession;
use super::{buttons, step};
use crate::app::dialog::Dialog;
use crate::app::keyboard::Keyboard;
use crate::app::layout::RootUi;
use crate::app::screen::Screen;
use crate::app::settings::Settings;
use crate::app::timeline;
use crate::app::widgets::{is_upright, side_panel, theme};
use crate::input::printable;
use crate::lab::{LabStep, Page, Paper, Request, Task, stars};
use crate::model::environment::calendar::STEPS_PER_DAY;
use crate::model::subject::Playback;

/// The ways out of a lab: its report, and the list of labs.
#[derive(SystemParam)]
pub struct Exits<'w> {
    settings: Res<'w, Settings>,
    dialog: ResMut<'w, Dialog>,
    next: ResMut<'w, NextState<Screen>>,
}

/// Draws the panel, and the timeline and the notebook where the step has them.
pub fn show(
    mut ui: ResMut<RootUi>,
    keyboard: Res<Keyboard>,
    mut session: ResMut<LabSession>,
    mut playback: Option<ResMut<Playback>>,
    mut exits: Exits,
) {
    let keys = step_keys(&ui, &keyboard);
    let width = (0.3 * ui.available_width()).clamp(300.0, 400.0);
    let is_upright = is_upright(&ui);
    let notebook_width = match is_upright {
        true => 0.45 * ui.available_width(),
        false => 0.87 * width,
    };
    let show_notebook = |ui: &mut Ui, session: &mut LabSession, exits: &mut Exits| {
        if notebook::latest(session).is_some() {
            let panel = Panel::right("notebook").exact_size(notebook_width);
            side_panel(ui, panel, "notebook", |ui| {
                notebook::show(ui, session, &mut exits.dialog)
            });
        }
    };
    // On an upright tablet, the step and the notebook stand side by side under the scene.
    let panel = match is_upright {
        true => Panel::bottom("step below").exact_size(0.46 * ui.available_height()),
        false => Panel::left("step").exact_size(width),
    };
    let panel = panel
        .resizable(false)
        .frame(theme::panel().inner_margin(14));
    panel.show_inside(&mut ui, |ui| {
        if is_upright {
            show_notebook(ui, &mut session, &mut exits);
        }
        let mut room = ui.available_rect_before_wrap();
        room.max.x -= f32::from(is_upright) * 10.0;
        ui.scope_builder(egui::UiBuilder::new().max_rect(room), |ui| {
            step_or_ending(ui, &mut session, keys, playback.as_deref_mut(), &mut exits)
        });
    });
    // A tree is judged full grown, so its lab has no timeline.
    if let Some(playback) = playback
        .as_mut()
        .filter(|playback| playback.scenario().is_some())
    {
        timeline::show(&mut ui, playback, 0);
        timeline::shortcuts(playback, |key| key != Key::L && keys.pressed(&ui, key));
    }
    if !is_upright {
        show_notebook(&mut ui, &mut session, &mut exits);
    }
}

fn step_or_ending(
    ui: &mut Ui,
    session: &mut LabSession,
    keys: StepKeys,
    playback: Option<&mut Playback>,
    exits: &mut Exits,
) {
    let lab = session.evaluator.lab.clone();
    let page = session
        .page()
        .map(|(step, page)| (step.index, page.clone()));
    match page.and_then(|(index, page)| Some((lab.all_steps().nth(index)?, page))) {
        _ if session.state.awaits_choice => earlier_save(ui, session, keys),
        Some((step, page)) => present_step(ui, session, (step, &page), keys, playback),
        None if session.state.pages.is_empty() => match &session.refusal {
            Some(refusal) => drop(ui.colored_label(theme::ALERT, refusal)),
            None => drop(ui.spinner()),
        },
        None => drop(egui::ScrollArea::vertical().show(ui, |ui| ending(ui, session, keys, exits))),
    }
}

fn present_step(
    ui: &mut Ui,
    session: &mut LabSession,
    (step, page): (&LabStep, &Page),
    keys: StepKeys,
    mut playback: Option<&mut Playback>,
) {
    let is_busy = session.is_busy();
    let step_keys = if is_busy {
        StepKeys {
            are_free: false,
            number: None,
        }
    } else {
        keys
    };
    // A reading is of the day on show, so it waits until that has grown.
    let awaits_growth = matches!(step.task, Task::Measure(_))
        && !page.is_done
        && playback.as_deref().is_some_and(is_catching_up);
    let margin = egui::Margin {
        top: 8,
        ..egui::Margin::ZERO
    };
    let pressed = Panel::bottom("buttons")
        .frame(egui::Frame::NONE.inner_margin(margin))
        .show_inside(ui, |ui| {
            if is_busy || awaits_growth {
                ui.horizontal(|ui| {
                    growing(
                        ui,
                        playback.as_deref_mut().filter(|_| session.held.is_some()),
                        keys,
                    )
                });
                return None;
            }
            buttons::show(ui, session, (step, page), step_keys)
        });
    let made = egui::ScrollArea::vertical()
        .id_salt(session.state.step)
        .auto_shrink(false)
        .show(ui, |ui| {
            let made = step::show(ui, session, (step, page), step_keys, playback);
            made
        });
    if let Some(own) = pressed.inner.or(made.inner).filter(|_| !is_busy) {
        session.send(Request::Play(own));
    }
}

fn is_catching_up(playback: &Playback) -> bool {
    let wanted_steps = playback.moment() * f64::from(STEPS_PER_DAY);
    !playback.playing
        && playback
            .simulation()
            .is_some_and(|simulation| f64::from(simulation.steps()) != wanted_steps)
}

/// `skippable` is a try that is growing in the scene.
fn growing(ui: &mut Ui, skippable: Option<&mut Playback>, keys: StepKeys) {
    ui.spinner();
    ui.label("Growing…");
    if let Some(playback) = skippable {
        let skip = ui.add(theme::primary("Skip ahead")).on_hover_text("Enter");
        playback.playing &= !skip.clicked() && !keys.pressed(ui, Key::Enter);
    }
}

/// Lets the student go on with a game that an earlier release saved, or start again.
fn earlier_save(ui: &mut Ui, session: &mut LabSession, keys: StepKeys) {
    let state = &session.state;
    let steps = session.evaluator.lab.steps.len();
    let is_finished = state.step >= steps;
    ui.label(
        RichText::new("Welcome back")
            .size(21.0)
            .color(Color32::WHITE),
    );
    if is_finished {
        theme::stars(ui, stars(state.score), 36.0);
        ui.label(format!(
            "You finished this lab with {} of 100.",
            state.score
        ));
    } else {
        ui.label(format!(
            "You were at step {} of {steps}, with {} points.",
            state.step + 1,
            state.score
        ));
    }
    ui.label("You played with an earlier release of Phytomer or of this lab. Your points and your readings are kept.");
    if state.is_from_earlier_release {
        ui.label("The plants or the tasks may differ a little now. If you go on, your teacher will see that the game began in an earlier release.");
    }
    if let Some(refusal) = &session.refusal {
        ui.colored_label(theme::ALERT, refusal);
    }
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        if session.is_busy() {
            ui.spinner();
        } else if ui
            .add(theme::primary("Go on"))
            .on_hover_text("Enter")
            .clicked()
            || keys.pressed(ui, Key::Enter)
        {
            session.send(Request::GoOn);
        } else if ui
            .button("Start again")
            .on_hover_text("From the first step; the old game goes to the library's trash (S)")
            .clicked()
            || keys.pressed(ui, Key::S)
        {
            session.send(Request::Restart);
        }
    });
}

fn ending(ui: &mut Ui, session: &LabSession, keys: StepKeys, exits: &mut Exits) {
    let lab = session.evaluator.lab.clone();
    let score = session.state.score;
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
    points(ui, &lab.steps, &session.state.pages);
    ui.add_space(8.0);
    ui.label(RichText::new("You can now").color(theme::GOLD));
    for goal in &lab.goals {
        step::prose(ui, &session.glossary, &format!("• {goal}"), theme::TEXT);
    }
    if let Some(refusal) = &session.refusal {
        ui.colored_label(theme::ALERT, refusal);
    }
    ui.horizontal_wrapped(|ui| {
        if session.is_busy() {
            ui.spinner();
        } else if ui
            .add(theme::primary("Save my report…"))
            .on_hover_text("One file to hand in, with your charts and pictures (R)")
            .clicked()
            || keys.pressed(ui, Key::R)
        {
            save_paper(Paper::Report, session, &exits.settings, &mut exits.dialog);
        }
        if ui
            .button("Another lab")
            .on_hover_text("Back to the list")
            .clicked()
        {
            exits.next.set(Screen::LabList);
        }
    });
}

/// What each step has earned.
fn points(ui: &mut Ui, steps: &[LabStep], pages: &[Page]) {
    let grid = theme::table("points").spacing([16.0, 5.0]);
    grid.striped(true).num_columns(2).show(ui, |ui| {
        for (step, page) in steps.iter().zip(pages).filter(|(step, _)| step.points > 0) {
            let earned = page.share * f64::from(step.points);
            ui.label(format!("{earned:.0} of {}", step.points));
            ui.add(egui::Label::new(printable(&step.title)).truncate());
            ui.end_row();
        }
    });
}
