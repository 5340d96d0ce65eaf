//! Results that are keyed by what they are made from, and stored. Knows no physics.

pub mod store;
