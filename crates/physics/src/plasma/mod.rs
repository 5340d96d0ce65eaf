//! Plasmas in GeV and fm, and their conversion to the scaled variables that the solvers take.
//!
//! A [`Plasma`] is what one parton crosses: a brick, a [`Bjorken`] expansion, a history, or a [`Path`]
//! through a [`Fireball`] or a [`Glauber`] collision. With an [`Interaction`] it becomes a [`ScaledPlasma`],
//! which has the rate, the medium and the units for every function of this library. [`Paths`] averages any
//! result over a fireball.
//!
//! This is the mean energy that a gluon loses from a cone of radius 0.4.
//!
//! ```
//! use qcd_antenna_physics::plasma::{Fireball, Interaction, Paths};
//! use qcd_antenna_physics::{Emitter, Rate, energy_loss};
//!
//! let times = Vec::from_iter((0..12).map(|i| 0.6 + f64::from(i)));
//! let places = Vec::from_iter((-10..=10).map(f64::from));
//! let temperature = |tau: f64, x: f64, y: f64| 0.45 * (0.6 / tau * (-(x * x + y * y) / 18.0).exp()).cbrt();
//! let fireball = Fireball::from_fn(&times, &places, &places, temperature)?.with_freeze_out(0.15)?;
//!
//! let (alpha_s, tolerance) = (0.3, 0.01);
//! let interaction = Interaction::new(Rate::Htl, alpha_s);
//! let loss = Paths::through(&fireball, 16)?.average(&interaction, |plasma| {
//!     let jet = plasma.jet(Emitter::Gluon, 0.4);
//!     let loss = energy_loss(&jet, plasma.x(0.5)..plasma.x(100.0), alpha_s, tolerance)?;
//!     Ok(loss.energy.times(plasma.scales.omega_c))
//! })?;
//! println!("{} ± {} ± {} GeV", loss.value, loss.error, loss.sampling_error);
//! # assert!((5.0..30.0).contains(&loss.value) && loss.error < loss.sampling_error);
//! # Ok::<(), qcd_antenna_physics::Error>(())
//! ```

mod bjorken;
mod crossed;
mod early;
mod fireball;
mod flow;
mod glauber;
mod interaction;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internal;
mod nucleus;
mod paths;
mod scaled;
mod starts;
mod units;

pub use bjorken::Bjorken;
pub use crossed::Plasma;
pub use early::Early;
pub use fireball::{Fireball, Path};
pub use glauber::Glauber;
pub use interaction::{Interaction, Scattering, ScreeningMass, Transport};
pub use nucleus::Nucleus;
pub use paths::{Mean, Paths};
pub use scaled::ScaledPlasma;
