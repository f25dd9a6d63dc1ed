//! Text and tables as people save them, and the messages that say what is wrong with them.

mod dates;
mod document;
mod library;
mod outline;
mod problem;
mod table;
mod text;

pub use dates::{parse_date, parse_date_column};
pub use document::{Document, Field};
pub use library::Shelf;
pub use problem::{Problem, Result, grouped, printable, suggest};
pub use table::{Row, Table};
pub use text::Text;
