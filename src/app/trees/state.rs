//! The trees on show: their clock, their model as the user has changed it, and the substructure that is picked.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::Key;

use crate::app::transport::{Transport, Wish};
use crate::app::viewer::{View, Viewer};
use crate::input::{Result, grouped};
use crate::model::tree::{Grove, TreeFile, TreeModel, substructures};
use crate::view::{Framing, GroveComposer, Look, Paint, Quality, Setting};

/// A grove in the window.
pub struct Arboretum {
    /// The grove, at the last moment that was drawn.
    pub grove: Grove,
    /// Whether time runs.
    pub playing: bool,
    /// Differs after each change to the model.
    pub revision: u64,
    /// The width and the height that the camera leaves room for, whatever the tree.
    pub room_m: Option<[f32; 2]>,
    /// The moment wanted, in cycles.
    pub(super) now: f32,
    /// The substructure that is picked: its physiological age and its birth.
    pub(super) picked: Option<(u8, u16)>,
    /// Whether its copies are lit.
    pub(super) is_lit: bool,
    /// The model as it was opened.
    pub(super) original: Arc<TreeModel>,
    pub(super) is_unsaved: bool,
    looping: bool,
    cycles_per_second: f64,
    /// What the cameras make room for, with the subject and the moment that it is of.
    setting: Option<((Framing, f32), Setting)>,
}

/// Runs the trees' clock.
pub fn play(time: Res<Time>, mut viewer: ResMut<Viewer>) {
    let Some(trees) = viewer.trees.as_mut().filter(|trees| trees.playing) else {
        return;
    };
    if trees.now >= trees.last() {
        (trees.playing, trees.now) = if trees.looping {
            (true, 0.0)
        } else {
            (false, trees.now)
        };
    } else {
        trees.now =
            (trees.now + time.delta_secs() * trees.cycles_per_second as f32).min(trees.last());
    }
}

impl Arboretum {
    /// Paused at a moment in cycles, or else playing the last part of its life.
    pub fn new(model: TreeModel, cycles: Option<f32>) -> Result<Self> {
        let (last, original) = (model.last_cycle() as f32, Arc::new(model));
        let now = cycles.unwrap_or(0.6 * last);
        Ok(Self {
            grove: Grove::new(original.clone(), now)?,
            playing: cycles.is_none(),
            revision: 0,
            room_m: None,
            now,
            picked: None,
            is_lit: true,
            original,
            is_unsaved: false,
            looping: false,
            cycles_per_second: f64::from(last / 20.0).max(0.1),
            setting: None,
        })
    }

    /// The model, with the user's changes.
    pub fn model(&self) -> &Arc<TreeModel> {
        &self.grove.plan.model
    }

    /// The end of the timeline, in cycles.
    pub(super) fn last(&self) -> f32 {
        self.model().last_cycle() as f32
    }

    /// Sets the pace at which its whole life takes so long, and perhaps sets it going.
    pub fn play_in(&mut self, seconds: f64, playing: bool) {
        (self.cycles_per_second, self.playing) = (f64::from(self.last()) / seconds, playing);
    }

    /// Stops at a moment, in cycles.
    pub fn pause_at(&mut self, cycles: f32) {
        (self.now, self.playing) = (cycles.min(self.last()), false);
    }

    /// Grows to the moment wanted, or stays where it is and says why.
    pub fn catch_up(&mut self) -> Result<()> {
        self.grove
            .grow_to(self.now)
            .inspect_err(|_| (self.now, self.playing) = (self.grove.plan.now, false))
    }

    /// Changes the model, unless it would then be no tree.
    pub(super) fn edit(&mut self, edit: impl FnOnce(&mut TreeFile)) -> Result<()> {
        let model = self.model().edited(edit)?;
        let last = model.last_cycle() as f32;
        let now = if self.now >= self.last() {
            last
        } else {
            self.now.min(last)
        };
        self.grove = Grove::new(Arc::new(model), now)?;
        (self.now, self.revision, self.setting, self.is_unsaved) =
            (now, self.revision + 1, None, true);
        Ok(())
    }

    /// Whether there are changes to lose. It says so once.
    pub fn warns_of_loss(&mut self) -> bool {
        std::mem::take(&mut self.is_unsaved) && ***self.model() != **self.original
    }

    pub(super) fn transport(&mut self) -> Transport<'_> {
        Transport {
            playing: &mut self.playing,
            looping: &mut self.looping,
            speed: &mut self.cycles_per_second,
            unit: "cycle",
        }
    }

    pub(super) fn obey(&mut self, wish: Wish) {
        self.now = match wish {
            Wish::Play if self.now >= self.last() => 0.0,
            Wish::Play => self.now,
            Wish::Step(cycles) => (self.now.ceil() + cycles as f32).clamp(1.0, self.last()),
        };
    }

    /// The keys that move through its life.
    pub fn shortcuts(&mut self, pressed: impl Fn(Key) -> bool) {
        self.transport()
            .keys(pressed)
            .into_iter()
            .for_each(|wish| self.obey(wish));
    }

    /// Each substructure of this moment, by its physiological age and its birth, with its copies in one tree.
    pub(super) fn library(&self) -> Vec<((u8, u16), f64)> {
        let cycle = self.grove.plan.cycle();
        let named = |(age, cycles, copies): (usize, u32, f64)| {
            ((age as u8, cycle + 1 - cycles as u16), copies)
        };
        substructures(&self.model().ages, cycle.into())
            .into_iter()
            .map(named)
            .collect()
    }

    /// Sets what a view shows. Where nothing is picked, the substructure shown is a branch of middle age.
    pub fn aim(&self, view: View, paint: &mut Paint) {
        let branch = || {
            let library = self.library();
            library
                .get(library.len() / 4)
                .map_or((0, 1), |(name, _)| *name)
        };
        paint.framing = match view {
            View::Organ => Framing::Substructure(self.picked.unwrap_or_else(branch)),
            View::Plant | View::Roots => Framing::Plant { plot: 0, plant: 0 },
            View::Field | View::Walk => Framing::Field,
        };
        paint.lit = self.picked.filter(|_| self.is_lit && view != View::Organ);
    }

    /// What the cameras make room for: a substructure as it is, and trees as they will be at the end.
    pub fn setting(&mut self, look: &Look) -> Setting {
        let is_part = matches!(look.paint.framing, Framing::Substructure(_));
        let of = (
            look.paint.framing.clone(),
            if is_part {
                self.now.ceil()
            } else {
                self.last().max(self.now)
            },
        );
        self.setting.take_if(|(known, _)| *known != of);
        let measure = || {
            let (grown, mut plain) = (
                Grove::new(self.grove.plan.model.clone(), of.1),
                Look::new(Quality::Low),
            );
            plain.paint.framing = of.0.clone();
            (
                of,
                GroveComposer::default().setting(grown.as_ref().unwrap_or(&self.grove), &plain),
            )
        };
        self.setting.get_or_insert_with(measure).1
    }

    /// Says which substructure is shown or lit.
    pub(super) fn status(&self, paint: &Paint) -> Option<String> {
        let name @ (age, born) = if let Framing::Substructure(name) = paint.framing {
            name
        } else {
            paint.lit?
        };
        Some(
            match self.library().into_iter().find(|(known, _)| *known == name) {
                Some((_, copies)) => {
                    let (cycles, copies) =
                        (self.grove.plan.cycle() + 1 - born, grouped(copies as u64));
                    format!(
                        "S({}, {cycles}): built once; copies in a tree: {copies}",
                        age + 1
                    )
                }
                None => format!("No substructure of age {} began in cycle {born}", age + 1),
            },
        )
    }
}
