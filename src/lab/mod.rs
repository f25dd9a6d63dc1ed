//! Classroom labs. A lab is a file, a game is a lab with a class seed and a list of moves, and every answer and
//! score is worked out from the simulation. All of it plays without a window.

mod checks;
mod evaluator;
mod figures;
mod file;
mod game;
mod glossary;
mod gradebook;
mod html;
mod instruments;
mod moves;
mod notebook;
mod page;
#[cfg(feature = "viewer")]
mod picture;
mod solver;
mod template;
#[cfg(test)]
mod tests;

pub use evaluator::{LabEvaluator, Subject, Values};
pub use file::{Control, Lab, Look, Step, Task};
pub use game::{Game, stars};
pub use glossary::Glossary;
pub use gradebook::gradebook;
pub use html::{report, worksheet};
pub use instruments::{CORER_RADIUS_CM, Instrument, InstrumentReading, QUADRAT_M};
pub use moves::{Move, Moves};
pub use notebook::Notebook;
pub use page::{Asked, Page, Stage, Tries};
#[cfg(feature = "viewer")]
pub use picture::picture;
pub use solver::{solve, verify};
