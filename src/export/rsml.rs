//! Root systems as RSML: in cm, each plant around its own origin, with z the depth.

use std::fmt::Write;

use super::{PendingFile, escaped};
use crate::input::{Problem, Result};
use crate::model::plant::{Origin, Root};
use crate::model::simulation::Simulation;

const PROPERTIES: [(&str, &str, &str); 5] = [
    ("order", "integer", "1"),
    ("length", "real", "cm"),
    ("age", "real", "degree-day"),
    ("parent-node", "integer", "1"),
    ("diameter", "real", "cm"),
];
/// The points of a polyline in each span of a root's curve. Its length is then within about 0.1% of the curve's.
const POINTS_PER_SPAN: f32 = 2.5;
/// Shorter roots have only just emerged, and would be written as a point.
const SHORTEST_CM: f64 = 0.002;

/// What a file holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RootTally {
    /// Its plants.
    pub plants: usize,
    /// Their roots.
    pub roots: usize,
    /// The length of those.
    pub length_cm: f64,
}

/// Writes the living roots of every rooted plant.
pub fn write_rsml(simulation: &Simulation, draft: &mut PendingFile) -> Result<RootTally> {
    let definitions = PROPERTIES.map(|(label, kind, unit)| {
        format!(
            "<property-definition><label>{label}</label><type>{kind}</type><unit>{unit}</unit></property-definition>\n"
        )
    });
    let head = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rsml>\n<metadata>\n<version>1</version><unit>cm</unit><resolution>1</resolution>\n\
         <last-modified>{}T23:59:59</last-modified><software>Phytomer</software><user/><file-key/>\n\
         <property-definitions>\n{}</property-definitions>\n</metadata>\n<scene>\n",
        simulation.date(),
        definitions.concat()
    );
    draft.write(head.as_bytes())?;
    let mut tally = RootTally::default();
    for (plot, plan) in simulation.scenario().plots.iter().enumerate() {
        for (number, &plant) in (1..).zip(simulation.rooted_plants(plot)) {
            let writer = Writer::new(
                simulation.roots(plant).collect(),
                simulation.posed_gdd(plot),
                tally.plants + 1,
            );
            let mut text = String::new();
            for &root in writer.bases.iter() {
                writer.root(root, 0, &mut text, &mut tally);
            }
            if !text.is_empty() {
                tally.plants += 1;
                let label = escaped(&plan.name);
                draft.write(
                    format!(
                        "<plant id=\"{}\" label=\"{label} {number}\">\n{text}</plant>\n",
                        tally.plants
                    )
                    .as_bytes(),
                )?;
            }
        }
    }
    if tally.plants == 0 {
        let cause = format!("no plant has 3D roots on {}", simulation.date());
        return Err(Problem::new(
            cause,
            "choose a day after germination, and keep `rooted_plants` above 0",
        ));
    }
    draft.write(b"</scene>\n</rsml>\n").map(|()| tally)
}

/// One plant's roots, nested.
struct Writer<'a> {
    bases: Vec<&'a Root>,
    laterals: Vec<Vec<&'a Root>>,
    gdd: f64,
    plant: usize,
}

impl<'a> Writer<'a> {
    fn new(roots: Vec<&'a Root>, gdd: f64, plant: usize) -> Self {
        let mut bases = Vec::new();
        let mut laterals = vec![Vec::new(); roots.len()];
        for root in roots
            .into_iter()
            .filter(|root| root.dies_gdd > gdd && root.length_cm(gdd) > SHORTEST_CM)
        {
            if let Origin::Root(parent) = root.origin {
                &mut laterals[parent]
            } else {
                &mut bases
            }
            .push(root);
        }
        Self {
            bases,
            laterals,
            gdd,
            plant,
        }
    }

    fn root(&self, root: &Root, parent_node: usize, text: &mut String, tally: &mut RootTally) {
        let length_cm = root.length_cm(self.gdd);
        tally.roots = tally.roots + 1;
        tally.length_cm = tally.length_cm + length_cm;
        let length_cm = length_cm as f32;
        let age_gdd = self.gdd - root.born_gdd;
        let steps = (POINTS_PER_SPAN
            * root
                .path
                .spans()
                .take_while(|span| span.from < length_cm)
                .count() as f32)
            .ceil();
        let distances = || (0..=steps as u32).map(|step| length_cm * step as f32 / steps);
        let _ = write!(
            *text,
            "<root id=\"{}.{}\" label=\"{}\"><properties><order value=\"{}\"/><length value=\"{length_cm:.4}\"/>\
             <age value=\"{age_gdd:.1}\"/><parent-node value=\"{}\"/></properties>\n<geometry><polyline>",
            self.plant,
            root.number + 1,
            root.kind(),
            root.order,
            if root.order == 0 {
                -1
            } else {
                parent_node as i64
            },
        );
        for (point, _) in distances().map(|distance_cm| root.path.at(distance_cm)) {
            let _ = write!(
                *text,
                "<point x=\"{:.3}\" y=\"{:.3}\" z=\"{:.3}\"/>",
                point.x,
                point.z,
                0.0 - point.y
            );
        }
        text.push_str(
            "</polyline></geometry>\n<functions><function name=\"diameter\" domain=\"polyline\">",
        );
        for distance_cm in distances() {
            let _ = write!(
                *text,
                "<sample value=\"{:.4}\"/>",
                root.diameter_mm_at(distance_cm, length_cm) / 10.0
            );
        }
        text.push_str("</function></functions>\n");
        for lateral in &self.laterals[root.number] {
            self.root(
                lateral,
                (lateral.base_cm / length_cm * steps).round() as usize,
                text,
                tally,
            );
        }
        text.push_str("</root>\n");
    }
}
