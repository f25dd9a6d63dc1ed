//! The cameras that a scenario defines: saved viewpoints, and paths through keyframes.

use std::fmt;

use jiff::civil::Date;
use serde::Deserialize;

#[cfg(any(test, feature = "viewer"))]
use crate::input::Document;
use crate::input::{Field, Result, parse_date};

const MAX_CAMERAS: usize = 200;
const MAX_KEYFRAMES: usize = 1000;
const MAX_DISTANCE_M: f32 = 100_000.0;

/// A named camera. With one keyframe it is a viewpoint; with more it moves through them evenly.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename = "Camera")]
pub struct CameraPlan {
    /// Its name, which takes the place of a built-in camera's.
    pub name: String,
    pub keyframes: Vec<Keyframe>,
}

/// One view, in metres from the centre of the first plot: X east, Y up and -Z north.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Keyframe {
    pub position: [f32; 3],
    /// A point in the middle of the picture.
    pub look_at: [f32; 3],
    /// The angle from the bottom of the picture to its top.
    pub fov_deg: Option<f32>,
    /// When a recording reaches it.
    pub date: Option<KeyframeDate>,
}

/// A keyframe's place in the plants' life. A file gives it as text.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(from = "String")]
pub enum KeyframeDate {
    /// The end of a day.
    Day(Date),
    /// Days after the first sowing, or a tree's growth cycles.
    Count(f32),
    /// Neither, which [`check_cameras`] refuses with its line.
    Unreadable,
}

impl From<String> for KeyframeDate {
    fn from(text: String) -> Self {
        match (parse_date(&text), text.trim().parse::<f32>()) {
            (Ok(date), _) => Self::Day(date),
            (_, Ok(count)) if count.is_finite() => Self::Count(count),
            _ => Self::Unreadable,
        }
    }
}

impl fmt::Display for KeyframeDate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Day(date) => date.fmt(f),
            Self::Count(count) => count.fmt(f),
            Self::Unreadable => f.write_str("?"),
        }
    }
}

/// Refuses cameras that cannot be used.
pub fn check_cameras(cameras: &[CameraPlan], field: &Field) -> Result<()> {
    if cameras.len() > MAX_CAMERAS {
        return Err(field.refuse(
            format_args!("there are {} cameras", cameras.len()),
            format_args!("keep at most {MAX_CAMERAS}"),
        ));
    }
    for (index, camera) in cameras.iter().enumerate() {
        let field = field.item(index);
        if camera.name.trim().is_empty()
            || cameras[..index]
                .iter()
                .any(|other| other.name == camera.name)
        {
            return Err(field.get("name").refuse(
                "this camera's name is empty, or another camera's",
                "give it a name of its own",
            ));
        }
        if !(1..=MAX_KEYFRAMES).contains(&camera.keyframes.len()) {
            let cause = format!("the camera has {} keyframes", camera.keyframes.len());
            return Err(field
                .get("keyframes")
                .refuse(cause, format_args!("give 1 to {MAX_KEYFRAMES}")));
        }
        for (index, keyframe) in camera.keyframes.iter().enumerate() {
            keyframe.check(&field.get("keyframes").item(index))?;
        }
        check_dates(&camera.keyframes, &field.get("keyframes"))?;
    }
    Ok(())
}

/// Whether a date is within the season is known only once that has been grown.
fn check_dates(keyframes: &[Keyframe], field: &Field) -> Result<()> {
    use KeyframeDate::*;
    let mut earlier = None;
    for (index, keyframe) in keyframes.iter().enumerate() {
        let Some(date) = keyframe.date else { continue };
        let field = field.item(index).get("date");
        let is_backwards = match (earlier, date) {
            (_, Unreadable) => {
                let mend = "give a date such as \"2009-04-20\", or a number of days after sowing; for a tree, of cycles";
                return Err(field.refuse("this keyframe's `date` is not a date", mend));
            }
            (Some(Day(before)), Day(now)) => now < before,
            (Some(Count(before)), Count(now)) => now < before,
            _ => false,
        };
        if let Some(before) = earlier.replace(date).filter(|_| is_backwards) {
            return Err(field.refuse(
                format_args!("this keyframe's date, {date}, is earlier than the {before} above it"),
                "put the keyframes in order of date; two with one date hold time still",
            ));
        }
    }
    Ok(())
}

impl Keyframe {
    /// Refuses a view that no camera can take.
    pub fn check(&self, field: &Field) -> Result<()> {
        self.check_above(0.0, field)
    }

    /// The same, for a camera that may go down to `floor_m`.
    pub fn check_above(&self, floor_m: f32, field: &Field) -> Result<()> {
        for (name, point) in [("position", self.position), ("look_at", self.look_at)] {
            for metres in point {
                let field = field.get(name);
                field.within(metres, -MAX_DISTANCE_M..=MAX_DISTANCE_M)?;
            }
        }
        if self.position[1] <= floor_m || self.position == self.look_at {
            return Err(field.get("position").refuse(
                "the camera is under the ground, or looks at itself",
                "raise Y above 0, and set `look_at` apart from it",
            ));
        }
        self.fov_deg.map_or(Ok(()), |fov_deg| {
            field.get("fov_deg").within(fov_deg, 5.0..=120.0).map(drop)
        })
    }
}

/// A file with these cameras in place of its own, and its comments kept.
#[cfg(any(test, feature = "viewer"))]
pub fn with_cameras(document: &Document, cameras: &[CameraPlan]) -> Result<Document> {
    use std::fmt::Write;

    check_cameras(cameras, &Document::from_text("cameras", "").field(""))?;
    let mut list = "[\n".to_owned();
    for camera in cameras {
        let _ = writeln!(list, "        (name: {:?}, keyframes: [", camera.name);
        for Keyframe {
            position,
            look_at,
            fov_deg,
            date,
        } in &camera.keyframes
        {
            let [position, look_at] =
                [position, look_at].map(|[x, y, z]| format!("({x:.3}, {y:.3}, {z:.3})"));
            let fov = fov_deg.map_or(String::new(), |degrees| format!(", fov_deg: {degrees:.1}"));
            let date = date.map_or(String::new(), |date| format!(", date: \"{date}\""));
            let _ = writeln!(
                list,
                "            (position: {position}, look_at: {look_at}{fov}{date}),"
            );
        }
        list += "        ]),\n";
    }
    let mut edited = document.clone();
    edited.set("cameras", &(list + "    ]"));
    Ok(edited)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::EntryKind;
    use crate::model::scenario::Scenario;

    #[test]
    fn saving_cameras_twice_keeps_the_rest_of_the_file() {
        let keyframe = Keyframe {
            position: [1.0, 1.5, -2.25],
            look_at: [0.0; 3],
            fov_deg: Some(50.0),
            date: Some("2009-04-20".to_owned().into()),
        };
        let camera = |name: &str, count| CameraPlan {
            name: name.to_owned(),
            keyframes: vec![keyframe; count],
        };
        let original = EntryKind::Scenarios.get("wheat").unwrap();
        let first = with_cameras(&original, &[camera("gate", 1)]).unwrap();
        let cameras = [camera("a \"b\"), \\ 麦\n", 2), camera("flythrough", 3)];
        let second = with_cameras(&first, &cameras).unwrap();
        assert!(
            original
                .text
                .body
                .lines()
                .all(|line| second.text.body.contains(line))
        );
        assert_eq!(Scenario::parse(second).unwrap().cameras, cameras);
    }

    #[test]
    fn a_date_that_is_none_or_goes_back_is_refused_at_its_line() {
        let parse = |second: &str| {
            let mut document = EntryKind::Scenarios.get("wheat").unwrap();
            let view = "position: (0, 1, 4), look_at: (0, 0, 0)";
            let keyframes =
                format!("({view}, date: \"2009-04-20\"),\n({view}),\n({view}, date: \"{second}\")");
            document.set(
                "cameras",
                &format!("[(name: \"a\", keyframes: [{keyframes}])]"),
            );
            Scenario::parse(document)
        };
        for (date, cause) in [
            ("2009-02-30", "is not a date"),
            ("NaN", "is not a date"),
            ("2009-04-19", "earlier than the 2009-04-20"),
        ] {
            let message = parse(date).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
            assert!(message.contains(&format!("date: \"{date}\"")), "{message}");
        }
        let keyframes = &parse("200").unwrap().cameras[0].keyframes;
        assert_eq!(keyframes[1].date, None);
        assert_eq!(keyframes[2].date, Some(KeyframeDate::Count(200.0)));
    }

    #[test]
    fn a_camera_under_the_ground_is_refused() {
        let keyframe = Keyframe {
            position: [0.0, -1.0, 0.0],
            look_at: [1.0; 3],
            fov_deg: None,
            date: None,
        };
        let camera = CameraPlan {
            name: "mole".to_owned(),
            keyframes: vec![keyframe],
        };
        let problem =
            with_cameras(&EntryKind::Scenarios.get("wheat").unwrap(), &[camera]).unwrap_err();
        assert!(problem.to_string().contains("under the ground"));
    }
}
