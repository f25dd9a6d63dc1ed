//! What the window remembers from one start to the next.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::viewer::Viewer;
use crate::export::write_file;
use crate::input::{Document, Result, data_folder};
use crate::library::set_aside;

/// The file `settings.ron` of the data folder.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(default)]
pub struct Settings {
    format: u32,
    /// The name that labs were last played under.
    pub student: String,
    /// Their class seed.
    pub class: u64,
    /// Whether the tour has been offered.
    pub has_toured: bool,
    /// The size of text and controls; 1 is usual.
    pub text_scale: f32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            format: 1,
            student: String::new(),
            class: 1,
            has_toured: false,
            text_scale: 1.0,
        }
    }
}

fn path() -> PathBuf {
    data_folder().join("settings.ron")
}

impl Settings {
    /// The stored settings, if there are any. A damaged file is set aside.
    pub fn load() -> Result<Self> {
        let checked = |document: Document| {
            document.parse().and_then(|own: Self| {
                document
                    .field("text_scale")
                    .within(own.text_scale, 0.2..=5.0)
                    .map(|_| own)
            })
        };
        if path().exists() {
            Document::read(&path())
                .and_then(checked)
                .map_err(|problem| set_aside(&path(), &problem))
        } else {
            Ok(Self::default())
        }
    }
}

/// Stores the settings.
pub fn keep(viewer: &mut Viewer) {
    let text = ron::ser::to_string_pretty(
        &viewer.settings,
        ron::ser::PrettyConfig::new().struct_names(true),
    )
    .expect("settings can be written");
    write_file(&path(), text.as_bytes()).unwrap_or_else(|problem| viewer.report(Err(problem)));
}
