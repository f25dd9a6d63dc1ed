//! Pixels in memory.

use bevy::math::{IRect, IVec2, UVec2};

/// An sRGB picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub size: UVec2,
    /// Row by row from the top.
    pub pixels: Vec<[u8; 3]>,
}

impl Picture {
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
