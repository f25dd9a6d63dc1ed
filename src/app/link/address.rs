//! A link as text. It may come from anyone, so all of it is checked and its size is bounded.

use std::io::{Read, Write};

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;

use super::display::Display;
use super::values::{choice, choice_name, number};
use crate::input::{Document, Problem, Result, grouped};
use crate::library::Bundle;
use crate::model::scenario::Keyframe;
use crate::view::Quality;

/// Mail programs and course pages cut longer links.
pub const LONGEST: usize = 32_000;
/// What the files of a link may unpack to.
const MOST_BYTES: u64 = 1_000_000;

/// What a link opens.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Target {
    #[default]
    StartScreen,
    /// A scenario or a tree, by its name in the library.
    Subject(String),
    Lab(String),
    Files(Bundle),
    TeachersDesk,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Link {
    pub target: Target,
    pub class: Option<u64>,
    /// A date, days after sowing, a stage, or a tree's cycles.
    pub at: Option<String>,
    pub camera: Option<String>,
    /// Exactly where that camera stands.
    pub view: Option<Keyframe>,
    /// Whether the camera keeps a growing plant in frame, and takes only its direction from `view`.
    pub follows: bool,
    pub quality: Option<Quality>,
    pub display: Display,
}

/// An address cut where its query or its fragment begins.
pub fn split(address: &str) -> (&str, &str) {
    address.split_at(address.find(['?', '#']).unwrap_or(address.len()))
}

impl Link {
    /// Reads the query and the fragment of an address. Course pages add keys of their own, so
    /// unknown keys are passed over.
    pub fn parse(text: &str) -> Result<Self> {
        if text.len() > LONGEST {
            return Err(too_long(text.len(), "ask for the file instead"));
        }
        let parts = text.trim_start_matches('?').split('#');
        let mut link = Self::default();
        for (key, value) in parts.flat_map(|part| form_urlencoded::parse(part.as_bytes())) {
            // An address that was copied from a page's source has `&amp;` for `&`.
            let key = key.trim().trim_start_matches("amp;").to_ascii_lowercase();
            let read = link.read(&key, value.trim());
            read.map_err(|problem| problem.at(format_args!("the link's `{key}`")))?;
        }
        link.check()?;
        Ok(link)
    }

    /// Refuses keys that do not go together.
    fn check(&self) -> Result<()> {
        if let Some(view) = &self.view {
            let is_among_roots = self.camera.as_deref() == Some("roots");
            let floor_m = if is_among_roots { f32::MIN } else { 0.0 };
            let document = Document::from_text("the link's `view`", "");
            view.check_above(floor_m, &document.field(""))?;
        }
        if self.target == Target::StartScreen && (self.at.is_some() || self.camera.is_some()) {
            let cause = "the link names no scenario, so it may be cut short";
            return Err(Problem::new(cause, COPY_ALL));
        }
        Ok(())
    }

    fn read(&mut self, key: &str, value: &str) -> Result<()> {
        let target = match key {
            "scenario" => Target::Subject(library_name(value)?),
            "lab" => Target::Lab(library_name(value)?),
            "files" => Target::Files(unpack(value)?),
            "screen" if value.eq_ignore_ascii_case("teacher") => Target::TeachersDesk,
            _ => return self.read_option(key, value),
        };
        if std::mem::replace(&mut self.target, target) != Target::StartScreen {
            let mend = "keep one of `scenario`, `lab`, `files` and `screen`";
            return Err(Problem::new("the link asks for two things", mend));
        }
        Ok(())
    }

    fn read_option(&mut self, key: &str, value: &str) -> Result<()> {
        match key {
            "class" => {
                let mend = "give a whole number, such as 7";
                self.class = Some(number(value, 0..=u64::MAX, "a class", mend)?);
            }
            "at" => self.at = Some(value.to_owned()),
            "camera" => self.camera = Some(value.to_owned()),
            "view" => self.view = Some(view(value)?),
            "follow" => self.follows = number(value, 0..=1, "a switch", "give 0 or 1")? == 1,
            "quality" => self.quality = Some(choice(value, "a quality")?),
            _ => self.display.read(key, value)?,
        }
        Ok(())
    }

    /// The query and the fragment. Files go in the fragment, which a browser never sends to a server.
    pub fn text(&self) -> Result<String> {
        let (name, fragment) = match &self.target {
            Target::StartScreen => (None, String::new()),
            Target::Subject(name) => (Some(("scenario", &**name)), String::new()),
            Target::Lab(name) => (Some(("lab", &**name)), String::new()),
            Target::TeachersDesk => (Some(("screen", "teacher")), String::new()),
            Target::Files(files) => (None, format!("#files={}", pack(files)?)),
        };
        let options = [
            ("class", self.class.map(|class| class.to_string())),
            ("at", self.at.clone()),
            ("camera", self.camera.clone()),
            ("view", self.view.as_ref().map(view_text)),
            ("follow", self.follows.then(|| "1".to_owned())),
            ("quality", self.quality.as_ref().map(choice_name)),
        ];
        let display = self.display.options();
        let given = options
            .iter()
            .chain(&display)
            .filter_map(|(key, value)| Some((*key, value.as_deref()?)));
        let mut query = form_urlencoded::Serializer::new(String::new());
        let query = query.extend_pairs(name.into_iter().chain(given)).finish();
        let mark = if query.is_empty() { "" } else { "?" };
        let text = format!("{mark}{query}{fragment}");
        if text.len() > LONGEST {
            return Err(too_long(text.len(), SEND_FILES));
        }
        Ok(text)
    }
}

const COPY_ALL: &str = "ask for it again, and copy all of it";
const SEND_FILES: &str = "use fewer years of weather, or send the files themselves";

fn too_long(letters: usize, mend: &str) -> Problem {
    let [letters, most] = [letters, LONGEST].map(|count| grouped(count as u64));
    let cause = format!("the link has {letters} characters, and the limit is {most}");
    Problem::new(cause, mend)
}

/// A link may name what is in the library, and never a path.
fn library_name(name: &str) -> Result<String> {
    if name.trim().is_empty() || name.contains(['/', '\\', '.', ':']) {
        let cause = format!("`{name}` is no name in the library");
        return Err(Problem::new(
            cause,
            "give a name such as `wheat` or `seed-rate`",
        ));
    }
    Ok(name.to_owned())
}

/// The eye, the point that it looks at, and its angle of view.
fn view(text: &str) -> Result<Keyframe> {
    let numbers: Option<Vec<f32>> = text.split('_').map(|part| part.parse().ok()).collect();
    let Some(&[x, y, z, to_x, to_y, to_z, fov_deg]) = numbers.as_deref() else {
        let mend = "copy the link again, or leave `view` out";
        return Err(Problem::new("a view is seven numbers", mend));
    };
    Ok(Keyframe {
        position: [x, y, z],
        look_at: [to_x, to_y, to_z],
        fov_deg: Some(fov_deg),
        date: None,
    })
}

fn view_text(view: &Keyframe) -> String {
    let numbers = view
        .position
        .iter()
        .chain(&view.look_at)
        .chain(&view.fov_deg);
    let rounded = numbers.map(|number| ((number * 1000.0).round() / 1000.0 + 0.0).to_string());
    rounded.collect::<Vec<_>>().join("_")
}

fn pack(files: &Bundle) -> Result<String> {
    let text = ron::to_string(files).expect("text can be written");
    if text.len() as u64 > MOST_BYTES {
        return Err(Problem::new(
            "the files are too large for a link",
            SEND_FILES,
        ));
    }
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::best());
    let packed = packer
        .write_all(text.as_bytes())
        .and_then(|()| packer.finish());
    Ok(BASE64.encode(packed.expect("memory takes any write")))
}

fn unpack(text: &str) -> Result<Bundle> {
    let read = || {
        let packed = BASE64.decode(text).ok()?;
        let mut text = String::new();
        let mut unpacker = ZlibDecoder::new(&packed[..]).take(MOST_BYTES + 1);
        let length = unpacker.read_to_string(&mut text).ok()?;
        ron::from_str(&text)
            .ok()
            .filter(|_| length as u64 <= MOST_BYTES)
    };
    read().ok_or_else(|| {
        Problem::new(
            "the link is cut short or damaged, or holds more than 1 MB",
            COPY_ALL,
        )
    })
}
