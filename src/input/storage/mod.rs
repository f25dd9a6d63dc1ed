//! All the files that Phytomer reads and writes, behind one trait.

#[cfg(not(target_family = "wasm"))]
mod disk;
mod interface;
#[cfg(any(test, target_family = "wasm"))]
mod memory;
mod pending;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub use interface::Storage;
#[cfg(any(test, target_family = "wasm"))]
pub use memory::{FileChange, MemoryStorage};
pub use pending::{PendingFile, write_file};

use super::problem::{Problem, Result};

static STORAGE: OnceLock<Box<dyn Storage>> = OnceLock::new();

/// Where files are kept: on the disk, unless the host has set another storage.
pub fn storage() -> &'static dyn Storage {
    #[cfg(not(target_family = "wasm"))]
    let storage = STORAGE.get_or_init(|| Box::new(disk::Disk));
    #[cfg(target_family = "wasm")]
    let storage = STORAGE.get().expect("the host has set a storage");
    storage.as_ref()
}

/// Replaces the disk, for a host that has none. Panics if any file has been asked for already.
#[cfg(any(test, target_family = "wasm"))]
pub fn set_storage(storage: impl Storage + 'static) {
    let is_first = STORAGE.set(Box::new(storage)).is_ok();
    assert!(is_first, "a host sets its storage once, at start-up");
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
