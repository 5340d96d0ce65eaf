//! A jet: what radiates, in which medium, and the directions in which a gluon is lost.

use serde::Serialize;
use table::digits::round;

use super::colour::Emitter;
use super::masses::EmitterMasses;
use super::medium::Medium;
use super::problem::{Antenna, Method, check_method};
use super::rate::Rate;
use super::units::Scales;
use crate::error::{Error, Limit};

pub const AXIS: Limit = Limit::new("axis", 0.0..=1.0);
const RADIUS: Limit = Limit::new("the cone's radius over θ̄_c", 0.0..=1e5);
const LARGEST_ANGLE: Limit = Limit::new("the largest angle over θ̄_c", 1e-6..=1e5);
/// Angles enter cache keys, so they are rounded to the digits on which all ways of specifying them agree.
const DIGITS: usize = 13;

/// A jet of one or two partons in a medium. Its angles are in units of θ̄_c = 2/(μL).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Jet {
    /// The parton–medium interaction.
    pub rate: Rate,
    /// How many scatterings are kept.
    pub method: Method,
    /// The medium.
    pub medium: Medium,
    /// What radiates.
    pub emitter: Emitter,
    /// The angle R_c between the legs. An antenna needs it, and one parton has no use for it.
    pub opening: Option<f64>,
    /// The position of the cone's axis, from 0 at the first leg to 1 at the second. The default is 1/2.
    pub axis: f64,
    /// The cone's radius, outside which gluons are lost. With 0, all gluons are lost.
    pub cone: f64,
    /// Gluons beyond this angle to the axis are not counted.
    pub largest_angle: Option<f64>,
    /// The physical units. If they are given and there is no largest angle, results say how much lies beyond
    /// 1 rad.
    pub scales: Option<Scales>,
    /// The masses of the gluon and of the legs. Only a quark can have a dead cone.
    pub masses: EmitterMasses,
}

impl Jet {
    /// Creates a jet with no opening, no largest angle, no scales and no masses.
    pub fn new(rate: Rate, method: Method, medium: Medium, emitter: Emitter, cone: f64) -> Self {
        let (opening, largest_angle, scales, masses) = Default::default();
        Self {
            rate,
            method,
            medium,
            emitter,
            opening,
            axis: 0.5,
            cone,
            largest_angle,
            scales,
            masses,
        }
    }
}

/// A validated [`Jet`] without its colour state. Emitters with the same number of legs share it.
#[derive(Clone, Serialize)]
pub struct Cone {
    pub rate: Rate,
    pub method: Method,
    pub medium: Medium,
    pub legs: Option<Legs>,
    pub radius: f64,
    pub largest_angle: Option<f64>,
    /// One radian in units of θ̄_c, if the scales are known and there is no largest angle.
    pub radian: Option<f64>,
    #[serde(skip_serializing_if = "EmitterMasses::is_none")]
    pub masses: EmitterMasses,
}

#[derive(Clone, Copy, Serialize)]
pub struct Legs {
    #[serde(rename = "Rc")]
    pub rc: f64,
    pub axis: f64,
}

impl Cone {
    pub fn new(jet: &Jet) -> Result<Self, Error> {
        check_method(&jet.rate, jet.method)?;
        let legs = match (jet.emitter.is_antenna(), jet.opening) {
            (false, _) => None,
            (true, None) => return Err(Error::Unsupported("an antenna needs an opening")),
            (true, Some(rc)) => {
                Some(Legs { rc: Limit::OPENING.check(rc)?, axis: AXIS.check(jet.axis)? })
            }
        };
        let rounded =
            |limit: &Limit, angle: f64| Ok::<_, Error>(round(limit.check(angle)?, DIGITS));
        let largest = |angle: f64| rounded(&LARGEST_ANGLE, angle);
        let (radius, largest_angle) =
            (rounded(&RADIUS, jet.cone)?, jet.largest_angle.map(largest).transpose()?);
        if largest_angle.is_some_and(|largest| largest <= radius) {
            return Err(Error::Unsupported("the cone must be narrower than the largest angle"));
        }
        let masses = jet.masses.checked()?;
        if (0..2).any(|leg| masses.dead_cones[leg] > 0.0 && !jet.emitter.quark_legs()[leg]) {
            return Err(Error::Unsupported("only a leg that is a quark can have a mass"));
        }
        let radian = jet.scales.filter(|_| largest_angle.is_none()).map(|scales| scales.theta_c);
        Ok(Self {
            rate: jet.rate.clone(),
            method: jet.method,
            medium: jet.medium.clone(),
            legs,
            radius,
            largest_angle,
            radian: radian.map(|theta_c| round(theta_c.recip(), DIGITS)),
            masses,
        })
    }

    /// Returns the antenna for a gluon of energy `x`, without checking the limits of [`Antenna::new`].
    pub fn antenna(&self, x: f64) -> Option<Antenna> {
        self.legs.map(|legs| Antenna { rc: legs.rc, x, masses: self.masses.effective(x) })
    }

    /// Returns this cone with a radius and an opening of zero. No solve depends on the radius, and that of a leg's
    /// own radiation does not depend on the opening either.
    pub fn without_angles(&self) -> Self {
        Self { radius: 0.0, legs: self.legs.map(|legs| Legs { rc: 0.0, ..legs }), ..self.clone() }
    }

    /// Returns the angles from the axis to the two legs.
    pub fn distances(&self) -> [f64; 2] {
        self.legs.map_or([0.0; 2], |Legs { rc, axis }| [rc * axis, rc * (1.0 - axis)])
    }

    /// Returns the boundaries of the region of lost gluons: the radius unless it is zero, and any largest
    /// angle.
    pub fn edges(&self) -> impl Iterator<Item = f64> {
        [self.radius].into_iter().filter(|&radius| radius > 0.0).chain(self.largest_angle)
    }

    /// Returns, for each leg, whether a gluon that is collinear with it is lost.
    fn lost_legs(&self) -> [bool; 2] {
        self.distances().map(|distance| {
            distance >= self.radius && self.largest_angle.is_none_or(|largest| distance <= largest)
        })
    }

    pub fn loses_a_leg(&self) -> bool {
        self.lost_legs().contains(&true)
    }

    /// Returns whether collinear gluons are lost from a leg that has no dead cone.
    pub fn loses_a_light_leg(&self) -> bool {
        let legs = 0..if self.legs.is_some() { 2 } else { 1 };
        legs.into_iter().any(|leg| self.lost_legs()[leg] && self.masses.dead_cones[leg] == 0.0)
    }
}
