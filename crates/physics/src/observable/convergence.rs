//! The one way to ask whether a result has met its tolerance.

use super::correlator::Correlation;
use super::jet::loss::Loss;
use super::jet::spectrum::ConeSpectrum;
use super::jet::weight::QuenchingWeight;
use super::out_of_cone::Energy;
use super::partition::Shares;
use super::pattern::{Pattern, Radiation};
use super::shower::groomed::Groomed;
use super::shower::raa::Suppression;
use super::spectrum::{Point, Spectrum};
use super::splitting::Splittings;
use super::splitting_spectrum::SplittingsAt;
use crate::numerics::estimate::Estimate;

/// A result that can be compared with a tolerance. Every function that takes a tolerance returns one.
///
/// A function that misses its tolerance does not fail. It returns the best result that it reached,
/// with an error that says so.
///
/// ```
/// use qcd_antenna_physics::{Convergence, Medium, Method, Rate, single_emitter};
///
/// let result = single_emitter(&Rate::Htl, Method::Full, &Medium::brick(5.0)?, 1.0, 0.3, 1e-4)?;
/// assert!(result.meets(1e-4) && !result.meets(1e-15));
/// # Ok::<(), qcd_antenna_physics::Error>(())
/// ```
pub trait Convergence {
    /// Returns the largest ratio of an error to the scale that the tolerance refers to.
    fn relative_error(&self) -> f64;

    /// Returns whether every error is within `tolerance`.
    fn meets(&self, tolerance: f64) -> bool {
        self.relative_error() <= tolerance
    }
}

/// Returns `error`/`scale`, or 0 for an exact result, whose scale may be zero too.
fn ratio(error: f64, scale: f64) -> f64 {
    if error == 0.0 { 0.0 } else { error / scale }
}

impl<T: Convergence> Convergence for [T] {
    fn relative_error(&self) -> f64 {
        self.iter().map(T::relative_error).fold(0.0, f64::max)
    }
}

macro_rules! convergence {
    ($($result:ty: |$own:ident| $relative_error:expr,)*) => {$(
        impl Convergence for $result {
            fn relative_error(&self) -> f64 {
                let $own = self;
                $relative_error
            }
        }
    )*};
}

convergence! {
    Estimate: |own| ratio(own.error, own.scale),
    Point: |own| ratio(own.error, own.scale()),
    Radiation: |own| ratio(own.error, own.scale),
    Shares: |own| ratio(own.error, own.scale),
    ConeSpectrum: |own| ratio(own.error, own.scale),
    Energy: |own| ratio(own.error, own.scale),
    Spectrum: |own| own.points.relative_error(),
    Pattern: |own| own.points.relative_error(),
    Loss: |own| own.energy.relative_error(),
    QuenchingWeight: |own| own.densities.relative_error(),
    Suppression: |own| own.raa.relative_error(),
    Groomed: |own| [own.raa, own.pp_per_ln_rg, own.inclusive].relative_error(),
    Splittings: |own| [own.spectrum, own.rate].relative_error(),
    SplittingsAt: |own| own.medium.relative_error(),
    Correlation: |own| own.medium.relative_error().max(own.quenched.map_or(0.0, |own| own.relative_error())),
}
