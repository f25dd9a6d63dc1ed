//! Keeps this worker's files in step with the page, which stores and downloads them.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use wasm_bindgen::prelude::*;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::input::{FileChange, MemoryStorage, set_storage};

static FILES: LazyLock<MemoryStorage> = LazyLock::new(MemoryStorage::default);

#[wasm_bindgen(js_namespace = phytomerHost)]
extern "C" {
    /// With no bytes, the file is removed.
    fn store(path: &str, bytes: Option<Vec<u8>>);

    fn download(name: &str, bytes: Vec<u8>);
}

pub fn install() {
    set_storage(FILES.clone());
}

/// Takes in a file, or its removal, from the page.
#[wasm_bindgen(js_name = receiveFile)]
pub fn receive(path: &str, bytes: Option<Vec<u8>>) {
    FILES.receive(Path::new(path), bytes);
}

/// Passes on what has been written since the last call. A folder is downloaded as one zip file.
pub fn hand_over() {
    let mut folders: BTreeMap<String, Vec<(PathBuf, Vec<u8>)>> = BTreeMap::new();
    for change in FILES.take_changes() {
        match change {
            FileChange::Written(path, bytes) => store(&path.to_string_lossy(), Some(bytes)),
            FileChange::Removed(path) => store(&path.to_string_lossy(), None),
            FileChange::Downloaded(path, bytes) => match path.to_string_lossy().split_once('/') {
                Some((folder, name)) => {
                    let files = folders.entry(folder.to_owned()).or_default();
                    files.push((name.into(), bytes));
                }
                None => download(&path.to_string_lossy(), bytes),
            },
        }
    }
    for (folder, files) in folders {
        let archive = zipped(files).expect("memory takes any write");
        download(&format!("{folder}.zip"), archive);
    }
}

/// Nothing is compressed: frames are already, and tables are small.
fn zipped(files: Vec<(PathBuf, Vec<u8>)>) -> zip::result::ZipResult<Vec<u8>> {
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file_from_path(name, options)?;
        archive.write_all(&bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}
