//! The parameters of a pipeline: their names, their values, and the points of a sweep.

pub mod bins;
pub mod conditions;
pub mod models;
pub mod name;
pub mod overrides;
pub mod parameter;
pub mod paths;
pub mod point;
mod relevance;
pub mod sweep;
pub mod units;
