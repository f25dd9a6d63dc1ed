//! The instruments. Each reads the posed plants of the first plot.

use bevy::prelude::*;
use serde::Deserialize;

use super::file::Measure;
use crate::input::{Problem, Result};
use crate::model::field::Field;
use crate::model::plant::{Organ, OrganLight};
use crate::model::shape::{Form, Placement, Posed, ShownBody};
use crate::model::simulation::{OrganRef, Simulation};

/// The side of the quadrat, and of the patch that is cut for the scale.
pub const QUADRAT_M: f32 = 1.0;
/// The radius of a soil core, which is taken around a plant.
pub const CORER_RADIUS_CM: f32 = 15.0;
/// The longest piece of root that is counted as lying at one place.
const PIECE_CM: f32 = 0.25;

/// Something to measure with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Instrument {
    /// The length of an organ, aimed by its rank.
    Ruler,
    /// The angle of a leaf from upright, aimed by its rank.
    Protractor,
    /// The leaves on the main stem of the first plant.
    Tally,
    /// The ears in a frame, aimed by X and Z; its extra is the plants.
    Quadrat,
    /// The grain in that frame; its extra is the plants.
    Scale,
    /// The light at a height; its extra is the leaf area index above.
    LightMeter,
    /// The roots down to a depth.
    Corer,
}

/// What an instrument shows.
#[derive(Clone, Debug, Default)]
pub struct InstrumentReading {
    /// Its reading.
    pub value: f64,
    /// A second figure that goes with it.
    pub extra: f64,
    /// Where it touches the plants: an organ's base and tip, or the foot of each plant in a frame.
    pub points: Vec<Vec3>,
}

fn posed(simulation: &Simulation, entity: Entity) -> Option<Posed> {
    let (organ, &form, &placement, &ShownBody(body)) = simulation
        .world()
        .entity(entity)
        .get_components::<(&Organ, &Form, &Placement, &ShownBody)>()
        .ok()?;
    Some(Posed {
        entity,
        kind: organ.kind,
        body,
        form,
        placement,
    })
}

/// Each organ of the first plot, with its area for each m² of ground, and its share of full light.
pub fn foliage(simulation: &Simulation) -> impl Iterator<Item = (Posed, f64, f64)> {
    let (plants, plan) = (simulation.plants(0), &simulation.scenario().plots[0]);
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
pub fn green_blade(organ: &Posed) -> f64 {
    f64::from(f32::from(organ.form.is_blade()) * (1.0 - organ.body.senesced))
}

impl Instrument {
    /// Its name, what it reads, the unit of that, and its decimals.
    pub fn about(self) -> (&'static str, &'static str, &'static str, usize) {
        match self {
            Self::Ruler => ("Ruler", "Length", "mm", 1),
            Self::Protractor => ("Protractor", "Angle from upright", "°", 0),
            Self::Tally => ("Leaf tally", "Leaves on the main stem", "", 1),
            Self::Quadrat => ("Quadrat", "Ears", "per m²", 0),
            Self::Scale => ("Harvest scale", "Grain", "g/m²", 0),
            Self::LightMeter => ("Light meter", "Light", "%", 1),
            Self::Corer => ("Soil corer", "Root in the core", "cm", 0),
        }
    }

    /// Whether it is laid on the ground, at a place.
    pub fn is_placed(self) -> bool {
        matches!(self, Self::Quadrat | Self::Scale)
    }
}

impl Measure {
    /// The organ that a ruler or a protractor is held to.
    pub fn organ<'a>(&self, simulation: &'a Simulation, rank: f64) -> Option<OrganRef<'a>> {
        simulation
            .organs(*simulation.plants(0).first()?)
            .find(|found| {
                found.axis.is_main()
                    && f64::from(found.organ.rank) == rank
                    && found.organ.kind.name() == self.organ
            })
    }

    /// The nearest aim that the instrument can take.
    pub fn reachable(&self, simulation: &Simulation, aim: [f64; 2]) -> [f64; 2] {
        if !self.instrument.is_placed() {
            return [aim[0].round().clamp(self.aim.0, self.aim.1), 0.0];
        }
        let (width_m, length_m) = simulation.scenario().plots[0].size_m;
        [(aim[0], width_m), (aim[1], length_m)].map(|(at_m, side_m)| {
            let room_m = (side_m - f64::from(QUADRAT_M)).max(0.0) / 2.0;
            (at_m.clamp(-room_m, room_m) * 100.0).round() / 100.0
        })
    }

    /// What the instrument shows.
    pub fn sight(&self, simulation: &Simulation, aim: [f64; 2]) -> Result<InstrumentReading> {
        let nothing = || Problem::new("there is nothing to measure there yet", "go to a later day");
        let (aim, plant) = (
            self.reachable(simulation, aim),
            *simulation.plants(0).first().ok_or_else(nothing)?,
        );
        let organ = || {
            self.organ(simulation, aim[0])
                .and_then(|found| posed(simulation, found.entity))
                .ok_or_else(nothing)
        };
        let only = |value: f64| InstrumentReading { value, ..default() };
        Ok(match self.instrument {
            Instrument::Ruler => organ().map_or(only(0.0), |organ| {
                let points = vec![
                    organ.placement.origin,
                    organ
                        .placement
                        .point(Vec3::Y * organ.body.length_cm / 100.0),
                ];
                InstrumentReading {
                    points,
                    ..only(f64::from(10.0 * organ.body.length_cm))
                }
            }),
            Instrument::Protractor => {
                let Posed {
                    form, placement, ..
                } = organ()?;
                // A leaf arches, so its angle is that of the line from its base to its middle.
                let along = if let Form::Blade(blade) = form {
                    blade.midrib_points()[blade.midrib_points().len() / 2]
                } else {
                    Vec3::Y * 0.1
                };
                let (points, way) = (
                    vec![placement.origin, placement.point(along)],
                    placement.rotation * along,
                );
                InstrumentReading {
                    points,
                    ..only(libm::atan2(way.xz().length().into(), way.y.into()).to_degrees())
                }
            }
            Instrument::Tally => {
                let main = simulation
                    .children::<crate::model::plant::Axes>(plant)
                    .first()
                    .and_then(|&main| {
                        simulation
                            .world()
                            .get::<crate::model::plant::LeafClock>(main)
                    });
                only(main.ok_or_else(nothing)?.leaves(simulation.posed_gdd(0)))
            }
            Instrument::Quadrat | Instrument::Scale => {
                self.frame(simulation, Vec2::new(aim[0] as f32, aim[1] as f32))
            }
            Instrument::LightMeter => {
                let above = foliage(simulation)
                    .filter(|(organ, ..)| f64::from(100.0 * organ.middle_m()) > aim[0]);
                let (area_index, caught) =
                    above.fold((0.0, 0.0), |(area, caught), (organ, own, light)| {
                        (area + own * green_blade(&organ), caught + own * light)
                    });
                InstrumentReading {
                    extra: area_index,
                    ..only(100.0 * (1.0 - caught).max(0.0))
                }
            }
            Instrument::Corer => only(core_cm(simulation, plant, aim[0] as f32)),
        })
    }

    fn frame(&self, simulation: &Simulation, centre: Vec2) -> InstrumentReading {
        let ears = |&plant: &Entity| {
            let forms = simulation
                .organs(plant)
                .filter_map(|found| simulation.world().get::<Form>(found.entity));
            forms.filter(|form| matches!(form, Form::Spike(spike) if spike.sheathed_m <= spike.length_m / 2.0)).count()
                as f64
        };
        let (ears, stand): (Vec<f64>, _) = (
            simulation.plants(0).iter().map(ears).collect(),
            Field::new(simulation.scenario()).stands.swap_remove(0),
        );
        let frame = Rect::from_center_size(centre, Vec2::splat(QUADRAT_M));
        let spots: Vec<_> = stand
            .spots(&stand.whole(), 1.0)
            .filter(|spot| frame.contains(spot.position))
            .collect();
        let (plants, ears_in_frame) = (
            spots.len() as f64,
            spots.iter().fold(0.0, |sum, spot| sum + ears[spot.sample]),
        );
        // The grain is shared evenly among the ears or, where there are none, the plants.
        let share = |day: &crate::model::simulation::DayRecord| match day.canopy.ears_per_m2 {
            0.0 => plants / simulation.scenario().plots[0].plants_per_m2,
            usual => ears_in_frame / usual,
        };
        let grain_g = simulation.season().plots[0]
            .days
            .last()
            .map_or(0.0, |day| day.carbon.grain * share(day));
        let points = spots
            .iter()
            .map(|spot| Vec3::new(spot.position.x, 0.0, spot.position.y))
            .collect();
        InstrumentReading {
            value: if self.instrument == Instrument::Scale {
                grain_g
            } else {
                ears_in_frame
            },
            extra: plants,
            points,
        }
    }
}

/// The living root of a plant that a core to this depth holds.
fn core_cm(simulation: &Simulation, plant: Entity, depth_cm: f32) -> f64 {
    let gdd = simulation.posed_gdd(0);
    let within = |root: &crate::model::plant::Root| {
        let length_cm = root.length_cm(gdd) as f32;
        let pieces = (length_cm / PIECE_CM).ceil().max(1.0);
        let points = (0..pieces as u32)
            .map(|piece| root.path.at(length_cm * (piece as f32 + 0.5) / pieces).0);
        f64::from(
            points
                .filter(|point| -point.y < depth_cm && point.xz().length() < CORER_RADIUS_CM)
                .count() as f32
                * length_cm
                / pieces,
        )
    };
    simulation
        .roots(plant)
        .filter(|root| root.dies_gdd > gdd)
        .map(within)
        .fold(0.0, |sum, cm| sum + cm)
}
