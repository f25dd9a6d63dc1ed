//! The ruler, which bends to follow an arching leaf.

use bevy::prelude::*;

use super::close_up::{INK, RED, YELLOW};
use super::gauge_face::{GaugeFace, add_strip};
use crate::view::BakedMesh;

/// The shortest of the rulers in the kit that is longer than an organ, in mm.
pub fn length_for_mm(organ_mm: f64) -> u16 {
    let mut kit = [60, 100, 150, 200, 300, 500].into_iter();
    let long_enough = kit.find(|length_mm| f64::from(*length_mm) > 1.05 * organ_mm);
    long_enough.unwrap_or(1000)
}

/// The point at a distance along a line, and the way that the line runs there. It goes straight on from its end.
fn along(line: &[Vec2], mut distance_m: f32) -> (Vec2, Vec2) {
    let mut last = (Vec2::ZERO, Vec2::Y);
    for ends in line.windows(2) {
        let Some(way) = (ends[1] - ends[0]).try_normalize() else {
            continue;
        };
        let length_m = ends[0].distance(ends[1]);
        if distance_m <= length_m {
            return (ends[0] + way * distance_m, way);
        }
        distance_m -= length_m;
        last = (ends[1], way);
    }
    (last.0 + last.1 * distance_m, last.1)
}

/// A ruler in mm beside a line, with a red slider at the reading, if there is one.
pub fn face(line: &[Vec2], length_mm: u16, reading_mm: Option<f64>) -> GaugeFace {
    let width_m = 0.003 + f32::from(length_mm) * 0.00011;
    // It lies on the outside of a leaf's arch.
    let side = if line.len() > 2 {
        line[line.len() - 1].x.signum()
    } else {
        -1.0
    };
    let at = |mm: f32, across: f32| {
        let (point, way) = along(line, mm / 1000.0);
        point + side * way.perp() * (0.003 + across * width_m)
    };
    let mut mesh = BakedMesh::default();
    let piece_mm = f32::from(length_mm) / 30.0;
    for piece in -1..=30i8 {
        let ends = [-0.2, 1.2].map(|end| at((f32::from(piece) + end) * piece_mm, 0.5));
        add_strip(&mut mesh, ends, width_m, 0, YELLOW);
    }
    let (step_mm, numbered_mm): (u16, u16) = if length_mm <= 100 { (1, 10) } else { (5, 50) };
    let mut numbers = Vec::new();
    for mm in (0..=length_mm).step_by(step_mm.into()) {
        let is_numbered = mm % numbered_mm == 0;
        let reach = match mm % (numbered_mm / 2) {
            0 if is_numbered => 0.45,
            0 => 0.33,
            _ => 0.2,
        };
        let ends = [0.0, reach].map(|across| at(mm.into(), across));
        add_strip(&mut mesh, ends, 0.0003 * f32::from(step_mm), 1, INK);
        if is_numbered {
            numbers.push((at(mm.into(), 0.72), mm.to_string()));
        }
    }
    for mm in reading_mm.into_iter().flat_map(|mm| [0.0, mm as f32]) {
        let ends = [-0.8, 0.45].map(|across| at(mm, across));
        add_strip(&mut mesh, ends, 0.05 * width_m, 2, RED);
    }
    GaugeFace {
        mesh: mesh.into(),
        numbers,
        grip: at(0.92 * f32::from(length_mm), 0.5),
        pointer: at(reading_mm.unwrap_or(0.0) as f32, 1.1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_follow_a_bent_leaf_and_go_straight_on_past_its_tip() {
        let line = [Vec2::ZERO, Vec2::new(0.0, 0.1), Vec2::new(0.05, 0.1)];
        assert!(along(&line, 0.12).0.distance(Vec2::new(0.02, 0.1)) < 1e-6);
        assert!(along(&line, 0.2).0.distance(Vec2::new(0.1, 0.1)) < 1e-6);
        assert_eq!(along(&[Vec2::ZERO; 2], 0.03).0, Vec2::new(0.0, 0.03));
    }

    #[test]
    fn the_ruler_outreaches_its_organ() {
        assert_eq!([0.0, 59.0, 240.0].map(length_for_mm), [60, 100, 300]);
    }
}
