//! What the user has changed of the subject in the panels, as files that can be kept or sent.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::viewpoints::Cameras;
use crate::app::opened::{Opened, SubjectOpened};
use crate::app::unsaved::{AppUnsavedExt, Work};
use crate::input::{Result, Revision, printable};
use crate::library::{Bundle, has_changes};
use crate::model::scenario::{CameraPlan, PlotPlan};
use crate::model::subject::{Playback, Subject};

pub fn plugin(app: &mut App) {
    app.add_unsaved_work(changed_subject).add_observer(
        |_: On<SubjectOpened>, mut commands: Commands| commands.remove_resource::<OnlyCopy>(),
    );
}

/// Exists while the subject's own files would not outlast the window.
#[derive(Resource)]
pub struct OnlyCopy;

#[derive(SystemParam)]
pub struct Changes<'w> {
    playback: Option<Res<'w, Playback>>,
    opened: Option<Res<'w, Opened>>,
    pub cameras: Cameras<'w>,
}

impl Changes<'_> {
    /// The subject as it is now, and as it was opened.
    pub fn subjects(&self) -> Option<(&Subject, &Subject)> {
        Some((self.playback.as_ref()?.subject(), self.opened.as_ref()?))
    }

    /// Whether what grows differs from what was opened.
    pub fn is_subject_changed(&self) -> bool {
        let rules = |plot: &PlotPlan| Some(plot.cultivar.grammar.as_ref()?.text.body.clone());
        match self.subjects() {
            Some((Subject::Crop(now), Subject::Crop(opened))) => {
                has_changes(&now.plots, &opened.plots)
                    || !(now.plots.iter().map(rules)).eq(opened.plots.iter().map(rules))
            }
            Some((Subject::Trees(now), Subject::Trees(opened))) => ***now != ***opened,
            Some((Subject::Grammar(now), Subject::Grammar(opened))) => {
                now.document.text.body != opened.document.text.body
            }
            _ => false,
        }
    }

    /// `None` if no subject is open.
    pub fn bundle(&self) -> Option<Result<Bundle>> {
        let (now, opened) = self.subjects()?;
        Some(Bundle::of_subject(now, opened, self.cameras.all()))
    }
}

/// The work last gathered, and the subject and cameras that it was gathered from.
type Gathered = ((Revision, Vec<CameraPlan>), Vec<Work>);

fn changed_subject(
    changes: Changes,
    only_copy: Option<Res<OnlyCopy>>,
    mut last: Local<Option<Gathered>>,
) -> Vec<Work> {
    let is_unsaved =
        changes.is_subject_changed() || !changes.cameras.are_saved() || only_copy.is_some();
    let Some((now, _)) = changes.subjects().filter(|_| is_unsaved) else {
        return Vec::new();
    };
    let source = (now.revision(), changes.cameras.all().to_vec());
    let (known, work) = last.get_or_insert_with(|| ((Revision::next(), Vec::new()), Vec::new()));
    // If a file that it names has gone, the last whole copy is the best that there is.
    if std::mem::replace(known, source.clone()) != source
        && let Some(Ok(files)) = changes.bundle()
    {
        let name = printable(now.name());
        *work = vec![Work::Subject { name, files }];
    }
    work.clone()
}
