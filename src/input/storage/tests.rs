use std::fs;
use std::io;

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

#[test]
fn a_file_that_another_program_holds_is_to_be_closed_there() {
    let mend = |error| {
        let problem = pending::not_replaced(Path::new("daily.csv"), &error);
        problem.mend().to_owned()
    };
    assert!(mend(io::ErrorKind::PermissionDenied.into()).contains("Excel"));
    assert!(mend(io::ErrorKind::StorageFull.into()).contains("free space"));
}

#[test]
fn memory_tells_its_host_what_to_keep_and_what_to_download() {
    use FileChange::*;
    let memory = MemoryStorage::default();
    let write = |path: &str| memory.create(Path::new(path)).unwrap().commit().unwrap();
    memory.receive(Path::new("/opened/1/trial.ron"), Some(b"old".to_vec()));
    write("/data/soils/../settings.ron");
    write("tables/daily.csv");
    write("/opened/1/trial.ron");
    memory.remove(Path::new("/data/settings.ron")).unwrap();
    let expected = [
        Written("/data/settings.ron".into(), vec![]),
        Downloaded("tables/daily.csv".into(), vec![]),
        Downloaded("trial.ron".into(), vec![]),
        Written("/opened/1/trial.ron".into(), vec![]),
        Removed("/data/settings.ron".into()),
    ];
    assert_eq!(memory.take_changes(), expected);
    assert!(memory.metadata(Path::new("tables/daily.csv")).is_none());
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
    write("/in-memory/trial.ron".as_ref(), scenario);
    write("/in-memory/mine.ron".as_ref(), cultivar);
    write("/in-memory/station.csv".as_ref(), &weather);
    write(&EntryKind::Soils.own_path("my-sand"), soil);
}

#[test]
fn a_season_is_read_from_and_written_to_a_storage_that_is_no_disk() {
    in_own_process(|| {
        set_storage(MemoryStorage::default());
        write_trial();
        let scenario = Scenario::load("/in-memory/trial.ron").unwrap();
        assert_eq!(scenario.plots[0].cultivar.name, "Mine");
        let mut simulation = Simulation::new(&scenario);
        simulation.run_to(20 * STEPS_PER_DAY);
        let out = Path::new("/in-memory/out");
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
        assert!(storage().is_folder(out) && !Path::new("/in-memory").exists());
    });
}
