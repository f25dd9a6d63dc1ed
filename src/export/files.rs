//! Writing files whole or not at all.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::input::{Problem, Result};

/// A file being written beside its destination. It takes that name when finished, and vanishes if dropped.
pub struct PendingFile {
    file: NamedTempFile,
    destination: PathBuf,
}

impl PendingFile {
    /// Starts a file, making its folder if need be. Fails now if the place cannot be written to.
    pub fn new(destination: &Path) -> Result<Self> {
        let refuse = |error: std::io::Error| Problem::unwritable(destination, error.kind());
        // Renaming over a device or a link would replace it, so follow links and take only plain files.
        let target = fs::canonicalize(destination).unwrap_or_else(|_| destination.to_owned());
        if target.exists() && !target.is_file() {
            return Err(Problem::new(
                "this is a folder or a device, not a file",
                "give the name of a file",
            )
            .at(destination.display()));
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        fs::create_dir_all(folder).map_err(refuse)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        Ok(Self {
            file: builder
                .prefix(".phytomer-")
                .tempfile_in(folder)
                .map_err(refuse)?,
            destination: target,
        })
    }

    /// Several files with their contents, none of which has its name yet.
    pub fn all(files: impl IntoIterator<Item = (PathBuf, impl AsRef<[u8]>)>) -> Result<Vec<Self>> {
        let written = |path: PathBuf, bytes: &[u8]| {
            Self::new(&path).and_then(|mut draft| draft.write(bytes).map(|()| draft))
        };
        files
            .into_iter()
            .map(|(path, bytes)| written(path, bytes.as_ref()))
            .collect()
    }

    /// Where it is while it is unfinished, for another program to write to.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// Adds bytes.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.file
            .write_all(bytes)
            .map_err(|error| Problem::unwritable(&self.destination, error.kind()))
    }

    /// Has the next bytes go to a place in the file.
    pub fn seek(&mut self, byte: usize) -> Result<()> {
        std::io::Seek::seek(&mut self.file, std::io::SeekFrom::Start(byte as u64))
            .map(drop)
            .map_err(|error| Problem::unwritable(&self.destination, error.kind()))
    }

    /// Gives the file its name, in place of any file that had it.
    pub fn finish(self) -> Result<()> {
        // Without this, a power cut could leave the new name on an empty file.
        self.file
            .as_file()
            .sync_all()
            .map_err(|error| Problem::unwritable(&self.destination, error.kind()))?;
        self.file
            .persist(&self.destination)
            .map(drop)
            .map_err(|error| Problem::unwritable(&self.destination, error.error))
    }
}

/// Refuses to write a command's result over one of its inputs.
pub fn require_distinct<'a>(
    out: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let is_input = out.canonicalize().is_ok_and(|out| {
        inputs
            .into_iter()
            .any(|input| input.canonicalize().is_ok_and(|input| input == out))
    });
    if is_input {
        Err(Problem::new(
            "this is one of the files being read",
            "give --out another name",
        )
        .at(out.display()))
    } else {
        Ok(())
    }
}

/// A path's ending, in lower case.
pub fn ending(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Writes one file.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut draft = PendingFile::new(path)?;
    draft.write(bytes)?;
    draft.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abandoned_draft_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.csv");
        write_file(&path, b"old").unwrap();
        let mut draft = PendingFile::new(&path).unwrap();
        draft.write(b"half").unwrap();
        drop(draft);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
