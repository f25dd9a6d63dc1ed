//! Telling one version of a loaded file from another.

use std::sync::atomic::{AtomicU64, Ordering};

/// Identifies one version of a scenario or a tree, as a key for caches.
///
/// Parsing or changing a value gives it a new revision, and a clone keeps its original's. A
/// revision means nothing outside the running program, so it is never saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Revision(u64);

impl Revision {
    /// A revision that differs from all earlier ones.
    pub(crate) fn next() -> Self {
        static ISSUED: AtomicU64 = AtomicU64::new(0);
        Self(ISSUED.fetch_add(1, Ordering::Relaxed))
    }
}
