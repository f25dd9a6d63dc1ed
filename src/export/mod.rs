//! Files that leave the program.

mod files;
mod rsml;
mod tables;

pub use files::{Draft, require_distinct, write_file};
pub use rsml::{RootTally, write_rsml};
pub use tables::{Tables, light_table, weather_table};
