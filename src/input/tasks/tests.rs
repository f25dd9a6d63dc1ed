use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::*;
use crate::input::tests::in_own_process;

/// Blocks the thread until the condition holds, and fails after a minute.
fn wait_until(mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(
            began.elapsed() < Duration::from_secs(60),
            "it never happened"
        );
        std::thread::sleep(Duration::from_millis(1));
    }
}

#[test]
fn results_keep_their_order_when_nested_in_a_background_job() {
    let table = || in_parallel(7, |row| in_parallel(9, |column| 9 * row + column)).concat();
    let jobs = [(); 4].map(|()| Background::start(async move { table() }));
    for job in jobs {
        assert_eq!(job.wait(), Some((0..63).collect()));
    }
    assert!(in_parallel(0, |index| index).is_empty());
}

#[test]
fn one_long_job_holds_up_none_of_the_others() {
    in_own_process(|| {
        // With a second core, the first job lasts until all the others are done.
        let awaited = if cores() > 1 { 19 } else { 0 };
        let done = AtomicUsize::new(0);
        in_parallel(20, |index| {
            if index == 0 {
                wait_until(|| done.load(Ordering::Relaxed) == awaited);
            }
            done.fetch_add(1, Ordering::Relaxed);
        });
        assert_eq!(done.into_inner(), 20);
    });
}

#[test]
fn a_panic_reaches_the_caller_and_frees_its_thread() {
    in_own_process(|| {
        for failing in 0..8 {
            let outcome = catch_unwind(|| {
                in_parallel(8, |index| {
                    std::thread::sleep(Duration::from_millis(2));
                    assert!(index != failing, "a job failed");
                })
            });
            assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"a job failed"));
        }
        wait_until(|| IDLE_THREADS.load(Ordering::Relaxed) == cores() - 1);
        let mut job = Background::<()>::start(async { panic!("a job failed") });
        wait_until(|| catch_unwind(AssertUnwindSafe(|| job.take_result())).is_err());
    });
}

#[test]
fn four_jobs_that_never_pause_all_run_at_once() {
    let started = Arc::new(AtomicUsize::new(0));
    let jobs = [0, 1, 2, 3].map(|number| {
        let started = started.clone();
        Background::start(async move {
            started.fetch_add(1, Ordering::Relaxed);
            wait_until(|| started.load(Ordering::Relaxed) == 4);
            number
        })
    });
    for (number, mut job) in jobs.into_iter().enumerate() {
        wait_until(|| job.take_result() == Some(number));
        assert_eq!(job.take_result(), None);
    }
}

#[test]
fn a_dropped_job_stops_at_its_next_pause() {
    let running = Arc::new(AtomicBool::new(false));
    let held_by_job = running.clone();
    let job = Background::<()>::start(async move {
        loop {
            held_by_job.store(true, Ordering::Relaxed);
            pause().await;
        }
    });
    wait_until(|| running.load(Ordering::Relaxed));
    drop(job);
    wait_until(|| Arc::strong_count(&running) == 1);
}
