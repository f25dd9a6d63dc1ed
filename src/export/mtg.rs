//! Multiscale tree graphs in FORM-A, as OpenAlea reads them: plants, axes and metamers.

use std::fmt::Write;

use bevy::prelude::*;

use super::text::word;
use crate::model::plant::{Axes, Axis, Branches, Metamer, Metamers, Organs};
use crate::model::shape::Placement;
use crate::model::simulation::Simulation;
use crate::model::species::OrganKind;
use crate::model::tree::{Grove, Substructure};

const FEATURES: [&str; 9] = [
    "XX",
    "YY",
    "ZZ",
    "Length",
    "TopDia",
    "BladeLength",
    "BladeWidth",
    "BladeArea",
    "Fruits",
];
const HEAD: &str = "# Phytomer. Metres; YY is up. XX, YY and ZZ are a metamer's top, from its plant's foot.\n\
    CODE:\tFORM-A\nCLASSES:\nSYMBOL\tSCALE\tDECOMPOSITION\tINDEXATION\tDEFINITION\n$\t0\tFREE\tFREE\tIMPLICIT\n\
    P\t1\tCONNECTED\tFREE\tEXPLICIT\nA\t2\t<-LINEAR\tFREE\tEXPLICIT\nM\t3\tNONE\tFREE\tEXPLICIT\n\
    DESCRIPTION:\nLEFT\tRIGHT\tRELTYPE\tMAX\nA\tA\t+\t?\nM\tM\t<\t1\nM\tM\t+\t?\nFEATURES:\nNAME\tTYPE\nName\tALPHA\n";

/// The lines of a graph: each with its order of branching, its code and its features.
#[derive(Default)]
pub struct Graph {
    lines: Vec<(usize, String, String)>,
    /// How many plants it has.
    pub plants: usize,
    /// How many metamers.
    pub metamers: usize,
}

impl Graph {
    fn plant(&mut self, name: &str) {
        self.plants += 1;
        self.lines
            .push((0, format!("/P{}", self.plants), word(name)));
    }

    fn axis(&mut self, order: usize) {
        self.lines.push((
            order,
            format!("{}A{}", if order == 0 { "^/" } else { "+" }, order + 1),
            String::new(),
        ));
    }

    fn metamer(&mut self, order: usize, rank: usize, top: Vec3, sizes: [f32; 6]) {
        let features = top
            .to_array()
            .into_iter()
            .chain(sizes)
            .map(|value| format!("\t{value:.6}"))
            .collect();
        self.lines.push((
            order,
            format!("^{}M{rank}", if rank == 1 { '/' } else { '<' }),
            features,
        ));
        self.metamers += 1;
    }

    /// Each posed sample plant.
    pub fn of_crop(simulation: &Simulation) -> Self {
        let mut graph = Self::default();
        for (plot, plan) in simulation.scenario().plots.iter().enumerate() {
            for (&plant, number) in simulation.plants(plot).iter().zip(1..) {
                if let Some(&main) = simulation
                    .children::<Axes>(plant)
                    .first()
                    .filter(|&&main| !simulation.children::<Metamers>(main).is_empty())
                {
                    graph.plant(&format!("{} {number}", plan.name));
                    graph.shoot(simulation, plot, main, 0);
                }
            }
        }
        graph
    }

    fn shoot(&mut self, simulation: &Simulation, plot: usize, axis: Entity, order: usize) {
        let world = simulation.world();
        let metamers = simulation.children::<Metamers>(axis);
        let species = &simulation.scenario().plots[plot].cultivar.species;
        let bearer = |branch: Entity| {
            let rank = world
                .get::<Axis>(branch)
                .and_then(|axis| axis.path.0.last().copied())
                .unwrap_or_default();
            metamers
                .partition_point(|&metamer| {
                    world
                        .get::<Metamer>(metamer)
                        .is_some_and(|metamer| metamer.rank <= rank)
                })
                .max(1)
        };
        self.axis(order);
        let mut top = Vec3::ZERO;
        for (&metamer, rank) in metamers.iter().zip(1..) {
            let [
                mut length,
                mut diameter,
                mut blade_length,
                mut blade_width,
                mut area,
                mut fruits,
            ] = [0.0; 6];
            for found in simulation
                .children::<Organs>(metamer)
                .iter()
                .filter_map(|&organ| simulation.organ(organ))
            {
                let length_m = found.body.length_cm / 100.0;
                let width_m = found.body.width_cm / 100.0;
                match found.organ.kind {
                    kind if kind.is_stem() => {
                        length = length + length_m;
                        diameter = width_m;
                        top = world
                            .get::<Placement>(found.entity)
                            .map_or(top, |placement| placement.point(Vec3::Y * length_m));
                    }
                    OrganKind::Blade => {
                        blade_length = length_m.max(blade_length);
                        blade_width = width_m.max(blade_width);
                        area = area + found.area_cm2(species) as f32 / 1e4;
                    }
                    kind => {
                        fruits += f32::from(
                            (kind.is_fruit()
                                || matches!(kind, OrganKind::Spike | OrganKind::Panicle))
                                && found.body.fallen == 0.0,
                        )
                    }
                }
            }
            self.metamer(
                order,
                rank,
                top,
                [length, diameter, blade_length, blade_width, area, fruits],
            );
            for &branch in simulation
                .children::<Branches>(axis)
                .iter()
                .filter(|&&branch| {
                    bearer(branch) == rank && !simulation.children::<Metamers>(branch).is_empty()
                })
            {
                self.shoot(simulation, plot, branch, order + 1);
            }
        }
    }

    /// The first tree of a grove, with every copy of its substructures.
    pub fn of_tree(grove: &Grove) -> Self {
        let (mut graph, entries): (_, Vec<_>) = (Self::default(), grove.substructures().collect());
        if let Some(place) = grove.place_of(crate::model::tree::SubstructureId::tree(0)) {
            graph.plant(grove.plan.model.name());
            graph.axis(0);
            graph.stem(
                (grove, &entries),
                entries[place],
                Isometry3d::IDENTITY,
                (0, 0),
            );
        }
        graph
    }

    fn stem(
        &mut self,
        tree @ (grove, entries): (&Grove, &[&Substructure]),
        entry: &Substructure,
        place: Isometry3d,
        (order, below): (usize, usize),
    ) {
        let age = &grove.plan.model.ages[usize::from(entry.name.age)];
        let continues = entry.buds.last().is_some_and(|bud| {
            age.then.is_some() && u32::from(bud.name.born - entry.name.born) == age.cycles
        });
        let mut buds = entry.buds.iter().enumerate().peekable();
        for (index, internode) in entry.stem.iter().enumerate() {
            let top = internode.base + internode.rotation * Vec3::Y * internode.length_m;
            let fruits = age.metamers[usize::from(internode.state)].fruits;
            self.metamer(
                order,
                below + index + 1,
                place * top,
                [
                    internode.length_m,
                    2.0 * grove.plan.radius_m(internode),
                    0.0,
                    0.0,
                    0.0,
                    fruits as f32,
                ],
            );
            while let Some((number, bud)) = buds.next_if(|(_, bud)| bud.on as usize == index) {
                let Some(borne) = grove.place_of(bud.name) else {
                    continue;
                };
                let is_apex = continues && number + 1 == entry.buds.len();
                if !is_apex {
                    self.axis(order + 1);
                }
                self.stem(
                    tree,
                    entries[borne],
                    place * bud.place,
                    if is_apex {
                        (order, below + index + 1)
                    } else {
                        (order + 1, 0)
                    },
                );
            }
        }
    }

    /// The file.
    pub fn text(&self) -> String {
        let columns = self
            .lines
            .iter()
            .map(|(order, ..)| order + 1)
            .max()
            .unwrap_or(1);
        let tabs = "\t".repeat(columns);
        let declared = FEATURES.map(|name| format!("{name}\tREAL\n")).concat();
        let mut text = format!(
            "{HEAD}{declared}MTG:\nENTITY-CODE{tabs}Name\t{}\n",
            FEATURES.join("\t")
        );
        for (order, code, features) in &self.lines {
            let _ = writeln!(
                text,
                "{}{code}{}{features}",
                &tabs[..*order],
                &tabs[*order..]
            );
        }
        text
    }
}
