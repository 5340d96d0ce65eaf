//! A finished run in the forms that readers outside the program want.

pub mod hepdata;
pub mod html;
