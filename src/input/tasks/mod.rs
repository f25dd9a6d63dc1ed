//! All work that leaves the calling thread: long jobs, and batches shared among the cores.
//!
//! Nothing here needs threads. Without them, a [`Background`] job runs on the host's event loop,
//! which gets its turn at each [`pause`], and [`in_parallel`] does its jobs one after another.
//!
//! The pools are not Bevy's global ones. Those have one thread each on two cores, and a schedule
//! that waits on one may pick up a long job and freeze the window.

#[cfg(any(test, feature = "viewer"))]
mod background;
#[cfg(target_family = "wasm")]
pub mod event_loop;
#[cfg(target_family = "wasm")]
pub mod helper;
mod pool;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex};

use bevy::tasks::{TaskPool, available_parallelism};

#[cfg(any(test, feature = "viewer"))]
pub use background::{Background, pause};
use pool::pool;

/// The caller of [`in_parallel`] works too, so this has a thread for each of the other cores.
static PARALLEL_POOL: LazyLock<TaskPool> = LazyLock::new(|| pool("Parallel", cores() - 1));
static IDLE_THREADS: LazyLock<AtomicUsize> = LazyLock::new(|| AtomicUsize::new(cores() - 1));

/// How many jobs [`in_parallel`] can run at once; at least 1.
pub fn cores() -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(available_parallelism);
    *CORES
}

/// The right to one thread of the parallel pool. A task is spawned only with one of these, so it
/// never queues behind a task that is waiting for it.
struct ReservedThread;

impl ReservedThread {
    fn take() -> Option<Self> {
        IDLE_THREADS
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |idle| {
                idle.checked_sub(1)
            })
            .ok()
            .map(|_| Self)
    }
}

impl Drop for ReservedThread {
    fn drop(&mut self) {
        IDLE_THREADS.fetch_add(1, Ordering::Relaxed);
    }
}

/// The results of jobs `0..count`, in order. A job's panic is passed on to the caller.
///
/// Each thread takes the next job when it has done its last, which balances jobs of unequal
/// length. The caller works too, and before each job enlists any thread that has fallen idle.
/// So a call that is nested, or made while others hold the pool, never waits for a thread.
pub fn in_parallel<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let done = Mutex::new(Vec::with_capacity(count));
    let take = &|| Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
    let run = &|index| {
        let result = job(index);
        done.lock()
            .expect("no job runs under the lock")
            .push((index, result));
    };
    // With `false`, the caller does not take up other callers' tasks while it waits for its own.
    PARALLEL_POOL.scope_with_executor(false, None, |scope| {
        while let Some(index) = take() {
            for thread in (index + 1..count).map_while(|_| ReservedThread::take()) {
                scope.spawn(async move {
                    while let Some(index) = take() {
                        run(index);
                    }
                    drop(thread);
                });
            }
            run(index);
        }
    });
    let mut done = done.into_inner().expect("no job runs under the lock");
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, result)| result).collect()
}
