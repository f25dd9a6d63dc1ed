//! The cameras that a scenario defines: saved viewpoints, and paths through keyframes.

use serde::Deserialize;

#[cfg(any(test, feature = "viewer"))]
use crate::input::Document;
use crate::input::{Field, Result};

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
        } in &camera.keyframes
        {
            let [position, look_at] =
                [position, look_at].map(|[x, y, z]| format!("({x:.3}, {y:.3}, {z:.3})"));
            let fov = fov_deg.map_or(String::new(), |degrees| format!(", fov_deg: {degrees:.1}"));
            let _ = writeln!(
                list,
                "            (position: {position}, look_at: {look_at}{fov}),"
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
    fn a_camera_under_the_ground_is_refused() {
        let keyframe = Keyframe {
            position: [0.0, -1.0, 0.0],
            look_at: [1.0; 3],
            fov_deg: None,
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
