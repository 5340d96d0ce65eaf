//! The `antenna` program, through its command line.

mod bad_input;
mod cache_faults;
mod cache_verbs;
mod figures;
mod incremental;
mod inspect;
mod project;
mod properties;
mod released;
mod spelling;
mod studies;
mod tutorial;
