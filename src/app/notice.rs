//! The latest message to the user, which stays until they dismiss it.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, RichText, Ui};

use super::title::AppTitleExt;
use super::widgets::{self, theme};
use crate::input::Result;

pub fn plugin(app: &mut App) {
    app.init_resource::<Notice>()
        .add_title_part(|notice: Res<Notice>| notice.is_problem.then(|| "see message".to_owned()));
}

#[derive(Resource, Default)]
pub struct Notice {
    text: Option<String>,
    /// Whether something was refused.
    is_problem: bool,
}

impl Notice {
    pub fn tell(&mut self, text: impl Into<String>) {
        self.text = Some(text.into());
        self.is_problem = false;
    }

    /// Tells how something turned out, well or badly.
    pub fn report(&mut self, outcome: Result<String>) {
        self.is_problem = outcome.is_err();
        self.text = Some(outcome.unwrap_or_else(|problem| problem.to_string()));
    }

    /// Tells of a failure, and says nothing of a success.
    pub fn check(&mut self, outcome: Result<()>) {
        if let Err(problem) = outcome {
            self.report(Err(problem));
        }
    }

    /// Tells of a failure; a success takes an earlier failure's message away.
    pub fn check_again(&mut self, outcome: Result<()>) {
        if self.is_problem {
            self.clear();
        }
        self.check(outcome);
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// Draws it at the top or the bottom of an area.
    pub fn show(&mut self, ui: &Ui, area: egui::Rect, side: Align2) {
        let Some(text) = &self.text else { return };
        let colour = if self.is_problem {
            theme::ALERT
        } else {
            theme::TEXT
        };
        let mut is_dismissed = false;
        widgets::plate(ui, area, side, |ui| {
            ui.horizontal_top(|ui| {
                is_dismissed = theme::small_button(ui, "×")
                    .on_hover_text("Dismiss (Esc)")
                    .clicked();
                ui.add(egui::Label::new(RichText::new(text).color(colour)).wrap());
            });
        });
        if is_dismissed {
            self.clear();
        }
    }
}

/// A command that does something to the whole app, and tells the user if it fails.
pub fn attempt(
    action: impl FnOnce(&mut World) -> Result<()> + Send + 'static,
) -> impl FnOnce(&mut World) + Send + 'static {
    |world| {
        let outcome = action(world);
        world.resource_mut::<Notice>().check(outcome);
    }
}
