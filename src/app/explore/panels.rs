//! The side panels. A plugin adds a section to the left one, or a page to the right one:
//!
//! ```text
//! pub fn plugin(app: &mut App) {
//!     let page = SidePage { name: "Notes", help: "Your own notes (J)", key: Key::J, ..SidePage::FOR_ALL };
//!     app.init_resource::<Notes>().add_page(page, show);
//! }
//!
//! fn show(InMut(ui): InMut<Ui>, mut notes: ResMut<Notes>) {
//!     ui.text_edit_multiline(&mut notes.0);
//! }
//! ```

use bevy::ecs::system::SystemId;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{Align2, Key, Panel, Sides, Ui};

use crate::app::keyboard::Keyboard;
use crate::app::layout::{RootUi, UiSystems};
use crate::app::notice::Notice;
use crate::app::screen::{Screen, is_exploring};
use crate::app::selection::Selection;
use crate::app::timeline;
use crate::app::widgets::{is_upright, side_panel, theme};
use crate::model::subject::{Playback, Subject};

const CONTROLS_WIDTH: f32 = 262.0;
const WIDER_FOR_FINGERS: f32 = 24.0;
/// Beside a page wider than this, the left panel folds away.
const WIDE_PAGE: f32 = 400.0;
/// It also does in a window narrower than this.
const WIDE_WINDOW: f32 = 900.0;

/// The systems of this screen, in the order in which they take their room.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ExploreSystems {
    Shortcuts,
    TopBar,
    Sides,
}

pub fn plugin(app: &mut App) {
    let sets = (
        ExploreSystems::Shortcuts.in_set(UiSystems::Shortcuts),
        (ExploreSystems::TopBar, ExploreSystems::Sides)
            .chain()
            .in_set(UiSystems::Panels),
    );
    let systems = (
        shortcuts.in_set(ExploreSystems::Shortcuts),
        (draw_timeline, draw_sides)
            .chain()
            .in_set(ExploreSystems::Sides),
        draw_notice.in_set(UiSystems::Overlays).run_if(is_exploring),
    );
    app.init_resource::<SidePanels>()
        .configure_sets(EguiPrimaryContextPass, sets.run_if(is_exploring))
        .add_systems(EguiPrimaryContextPass, systems)
        .add_systems(OnEnter(Screen::Home), |mut panels: ResMut<SidePanels>| {
            panels.open_page = None
        });
}

/// Whether a page can be opened for a subject.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Availability {
    Listed,
    /// It has no button until it is open, since it has little to say of this subject.
    ByKeyOnly,
    Absent,
}

/// A page of the right panel.
#[derive(Clone, Copy)]
pub struct SidePage {
    /// The text of its button.
    pub name: &'static str,
    /// The button's tooltip, which should end with its key.
    pub help: &'static str,
    /// Opens and folds it. A page for crops and one for trees may share a key.
    pub key: Key,
    /// In points.
    pub width: f32,
    pub availability: fn(&Subject) -> Availability,
}

impl SidePage {
    pub const FOR_ALL: Self = Self {
        name: "",
        help: "",
        key: Key::F35,
        width: 318.0,
        availability: |_| Availability::Listed,
    };
    pub const FOR_CROPS: Self = Self {
        availability: |subject| {
            subject
                .scenario()
                .map_or(Availability::Absent, |_| Availability::Listed)
        },
        ..Self::FOR_ALL
    };
    pub const FOR_TREES: Self = Self {
        width: 338.0,
        availability: |subject| {
            subject
                .tree()
                .map_or(Availability::Absent, |_| Availability::Listed)
        },
        ..Self::FOR_ALL
    };
}

/// A system that draws into a panel.
type Contents = SystemId<InMut<'static, Ui>>;

/// Both are folded at first, so that the field fills the window.
#[derive(Resource, Default)]
pub struct SidePanels {
    shows_controls: bool,
    are_controls_crowded_out: bool,
    /// The key of the page that is open.
    pub open_page: Option<Key>,
    sections: Vec<Contents>,
    pages: Vec<(SidePage, Contents)>,
}

impl SidePanels {
    /// The pages that have a button.
    pub fn listed(&self, subject: &Subject) -> Vec<SidePage> {
        let pages = self.pages.iter().map(|(page, _)| *page);
        let is_listed = |page: &SidePage| match (page.availability)(subject) {
            Availability::Listed => true,
            Availability::ByKeyOnly => self.open_page == Some(page.key),
            Availability::Absent => false,
        };
        pages.filter(is_listed).collect()
    }

    /// Shows or folds the left panel. Where a page leaves it no room, it takes the page's place.
    pub fn toggle_controls(&mut self) {
        if self.are_controls_crowded_out {
            self.open_page = None;
        }
        self.shows_controls = !self.shows_controls || self.are_controls_crowded_out;
    }

    /// Whether the left panel is on show.
    pub fn shows_controls(&self) -> bool {
        self.shows_controls && !self.are_controls_crowded_out
    }

    /// Opens a page, or folds it if it is open.
    pub fn toggle(&mut self, key: Key) {
        self.open_page = (self.open_page != Some(key)).then_some(key);
    }

    fn find(
        &self,
        subject: &Subject,
        is_wanted: impl Fn(Key) -> bool,
    ) -> Option<(SidePage, Contents)> {
        let mut pages = self.pages.iter().copied();
        pages.find(|(page, _)| {
            is_wanted(page.key) && (page.availability)(subject) != Availability::Absent
        })
    }
}

/// A page's heading, with a button that closes the page. It is for pages that open without being asked for by name.
pub fn closable_heading(ui: &mut Ui, text: &str, commands: &mut Commands) {
    let heading = |ui: &mut Ui| ui.heading(text);
    let close = |ui: &mut Ui| ui.button("× Close").clicked();
    if Sides::new().shrink_left().wrap().show(ui, heading, close).1 {
        commands.run_system_cached(|mut panels: ResMut<SidePanels>| panels.open_page = None);
    }
}

pub trait AppPanelsExt {
    /// Adds a system that draws under the left panel's earlier sections.
    fn add_section<M>(
        &mut self,
        show: impl IntoSystem<InMut<'static, Ui>, (), M> + 'static,
    ) -> &mut Self;

    /// Adds a page with its button and its key, and the system that draws it while it is open.
    fn add_page<M>(
        &mut self,
        page: SidePage,
        show: impl IntoSystem<InMut<'static, Ui>, (), M> + 'static,
    ) -> &mut Self;
}

impl AppPanelsExt for App {
    fn add_section<M>(
        &mut self,
        show: impl IntoSystem<InMut<'static, Ui>, (), M> + 'static,
    ) -> &mut Self {
        let show = self.register_system(show);
        self.world_mut()
            .resource_mut::<SidePanels>()
            .sections
            .push(show);
        self
    }

    fn add_page<M>(
        &mut self,
        page: SidePage,
        show: impl IntoSystem<InMut<'static, Ui>, (), M> + 'static,
    ) -> &mut Self {
        let show = self.register_system(show);
        self.world_mut()
            .resource_mut::<SidePanels>()
            .pages
            .push((page, show));
        self
    }
}

fn shortcuts(
    keyboard: Res<Keyboard>,
    mut playback: ResMut<Playback>,
    mut panels: ResMut<SidePanels>,
) {
    if keyboard.shortcut(Key::P) {
        panels.toggle_controls();
    }
    if let Some((page, _)) = panels.find(playback.subject(), |key| keyboard.shortcut(key)) {
        panels.toggle(page.key);
    }
    timeline::shortcuts(&mut playback, |key| keyboard.shortcut(key));
}

fn draw_timeline(
    mut ui: ResMut<RootUi>,
    mut playback: ResMut<Playback>,
    selection: Res<Selection>,
) {
    timeline::show(&mut ui, &mut playback, selection.plot);
}

fn draw_sides(world: &mut World) -> Result {
    let is_wide = world.resource::<RootUi>().available_width() >= WIDE_WINDOW;
    let subject = world.resource::<Playback>().subject().clone();
    let mut panels = world.resource_mut::<SidePanels>();
    let open = panels.find(&subject, |key| panels.open_page == Some(key));
    panels.open_page = open.map(|(page, _)| page.key);
    let has_room = open.is_none_or(|(page, _)| is_wide && page.width < WIDE_PAGE);
    panels.are_controls_crowded_out = !has_room;
    let sections = panels.shows_controls().then(|| panels.sections.clone());
    world.resource_scope(|world, mut ui: Mut<RootUi>| {
        let for_fingers = f32::from(theme::is_for_fingers(&ui)) * WIDER_FOR_FINGERS;
        if let Some(sections) = sections {
            let panel = Panel::left("controls").exact_size(CONTROLS_WIDTH + for_fingers);
            side_panel(&mut ui, panel, "controls", |ui| {
                sections
                    .into_iter()
                    .try_for_each(|section| world.run_system_with(section, ui))
            })?;
        }
        if let Some((page, contents)) = open {
            let panel = match is_upright(&ui) {
                true => Panel::bottom("pages below").exact_size(0.5 * ui.available_height()),
                false => Panel::right("pages").exact_size(page.width + for_fingers),
            };
            side_panel(&mut ui, panel, page.name, |ui| {
                world.run_system_with(contents, ui)
            })?;
        }
        Ok(())
    })
}

fn draw_notice(ui: Res<RootUi>, mut notice: ResMut<Notice>) {
    notice.show(&ui, ui.available_rect_before_wrap(), Align2::CENTER_TOP);
}
