//! Where a picture's panels and its chart go, and what is written on panels that stand side by side.

use bevy::prelude::*;

use super::growing_chart::{GrowingChart, plot_colour};
use super::panel::Panel;
use super::preset::{Preset, Staging, own_season};
use crate::input::{Problem, Result};
use crate::model::environment::calendar::{add_days, days_between};
use crate::model::environment::weather::Weather;
use crate::model::subject::Timeline;
use crate::view::caption::{PLATE, WHITE};
use crate::view::lettering::TextLine;
use crate::view::{Caption, Captions, Frame, Framing, Picture};

/// The share of the picture's height that a chart takes.
const CHART_SHARE: f32 = 0.33;
/// Below this, panels and a chart have no room for their words.
const LEAST_SIZE: UVec2 = UVec2::new(320, 180);

/// A picture of several panels, or with a chart.
pub struct Layout {
    size: UVec2,
    /// The size of every panel.
    pub panel: UVec2,
    gap_px: u32,
    letter_px: f32,
    /// The plots on show.
    timeline: Timeline,
    chart: Option<GrowingChart>,
    is_side_by_side: bool,
}

impl Layout {
    /// `None` where one panel fills the picture.
    pub fn new(staging: &Staging, whole: &Timeline, size: UVec2) -> Result<Option<Self>> {
        let is_side_by_side = staging.preset == Preset::SideBySide;
        if !is_side_by_side && staging.chart.is_none() {
            return Ok(None);
        }
        if size.cmplt(LEAST_SIZE).any() {
            let cause = format!("{}x{} has no room for panels or a chart", size.x, size.y);
            let mend = format!("give at least {}x{}", LEAST_SIZE.x, LEAST_SIZE.y);
            return Err(Problem::new(cause, mend).at("--size"));
        }
        let timeline = staging.timeline(whole)?;
        let chart = match (&timeline, staging.variable()) {
            (Timeline::Crop(scenario, season), Some(variable)) => Some(GrowingChart::new(
                scenario,
                season,
                variable,
                own_season(&timeline),
            )),
            _ => None,
        };
        let count = if is_side_by_side {
            staging.plots.len().max(2) as u32
        } else {
            1
        };
        let gap_px = (size.x / 320).max(2);
        let letter_px = (size.y as f32 / 30.0).min(size.x as f32 / 50.0).max(10.0);
        let foot_px = match chart {
            Some(_) => CHART_SHARE * size.y as f32,
            None => 2.0 * letter_px,
        };
        Ok(Some(Self {
            size,
            panel: UVec2::new((size.x + gap_px) / count - gap_px, size.y - foot_px as u32),
            gap_px,
            letter_px,
            timeline,
            chart,
            is_side_by_side,
        }))
    }

    /// Captions a panel's picture. `index` counts from the left, and `is_last` gives it the legend.
    pub fn caption(
        &self,
        picture: &mut Picture,
        (panel, frame): (&Panel, &Frame),
        (index, is_last): (usize, bool),
        wanted: &[Caption],
    ) {
        let captions = Captions::of(&panel.plants, &panel.look, &panel.chosen);
        let (true, Timeline::Crop(scenario, _)) = (self.is_side_by_side, &self.timeline) else {
            let others: Vec<_> = wanted
                .iter()
                .copied()
                .filter(|own| *own != Caption::Date)
                .collect();
            return captions.draw(picture, &others, frame, &panel.look);
        };
        let stage = captions
            .stage()
            .filter(|_| wanted.contains(&Caption::Stage));
        let stage = stage.unwrap_or_default().to_owned();
        let is_from_above = frame.eye.forward().y < -0.9;
        let has_scale = wanted.contains(&Caption::Scale);
        let bar = Vec::from_iter((has_scale && is_from_above).then_some(Caption::Scale));
        let captions = if is_last {
            captions
        } else {
            captions.without_legend()
        };
        captions.draw(picture, &bar, frame, &panel.look);
        if has_scale && !is_from_above {
            self.draw_staff(picture, panel, frame);
        }
        let plot = index.min(scenario.plots.len() - 1);
        self.draw_name(
            picture,
            &scenario.plots[plot].name,
            &stage,
            plot_colour(plot),
        );
    }

    /// A band along the top in the colour of the plot's line, with its name, and under that its stage.
    fn draw_name(&self, picture: &mut Picture, name: &str, stage: &str, colour: [u8; 3]) {
        let width = self.panel.x as f32;
        let band = Rect::new(0.0, 0.0, width, 1.6 * self.letter_px);
        picture.fill(band.as_irect(), colour, 1.0);
        let room_px = width - 0.6 * self.letter_px;
        let fitting_px = self.letter_px * room_px / TextLine::new(name, self.letter_px).width;
        let name_px = (0.99 * fitting_px).clamp(0.7 * self.letter_px, 1.1 * self.letter_px);
        let name = TextLine::within(name, name_px, room_px);
        picture.write(&name, band.center(), Vec2::splat(0.5), [0; 3]);
        if !stage.is_empty() {
            let stage = TextLine::within(stage, 0.85 * self.letter_px, room_px);
            let middle = Vec2::new(width / 2.0, band.max.y + 0.9 * self.letter_px);
            on_plate(picture, &stage, middle, Vec2::splat(0.5));
        }
    }

    /// Heights at the front of the plot, or at a lone plant. Roots have their own scale of depth.
    fn draw_staff(&self, picture: &mut Picture, panel: &Panel, frame: &Frame) {
        let (z, top_m) = match panel.look.paint.framing {
            Framing::Field => (panel.extent.first.max.y, panel.extent.height_m),
            Framing::Plant { .. } => (0.0, panel.extent.lone.1.y),
            _ => return,
        };
        let steps_cm = [5u16, 10, 25, 50, 100].into_iter();
        let step_cm = steps_cm
            .rev()
            .find(|&step| f32::from(step) < 35.0 * top_m)
            .unwrap_or(5);
        let small_px = (0.65 * self.letter_px).max(9.0);
        for height_cm in (0..=(100.0 * top_m) as u16).step_by(step_cm.into()) {
            let point = Vec3::new(frame.eye.position.x, f32::from(height_cm) / 100.0, z);
            let Some(screen) = frame.eye.screen(point, frame.aspect()) else {
                continue;
            };
            let left = Vec2::Y * (0.5 - screen.y / 2.0) * self.panel.y as f32;
            if left.y > 3.4 * self.letter_px {
                let right = left + Vec2::X * 0.6 * small_px;
                picture.line(left, right, 0.12 * small_px, WHITE);
                let label = TextLine::new(&format!("{height_cm} cm"), small_px);
                on_plate(
                    picture,
                    &label,
                    right + Vec2::X * 0.4 * small_px,
                    Vec2::Y / 2.0,
                );
            }
        }
    }

    /// The whole picture, from the panels' own.
    pub fn assemble(&self, pictures: &[Picture], moment: f64, wanted: &[Caption]) -> Picture {
        let mut whole = Picture::plain(self.size, PLATE);
        for (index, picture) in (0..).zip(pictures) {
            whole.paste(picture, UVec2::X * index * (self.panel.x + self.gap_px));
        }
        let foot = Rect::from_corners(Vec2::Y * self.panel.y as f32, self.size.as_vec2());
        let margin = Vec2::new(0.8, 0.5) * self.letter_px;
        let foot = Rect::from_corners(foot.min + margin, foot.max - margin);
        if let Some(chart) = &self.chart {
            chart.draw(&mut whole, foot, moment, self.letter_px);
        }
        if let (true, Timeline::Crop(scenario, season)) =
            (wanted.contains(&Caption::Date), &self.timeline)
        {
            let date = add_days(season.start, moment.ceil() as i64 - 1);
            let day = days_between(scenario.first_sowing(), date);
            let source = match scenario.weather {
                Weather::Generated(_) => "generated weather  ·  ",
                _ => "",
            };
            // Each part has a place of its own, so that none jitters as the figures change.
            let right = foot.max.x - 11.5 * self.letter_px;
            let words = TextLine::new(&format!("{date}  ·  day {day}"), self.letter_px);
            whole.write(&words, foot.min.with_x(right), Vec2::ZERO, WHITE);
            let source = TextLine::new(source, 0.7 * self.letter_px);
            let before = Vec2::new(right, foot.min.y + 0.25 * self.letter_px);
            whole.write(&source, before, Vec2::X, WHITE);
        }
        whole
    }
}

fn on_plate(picture: &mut Picture, line: &TextLine, at: Vec2, anchor: Vec2) {
    let corner = at - anchor * line.size();
    let plate = Rect::from_corners(corner, corner + line.size()).inflate(0.2 * line.size().y);
    picture.fill(plate.as_irect(), PLATE, 0.6);
    picture.write(line, at, anchor, WHITE);
}
