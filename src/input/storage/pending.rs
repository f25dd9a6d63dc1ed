//! Writing files whole or not at all, with errors that name the file.

use std::io::{self, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::interface::FileDraft;
use super::storage;
use crate::input::problem::{Problem, Result};

/// A file being written. It takes its name when finished, and vanishes if dropped.
pub struct PendingFile {
    draft: Box<dyn FileDraft>,
    destination: PathBuf,
}

impl PendingFile {
    /// Starts a file, making its folder if need be. Fails now if the place cannot be written to.
    pub fn new(destination: &Path) -> Result<Self> {
        if storage().exists(destination) && !storage().is_file(destination) {
            let cause = "this is a folder or a device, not a file";
            return Err(Problem::new(cause, "give the name of a file").at(destination.display()));
        }
        let draft = storage()
            .create(destination)
            .map_err(|error| Problem::unwritable(destination, error.kind()))?;
        Ok(Self {
            draft,
            destination: destination.to_owned(),
        })
    }

    /// A file with all its bytes, which only waits for its name. It holds no file open.
    pub fn with_contents(destination: &Path, bytes: &[u8]) -> Result<Self> {
        let mut file = Self::new(destination)?;
        file.write(bytes)?;
        file.draft.close().map_err(|error| file.refusal(&error))?;
        Ok(file)
    }

    /// Several files with their contents, none of which has its name yet.
    pub fn all(files: impl IntoIterator<Item = (PathBuf, impl AsRef<[u8]>)>) -> Result<Vec<Self>> {
        files
            .into_iter()
            .map(|(path, bytes)| Self::with_contents(&path, bytes.as_ref()))
            .collect()
    }

    /// Where another program can write the unfinished file; `None` in a storage that is no disk.
    #[cfg(feature = "viewer")]
    pub fn disk_path(&self) -> Option<&Path> {
        self.draft.disk_path()
    }

    /// Writes all of the bytes, unbuffered.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).map_err(|error| self.refusal(&error))
    }

    /// Has the next bytes go to this offset from the start.
    pub fn seek(&mut self, offset: usize) -> Result<()> {
        let outcome = self.draft.seek(SeekFrom::Start(offset as u64));
        outcome.map(drop).map_err(|error| self.refusal(&error))
    }

    /// Gives the file its name, in place of any file that had it.
    pub fn finish(self) -> Result<()> {
        self.draft
            .commit()
            .map_err(|error| not_replaced(&self.destination, &error))
    }

    /// Puts an error from writing this file into the user's terms.
    pub fn refusal(&self, error: &io::Error) -> Problem {
        Problem::unwritable(&self.destination, error.kind())
    }
}

/// The draft was written in the same folder, so a refusal now comes from the old file. Windows
/// refuses to replace one that a program has open.
pub(super) fn not_replaced(path: &Path, error: &io::Error) -> Problem {
    const WINDOWS_SHARING_VIOLATIONS: [Option<i32>; 2] = [Some(32), Some(33)];
    let is_held = error.kind() == io::ErrorKind::PermissionDenied
        || cfg!(windows) && WINDOWS_SHARING_VIOLATIONS.contains(&error.raw_os_error());
    if !is_held {
        return Problem::unwritable(path, error);
    }
    Problem::new(
        "the file cannot be replaced: another program has it open, or it is read-only",
        "close it in Excel or whatever shows it and try again, or save under another name",
    )
    .at(path.display())
}

/// For encoders that take a writer.
impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.draft.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.draft.flush()
    }
}

impl io::Seek for PendingFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.draft.seek(position)
    }
}

/// Writes one file, whole or not at all.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    PendingFile::with_contents(path, bytes)?.finish()
}
