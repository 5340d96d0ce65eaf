//! Runs a call on threads of its own, so that the caller stays responsive and can stop it.
//!
//! No two calls share threads, so a long one never holds up another.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use physics::numerics::interrupt;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

struct Workers {
    pool: ThreadPool,
    threads: Vec<JoinHandle<()>>,
    /// The number of threads as requested. 0 means one for each core.
    jobs: usize,
    is_stopped: Arc<AtomicBool>,
}

struct All {
    idle: Vec<Workers>,
    busy: usize,
    /// The threads of stopped calls. Each ends once its current step does.
    leaving: Vec<JoinHandle<()>>,
}

static ALL: Mutex<All> = Mutex::new(All { idle: Vec::new(), busy: 0, leaving: Vec::new() });
static RETURNED: Condvar = Condvar::new();

fn all() -> MutexGuard<'static, All> {
    ALL.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Workers {
    fn new(jobs: usize) -> Result<Self, ThreadPoolBuildError> {
        let (mut threads, is_stopped) = (Vec::new(), Arc::<AtomicBool>::default());
        let watched = is_stopped.clone();
        let pool = ThreadPoolBuilder::new()
            .num_threads(jobs)
            .start_handler(move |_| interrupt::watch(watched.clone()))
            .spawn_handler(|worker| {
                threads.push(thread::Builder::new().spawn(|| worker.run())?);
                Ok(())
            })
            .build()?;
        Ok(Self { pool, threads, jobs, is_stopped })
    }
}

/// A call that is under way. Dropping it stops the call.
pub struct Running<T> {
    workers: Option<Workers>,
    answer: Receiver<thread::Result<T>>,
    is_done: bool,
}

impl<T: Send + 'static> Running<T> {
    /// Starts `work`, and passes it the flag that is set when it should stop.
    pub(super) fn start(
        jobs: usize,
        work: impl FnOnce(&AtomicBool) -> T + Send + 'static,
    ) -> Result<Self, ThreadPoolBuildError> {
        let mut all = all();
        all.leaving.retain(|thread| !thread.is_finished());
        let known = all.idle.iter().position(|workers| workers.jobs == jobs);
        let workers =
            known.map_or_else(|| Workers::new(jobs), |index| Ok(all.idle.swap_remove(index)))?;
        all.busy += 1;
        let ((sender, answer), is_stopped) = (channel(), workers.is_stopped.clone());
        // Sending fails if the call was stopped, which is harmless.
        workers
            .pool
            .spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&is_stopped))))));
        Ok(Self { workers: Some(workers), answer, is_done: false })
    }

    /// Waits for the result. Returns `None` if `patience` runs out, and an error if the call has panicked.
    pub fn wait(&mut self, patience: Duration) -> Option<thread::Result<T>> {
        let answer = self.answer.recv_timeout(patience).ok();
        self.is_done |= answer.is_some();
        answer
    }
}

impl<T> Drop for Running<T> {
    fn drop(&mut self) {
        let (Some(workers), mut all) = (self.workers.take(), all()) else { return };
        if self.is_done {
            all.idle.push(workers);
        } else {
            workers.is_stopped.store(true, Ordering::Relaxed);
            all.leaving.extend(workers.threads);
        }
        all.busy -= 1;
        RETURNED.notify_all();
    }
}

/// Waits for all calls, and joins their threads. Call it before forking: a child process would inherit the
/// locks that the threads hold, but not the threads.
pub fn rest() {
    let mut all =
        RETURNED.wait_while(all(), |all| all.busy > 0).unwrap_or_else(PoisonError::into_inner);
    let mut threads = std::mem::take(&mut all.leaving);
    threads.extend(all.idle.drain(..).flat_map(|workers| workers.threads));
    threads.into_iter().for_each(|thread| drop(thread.join()));
}
