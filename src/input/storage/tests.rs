use std::fs;

use super::*;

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
