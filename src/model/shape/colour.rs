//! The natural colour of a tissue, from its organ's age and nitrogen.

use bevy::math::Vec3;

use super::{Tissue, Vertex};
use crate::math::{ease, mix};
use crate::model::plant::OrganBody;
use crate::model::species::{Colours, Rgb};

/// The length over which a blade turns from green through yellow to straw, as a share of the blade.
const FRONT: f32 = 0.55;

/// Tissue that frost or heat has burnt, and an ear that is empty (both assumed).
const BURNT: Rgb = (150, 104, 58);
const BLEACHED: Rgb = (230, 218, 178);

/// The colour of a vertex in sRGB, from 0 to 1. `quirk`, from -1 to 1, is the organ's own.
#[inline]
pub fn tissue_colour(colours: &Colours, body: &OrganBody, vertex: &Vertex, quirk: f32) -> Vec3 {
    let rgb = |(r, g, b): Rgb| Vec3::new(f32::from(r), f32::from(g), f32::from(b)) * (1.0 / 255.0);
    let along = vertex.uv.y;
    let dying = |green: Vec3, dry: Vec3, share: f32| {
        let green = green.lerp(rgb(colours.starved), body.pallor * (0.7 + 0.3 * along));
        green
            .lerp(rgb(colours.yellowing), ease(0.0, 0.55, share))
            .lerp(dry, ease(0.45, 1.0, share))
    };
    let colour = match vertex.tissue {
        Tissue::Blade => {
            // The base is the youngest part, and death comes in from the tip and the edges.
            let greened = (0.4 * body.grown + 0.9 * body.settled + 0.3 * along).min(1.0);
            let edge = (2.0 * vertex.uv.x - 1.0).abs();
            let front =
                (body.senesced * (1.1 + FRONT) - (1.0 - along) - 0.1 * (1.0 - edge)) / FRONT;
            let dry = rgb(colours.straw)
                .lerp(rgb(colours.litter), body.shrivelled * (0.55 + 0.4 * quirk));
            let collar = 0.7 * (1.0 - ease(0.0, 0.03, along));
            dying(
                rgb(colours.young)
                    .lerp(rgb(colours.leaf), greened)
                    .lerp(rgb(colours.fruit), collar),
                dry,
                front,
            )
        }
        Tissue::Sheath => dying(
            rgb(colours.stem).lerp(rgb(colours.leaf), 0.45 * along),
            rgb(colours.straw) * 0.95,
            body.senesced,
        ),
        Tissue::Stem | Tissue::Stalk | Tissue::Hair => {
            dying(rgb(colours.stem), rgb(colours.straw), body.senesced)
        }
        Tissue::Node => dying(
            rgb(colours.young) * 0.85,
            rgb(colours.litter) * 0.8,
            body.senesced,
        ),
        Tissue::Husk | Tissue::Ear | Tissue::Awn => {
            // A husk is darkest where its neighbours hide it, and pale at its papery tip.
            let light = match vertex.tissue {
                Tissue::Husk => mix(0.74, 1.14, along),
                Tissue::Awn => 1.12,
                _ => 0.97,
            };
            let green = rgb(colours.fruit).lerp(rgb(colours.yellowing), 0.2 * body.filled);
            dying(green, rgb(colours.ripe), body.senesced) * light
        }
        Tissue::Anther => rgb(colours.flower),
        Tissue::Lamina => {
            // It yellows all over, from the margin in, and browns only just before it falls.
            let green = rgb(colours.young).lerp(rgb(colours.leaf), ease(0.2, 0.75, body.grown));
            let margin = (2.0 * vertex.uv.x - 1.0).abs().max(along * along);
            let age = body.senesced * (0.55 + 0.2 * quirk)
                + 0.35 * margin * ease(0.0, 0.8, body.senesced);
            dying(green, rgb(colours.litter), age)
        }
        Tissue::Wood => dying(
            rgb(colours.stem).lerp(rgb(colours.bark), body.settled),
            rgb(colours.straw),
            body.senesced,
        ),
        Tissue::Bract => dying(
            rgb(colours.young).lerp(rgb(colours.leaf), 0.5 - 0.5 * along),
            rgb(colours.litter) * 0.8,
            body.senesced,
        ),
        Tissue::Petal => {
            rgb(colours.petals.0).lerp(rgb(colours.petals.1), ease(0.35, 0.6, body.flowered))
                * mix(0.85, 1.0, along)
        }
        Tissue::Fruit | Tissue::Pod => {
            let dried = body.senesced.max(body.shrivelled);
            rgb(colours.fruit)
                .lerp(rgb(colours.yellowing), 0.7 * ease(0.0, 0.45, dried))
                .lerp(rgb(colours.ripe), ease(0.25, 0.9, dried))
        }
        Tissue::Lint => return Vec3::new(1.0, 0.99, 0.96) * mix(0.86, 1.0, ease(0.0, 0.5, along)),
    };
    let colour = match vertex.tissue {
        _ if body.scorched == 0.0 => colour,
        Tissue::Husk | Tissue::Ear | Tissue::Awn => colour.lerp(rgb(BLEACHED), body.scorched),
        // A burn comes in from the tip and the margin.
        Tissue::Blade | Tissue::Lamina => {
            let outwards = 0.7 * along + 0.3 * (2.0 * vertex.uv.x - 1.0).abs();
            let burnt = ease(-0.2, 0.1, outwards - 1.0 + 1.3 * body.scorched - 0.2);
            colour.lerp(
                rgb(BURNT).lerp(rgb(colours.straw), 0.3 + 0.3 * quirk),
                burnt,
            )
        }
        _ => colour,
    };
    (colour * (Vec3::ONE + Vec3::new(0.08, 0.055, 0.02) * quirk)).min(Vec3::ONE)
}
