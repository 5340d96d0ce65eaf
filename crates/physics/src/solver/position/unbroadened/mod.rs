//! The part of A + B in which only the antenna scatters, and not the gluon:
//!
//! ```text
//! J_vac ∫ dS(s) cos(b p),      J_vac = x² q·q̄/(q² q̄²),      p = κₓ − d/2
//! ```
//!
//! Integrals over κ are in the measure d²κ/(2πx²), in which a [transform](crate::numerics::hankel)
//! gives F₀(0)/x² over the plane.
//!
//! With masses, q² and q̄² get M₁² and M₂² added, and p is counted from the antenna's
//! [midpoint](Antenna::midpoint).

mod massive;

use num_complex::Complex64 as c64;

use crate::model::problem::{Antenna, Method};
use crate::numerics::gauss::Gauss;
use crate::numerics::hankel::{Harmonics, OnDemand};
use crate::numerics::panels::{Panels, edges_by_density};
use crate::numerics::special::{FADED, fade, lommel, lommel_orders};
use crate::resolution::grid::PER_E_FOLD;
use crate::resolution::lifetime::Lifetime;
use crate::solver::decoherence::Decoherence;

/// The nodes of a panel, and the share of the last size down to which panels shrink. Both take
/// S − 1 to rounding, as it starts with the third power of b.
const ORDER: usize = 16;
const SMALLEST: f64 = 1e-4;
/// Panels per radian of λ, which follow a window.
const PANELS_PER_RADIAN: f64 = 0.2;

pub struct Unbroadened {
    antenna: Antenna,
    d: f64,
    /// ∫ w dS from the start, against the antenna's size b, and its last value.
    lost: Harmonics,
    last: f64,
}

impl Unbroadened {
    pub fn new(
        antenna: &Antenna,
        decoherence: &Decoherence,
        method: Method,
        breaks: &[f64],
        lifetime: Lifetime,
    ) -> Self {
        let (speed, d) = (antenna.size(), antenna.momentum());
        let end = speed * lifetime.until;
        let even = if lifetime.has_window() {
            PANELS_PER_RADIAN * 0.5 * antenna.wavenumber()
        } else {
            0.0
        };
        let mut edges =
            edges_by_density(&(0.0..end), |b| even.max(PER_E_FOLD / (b + SMALLEST * end)));
        edges.extend(breaks.iter().map(|s| speed * s).filter(|&b| b < end));
        let plain = |s: f64| match decoherence.logarithm(s) {
            logarithm if method.decoheres() => logarithm.exp_m1(),
            logarithm => logarithm,
        };
        let (mut before, mut closing) = (0.0, 0.0);
        let mut by_parts = |s: f64| {
            if lifetime.has_window() {
                closing += Gauss::with(ORDER / 3)
                    .integrate(&(before..s), |s| lifetime.slope(s) * plain(s));
            }
            before = s;
            lifetime.kept(s) * plain(s) - closing
        };
        let lost = Harmonics::sampled(Panels::new(edges, ORDER), 1, |b, value| {
            value[0] = by_parts(b / speed);
        });
        Self { antenna: *antenna, d, last: by_parts(lifetime.until), lost }
    }

    /// Returns J_vac (S cos(bp) − 1) over a disc, for a massless antenna that is still coherent with the probability
    /// S at this `time`. The disc is as in [`Self::over_disc`].
    pub fn after(
        antenna: &Antenna,
        time: f64,
        coherent: f64,
        distances: [f64; 2],
        radius: f64,
    ) -> f64 {
        let sizes = Panels::new(vec![0.0, antenna.size() * time], ORDER);
        let lost = Harmonics::of_mean(sizes, &[0.0; ORDER]);
        let step = Self { antenna: *antenna, d: antenna.momentum(), lost, last: coherent };
        step.over_disc(distances, radius, true) - step.vacuum(distances, radius)
    }

    fn end(&self) -> f64 {
        self.lost.panels.end()
    }

    /// ∫db `integrand`(b, lost) up to `end`.
    fn integral(&self, end: f64, wavenumber: f64, integrand: impl Fn(f64, f64) -> f64) -> f64 {
        let mut sum = 0.0;
        self.lost.integrate(0.0..end, wavenumber, 1, |b, weight, lost| {
            sum += weight * integrand(b, lost[0]);
        });
        sum
    }

    /// ∫ dS cos(bp), against a gluon's momentum along the antenna, which is at most `top`.
    pub fn weights(self, top: f64) -> impl Fn(f64) -> f64 {
        /// The radians of a panel, and the nodes that take it to rounding.
        const PANEL: (f64, usize) = (4.0, 18);
        let edges =
            edges_by_density(&(0.0..top + self.d.max(self.antenna.midpoint().abs())), |_| {
                self.end() / PANEL.0
            });
        let table = OnDemand::new(Panels::new(edges, PANEL.1));
        move |along| {
            let weight = |p: f64, value: &mut [f64]| {
                value[0] = self.last * (p * self.end()).cos()
                    + self.integral(self.end(), p, |b, lost| lost * p * (b * p).sin());
            };
            table.at((along - self.antenna.midpoint()).abs(), |own| {
                Harmonics::sampled(own, 1, weight)
            })[0]
        }
    }

    /// Over the plane, where J_vac cos(bp) gives −Ci(bd/2).
    pub fn total(&self) -> f64 {
        if self.antenna.is_massive() {
            return self.massive_total(None);
        }
        let half = 0.5 * self.d;
        self.integral(self.end(), half, |b, lost| lost * (b * half).cos() / b)
            - self.last * xsf::sici(half * self.end()).1
    }

    /// Over a disc whose centre is at these `distances` from the two legs. Unless it `is_followed`,
    /// the ripple of the edge is faded out, for which both legs must be inside.
    pub fn over_disc(&self, distances: [f64; 2], radius: f64, is_followed: bool) -> f64 {
        if self.antenna.is_massive() {
            return self.massive_disc(distances[0], radius, is_followed);
        }
        let (farthest, half) = (distances[0].max(distances[1]), 0.5 * self.d);
        let outside = |b: f64| self.fall_outside(b, distances, radius);
        if !is_followed {
            let gap = radius - farthest;
            let faded = |b: f64, lost: f64| lost * fade(gap * b) * outside(b);
            return self.total() - self.integral(FADED / gap, radius + farthest, faded);
        }
        let inside = |b: f64, lost: f64| (lost - self.last) * ((b * half).cos() / b - outside(b));
        self.last * self.vacuum(distances, radius)
            + self.integral(self.end(), radius + farthest, inside)
    }

    /// J_vac over a disc, by Green's theorem, as it is ∇ln q · ∇ln q̄.
    fn vacuum(&self, [first, second]: [f64; 2], radius: f64) -> f64 {
        let ratio = |distance: f64| distance.min(radius) / distance.max(radius);
        let images = 0.5 * (ratio(first) * ratio(second)).ln_1p();
        if second <= radius { (first.max(radius) / self.d).ln() + images } else { -images }
    }

    /// −∂/∂b of J_vac cos(bp) outside a disc. The factor p leaves one pole at a time, and Stokes'
    /// theorem takes each to the edge, which gives a series in Bessel functions.
    fn fall_outside(&self, b: f64, distances: [f64; 2], radius: f64) -> f64 {
        let ratios = distances.map(|distance| distance.min(radius) / distance.max(radius));
        let orders = lommel_orders(b * radius, ratios[0].max(ratios[1]));
        let of_leg = |(distance, series): (f64, c64)| {
            let wave = c64::cis(b * distance);
            let share =
                if distance <= radius { wave * series } else { 1.0 - wave * (series - orders[0]) };
            (c64::cis(-0.5 * b * self.d) * share).re
        };
        distances.into_iter().zip(lommel(&orders, ratios)).map(of_leg).sum::<f64>() / (2.0 * b)
    }
}
