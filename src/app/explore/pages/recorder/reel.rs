//! The frames of the preview or of the last recording, to play and to scrub at no further cost.

use async_channel::{Receiver, Sender};
use bevy::prelude::{MessageWriter, Real, Res, ResMut, Resource, Time};
use bevy::window::RequestRedraw;
use bevy_egui::egui::{self, Color32, ColorImage, Rect, RichText, TextureHandle, Ui, vec2};

use super::choices::Choices;
use crate::app::pace::Pace;
use crate::app::widgets::theme;
use crate::input::{Problem, Result};
use crate::view::capture::Still;

/// A recording's frames are thinned and shrunk to these, which keeps them within 90 MB.
pub const MOST_STILLS: u32 = 72;
pub const WIDEST_PX: u32 = 854;
const ASPECT: f32 = 16.0 / 9.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Source {
    #[default]
    Preview,
    Recording,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Motion {
    /// It shows each frame as it comes.
    #[default]
    Following,
    Playing,
    Paused,
}

#[derive(Resource, Default)]
pub struct Reel {
    source: Source,
    stills: Vec<Still>,
    incoming: Option<Receiver<Result<Still>>>,
    problem: Option<Problem>,
    motion: Motion,
    /// The place on show, from 0 to 1.
    share: f64,
    texture: Option<TextureHandle>,
    /// The still that the texture holds; `None` while it is left from earlier choices.
    uploaded: Option<usize>,
}

impl Reel {
    /// Empties it for the frames that will be sent, in order.
    pub fn load(&mut self, source: Source) -> Sender<Result<Still>> {
        let (sender, incoming) = async_channel::unbounded();
        *self = Self {
            source,
            incoming: Some(incoming),
            texture: self.texture.take(),
            ..Self::default()
        };
        sender
    }

    pub fn is_loading(&self) -> bool {
        self.incoming.is_some()
    }

    /// Whether it has all that it will get: the last frame, or the reason why there is none.
    pub fn is_whole(&self) -> bool {
        self.problem.is_some() || self.reach() >= 1.0
    }

    /// The share that has come.
    fn reach(&self) -> f64 {
        self.stills.last().map_or(0.0, |still| still.share)
    }

    pub fn play_from_start(&mut self) {
        self.share = 0.0;
        self.motion = Motion::Playing;
    }

    pub fn toggle(&mut self) {
        match self.motion {
            Motion::Playing => self.motion = Motion::Paused,
            Motion::Paused if self.share < self.reach() => self.motion = Motion::Playing,
            _ => self.play_from_start(),
        }
    }

    /// Pauses at the frame nearest to a moment of the plants' life.
    pub fn seek(&mut self, moment: f64) {
        if let Some(nearest) = self.nearest(|still| still.moment - moment) {
            self.share = self.stills[nearest].share;
            self.motion = Motion::Paused;
        }
    }

    fn nearest(&self, offset: impl Fn(&Still) -> f64) -> Option<usize> {
        (0..self.stills.len()).min_by_key(|&index| offset(&self.stills[index]).abs().to_bits())
    }

    /// Takes in what has come, and plays on by a share of its length.
    fn advance(&mut self, share: f64) {
        let is_last = self.incoming.as_ref().is_some_and(Receiver::is_closed);
        while let Some(sent) = self.incoming.as_ref().and_then(|own| own.try_recv().ok()) {
            match sent {
                Ok(still) => self.stills.push(still),
                Err(problem) => self.problem = Some(problem),
            }
        }
        self.incoming.take_if(|_| is_last);
        match self.motion {
            Motion::Following => self.share = self.reach(),
            Motion::Playing if self.share + share < self.reach() => self.share += share,
            Motion::Playing => (self.share, self.motion) = (self.reach(), Motion::Following),
            Motion::Paused => {}
        }
    }

    /// Draws the picture over its controls, in the middle of a height.
    pub fn show(&mut self, ui: &mut Ui, height: f32, seconds: f64) {
        let controls = ui.spacing().interact_size.y.max(26.0) + 2.0 * ui.spacing().item_spacing.y;
        let width = ui
            .available_width()
            .min(ASPECT * (height - controls))
            .max(ASPECT);
        let used = vec2(width, width / ASPECT + controls);
        let (_, room) = ui.allocate_space(vec2(ui.available_width(), height.max(0.0)));
        let place = Rect::from_center_size(room.center(), used);
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(place));
        let (_, screen) = ui.allocate_space(vec2(width, width / ASPECT));
        self.show_picture(ui, screen);
        ui.add_enabled_ui(!self.stills.is_empty(), |ui| {
            ui.horizontal(|ui| self.show_controls(ui, seconds))
        });
    }

    fn show_picture(&mut self, ui: &mut Ui, screen: Rect) {
        let wanted = self.nearest(|still| still.share - self.share);
        if let Some(index) = wanted.filter(|_| wanted != self.uploaded) {
            let picture = &self.stills[index].picture;
            let size = picture.size.to_array().map(|side| side as usize);
            let image = ColorImage::from_rgb(size, picture.pixels.as_flattened());
            let options = egui::TextureOptions::LINEAR;
            self.texture = Some(ui.ctx().load_texture("reel", image, options));
            self.uploaded = wanted;
        }
        let words = match &self.problem {
            Some(problem) => Some(RichText::new(problem.to_string()).color(theme::ALERT)),
            None => (wanted.is_none()).then(|| RichText::new("Growing the plants…")),
        };
        ui.painter().rect_filled(screen, 0, Color32::BLACK);
        if let Some(texture) = &self.texture {
            let tint = Color32::from_gray(if words.is_some() { 50 } else { 255 });
            let whole = Rect::from_x_y_ranges(0.0..=1.0, 0.0..=1.0);
            ui.painter().image(texture.id(), screen, whole, tint);
        }
        if let Some(words) = words {
            ui.place(
                screen.shrink(12.0),
                egui::Label::new(words.size(15.0)).wrap(),
            );
        }
    }

    fn show_controls(&mut self, ui: &mut Ui, seconds: f64) {
        let name = match self.source {
            Source::Preview => "preview",
            Source::Recording => "video",
        };
        let sign = if self.motion == Motion::Playing {
            "⏸"
        } else {
            "▶"
        };
        let button = egui::Button::new(format!("{sign} {}", theme::capitalised(name)));
        let help = match self.source {
            Source::Preview => "Play or pause. The recording has more frames, and finer ones",
            Source::Recording => "Play or pause what was recorded",
        };
        if ui
            .add(button.min_size(vec2(104.0, 26.0)))
            .on_hover_text(help)
            .clicked()
        {
            self.toggle();
        }
        ui.spacing_mut().slider_width = (ui.available_width() - 84.0).max(20.0);
        let rail = ui.add(egui::Slider::new(&mut self.share, 0.0..=1.0).show_value(false));
        let label = format!("Place in the {name}");
        rail.widget_info(|| egui::WidgetInfo::slider(true, self.share, &label));
        if rail.changed() {
            self.share = self.share.min(self.reach());
            self.motion = Motion::Paused;
        }
        ui.weak(format!("{:.1} / {seconds:.0} s", self.share * seconds));
    }
}

pub fn advance(
    choices: Res<Choices>,
    time: Res<Time<Real>>,
    mut reel: ResMut<Reel>,
    mut pace: ResMut<Pace>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    reel.advance(time.delta_secs_f64().min(0.25) / choices.output.seconds.max(1.0));
    if reel.is_loading() {
        pace.stay_watchful();
    }
    if reel.motion == Motion::Playing {
        redraw.write(RequestRedraw);
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::UVec2;

    use super::*;
    use crate::view::Picture;

    #[test]
    fn it_follows_the_frames_as_they_come_and_plays_no_further_than_they_reach() {
        let mut reel = Reel::default();
        let sender = reel.load(Source::Preview);
        let send = |share: f64| {
            let picture = Picture {
                size: UVec2::ZERO,
                pixels: Vec::new(),
            };
            let moment = 100.0 * share;
            assert!(
                sender
                    .try_send(Ok(Still {
                        picture,
                        share,
                        moment
                    }))
                    .is_ok()
            );
        };
        [0.0, 0.25, 0.5].into_iter().for_each(send);
        reel.advance(0.1);
        assert!(reel.share == 0.5 && !reel.is_whole());
        reel.seek(30.0);
        reel.advance(0.1);
        assert_eq!(reel.share, 0.25);
        reel.toggle();
        let shares = [0.125, 0.5].map(|step| {
            reel.advance(step);
            reel.share
        });
        assert_eq!(shares, [0.375, 0.5]);
        send(1.0);
        sender.close();
        reel.advance(0.0);
        assert!(reel.is_whole() && !reel.is_loading());
    }
}
