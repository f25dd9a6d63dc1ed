//! Making a pool of named threads.

use bevy::tasks::{TaskPool, TaskPoolBuilder};

pub fn pool(name: &str, threads: usize) -> TaskPool {
    TaskPoolBuilder::new()
        .thread_name(name.to_owned())
        .num_threads(threads)
        .build()
}
