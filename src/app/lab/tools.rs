//! The instruments in the scene: aiming them, and drawing them over the plants.

use bevy::math::{Vec2, Vec3, Vec3Swizzles};
use bevy::prelude::{If, Res, ResMut};
use bevy_egui::egui::{self, Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, Ui, vec2};

use super::session::LabSession;
use crate::app::layout::RootUi;
use crate::app::scene::{CameraRig, SceneView, ShownFrame, depth_scale};
use crate::app::selection::Selection;
use crate::app::widgets::theme;
use crate::lab::{CORER_RADIUS_CM, Instrument, InstrumentReading, QUADRAT_M, Task};
use crate::model::simulation::Simulation;
use crate::model::subject::Playback;

/// The eye is this far above the light meter, and this far behind it.
const HELD_M: Vec2 = Vec2::new(0.07, 0.3);
const STEEL: Color32 = Color32::from_rgb(225, 232, 238);

/// Draws lines between points of the scene.
struct Sketch<'a> {
    painter: Painter,
    shown: ShownFrame<'a>,
}

impl Sketch<'_> {
    fn at(&self, point: Vec3) -> Option<Pos2> {
        self.shown.project(point)
    }

    /// The way to the right in the picture.
    fn right(&self) -> Vec3 {
        self.shown.frame.eye.rotation * Vec3::X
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
        let margin = vec2(14.0, 10.0);
        let nearest = self.shown.area.min + margin;
        let farthest = (self.shown.area.max - words.size() - margin).max(nearest);
        let place = Rect::from_min_size(place.min.clamp(nearest, farthest), words.size());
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
    ui: Res<RootUi>,
    view: Res<SceneView>,
    playback: If<Res<Playback>>,
    mut session: ResMut<LabSession>,
    mut selection: ResMut<Selection>,
    mut rig: ResMut<CameraRig>,
) {
    let (Some(shown), Some(simulation)) = (view.shown(), playback.simulation()) else {
        return;
    };
    let lab = session.evaluator.lab.clone();
    let picked = selection.organ.take();
    let Some(Task::Measure(measure)) = lab.steps.get(session.state.step).map(|step| &step.task)
    else {
        return;
    };
    let eye = shown.frame.eye.position;
    match (measure.instrument, clicked_ray(&ui, shown), picked) {
        (Instrument::Quadrat | Instrument::Scale, Some(ray), _) if ray.y < 0.0 => {
            let on_canopy = eye + ray * (eye.y - top_m(simulation)) / -ray.y;
            session.aim = on_canopy.xz().as_dvec2().into();
        }
        (Instrument::Corer, Some(ray), _) => {
            let on_face = eye + ray * eye.xz().length() / ray.xz().length().max(0.01);
            session.aim[0] = f64::from(-100.0 * on_face.y);
        }
        (Instrument::Ruler | Instrument::Protractor, Some(_), Some(organ))
            if organ.axis.0.is_empty() =>
        {
            session.aim[0] = organ.rank.into();
        }
        _ => {}
    }
    session.aim = measure.reachable(simulation, session.aim);
    if measure.instrument == Instrument::LightMeter
        && let Some(walker) = &mut rig.walker
    {
        let height_m = session.aim[0] as f32 / 100.0;
        walker.position.y = ui
            .ctx()
            .animate_value_with_time("meter".into(), height_m, 0.25)
            + HELD_M.x;
    }
    selection.organ = measure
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

/// The direction from the eye through a click on the scene itself, if there was one.
fn clicked_ray(ui: &Ui, shown: ShownFrame) -> Option<Vec3> {
    let at = ui.input(|input| {
        input
            .pointer
            .interact_pos()
            .filter(|_| input.pointer.primary_clicked())
    })?;
    let is_covered = ui
        .ctx()
        .layer_id_at(at)
        .is_some_and(|layer| layer.order != egui::Order::Background);
    (shown.area.contains(at) && !is_covered).then(|| {
        shown
            .frame
            .eye
            .ray(shown.in_picture(at), shown.frame.aspect())
    })
}

fn top_m(simulation: &Simulation) -> f32 {
    simulation.season().plots[0]
        .days
        .last()
        .map_or(0.0, |day| day.canopy.height_m as f32)
}

/// Draws the outline of a crown to aim at, or the instrument with its reading.
pub fn draw(
    ui: Res<RootUi>,
    view: Res<SceneView>,
    playback: If<Res<Playback>>,
    session: Res<LabSession>,
) {
    let Some(shown) = view.shown() else { return };
    let sketch = Sketch {
        painter: ui.painter_at(shown.area),
        shown,
    };
    if let Some(size_m) = session.stage.as_ref().and_then(|scene| scene.outline_m) {
        sketch.crown_outline(size_m);
    }
    if let Some(simulation) = playback.simulation() {
        draw_instrument(&sketch, &session, top_m(simulation));
    }
    depth_scale(&ui, shown);
}

fn draw_instrument(sketch: &Sketch, session: &LabSession, top_m: f32) {
    let (Some((step, page)), Some((_, Some(reading)))) = (session.page(), &session.sighting) else {
        return;
    };
    let Task::Measure(measure) = &step.task else {
        return;
    };
    if page.awaits_prediction() || session.held.is_some() {
        return;
    }
    let InstrumentReading {
        value,
        extra,
        points,
    } = reading;
    let (_, _, unit, decimals) = measure.instrument.about();
    let text = session.evaluator.lab.shown(*value, unit, decimals);
    let aim = session.aim.map(|part| part as f32);
    let centre = Vec3::new(aim[0], top_m, aim[1]);
    match (measure.instrument, &points[..]) {
        (Instrument::Ruler, &[base, tip]) => sketch.ruler(base, tip, text),
        (Instrument::Protractor, &[base, middle]) => {
            sketch.protractor(base, middle, *value as f32, text)
        }
        (Instrument::Ruler | Instrument::Protractor, _) => sketch.display(
            Vec3::ZERO,
            Align2::CENTER_TOP,
            "Not there yet: 0 mm".to_owned(),
        ),
        (Instrument::Quadrat, _) => {
            sketch.quadrat(centre, format!("{value:.0} ears on {extra} plants"))
        }
        (Instrument::Scale, _) => {
            sketch.quadrat(centre, format!("{value:.0} g of grain on {extra} plants"))
        }
        (Instrument::LightMeter, _) => {
            sketch.light_meter(*value, format!("{text} light, at {} cm", aim[0]))
        }
        (Instrument::Corer, _) => {
            sketch.corer(aim[0], format!("{text} of root, down to {} cm", aim[0]))
        }
        (Instrument::Tally, _) => sketch.display(
            Vec3::Y * top_m,
            Align2::CENTER_BOTTOM,
            format!("{text} leaves on the main stem"),
        ),
    }
}

impl Sketch<'_> {
    fn fill(&self, corners: &[Vec3], colour: Color32) {
        let corners = corners
            .iter()
            .filter_map(|corner| self.at(*corner))
            .collect();
        self.painter
            .add(egui::Shape::convex_polygon(corners, colour, Stroke::NONE));
    }

    fn ruler(&self, base: Vec3, tip: Vec3, text: String) {
        let beside = self.right() * 0.012;
        let length_m = (base.distance(tip) / 0.01).ceil().max(2.0) * 0.01;
        let end = base + beside + (tip - base).normalize_or(Vec3::Y) * length_m;
        self.scale(base + beside, end, 0.005, self.right() * 0.003);
        for end in [base, tip] {
            self.line(
                [end - self.right() * 0.006, end + beside],
                1.5,
                Color32::WHITE,
            );
        }
        self.display(base.midpoint(tip) + 2.0 * beside, Align2::LEFT_CENTER, text);
    }

    fn protractor(&self, base: Vec3, middle: Vec3, angle_deg: f32, text: String) {
        let outwards = (middle - base).with_y(0.0).normalize_or(self.right());
        let on_arc = |degrees: f32, radius_m: f32| {
            let (sin, cos) = degrees.to_radians().sin_cos();
            base + (Vec3::Y * cos + outwards * sin) * radius_m
        };
        let arc = (0..=24u8).map(|step| on_arc(5.0 * f32::from(step), 0.1));
        self.line([base].into_iter().chain(arc), 1.5, theme::GOLD);
        for mark in 0..=12u8 {
            let radii_m = [0.1, if mark % 3 == 0 { 0.085 } else { 0.093 }];
            self.line(
                radii_m.map(|radius_m| on_arc(10.0 * f32::from(mark), radius_m)),
                1.2,
                theme::GOLD,
            );
        }
        self.line([base, on_arc(angle_deg, 0.13)], 2.5, Color32::WHITE);
        self.display(on_arc(angle_deg, 0.15), Align2::CENTER_BOTTOM, text);
    }

    fn quadrat(&self, centre: Vec3, text: String) {
        let corners = [
            (-1.0, -1.0),
            (1.0, -1.0),
            (1.0, 1.0),
            (-1.0, 1.0),
            (-1.0, -1.0),
        ]
        .map(|(x, z)| centre + Vec3::new(x, 0.0, z) * QUADRAT_M / 2.0);
        self.fill(&corners[..4], Color32::from_white_alpha(26));
        for corner in corners {
            self.line([corner, corner.with_y(0.75 * corner.y)], 2.0, STEEL);
        }
        self.line(corners, 4.0, Color32::from_rgb(235, 90, 60));
        self.display(corners[0].midpoint(corners[1]), Align2::CENTER_BOTTOM, text);
    }

    fn light_meter(&self, light_pct: f64, text: String) {
        let eye = self.shown.frame.eye;
        let held = eye.position - Vec3::Y * HELD_M.x;
        let ahead = eye.forward().with_y(0.0).normalize_or_zero();
        let sensor = held + HELD_M.y * ahead;
        self.line(
            [held + 0.08 * ahead + 0.07 * self.right(), sensor],
            13.0,
            Color32::from_gray(60),
        );
        if let Some(at) = self.at(sensor) {
            let grey = Color32::from_gray((70.0 + 18.5 * light_pct.sqrt()) as u8);
            self.painter.circle(at, 13.0, grey, (3.0_f32, STEEL));
        }
        self.display(sensor, Align2::CENTER_BOTTOM, text);
    }

    fn corer(&self, depth_cm: f32, text: String) {
        let wall = self.right() * CORER_RADIUS_CM / 100.0;
        let bottom = Vec3::NEG_Y * depth_cm / 100.0;
        let outline = [
            -wall + Vec3::Y * 0.04,
            bottom - wall,
            bottom + wall,
            wall + Vec3::Y * 0.04,
        ];
        self.fill(&outline, Color32::from_rgba_unmultiplied(120, 190, 255, 45));
        self.line(outline, 3.0, STEEL);
        self.scale(wall, wall + bottom, 0.01, -self.right() * 0.006);
        self.display(bottom, Align2::CENTER_TOP, text);
    }

    fn crown_outline(&self, [width_m, height_m]: [f32; 2]) {
        let half = self.right() * width_m / 2.0;
        let up = Vec3::Y * height_m;
        let corners: Vec<Pos2> = [-half, up - half, up + half, half]
            .into_iter()
            .filter_map(|corner| self.at(corner))
            .collect();
        self.painter.extend(egui::Shape::dashed_line(
            &corners,
            Stroke::new(2.0_f32, theme::GOLD),
            9.0,
            6.0,
        ));
    }
}
