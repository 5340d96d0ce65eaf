//! Lets a host stop a long calculation. It unwinds as a panic does, but prints nothing.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static WATCHED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// From now on, calculations on this thread stop soon after `flag` is raised.
pub fn watch(flag: Arc<AtomicBool>) {
    WATCHED.with(|watched| drop(watched.set(flag)));
}

pub fn stop_if(flag: &AtomicBool) {
    if flag.load(Ordering::Relaxed) {
        std::panic::resume_unwind(Box::new("interrupted"));
    }
}

/// Call it in every loop that may run for long.
pub fn check() {
    WATCHED.with(|watched| watched.get().into_iter().for_each(|flag| stop_if(flag)));
}
