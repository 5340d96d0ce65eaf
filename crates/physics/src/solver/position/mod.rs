//! The same spectrum in position space, where scattering and broadening multiply by functions of
//! the dipole's size z. It needs v(z, t) alone, and shares no operator with momentum space.

mod broadened;
pub mod expansion;
pub mod formation;
mod history;
pub mod interference;
mod massive_half;
mod scatterings;
mod screenings;
pub mod setup;
pub mod splitting;
pub mod step;
pub mod unbroadened;
