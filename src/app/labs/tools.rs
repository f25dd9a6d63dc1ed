//! The instruments in the scene: aiming them, and drawing them over the plants.

use bevy::math::{Vec2, Vec3, Vec3Swizzles};
use bevy_egui::egui::{self, Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, Ui, vec2};

use super::Session;
use crate::app::theme;
use crate::app::viewer::Viewer;
use crate::lab::{CORER_RADIUS_CM, Instrument, InstrumentReading, QUADRAT_M, Task};
use crate::model::simulation::Playback;
use crate::view::Frame;

/// The eye is this far above the light meter, and this far behind it.
const HELD_M: Vec2 = Vec2::new(0.07, 0.3);
const STEEL: Color32 = Color32::from_rgb(225, 232, 238);

/// Draws lines between points of the scene.
struct Sketch<'a> {
    painter: Painter,
    frame: &'a Frame,
    area: Rect,
}

impl Sketch<'_> {
    fn at(&self, point: Vec3) -> Option<Pos2> {
        self.frame
            .eye
            .screen(point, self.frame.aspect())
            .map(|screen| self.area.center() + self.area.size() / 2.0 * vec2(screen.x, -screen.y))
    }

    fn line(&self, points: impl IntoIterator<Item = Vec3>, width: f32, colour: Color32) {
        let points: Vec<Pos2> = points
            .into_iter()
            .filter_map(|point| self.at(point))
            .collect();
        self.painter.line(
            points.clone(),
            Stroke::new(width + 2.0, Color32::from_black_alpha(140)),
        );
        self.painter.line(points, Stroke::new(width, colour));
    }

    /// A scale along a line, with a mark every `step_m` and a longer one at every fifth.
    fn scale(&self, from: Vec3, to: Vec3, step_m: f32, across: Vec3) {
        self.line([from, to], 2.5, theme::GOLD);
        for mark in 0..=(from.distance(to) / step_m) as u16 {
            let at = from + (to - from).normalize_or_zero() * step_m * f32::from(mark);
            self.line(
                [at, at + across * if mark % 5 == 0 { 1.8 } else { 1.0 }],
                1.2,
                theme::GOLD,
            );
        }
    }

    fn display(&self, at: Vec3, side: Align2, text: String) {
        let Some(at) = self.at(at) else { return };
        let words = self
            .painter
            .layout_no_wrap(text, FontId::proportional(19.0), Color32::WHITE);
        let place = side.anchor_size(at - side.to_sign() * 18.0, words.size());
        let place = Rect::from_min_size(
            place.min.clamp(
                self.area.min + vec2(14.0, 10.0),
                (self.area.max - words.size() - vec2(14.0, 10.0))
                    .max(self.area.min + vec2(14.0, 10.0)),
            ),
            words.size(),
        );
        self.painter.rect(
            place.expand2(vec2(9.0, 5.0)),
            6,
            theme::WELL,
            (1.5_f32, theme::GOLD),
            egui::StrokeKind::Middle,
        );
        self.painter.galley(place.min, words, Color32::WHITE);
    }
}

/// Moves the instrument to where the student points, and works out what it shows.
pub fn aim(
    ui: &Ui,
    area: Rect,
    frame: &Frame,
    session: &mut Session,
    viewer: &mut Viewer,
    playback: &Playback,
) {
    let (lab, simulation, picked) = (
        session.evaluator.lab.clone(),
        playback.shown(),
        viewer.selected.take(),
    );
    let Some(Task::Measure(measure)) = lab.steps.get(session.state.step).map(|step| &step.task)
    else {
        return;
    };
    let click = ui.input(|input| {
        input
            .pointer
            .interact_pos()
            .filter(|at| input.pointer.primary_clicked() && area.contains(*at))
    });
    let ray = click
        .filter(|at| {
            ui.ctx()
                .layer_id_at(*at)
                .is_none_or(|layer| layer.order == egui::Order::Background)
        })
        .map(|at| {
            let offset = 2.0 * (at - area.center()) / area.size();
            frame
                .eye
                .ray(Vec2::new(offset.x, -offset.y), frame.aspect())
        });
    let eye = frame.eye.position;
    match (measure.instrument, ray, picked) {
        (Instrument::Quadrat | Instrument::Scale, Some(ray), _) if ray.y < 0.0 => {
            session.aim = (eye + ray * (eye.y - top_m(playback)) / -ray.y)
                .xz()
                .as_dvec2()
                .into();
        }
        (Instrument::Corer, Some(ray), _) => {
            session.aim[0] =
                f64::from(-100.0 * (eye + ray * eye.xz().length() / ray.xz().length().max(0.01)).y)
        }
        (Instrument::Ruler | Instrument::Protractor, Some(_), Some(organ))
            if organ.axis.0.is_empty() =>
        {
            session.aim[0] = organ.rank.into()
        }
        _ => {}
    }
    session.aim = measure.reachable(simulation, session.aim);
    if let Some(walker) = viewer
        .rig
        .walker
        .as_mut()
        .filter(|_| measure.instrument == Instrument::LightMeter)
    {
        walker.position.y =
            ui.ctx()
                .animate_value_with_time("meter".into(), session.aim[0] as f32 / 100.0, 0.25)
                + HELD_M.x;
    }
    viewer.selected = measure
        .organ(simulation, session.aim[0])
        .map(|found| found.address(0, 0));
    let of = (simulation.steps(), session.aim);
    if session
        .sighting
        .as_ref()
        .is_none_or(|(known, _)| *known != of)
    {
        session.sighting = Some((of, measure.sight(simulation, session.aim).ok()));
    }
}

fn top_m(playback: &Playback) -> f32 {
    playback.shown().season().plots[0]
        .days
        .last()
        .map_or(0.0, |day| day.canopy.height_m as f32)
}

/// Draws the instrument, with its reading.
pub fn draw(ui: &Ui, area: Rect, frame: &Frame, session: &Session, playback: &Playback) {
    let (
        Some((step, page)),
        Some((
            _,
            Some(InstrumentReading {
                value,
                extra,
                points,
            }),
        )),
    ) = (session.page(), &session.sighting)
    else {
        return;
    };
    let (Task::Measure(measure), false) = (
        &step.task,
        page.awaits_prediction() || session.held.is_some(),
    ) else {
        return;
    };
    let (sketch, (_, _, unit, decimals)) = (
        Sketch {
            painter: ui.painter_at(area),
            frame,
            area,
        },
        measure.instrument.about(),
    );
    let (reading, right, aim) = (
        session.evaluator.lab.shown(*value, unit, decimals),
        frame.eye.rotation * Vec3::X,
        session.aim.map(|part| part as f32),
    );
    match (measure.instrument, &points[..]) {
        (Instrument::Ruler, &[base, tip]) => {
            let (beside, length_m) = (
                right * 0.012,
                (base.distance(tip) / 0.01).ceil().max(2.0) * 0.01,
            );
            sketch.scale(
                base + beside,
                base + beside + (tip - base).normalize_or(Vec3::Y) * length_m,
                0.005,
                right * 0.003,
            );
            [base, tip].into_iter().for_each(|end| {
                sketch.line([end - right * 0.006, end + beside], 1.5, Color32::WHITE)
            });
            sketch.display(
                base.midpoint(tip) + 2.0 * beside,
                Align2::LEFT_CENTER,
                reading,
            );
        }
        (Instrument::Protractor, &[base, middle]) => {
            let outwards = (middle - base).with_y(0.0).normalize_or(right);
            let on_arc = |degrees: f32, radius_m: f32| {
                base + (Vec3::Y * degrees.to_radians().cos()
                    + outwards * degrees.to_radians().sin())
                    * radius_m
            };
            sketch.line(
                [base]
                    .into_iter()
                    .chain((0..=24u8).map(|step| on_arc(5.0 * f32::from(step), 0.1))),
                1.5,
                theme::GOLD,
            );
            (0..=12u8).for_each(|step| {
                sketch.line(
                    [0.1, if step % 3 == 0 { 0.085 } else { 0.093 }]
                        .map(|radius_m| on_arc(10.0 * f32::from(step), radius_m)),
                    1.2,
                    theme::GOLD,
                )
            });
            sketch.line([base, on_arc(*value as f32, 0.13)], 2.5, Color32::WHITE);
            sketch.display(on_arc(*value as f32, 0.15), Align2::CENTER_BOTTOM, reading);
        }
        (Instrument::Quadrat | Instrument::Scale, _) => {
            let corners = [
                (-1.0, -1.0),
                (1.0, -1.0),
                (1.0, 1.0),
                (-1.0, 1.0),
                (-1.0, -1.0),
            ]
            .map(|(x, z)| {
                Vec3::new(
                    aim[0] + x * QUADRAT_M / 2.0,
                    top_m(playback),
                    aim[1] + z * QUADRAT_M / 2.0,
                )
            });
            sketch.painter.add(egui::Shape::convex_polygon(
                corners[..4]
                    .iter()
                    .filter_map(|corner| sketch.at(*corner))
                    .collect(),
                Color32::from_white_alpha(26),
                Stroke::NONE,
            ));
            corners.iter().for_each(|corner| {
                sketch.line([*corner, corner.with_y(0.75 * corner.y)], 2.0, STEEL)
            });
            sketch.line(corners, 4.0, Color32::from_rgb(235, 90, 60));
            let what = if measure.instrument == Instrument::Scale {
                format!("{value:.0} g of grain")
            } else {
                format!("{value:.0} ears")
            };
            sketch.display(
                corners[0].midpoint(corners[1]),
                Align2::CENTER_BOTTOM,
                format!("{what} on {extra} plants"),
            );
        }
        (Instrument::LightMeter, _) => {
            let (eye, ahead) = (
                frame.eye.position - Vec3::Y * HELD_M.x,
                frame.eye.forward().with_y(0.0).normalize_or_zero(),
            );
            let (hand, sensor) = (eye + 0.08 * ahead + 0.07 * right, eye + HELD_M.y * ahead);
            sketch.line([hand, sensor], 13.0, Color32::from_gray(60));
            sketch.at(sensor).inspect(|at| {
                _ = sketch.painter.circle(
                    *at,
                    13.0,
                    Color32::from_gray((70.0 + 18.5 * value.sqrt()) as u8),
                    (3.0_f32, STEEL),
                )
            });
            sketch.display(
                sensor,
                Align2::CENTER_BOTTOM,
                format!("{reading} light, at {} cm", aim[0]),
            );
        }
        (Instrument::Corer, _) => {
            let (wall, bottom) = (
                right * CORER_RADIUS_CM / 100.0,
                Vec3::NEG_Y * aim[0] / 100.0,
            );
            let outline = [
                -wall + Vec3::Y * 0.04,
                bottom - wall,
                bottom + wall,
                wall + Vec3::Y * 0.04,
            ];
            sketch.painter.add(egui::Shape::convex_polygon(
                outline
                    .iter()
                    .filter_map(|corner| sketch.at(*corner))
                    .collect(),
                Color32::from_rgba_unmultiplied(120, 190, 255, 45),
                Stroke::NONE,
            ));
            sketch.line(outline, 3.0, STEEL);
            sketch.scale(wall, wall + bottom, 0.01, -right * 0.006);
            sketch.display(
                bottom,
                Align2::CENTER_TOP,
                format!("{reading} of root, down to {} cm", aim[0]),
            );
        }
        (Instrument::Ruler | Instrument::Protractor, _) => sketch.display(
            Vec3::ZERO,
            Align2::CENTER_TOP,
            "Not there yet: 0 mm".to_owned(),
        ),
        (Instrument::Tally, _) => sketch.display(
            Vec3::Y * top_m(playback),
            Align2::CENTER_BOTTOM,
            format!("{reading} leaves on the main stem"),
        ),
    }
}

/// The outline of a crown to aim at.
pub fn target(ui: &Ui, area: Rect, frame: &Frame, [width_m, height_m]: [f32; 2]) {
    let (sketch, half) = (
        Sketch {
            painter: ui.painter_at(area),
            frame,
            area,
        },
        frame.eye.rotation * Vec3::X * width_m / 2.0,
    );
    let corners: Vec<Pos2> = [
        -half,
        -half + Vec3::Y * height_m,
        half + Vec3::Y * height_m,
        half,
    ]
    .into_iter()
    .filter_map(|corner| sketch.at(corner))
    .collect();
    sketch.painter.extend(egui::Shape::dashed_line(
        &corners,
        Stroke::new(2.0_f32, theme::GOLD),
        9.0,
        6.0,
    ));
}
