//! The `antenna` program, through its command line.

mod bad_input;
mod cache_faults;
mod cache_verbs;
mod cases;
mod cluster;
mod figures;
mod http;
mod incremental;
mod inspect;
mod kernels;
mod outputs;
mod outside_tools;
mod pattern;
mod project;
mod properties;
mod publishing;
mod released;
mod remarks;
mod s3;
mod server;
mod sharing;
mod spelling;
mod studies;
mod tables;
mod tutorial;
