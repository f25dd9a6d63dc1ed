//! Users' names as the names of files.

const LONGEST_NAME: usize = 60;

/// A name as a file's on any system: lower case, with hyphens between its words.
pub fn slug(name: &str) -> String {
    let lower = name.to_lowercase();
    let slug: String = lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-")
        .chars()
        .take(LONGEST_NAME)
        .collect();
    // Windows keeps these names for devices.
    let is_device = ["con", "prn", "aux", "nul", "com", "lpt"]
        .contains(&slug.trim_end_matches(|c: char| c.is_ascii_digit()));
    if slug.is_empty() || is_device {
        format!("my-{slug}").trim_end_matches('-').to_owned()
    } else {
        slug
    }
}
