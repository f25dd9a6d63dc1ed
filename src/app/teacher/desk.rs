//! What the desk's pages share: which of them is open, the labs, and the class.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui};

use crate::app::lab;
use crate::app::notice::attempt;
use crate::app::settings::Settings;
use crate::app::widgets::theme;
use crate::input::{Document, EntryKind, Problem, Result, half_width, printable};
use crate::lab::Lab;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum DeskPage {
    #[default]
    HandOut,
    Marks,
    Editor,
}

#[derive(Resource, Default)]
pub struct Desk {
    pub page: DeskPage,
    /// Each lab's name, with the lab or its fault: the built-in ones in their order, and then the teacher's.
    pub labs: Vec<(String, Result<Arc<Lab>>)>,
    /// Lab files that were dropped on the desk. They are not in the library.
    dropped: Vec<Arc<Lab>>,
    /// The index of the lab that is handed out.
    pub chosen: usize,
    /// What is in the box for the class number, which may be no number.
    pub class_text: String,
    /// Whether the lab being played was opened from here, so that leaving it comes back.
    pub is_trying: bool,
}

impl Desk {
    /// Reads the library again.
    pub fn refresh(&mut self) {
        let load = |name: String| {
            let lab = EntryKind::Labs.find(&name).and_then(Lab::parse);
            (name, lab.map(Arc::new))
        };
        self.labs = EntryKind::Labs.all_names().into_iter().map(load).collect();
        self.labs.sort_by_key(|(_, lab)| match lab {
            Ok(lab) if lab.document.path.is_none() => lab.number,
            _ => u32::MAX,
        });
        let dropped = self.dropped.iter();
        (self.labs).extend(dropped.map(|lab| (lab.name.clone(), Ok(lab.clone()))));
        self.chosen = self.chosen.min(self.labs.len() - 1);
    }

    /// Lists a lab from outside the library, and chooses it.
    pub fn add(&mut self, lab: Lab) {
        self.dropped.retain(|other| other.name != lab.name);
        self.dropped.push(Arc::new(lab));
        self.chosen = usize::MAX;
        self.refresh();
    }

    /// Chooses a lab of the library, which may have just been saved.
    pub fn choose(&mut self, name: &str) {
        self.refresh();
        let found = self.labs.iter().position(|(other, _)| other == name);
        self.chosen = found.unwrap_or(self.chosen);
    }

    pub fn dropped_labs(&self) -> Vec<Document> {
        let dropped = self.dropped.iter();
        dropped.map(|lab| lab.document.clone()).collect()
    }

    pub fn class(&self) -> Result<u64> {
        half_width(&self.class_text).trim().parse().map_err(|_| {
            let cause = format!("`{}` is not a class number", printable(&self.class_text));
            Problem::new(cause, "use digits alone, such as 72 for class 7B")
        })
    }
}

/// Opens a lab as a student of the desk's class would see it.
pub fn try_lab(lab: Arc<Lab>) -> impl FnOnce(&mut World) + Send + 'static {
    attempt(move |world| {
        world.resource_mut::<Settings>().class = world.resource::<Desk>().class()?;
        lab::begin(world, lab)?;
        world.resource_mut::<Desk>().is_trying = true;
        Ok(())
    })
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(10.0);
    ui.label(RichText::new(text).size(17.0).color(theme::GOLD));
}

/// Makes a box of one line as high as a button.
pub fn box_margin(ui: &Ui) -> egui::Margin {
    egui::Margin::symmetric(6, ((ui.spacing().interact_size.y - 16.0) / 2.0) as i8)
}

/// A box for one line, after the label by which a screen reader names it.
pub fn text_field(ui: &mut Ui, label: &str, text: &mut String, width: f32) -> egui::Response {
    let label = ui.label(label);
    let field = egui::TextEdit::singleline(text)
        .margin(box_margin(ui))
        .desired_width(width);
    ui.add(field.char_limit(300).background_color(theme::RAISED))
        .labelled_by(label.id)
}

pub fn show_problem(ui: &mut Ui, problem: &Problem) {
    ui.colored_label(theme::ALERT, problem.to_string());
}

/// Fills the room that is left.
pub fn central(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let frame = theme::panel().inner_margin(egui::Margin::symmetric(16, 8));
    egui::CentralPanel::default()
        .frame(frame)
        .show_inside(ui, |ui| {
            ui.spacing_mut().button_padding = egui::vec2(12.0, 6.0);
            ui.spacing_mut().item_spacing.x = 8.0;
            ui.spacing_mut().interact_size.y = ui.spacing().interact_size.y.max(28.0);
            contents(ui);
        });
}

/// An area that scrolls, and keeps the control that has the keyboard in view.
pub fn scrolled(ui: &mut Ui, id: impl std::hash::Hash, contents: impl FnOnce(&mut Ui)) {
    let area = egui::ScrollArea::vertical().id_salt(id).auto_shrink(false);
    area.show(ui, |ui| {
        contents(ui);
        let focused = ui.memory(|memory| memory.focused());
        if let Some(control) = focused.and_then(|id| ui.ctx().read_response(id))
            && control.gained_focus()
            && ui.min_rect().contains_rect(control.rect)
            && control.rect.height() < ui.clip_rect().height()
        {
            ui.scroll_to_rect(control.rect, None);
        }
    });
}
