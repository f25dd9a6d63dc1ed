//! What the user has chosen to look at, and how.

use bevy::prelude::*;

use super::charts::Charts;
use super::dialog::Dialog;
use super::fitting::Fitting;
use super::labs::Session;
use super::library::Library;
use super::management::Doses;
use super::pace::Pace;
use super::recorder::RecordPanel;
use super::rig::Rig;
use super::roots::RootCharts;
use super::rules::Drafts;
use super::settings::Settings;
use super::start::Start;
use super::trees::Arboretum;
use super::viewpoints::Viewpoints;
use super::watch::Watch;
use crate::input::{Document, Problem};
use crate::model::scenario::Scenario;
use crate::model::simulation::{OrganAddress, OrganRef, Simulation};
use crate::model::species::OrganKind;
use crate::study::observations;
use crate::view::Look;

/// The ways to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Organ,
    Plant,
    Field,
    Walk,
    Roots,
}

/// The pages of the right panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tab {
    Organ,
    Tree,
    Automata,
    Rules,
    Resources,
    Roots,
    Charts,
    Record,
}

/// Something to tell the user, until they dismiss it.
pub struct Notice {
    /// The words.
    pub text: String,
    /// Whether something was refused.
    pub is_problem: bool,
}

/// The state of the window, apart from the season itself.
#[derive(Resource)]
pub struct Viewer {
    /// Whether the season is still to be wound to a telling moment and set playing.
    pub is_opening: bool,
    /// The plot that panels speak of.
    pub plot: usize,
    /// Its sample plant that they speak of.
    pub plant: usize,
    /// The organ that was picked.
    pub selected: Option<OrganAddress>,
    /// Whether the tree is still to open at that organ.
    pub reveal_selected: bool,
    /// How the scene is drawn.
    pub look: Look,
    /// Whether the wind blows.
    pub wind: bool,
    /// Whether NURBS control nets are drawn.
    pub show_net: bool,
    /// Whether the left panel is open.
    pub show_controls: bool,
    /// The right panel's page, if it is open.
    pub tab: Option<Tab>,
    /// Whether the help is open.
    pub show_help: bool,
    /// Whether keys go to the scene, and not to a control that has the focus.
    pub has_keys: bool,
    /// The latest message.
    pub notice: Option<Notice>,
    /// The view, and the cameras.
    pub rig: Rig,
    /// The choice of quality.
    pub pace: Pace,
    /// Saved views and keyframes.
    pub viewpoints: Viewpoints,
    /// The text in the Rules panel.
    pub rules: Drafts,
    /// The window that fits a curve.
    pub fitting: Fitting,
    /// The Charts panel.
    pub charts: Charts,
    /// The Roots panel.
    pub roots: Option<RootCharts>,
    /// The amounts in the Resources panel.
    pub doses: Doses,
    /// The Record panel.
    pub recorder: RecordPanel,
    /// The scenario as it was opened.
    pub original: Scenario,
    /// The trees on show, in place of that scenario.
    pub trees: Option<Arboretum>,
    /// The library page.
    pub library: Library,
    /// The open or save dialog.
    pub dialog: Dialog,
    /// The files of what is on show.
    pub watch: Watch,
    /// What is remembered from one start to the next.
    pub settings: Settings,
    /// The start screen, while it is shown.
    pub start: Option<Start>,
    /// The lab that is being played.
    pub lab: Option<Session>,
    /// The card of the tour, while it runs.
    pub tour: Option<usize>,
    /// The last moment that may be seen, in steps, where a lab hides what is to come.
    pub horizon: Option<f64>,
}

impl Viewer {
    /// Looking at the field of a scenario.
    pub fn new(scenario: &Scenario, pace: Pace) -> Self {
        let observed = observations(scenario);
        let unread = observed.as_ref().err().map(|problem| Notice {
            text: problem.to_string(),
            is_problem: true,
        });
        Self {
            is_opening: true,
            plot: 0,
            plant: 0,
            selected: None,
            reveal_selected: false,
            look: Look::new(pace.quality()),
            wind: !pace.is_software,
            show_net: false,
            show_controls: true,
            tab: None,
            show_help: false,
            has_keys: true,
            notice: unread.or_else(|| {
                scenario.notices().pop().map(|text| Notice {
                    text,
                    is_problem: false,
                })
            }),
            rig: Rig::default(),
            pace,
            viewpoints: Viewpoints::new(&scenario.document, &scenario.cameras),
            rules: Drafts::default(),
            fitting: Fitting::default(),
            charts: Charts::new(observed.unwrap_or_default()),
            doses: Doses::default(),
            roots: None,
            recorder: RecordPanel::new(&scenario.document),
            original: scenario.clone(),
            trees: None,
            library: Library::default(),
            dialog: Dialog::default(),
            watch: Watch::default(),
            settings: Settings::default(),
            start: None,
            lab: None,
            tour: None,
            horizon: None,
        }
    }

    /// Shows trees in place of the crop.
    pub fn plant_trees(&mut self, trees: Arboretum) {
        let model = trees.model();
        (self.viewpoints, self.recorder) = (
            Viewpoints::new(&model.document, &model.cameras),
            RecordPanel::new(&model.document),
        );
        (self.is_opening, self.notice, self.selected, self.rig) =
            (false, None, None, Rig::default());
        self.look.paint = default();
        self.rig.switch(View::Plant);
        self.trees = Some(trees);
    }

    /// The file of what is on show.
    pub fn document(&self) -> &Document {
        self.trees
            .as_ref()
            .map_or(&self.original.document, |trees| &trees.model().document)
    }

    /// Tells the user something.
    pub fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice {
            text: text.into(),
            is_problem: false,
        });
    }

    /// Tells the user how something turned out.
    pub fn report(&mut self, outcome: Result<String, Problem>) {
        self.notice = Some(Notice {
            is_problem: outcome.is_err(),
            text: outcome.unwrap_or_else(|problem| problem.to_string()),
        });
    }

    /// Picks an organ, and with it its plant and plot.
    pub fn select(&mut self, address: OrganAddress) {
        (self.plot, self.plant, self.reveal_selected) = (address.plot, address.plant, true);
        self.selected = Some(address);
    }

    /// The picked organ, if it exists at this moment.
    pub fn selected<'a>(&self, simulation: &'a Simulation) -> Option<OrganRef<'a>> {
        simulation.find(self.selected.as_ref()?)
    }

    /// The picked organ or else, to have one to show, the main stem's newest grown blade.
    pub fn focus<'a>(&self, simulation: &'a Simulation) -> Option<OrganRef<'a>> {
        self.selected(simulation).or_else(|| {
            let organs = simulation.organs(*simulation.plants(self.plot).get(self.plant)?);
            let blades =
                organs.filter(|found| found.axis.is_main() && found.organ.kind == OrganKind::Blade);
            let is_grown = |found: &OrganRef| found.body.grown == 1.0 && found.body.fallen == 0.0;
            blades.reduce(|chosen, found| if is_grown(&found) { found } else { chosen })
        })
    }
}
