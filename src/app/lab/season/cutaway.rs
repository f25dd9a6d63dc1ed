//! The soil under a plot, cut away: the model's water and nitrogen by layer, the roots, and the well that it drains to.

use bevy_egui::egui::{self, Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, pos2, vec2};

use super::farm::{Farm, FarmPlot};
use super::icons::{self, scatter, words};
use crate::app::lab::session::Phase;
use crate::app::lab::tools::Hands;
use crate::app::widgets::theme;
use crate::lab::Handle;
use crate::model::plant::PlotSoil;

/// In points: its least and its greatest width, and its height.
pub const WIDTH: (f32, f32) = (215.0, 250.0);
pub const HEIGHT: f32 = 168.0;

const DRY_SOIL: Color32 = Color32::from_rgb(205, 176, 128);
const WET_SOIL: Color32 = Color32::from_rgb(34, 88, 156);
const ROCK: Color32 = Color32::from_rgb(96, 88, 78);
const FOUL_WATER: Color32 = Color32::from_rgb(150, 125, 20);
/// The nitrogen that one granule stands for.
const GRANULE_KG_HA: f64 = 2.0;
const MOST_GRANULES: usize = 250;
/// A thirst or a hunger above this is named.
const NOTICED: f32 = 0.12;

/// The parts of the drawing.
struct Section {
    air: Rect,
    soil: Rect,
    groundwater: Rect,
    /// The water in the well, which rises from the groundwater.
    well: Rect,
}

/// The water that roots could take, as a share of the most that the soil holds against drainage.
fn fullness(ground: &PlotSoil) -> f64 {
    let wilting_mm: f64 = ground.soil.iter().map(|slice| slice.wilting_mm).sum();
    let capacity_mm: f64 = ground.soil.iter().map(|slice| slice.capacity_mm).sum();
    ((ground.water.stored_mm() - wilting_mm) / (capacity_mm - wilting_mm)).max(0.0)
}

fn floor_cm(ground: &PlotSoil) -> f64 {
    ground.soil[ground.soil.len() - 1].bottom_cm
}

/// The depth of each granule, as a share of the soil's; `None` for one that has leached. They are
/// counted from the well upwards, so that each sinks as the nitrogen below it drains away.
fn granule_depths(ground: &PlotSoil) -> Vec<Option<f32>> {
    let mut below_kg_ha = ground.nitrogen.flows.leached;
    let mut depths =
        vec![None; ((below_kg_ha / GRANULE_KG_HA).round() as usize).min(MOST_GRANULES)];
    for (slice, pools) in ground.soil.iter().zip(&ground.nitrogen.pools).rev() {
        let held_kg_ha = pools.nitrate + pools.ammonium;
        while depths.len() < MOST_GRANULES {
            let risen =
                ((depths.len() as f64 + 0.5) * GRANULE_KG_HA - below_kg_ha) / held_kg_ha.max(1e-9);
            if risen >= 1.0 {
                break;
            }
            let depth_cm = slice.bottom_cm - risen * (slice.bottom_cm - slice.top_cm);
            depths.push(Some((depth_cm / floor_cm(ground)) as f32));
        }
        below_kg_ha += held_kg_ha;
    }
    depths
}

pub fn show(hands: &Hands, farm: &Farm, index: usize, place: Rect) {
    let plot = &farm.plots[index];
    let area = egui::Area::new(egui::Id::new(("cutaway", index)))
        .fixed_pos(place.min)
        .fade_in(false);
    area.show(hands.ui.ctx(), |ui| {
        let (place, response) = ui.allocate_exact_size(place.size(), egui::Sense::hover());
        let painter = ui.painter_at(place);
        painter.rect_filled(place, 6, theme::PANEL);
        let inner = place.shrink(6.0);
        let band = |top: f32, bottom: f32, right: f32| {
            Rect::from_min_max(
                inner.min + vec2(0.0, top),
                pos2(inner.right() - right, inner.top() + bottom),
            )
        };
        let section = Section {
            air: band(20.0, 42.0, 58.0),
            soil: band(42.0, 122.0, 58.0),
            groundwater: band(126.0, 137.0, 0.0),
            well: band(78.0, 137.0, 14.0).with_min_x(inner.right() - 44.0),
        };
        painter.rect_filled(band(0.0, 42.0, 0.0), 3, Color32::from_rgb(44, 62, 74));
        painter.rect_filled(band(42.0, 126.0, 0.0), 0, ROCK);
        section.soil(&painter, &plot.ground);
        section.crop(&painter, plot);
        section.well(
            &painter,
            plot.ground.nitrogen.flows.leached / farm.foul_well_kg_ha,
        );
        section.granules(&painter, &plot.ground, response.id);
        if index == 0 && farm.phase == Phase::Setting {
            section.doses(&painter, hands, farm);
        }
        let said = captions(&painter, plot, inner);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &said));
    });
}

/// Its name and what ails it above, and its figures below. Returns them in words.
fn captions(painter: &Painter, plot: &FarmPlot, inner: Rect) -> String {
    let name = words(
        painter,
        inner.min + vec2(4.0, 1.0),
        Align2::LEFT_TOP,
        &plot.name,
        15.0,
        Color32::WHITE,
    );
    let ailment = match (plot.thirst > NOTICED, plot.hunger > NOTICED) {
        (true, true) => "thirsty, hungry",
        (true, false) => "thirsty",
        (false, true) => "hungry",
        (false, false) => "",
    };
    words(
        painter,
        name.right_center() + vec2(8.0, 0.0),
        Align2::LEFT_CENTER,
        ailment,
        14.0,
        theme::ALERT,
    );
    let water = match fullness(&plot.ground) {
        share if share > 1.01 => "overfull".to_owned(),
        share => format!("{:.0}% full", 100.0 * share.min(1.0)),
    };
    let nitrogen = format!("{:.0} kg", plot.ground.nitrogen.mineral_kg_ha());
    let well = format!("{:.0} kg", plot.ground.nitrogen.flows.leached);
    let line = inner.left_bottom() - vec2(0.0, 8.0);
    for (handle, text, across) in [
        (Handle::WateringCan, &water, 6.0),
        (Handle::Sack, &nitrogen, 88.0),
    ] {
        icons::dose(painter, Some(handle), line + vec2(across, 0.0), 4.0);
        words(
            painter,
            line + vec2(across + 9.0, 0.0),
            Align2::LEFT_CENTER,
            text,
            14.0,
            theme::TEXT,
        );
    }
    let middle = inner.right() - 29.0;
    words(
        painter,
        pos2(middle, inner.top() + 2.0),
        Align2::CENTER_TOP,
        "Well",
        13.0,
        theme::TEXT,
    );
    words(
        painter,
        pos2(middle, line.y),
        Align2::CENTER_CENTER,
        &well,
        14.0,
        theme::TEXT,
    );
    format!(
        "{} {ailment}: soil {water}, with {nitrogen} of nitrogen; {well} in the well",
        plot.name
    )
}

impl Section {
    /// Pale where it is dry, and dark blue where it is wet.
    fn soil(&self, painter: &Painter, ground: &PlotSoil) {
        let last = ground.soil.len() - 1;
        let middles = ground
            .soil
            .iter()
            .map(|slice| slice.middle_cm() / floor_cm(ground));
        let rows = [(0, 0.0)]
            .into_iter()
            .chain(middles.enumerate())
            .chain([(last, 1.0)]);
        let mut mesh = egui::Mesh::default();
        for (row, (slice, depth)) in (0_u32..).zip(rows) {
            let wetness = ground.water.wetness(&ground.soil, slice).min(1.0) as f32;
            for across in [0.0, 1.0] {
                let at = self.soil.lerp_inside([across, depth as f32]);
                mesh.colored_vertex(at, DRY_SOIL.lerp_to_gamma(WET_SOIL, wetness));
            }
            if row > 0 {
                mesh.add_triangle(2 * row - 2, 2 * row - 1, 2 * row);
                mesh.add_triangle(2 * row - 1, 2 * row, 2 * row + 1);
            }
        }
        painter.add(mesh);
    }

    /// Plants that yellow with hunger and droop with thirst, on roots as deep as the model's.
    fn crop(&self, painter: &Painter, plot: &FarmPlot) {
        let root_length =
            self.soil.height() * (plot.ground.root_depth_cm / floor_cm(&plot.ground)) as f32;
        let height = self.air.height() * (0.3 + plot.height_m).min(1.0);
        let green = Color32::from_rgb(84, 190, 84).lerp_to_gamma(
            Color32::from_rgb(226, 214, 96),
            (2.0 * plot.hunger).min(1.0),
        );
        let root = Stroke::new(
            1.0_f32,
            Color32::from_rgb(255, 250, 235).gamma_multiply(0.7),
        );
        for plant in 0..5_u8 {
            let foot = self.soil.lerp_inside([0.1 + 0.2 * f32::from(plant), 0.0]);
            painter.line_segment([foot, foot - vec2(0.0, height)], (1.8_f32, green));
            let on_root = |part: u8| {
                let bend = 3.0 * scatter(usize::from(8 * plant + part), 5) - 1.5;
                foot + vec2(bend, root_length * f32::from(part) / 6.0)
            };
            painter.add(Shape::line((0..=6).map(on_root).collect(), root));
            for part in 0..6_u8 {
                let side = f32::from(part % 2) * 2.0 - 1.0;
                let reach = vec2(side * (13.0 - 1.6 * f32::from(part)), 0.1 * root_length);
                painter.line_segment([on_root(part), on_root(part) + reach], root);
                let node = foot - vec2(0.0, height * (0.2 + 0.1 * f32::from(part)));
                let leaf = [
                    vec2(0.0, 0.0),
                    vec2(5.0 * side, -5.0),
                    vec2(10.0 * side, 16.0 * plot.thirst - 7.0),
                ];
                painter.add(Shape::line(
                    leaf.map(|point| node + point * height / 22.0).to_vec(),
                    (1.4_f32, green),
                ));
            }
        }
    }

    /// `foulness` is 1 where the water is as foul as it is drawn.
    fn well(&self, painter: &Painter, foulness: f64) {
        let water = icons::WATER.lerp_to_gamma(FOUL_WATER, foulness.min(1.0) as f32);
        let shaft = self.well.with_min_y(self.soil.top());
        painter.rect_filled(shaft.expand2(vec2(3.0, 0.0)), 0, Color32::from_gray(150));
        painter.rect_filled(shaft, 0, theme::WELL);
        painter.rect_filled(self.well, 0, water);
        painter.rect_filled(self.groundwater, 0, water);
        let at = |x: f32, y: f32| shaft.center_top() + vec2(x, -y);
        for x in [-14.0, 14.0] {
            painter.line_segment([at(x, 0.0), at(x, 17.0)], (2.0_f32, DRY_SOIL));
        }
        painter.line_segment([at(0.0, 17.0), at(0.0, -16.0)], (1.0_f32, DRY_SOIL));
        painter.rect_filled(
            Rect::from_min_max(at(-4.0, -15.0), at(4.0, -23.0)),
            1,
            DRY_SOIL,
        );
        painter.rect_filled(
            Rect::from_min_max(at(-18.0, 7.0), at(18.0, 0.0)),
            1,
            Color32::from_gray(175),
        );
        let roof = vec![at(0.0, 25.0), at(21.0, 15.0), at(-21.0, 15.0)];
        painter.add(Shape::convex_polygon(
            roof,
            Color32::from_rgb(176, 78, 56),
            Stroke::NONE,
        ));
    }

    fn granules(&self, painter: &Painter, ground: &PlotSoil, id: egui::Id) {
        for (index, depth) in granule_depths(ground).into_iter().enumerate() {
            // Past 1, a granule leaves the soil, is carried along the groundwater, and rises in the well.
            let target = depth.unwrap_or(4.0);
            let way = painter
                .ctx()
                .animate_value_with_time(id.with(index), target, 0.9);
            let across = scatter(index, 3);
            let under = self.soil.shrink(2.5).lerp_inside([across, way.min(1.0)]);
            let stream_y = self.groundwater.center().y;
            let end = self
                .well
                .shrink(3.0)
                .lerp_inside([across, scatter(index, 4)]);
            let path = [pos2(under.x, stream_y), pos2(end.x, stream_y), end];
            let legs = path.into_iter().zip([1.0, 2.0, 3.0]);
            let at = legs.fold(under, |at: Pos2, (next, from)| {
                at.lerp(next, (way - from).clamp(0.0, 1.0))
            });
            icons::granule(painter, at, 2.3);
        }
    }

    /// What has been given in this turn lies on the surface, until the days pass.
    fn doses(&self, painter: &Painter, hands: &Hands, farm: &Farm) {
        for (handle, side) in [
            (Handle::WateringCan, Align2::LEFT_TOP),
            (Handle::Sack, Align2::RIGHT_TOP),
        ] {
            let control = farm.control(handle);
            let dose = control
                .and_then(|control| Some((control, *hands.session.values.get(&control.name)?)));
            let Some((control, dose)) = dose.filter(|(_, dose)| *dose > 0.0) else {
                continue;
            };
            let lying = self
                .air
                .with_min_y(self.air.bottom() - 3.0 - 10.0 * (dose / control.range.1) as f32);
            if handle == Handle::Sack {
                for index in 0..((dose / GRANULE_KG_HA) as usize).min(MOST_GRANULES) {
                    icons::granule(
                        painter,
                        lying.lerp_inside([scatter(index, 6), scatter(index, 7)]),
                        2.3,
                    );
                }
            } else {
                painter.rect_filled(lying, 0, icons::WATER.gamma_multiply(0.8));
            }
            let text = format!("+{}", farm.evaluator.lab.setting(control, dose));
            let text =
                painter.layout_no_wrap(text, egui::FontId::proportional(13.0), Color32::WHITE);
            let label = side.align_size_within_rect(text.size(), self.soil.shrink(5.0));
            painter.rect_filled(label.expand(2.0), 4, theme::WELL);
            painter.galley(label.min, text, Color32::WHITE);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::simulation::Simulation;
    use crate::testing::wheat;

    #[test]
    fn granules_stand_for_all_the_nitrogen_and_sink_when_water_passes() {
        let simulation = Simulation::new(&wheat("2008-10-15", 100.0));
        let mut ground = simulation.plot(0).get::<PlotSoil>().unwrap().clone();
        ground.nitrogen.fertilise(100.0, false);
        let before = granule_depths(&ground);
        let wanted = ground.nitrogen.mineral_kg_ha() / GRANULE_KG_HA;
        assert_eq!(before.len() as f64, wanted.round());
        assert!(before.iter().all(Option::is_some));
        let passed_mm = vec![100.0; ground.soil.len()];
        ground.nitrogen.leach(&ground.water, &passed_mm);
        let after = granule_depths(&ground);
        assert!(after.len() == before.len() && after[0].is_none());
        let has_sunk = |(now, then): (&Option<f32>, &Option<f32>)| now.is_none() || now > then;
        assert!(after.iter().zip(&before).all(has_sunk));
    }
}
