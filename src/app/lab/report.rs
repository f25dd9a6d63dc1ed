//! Saving the student's report, which needs their name.

use bevy::prelude::{Res, ResMut, Resource, World};

use super::session::LabSession;
use crate::app::dialog::Dialog;
use crate::app::settings::Settings;
use crate::lab::{Paper, Request};
use crate::library::slug;

/// Whether the student has asked for their report.
#[derive(Resource, Default, Clone, Copy, PartialEq, Eq)]
pub enum ReportWish {
    #[default]
    None,
    Made,
    AwaitsName,
}

impl ReportWish {
    pub fn make(&mut self) {
        *self = Self::Made;
    }
}

/// Asks for a name if there is none, and then where the report is to go.
pub fn save(
    mut wish: ResMut<ReportWish>,
    mut session: ResMut<LabSession>,
    settings: Res<Settings>,
    mut dialog: ResMut<Dialog>,
) {
    if *wish == ReportWish::None || session.new_name.is_some() || session.is_busy() {
        return;
    }
    let student = settings.student.trim();
    if student.is_empty() && *wish == ReportWish::Made {
        session.new_name = Some(String::new());
        *wish = ReportWish::AwaitsName;
        return;
    }
    *wish = ReportWish::None;
    if !student.is_empty() {
        let name = slug(&format!("{} {student} report", session.evaluator.lab.name));
        dialog.ask_where(&format!("{name}.html"), |world: &mut World, path| {
            if let Some(mut session) = world.get_resource_mut::<LabSession>() {
                session.send(Request::Write(Paper::Report, path));
            }
        });
    }
}
