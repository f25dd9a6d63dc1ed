//! What the window remembers from one start to the next.

use std::path::PathBuf;

use bevy::prelude::Resource;
use serde::{Deserialize, Serialize};

use crate::input::{Document, Result, data_folder, storage, write_file};
use crate::library::set_aside;

/// The most letters in a student's name.
pub const LONGEST_NAME: usize = 60;

/// The file `settings.ron` of the data folder.
#[derive(Resource, Clone, Debug, Deserialize, Serialize)]
#[serde(default)]
pub struct Settings {
    format: u32,
    /// The name that labs were last played under.
    pub student: String,
    /// The class number that they were played with, which seeds the weather.
    pub class: u64,
    /// The address of the site, as a teacher typed it on the desktop to make links.
    pub site: String,
    /// Whether the guided flight has been taken.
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
            site: String::new(),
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
        if !storage().exists(&path()) {
            return Ok(Self::default());
        }
        Document::read(&path())
            .and_then(|document| Self::parse(&document))
            .map_err(|problem| set_aside(&path(), &problem))
    }

    fn parse(document: &Document) -> Result<Self> {
        let settings: Self = document.parse()?;
        document
            .field("text_scale")
            .within(settings.text_scale, 0.2..=5.0)?;
        Ok(settings)
    }

    pub fn save(&self) -> Result<()> {
        let style = ron::ser::PrettyConfig::new().struct_names(true);
        let text = ron::ser::to_string_pretty(self, style).expect("settings can be written");
        write_file(&path(), text.as_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_settings_of_the_first_release_open() {
        let text = include_str!("../../tests/released/settings.ron");
        let settings = Settings::parse(&Document::from_text("settings.ron", text)).unwrap();
        assert_eq!(settings.student, "Ada 李");
        assert_eq!(
            (settings.class, settings.has_toured, settings.text_scale),
            (7, true, 1.1)
        );
    }
}
