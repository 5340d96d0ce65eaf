//! The integrals of the unbroadened part for an antenna with masses, where Stokes' theorem does not apply.

use std::f64::consts::{FRAC_PI_2, TAU};

use num_complex::Complex64 as c64;

use super::{ORDER, Unbroadened};
use crate::model::problem::Antenna;
use crate::numerics::dense::dot;
use crate::numerics::elementary::cosine;
use crate::numerics::modified::DECAYED;
use crate::numerics::panels::{Panels, edges_by_density};
use crate::numerics::simd::fused;
use crate::numerics::special::{FADED, fade, modified_pair};

/// The radians that a panel of [`ORDER`] nodes takes to 10⁻¹².
const PANEL_PHASE: f64 = 16.0;
/// Panels per e-fold of the distance from a singular point, for the same accuracy.
const PER_E_FOLD: f64 = 0.6;
/// No panel shrinks below this share of the antenna's d or of the disc's radius. What that misses is of the
/// order of its square.
const FINEST: f64 = 1e-6;

/// Returns the first leg's part of −∂/∂b of J_vac cos(bp) over the plane.
fn fall(leg: &Antenna, b: f64) -> f64 {
    let pole = match leg.masses[0] {
        0.0 => b.recip().into(),
        mass => {
            let [zeroth, first] = modified_pair(mass * b);
            mass * c64::new(first, mass / leg.momentum() * zeroth)
        }
    };
    0.5 * (c64::cis(leg.midpoint() * b) * pole).re
}

/// Returns the integral of J_vac/x² across the antenna, up to ±`half_length`, at the momentum `along` it.
fn chord(antenna: &Antenna, along: f64, half_length: f64) -> f64 {
    let (d, [own, other]) = (antenna.momentum(), antenna.masses);
    let (first, second) = (along.hypot(own), (along - d).hypot(other));
    // The partial fractions have the difference of two arc tangents, which is taken as one.
    let slope = half_length / (first * second + half_length * half_length);
    let tangent = slope * (second - first);
    let difference = slope * if tangent == 0.0 { 1.0 } else { tangent.atan() / tangent };
    let single = (half_length / second).atan() / second;
    2.0 * (single - (along * d + own * own) * (single + difference) / (first * (first + second)))
}

impl Unbroadened {
    /// Returns the integral over the plane. With a `fading` rate, the antenna's larger sizes are faded out.
    pub(super) fn massive_total(&self, fading: Option<f64>) -> f64 {
        let of_leg = |leg: Antenna| {
            let (end, mass, wave) = (self.end(), leg.masses[0], leg.midpoint().abs());
            if let Some(gap) = fading {
                return self.integral(FADED / gap, wave + mass, |b, lost| {
                    lost * fade(gap * b) * fall(&leg, b)
                });
            }
            let length = (FADED / wave).min(DECAYED / mass);
            let edges = edges_by_density(&(end..end + length), |b| {
                ((wave + mass) / PANEL_PHASE).max(b.recip())
            });
            let after = Panels::new(edges, ORDER);
            let values = Vec::from_iter(
                after.nodes().iter().map(|&b| fade(wave * (b - end)) * fall(&leg, b)),
            );
            self.integral(end, wave + mass, |b, lost| lost * fall(&leg, b))
                + self.last * dot(&values, after.weights())
        };
        let legs = Vec::from_iter(self.antenna.distinct_legs().map(of_leg));
        legs[0] + legs[legs.len() - 1]
    }

    /// Returns the integral over a disc whose `centre` is at that momentum from the first leg. The weight of
    /// J_vac depends only on the momentum along the antenna, so the disc is cut into chords across it.
    pub(super) fn massive_disc(&self, centre: f64, radius: f64, is_followed: bool) -> f64 {
        let (antenna, shift) = (&self.antenna, centre - self.antenna.midpoint());
        let gap = radius - centre.max(self.d - centre).max(shift.abs());
        let (fading, end, last) = match is_followed {
            true => (0.0, self.end(), self.last),
            false => (gap, self.end().min(FADED / gap), 0.0),
        };
        let (mut sizes, mut weights) = (Vec::new(), Vec::new());
        self.lost.integrate(0.0..end, radius + shift.abs(), 1, |b, weight, lost| {
            sizes.push(b);
            weights.push(weight * lost[0] * fade(fading * b));
        });
        let (angles, mut sines) = (self.chords(centre, radius, end), vec![0.0; sizes.len()]);
        let of_chord = |&angle: &f64| {
            let (offset, half_length) = (radius * angle.sin(), radius * angle.cos());
            let p = offset + shift;
            let sum = fused(
                #[inline(always)]
                |fma| {
                    sines
                        .iter_mut()
                        .zip(&sizes)
                        .for_each(|(sine, b)| *sine = cosine(fma, b * p - FRAC_PI_2));
                    dot(&sines, &weights)
                },
            );
            (last * (p * end).cos() + p * sum)
                * half_length
                * chord(antenna, centre + offset, half_length)
        };
        let inside =
            dot(&Vec::from_iter(angles.nodes().iter().map(of_chord)), angles.weights()) / TAU;
        // The sizes that are faded out give nothing outside the disc.
        inside
            + if is_followed {
                0.0
            } else {
                self.massive_total(None) - self.massive_total(Some(gap))
            }
    }

    /// Returns the rule in the angle whose sine is a chord's distance from the disc's centre, over the radius. It
    /// follows antennas up to `size`, and shrinks toward both legs.
    fn chords(&self, centre: f64, radius: f64, size: f64) -> Panels {
        let legs = [(-centre, self.antenna.masses[0]), (self.d - centre, self.antenna.masses[1])];
        let density = |angle: f64| {
            let (offset, half_length) = (radius * angle.sin(), radius * angle.cos());
            let of_leg = |(place, mass): (f64, f64)| {
                // At a massless leg the integrand only jumps.
                let width = if mass == 0.0 { self.d } else { mass.max(FINEST * self.d) };
                let from_edge = (offset - place).hypot(half_length) + mass + FINEST * radius;
                (half_length / ((offset - place).abs() + width)).max(radius / from_edge)
            };
            (PER_E_FOLD * of_leg(legs[0]).max(of_leg(legs[1])).max(1.0))
                .max(radius * size / PANEL_PHASE)
        };
        let inside = legs
            .iter()
            .filter(|(place, _)| place.abs() < radius)
            .map(|(place, _)| (place / radius).asin());
        let ends = Vec::from_iter([-FRAC_PI_2].into_iter().chain(inside).chain([FRAC_PI_2]));
        Panels::new(
            ends.windows(2)
                .flat_map(|ends| edges_by_density(&(ends[0]..ends[1]), density))
                .collect(),
            ORDER,
        )
    }
}
