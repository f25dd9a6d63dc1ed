//! What an open dialog asks for.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choosing {
    /// One of any kind.
    File,
    /// Reports, or zips of them.
    Files,
    /// One that holds reports.
    Folder,
}
