//! Text and tables as people save them, and the messages that say what is wrong with them.
//! Also the two things that a host provides: storage for files, and background tasks.

mod aligned;
mod archive;
mod dates;
mod document;
mod edit;
mod hints;
mod kind;
mod letters;
mod library;
mod number_words;
mod numbers;
mod outline;
mod problem;
mod revision;
mod storage;
mod table;
pub mod tasks;
#[cfg(test)]
mod tests;
mod text;
mod workbook;

pub use archive::FileBytes;
pub use dates::{
    day_of_year, full_year, is_date, lacks_century, minute_of_day, parse_date, parse_date_column,
    parse_each_date,
};
pub use document::{Document, Field};
pub use edit::quoted;
pub use hints::{DateOrder, UnitSystem};
pub use letters::{folded, squeezed};
pub use library::EntryKind;
#[cfg(feature = "viewer")]
pub use library::data_folder;
pub use number_words::agreed;
pub use numbers::{half_width, parse_number};
#[cfg(feature = "viewer")]
pub use problem::ProblemParts;
pub use problem::{Problem, Result, counted, grouped, printable, suggest};
pub use revision::Revision;
#[cfg(target_family = "wasm")]
pub use storage::{FileChange, MemoryStorage, set_storage};
pub use storage::{PendingFile, ending, require_distinct, storage, write_file};
pub use table::{Row, Separator, Table, with_marks};
pub use text::Text;
