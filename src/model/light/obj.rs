//! Wavefront OBJ files: vertices, faces and groups. All else in them is passed over.

use std::collections::HashMap;
use std::str::SplitAsciiWhitespace;

use bevy::math::Vec3;

use super::Scene;
use crate::input::{Problem, Result, Text};

const MAX_COORDINATE_M: f32 = 1e7;

/// A mesh with named groups.
#[derive(Debug, Default)]
pub struct ObjMesh {
    pub scene: Scene,
    /// The name of each group that has a face, in order of appearance.
    pub names: Vec<String>,
    indices: HashMap<String, u32>,
}

impl ObjMesh {
    /// The largest file that is read.
    pub const MAX_SIZE_MB: u64 = 2000;

    /// Parses a file. A face belongs to the last `g` or `o` before it, or else to `default`.
    pub fn parse(text: &Text) -> Result<Self> {
        let mut model = Self::default();
        let mut name = "default";
        let mut group = None;
        let mut corners = Vec::new();
        for (line, content) in (1..).zip(text.body.lines()) {
            let mut words = content.split_ascii_whitespace();
            let read = match words.next() {
                Some("v") => vertex(words).map(|vertex| model.scene.vertices.push(vertex)),
                Some("f") => model.corners(words, &mut corners).and_then(|()| {
                    let index = group.map_or_else(|| model.group(name), Ok)?;
                    model.add_face(&corners, *group.insert(index));
                    Ok(())
                }),
                Some("g" | "o") => {
                    name = Some(content.trim()[1..].trim())
                        .filter(|name| !name.is_empty())
                        .unwrap_or("default");
                    group = None;
                    Ok(())
                }
                _ => Ok(()),
            };
            read.map_err(|problem| text.blame(line, problem))?;
        }
        if model.scene.triangles.is_empty() {
            return Err(Problem::new(
                "the file has no faces",
                "give a Wavefront OBJ file with `v` and `f` lines",
            )
            .at(&text.name));
        }
        model.scene.groups = model.names.len();
        Ok(model)
    }

    /// The area of one side of each group.
    pub fn areas_m2(&self) -> Vec<f64> {
        let mut areas = vec![0.0; self.names.len()];
        for &[a, b, c, group] in &self.scene.triangles {
            let [a, b, c] = [a, b, c].map(|corner| self.scene.vertices[corner as usize].as_dvec3());
            areas[group as usize] += (b - a).cross(c - a).length() / 2.0;
        }
        areas
    }

    fn group(&mut self, name: &str) -> Result<u32> {
        if self.names.len() == Scene::MAX_GROUPS {
            return Err(Problem::new(
                format_args!("the file has over {} groups", Scene::MAX_GROUPS),
                "merge some",
            ));
        }
        Ok(*self.indices.entry(name.to_owned()).or_insert_with(|| {
            self.names.push(name.to_owned());
            self.names.len() as u32 - 1
        }))
    }

    /// Reads a face's vertex numbers, which count from 1, or back from the last vertex if negative.
    fn corners(&self, words: SplitAsciiWhitespace, corners: &mut Vec<u32>) -> Result<()> {
        let count = self.scene.vertices.len() as i64;
        corners.clear();
        for word in words.take_while(|word| !word.starts_with('#')) {
            let number = word
                .split('/')
                .next()
                .and_then(|number| number.parse::<i64>().ok());
            let index = number
                .map(|number| {
                    if number < 0 {
                        count + number
                    } else {
                        number - 1
                    }
                })
                .filter(|index| (0..count).contains(index));
            corners.push(index.ok_or_else(|| {
                Problem::new(
                    format_args!("`{word}` is not one of the {count} vertices so far"),
                    "list vertices before the faces that use them",
                )
            })? as u32);
        }
        if corners.len() < 3 {
            Err(Problem::new(
                "this face has fewer than three corners",
                "complete or remove it",
            ))
        } else {
            Ok(())
        }
    }

    /// Cuts a polygon, which may be concave, into triangles.
    fn add_face(&mut self, corners: &[u32], group: u32) {
        if let [a, b, c] = *corners {
            return self.scene.triangles.push([a, b, c, group]);
        }
        let points: Vec<_> = corners
            .iter()
            .map(|&corner| self.scene.vertices[corner as usize].as_dvec3().to_array())
            .collect();
        let mut flat = Vec::new();
        let mut cut = Vec::<u32>::new();
        if earcut::utils3d::project3d_to_2d(&points, points.len(), &mut flat) {
            earcut::Earcut::new().earcut(flat, &[], &mut cut);
        } else {
            // Too small or thin to have a plane of its own.
            cut.extend((2..corners.len() as u32).flat_map(|corner| [0, corner - 1, corner]));
        }
        self.scene
            .triangles
            .extend(cut.as_chunks().0.iter().map(|&[a, b, c]| {
                [
                    corners[a as usize],
                    corners[b as usize],
                    corners[c as usize],
                    group,
                ]
            }));
    }
}

fn vertex(mut words: SplitAsciiWhitespace) -> Result<Vec3> {
    let mut coordinate = || {
        words
            .next()?
            .parse::<f32>()
            .ok()
            .filter(|metres| metres.abs() <= MAX_COORDINATE_M)
    };
    let mut point = || Some(Vec3::new(coordinate()?, coordinate()?, coordinate()?));
    point().ok_or_else(|| {
        Problem::new(
            "this vertex is not three numbers",
            "write `v X Y Z` in metres, with decimal points",
        )
    })
}
