//! The values of `rate`, `profile`, `starts` and `jets`, which may name a table.

pub mod collision;
mod event_files;
pub mod events;
mod expansion;
pub mod glauber;
pub mod jets;
pub mod name;
pub mod profile;
pub mod rate;
pub mod starts;
pub mod tables;
