//! Pixels in memory.

use bevy::math::{IRect, IVec2, UVec2, UVec3, Vec2};

use super::lettering::TextLine;

/// An sRGB picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub size: UVec2,
    /// Row by row from the top.
    pub pixels: Vec<[u8; 3]>,
}

impl Picture {
    /// All of one colour.
    pub(super) fn plain(size: UVec2, colour: [u8; 3]) -> Self {
        Self {
            size,
            pixels: vec![colour; size.element_product() as usize],
        }
    }

    /// Lays a colour over a pixel, if that is in the picture.
    pub(super) fn blend(&mut self, at: IVec2, colour: [u8; 3], opacity: f32) {
        if at.cmpge(IVec2::ZERO).all() && at.cmplt(self.size.as_ivec2()).all() {
            for (old, new) in self.pixels[at.y as usize * self.size.x as usize + at.x as usize]
                .iter_mut()
                .zip(colour)
            {
                *old = (f32::from(*old) * (1.0 - opacity) + f32::from(new) * opacity + 0.5) as u8;
            }
        }
    }

    /// Lays a colour over a rectangle.
    pub(super) fn fill(&mut self, area: IRect, colour: [u8; 3], opacity: f32) {
        for y in area.min.y..area.max.y {
            for x in area.min.x..area.max.x {
                self.blend(IVec2::new(x, y), colour, opacity);
            }
        }
    }

    /// Copies in another picture, which must fit, with its top left at `corner`.
    pub(super) fn paste(&mut self, other: &Self, corner: UVec2) {
        for (y, row) in (corner.y..).zip(other.pixels.chunks(other.size.x as usize)) {
            let start = (y * self.size.x + corner.x) as usize;
            self.pixels[start..][..row.len()].copy_from_slice(row);
        }
    }

    /// Draws a smooth line with round ends; between equal points, a dot.
    pub(super) fn line(&mut self, from: Vec2, to: Vec2, width_px: f32, colour: [u8; 3]) {
        let reach = width_px / 2.0 + 0.5;
        let low = (from.min(to) - reach).floor().as_ivec2();
        let high = (from.max(to) + reach).ceil().as_ivec2();
        let run = to - from;
        for at in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| IVec2::new(x, y))) {
            let offset = at.as_vec2() + 0.5 - from;
            let along = (offset.dot(run) / run.length_squared().max(1e-6)).clamp(0.0, 1.0);
            let cover = reach - offset.distance(along * run);
            self.blend(at, colour, cover.clamp(0.0, 1.0));
        }
    }

    /// Writes a line of text. `anchor` is the point of it, from 0 to 1, that lies `at`.
    pub(super) fn write(&mut self, line: &TextLine, at: Vec2, anchor: Vec2, colour: [u8; 3]) {
        let corner = (at - anchor * line.size()).round().as_ivec2();
        line.draw(|x, y, cover| self.blend(corner + IVec2::new(x, y), colour, 0.75 * cover));
    }

    /// The picture with its sides divided by the least whole number that makes it no wider than this.
    pub fn shrunk(&self, widest_px: u32) -> Self {
        let by = self.size.x.div_ceil(widest_px).min(self.size.y);
        let size = self.size / by;
        let mean = |index: u32| {
            let corner = by * UVec2::new(index % size.x, index / size.x);
            let block = (0..by * by).map(|part| corner + UVec2::new(part % by, part / by));
            let colours = block.map(|at| self.pixels[(at.y * self.size.x + at.x) as usize]);
            let sum: UVec3 = colours.map(|rgb| UVec3::from(rgb.map(u32::from))).sum();
            (sum / (by * by)).to_array().map(|level| level as u8)
        };
        Self {
            size,
            pixels: (0..size.element_product()).map(mean).collect(),
        }
    }

    /// The picture with its last column and row repeated where their number is odd.
    pub fn padded_to_even(self) -> Self {
        let size = (self.size + 1) / 2 * 2;
        let source = |index: u32| (UVec2::new(index % size.x, index / size.x)).min(self.size - 1);
        if size == self.size {
            return self;
        }
        Self {
            size,
            pixels: (0..size.element_product())
                .map(source)
                .map(|at| self.pixels[(at.y * self.size.x + at.x) as usize])
                .collect(),
        }
    }

    /// The bytes of a PNG file.
    pub fn png(&self) -> Vec<u8> {
        png(
            self.size,
            (png::ColorType::Rgb, png::BitDepth::Eight),
            self.pixels.as_flattened(),
        )
    }
}

/// The bytes of a PNG file with pixels of any kind.
pub(super) fn png(
    size: UVec2,
    (colour, depth): (png::ColorType, png::BitDepth),
    pixels: &[u8],
) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.x, size.y);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    encoder.set_compression(png::Compression::Fast);
    let written = encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(pixels));
    written.expect("the pixels match the size, and memory takes any write");
    bytes
}
