//! The columns that the tables of several kinds have.

use physics::resolution::accuracy::ERROR;

use super::jet::BEYOND;
use super::table_error::TABLE_ERROR;
use crate::parameters::bins::{GROOMED_RADII, MOMENTA};

pub const CASE: &str = "case";
pub const STAGE: &str = "stage";
pub const ENERGY_UNIT: &str = "omega_c_GeV";
pub const ANGLE_UNIT: &str = "theta_c_rad";
pub const BAND: &str = "band";
pub const PATH: &str = "path";
pub const EVENT: &str = "event";
pub const EVENT_PLANE: &str = "event_plane_rad";
pub const EVENT_WEIGHT: &str = "event_weight";

/// The meanings of the columns that several kinds share.
pub const COMMON_COLUMNS: [(&str, &str); 16] = [
    (ERROR, "The absolute numerical error of the values that have none of their own."),
    (TABLE_ERROR, "For a tabulated rate, the part of `error` that comes from the table."),
    (
        BEYOND.0,
        "The share of the result that comes from gluons beyond 1 rad, if `theta_max_rad` is not set.",
    ),
    (MOMENTA.ends[0], "With `pT_bins_GeV`, the lower end of the bin. `pT_GeV` is then its middle."),
    (MOMENTA.ends[1], "The upper end of that bin."),
    (
        GROOMED_RADII.ends[0],
        "With `rg_bins_rad`, the lower end of the bin. `rg_rad` is then its middle.",
    ),
    (GROOMED_RADII.ends[1], "The upper end of that bin."),
    (CASE, "The name of the case, if there are `cases`."),
    (BAND, "Which table of a rate's band the row is for."),
    (PATH, "The number of the path, if there are `paths`."),
    (EVENT, "The grid that the path crosses, if the profile has `events`."),
    (
        EVENT_PLANE,
        "The angle of that event's plane to the x axis. `direction_rad` counts from there.",
    ),
    (EVENT_WEIGHT, "That event's weight in an average, with `weights: starts`."),
    (STAGE, "In a plot of several stages, the one that the row comes from."),
    (
        ENERGY_UNIT,
        "The unit of `x`, which is μ²L/2. It is not the ω_c = q̂L²/2 of BDMPS, which is far larger.",
    ),
    (
        ANGLE_UNIT,
        "The unit of `Rc`, which is 2/(μL). It is not the decoherence angle, which `decoherence` gives.",
    ),
];
