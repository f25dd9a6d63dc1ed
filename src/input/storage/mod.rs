//! All the files that Phytomer reads and writes, behind one trait.

mod disk;
mod pending;
#[cfg(test)]
mod tests;

use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::SystemTime;

pub use pending::{PendingFile, write_file};

use super::problem::{Problem, Result};

static STORAGE: OnceLock<Box<dyn Storage>> = OnceLock::new();

/// Where files are kept: on the disk, unless the host has set another storage.
pub fn storage() -> &'static dyn Storage {
    STORAGE.get_or_init(|| Box::new(disk::Disk)).as_ref()
}

/// Replaces the disk, for a host that has none. Panics if any file has been asked for already.
#[cfg(any(test, target_family = "wasm"))]
pub fn set_storage(storage: impl Storage + 'static) {
    let is_first = STORAGE.set(Box::new(storage)).is_ok();
    assert!(is_first, "a host sets its storage once, at start-up");
}

/// A place for files. Calls return at once, so a host whose own store is asynchronous keeps its
/// files in memory and saves them behind. Folders are made as files need them.
pub trait Storage: Send + Sync {
    /// Starts reading a file.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>>;

    /// Starts writing a file, which nobody sees until it is committed.
    fn create(&self, path: &Path) -> io::Result<Box<dyn FileDraft>>;

    /// Moves a file, in place of any that has the new name.
    fn rename(&self, from: &Path, to: &Path) -> io::Result<()>;

    /// The paths of the files and folders directly in a folder, sorted.
    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>>;

    /// `None` if nothing is there.
    fn metadata(&self, path: &Path) -> Option<Metadata>;

    /// A path to the same place that does not depend on the working folder.
    fn absolute(&self, path: &Path) -> PathBuf;

    /// Where the user's library, settings and progress are kept.
    fn data_folder(&self) -> PathBuf;

    /// Whether both paths lead to one existing file.
    fn is_same_file(&self, a: &Path, b: &Path) -> bool {
        self.metadata(a).is_some() && self.absolute(a) == self.absolute(b)
    }
}

/// A file being written. If it is dropped before [`FileDraft::commit`], nothing has changed.
pub trait FileDraft: Write + Seek + Send {
    /// Gives the whole file its name in one step, in place of any file that had it.
    fn commit(self: Box<Self>) -> io::Result<()>;

    /// Ends the writing, so that thousands of drafts can wait without holding files open.
    fn close(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Where another program can write the draft, if it is on a disk.
    fn disk_path(&self) -> Option<&Path> {
        None
    }
}

/// What a storage knows of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metadata {
    pub kind: PathKind,
    /// Only ever compared with an earlier value, so a counter serves where there is no clock.
    pub modified: Option<SystemTime>,
}

/// What a path leads to, after any links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathKind {
    File,
    Folder,
    /// A device or a pipe, which can be read but must not be replaced.
    Device,
}

impl dyn Storage {
    /// All of a file, however large. Users' text goes through [`Text::read`](super::Text::read).
    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open(path)?.read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.metadata(path).is_some()
    }

    pub fn is_file(&self, path: &Path) -> bool {
        self.metadata(path)
            .is_some_and(|found| found.kind == PathKind::File)
    }

    pub fn is_folder(&self, path: &Path) -> bool {
        self.metadata(path)
            .is_some_and(|found| found.kind == PathKind::Folder)
    }

    /// To watch a file, compare this with its last value. It is `None` while the file is missing.
    pub fn modified(&self, path: &Path) -> Option<SystemTime> {
        self.metadata(path)?.modified
    }
}

/// Refuses to write a command's result over one of its inputs.
pub fn require_distinct<'a>(
    out: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let mut inputs = inputs.into_iter();
    if inputs.any(|input| storage().is_same_file(input, out)) {
        let cause = "this is one of the files being read";
        return Err(Problem::new(cause, "give --out another name").at(out.display()));
    }
    Ok(())
}

/// A path's extension in lower case, or nothing.
pub fn ending(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}
