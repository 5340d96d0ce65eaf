//! Which vacuum splittings form before the medium has made their daughters incoherent:
//! 2/(z(1 − z)pθ²) < t_d(θ).

use std::cell::OnceCell;

use super::mesh::Mesh;
use crate::model::medium::{Instant, Medium};
use crate::model::rate::Rate;
use crate::model::units::Scales;
use crate::numerics::gauss::Gauss;
use crate::numerics::panels::Panels;
use crate::numerics::root::root;
use crate::numerics::uniform::Uniform;
use crate::solver::decoherence::Decoherence;

/// The decoherence angle is searched for within this range of ln θ below the jet's radius.
const SEARCHED: f64 = 30.0;
/// A decoherence angle that is this close to the radius in ln θ counts as equal to it.
const ROUNDING: f64 = 1e-9;

/// Returns the time at which the medium ends, in 1/GeV.
pub fn lifetime(medium: &Medium, Scales { omega_c, theta_c }: Scales) -> f64 {
    2.0 * medium.profile().end() / (omega_c * theta_c * theta_c)
}

/// Returns ln θ of the narrowest splitting of a parton with this `momentum` that forms within `lifetime`.
pub fn narrowest(momentum: f64, lifetime: f64) -> f64 {
    0.5 * libm::log(8.0 / (momentum * lifetime))
}

/// The decoherence times of all openings up to a jet's radius. Angles are given as ln θ.
pub struct PhaseSpace<'a> {
    rate: &'a Rate,
    theta_c: f64,
    times: Panels,
    instants: Vec<Instant>,
    /// The time at which the medium ends, in units of L and in 1/GeV.
    end: f64,
    pub lifetime: f64,
    pub radius: f64,
    /// The decoherence angle, or the radius if that is smaller.
    pub resolved: f64,
    /// For each mesh, ln(t_d/`lifetime`) above the decoherence angle.
    tables: [OnceCell<Uniform>; Mesh::FINEST.0 as usize + 1],
}

impl<'a> PhaseSpace<'a> {
    /// `radius` is in radians.
    pub fn new(rate: &'a Rate, medium: &Medium, scales: Scales, radius: f64) -> Self {
        let (times, radius) = (Decoherence::times(medium, Decoherence::COARSE_ORDER), radius.ln());
        let space = Self {
            rate,
            theta_c: scales.theta_c,
            instants: medium.on(&times),
            times,
            end: medium.profile().end(),
            lifetime: lifetime(medium, scales),
            radius,
            resolved: radius,
            tables: Default::default(),
        };
        let exponent = |angle: f64| -> f64 {
            space.losses(angle).zip(space.times.weights()).map(|(loss, weight)| loss * weight).sum()
        };
        if exponent(radius - ROUNDING) < 1.0 {
            return space;
        }
        Self {
            resolved: root([radius - SEARCHED, radius - ROUNDING], |angle| exponent(angle).ln()),
            ..space
        }
    }

    /// Returns the rate −dln S_med/dt at each node of the times.
    fn losses(&self, angle: f64) -> impl Iterator<Item = f64> {
        let rc = angle.exp() / self.theta_c;
        self.instants.iter().map(move |at| at.loss(self.rate, 2.0 * rc * at.time))
    }

    /// Returns t_d/L.
    fn decoherence_time(&self, angle: f64) -> f64 {
        let (losses, rule) = (Vec::from_iter(self.losses(angle)), Gauss::with(self.times.order()));
        let mut left = 1.0;
        for (panel, span) in self.times.spans().enumerate() {
            let whole: f64 =
                self.times.indices(panel).map(|i| losses[i] * self.times.weights()[i]).sum();
            if whole >= left {
                let loss = |time: f64| self.times.evaluate(&losses, panel, time);
                return root([span.start, span.end], |end| {
                    rule.integrate(&(span.start..end), loss) - left
                });
            }
            left -= whole;
        }
        self.end
    }

    /// Returns the least z(1 − z)p of a splitting at this `angle` that forms in time.
    pub fn threshold(&self, angle: f64, mesh: Mesh) -> f64 {
        let tabulate = || {
            let logarithm = |angle: f64| (self.decoherence_time(angle) / self.end).ln();
            Uniform::new([self.resolved, self.radius], mesh.time_step(), logarithm)
        };
        let shortening = match angle > self.resolved && self.resolved < self.radius {
            true => self.tables[usize::from(mesh.0)].get_or_init(tabulate).at(angle).min(0.0),
            false => 0.0,
        };
        2.0 / self.lifetime * (-2.0 * angle - shortening).exp()
    }

    /// Returns the first angle from `start` on at which a parton of this `momentum` can split, if there is one
    /// within the jet.
    pub fn onset(&self, momentum: f64, start: f64, mesh: Mesh) -> Option<f64> {
        let start = start.max(narrowest(momentum, self.lifetime));
        let excess = |angle: f64| 0.25 * momentum - self.threshold(angle, mesh);
        // A gap in the medium makes t_d jump, so the first crossing is bracketed from below.
        let next =
            |&angle: &f64| (angle < self.radius).then(|| self.radius.min(angle + mesh.time_step()));
        let mut angles =
            std::iter::successors(Some(start).filter(|&start| start < self.radius), next);
        let open = angles.find(|&angle| excess(angle) >= 0.0)?;
        Some(if open == start {
            start
        } else {
            root([start.max(open - mesh.time_step()), open], excess)
        })
    }
}
