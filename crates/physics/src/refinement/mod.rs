//! What an observable is, and the one loop that refines it.

pub mod driver;
pub mod levels;
pub mod memory;
pub mod observable;
pub mod step;
pub mod work;
