//! The plants of one moment, in the format that a file's name asks for.

use std::path::Path;

use super::meshes::{MeshOptions, MeshTally, MeshedPlants, PlantMeshes};
use super::mtg::Graph;
use super::rsml::{RootTally, write_rsml};
use super::{gltf, organ_table, polygons};
use crate::input::{PendingFile, Problem, Result, agreed, ending, grouped, write_file};
use crate::model::field::FieldLayout;
use crate::model::shape::{Detail, UpAxis};
use crate::model::simulation::Simulation;
use crate::model::subject::GrownPlants;
use crate::model::tree::FirstSubstructure;

/// OBJ and PLY get the finest detail that keeps to this.
const USUAL_TRIANGLES: usize = 3_000_000;
const MOST_TRIANGLES: usize = 20_000_000;
const MOST_PLANTS: u64 = 10_000_000;
const MOST_METAMERS: u64 = 2_000_000;

/// What plants can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Glb,
    Obj,
    Ply,
    Mtg,
    Rsml,
    Csv,
}

impl Format {
    /// Each with its ending, and what it is for.
    pub const ALL: [(Self, &str, &str); 6] = [
        (Self::Glb, "glb", "glTF, for Blender and the web"),
        (Self::Obj, "obj", "OBJ, with materials"),
        (Self::Ply, "ply", "PLY, with organ labels"),
        (Self::Mtg, "mtg", "MTG, for OpenAlea"),
        (Self::Rsml, "rsml", "RSML, the roots"),
        (Self::Csv, "csv", "The organ table"),
    ];

    /// The one that a path ends in.
    pub fn of(path: &Path) -> Result<Self> {
        let found = Self::ALL
            .into_iter()
            .find(|(_, known, _)| *known == ending(path))
            .map(|(format, ..)| format);
        found.ok_or_else(|| {
            Problem::new(
                "this is no format that can be exported",
                "end its name in .glb, .obj, .ply, .mtg, .rsml or .csv",
            )
            .at(path.display())
        })
    }

    /// Refuses a choice of axes that the format does not leave open.
    pub fn allow(self, up: Option<UpAxis>) -> Result<()> {
        let cause = match (self, up) {
            (Self::Glb, Some(UpAxis::Z)) => {
                "glTF always has Y up, and importers turn it as they need"
            }
            (Self::Rsml, Some(_)) => "RSML always has z as the depth below the surface",
            (Self::Csv, Some(_)) => "the organ table has no coordinates",
            _ => return Ok(()),
        };
        let mend = "leave out `--up`, or write .obj, .ply or .mtg";
        Err(Problem::new(cause, mend).at("--up"))
    }
}

fn nothing_yet() -> Problem {
    Problem::new("no plant shows yet", "choose a moment after emergence")
}

/// Writes posed plants, and says what was written.
pub fn export_plants(plants: &GrownPlants, out: &Path, scope: MeshOptions) -> Result<String> {
    let crop = || {
        plants.simulation().ok_or_else(|| {
            let mend = "use .glb, .obj, .ply or .mtg";
            Problem::new(
                "a tree or a grammar drawn alone has no roots and no organ table",
                mend,
            )
            .at(out.display())
        })
    };
    let format = Format::of(out)?;
    format.allow(scope.up)?;
    let what = match format {
        Format::Csv => organs(crop()?, out)?,
        Format::Rsml => roots(crop()?, out)?,
        Format::Mtg => graph(&graph_of(plants, scope)?, out)?,
        format => {
            require_few_enough(plants, scope)?;
            meshes(
                |detail| meshes_of(plants, scope, detail),
                format,
                out,
                scope,
            )?
        }
    };
    Ok(format!("Wrote {what} to {}", out.display()))
}

fn organs(simulation: &Simulation, out: &Path) -> Result<String> {
    write_file(out, &organ_table(simulation))?;
    Ok(format!("{} organs", simulation.all_organs().count()))
}

fn roots(simulation: &Simulation, out: &Path) -> Result<String> {
    let mut file = PendingFile::new(out)?;
    let RootTally {
        plants,
        roots,
        length_cm,
    } = write_rsml(simulation, &mut file)?;
    file.finish()?;
    Ok(agreed(format!(
        "{roots} roots of {plants} plants, {length_cm:.1} cm in all,"
    )))
}

fn graph_of(plants: &GrownPlants, scope: MeshOptions) -> Result<Graph> {
    let up = scope.up.unwrap_or_default();
    let grove = match plants {
        GrownPlants::Crop(simulation) => return Ok(Graph::of_crop(simulation, up)),
        GrownPlants::Trees(grove) => grove,
        GrownPlants::Grammar(_) => {
            let cause = "a grammar drawn alone has no metamers to list in an MTG";
            return Err(Problem::new(cause, "use .glb, .obj or .ply"));
        }
    };
    let root = scope.substructure.unwrap_or(FirstSubstructure::TREE);
    let cycles = root.cycles_at(grove.plan.cycle().into());
    if root.counts(&grove.plan.model, cycles)?.metamers > MOST_METAMERS {
        return Err(Problem::new(
            format_args!("the tree has over {} metamers", grouped(MOST_METAMERS)),
            "export it younger, or as .glb",
        ));
    }
    Ok(Graph::of_tree(grove, root, up))
}

fn meshes_of(plants: &GrownPlants, scope: MeshOptions, detail: Detail) -> PlantMeshes<'_> {
    match plants {
        GrownPlants::Crop(simulation) => PlantMeshes::of_crop(simulation, scope, detail),
        GrownPlants::Trees(grove) => PlantMeshes::of_trees(grove, scope, detail),
        GrownPlants::Grammar(plant) => PlantMeshes::of_grammar(plant, detail),
    }
}

/// Refuses plots with more standing plants than a mesh file can list. A grove is never that large.
fn require_few_enough(plants: &GrownPlants, scope: MeshOptions) -> Result<()> {
    let standing = |simulation: &Simulation| FieldLayout::new(simulation.scenario()).plants();
    if !scope.samples_only && plants.simulation().map_or(0, standing) > MOST_PLANTS {
        return Err(Problem::new(
            format_args!("the plots hold over {} plants", grouped(MOST_PLANTS)),
            "use `--samples-only`, or smaller plots",
        ));
    }
    Ok(())
}

fn graph(graph: &Graph, out: &Path) -> Result<String> {
    if graph.plants == 0 {
        return Err(nothing_yet());
    }
    write_file(out, graph.text().as_bytes()).map(|()| {
        agreed(format!(
            "{} metamers of {} plants",
            graph.metamers, graph.plants
        ))
    })
}

fn meshes<'a>(
    stock: impl Fn(Detail) -> PlantMeshes<'a>,
    format: Format,
    out: &Path,
    scope: MeshOptions,
) -> Result<String> {
    let mut draft = PendingFile::new(out)?;
    let (
        detail,
        MeshTally {
            plants,
            distinct,
            triangles,
        },
    ) = if format == Format::Glb {
        let detail = scope.detail.unwrap_or(Detail::Full);
        (
            detail,
            gltf::write(&stock(detail), scope.samples_only, &mut draft)?,
        )
    } else {
        let (detail, model) =
            polygon_model(stock, scope).map_err(|problem| problem.at(out.display()))?;
        let up = scope.up.unwrap_or_default();
        match format {
            Format::Obj => polygons::write_obj(&model, up, out, &mut draft),
            _ => polygons::write_ply(&model, up, &mut draft),
        }?;
        (detail, model.tally())
    };
    if triangles == 0 {
        return Err(nothing_yet());
    }
    let [plants, triangles] = [plants, triangles].map(|count| grouped(count as u64));
    let detail = format!("{detail:?}").to_lowercase();
    draft.finish().map(|()| {
        agreed(format!("{plants} plants, {distinct} of them distinct, with {triangles} triangles in {detail} detail,"))
    })
}

/// The plants for a format without instances, at the detail that suits it.
fn polygon_model<'a>(
    stock: impl Fn(Detail) -> PlantMeshes<'a>,
    scope: MeshOptions,
) -> Result<(Detail, MeshedPlants)> {
    let suits = |(detail, model): &(Detail, MeshedPlants)| {
        scope.detail.is_some()
            || *detail == Detail::Coarse
            || model.tally().triangles <= USUAL_TRIANGLES
    };
    let details = Detail::ALL
        .into_iter()
        .filter(|detail| scope.detail.is_none_or(|wanted| wanted == *detail));
    let (detail, model) = details
        .map(|detail| (detail, MeshedPlants::new(stock(detail), scope)))
        .find(suits)
        .ok_or_else(nothing_yet)?;
    match model.tally().triangles {
        0 => Err(nothing_yet()),
        1..=MOST_TRIANGLES => Ok((detail, model)),
        triangles => {
            let [count, most] = [triangles, MOST_TRIANGLES].map(|count| grouped(count as u64));
            let cause =
                format!("the plants have {count} triangles, and OBJ and PLY are limited to {most}");
            Err(Problem::new(
                cause,
                "use .glb, `--samples-only` or a coarser `--detail`",
            ))
        }
    }
}
