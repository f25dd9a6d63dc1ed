//! The teacher's desk: handing a lab out, marking its reports, and changing it.

mod desk;
mod draft;
mod editor;
mod form;
mod hand_out;
mod job;
mod mark_table;
mod marks;
mod mistakes;

use std::path::PathBuf;

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, RichText};

use super::keyboard::Keyboard;
use super::lab::LabSession;
use super::layout::{RootUi, UiSystems};
use super::notice::{Notice, attempt};
use super::opening::{OpenAtDesk, is_of_kind};
use super::pace::Pace;
use super::screen::Screen;
use super::settings::Settings;
use super::title::AppTitleExt;
use super::unsaved::AppUnsavedExt;
use super::widgets::top_bar;
use crate::input::{Document, EntryKind, Result, printable};
use crate::lab::Lab;
use crate::model::subject::Playback;
use desk::{Desk, DeskPage};
use draft::Editor;
use hand_out::Printing;
use marks::Markbook;

/// In the order of the keys 1 to 3.
const PAGES: [(DeskPage, &str); 3] = [
    (DeskPage::HandOut, "Hand out"),
    (DeskPage::Marks, "Marks"),
    (DeskPage::Editor, "Change a lab"),
];

pub fn plugin(app: &mut App) {
    let panels = (bar, show_page, show_notice);
    let stop_trying = |mut desk: ResMut<Desk>| desk.is_trying = false;
    app.init_resource::<Desk>()
        .init_resource::<Markbook>()
        .init_resource::<Printing>()
        .add_title_part(status)
        .add_unsaved_work(draft::unsaved_lab)
        .add_observer(|asked: On<OpenAtDesk>, mut commands: Commands| {
            let paths = asked.0.clone();
            commands.queue(attempt(move |world| take_in(world, paths)));
        })
        .add_systems(OnEnter(Screen::Teacher), (arrive, stop_trying))
        .add_systems(OnEnter(Screen::Home), stop_trying)
        .add_systems(PreUpdate, come_back.run_if(in_state(Screen::Lab)))
        .add_systems(Update, (hand_out::finish_printing, follow_jobs))
        .add_systems(
            EguiPrimaryContextPass,
            (panels.chain().in_set(UiSystems::Panels)).run_if(in_state(Screen::Teacher)),
        );
}

/// Takes up a changed lab that an earlier window left unsaved.
pub fn recover_lab(world: &mut World, name: &str, text: String) -> Result<()> {
    draft::edit(world, Editor::recovered(name, text))
}

/// Lists the labs among these files, and marks the rest.
fn take_in(world: &mut World, paths: Vec<PathBuf>) -> Result<()> {
    NextState::set_if_neq(&mut world.resource_mut(), Screen::Teacher);
    let (labs, reports): (Vec<_>, Vec<_>) = paths
        .into_iter()
        .partition(|path| is_of_kind(path, EntryKind::Labs));
    world.resource_scope(|world, mut desk: Mut<Desk>| {
        let added = labs
            .iter()
            .try_for_each(|path| Lab::parse(Document::read(path)?).map(|lab| desk.add(lab)));
        let mut book = world.resource_mut::<Markbook>();
        let is_for_marks =
            !reports.is_empty() || desk.page == DeskPage::Marks && book.has_reports();
        desk.page = if is_for_marks {
            DeskPage::Marks
        } else {
            DeskPage::HandOut
        };
        book.add(reports, &desk);
        added
    })
}

fn arrive(
    mut desk: ResMut<Desk>,
    settings: Res<Settings>,
    session: Option<Res<LabSession>>,
    playback: Option<ResMut<Playback>>,
    mut commands: Commands,
) {
    desk.refresh();
    if desk.class_text.is_empty() {
        desk.class_text = settings.class.to_string();
    }
    if let Some(mut playback) = playback {
        playback.playing = false;
    }
    if session.is_some() {
        commands.remove_resource::<LabSession>();
        commands.remove_resource::<Playback>();
    }
}

/// A lab that is tried from the desk leads back to it, and not to the students' list.
fn come_back(desk: Res<Desk>, mut next: ResMut<NextState<Screen>>) {
    if desk.is_trying && matches!(*next, NextState::Pending(Screen::LabList)) {
        next.set(Screen::Teacher);
    }
}

fn is_busy(book: &Markbook, printing: &Printing, editor: Option<&Editor>) -> bool {
    book.is_marking() || !printing.0.is_empty() || editor.is_some_and(Editor::is_checking)
}

fn follow_jobs(
    desk: Res<Desk>,
    printing: Res<Printing>,
    mut book: ResMut<Markbook>,
    mut editor: Option<ResMut<Editor>>,
    mut pace: ResMut<Pace>,
    mut redraw: MessageWriter<RequestRedraw>,
    mut was_busy: Local<bool>,
) {
    book.take_result();
    if let Some(editor) = &mut editor {
        editor.keep_checking(desk.class().unwrap_or(1));
    }
    let is_busy = is_busy(&book, &printing, editor.as_deref());
    if is_busy {
        pace.stay_watchful();
    }
    if std::mem::replace(&mut *was_busy, is_busy) != is_busy {
        redraw.write(RequestRedraw);
    }
}

fn status(
    screen: Res<State<Screen>>,
    desk: Res<Desk>,
    book: Res<Markbook>,
    printing: Res<Printing>,
    editor: Option<Res<Editor>>,
) -> Option<String> {
    let (chosen, _) = (desk.labs.get(desk.chosen)).filter(|_| *screen == Screen::Teacher)?;
    let page = match (desk.page, editor.as_deref()) {
        (DeskPage::HandOut, _) => format!("handing out {chosen}"),
        (DeskPage::Marks, _) => book.status(),
        (DeskPage::Editor, None) => "no lab is open".to_owned(),
        (DeskPage::Editor, Some(editor)) => {
            let unsaved = if editor.is_unsaved() { "*" } else { "" };
            let fault = editor.problem().map_or("", |_| ", with a fault");
            format!("changing {}{unsaved}{fault}", editor.name)
        }
    };
    let state = if is_busy(&book, &printing, editor.as_deref()) {
        "busy"
    } else {
        "ready"
    };
    Some(format!("Teacher's desk: {}, {state}", printable(&page)))
}

fn bar(
    mut ui: ResMut<RootUi>,
    keyboard: Res<Keyboard>,
    mut desk: ResMut<Desk>,
    mut notice: ResMut<Notice>,
    mut next: ResMut<NextState<Screen>>,
) {
    let by_key = keyboard.choice().and_then(|key| PAGES.get(key));
    let mut chosen = by_key.map(|(page, _)| *page);
    top_bar(&mut ui, "desk bar", |ui| {
        ui.spacing_mut().button_padding = egui::vec2(14.0, 6.0);
        if ui.button("⏴ Back").on_hover_text("Ctrl+H").clicked() {
            next.set(Screen::Home);
        }
        if ui.available_width() > 560.0 {
            ui.label(RichText::new("  Teacher's desk  ").size(20.0).strong());
        }
        for (key, (page, title)) in (1..).zip(PAGES) {
            let tab = egui::Button::selectable(desk.page == page, RichText::new(title).size(16.0));
            let tab = ui.add(tab.frame_when_inactive(true));
            if tab.on_hover_text(format!("Key {key}")).clicked() {
                chosen = Some(page);
            }
        }
    });
    if let Some(page) = chosen {
        desk.page = page;
        notice.clear();
    }
}

/// One page is drawn in a frame, even if a button of it opens another.
fn show_page(world: &mut World) -> bevy::prelude::Result {
    match world.resource::<Desk>().page {
        DeskPage::HandOut => world.run_system_cached(hand_out::show)?,
        DeskPage::Marks => world.run_system_cached(marks::show)?,
        DeskPage::Editor => world.run_system_cached(editor::show)?,
    }
    Ok(())
}

fn show_notice(ui: Res<RootUi>, mut notice: ResMut<Notice>) {
    notice.show(&ui, ui.ctx().content_rect(), Align2::CENTER_BOTTOM);
}
