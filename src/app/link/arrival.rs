//! Opening what a link asks for, and knowing when that is on screen.

use std::sync::Arc;

use bevy::prelude::*;
use bevy::window::RequestRedraw;

use super::address::{Link, Target, split};
use crate::app::lab::{self, LabSession};
use crate::app::notice::Notice;
use crate::app::opened::SiteAddress;
use crate::app::opening::explore;
use crate::app::scene::{AutoQuality, CameraRig, SceneView};
use crate::app::screen::Screen;
use crate::app::selection::Selection;
use crate::app::settings::Settings;
use crate::app::title::AppTitleExt;
use crate::input::{Document, EntryKind, Problem, Result, storage};
use crate::lab::Lab;
use crate::model::scenario::Keyframe;
use crate::model::subject::{Playback, Subject};
use crate::view::{CameraFrame, CameraPreset, FieldCamera};

pub fn plugin(app: &mut App) {
    let is_opening = |arrival: Option<Res<Arrival>>| arrival.is_some_and(|own| !own.is_on_screen);
    let name = |In(is_opening): In<bool>| is_opening.then(|| "opening a link".to_owned());
    app.add_title_part(is_opening.pipe(name))
        .add_systems(Update, (go_on, watch).chain().run_if(is_opening));
}

/// The progress of the link that the window was opened with.
#[derive(Resource, Default)]
pub struct Arrival {
    /// Whether it names plants to show.
    has_subject: bool,
    /// The moment to go to, once the season is known.
    at: Option<String>,
    /// The camera to take up, once the plants have grown.
    camera: Option<(CameraPreset, Option<Keyframe>)>,
    /// Whether that camera keeps a growing plant in frame, even with an exact view.
    follows: bool,
    /// Why the link, or a part of it, was refused.
    pub refusal: Option<Problem>,
    /// Frames since all was grown. A picture reaches the screen two frames after it is asked for.
    settled_frames: u32,
    pub is_on_screen: bool,
}

/// Opens a whole address. If it is refused, the start screen says why.
pub fn follow(world: &mut World, address: &str, is_reload: bool) {
    let (site, rest) = split(address);
    world.insert_resource(SiteAddress(site.to_owned()));
    let arrival = Link::parse(rest).and_then(|link| open(world, link));
    let arrival = arrival.unwrap_or_else(|problem| Arrival {
        refusal: Some(problem),
        ..default()
    });
    world.insert_resource(arrival);
    // On a school's computer, the last name given may be another student's.
    let name = world.resource::<Settings>().student.trim().to_owned();
    if let Some(mut session) = world.get_resource_mut::<LabSession>() {
        session.new_name = (name.is_empty() || !is_reload).then_some(name);
    }
}

fn open(world: &mut World, link: Link) -> Result<Arrival> {
    if link.quality.is_some() {
        world.resource_mut::<AutoQuality>().fixed = link.quality;
    }
    let document = match &link.target {
        Target::StartScreen | Target::TeachersDesk => {
            if link.target == Target::TeachersDesk {
                (world.resource_mut::<NextState<Screen>>()).set(Screen::Teacher);
            }
            let mut settings = world.resource_mut::<Settings>();
            settings.class = link.class.unwrap_or(settings.class);
            return Ok(Arrival::default());
        }
        Target::Subject(name) => (EntryKind::Trees
            .find(name)
            .or_else(|_| EntryKind::Grammars.get(name)))
        .or_else(|_| EntryKind::Scenarios.find(name))?,
        Target::Lab(name) => EntryKind::Labs.find(name)?,
        Target::Files(files) => Document::read(&files.unpack(&storage().inbox_folder())?)?,
    };
    if EntryKind::of(&document) == Some(EntryKind::Labs) {
        open_lab(world, Lab::parse(document)?, link.class)?;
        return Ok(Arrival::default());
    }
    let subject = Subject::parse(document)?;
    let camera = link.camera.or(link.view.map(|_| "eye".to_owned()));
    // With an exact view, a built-in name says only which view mode it is seen in.
    let built_in = |name: &str| {
        CameraPreset::named(name, &[])
            .ok()
            .filter(|_| link.view.is_some())
    };
    let own = |name: &str| CameraPreset::named(name, subject.cameras());
    let camera = camera.map(|name| built_in(&name).map_or_else(|| own(&name), Ok));
    let camera = camera
        .transpose()
        .map_err(|problem| problem.at("the link's `camera`"))?;
    link.display.require_suits(&subject)?;
    let playback = match link.at {
        Some(_) => Playback::paused_at(&subject, 0.0)?,
        None => Playback::opening(&subject)?,
    };
    explore(world, playback)?;
    world.resource_scope(|world, mut selection: Mut<Selection>| {
        for mut field in world.query::<&mut FieldCamera>().iter_mut(world) {
            link.display.apply(&subject, &mut field, &mut selection);
        }
    });
    Ok(Arrival {
        has_subject: true,
        at: link.at,
        camera: camera.map(|camera| (camera, link.view)),
        follows: link.follows,
        ..default()
    })
}

fn open_lab(world: &mut World, lab: Lab, class: Option<u64>) -> Result<()> {
    let mut settings = world.resource_mut::<Settings>();
    settings.class = class.unwrap_or(settings.class);
    lab::begin(world, Arc::new(lab))
}

/// Goes to the link's moment, and then takes up its camera.
fn go_on(
    mut arrival: ResMut<Arrival>,
    mut playback: If<ResMut<Playback>>,
    mut rig: ResMut<CameraRig>,
) {
    if arrival.at.is_some() {
        let Some(timeline) = playback.timeline() else {
            return;
        };
        match timeline.moment(&arrival.at.take().unwrap_or_default()) {
            Ok(moment) => playback.seek(moment),
            Err(problem) => arrival.refusal = Some(problem.at("the link's `at`")),
        }
    } else if playback.is_settled()
        && let Some((camera, view)) = arrival.camera.take()
    {
        rig.take_up(camera, view);
        rig.follows |= arrival.follows;
    }
}

fn watch(
    mut arrival: ResMut<Arrival>,
    playback: Option<Res<Playback>>,
    session: Option<Res<LabSession>>,
    (view, screen): (Res<SceneView>, Res<State<Screen>>),
    frame: Single<&CameraFrame>,
    mut notice: ResMut<Notice>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    redraw.write(RequestRedraw);
    let is_grown = match &playback {
        _ if *screen == Screen::Teacher => true,
        // The start screen can be used while its farm grows.
        Some(_) if *screen == Screen::Home && !arrival.has_subject => view.shown().is_some(),
        Some(playback) => playback.is_settled() && view.shown().is_some() && !frame.is_waiting(),
        // A lab may have no scene. The start screen gets its field in a moment.
        None => session.is_some(),
    };
    let is_waiting = arrival.at.is_some()
        || arrival.camera.is_some()
        || session.is_some_and(|session| session.is_busy());
    // Plants that play are settled only now and then, so once is enough.
    if arrival.settled_frames > 0 || is_grown && !is_waiting {
        arrival.settled_frames += 1;
    }
    arrival.is_on_screen = arrival.settled_frames > 3;
    if arrival.settled_frames == 1 {
        notice.check(arrival.refusal.clone().map_or(Ok(()), Err));
    }
}
