//! Root systems as RSML: in cm, each plant around its own origin, with z the depth.

use std::fmt::Write;

use jiff::civil::Date;

use super::escaped;
use crate::input::{PendingFile, Problem, Result};
use crate::model::plant::{Origin, Root};
use crate::model::simulation::Simulation;

const PROPERTIES: [(&str, &str, &str); 5] = [
    ("order", "integer", "1"),
    ("length", "real", "cm"),
    ("age", "real", "degree-day"),
    ("parent-node", "integer", "1"),
    ("diameter", "real", "cm"),
];
/// The points of a polyline in each span of a root's curve. Its length is then within about 0.1% of
/// the curve's.
const POINTS_PER_SPAN: f32 = 2.5;
/// Shorter roots have only just emerged, and would be written as a point.
const SHORTEST_CM: f64 = 0.002;

/// What a file holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RootTally {
    pub plants: usize,
    pub roots: usize,
    pub length_cm: f64,
}

/// All that comes before the first plant.
fn header(date: Date) -> String {
    let definitions = PROPERTIES.map(|(label, kind, unit)| {
        format!(
            "<property-definition><label>{label}</label><type>{kind}</type>\
             <unit>{unit}</unit></property-definition>\n"
        )
    });
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rsml>\n<metadata>\n\
         <version>1</version><unit>cm</unit><resolution>1</resolution>\n\
         <last-modified>{date}T23:59:59</last-modified>\
         <software>Phytomer</software><user/><file-key/>\n\
         <property-definitions>\n{}</property-definitions>\n</metadata>\n<scene>\n",
        definitions.concat()
    )
}

/// Writes the living roots of every rooted plant.
pub fn write_rsml(simulation: &Simulation, file: &mut PendingFile) -> Result<RootTally> {
    file.write(header(simulation.date()).as_bytes())?;
    let mut tally = RootTally::default();
    for (plot, plan) in simulation.scenario().plots.iter().enumerate() {
        for (number, &plant) in (1..).zip(simulation.rooted_plants(plot)) {
            let writer = RootSystem::new(
                simulation.roots(plant).collect(),
                simulation.posed_gdd(plot),
                tally.plants + 1,
            );
            let mut text = String::new();
            for &root in writer.bases.iter() {
                writer.root(root, -1, &mut text, &mut tally);
            }
            if !text.is_empty() {
                tally.plants += 1;
                let id = tally.plants;
                let name = escaped(&plan.name);
                let plant =
                    format!("<plant id=\"{id}\" label=\"{name} {number}\">\n{text}</plant>\n");
                file.write(plant.as_bytes())?;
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
    file.write(b"</scene>\n</rsml>\n").map(|()| tally)
}

/// One plant's roots, nested.
struct RootSystem<'a> {
    bases: Vec<&'a Root>,
    laterals: Vec<Vec<&'a Root>>,
    gdd: f64,
    plant: usize,
}

impl<'a> RootSystem<'a> {
    fn new(roots: Vec<&'a Root>, gdd: f64, plant: usize) -> Self {
        let mut bases = Vec::new();
        let mut laterals = vec![Vec::new(); roots.len()];
        for root in roots
            .into_iter()
            .filter(|root| root.dies_gdd > gdd && root.length_cm(gdd) > SHORTEST_CM)
        {
            match root.origin {
                Origin::Root(parent) => laterals[parent].push(root),
                _ => bases.push(root),
            }
        }
        Self {
            bases,
            laterals,
            gdd,
            plant,
        }
    }

    /// `parent_node` is the nearest point of the parent's polyline, or -1 without a parent.
    fn root(&self, root: &Root, parent_node: i64, text: &mut String, tally: &mut RootTally) {
        let length_cm = root.length_cm(self.gdd);
        tally.roots += 1;
        tally.length_cm += length_cm;
        let length_cm = length_cm as f32;
        let spans = root.path.spans().take_while(|span| span.from < length_cm);
        let steps = (POINTS_PER_SPAN * spans.count() as f32).ceil();
        let _ = writeln!(
            text,
            "<root id=\"{}.{}\" label=\"{}\"><properties><order value=\"{}\"/>\
             <length value=\"{length_cm:.4}\"/><age value=\"{:.1}\"/>\
             <parent-node value=\"{parent_node}\"/></properties>",
            self.plant,
            root.number + 1,
            root.kind(),
            root.order,
            self.gdd - root.born_gdd,
        );
        polyline(root, length_cm, steps, text);
        for lateral in &self.laterals[root.number] {
            let node = (lateral.base_cm / length_cm * steps).round();
            self.root(lateral, node as i64, text, tally);
        }
        text.push_str("</root>\n");
    }
}

/// A root's course in equal steps, and its diameter at each point.
fn polyline(root: &Root, length_cm: f32, steps: f32, text: &mut String) {
    let distances = || (0..=steps as u32).map(|step| length_cm * step as f32 / steps);
    text.push_str("<geometry><polyline>");
    for distance_cm in distances() {
        let [x, up, y] = root.path.at(distance_cm).0.to_array();
        // Unlike negation, this leaves no sign on 0.
        let z = 0.0 - up;
        let _ = write!(text, r#"<point x="{x:.3}" y="{y:.3}" z="{z:.3}"/>"#);
    }
    text.push_str("</polyline></geometry>\n<functions>");
    text.push_str(r#"<function name="diameter" domain="polyline">"#);
    for distance_cm in distances() {
        let diameter_cm = root.diameter_mm_at(distance_cm, length_cm) / 10.0;
        let _ = write!(text, r#"<sample value="{diameter_cm:.4}"/>"#);
    }
    text.push_str("</function></functions>\n");
}
