//! Finds the reports in the folders and zips that course systems give. Each file is read on its
//! own, so a bad one costs no other student a row.

use std::collections::HashSet;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::moves::Moves;
use super::report_file::ReportFile;
use crate::input::{FileBytes, Problem, Result, Text, ending, storage};

const MAX_ZIP_MB: u64 = 1000;
/// For all that is unpacked from one zip, and from the zips in it.
const MAX_UNPACKED_MB: u64 = 1000;
/// For a zip in a zip, packed and unpacked, so that one student's cannot use up the class's limit.
const MAX_INNER_ZIP_MB: u64 = 200;
/// A download of downloads may hold a student's own zip.
const MOST_ZIP_LEVELS: usize = 4;
const MOST_FILES: usize = 100_000;
/// A report shows what it is within this many bytes.
const HEAD_BYTES: u64 = 2000;

/// What a search met, other than reports.
#[derive(Default, serde::Deserialize, serde::Serialize)]
pub struct Search {
    /// The files that were read as reports or zips.
    pub sources: Vec<PathBuf>,
    /// A sentence for each file or folder that was passed over.
    pub passed_over: Vec<String>,
}

/// Calls `take` with the name of each page at these paths, in order of path, and with its report or the
/// reason why it has none. A file or a zip that cannot be read is also taken, so that it gets a row.
pub fn find_reports(
    paths: &[PathBuf],
    take: &mut dyn FnMut(String, Result<ReportFile>),
) -> Result<Search> {
    let mut finder = Finder::new(take);
    if let [path] = paths {
        finder.only_path = Some(path.display().to_string());
    }
    for (path, is_named) in finder.files_at(paths)? {
        let name = path.display().to_string();
        finder.bytes_left = MAX_UNPACKED_MB * 1_000_000;
        let is_read = match storage().open(&path) {
            Ok(file) => finder.file(name, file, is_named, 0)?,
            Err(error) => finder.fail(name, unreadable(error))?,
        };
        finder.search.sources.extend(is_read.then_some(path));
    }
    Ok(finder.search)
}

/// The refusal of a search that has found nothing.
pub fn no_reports() -> Problem {
    let mend = "give the .html files that the students saved, or their folder or zip";
    Problem::new("there is no report here", mend)
}

/// Whether a path is for the gradebook: a folder, a web page, a report under any name, or a zip that
/// holds one. Weather comes in zips too, some of them with web pages, so a zip is looked into.
pub fn is_hand_in(path: &Path) -> bool {
    if storage().list(path).is_ok() || ending(path).starts_with("htm") && storage().exists(path) {
        return true;
    }
    // Looking into a pipe would use up what is in it.
    let Some(Ok(file)) = storage().is_file(path).then(|| storage().open(path)) else {
        return false;
    };
    if ending(path) != "zip" {
        return shows_report(&path.to_string_lossy(), file);
    }
    let mut bytes = Vec::new();
    let read = file.take(MAX_ZIP_MB * 1_000_000).read_to_end(&mut bytes);
    let Some(mut archive) = read.ok().and(ZipArchive::new(Cursor::new(&bytes[..])).ok()) else {
        return false;
    };
    members(&mut archive).iter().any(|(name, index)| {
        let is_report = |member| shows_report(name, member);
        ending(Path::new(name)) == "zip" || archive.by_index(*index).is_ok_and(is_report)
    })
}

fn shows_report(name: &str, file: impl Read) -> bool {
    let mut head = Vec::new();
    let is_read = file.take(HEAD_BYTES).read_to_end(&mut head).is_ok();
    name.to_lowercase().ends_with(".html.gz") || is_read && ReportFile::begins(&head)
}

/// Refuses a save or another file of moves, where a lab or a scenario is wanted.
pub fn require_no_save(path: &Path) -> Result<()> {
    let read = (ending(path) == "ron" && storage().is_file(path)).then(|| Moves::read(path));
    let Some(Ok((Moves { lab, class, .. }, _))) = read else {
        return Ok(());
    };
    let cause = format!("this is a saved game of the lab `{lab}`, and no lab or report");
    let mend = format!(
        "open that lab with class {class} where it was played, and save its report; \
         or make one with `phytomer lab LAB --play SAVE --report F.html`"
    );
    Err(Problem::new(cause, mend).at(path.display()))
}

fn unreadable(error: impl std::fmt::Display) -> Problem {
    let cause = format!("cannot read the file: {error}");
    Problem::new(cause, "check its path, or download it again")
}

/// What macOS and Windows add to folders and zips, and no student handed in.
fn is_clutter(path: &str) -> bool {
    path.split(['/', '\\']).any(|part| {
        part.starts_with("._")
            || ["__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini"].contains(&part)
    })
}

struct Finder<'a> {
    take: &'a mut dyn FnMut(String, Result<ReportFile>),
    search: Search,
    only_path: Option<String>,
    files_left: usize,
    /// How much more may be unpacked from the present zip.
    bytes_left: u64,
}

impl<'a> Finder<'a> {
    fn new(take: &'a mut dyn FnMut(String, Result<ReportFile>)) -> Self {
        Self {
            take,
            search: Search::default(),
            only_path: None,
            files_left: MOST_FILES,
            bytes_left: MAX_UNPACKED_MB * 1_000_000,
        }
    }

    fn count(&mut self, files: usize, place: &str) -> Result<()> {
        self.files_left = self.files_left.checked_sub(files).ok_or_else(|| {
            let cause = format!("there are over {MOST_FILES} files here");
            Problem::new(cause, "give only the folder of the reports").at(place)
        })?;
        Ok(())
    }

    fn pass_over(&mut self, name: impl std::fmt::Display, why: &str) {
        let sentence = format!("passed over {name}: {why}");
        self.search.passed_over.push(sentence);
    }

    /// Gives a file that cannot be read its row, unless it is all that the user gave.
    fn fail(&mut self, name: String, problem: Problem) -> Result<bool> {
        let problem = problem.at(&name);
        if self.only_path.as_ref() == Some(&name) {
            return Err(problem);
        }
        (self.take)(name, Err(problem));
        Ok(true)
    }

    /// Each file once, in order of path, and whether the user named it.
    fn files_at(&mut self, paths: &[PathBuf]) -> Result<Vec<(PathBuf, bool)>> {
        let mut waiting: Vec<_> = paths.iter().map(|path| (path.clone(), true)).collect();
        let mut seen = HashSet::new();
        let mut files = Vec::new();
        let mut next = 0;
        while let Some((path, is_named)) = waiting.get(next).cloned() {
            next += 1;
            let real = storage().real_path(&path);
            let holder = storage().real_path(path.parent().unwrap_or(&path));
            if !is_named && holder.starts_with(&real) {
                self.pass_over(path.display(), "it is a link to a folder that it is in");
            } else if !seen.insert(real.clone()) {
                if !is_named && holder.join(path.file_name().unwrap_or_default()) != real {
                    self.pass_over(path.display(), "it is a link to what is read already");
                }
            } else if let Ok(inside) = storage().list(&path) {
                self.count(inside.len(), &path.display().to_string())?;
                let is_handed_in = |path: &PathBuf| {
                    !is_clutter(&path.file_name().unwrap_or_default().to_string_lossy())
                };
                let handed_in = inside.into_iter().filter(is_handed_in);
                waiting.extend(handed_in.map(|path| (path, false)));
            } else if is_named || storage().is_file(&path) {
                files.push((path, is_named));
            } else {
                self.pass_over(path.display(), "it cannot be opened");
            }
        }
        files.sort();
        Ok(files)
    }

    /// Reads a page or a zip, and returns false for anything else. `level` counts the zips around it.
    fn file(
        &mut self,
        name: String,
        mut reader: impl Read,
        is_named: bool,
        level: usize,
    ) -> Result<bool> {
        let ending = ending(Path::new(&name));
        let mut bytes = Vec::new();
        if let Err(error) = reader.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes) {
            return self.fail(name, unreadable(error));
        }
        // Documents and workbooks are zips too.
        let is_zip = ending == "zip" || bytes.starts_with(b"PK") && (is_named || ending.is_empty());
        // Moodle writes this page for the text box beside an upload.
        let is_page = ending.starts_with("htm") && !name.ends_with("onlinetext.html");
        if !(is_zip || is_page || is_named || ending == "gz" || ReportFile::begins(&bytes)) {
            self.pass_over(name, "it is no report and no .zip");
            return Ok(false);
        }
        let limit_mb = match (is_zip, level) {
            (true, 0) => MAX_ZIP_MB,
            (true, _) => MAX_INNER_ZIP_MB,
            (false, _) => ReportFile::MAX_SIZE_MB,
        };
        let limit = self.bytes_left.min(limit_mb * 1_000_000);
        let read = reader.take(limit + 1).read_to_end(&mut bytes);
        if level > 0 {
            self.spend(bytes.len(), &name)?;
        }
        match read {
            Err(error) => return self.fail(name, unreadable(error)),
            Ok(_) if bytes.len() as u64 > limit => {
                let cause = format!("the file is larger than the limit of {limit_mb} MB");
                let mend = "check that it is the right file; unpack a large zip yourself";
                return self.fail(name, Problem::new(cause, mend));
            }
            Ok(_) if is_zip && level > 0 => self.inner_zip(name, &bytes, level)?,
            Ok(_) if is_zip => self.zip(name, &bytes, level)?,
            Ok(_) => self.page(FileBytes { name, bytes })?,
        }
        Ok(true)
    }

    fn spend(&mut self, bytes: usize, name: &str) -> Result<()> {
        let is_within = bytes as u64 <= self.bytes_left;
        self.bytes_left = self.bytes_left.saturating_sub(bytes as u64);
        if is_within {
            return Ok(());
        }
        let cause = format!(
            "the zip unpacks to over the limit of {MAX_UNPACKED_MB} MB, or {MAX_INNER_ZIP_MB} MB within another"
        );
        Err(Problem::new(cause, "unpack it yourself, and give the folder").at(name))
    }

    /// A page may be gzipped.
    fn page(&mut self, file: FileBytes) -> Result<()> {
        let name = file.name.clone();
        let packed_bytes = file.bytes.len();
        let page = file.unpack(ReportFile::MAX_SIZE_MB, &|_| true);
        let page = page.map(|mut files| files.pop().map(|file| file.bytes).unwrap_or_default());
        let unpacked_bytes = match &page {
            Ok(bytes) => bytes.len(),
            Err(_) => ReportFile::MAX_SIZE_MB as usize * 1_000_000,
        };
        self.spend(unpacked_bytes.saturating_sub(packed_bytes), &name)?;
        let report = page.and_then(|bytes| ReportFile::parse(&name, &bytes));
        (self.take)(name, report);
        Ok(())
    }

    fn inner_zip(&mut self, name: String, bytes: &[u8], level: usize) -> Result<()> {
        let reserved = self.bytes_left.saturating_sub(MAX_INNER_ZIP_MB * 1_000_000);
        self.bytes_left -= reserved;
        let outcome = self.zip(name.clone(), bytes, level);
        self.bytes_left += reserved;
        match outcome {
            Err(problem) if reserved > 0 => self.fail(name, problem).map(drop),
            outcome => outcome,
        }
    }

    fn zip(&mut self, name: String, bytes: &[u8], level: usize) -> Result<()> {
        let opened = match level {
            MOST_ZIP_LEVELS.. => Err(io::Error::other("it is packed too many times over").into()),
            _ => ZipArchive::new(Cursor::new(bytes)),
        };
        let mut archive = match opened {
            Ok(archive) => archive,
            Err(error) => return self.fail(name, unreadable(error)).map(drop),
        };
        self.count(archive.len(), &name)?;
        let directory = bytes.get(archive.central_directory_start() as usize..);
        let entries = directory.unwrap_or_default().windows(4);
        if entries.filter(|mark| mark == b"PK\x01\x02").count() > archive.len() {
            let why = "they have the same names as others in it; unpack it yourself";
            self.pass_over(format_args!("some files of {name}"), why);
        }
        for (member, index) in members(&mut archive) {
            let name = format!("{name}/{member}");
            match archive.by_index(index) {
                Ok(reader) => self.file(name, reader, false, level + 1)?,
                Err(error) => self.fail(name, unreadable(error))?,
            };
        }
        Ok(())
    }
}

/// The files of a zip in order of name, with their indices.
fn members(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Vec<(String, usize)> {
    let count = archive.len();
    // Windows in China writes names in GBK, which the zip does not declare.
    let mut name = |index: usize| {
        let raw = archive.by_index_raw(index).ok();
        let decoded = raw.and_then(|file| Text::decode(String::new(), file.name_raw()).ok());
        let declared = || archive.name_for_index(index).unwrap_or_default().to_owned();
        decoded.map_or_else(declared, |text| text.body)
    };
    let mut members = Vec::new();
    for index in 0..count {
        let member = name(index);
        if !member.ends_with(['/', '\\']) && !is_clutter(&member) {
            members.push((member, index));
        }
    }
    members.sort();
    members
}

#[cfg(test)]
mod tests {
    use base64::Engine;
    use base64::prelude::BASE64_STANDARD;

    use super::*;
    use crate::testing::{fuzz, gzipped, zipped};

    fn page(student: &str) -> Vec<u8> {
        let moves =
            format!("Moves(format: 1, lab: \"x\", class: 1, student: {student:?}, moves: [])");
        let moves = BASE64_STANDARD.encode(moves);
        format!("<meta name=\"phytomer-moves\" content=\"{moves}\"><p class=score>7 of").into()
    }

    /// Each row as its file and its student or cause, and what was passed over.
    fn search(zip: &[u8], bytes_left: u64) -> Result<(Vec<String>, Vec<String>)> {
        let mut rows = Vec::new();
        let mut take = |name: String, report: Result<ReportFile>| {
            rows.push(match report {
                Ok(report) => format!("{name} {}", report.moves.student),
                Err(problem) => format!("{name} {}", problem.cause()),
            });
        };
        let mut finder = Finder::new(&mut take);
        finder.bytes_left = bytes_left;
        finder.file("c".to_owned(), zip, true, 0)?;
        let passed_over = finder.search.passed_over;
        Ok((rows, passed_over))
    }

    fn class() -> Vec<u8> {
        zipped(&[
            ("D/Version 1/report", &page("D")),
            ("A_1_assignsubmission_file/r.HTML", &page("A")),
            ("A_1_assignsubmission_onlinetext/onlinetext.html", b"Hello"),
            ("b_LATE_2_3_work.zip", &zipped(&[("r.html", &page("B"))])),
            ("c.zip", b"PK\x03\x04 cut short"),
            ("e.html.gz", &gzipped(&page("E"))),
            ("f.docx", &zipped(&[("word.xml", b"essay")])),
            ("__MACOSX/._r.html", b"clutter"),
        ])
    }

    #[test]
    fn a_bad_member_costs_only_its_own_row_and_other_files_are_named() {
        let (mut rows, passed_over) = search(&class(), 1_000_000).unwrap();
        assert!(rows.remove(3).starts_with("c/c.zip cannot read the file"));
        let expected = [
            "c/A_1_assignsubmission_file/r.HTML A",
            "c/D/Version 1/report D",
            "c/b_LATE_2_3_work.zip/r.html B",
            "c/e.html.gz E",
        ];
        assert_eq!(rows, expected);
        assert!(passed_over.len() == 2 && passed_over[1].contains("c/f.docx"));
    }

    #[test]
    fn reports_are_told_from_weather_by_what_they_hold() {
        let folder = tempfile::tempdir().unwrap();
        let is_taken = |name: &str, bytes: &[u8]| {
            let path = folder.path().join(name);
            crate::input::write_file(&path, bytes).unwrap();
            is_hand_in(&path)
        };
        let weather = zipped(&[("about.html", b"<p>Station"), ("days.txt", b"date;tmin")]);
        assert!(!is_taken("weather.zip", &weather) && !is_taken("days.csv", b"date,tmin"));
        assert!(is_taken("class.zip", &zipped(&[("a/r", &page("A"))])));
        assert!(is_taken("renamed.txt", &page("A")) && is_taken("damaged.html", b""));
        assert!(is_hand_in(folder.path()) && !is_hand_in(&folder.path().join("absent")));
    }

    #[test]
    fn the_limits_hold_for_all_levels_together() {
        let half = vec![b' '; 600_000];
        let inner = zipped(&[("b.html", &half)]);
        let problem = search(&zipped(&[("a.html", &half), ("b.zip", &inner)]), 1_000_000);
        assert!(problem.unwrap_err().to_string().contains("limit"));
        let deep = (0..9).fold(page("A"), |bytes, _| zipped(&[("a.zip", &bytes)]));
        assert!(search(&deep, 1_000_000).unwrap().0[0].contains("too many times"));
    }

    #[test]
    fn fuzzed_hand_ins_give_rows_or_a_refusal_that_name_their_file() {
        fuzz(&[class(), page("李")], |bytes| {
            match search(bytes, 200_000_000) {
                Ok((rows, passed_over)) => {
                    assert!(rows.iter().all(|row| row.starts_with('c')));
                    assert!(
                        passed_over
                            .iter()
                            .all(|line| line.starts_with("passed over"))
                    );
                }
                Err(problem) => assert!(problem.to_string().starts_with('c')),
            }
        });
    }
}
