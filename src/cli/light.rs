//! `phytomer light`

use std::path::PathBuf;

use bevy::math::Vec2;

use super::terminal::say;
use crate::export::light_table;
use crate::input::{Problem, Result, Text, require_distinct, write_file};
use crate::model::light::{ObjMesh, overcast, read_directions};

/// Directions worked on at once: enough for many cores, and few enough to hold each one's result.
const BATCH: usize = 64;
/// A mesh that spans more tiles than this is taken for a mistake of units.
const MOST_TILES_SPANNED: f32 = 1000.0;

/// Works out the light that each group of an OBJ mesh intercepts
#[derive(clap::Args)]
pub struct LightCommand {
    /// The mesh, in metres, with Y up and -Z north
    #[arg(value_name = "MESH.obj")]
    mesh: PathBuf,
    /// The table to write: group, area_m2, intercepted_m2
    #[arg(long, value_name = "F.csv")]
    out: PathBuf,
    /// A table of zenith_deg, azimuth_deg and weight [default: an overcast sky]
    #[arg(long, value_name = "F.csv")]
    directions: Option<PathBuf>,
    /// Rays for each direction
    #[arg(long, value_name = "N", default_value_t = 1_000_000, value_parser = clap::value_parser!(u32).range(1..=64_000_000))]
    samples: u32,
    /// Repeats the mesh without end, at these distances in metres
    #[arg(long, value_name = "X,Z", value_parser = parse_tile)]
    repeat: Option<Vec2>,
}

fn parse_tile(text: &str) -> Result<Vec2, &'static str> {
    let side = |text: &str| {
        text.trim()
            .parse::<f32>()
            .ok()
            .filter(|metres| (1e-3..=1e6).contains(metres))
    };
    text.split_once(',')
        .and_then(|(x, z)| Some(Vec2::new(side(x)?, side(z)?)))
        .ok_or("write two lengths in metres, from 0.001 up, as in 0.6,0.4")
}

fn require_same_unit(model: &ObjMesh, tile_m: Vec2, area_m2: f64) -> Result<()> {
    let vertices = &model.scene.vertices;
    let span_m = vertices
        .iter()
        .map(|vertex| vertex.distance(vertices[0]))
        .fold(0.0, f32::max);
    if span_m > MOST_TILES_SPANNED * tile_m.min_element()
        || area_m2 > f64::from(MOST_TILES_SPANNED * tile_m.element_product())
    {
        let cause = format!(
            "the mesh spans {span_m} m, or covers the tile, over {MOST_TILES_SPANNED} times"
        );
        let mend = "give the mesh and the tile in the same unit";
        return Err(Problem::new(cause, mend).at("--repeat"));
    }
    Ok(())
}

impl LightCommand {
    pub fn execute(self) -> Result<()> {
        require_distinct(&self.out, [&self.mesh].into_iter().chain(&self.directions))?;
        let sky = self
            .directions
            .as_deref()
            .map_or_else(|| Ok(overcast()), read_directions)?;
        let mut model = ObjMesh::parse(&Text::read(&self.mesh, ObjMesh::MAX_SIZE_MB)?)?;
        let areas_m2 = model.areas_m2();
        if let Some(tile_m) = self.repeat {
            require_same_unit(&model, tile_m, areas_m2.iter().sum())?;
            model.scene.tile_m = Some(tile_m);
        }
        let total: f64 = sky.iter().map(|(_, weight)| weight).sum();
        let mut intercepted_m2 = vec![0.0; model.names.len()];
        let mut missed_m2 = 0.0;
        for batch in sky.chunks(BATCH) {
            let directions: Vec<_> = batch.iter().map(|(direction, _)| *direction).collect();
            let lit = model.scene.light(&directions, |_| self.samples);
            for (shares, (_, weight)) in lit.iter().zip(batch) {
                for (sum, caught_m2) in intercepted_m2.iter_mut().zip(&shares.groups_m2) {
                    *sum += caught_m2 * weight / total;
                }
                missed_m2 += shares.missed_m2 * weight / total;
            }
        }
        write_file(
            &self.out,
            &light_table(&model.names, &areas_m2, &intercepted_m2),
        )?;
        let passed = self.repeat.map_or(String::new(), |_| {
            format!(", and that of {missed_m2:.4} m² passes")
        });
        say(format_args!(
            "{} groups intercept the light of {:.4} m²{passed}. Wrote {}",
            model.names.len(),
            intercepted_m2.iter().sum::<f64>(),
            self.out.display()
        ));
        Ok(())
    }
}
