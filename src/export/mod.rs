//! Files that leave the program.

mod chart;
mod gltf;
mod model;
mod mtg;
mod plants;
mod polygons;
mod rsml;
mod tables;
mod text;

pub use crate::input::{PendingFile, ending, require_distinct, write_file};
pub use chart::{Chart, Mark, Series};
pub use model::Scope;
pub use plants::{Format, export_crop, export_trees};
pub use tables::{Tables, light_table, organ_table};
pub use text::{Csv, escaped, text_cell};
