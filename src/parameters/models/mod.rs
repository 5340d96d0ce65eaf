//! The values of `rate`, `profile` and `starts`, which may name a table.

pub mod collision;
mod expansion;
pub mod glauber;
pub mod name;
pub mod profile;
pub mod rate;
pub mod starts;
pub mod tables;
