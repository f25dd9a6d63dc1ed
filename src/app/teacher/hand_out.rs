//! The page on which a lab is chosen, tried, linked to and printed.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{self, Panel, RichText, Ui};

use super::desk::{Desk, central, heading, scrolled, show_problem, text_field, try_lab};
use super::draft::{Editor, edit};
use super::job::DeskJob;
use crate::app::dialog::Dialog;
use crate::app::home::Cards;
use crate::app::layout::RootUi;
use crate::app::link::lab_address;
use crate::app::notice::{Notice, attempt};
use crate::app::opened::{SiteAddress, shown_path};
use crate::app::settings::Settings;
use crate::app::widgets::{theme, two_columns};
use crate::input::{EntryKind, Problem, Result, counted, printable, write_file};
use crate::lab::{DeskCall, DeskReply, Lab, Printout, Round};
use crate::library::{self, discard};

/// Each with its button, and the end of its file's name.
const PRINTOUTS: [(Printout, &str, &str); 3] = [
    (Printout::Plan, "Lesson plan", "plan"),
    (Printout::Worksheet, "Worksheet", "worksheet"),
    (Printout::Key, "Answer key", "key"),
];

/// The pages being worked out, each with the path to write it to.
#[derive(Resource, Default)]
pub struct Printing(pub Vec<(DeskJob, PathBuf)>);

pub fn finish_printing(mut printing: ResMut<Printing>, mut notice: ResMut<Notice>) {
    printing.0.retain_mut(|(job, path)| {
        let written = match job.take_result() {
            Some(DeskReply::Printed(page)) => write_file(path, page.as_bytes()),
            Some(DeskReply::Refused(parts)) => Err(Problem::from_parts(parts)),
            _ => return true,
        };
        let saved = format!("Saved in {}. Open it, and print it.", shown_path(path));
        notice.report(written.map(|()| saved));
        false
    });
}

#[derive(SystemParam)]
pub struct HandOut<'w, 's> {
    desk: ResMut<'w, Desk>,
    cards: ResMut<'w, Cards>,
    printing: Res<'w, Printing>,
    site: Option<Res<'w, SiteAddress>>,
    settings: ResMut<'w, Settings>,
    dialog: ResMut<'w, Dialog>,
    notice: ResMut<'w, Notice>,
    commands: Commands<'w, 's>,
}

pub fn show(mut ui: ResMut<RootUi>, mut page: HandOut) {
    Panel::left("the desk's labs")
        .exact_size((0.28 * ui.available_width()).min(250.0))
        .resizable(false)
        .frame(theme::panel())
        .show_inside(&mut ui, |ui| {
            scrolled(ui, "labs", |ui| list(ui, &mut page.desk))
        });
    let (name, lab) = page.desk.labs[page.desk.chosen].clone();
    central(&mut ui, |ui| {
        scrolled(ui, &name, |ui| match &lab {
            Ok(lab) => page.lab(ui, lab),
            Err(problem) => {
                show_problem(ui, problem);
                page.own_lab_buttons(ui, &name);
            }
        })
    });
}

fn list(ui: &mut Ui, desk: &mut Desk) {
    let mut last_group = "";
    for (index, (name, lab)) in desk.labs.iter().enumerate() {
        let (title, group) = match lab {
            Ok(lab) if lab.document.path.is_none() => (&lab.title, "Choose a lab"),
            // A copy may well have the title of another.
            _ => (name, "Your own"),
        };
        if std::mem::replace(&mut last_group, group) != group {
            heading(ui, group);
        }
        let button = egui::Button::selectable(index == desk.chosen, printable(title))
            .right_text("")
            .truncate()
            .min_size(egui::vec2(
                ui.available_width(),
                ui.spacing().interact_size.y.max(32.0),
            ));
        if ui.add(button).clicked() {
            desk.chosen = index;
        }
    }
}

fn describe(ui: &mut Ui, lab: &Lab) {
    heading(ui, "Students learn to");
    for goal in &lab.goals {
        ui.label(format!("•  {}", printable(goal)));
    }
    let steps = counted(lab.steps.len(), "step");
    let minutes = counted(lab.minutes as usize, "minute");
    heading(ui, &format!("{steps}, in about {minutes}"));
    ui.spacing_mut().interact_size.y = theme::TEXT_ROW;
    let second = lab
        .steps
        .iter()
        .position(|step| step.round == Round::Second);
    for step in &lab.steps {
        if second == Some(step.index) {
            ui.colored_label(theme::GOLD, "Second round");
        }
        ui.horizontal_wrapped(|ui| {
            ui.label(format!("{}. {}", step.index + 1, printable(&step.title)));
            ui.weak(step.activity());
        });
    }
}

/// The address that a teacher has typed, without any query.
fn typed_site(text: &str) -> Option<String> {
    let site = text.trim().split(['?', '#']).next()?;
    let host = site
        .strip_prefix("https://")
        .or(site.strip_prefix("http://"));
    let rest = host.unwrap_or(site);
    let scheme = if host.is_some() { "" } else { "https://" };
    let is_whole = rest.ends_with('/') || rest.ends_with(".html");
    let slash = if is_whole { "" } else { "/" };
    let is_sound = !rest.is_empty() && !rest.contains(char::is_whitespace);
    is_sound.then(|| format!("{scheme}{site}{slash}"))
}

impl HandOut<'_, '_> {
    fn lab(&mut self, ui: &mut Ui, lab: &Arc<Lab>) {
        ui.horizontal_top(|ui| {
            if let Some(picture) = self.cards.picture(ui, &lab.name) {
                let picture = egui::Image::new(picture).corner_radius(6);
                ui.add(picture.fit_to_exact_size(egui::vec2(160.0, 80.0)));
            }
            ui.vertical(|ui| {
                ui.label(RichText::new(printable(&lab.title)).size(26.0).strong());
                ui.weak(printable(&lab.teaser));
            });
        });
        two_columns(ui, 340.0, |ui, part| {
            // Columns stretch their buttons and their lines of text.
            ui.vertical(|ui| {
                ui.set_max_width(ui.available_width() - 16.0);
                match part {
                    0 => self.actions(ui, lab),
                    _ => describe(ui, lab),
                }
            });
        });
    }

    fn actions(&mut self, ui: &mut Ui, lab: &Arc<Lab>) {
        heading(ui, "Send it to a class");
        ui.horizontal(|ui| {
            text_field(ui, "Class number", &mut self.desk.class_text, 70.0);
            if ui.button("Try the lab").clicked() {
                self.commands.queue(try_lab(lab.clone()));
            }
        });
        ui.weak("Each number has its own weather, prices and answers.");
        match self.desk.class() {
            Ok(class) => {
                self.link(ui, lab, class);
                self.printouts(ui, lab, class);
            }
            Err(problem) => show_problem(ui, &problem),
        }
        heading(ui, "Make it your own");
        ui.horizontal_wrapped(|ui| {
            if ui.button("Change a copy").clicked() {
                let lab = lab.clone();
                let copy = move |world: &mut World| edit(world, Editor::copy_of(&lab));
                self.commands.queue(attempt(copy));
            }
            if lab.document.path.is_some() && ui.button("Save as a file…").clicked() {
                let text = lab.document.text.body.clone();
                let write = move |path: &std::path::Path| write_file(path, text.as_bytes());
                self.dialog.save(&format!("{}.ron", lab.name), write);
            }
            let (name, _) = self.desk.labs[self.desk.chosen].clone();
            if lab.document.path == Some(EntryKind::Labs.own_path(&name)) {
                self.own_lab_buttons(ui, &name);
            }
        });
    }

    fn own_lab_buttons(&mut self, ui: &mut Ui, name: &str) {
        if ui.button("Change it").clicked() {
            let name = name.to_owned();
            self.commands.queue(attempt(move |world| {
                let saved = library::read(EntryKind::Labs, &name)?;
                edit(world, Editor::of_saved(&name, saved.text.body))
            }));
        }
        if ui.button("Move it to the trash").clicked() {
            let moved = discard(&EntryKind::Labs.own_path(name));
            (self.notice).report(moved.map(|path| format!("It is now in {}", shown_path(&path))));
            (self.commands).queue(|world: &mut World| world.resource_mut::<Desk>().refresh());
        }
    }

    fn link(&mut self, ui: &mut Ui, lab: &Lab, class: u64) {
        let is_built_in = lab.document.path.is_none();
        if self.site.is_none() {
            ui.add_space(4.0);
            let label = "Where your school has published the Phytomer site";
            if text_field(ui, label, &mut self.settings.site, f32::INFINITY).changed() {
                self.notice.check(self.settings.save());
            }
        }
        let site = self.site.as_ref().map(|site| site.0.clone());
        let site = site.or_else(|| typed_site(&self.settings.site));
        let address = || -> Result<String> {
            Ok(site.clone().unwrap_or_default() + &lab_address(lab, class)?)
        };
        ui.horizontal(|ui| {
            let copy = ui.add_enabled(site.is_some(), theme::primary("Copy the link"));
            if copy.clicked() {
                self.notice.report(address().map(|address| {
                    ui.copy_text(address);
                    "The link is copied. Paste it into a message or a course page.".to_owned()
                }));
            }
            // Packing a lab of the teacher's own is too slow for every frame.
            let shown = match site {
                None => "Type the address first.".to_owned(),
                Some(_) if is_built_in => address().unwrap_or_default(),
                Some(_) => "The link carries the whole lab.".to_owned(),
            };
            ui.add(egui::Label::new(shown).wrap());
        });
        ui.weak(match is_built_in {
            true => format!("With no link, students open Labs, type {class}, and choose the lab."),
            false => format!("With no link, students type {class} in Labs, and open its file."),
        });
    }

    fn printouts(&mut self, ui: &mut Ui, lab: &Lab, class: u64) {
        heading(ui, "Save a page to print");
        ui.horizontal_wrapped(|ui| {
            for (printout, button, ending) in PRINTOUTS {
                if ui.button(button).clicked() {
                    let call = DeskCall::Print(lab.document.clone(), class, printout);
                    let name = format!("{}-class-{class}-{ending}.html", lab.name);
                    self.dialog.ask_where(&name, |world, path| {
                        let job = DeskJob::start(call);
                        world.resource_mut::<Printing>().0.push((job, path));
                    });
                }
            }
        });
        match self.printing.0.is_empty() {
            true => ui.weak("The key is no secret: a student can open this desk too."),
            false => ui.colored_label(theme::GOLD, "Growing the crops for the page…"),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typed_site_gets_its_scheme_and_loses_its_query() {
        for typed in [" school.example/bio", "https://school.example/bio/?lab=x#y"] {
            assert_eq!(typed_site(typed).unwrap(), "https://school.example/bio/");
        }
        assert_eq!(
            ["", "https://", "our site"].map(typed_site),
            [None, None, None]
        );
    }
}
