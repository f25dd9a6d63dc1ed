//! The storage of a browser: files in memory, whose changes the host saves or downloads.

use std::collections::BTreeMap;
use std::io::ErrorKind::NotFound;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use super::interface::{FileDraft, Metadata, PathKind, Storage};

// web/page/files.js knows these two folders by the same names.
const DATA: &str = "/data";
#[cfg(feature = "viewer")]
const INBOX: &str = "/opened";
/// A file that is written here goes to the host, and is not kept.
const DOWNLOADS: &str = "/Downloads";

/// What the program has done to a file.
#[derive(Debug, PartialEq, Eq)]
pub enum FileChange {
    Written(PathBuf, Vec<u8>),
    Removed(PathBuf),
    /// The path is relative to the user's downloads.
    Downloaded(PathBuf, Vec<u8>),
}

#[derive(Default)]
struct Files {
    /// The bytes of each file, and the number of the write that made it.
    contents: BTreeMap<PathBuf, (Arc<[u8]>, u64)>,
    writes: u64,
    changes: Vec<FileChange>,
}

impl Files {
    fn insert(&mut self, path: PathBuf, bytes: Arc<[u8]>) {
        self.writes += 1;
        self.contents.insert(path, (bytes, self.writes));
    }

    fn write(&mut self, path: PathBuf, bytes: Vec<u8>) {
        if let Ok(name) = path.strip_prefix(DOWNLOADS) {
            let download = FileChange::Downloaded(name.to_owned(), bytes);
            return self.changes.push(download);
        }
        // A dropped file is only a copy, so the user is handed the changed one.
        if !path.starts_with(DATA) && self.contents.contains_key(&path) {
            let name = path.file_name().unwrap_or_default().into();
            self.changes
                .push(FileChange::Downloaded(name, bytes.clone()));
        }
        self.insert(path.clone(), bytes.as_slice().into());
        self.changes.push(FileChange::Written(path, bytes));
    }

    fn remove(&mut self, path: PathBuf) -> io::Result<Arc<[u8]>> {
        let (bytes, _) = self.contents.remove(&path).ok_or(NotFound)?;
        self.changes.push(FileChange::Removed(path));
        Ok(bytes)
    }
}

/// Clones share their files.
#[derive(Clone, Default)]
pub struct MemoryStorage(Arc<Mutex<Files>>);

impl MemoryStorage {
    fn files(&self) -> MutexGuard<'_, Files> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes in a file, or its removal, from outside the program. It is no [`FileChange`].
    pub fn receive(&self, path: &Path, bytes: Option<Vec<u8>>) {
        let path = self.absolute(path);
        match bytes {
            Some(bytes) => self.files().insert(path, bytes.into()),
            None => drop(self.files().contents.remove(&path)),
        }
    }

    /// What the program has done since this was last asked, in order.
    pub fn take_changes(&self) -> Vec<FileChange> {
        std::mem::take(&mut self.files().changes)
    }
}

impl Storage for MemoryStorage {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        let file = self.files().contents.get(&self.absolute(path)).cloned();
        Ok(Box::new(Cursor::new(file.ok_or(NotFound)?.0)))
    }

    fn create(&self, path: &Path) -> io::Result<Box<dyn FileDraft>> {
        Ok(Box::new(MemoryDraft {
            bytes: Cursor::default(),
            path: self.absolute(path),
            storage: self.clone(),
        }))
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        let mut files = self.files();
        let bytes = files.remove(self.absolute(from))?;
        files.write(self.absolute(to), bytes.to_vec());
        Ok(())
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        self.files().remove(self.absolute(path)).map(drop)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let full = self.absolute(folder);
        let child =
            |path: &PathBuf| Some(folder.join(path.strip_prefix(&full).ok()?.iter().next()?));
        let mut children: Vec<_> = self.files().contents.keys().filter_map(child).collect();
        children.dedup();
        if children.is_empty() {
            return Err(NotFound.into());
        }
        Ok(children)
    }

    fn metadata(&self, path: &Path) -> Option<Metadata> {
        let file = self.files().contents.get(&self.absolute(path)).cloned();
        let kind = match file {
            Some(_) => PathKind::File,
            None => self.list(path).ok().map(|_| PathKind::Folder)?,
        };
        let modified = file.map(|(_, write)| SystemTime::UNIX_EPOCH + Duration::from_secs(write));
        Some(Metadata { kind, modified })
    }

    /// The downloads are the working folder.
    fn absolute(&self, path: &Path) -> PathBuf {
        let mut full = PathBuf::from(DOWNLOADS);
        for part in path.components() {
            match part {
                Component::CurDir => {}
                Component::ParentDir => drop(full.pop()),
                other => full.push(other),
            }
        }
        full
    }

    fn data_folder(&self) -> PathBuf {
        DATA.into()
    }

    #[cfg(feature = "viewer")]
    fn documents_folder(&self) -> PathBuf {
        DOWNLOADS.into()
    }

    #[cfg(feature = "viewer")]
    fn inbox_folder(&self) -> PathBuf {
        INBOX.into()
    }

    #[cfg(feature = "viewer")]
    fn describe(&self, path: &Path) -> String {
        let name = path.file_name().unwrap_or_default().display();
        match path.extension() {
            _ if path.starts_with(DATA) => "this browser's storage".to_owned(),
            Some(_) => format!("your downloads, as {name}"),
            None => format!("your downloads, as {name}.zip"),
        }
    }
}

struct MemoryDraft {
    bytes: Cursor<Vec<u8>>,
    path: PathBuf,
    storage: MemoryStorage,
}

impl Write for MemoryDraft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A long recording may outgrow the memory. That must fail the recording, and not the program.
        self.bytes.get_mut().try_reserve(bytes.len())?;
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for MemoryDraft {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(position)
    }
}

impl FileDraft for MemoryDraft {
    fn commit(self: Box<Self>) -> io::Result<()> {
        let bytes = self.bytes.into_inner();
        self.storage.files().write(self.path, bytes);
        Ok(())
    }
}
