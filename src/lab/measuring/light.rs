//! The light meter.

use bevy::prelude::*;

use super::organ::posed;
use super::reading::InstrumentReading;
use crate::model::environment::sun;
use crate::model::field::FieldLayout;
use crate::model::plant::OrganLight;
use crate::model::shape::{Detail, Posed};
use crate::model::simulation::Simulation;

/// How far the meter reaches to either side of the plot's middle, across the rows.
pub const METER_REACH_CM: f64 = 40.0;
/// A spot is read in sunshine at this solar hour, when this share of the light is the sun's beam (assumed).
const SUNSHINE: (f64, f64) = (10.0, 0.7);
/// The sensor is a row of so many cells, this far apart, from west to east (assumed).
const CELLS: (u8, f32) = (16, 0.002);

/// Each organ of the first plot, with its area for each m² of ground, and its share of full light.
fn foliage(simulation: &Simulation) -> impl Iterator<Item = (Posed, f64, f64)> {
    let plants = simulation.plants(0);
    let plan = &simulation.scenario().plots[0];
    plants
        .iter()
        .flat_map(|&plant| simulation.organs(plant))
        .filter_map(move |found| {
            let organ = posed(simulation, found.entity)?;
            Some((
                organ,
                f64::from(organ.form.area_m2()) * plan.plants_per_m2 / plants.len() as f64,
                simulation.world().get::<OrganLight>(found.entity)?.total(),
            ))
        })
}

/// The share of an organ that is green blade.
fn green_blade(organ: &Posed) -> f64 {
    f64::from(f32::from(organ.form.is_blade()) * organ.body.green())
}

/// Full light, less what the organs above this height catch.
pub fn light_pct(simulation: &Simulation, height_cm: f64) -> InstrumentReading {
    let mut leaf_area_index = 0.0;
    let mut caught = 0.0;
    for (organ, area_index, light) in foliage(simulation) {
        if f64::from(100.0 * organ.middle_m()) > height_cm {
            leaf_area_index += area_index * green_blade(&organ);
            caught += area_index * light;
        }
    }
    InstrumentReading {
        extra: leaf_area_index,
        ..InstrumentReading::of(100.0 * (1.0 - caught).max(0.0))
    }
}

/// The light at one place: that of the sky, as [`light_pct`] has it, and the sun's wherever no standing plant is in its way.
pub fn spot_light_pct(
    simulation: &Simulation,
    [height_cm, east_cm]: [f64; 2],
) -> InstrumentReading {
    let mut reading = light_pct(simulation, height_cm);
    let (hour, beam_share) = SUNSHINE;
    let day = f64::from(simulation.date().day_of_year());
    let sun = sun::direction(simulation.scenario().site.latitude, day, hour);
    if sun.y > 0.1 {
        let sensor = Vec3::new(east_cm as f32, height_cm as f32, 0.0) / 100.0;
        let sunlit_pct = 100.0 * sunlit_share(simulation, sensor, sun);
        reading.value += beam_share * (sunlit_pct - reading.value);
    }
    reading
}

/// The triangles of a sample plant that reach above a height.
fn triangles_above(simulation: &Simulation, plant: Entity, height_m: f32) -> Vec<[Vec3; 3]> {
    let mut triangles = Vec::new();
    let organs = simulation.organs(plant);
    for organ in organs.filter_map(|found| posed(simulation, found.entity)) {
        let mesh = organ.form.mesh(Detail::Coarse);
        let corner = |index: u32| {
            organ
                .placement
                .point(mesh.vertices[index as usize].position)
        };
        triangles.extend(mesh.triangles.iter().map(|corners| corners.map(corner)));
    }
    triangles.retain(|corners| corners.iter().any(|corner| corner.y > height_m));
    triangles
}

/// The share of the sensor's cells that see the sun.
fn sunlit_share(simulation: &Simulation, sensor: Vec3, sun: Vec3) -> f64 {
    let plants = simulation.plants(0).iter();
    let samples: Vec<_> = plants
        .map(|&plant| triangles_above(simulation, plant, sensor.y))
        .collect();
    let corners = samples.iter().flatten().flatten();
    let size = corners.fold(Vec2::ZERO, |size, at| {
        size.max(Vec2::new(at.xz().length(), at.y))
    });
    let run = sun.xz() / sun.y;
    let beam_end = sensor.xz() + run * (size.y - sensor.y);
    let near = Rect::from_corners(sensor.xz(), beam_end).inflate(size.x + 0.05);
    let stand = FieldLayout::new(simulation.scenario())
        .stands
        .swap_remove(0);
    let (cells, gap_m) = CELLS;
    let cell_m = |cell| (f32::from(cell) - f32::from(cells - 1) / 2.0) * gap_m;
    let mut sunlit_m: Vec<f32> = (0..cells).map(cell_m).collect();
    for spot in stand
        .spots(&stand.whole(), 1.0)
        .filter(|spot| near.contains(spot.position))
    {
        let (sin, cos) = libm::sincosf(spot.bearing_rad);
        // Each corner slides down the beam to the sensor's height, and keeps how far it slid.
        let slid = |corner: Vec3| {
            let at = spot.position + Vec2::new(cos, -sin).rotate(corner.xz()) - sensor.xz();
            (at - run * (corner.y - sensor.y)).extend(corner.y - sensor.y)
        };
        for corners in samples.get(spot.sample).into_iter().flatten() {
            if let Some([west_m, east_m]) = shadow_m(corners.map(slid)) {
                sunlit_m.retain(|cell_m| !(west_m..=east_m).contains(cell_m));
            }
        }
    }
    sunlit_m.len() as f64 / f64::from(cells)
}

/// The stretch of the X axis that a triangle covers, if it crosses that with its Z above 0.
fn shadow_m([a, b, c]: [Vec3; 3]) -> Option<[f32; 2]> {
    let edges = [(a, b), (b, c), (c, a)].into_iter();
    let mut crossings = edges
        .filter(|(from, to)| (from.y < 0.0) != (to.y < 0.0))
        .map(|(from, to)| from + (to - from) * (from.y / (from.y - to.y)));
    let (one, other) = (crossings.next()?, crossings.next()?);
    (one.z + other.z > 0.0).then(|| [one.x.min(other.x), one.x.max(other.x)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::paper_example;

    #[test]
    fn spots_at_one_height_differ_but_average_near_the_canopy_s_own_light() {
        let mut scenario = paper_example();
        scenario.plots[0].sample_plants = 4;
        scenario.plots[0].rooted_plants = 0;
        let mut simulation = Simulation::new(&scenario);
        simulation
            .run_until(jiff::civil::date(scenario.start().year() + 1, 4, 15))
            .unwrap();
        simulation.pose(1.0);
        let across = |height_cm| {
            let spot = |place| spot_light_pct(&simulation, [height_cm, 4.0 * f64::from(place)]);
            Vec::from_iter((-10..=10).map(|place| spot(place).value))
        };
        assert!(across(200.0).iter().all(|light| *light == 100.0));
        let mut heights_cm = (0..100).map(f64::from);
        let half_lit_cm = heights_cm
            .find(|cm| light_pct(&simulation, *cm).value > 40.0)
            .unwrap();
        let spots = across(half_lit_cm);
        let (least, most) = crate::lab::notebook::extent(spots.iter().copied());
        let mean = spots.iter().sum::<f64>() / spots.len() as f64;
        let usual = light_pct(&simulation, half_lit_cm).value;
        assert!(
            most - least > 20.0 && (mean - usual).abs() < 15.0,
            "{spots:?} and {usual}"
        );
        assert_eq!(spots, across(half_lit_cm));
    }
}
