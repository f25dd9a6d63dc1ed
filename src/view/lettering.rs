//! Text as pixels, for signs and captions.

use ab_glyph::{Font, FontRef, Glyph, ScaleFont, point};

/// One line of text, laid out.
pub struct TextLine {
    font: FontRef<'static>,
    glyphs: Vec<Glyph>,
    /// In pixels.
    pub width: f32,
    height: f32,
}

impl TextLine {
    /// Lays out text in a line `height` pixels high.
    pub fn new(text: &str, height: f32) -> Self {
        let font = FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT)
            .expect("the font is built in");
        let scaled = font.as_scaled(height);
        let mut width = 0.0;
        let glyphs = text.chars().filter(|c| !c.is_control()).map(|c| {
            let glyph = scaled
                .glyph_id(c)
                .with_scale_and_position(height, point(width, scaled.ascent()));
            width += scaled.h_advance(glyph.id) + 0.02 * height;
            glyph
        });
        Self {
            glyphs: glyphs.collect(),
            font,
            width,
            height,
        }
    }

    /// The same, cut short with an ellipsis where it would be wider than `room_px`.
    pub fn within(text: &str, height: f32, room_px: f32) -> Self {
        let ends = text.char_indices().rev().map(|(end, _)| end);
        let cuts = ends.map(|end| format!("{}…", text[..end].trim_end()));
        let texts = [text.to_owned()].into_iter().chain(cuts);
        let mut lines = texts.map(|text| Self::new(&text, height));
        let fitting = lines.find(|line| line.width <= room_px);
        fitting.unwrap_or_else(|| Self::new("", height))
    }

    /// In pixels.
    pub fn size(&self) -> bevy::math::Vec2 {
        (self.width, self.height).into()
    }

    /// Calls `ink` with each pixel, from the line's top left, and how much of it is covered.
    pub fn draw(&self, mut ink: impl FnMut(i32, i32, f32)) {
        // The face is light: striking it again a little to the side gives it the weight to be read from afar.
        for shift in [0.0, 0.02, 0.04] {
            for mut glyph in self.glyphs.iter().cloned() {
                glyph.position.x += shift * self.height;
                if let Some(outline) = self.font.outline_glyph(glyph) {
                    let corner = outline.px_bounds().min;
                    outline.draw(|x, y, cover| {
                        ink(
                            corner.x as i32 + x as i32,
                            corner.y as i32 + y as i32,
                            cover.min(1.0),
                        )
                    });
                }
            }
        }
    }
}
