use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind::NotFound;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, SystemTime};

use super::interface::{FileDraft, Metadata, PathKind};
use super::*;
use crate::input::tests::in_own_process;
use crate::input::{EntryKind, Text};
use crate::model::environment::calendar::STEPS_PER_DAY;
use crate::{Scenario, Simulation, Tables};

#[test]
fn an_abandoned_draft_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.csv");
    write_file(&path, b"old").unwrap();
    let mut draft = PendingFile::new(&path).unwrap();
    draft.write(b"half").unwrap();
    drop(draft);
    drop(PendingFile::with_contents(&path, b"whole").unwrap());
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn writing_through_a_link_changes_its_file_and_counts_as_the_same_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("file");
    let link = folder.path().join("link");
    write_file(&file, b"old").unwrap();
    std::os::unix::fs::symlink(&file, &link).unwrap();
    write_file(&link, b"new").unwrap();
    assert!(link.is_symlink() && fs::read(&file).unwrap() == b"new");
    assert!(require_distinct(&link, [&file]).is_err());
    assert!(require_distinct(&folder.path().join("other"), [&file]).is_ok());
}

/// The bytes of each file, and the number of the write that made it.
type Files = BTreeMap<PathBuf, (Vec<u8>, u64)>;

/// A storage such as a browser would have: no disk, no clock and no working folder.
#[derive(Clone, Default)]
struct Memory(Arc<Mutex<Files>>);

impl Memory {
    fn files(&self) -> MutexGuard<'_, Files> {
        self.0.lock().unwrap()
    }
}

impl Storage for Memory {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        let (bytes, _) = self.files().get(path).cloned().ok_or(NotFound)?;
        Ok(Box::new(Cursor::new(bytes)))
    }

    fn create(&self, path: &Path) -> io::Result<Box<dyn FileDraft>> {
        Ok(Box::new(MemoryDraft {
            bytes: Cursor::default(),
            path: path.to_owned(),
            storage: self.clone(),
        }))
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        let file = self.files().remove(from).ok_or(NotFound)?;
        self.files().insert(to.to_owned(), file);
        Ok(())
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let child =
            |path: &PathBuf| Some(folder.join(path.strip_prefix(folder).ok()?.iter().next()?));
        let mut children: Vec<_> = self.files().keys().filter_map(child).collect();
        children.dedup();
        if children.is_empty() {
            return Err(NotFound.into());
        }
        Ok(children)
    }

    fn metadata(&self, path: &Path) -> Option<Metadata> {
        let write = self.files().get(path).map(|(_, write)| *write);
        let kind = match write {
            Some(_) => PathKind::File,
            None => self.list(path).ok().map(|_| PathKind::Folder)?,
        };
        let modified = write.map(|write| SystemTime::UNIX_EPOCH + Duration::from_secs(write));
        Some(Metadata { kind, modified })
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    fn data_folder(&self) -> PathBuf {
        "in-memory/data".into()
    }
}

struct MemoryDraft {
    bytes: Cursor<Vec<u8>>,
    path: PathBuf,
    storage: Memory,
}

impl Write for MemoryDraft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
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
        let mut files = self.storage.files();
        let last_write = files.values().map(|(_, write)| *write).max().unwrap_or(0);
        files.insert(self.path, (self.bytes.into_inner(), last_write + 1));
        Ok(())
    }
}

/// A scenario with a cultivar and weather beside it, and a soil in the user's library.
fn write_trial() {
    let write = |path: &Path, text: &str| write_file(path, text.as_bytes()).unwrap();
    let scenario = r#"Scenario(format: 1, name: "Trial", seed: 1, weather: Files(["station.csv"]),
        site: (latitude: 35, longitude: 114), soil: Named("my-sand"), plots: [
            (name: "A", cultivar: "mine.ron", sample_plants: 1,
                sowing: (date: "2020-04-01", plants_per_m2: 200, row_spacing_m: 0.2))])"#;
    let cultivar = r#"Cultivar(format: 1, name: "Mine", species: "wheat", traits: ())"#;
    let soil = "Soil(format: 1, layers: [
        (bottom_cm: 77, wilting_point: 0.05, field_capacity: 0.15, saturation: 0.4)])";
    let days: String = (1..=30)
        .map(|day| format!("2020-04-{day:02},10,20,2,18\n"))
        .collect();
    let weather = format!("date,tmin_c,tmax_c,rain_mm,radiation_mj\n{days}");
    write("in-memory/trial.ron".as_ref(), scenario);
    write("in-memory/mine.ron".as_ref(), cultivar);
    write("in-memory/station.csv".as_ref(), &weather);
    write(&EntryKind::Soils.own_path("my-sand"), soil);
}

#[test]
fn a_season_is_read_from_and_written_to_a_storage_that_is_no_disk() {
    in_own_process(|| {
        set_storage(Memory::default());
        write_trial();
        let scenario = Scenario::load("in-memory/trial.ron").unwrap();
        assert_eq!(scenario.plots[0].cultivar.name, "Mine");
        let mut simulation = Simulation::new(&scenario);
        simulation.run_to(20 * STEPS_PER_DAY);
        let out = Path::new("in-memory/out");
        Tables::of(&simulation).write(out).unwrap();

        let tables = ["daily.csv", "organs.csv", "stages.csv"].map(|name| out.join(name));
        assert_eq!(storage().list(out).unwrap(), tables);
        let daily = Text::read(&tables[0], 1).unwrap().body;
        // Twenty days at a mean of 15 °C.
        assert!(daily.contains("\nA,2020-04-20,300.0,"), "{daily}");

        let before = storage().modified(&tables[0]);
        Tables::of(&simulation).write(out).unwrap();
        assert_ne!(storage().modified(&tables[0]), before);
        let discarded = storage().data_folder().join("trash/daily.csv");
        storage().rename(&tables[0], &discarded).unwrap();
        assert!(storage().is_file(&discarded) && !storage().exists(&tables[0]));
        assert!(storage().is_folder(out) && !Path::new("in-memory").exists());
    });
}
