//! Drawing a simulation. A [`Composer`] turns the posed plants, an eye and a look into a [`Frame`] of
//! plain data, and a [`Painter`] draws frames. The window and the offscreen [`OffscreenRenderer`] share both.

mod bake;
mod camera;
mod canopy;
mod caption;
pub mod capture;
mod compose;
mod cutaway;
mod foliage;
mod gpu;
mod grove;
mod instances;
mod lettering;
mod look;
mod pick;
mod picture;
mod signs;
mod sky;
mod survey;
#[cfg(test)]
mod tests;

pub use camera::{Camera, EYE_HEIGHT_M, Eye, Setting};
pub use caption::{Caption, Captions};
pub use compose::{Composer, Frame};
pub use gpu::{OffscreenRenderer, Painter, TARGET_FORMAT};
pub use grove::GroveComposer;
pub use look::{ColourBy, Framing, Look, Paint, Parts, Quality};
pub use picture::Picture;
pub use survey::Survey;
