//! What an observable is, and the one loop that refines it.

pub mod work;
