//! What stands among a scenario's plots: groves, soil pits, masts, paths, hedges and signs. None has
//! any effect on the crops. Points are (X, Z): metres east and south.
#![cfg_attr(
    not(feature = "viewer"),
    expect(dead_code, reason = "only the window and pictures read them")
)]

use std::path::Path;

use bevy::math::{Rect, Vec2};
use serde::Deserialize;

use super::areas::overlap;
use super::pit::{PitPlan, Side};
use super::plot::{PlotPlan, ground_point};
use crate::input::{Document, EntryKind, Field, Result};

const MAX_LANDMARKS: usize = 200;
const MAX_GROVES: usize = 16;
const MAX_PITS: usize = 8;
const MAX_STRIP_POINTS: usize = 200;
/// The length of all paths and hedges together.
const MAX_STRIPS_M: f32 = 5000.0;
const MAX_TEXT_CHARS: usize = 200;
const MAX_SIGN_LINES: usize = 4;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Landmark")]
pub enum LandmarkFile {
    Grove {
        name: Option<String>,
        tree: String,
        age: Option<u32>,
        position_m: (f32, f32),
        trees: Option<u32>,
        rows: Option<u32>,
        spacing_m: Option<f32>,
    },
    Pit {
        name: Option<String>,
        plot: String,
        side: Option<Side>,
        offset_m: Option<f32>,
        depth_m: Option<f32>,
    },
    Mast {
        name: Option<String>,
        position_m: (f32, f32),
    },
    Path {
        through_m: Vec<(f32, f32)>,
        width_m: Option<f32>,
    },
    Hedge {
        through_m: Vec<(f32, f32)>,
        height_m: Option<f32>,
    },
    Sign {
        text: String,
        position_m: (f32, f32),
        facing_deg: Option<f32>,
    },
}

/// Trees of one model and one age, in rows that run from west to east.
#[derive(Clone, Debug)]
pub struct GrovePlan {
    pub name: String,
    /// The tree's file, which is checked when it is grown.
    pub tree: Document,
    /// In growth cycles; without it, the end of the tree's timeline.
    pub age: Option<u32>,
    pub centre: Vec2,
    pub trees: u32,
    pub rows: u32,
    pub spacing_m: f32,
    /// Its index in the file's `landmarks`.
    pub item: usize,
}

/// A weather mast in its enclosure.
#[derive(Clone, Debug, PartialEq)]
pub struct Mast {
    pub name: String,
    pub foot: Vec2,
}

impl Mast {
    /// The fenced ground around it.
    pub fn area(&self) -> Rect {
        Rect::from_center_size(self.foot, Vec2::new(4.0, 3.0))
    }
}

/// A path or a hedge.
#[derive(Clone, Debug, PartialEq)]
pub struct Strip {
    /// Its centre line: two points or more, each apart from the last.
    pub points: Vec<Vec2>,
    pub width_m: f32,
    /// 0 for a path.
    pub height_m: f32,
}

impl Strip {
    /// The two ends of each straight stretch.
    pub fn stretches(&self) -> impl Iterator<Item = (Vec2, Vec2)> + Clone {
        self.points.windows(2).map(|ends| (ends[0], ends[1]))
    }

    /// The point of its centre line that is nearest to another.
    pub fn nearest(&self, to: Vec2) -> Vec2 {
        let on = |(from, end): (Vec2, Vec2)| {
            let share = (to - from).dot(end - from) / from.distance_squared(end);
            from.lerp(end, share.clamp(0.0, 1.0))
        };
        let by_distance = |a: &Vec2, b: &Vec2| a.distance(to).total_cmp(&b.distance(to));
        self.stretches().map(on).min_by(by_distance).unwrap_or(to)
    }

    fn checked(
        through_m: &[(f32, f32)],
        [width_m, height_m]: [f32; 2],
        field: &Field,
    ) -> Result<Self> {
        let field = field.get("through_m");
        let points = through_m.iter().map(|&point| ground_point(point, &field));
        let mut points: Vec<Vec2> = points.collect::<Result<_>>()?;
        points.dedup_by(|a, b| a.distance(*b) < 0.01);
        if !(2..=MAX_STRIP_POINTS).contains(&points.len()) {
            return Err(field.refuse(
                format_args!("the number of different points is {}", points.len()),
                format_args!("give 2 to {MAX_STRIP_POINTS}, as in [(0, 5), (20, 5)]"),
            ));
        }
        Ok(Self {
            points,
            width_m,
            height_m,
        })
    }
}

/// A board with the user's own text.
#[derive(Clone, Debug, PartialEq)]
pub struct SignPlan {
    /// The first line is its title.
    pub text: String,
    pub foot: Vec2,
    /// A unit vector towards its readers.
    pub facing: Vec2,
}

/// A scenario's landmarks, checked and sorted by kind.
#[derive(Clone, Debug, Default)]
pub struct Landmarks {
    pub groves: Vec<GrovePlan>,
    pub pits: Vec<PitPlan>,
    pub masts: Vec<Mast>,
    pub paths: Vec<Strip>,
    pub hedges: Vec<Strip>,
    pub signs: Vec<SignPlan>,
}

impl Landmarks {
    /// Reads the landmarks among plots that cover `areas`; paths of trees are relative to `folder`.
    pub(super) fn checked(
        files: &[LandmarkFile],
        plots: (&[PlotPlan], &[Rect]),
        folder: &Path,
        field: &Field,
    ) -> Result<Self> {
        at_most(files.len(), MAX_LANDMARKS, "landmarks", field)?;
        let mut landmarks = Self::default();
        for (item, file) in files.iter().enumerate() {
            let field = field.item(item);
            landmarks.add(file, item, plots, folder, &field)?;
            at_most(landmarks.groves.len(), MAX_GROVES, "groves", &field)?;
            at_most(landmarks.pits.len(), MAX_PITS, "pits", &field)?;
            let strips = landmarks.paths.iter().chain(&landmarks.hedges);
            let lengths = strips
                .flat_map(Strip::stretches)
                .map(|(a, b)| a.distance(b));
            let length_m = lengths.sum::<f32>() as usize;
            at_most(
                length_m,
                MAX_STRIPS_M as usize,
                "m of paths and hedges",
                &field,
            )?;
        }
        Ok(landmarks)
    }

    fn add(
        &mut self,
        file: &LandmarkFile,
        item: usize,
        plots: (&[PlotPlan], &[Rect]),
        folder: &Path,
        field: &Field,
    ) -> Result<()> {
        let point = |position_m: &(f32, f32)| ground_point(*position_m, &field.get("position_m"));
        let named = |name: &Option<String>, usual| {
            text(name.as_deref().unwrap_or(usual), 1, &field.get("name"))
        };
        let number = |name, given: &Option<f32>, usual, range| {
            field.get(name).within(given.unwrap_or(usual), range)
        };
        match file {
            LandmarkFile::Grove {
                name,
                tree,
                age,
                position_m,
                trees,
                rows,
                spacing_m,
            } => {
                let trees = field.get("trees").within(trees.unwrap_or(1), 1..=200)?;
                let tree = EntryKind::Trees.open(tree, folder);
                self.groves.push(GrovePlan {
                    name: named(name, "Grove")?,
                    tree: tree.map_err(|problem| field.get("tree").blame(problem))?,
                    age: age
                        .map(|age| field.get("age").within(age, 1..=500))
                        .transpose()?,
                    centre: point(position_m)?,
                    trees,
                    rows: field
                        .get("rows")
                        .within(rows.unwrap_or(trees.isqrt()), 1..=trees)?,
                    spacing_m: number("spacing_m", spacing_m, 6.0, 0.5..=100.0)?,
                    item,
                });
            }
            LandmarkFile::Pit {
                name,
                plot,
                side,
                offset_m,
                depth_m,
            } => {
                let plan = PitPlan {
                    name: named(name, "Soil pit")?,
                    plot: plot.clone(),
                    side: side.unwrap_or(Side::South),
                    offset_m: offset_m.unwrap_or(0.0),
                    depth_m: number("depth_m", depth_m, 1.6, 0.4..=3.0)?,
                };
                self.add_pit(plan, plots, field)?;
            }
            LandmarkFile::Mast { name, position_m } => self.masts.push(Mast {
                name: named(name, "Weather mast")?,
                foot: point(position_m)?,
            }),
            LandmarkFile::Path { through_m, width_m } => {
                let width_m = number("width_m", width_m, 1.5, 0.3..=10.0)?;
                self.paths
                    .push(Strip::checked(through_m, [width_m, 0.0], field)?);
            }
            LandmarkFile::Hedge {
                through_m,
                height_m,
            } => {
                let height_m = number("height_m", height_m, 1.6, 0.4..=4.0)?;
                self.hedges.push(Strip::checked(
                    through_m,
                    [0.7 * height_m, height_m],
                    field,
                )?);
            }
            LandmarkFile::Sign {
                text: words,
                position_m,
                facing_deg,
            } => {
                let bearing_deg = number("facing_deg", facing_deg, 180.0, 0.0..=360.0)?;
                self.signs.push(SignPlan {
                    text: text(words, MAX_SIGN_LINES, &field.get("text"))?,
                    foot: point(position_m)?,
                    facing: Vec2::from_angle(bearing_deg.to_radians()).rotate(Vec2::NEG_Y),
                });
            }
        }
        Ok(())
    }

    /// Adds a pit, unless it would be dug into a plot or into another pit.
    fn add_pit(
        &mut self,
        plan: PitPlan,
        (plots, areas): (&[PlotPlan], &[Rect]),
        field: &Field,
    ) -> Result<()> {
        let own = plan.checked(plots, areas, field)?.area();
        let pits = self.pits.iter().filter_map(|other| other.dug(plots, areas));
        let mut taken = (plots.iter().zip(areas))
            .map(|(plot, area)| (format!("plot `{}`", plot.name), *area))
            .chain(pits.map(|pit| (format!("pit `{}`", pit.name), pit.area())));
        if let Some((other, _)) = taken.find(|(_, area)| overlap(own, *area)) {
            return Err(field.refuse(
                format_args!(
                    "the pit, with its steps, covers {:.1} by {:.1} m and overlaps {other}",
                    own.width(),
                    own.height()
                ),
                "give it another `side` or `offset_m`, or move the plots apart",
            ));
        }
        self.pits.push(plan);
        Ok(())
    }
}

fn at_most(count: usize, most: usize, what: &str, field: &Field) -> Result<()> {
    if count <= most {
        return Ok(());
    }
    Err(field.refuse(
        format_args!("there are {count} {what}"),
        format_args!("keep at most {most}"),
    ))
}

fn text(given: &str, most_lines: usize, field: &Field) -> Result<String> {
    let text = given.trim();
    if (1..=MAX_TEXT_CHARS).contains(&text.chars().count()) && text.lines().count() <= most_lines {
        return Ok(text.to_owned());
    }
    let lines = match most_lines {
        1 => "one line".to_owned(),
        _ => format!("up to {most_lines} lines"),
    };
    Err(field.refuse(
        "this text is empty or too long",
        format_args!("give 1 to {MAX_TEXT_CHARS} characters, on {lines}"),
    ))
}
