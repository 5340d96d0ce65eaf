//! Further items that the program needs. They are not part of the library's interface.

pub use super::bjorken::FIRST_TIME;
pub use super::crossed::{Amount, LONGEST};
pub use super::fireball::{PLANE, TIME};
pub use super::glauber::{CROSS_SECTION, FREEZE_OUT};
pub use super::interaction::{Momentum, Normalisation, TableInUnits};
pub use super::nucleus::{NUCLEONS, RADIUS, SKIN};
pub use super::starts::{Density, MAX_PATHS, SEED, Starts};
pub use super::units::{Lack, Units};
