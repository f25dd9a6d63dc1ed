//! Taking a file out of the way without destroying it.

use std::path::{Path, PathBuf};

use crate::input::{Problem, Result, storage, write_file};

/// The first of the numbered paths, from 1, at which there is nothing.
pub fn free_path(numbered: impl Fn(u32) -> PathBuf) -> PathBuf {
    let free = (1..).map(numbered).find(|path| !storage().exists(path));
    free.expect("some number is free")
}

fn rename(from: &Path, to: &Path) -> Result<()> {
    let renamed = storage().rename(from, to);
    renamed.map_err(|error| Problem::unwritable(from, error.kind()))
}

/// Moves a file to the data folder's `trash`, and says where it is now.
#[cfg(feature = "viewer")]
pub fn discard(path: &Path) -> Result<PathBuf> {
    move_to_trash(path, &crate::input::data_folder())
}

/// As `discard`, in the data folder given.
pub fn move_to_trash(path: &Path, data_folder: &Path) -> Result<PathBuf> {
    let trash = data_folder.join("trash");
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let free = free_path(|number| trash.join(format!("{number}-{name}")));
    rename(path, &free).map(|()| free)
}

/// Copies `NAME.ron` to `NAME.TAG-1`, or the next free number, before it is written over.
pub fn keep_copy(path: &Path, tag: &str) -> Result<()> {
    let bytes = storage().read(path);
    let bytes = bytes.map_err(|error| Problem::unwritable(path, error.kind()))?;
    let free = free_path(|number| path.with_extension(format!("{tag}-{number}")));
    write_file(&free, &bytes)
}

/// Renames a file that cannot be read, so that nothing is written over it, and says so.
pub fn set_aside(path: &Path, why: &Problem) -> Problem {
    let free = free_path(|number| path.with_extension(format!("damaged-{number}")));
    match rename(path, &free) {
        Ok(()) => Problem::new(
            format_args!("a saved file could not be read: {}", why.cause()),
            format_args!("nothing is lost: it is kept as {}", free.display()),
        ),
        Err(problem) => problem,
    }
}
