//! `phytomer teacher`

use std::path::PathBuf;

use crate::app::{Opening, desktop};
use crate::input::Result;

/// Opens the teacher's desk, to hand a lab out, mark its reports or change it
#[derive(clap::Args)]
pub struct Teacher {
    /// Reports to mark, folders and zips of them, or files of your own labs
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Teacher {
    pub fn execute(self) -> Result<()> {
        desktop::open(Opening::Desk(self.files), None)
    }
}
