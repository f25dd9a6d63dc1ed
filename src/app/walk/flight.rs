//! The guided flight: it goes from stop to stop with a caption for each, and leaves the visitor on foot.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::window::RequestRedraw;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Key, RichText, Ui, vec2};
use bevy_panorbit_camera::PanOrbitCamera;

use super::itinerary::{Sight, Stop, stops};
use super::travel::Travel;
use crate::app::explore::SidePanels;
use crate::app::help::StartFlight;
use crate::app::keyboard::Keyboard;
use crate::app::layout::{RootUi, UiSystems};
use crate::app::notice::Notice;
use crate::app::opened::SubjectOpened;
use crate::app::scene::{SceneView, ShowNets, ViewMode, is_holding};
use crate::app::screen::{Screen, is_exploring};
use crate::app::settings::Settings;
use crate::app::title::AppTitleExt;
use crate::app::widgets::{over_scene, theme};
use crate::math::ease;
use crate::model::field::PlaceKind;
use crate::view::{ColourBy, Eye, FieldCamera};

const AUTOMATA_PAGE: Key = Key::M;
/// How fast a lone plant is turned.
const TURN_RAD_PER_S: f32 = 0.08;

pub fn plugin(app: &mut App) {
    let systems = (
        // Ahead of the other shortcuts, since it takes its keys from them.
        take_keys
            .run_if(not(is_holding))
            .after(UiSystems::Input)
            .before(UiSystems::Shortcuts),
        (show_caption, fly).chain().in_set(UiSystems::Windows),
    );
    app.init_resource::<Flight>()
        .add_title_part(|flight: Res<Flight>| {
            let journey = flight.journey.as_ref()?;
            Some(format!(
                "flight {}/{}",
                journey.index + 1,
                journey.stops.len()
            ))
        })
        .add_systems(EguiPrimaryContextPass, systems.run_if(is_exploring))
        .add_systems(OnExit(Screen::Explore), give_up)
        .add_observer(|_: On<SubjectOpened>, mut commands: Commands| {
            commands.run_system_cached(give_up)
        })
        .add_observer(ask);
}

/// What the visitor can ask of the guide.
#[derive(Clone, Copy, PartialEq)]
enum Request {
    Start,
    Back,
    Pause,
    Next,
    Stop,
}

#[derive(Resource, Default)]
struct Flight {
    journey: Option<Journey>,
    request: Option<Request>,
}

struct Journey {
    stops: Vec<Stop>,
    index: usize,
    /// The time at this stop, after the glide to it.
    seconds: f32,
    is_paused: bool,
    /// The last view of the field, from which to fly on after a lone plant.
    outdoors: Option<Eye>,
    before: Display,
}

/// What the flight changes of the user's choices, and gives back.
#[derive(Clone, Copy)]
struct Display {
    colour_by: ColourBy,
    shows_nets: bool,
    page: Option<Key>,
}

/// Whether the visitor is exploring, with no guide and no plant in hand.
pub fn is_roaming() -> impl SystemCondition<()> {
    let is_in_flight = |flight: Res<Flight>| flight.journey.is_some();
    is_exploring
        .and_then(not(is_in_flight))
        .and_then(not(is_holding))
}

#[derive(SystemParam)]
struct DisplayControls<'w, 's> {
    fields: Query<'w, 's, &'static mut FieldCamera>,
    nets: ResMut<'w, ShowNets>,
    panels: ResMut<'w, SidePanels>,
}

impl DisplayControls<'_, '_> {
    /// Returns what was there.
    fn replace(&mut self, display: Display) -> Display {
        let mut colour_by = display.colour_by;
        for mut field in &mut self.fields {
            colour_by = std::mem::replace(&mut field.paint.colour_by, display.colour_by);
        }
        Display {
            colour_by,
            shows_nets: std::mem::replace(&mut self.nets.0, display.shows_nets),
            page: std::mem::replace(&mut self.panels.open_page, display.page),
        }
    }
}

fn staging(sight: Sight) -> (ViewMode, Display) {
    let (mode, colour_by) = match sight {
        Sight::Outdoors(..) => (ViewMode::Field, ColourBy::Natural),
        Sight::Kinds(_) => (ViewMode::Field, ColourBy::Order),
        Sight::Automata => (ViewMode::Plant, ColourBy::Axis),
        Sight::Net => (ViewMode::Organ, ColourBy::Natural),
        Sight::Grammar => (ViewMode::Plant, ColourBy::Age),
        Sight::Roots => (ViewMode::Roots, ColourBy::Natural),
        Sight::Copies => (ViewMode::Plant, ColourBy::Natural),
    };
    let display = Display {
        colour_by,
        shows_nets: sight == Sight::Net,
        page: (sight == Sight::Automata).then_some(AUTOMATA_PAGE),
    };
    (mode, display)
}

fn ask(_: On<StartFlight>, mut flight: ResMut<Flight>, mut screen: ResMut<NextState<Screen>>) {
    flight.request = Some(Request::Start);
    NextState::set_if_neq(&mut screen, Screen::Explore);
}

fn give_up(mut flight: ResMut<Flight>, mut controls: DisplayControls) {
    if let Some(journey) = flight.journey.take() {
        controls.replace(journey.before);
    }
}

fn take_keys(mut keyboard: ResMut<Keyboard>, mut flight: ResMut<Flight>) {
    use Request::*;
    let keys: &[_] = match flight.journey {
        None => &[(Key::Y, Start)],
        Some(_) => &[
            (Key::Enter, Next),
            (Key::ArrowRight, Next),
            (Key::ArrowLeft, Back),
            (Key::Space, Pause),
            (Key::Escape, Stop),
            (Key::Y, Stop),
            (Key::W, Stop),
        ],
    };
    for &(key, request) in keys {
        if keyboard.take_shortcut(key) {
            flight.request = Some(request);
        }
    }
}

impl Journey {
    fn arrive(&mut self, index: usize, travel: &mut Travel, controls: &mut DisplayControls) {
        self.index = index;
        self.seconds = 0.0;
        let stop = &self.stops[index];
        let (mode, display) = staging(stop.sight);
        controls.replace(display);
        travel.selection.organ = None;
        if let Some(PlaceKind::Plot(plot)) = stop.place.as_ref().map(|place| place.kind) {
            travel.attend_to(plot);
        }
        let grove = travel
            .playback
            .shown()
            .grove()
            .filter(|_| stop.sight == Sight::Copies);
        travel.selection.substructure =
            grove.map(|own| travel.selection.substructure_in_focus(own));
        let was_outdoors = travel.rig.mode().shows_field();
        travel.rig.switch(mode);
        if let Some((first, _)) = stop.sight.views() {
            travel.rig.guided = Some(first);
            self.set_off(was_outdoors, travel);
        }
    }

    /// After a lone plant, the flight goes on from where it left the field.
    fn set_off(&self, was_outdoors: bool, travel: &mut Travel) {
        if let Some(eye) = self.outdoors.filter(|_| !was_outdoors) {
            travel.rig.set_off_from(eye);
        }
    }

    /// Whether the user has taken the eye, by choosing another view or place.
    fn is_left(&self, travel: &Travel) -> bool {
        let (mode, _) = staging(self.stops[self.index].sight);
        travel.rig.mode() != mode || travel.rig.guided.is_some() != (mode == ViewMode::Field)
    }

    /// Moves the eye on by a frame. Returns whether the stop has had its time.
    fn drift(&mut self, travel: &mut Travel, orbit: &mut PanOrbitCamera, frame_s: f32) -> bool {
        let is_held =
            self.is_paused || travel.rig.is_gliding() || travel.playback.progress().is_some();
        let seconds = if is_held { 0.0 } else { frame_s.min(1.0) };
        self.seconds += seconds;
        let stop = &self.stops[self.index];
        if let Some((first, last)) = stop.sight.views() {
            travel.rig.guided = Some(first.towards(&last, ease(0.0, stop.seconds(), self.seconds)));
            self.outdoors = travel.rig.last_eye();
        } else {
            orbit.target_yaw -= TURN_RAD_PER_S * seconds;
        }
        self.seconds >= stop.seconds()
    }

    /// Puts the visitor down at a place, or else where a walk starts.
    fn land(&self, is_finished: bool, travel: &mut Travel) {
        let was_outdoors = travel.rig.mode().shows_field();
        match self.stops[self.index]
            .place
            .as_ref()
            .filter(|_| !is_finished)
        {
            Some(place) => travel.visit(place),
            None => travel.go_back(),
        }
        travel.selection.substructure = None;
        self.set_off(was_outdoors, travel);
    }
}

fn take_off(travel: &mut Travel, controls: &mut DisplayControls) -> Option<Journey> {
    let stops = stops(travel.playback.subject(), &travel.grounds);
    let before = controls.replace(staging(stops.first()?.sight).1);
    travel.playback.playing = false;
    let mut journey = Journey {
        stops,
        index: 0,
        seconds: 0.0,
        is_paused: false,
        outdoors: None,
        before,
    };
    journey.arrive(0, travel, controls);
    Some(journey)
}

fn fly(
    mut flight: ResMut<Flight>,
    mut travel: Travel,
    mut controls: DisplayControls,
    mut orbit: Single<&mut PanOrbitCamera>,
    (mut settings, mut notice): (ResMut<Settings>, ResMut<Notice>),
    time: Res<Time<Real>>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    let request = flight.request.take();
    if request == Some(Request::Start) && flight.journey.is_none() {
        flight.journey = take_off(&mut travel, &mut controls);
        if flight.journey.is_none() {
            notice.tell("The guided flight needs a crop or trees. Library has the farm.");
        } else if !std::mem::replace(&mut settings.has_toured, true) {
            notice.check(settings.save());
        }
    }
    let Some(mut journey) = flight.journey.take() else {
        // The start screen, or a flight that was given up, still has the eye.
        if travel.rig.guided.is_some() {
            travel.rig.switch(ViewMode::Field);
        }
        return;
    };
    journey.is_paused ^= request == Some(Request::Pause);
    if !journey.is_paused || request.is_some() {
        redraw.write(RequestRedraw);
    }
    if journey.is_left(&travel) {
        controls.replace(journey.before);
        return;
    }
    let is_over = journey.drift(&mut travel, &mut orbit, time.delta_secs());
    let next = match request {
        Some(Request::Back) => Some(journey.index.saturating_sub(1)),
        _ => (is_over || request == Some(Request::Next)).then_some(journey.index + 1),
    };
    let is_finished = next == Some(journey.stops.len());
    if is_finished || request == Some(Request::Stop) {
        controls.replace(journey.before);
        return journey.land(is_finished, &mut travel);
    }
    if let Some(index) = next {
        journey.arrive(index, &mut travel, &mut controls);
    }
    flight.journey = Some(journey);
}

fn show_caption(ui: Res<RootUi>, mut view: ResMut<SceneView>, mut flight: ResMut<Flight>) {
    view.is_guided = flight.journey.is_some();
    let Flight { journey, request } = &mut *flight;
    let (Some(shown), Some(journey)) = (view.shown(), journey) else {
        return;
    };
    let stop = &journey.stops[journey.index];
    // Beside a lone plant where there is room, since it fills the height of the picture.
    let is_beside = stop.sight.views().is_none() && shown.area.width() > 640.0;
    let (corner, width) = match is_beside {
        true => (Align2::LEFT_BOTTOM, (0.27 * shown.area.width()).max(270.0)),
        false => (
            Align2::CENTER_BOTTOM,
            (shown.area.width() - 48.0).min(620.0),
        ),
    };
    let place = corner.pos_in_rect(&shown.area.shrink(10.0));
    over_scene(&ui, "flight", (corner, place), |ui| {
        theme::plate().inner_margin(12).show(ui, |ui| {
            ui.set_width(width);
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Wrap);
            ui.horizontal_wrapped(|ui| {
                ui.label(RichText::new(&stop.title).size(19.0).color(theme::GOLD));
                if let Some(model) = stop.model {
                    ui.add(egui::Label::new(format!("Model: {model}")).extend());
                }
            });
            ui.label(RichText::new(stop.caption).size(17.0));
            draw_progress(ui, journey);
            *request = ui.horizontal(|ui| buttons(ui, journey)).inner.or(*request);
        });
    });
}

/// A dash for each stop, filled as its time passes.
fn draw_progress(ui: &mut Ui, journey: &Journey) {
    let (line, _) = ui.allocate_exact_size(vec2(ui.available_width(), 4.0), egui::Sense::hover());
    let pitch = line.width() / journey.stops.len() as f32;
    let now = journey.index as f32 + journey.seconds / journey.stops[journey.index].seconds();
    for index in (0..journey.stops.len()).map(|index| index as f32) {
        let start = line.min + vec2(index * pitch, 0.0);
        for (share, colour) in [
            (1.0, egui::Color32::from_white_alpha(40)),
            ((now - index).clamp(0.0, 1.0), theme::GOLD),
        ] {
            let dash = egui::Rect::from_min_size(start, vec2(share * (pitch - 3.0), 4.0));
            ui.painter().rect_filled(dash, 2, colour);
        }
    }
}

fn buttons(ui: &mut Ui, journey: &Journey) -> Option<Request> {
    let pause = if journey.is_paused { "Go on" } else { "Pause" };
    let is_last = journey.index + 1 == journey.stops.len();
    let mut asked = None;
    for (request, text, help) in [
        (Request::Back, "Back", "The stop before (left arrow)"),
        (Request::Pause, pause, "Space"),
        (
            Request::Next,
            if is_last { "Finish" } else { "Next" },
            "Skip the rest of this stop (Enter)",
        ),
        (
            Request::Stop,
            "Stop",
            "End the flight, and walk from here (Esc)",
        ),
    ] {
        let button = egui::Button::new(text).wrap_mode(egui::TextWrapMode::Extend);
        let button = ui.add(button.selected(request == Request::Next));
        asked = button
            .on_hover_text(help)
            .clicked()
            .then_some(request)
            .or(asked);
    }
    asked
}
