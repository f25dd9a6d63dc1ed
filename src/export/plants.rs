//! The plants of one moment, in the format that a file's name asks for.

use std::path::Path;

use super::model::{Model, PlantMeshes, Scope, Tally};
use super::mtg::Graph;
use super::rsml::{RootTally, write_rsml};
use super::{PendingFile, ending, gltf, organ_table, polygons, write_file};
use crate::input::{Problem, Result, grouped};
use crate::model::shape::Detail;
use crate::model::simulation::Simulation;
use crate::model::tree::Grove;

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
}

fn nothing_yet() -> Problem {
    Problem::new("no plant shows yet", "choose a moment after emergence")
}

/// Writes a posed crop, and says what was written.
pub fn export_crop(simulation: &Simulation, out: &Path, scope: Scope) -> Result<String> {
    let what = match Format::of(out)? {
        Format::Csv => write_file(out, &organ_table(simulation))
            .map(|()| format!("{} organs", simulation.all_organs().count()))?,
        Format::Mtg => graph(&Graph::of_crop(simulation), out)?,
        Format::Rsml => {
            let mut draft = PendingFile::new(out)?;
            let RootTally {
                plants,
                roots,
                length_cm,
            } = write_rsml(simulation, &mut draft)?;
            draft
                .finish()
                .map(|()| format!("{roots} roots of {plants} plants, {length_cm:.1} cm in all,"))?
        }
        _ if !scope.samples_only
            && crate::model::field::Field::new(simulation.scenario()).plants() > MOST_PLANTS =>
        {
            return Err(Problem::new(
                format_args!("the plots hold over {} plants", grouped(MOST_PLANTS)),
                "use `--samples-only`, or smaller plots",
            ));
        }
        format => meshes(
            |detail| PlantMeshes::of_crop(simulation, scope, detail),
            format,
            out,
            scope,
        )?,
    };
    Ok(format!("Wrote {what} to {}", out.display()))
}

/// Writes a grove, and says what was written.
pub fn export_trees(grove: &Grove, out: &Path, scope: Scope) -> Result<String> {
    let what = match Format::of(out)? {
        Format::Csv | Format::Rsml => {
            return Err(Problem::new(
                "a tree has no roots and no organ table",
                "use .glb, .obj, .ply or .mtg",
            )
            .at(out.display()));
        }
        Format::Mtg if grove.plan.counts.metamers > MOST_METAMERS => {
            return Err(Problem::new(
                format_args!("the tree has over {} metamers", grouped(MOST_METAMERS)),
                "export it younger, or as .glb",
            ));
        }
        Format::Mtg => graph(&Graph::of_tree(grove), out)?,
        format => meshes(
            |detail| PlantMeshes::of_trees(grove, detail),
            format,
            out,
            scope,
        )?,
    };
    Ok(format!("Wrote {what} to {}", out.display()))
}

fn graph(graph: &Graph, out: &Path) -> Result<String> {
    if graph.plants == 0 {
        return Err(nothing_yet());
    }
    write_file(out, graph.text().as_bytes())
        .map(|()| format!("{} metamers of {} plants", graph.metamers, graph.plants))
}

fn meshes<'a>(
    stock: impl Fn(Detail) -> PlantMeshes<'a>,
    format: Format,
    out: &Path,
    scope: Scope,
) -> Result<String> {
    let mut draft = PendingFile::new(out)?;
    let (
        detail,
        Tally {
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
        match format {
            Format::Obj => polygons::write_obj(&model, out, &mut draft),
            _ => polygons::write_ply(&model, &mut draft),
        }?;
        (detail, model.tally())
    };
    if triangles == 0 {
        return Err(nothing_yet());
    }
    let ([plants, triangles], detail) = (
        [plants, triangles].map(|count| grouped(count as u64)),
        format!("{detail:?}").to_lowercase(),
    );
    draft.finish().map(|()| {
        format!("{plants} plants, {distinct} of them distinct, with {triangles} triangles in {detail} detail,")
    })
}

/// The plants for a format without instances, at the detail that suits it.
fn polygon_model<'a>(
    stock: impl Fn(Detail) -> PlantMeshes<'a>,
    scope: Scope,
) -> Result<(Detail, Model)> {
    let suits = |(detail, model): &(Detail, Model)| {
        scope.detail.is_some()
            || *detail == Detail::Coarse
            || model.tally().triangles <= USUAL_TRIANGLES
    };
    let details = Detail::ALL
        .into_iter()
        .filter(|detail| scope.detail.is_none_or(|wanted| wanted == *detail));
    let (detail, model) = details
        .map(|detail| (detail, Model::new(stock(detail), scope)))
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
