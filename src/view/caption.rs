//! Words on a finished picture.

use bevy::prelude::*;
use clap::ValueEnum;

use super::lettering::Line;
use super::{Eye, Frame, Look, Picture, Subject};
use crate::environment::calendar::days_between;
use crate::environment::weather::Weather;
use crate::field::Field;
use crate::simulation::Simulation;

const WHITE: [u8; 3] = [255; 3];
const PLATE: [u8; 3] = [16, 22, 18];

/// Something that can be written on a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Caption {
    /// The date, and the days since sowing
    Date,
    /// The first plot's stage
    Stage,
    /// A scale bar, true in the middle of the picture
    Scale,
    /// Each plot's name, over it
    Plots,
}

/// Writes on a picture, in letters that grow with it.
struct Pen<'a> {
    picture: &'a mut Picture,
    letter_px: i32,
}

impl Pen<'_> {
    /// Writes text on a plate. `anchor` is the point of the plate, from 0 to 1, that lies `at`.
    fn label(&mut self, text: &str, at: IVec2, anchor: Vec2, swatch: Option<[u8; 3]>) {
        let (line, pad) = (Line::new(text, self.letter_px as f32), self.letter_px / 3);
        let indent = swatch.map_or(0, |_| self.letter_px + pad);
        let size = IVec2::new(line.width as i32 + indent + 2 * pad, self.line_px());
        let corner = at - (size.as_vec2() * anchor).as_ivec2();
        self.picture.fill(IRect::from_corners(corner, corner + size), PLATE, 0.66);
        let inner = corner + IVec2::new(pad, pad / 2);
        if let Some(colour) = swatch {
            self.picture.fill(IRect::from_corners(inner, inner + self.letter_px), colour, 1.0);
        }
        line.draw(|x, y, cover| self.picture.blend(inner + IVec2::new(x + indent, y), WHITE, 0.75 * cover));
    }

    fn line_px(&self) -> i32 {
        self.letter_px + self.letter_px / 3
    }

    /// A bar of a round length, at the distance of what is in the middle of the picture.
    fn scale_bar(&mut self, eye: &Eye, distance_m: f32) {
        let size = self.picture.size.as_ivec2();
        let metres_per_px = 2.0 * distance_m * eye.half_extent(1.0).y / size.y as f32;
        let longest_m = metres_per_px * size.x as f32 / 6.0;
        let decade_m = 10f32.powf(longest_m.log10().floor());
        let length_m = [5.0, 2.0]
            .into_iter()
            .map(|step| step * decade_m)
            .find(|&length_m| length_m <= longest_m)
            .unwrap_or(decade_m);
        let text = if length_m < 0.99 {
            format!("{} cm", (length_m * 1e4).round() / 100.0)
        } else {
            format!("{length_m:.0} m")
        };
        let (end, thickness) = (size - self.letter_px, (self.letter_px / 5).max(2));
        let bar = IRect::from_corners(end - IVec2::new((length_m / metres_per_px) as i32, thickness), end);
        self.picture.fill(bar.inflate(1), PLATE, 0.8);
        self.picture.fill(bar, WHITE, 1.0);
        self.label(&text, IVec2::new(bar.center().x, bar.min.y - thickness), Vec2::new(0.5, 1.0), None);
    }
}

/// Writes the captions asked for, and the legend of any colours that are not natural.
pub fn draw_captions(
    picture: &mut Picture,
    captions: &[Caption],
    simulation: &Simulation,
    field: &Field,
    frame: &Frame,
    look: &Look,
) {
    let (size, eye) = (picture.size.as_ivec2(), &frame.eye);
    let mut pen = Pen { letter_px: (size.y / 30).max(12), picture };
    let (scenario, date, margin) = (simulation.scenario(), simulation.date(), pen.letter_px);
    let today = |plot: usize| simulation.season().plots[plot].on(date);
    let height_m = |plot: usize| today(plot).map_or(0.0, |day| day.canopy.height_m as f32);
    let pixel = |screen: Vec2| (size.as_vec2() * (0.5 + screen * Vec2::new(0.5, -0.5))).as_ivec2();
    for (place, depth) in frame.depth_labels() {
        Pen { letter_px: (margin * 3 / 4).max(10), picture: pen.picture }.label(
            &depth,
            pixel(place),
            Vec2::new(0.0, 0.5),
            None,
        );
    }
    let mut words = Vec::new();
    if captions.contains(&Caption::Date) {
        words.push(format!("{date}  ·  day {}", days_between(scenario.first_sowing(), date)));
    }
    if let Some(day) = today(0).filter(|_| captions.contains(&Caption::Stage)) {
        words.push(scenario.plots[0].cultivar.species.stages.states[day.stage].name.replace('_', " "));
    }
    if !words.is_empty() {
        pen.label(&words.join("  ·  "), IVec2::splat(margin), Vec2::ZERO, None);
    }
    if captions.contains(&Caption::Date) && matches!(scenario.weather, Weather::Generated(_)) {
        let mut small = Pen { letter_px: (pen.letter_px * 2 / 3).max(10), picture: pen.picture };
        small.label("generated weather", IVec2::new(margin, size.y - margin), Vec2::Y, None);
    }
    if captions.contains(&Caption::Plots) && look.paint.subject == Subject::Field {
        for (plan, stand) in scenario.plots.iter().zip(&field.stands) {
            let over = Vec3::new(stand.area.center().x, 1.0, stand.area.center().y);
            if let Some(screen) =
                eye.screen(over, size.x as f32 / size.y as f32).filter(|screen| screen.abs().max_element() < 1.0)
            {
                pen.label(&plan.name, pixel(screen), Vec2::splat(0.5), None);
            }
        }
    }
    if captions.contains(&Caption::Scale) {
        let to_canopy_m = (eye.position.y - height_m(0) / 2.0).abs() / (-eye.forward().y).max(0.1);
        let distance_m =
            if look.paint.subject == Subject::Field { to_canopy_m } else { -eye.position.dot(eye.forward()) };
        pen.scale_bar(eye, distance_m.max(0.02));
    }
    let legend = look.paint.colour_by.legend(scenario);
    let widest_px = legend.iter().map(|(_, meaning)| Line::new(meaning, margin as f32).width as i32).max().unwrap_or(0);
    for (row, (colour, meaning)) in (0..).zip(legend) {
        pen.label(
            &meaning,
            IVec2::new(size.x - widest_px - 3 * margin, margin + row * pen.line_px()),
            Vec2::ZERO,
            Some(colour),
        );
    }
}
